/* Labels whose definitions are at fault. Each jump to one fails too, but has no mistake of its own.
 */
#include <string.h>

#include "check/rules/rules.h"

/* A label that is too long is known by its start. */
static rio_name name_of_label(const char *label) {
  size_t length = rioA_word_length(label + 1);
  return rioC_name_from(label + 1, length < RIO_NAME_LENGTH ? length : RIO_NAME_LENGTH);
}

/* A command that names no line, whatever follows it. */
static bool stands_alone(const rio_checker *c, unsigned id) {
  if (id == RIO_NO_COMMAND) return false;
  return id == RIO_CMD_EN || id == RIO_CMD_DMC_EN || id == RIO_CMD_RE || id == RIO_CMD_RI ||
         id == RIO_CMD_DMC_RI || rioC_language_command(c->language, id)->field_count == 0;
}

/* Whether a text ends as one does that is about to name a label. Any other two letters are more
 * likely a misspelled jump than text before a label, unless that is an automatic subroutine's. */
static bool leads_to_label(const rio_checker *c, const char *before, size_t length,
                           rio_name label) {
  while (length > 0 && rioL_is_blank(before[length - 1])) length--;
  if (length == 0) return false;
  rio_text upper = rioA_in_capitals(rioA_say("%.*s", (int)length, before).text, length);
  unsigned id = rioC_find_command(c->language, upper.text);
  if (strchr("=,(+-<>[", before[length - 1]) || strchr(upper.text, '#')) return true;
  if (id == RIO_CMD_JP || id == RIO_CMD_JS || id == RIO_CMD_XQ || id == RIO_CMD_MG) return true;
  if (length == 2 && rioL_is_upper(upper.text[0]) && rioL_is_upper(upper.text[1]))
    return !stands_alone(c, id) && rioC_find_routine(c->model, label) == RIO_NO_ROUTINE;
  return rioA_keyword_advice(upper.text) != NULL && strncmp(upper.text, "END", 3) != 0;
}

int rioA_misplaced_label(const rio_checker *c, const char *statement) {
  rio_text code = rioA_code_of(statement);
  const char *label = strrchr(code.text, '#');
  if (!label || c->statement->kind == RIO_STATEMENT_LABEL) return -1;
  rio_name name = name_of_label(label);
  const char *rest = label + 1 + rioA_word_length(label + 1);
  rest += strspn(rest, " \t");
  if (!name || (*rest && *rest != RIO_MASKED_COMMENT)) return -1;
  size_t at = (size_t)(label - code.text);
  if (at > 0 && rioP_label_line(c->labels, name) != RIO_ABSENT) return -1;
  return leads_to_label(c, statement, at, name) ? -1 : (int)at;
}

/* A label's own statement may go on after its name, as in `#top:`. */
void rioA_find_spoiled_labels(rio_checker *c) {
  for (uint32_t i = 0; i < c->tree.statements.count && c->listing; i++) {
    c->statement = &c->tree.statements.items[i];
    if (!c->statement->fault) continue;
    rio_text text = rioA_quote(c, c->statement->span);
    int at = *text.text == '#' ? 0 : rioA_misplaced_label(c, text.text);
    rio_name name = at < 0 ? 0 : name_of_label(text.text + at);
    if (name) rioC_names_add(c->heap, &c->spoiled_labels, name);
  }
}

bool rioA_names_spoiled_label(rio_checker *c, const rio_statement *statement) {
  if (statement->fault->rule != RIO_RULE_UNKNOWN_LABEL) return false;
  rio_name name = name_of_label(rioA_quote(c, statement->fault->span).text);
  if (rioC_names_find(&c->spoiled_labels, name) == RIO_ABSENT) return false;
  /* `EN #next` is the misplaced label itself. */
  c->statement = statement;
  return rioA_misplaced_label(c, rioA_quote(c, statement->span).text) < 0;
}
