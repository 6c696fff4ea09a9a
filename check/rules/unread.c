/* Variables that are set and never read. A host reads most of these, so one is reported only if it
 * looks like a command, or like a slip for another name. */
#include <string.h>

#include "check/rules/rules.h"

/* `spA=_SPA` keeps a copy of the setting. */
static bool saves_its_operand(const rio_checker *c, const char *mnemonic) {
  const rio_node *value = c->statement->fields;
  return value->kind == RIO_NODE_OPERAND &&
         strncmp(rioC_operand_row_of(value->operand.id)->help.name + 1, mnemonic, 2) == 0;
}

static void report_command(rio_checker *c, rio_text meant, const char *reason) {
  rio_span span = {c->statement->span.begin, c->statement->fields->span.end};
  rio_kept_finding *kept =
      rioA_flag(c, RIO_RULE_COMMAND_ASSIGNMENT, RIO_E_NONE, c->statement->target->span,
                rioA_say("for the command, write `%s`", meant.text).text,
                "this sets a variable called `%s`, since %s",
                rioC_spelled(c->statement->target->name).text, reason);
  if (rioA_parses(c, c->language, meant.text)) rioA_offer(c, kept, RIO_LIKELY, span, meant.text);
}

/* `LDA=3` on a family that lacks LD, and `VAB=1`, since VA is of planes. */
static void report_lack(rio_checker *c, const rio_command_row *command, const char *name) {
  rio_text reason = rioC_is_offered(c->model, command->flags, command->needs)
                        ? rioA_say("%s does not take the letter %c", command->help.name, name[2])
                        : rioA_say("the %s has no %s command", c->model->name, command->help.name);
  rioA_flag(c, RIO_RULE_COMMAND_ASSIGNMENT, RIO_E_NONE, c->statement->target->span, NULL,
            "this sets a variable called `%s`, since %s", name, reason.text);
}

/* `spd` and `acc` are everyday names. So one that is all in lower case is taken for a command only
 * in a program, and only if its axis is one of the first two and is named by some other command. */
static bool may_be_lettered_command(const rio_checker *c, const char *name) {
  if (rioL_is_upper(name[0]) || rioL_is_upper(name[1]) || rioL_is_upper(name[2])) return true;
  int axis = rioC_axis_named(rioA_upper(name[2]));
  return c->listing && (axis == 0 || axis == 1) && (c->letters & RIO_AXIS_BIT(axis));
}

/* `WT=100` or `kpA=12`. */
static void judge_as_command(rio_checker *c, const char *name) {
  size_t length = strlen(name);
  rio_text upper = rioA_in_capitals(name, length);
  unsigned id =
      length == 2 || length == 3 ? rioC_find_command(c->language, upper.text) : RIO_NO_COMMAND;
  if (id == RIO_NO_COMMAND || saves_its_operand(c, upper.text)) return;
  const rio_command_row *command = rioC_language_command(c->language, id);
  bool in_capitals = strcmp(upper.text, name) == 0;
  rio_text value = rioA_quote(c, c->statement->fields->span);
  if (length == 2) {
    if (in_capitals)
      report_command(c, rioA_say("%s %s", name, value.text), "the command takes no `=`");
    return;
  }
  if (command->shape != RIO_SHAPE_AXES && command->shape != RIO_SHAPE_ASSIGN) return;
  if (!rioC_is_real_axis(rioC_axis_named(upper.text[2]))) return;
  if (upper.text[2] > 'H' && !rioC_is_dmc(c->model)) return; /* Only a DMC has X, Y, Z and W. */
  rio_text meant = rioA_say("%s=%s", upper.text, value.text);
  if (in_capitals && (command->flags & RIO_MOTION))
    report_lack(c, command, name);
  else if (!in_capitals && may_be_lettered_command(c, name) &&
           rioA_parses(c, c->language, meant.text))
    report_command(c, meant, "commands are upper case");
}

/* Its twin must be both set and read. One that is never set has the finding itself. Settings that
 * are made side by side often have names a letter apart, so there the names must be nearer still.
 */
static void judge_as_slip(rio_checker *c, const rio_symbol *symbol, const char *name) {
  const rio_symbol_table *table = &c->variables;
  const rio_name sought = c->statement->target->name;
  for (uint32_t i = 0; (i = rioA_next_like(c, &table->names, sought, i)) < table->list.count; i++) {
    const rio_symbol *other = &table->list.items[i];
    if (other->reads == 0 || !rioA_is_set(other)) continue;
    rio_name_text twin = rioC_spelled(table->names.list.items[i]);
    rio_likeness needed = other->stretch == symbol->stretch ? RIO_ALMOST_SAME : RIO_NEAR;
    if (rioA_likeness(name, twin.text) < needed) continue;
    rio_span span = c->statement->target->span;
    rio_text fix =
        rioA_say("did you mean `%s`? If the host reads it, add the line `REM riovm: host %s`",
                 twin.text, name);
    rio_kept_finding *kept =
        rioA_flag(c, RIO_RULE_UNREAD_VARIABLE, RIO_E_NONE, span, fix.text,
                  "`%s` is set here and never read, though `%s` is", name, twin.text);
    rioA_offer(c, kept, RIO_LIKELY, span, twin.text);
    return;
  }
}

void rioA_judge_unread(rio_checker *c) {
  for (uint32_t i = 0; i < c->tree.statements.count && !c->heap->failed; i++) {
    const rio_statement *statement = &c->tree.statements.items[i];
    if (statement->fault || statement->kind != RIO_STATEMENT_ASSIGN ||
        statement->target->kind != RIO_NODE_VARIABLE)
      continue;
    const rio_symbol *symbol = rioA_symbol_find(&c->variables, statement->target->name);
    if (!symbol || symbol->reads > 0 || symbol->given) continue;
    rio_name_text name = rioC_spelled(statement->target->name);
    uint32_t found = c->findings.count;
    c->statement = statement;
    judge_as_command(c, name.text);
    if (c->listing && symbol->writes == 1 && c->findings.count == found)
      judge_as_slip(c, symbol, name.text);
  }
}
