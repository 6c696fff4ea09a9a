/* Comments that the language does not take as such: a `'` with no semicolon before it, `//`, and
 * REM in small letters. */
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

bool rioA_repair_comment(rio_checker *c, const char *statement, rio_repair *repair) {
  if (repair_remark(c, statement, repair)) return true;
  const rio_text masked = rioA_code_of(statement);
  const char *slashes = strstr(masked.text, "//");
  const char *start = slashes ? slashes : strchr(masked.text, RIO_MASKED_COMMENT);
  if (!start) return false;
  size_t at = (size_t)(start - masked.text), length = at;
  while (length > 0 && rioL_is_blank(statement[length - 1])) length--;
  rio_text code = rioA_say("%.*s", (int)length, statement);
  /* An apostrophe in a word of prose starts no comment, and nor does Python's `a//b`. */
  bool stands_apart = length < at || at == 0;
  bool follows_code = c->statement->kind != RIO_STATEMENT_UNKNOWN && stands_apart;
  if (!follows_code && !((stands_apart || !slashes) && rioA_parses(c, c->language, code.text)))
    return false;
  write_comment(c, code, statement + length, statement + at + (slashes ? 2 : 1), repair);
  if (slashes && at > 0) repair->certainty = RIO_LIKELY;
  const char *before = c->statement->kind == RIO_STATEMENT_LABEL ? "label" : "command";
  repair->message =
      slashes ? rioA_say("`//` is a comment only in a file whose first two lines start with `##`")
              : rioA_say("a comment after a %s needs a semicolon before it", before);
  repair->culprit = (rio_span){(uint32_t)at, (uint32_t)at + (slashes ? 2 : 1)};
  return true;
}
