/* Comments that the language does not take as such: a `'` with no semicolon before it, `//`, `#`,
 * and REM in small letters. */
#include <string.h>

#include "check/hints/hints.h"

/* A `'` comment runs to the end of its line. So one is certain only if what follows the statement
 * there is more of the comment, and not code. */
static rio_certainty certainty_of_comment(rio_checker *c) {
  rio_span rest = {c->statement->span.end, rioA_line_around(c, c->statement->span.end).end};
  rio_text after = rioA_quote(c, rest);
  for (char *piece = after.text, *end; *piece; piece = end) {
    piece += strspn(piece, "; \t");
    if (!*piece || rioA_first_kind(piece) == RIO_TOKEN_COMMENT) break;
    end = piece + strcspn(piece, ";");
    if (rioA_parses(c, c->language, rioA_say("%.*s", (int)(end - piece), piece).text))
      return RIO_LIKELY;
  }
  return RIO_CERTAIN;
}

/* The comment keeps its column, unless its line is too wide. */
static void write_comment(rio_checker *c, rio_text code, const char *gap, const char *words,
                          rio_repair *repair) {
  rio_span line = rioA_line_around(c, c->statement->span.begin);
  bool keeps_column = line.end - line.begin <= (uint32_t)c->model->width && *gap;
  int blanks = keeps_column ? (int)strspn(gap, " \t") : 0, taken = blanks > 0 && *gap == ' ';
  const char *semicolon = *code.text ? ";" : "";
  repair->text = rioA_say("%s%s%.*s'%s", code.text, semicolon, blanks - taken, gap + taken, words);
  repair->fix = rioA_say("write `%s%s'%s`", code.text, semicolon, words);
  repair->certainty = certainty_of_comment(c);
}

/* `Rem` starts a comment in Basic. */
static bool repair_remark(rio_checker *c, const char *statement, rio_repair *repair) {
  rio_span line = rioA_line_around(c, c->statement->span.begin);
  repair->text = rioA_in_capitals(statement, 3);
  if (strncmp(repair->text.text, "REM", 3) != 0 || rioL_is_word(statement[3]) ||
      strcmp(repair->text.text, statement) == 0 || line.begin != c->statement->span.begin ||
      c->statement->kind != RIO_STATEMENT_UNKNOWN || !c->listing)
    return false;
  repair->message = rioA_say("REM is upper case");
  repair->fix = rioA_say("write `REM`");
  repair->certainty = certainty_of_comment(c);
  return true;
}

/* The marks that start a comment, here or in another language. */
typedef struct marker {
  const char *text;    /* as it stands in masked code */
  uint32_t length;     /* of the part that `'` replaces */
  const char *message; /* or NULL for the language's own */
} marker;

static const marker MARKERS[] = {
    {"//", 2, "`//` is a comment only in a file whose first two lines start with `##`"},
    {"# ", 1, "a comment starts with `'`, and `#` starts a label"},
    {(const char[]){RIO_MASKED_COMMENT, '\0'}, 1, NULL}};

/* The first of them in some code, or NULL. */
static const marker *first_marker(const char *code, size_t *at) {
  const marker *first = NULL;
  for (const marker *m = MARKERS; m < MARKERS + RIO_COUNT(MARKERS); m++) {
    const char *found = strstr(code, m->text);
    if (!found || (first && (size_t)(found - code) > *at)) continue;
    first = m;
    *at = (size_t)(found - code);
  }
  return first;
}

/* An apostrophe in a word of prose starts no comment, and nor does Python's `a//b`. One word after
 * a `#` may be a label with a space in it. */
static bool starts_comment(rio_checker *c, const marker *m, const char *code, const char *gap,
                           const char *words) {
  bool stands_apart = !*code || rioL_is_blank(*gap);
  if (*m->text == '#' && !strchr(words + strspn(words, " \t"), ' ')) return false;
  if (!stands_apart && m->message) return false;
  bool follows_command = stands_apart && *code && c->statement->kind != RIO_STATEMENT_UNKNOWN;
  return (follows_command && *m->text != '#') || rioA_parses(c, c->language, code);
}

bool rioA_repair_comment(rio_checker *c, const char *statement, rio_repair *repair) {
  if (repair_remark(c, statement, repair)) return true;
  size_t at = 0;
  const marker *m = first_marker(rioA_code_of(statement).text, &at);
  if (!m) return false;
  size_t length = at;
  while (length > 0 && rioL_is_blank(statement[length - 1])) length--;
  const rio_text code = rioA_say("%.*s", (int)length, statement);
  const char *gap = statement + length, *words = statement + at + m->length;
  if (!starts_comment(c, m, code.text, gap, words)) return false;
  write_comment(c, code, gap, words, repair);
  /* `n=a // b` may be a division, and `# go SB 1` a label. */
  bool is_doubtful = *m->text == '#'
                         ? at == 0
                         : m->message && c->statement->kind == RIO_STATEMENT_ASSIGN &&
                               rioA_parses(c, c->language, rioA_say("MG %s", words).text);
  if (is_doubtful) repair->certainty = RIO_LIKELY;
  const char *before = c->statement->kind == RIO_STATEMENT_LABEL ? "label" : "command";
  repair->message = m->message
                        ? rioA_text_of(m->message)
                        : rioA_say("a comment after a %s needs a semicolon before it", before);
  repair->culprit = (rio_span){(uint32_t)at, (uint32_t)at + m->length};
  return true;
}
