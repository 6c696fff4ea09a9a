/* `REM riovm: allow RULE`, which silences a rule, and `REM riovm: host a,b`, which names what the
 * host sets. The download has dropped these lines, so they are read from the user's files. */
#include <string.h>

#include "check/hints/hints.h"

static rio_span span_of(const rio_checker *c, const char *text, size_t length) {
  uint32_t begin = (uint32_t)(text - c->input.text);
  return (rio_span){begin, begin + (uint32_t)length};
}

/* Moves to the next word of a list and gives its length. What follows `;` or `(` is a remark. */
static size_t next_word(const char **text) {
  *text = rioL_directive_skip(*text);
  while (**text && strchr(",[]", **text)) *text = rioL_directive_skip(*text + 1);
  return rioL_directive_word(*text, ",[];(\n");
}

static bool is(const char *text, size_t length, const char *word) {
  return strlen(word) == length && memcmp(text, word, length) == 0;
}

/* Gives the bit of the rule with this name, or reports that there is none and gives 0. */
static rio_rule_set read_rule(rio_checker *c, const char *text, size_t length) {
  for (unsigned rule = 0; rule < RIO_RULE_COUNT; rule++)
    if (is(text, length, rio_rule_at(rule)->name)) return RIO_RULE_BIT(rule);
  rio_span span = span_of(c, text, length);
  rio_text name = rioA_quote(c, span);
  rio_guess guess = {.word = name.text};
  for (unsigned rule = 0; rule < RIO_RULE_COUNT && rioA_afford(c, 1); rule++)
    rioA_consider(&guess, rio_rule_at(rule)->name);
  rio_text fix = *guess.best ? rioA_say("did you mean `%s`?", guess.best)
                             : rioA_say("`riovm check --explain all` lists the rules");
  rio_kept_finding *kept = rioA_flag(c, RIO_RULE_IGNORED_DIRECTIVE, RIO_E_NONE, span, fix.text,
                                     "there is no rule `%s`", name.text);
  if (*guess.best) rioA_offer(c, kept, RIO_LIKELY, span, guess.best);
  return 0;
}

static void read_host_name(rio_checker *c, const char *text, size_t length) {
  rio_name name = rioC_name_from(text, length);
  rio_span span = span_of(c, text, length);
  if (name)
    rioA_note_given(c, name);
  else
    rioA_flag(c, RIO_RULE_IGNORED_DIRECTIVE, RIO_E_NONE, span, NULL,
              "`%s` cannot be the name of a variable or an array", rioA_quote(c, span).text);
}

/* A host reads the line, and judges any scale in it. Here it need only have a word and a point. */
static void check_point_name(rio_checker *c, const char *keyword, size_t length) {
  const char *text = keyword + length;
  const size_t name_length = next_word(&text);
  text += name_length;
  const size_t point_length = next_word(&text), letters = strspn(text, "ACDEINOacdeino");
  if (letters >= 2 && letters < point_length &&
      letters + strspn(text + letters, "0123456789") == point_length)
    return;
  rioA_flag(c, RIO_RULE_IGNORED_DIRECTIVE, RIO_E_NONE, span_of(c, keyword, length),
            "write it as in `REM riovm: name pump DO0`", "`name` takes a name, and then a point");
}

/* Acts on what follows `REM riovm:`, and gives the rules that it allows. */
static rio_rule_set read_directive(rio_checker *c, const char *text) {
  size_t length = next_word(&text);
  bool allows = is(text, length, "allow"), declares = is(text, length, "host");
  if (!allows && !declares) {
    /* `model` and `name` are the host's to act on. */
    if (is(text, length, "name"))
      check_point_name(c, text, length);
    else if (!is(text, length, "model"))
      rioA_flag(c, RIO_RULE_IGNORED_DIRECTIVE, RIO_E_NONE, span_of(c, text, length), NULL,
                "`REM riovm:` is followed by `allow`, `host`, `model` or `name`");
    return 0;
  }
  rio_rule_set rules = 0;
  for (;;) {
    text += length;
    length = next_word(&text);
    if (length == 0) return rules;
    if (allows)
      rules |= read_rule(c, text, length);
    else
      read_host_name(c, text, length);
  }
}

/* Where the line that starts at `offset` ends, with the lines that continue it. */
static uint32_t group_end(const rio_checker *c, uint32_t offset) {
  rio_stream stream = rioL_stream_at(c->input, offset);
  rio_lexeme token = rioL_stream_next(&stream);
  while (token.kind != RIO_TOKEN_LINE_END && token.kind != RIO_TOKEN_END)
    token = rioL_stream_next(&stream);
  return token.end;
}

/* Whether a line has more than blanks, a remark or a `'` comment. */
static bool is_code(const rio_checker *c, uint32_t offset) {
  if (rioL_dropped_line(&c->input, offset) != RIO_TOKEN_END) return false;
  rio_lexeme first = rioL_scan_first(&c->input, offset);
  bool is_empty = first.kind == RIO_TOKEN_END && c->input.text[first.begin] != ';';
  return !is_empty && !rioL_runs_to_line_end(&c->input, first);
}

static void allow_line(rio_checker *c, uint32_t line, rio_rule_set rules) {
  size_t count = c->listing->files.line_starts.count;
  if (!c->allowed_by_line) c->allowed_by_line = rioC_alloc(c->heap, count * sizeof(rio_rule_set));
  if (c->allowed_by_line) c->allowed_by_line[line] |= rules;
}

/* Reads the lines from `first` up to `end`, which are one file's. Above its first line of code,
 * `allow` is for all of it, and in the main file for every include too. After that it is for the
 * next line of code, with the lines that continue it. */
static void read_file(rio_checker *c, uint32_t first, uint32_t end) {
  rio_rule_set everywhere = 0, pending = 0;
  bool at_top = true;
  bool in_code = false; /* the present backtick group is code */
  uint32_t group = 0;   /* where it ends; neither is kept up unless an `allow` may need it */
  for (uint32_t line = first; line < end && !c->heap->failed; line++) {
    uint32_t offset = c->listing->files.line_starts.items[line];
    if (in_code && offset >= group) {
      in_code = false;
      pending = 0;
    }
    bool is_remark = rioL_dropped_line(&c->input, offset) == RIO_TOKEN_REMARK;
    const char *directive = is_remark ? rioL_directive(c->input.text + offset) : NULL;
    if (directive && at_top) everywhere |= read_directive(c, directive);
    if (directive && !at_top) pending |= read_directive(c, directive);
    if (first == 0) c->allowed |= everywhere;
    if (pending || (everywhere && first > 0)) allow_line(c, line, pending | everywhere);
    if ((!at_top && !pending) || offset < group) continue;
    in_code = is_code(c, offset);
    group = group_end(c, offset);
    if (in_code) at_top = false;
  }
}

void rioA_read_directives(rio_checker *c) {
  const rio_files *files = &c->listing->files;
  for (uint32_t i = 0; i < files->files.count; i++) {
    bool is_last = i + 1 == files->files.count;
    uint32_t end = is_last ? files->line_starts.count : files->files.items[i + 1].first_line;
    read_file(c, files->files.items[i].first_line, end);
  }
}
