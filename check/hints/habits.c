/* Operators and words from other languages. */
#include <string.h>

#include "check/hints/hints.h"

#define EACH_SIDE(op) "write `" op "`, and bracket each side: `(a>1)" op "(b>2)`"

static const struct {
  const char *text, *meant; /* NULL if no spelling will do */
  rio_certainty certainty;
  const char *message, *fix;
} HABITS[] = {
    {"/*", NULL, RIO_LIKELY, "the language has no `/* */` comments",
     "start the line with `'` or REM"},
    {"!=", "<>", RIO_CERTAIN, "the language has no `!=`", "write `<>`"},
    {"&&", "&", RIO_LIKELY, "the language has no `&&`", EACH_SIDE("&")},
    {"||", "|", RIO_LIKELY, "the language has no `||`", EACH_SIDE("|")},
    {" AND ", " & ", RIO_LIKELY, "the language has no AND", EACH_SIDE("&")},
    {" OR ", " | ", RIO_LIKELY, "the language has no OR", EACH_SIDE("|")},
    {" THEN", ";", RIO_LIKELY, "the language has no THEN",
     "put a `;` or a new line after the condition"},
    {"<<", NULL, RIO_LIKELY, "the language has no shifts", "multiply by a power of 2"},
    {">>", NULL, RIO_LIKELY, "the language has no shifts",
     "divide by a power of 2, and take @INT of that"},
    {"=<", "<=", RIO_CERTAIN, "the language has no `=<`", "write `<=`"},
    {"=>", ">=", RIO_CERTAIN, "the language has no `=>`", "write `>=`"},
    {":=", "=", RIO_CERTAIN, "the language has no `:=`", "write `=`"},
    {"0x", "$", RIO_CERTAIN, "a hexadecimal number starts with `$`", "write `$1F` for 0x1F"},
    {"!", NULL, RIO_LIKELY, "the language has no `!`", "compare with zero: `(a=0)`"},
};

static rio_text respelled(const char *text, const char *code, const char *habit,
                          const char *meant) {
  rio_text out = {""};
  for (size_t i = 0; code[i];) {
    bool is_habit = strncmp(code + i, habit, strlen(habit)) == 0;
    rioA_add(&out, "%.*s", is_habit ? (int)strlen(meant) : 1, is_habit ? meant : text + i);
    i += is_habit ? strlen(habit) : 1;
  }
  return out;
}

/* A habit is blamed only for a fault that it could have caused. In `IHA=>-3` there is none. */
bool rioA_repair_habit(rio_checker *c, const char *text, rio_repair *repair) {
  const rio_text masked = rioA_code_of(text);
  const char *code = masked.text;
  rio_rule_id rule = c->statement->fault->rule;
  unsigned id = c->statement->command;
  if (rule != RIO_RULE_SYNTAX && rule != RIO_RULE_UNKNOWN_COMMAND && rule != RIO_RULE_LABEL &&
      rule != RIO_RULE_ARGUMENTS)
    return false;
  if (id != RIO_NO_COMMAND && (rioC_language_command(c->language, id)->flags & RIO_ANGLES))
    return false;
  for (size_t i = 0; i < RIO_COUNT(HABITS); i++) {
    if (!strstr(code, HABITS[i].text)) continue;
    rio_text repaired = {""};
    if (HABITS[i].meant) repaired = respelled(text, code, HABITS[i].text, HABITS[i].meant);
    repair->message = rioA_text_of(HABITS[i].message);
    repair->fix = rioA_text_of(HABITS[i].fix);
    if (rioA_parses(c, c->language, repaired.text)) repair->text = repaired;
    repair->certainty = HABITS[i].certainty;
    return true;
  }
  return false;
}
