/* `REM riovm: allow RULE` and `REM riovm: host a,b`. */
#include <string.h>

#include "check/checker.h"

static rio_span span_of(const rio_checker *c, const char *text, size_t length) {
  uint32_t begin = (uint32_t)(text - c->text);
  return (rio_span){begin, begin + (uint32_t)length};
}

/* Moves to the next word of a list and gives its length. What follows `;` or `(` is a remark. */
static size_t next_word(const char **text) {
  *text += strspn(*text, " \t,[]");
  return strcspn(*text, " \t,[];(\n");
}

static bool is(const char *text, size_t length, const char *word) {
  return strlen(word) == length && memcmp(text, word, length) == 0;
}

static rio_rule_set read_rule(rio_checker *c, const char *text, size_t length) {
  for (unsigned rule = 0; rule < RIO_RULE_COUNT; rule++)
    if (is(text, length, rio_rule_at(rule)->name)) return RIO_RULE_BIT(rule);
  rio_span span = span_of(c, text, length);
  rio_text name = rio_quote(c, span);
  rio_guess guess = {.word = name.text};
  for (unsigned rule = 0; rule < RIO_RULE_COUNT && rio_afford(c, 1); rule++)
    rio_consider(&guess, rio_rule_at(rule)->name);
  rio_text fix = *guess.best ? rio_say("did you mean `%s`?", guess.best)
                             : rio_say("`riovm check --explain all` lists the rules");
  rio_flag(c, RIO_RULE_IGNORED_DIRECTIVE, RIO_E_NONE, span, fix.text, "there is no rule `%s`",
           name.text);
  return 0;
}

static void read_host_name(rio_checker *c, const char *text, size_t length) {
  rio_name name = rio_name_from(text, length);
  rio_span span = span_of(c, text, length);
  if (name)
    rio_note_given(c, name);
  else
    rio_flag(c, RIO_RULE_IGNORED_DIRECTIVE, RIO_E_NONE, span, NULL,
             "`%s` cannot be the name of a variable or an array", rio_quote(c, span).text);
}

/* Gives the rules that the directive allows. */
static rio_rule_set read_directive(rio_checker *c, const char *text) {
  size_t length = next_word(&text);
  bool allows = is(text, length, "allow"), declares = is(text, length, "host");
  if (!allows && !declares && !is(text, length, "model"))
    rio_flag(c, RIO_RULE_IGNORED_DIRECTIVE, RIO_E_NONE, span_of(c, text, length), NULL,
             "`REM riovm:` is followed by `allow`, `host` or `model`");
  rio_rule_set rules = 0;
  for (text += length; (allows || declares) && (length = next_word(&text)); text += length) {
    if (allows)
      rules |= read_rule(c, text, length);
    else
      read_host_name(c, text, length);
  }
  return rules;
}

static bool is_code(const char *line) {
  return *line != '\n' && *line != '\'' && strncmp(line, "REM", 3) != 0 &&
         strncmp(line, "##", 2) != 0 && strncmp(line, "//", 2) != 0;
}

static bool is_continued(const char *line) {
  size_t length = strcspn(line, "\n");
  while (length > 0 && strchr(" \t", line[length - 1])) length--;
  return length > 0 && line[length - 1] == '`';
}

static void allow_line(rio_checker *c, uint32_t line, rio_rule_set rules) {
  size_t count = c->listing->files.line_starts.count;
  if (!c->allowed_by_line) c->allowed_by_line = rio_alloc(c->heap, count * sizeof(rio_rule_set));
  if (c->allowed_by_line) c->allowed_by_line[line] |= rules;
}

/* Above a file's first line of code, `allow` is for all of it; after that, for the next line. */
static void read_file(rio_checker *c, uint32_t first, uint32_t end) {
  rio_rule_set everywhere = 0, pending = 0;
  bool at_top = true;
  for (uint32_t line = first; line < end && !c->heap->failed; line++) {
    const char *text = c->text + c->listing->files.line_starts.items[line];
    while (*text == ' ' || *text == '\t') text++;
    const char *directive = *text == 'R' ? rio_directive(text) : NULL;
    if (directive) *(at_top ? &everywhere : &pending) |= read_directive(c, directive);
    if (first == 0) c->allowed |= everywhere;
    if (pending || (everywhere && first > 0)) allow_line(c, line, pending | everywhere);
    if ((!at_top && !pending) || !is_code(text)) continue;
    at_top = false;
    if (!is_continued(text)) pending = 0;
  }
}

void rio_read_directives(rio_checker *c) {
  const rio_files *files = &c->listing->files;
  for (uint32_t i = 0; i < files->files.count; i++)
    read_file(c, files->files.items[i].first_line,
              i + 1 < files->files.count ? files->files.items[i + 1].first_line
                                         : files->line_starts.count);
}
