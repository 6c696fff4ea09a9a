/* Names that are read but never set, and names that are set by what was meant as a command. Order
 * plays no part: a name that is set anywhere is taken to be set, since the host may start any label
 * first. */
#include <string.h>

#include "check/rules/rules.h"

/* What the search for each name's meaning takes from the budget for hints. */
enum { NAME_COST = 50 };

static bool is_set(const rio_symbol *symbol) { return symbol && (symbol->writer || symbol->given); }

/* A fix for a name that may be no variable at all, but a keyword, a label, an operand or an array.
 * It is empty if none of those fits. */
static rio_text other_meaning(rio_checker *c, rio_name name) {
  rio_name_text spelled = rioC_spelled(name);
  const char *text = spelled.text;
  rio_text upper = rioA_in_capitals(text, RIO_NAME_LENGTH), operand = rioA_say("_%s", upper.text);
  rio_text statement = rioA_quote(c, c->statement->span);
  const char *advice =
      c->statement->kind == RIO_STATEMENT_COMMAND ? rioA_keyword_advice(statement.text) : NULL;
  unsigned id = c->statement->command;
  bool is_comment = rioA_first_kind(text) == RIO_TOKEN_COMMENT;
  if (advice) return rioA_text_of(advice);
  if (rioP_label_line(c->labels, name) != RIO_ABSENT &&
      (id == RIO_CMD_JP || id == RIO_CMD_JS || id == RIO_CMD_XQ))
    return rioA_say("did you mean the label `#%s`?", text);
  if (strcmp(upper.text, "TIME") == 0) return rioA_say("did you mean `TIME`?");
  if (rioL_is_upper(text[0]) && rioL_is_upper(text[1]) && !is_comment &&
      rioA_parses(c, c->language, rioA_say("MG %s", operand.text).text))
    return rioA_say("did you mean the operand `%s`?", operand.text);
  if (is_comment)
    return rioA_say("rename it: a statement that starts with NO is a comment, so it cannot be set");
  const rio_symbol *array = rioA_symbol_find(&c->arrays, name);
  if (array && array->length)
    return rioA_say("`%s` is an array: give it an index, as in `%s[0]`", text, text);
  return (rio_text){""};
}

/* `abs[x]` reads as an array, where `@ABS[x]` was meant. The fix is empty if there is no such
 * function. */
static rio_text function_meant(const rio_checker *c, rio_name name) {
  rio_text function =
      rioA_in_capitals(rioA_say("@%s", rioC_spelled(name).text).text, RIO_NAME_LENGTH + 1);
  unsigned id;
  if (!rioC_find_function(c->language, function.text, strlen(function.text), &id))
    return (rio_text){""};
  return rioA_say("did you mean the function `%s`?", function.text);
}

/* The likeliest cause comes first: the name is no variable, or is misspelled, or only lacks a
 * value. */
static rio_text fix_for(rio_checker *c, const rio_symbol_table *table, rio_name name) {
  bool is_array = table == &c->arrays;
  rio_name_text spelled = rioC_spelled(name);
  if (rioA_afford(c, NAME_COST)) {
    rio_text meaning = is_array ? function_meant(c, name) : other_meaning(c, name);
    if (*meaning.text) return meaning;
    rio_guess guess = {.word = spelled.text};
    rioA_consider_names(c, &guess, &table->names, table);
    if (*guess.best) return rioA_say("did you mean `%s`?", guess.best);
  }
  rio_text fix = rioA_say(
      is_array ? "make it first, as in `DM %s[10]`" : "set it first, as in `%s=0`", spelled.text);
  if (c->listing)
    rioA_add(&fix, "; if the host does, add the line `REM riovm: host %s`", spelled.text);
  return fix;
}

/* `END` is EN with an argument D. */
static bool hides_in_a_word(const rio_checker *c, rio_span name) {
  return c->statement->kind == RIO_STATEMENT_COMMAND &&
         name.begin == c->statement->span.begin + 2 && rioL_is_upper(c->input.text[name.begin]);
}

static const char *problem_with(const rio_checker *c, const rio_symbol *symbol, bool is_array) {
  if (is_array) return "is used but never dimensioned";
  if (!c->listing) return "has not been set";
  return symbol->updated ? "is never given a first value" : "is read but never set";
}

static void report_unset(rio_checker *c, const rio_symbol_table *table, uint32_t index) {
  const rio_symbol *symbol = &table->list.items[index];
  rio_name name = table->names.list.items[index];
  bool is_array = table == &c->arrays;
  RIO_ASSERT(symbol->reader && !is_set(symbol));
  c->statement = symbol->reader;
  rio_text message =
      rioA_say("`%s` %s", rioC_spelled(name).text, problem_with(c, symbol, is_array));
  if (hides_in_a_word(c, symbol->read))
    rioA_add(&message, ": this is read as the command %.2s, followed by that name",
             c->input.text + c->statement->span.begin);
  rio_kept_finding *entry =
      rioA_flag(c, is_array ? RIO_RULE_UNSET_ARRAY : RIO_RULE_UNSET_VARIABLE, RIO_E_NONE,
                symbol->read, fix_for(c, table, name).text, "%s", message.text);
  /* At the terminal no host can still come between, and only `x=` gets by without a value. */
  if (!entry || c->listing || (!is_array && c->statement->kind == RIO_STATEMENT_PRINT)) return;
  entry->severity = RIO_ERROR;
  entry->finding.code = is_array ? RIO_E_FUNCTION : RIO_E_VARIABLE;
}

/* `kpA=12` or `WT=100`, where nothing reads the variable. A name of three letters is suspect only
 * if it is a command and an axis, and is not in capitals, since `KPA=12` is the command itself. */
static void judge_assignment(rio_checker *c, const rio_symbol *symbol, rio_name name) {
  rio_name_text spelled = rioC_spelled(name);
  size_t length = strlen(spelled.text);
  if (length < 2 || length > 3 || symbol->writer->kind != RIO_STATEMENT_ASSIGN) return;
  rio_text upper = rioA_in_capitals(spelled.text, length);
  unsigned id = rioC_find_command(c->language, upper.text);
  if (id == RIO_NO_COMMAND) return;
  const rio_command_row *command = rioC_language_command(c->language, id);
  bool lettered = command->shape == RIO_SHAPE_AXES || command->shape == RIO_SHAPE_ASSIGN;
  bool in_capitals = strcmp(upper.text, spelled.text) == 0;
  if (length == 3 && lettered && in_capitals && rioC_is_real_axis(rioC_axis_named(upper.text[2])) &&
      (command->flags & RIO_MOTION)) {
    c->statement = symbol->writer;
    rioA_flag(c, RIO_RULE_COMMAND_ASSIGNMENT, RIO_E_NONE, c->statement->target->span, NULL,
              "this sets a variable called `%s`, since the %s has no %s command", spelled.text,
              c->model->name, command->help.name);
  }
  if (length == 3 && (!lettered || in_capitals || !strchr("ABCDEFGHXYZW", upper.text[2]))) return;
  /* At the terminal nothing reads a variable yet, and `dt=1` is an everyday name. */
  if (!c->listing && !in_capitals && !(length == 3 && rioL_is_upper(spelled.text[2]))) return;

  c->statement = symbol->writer;
  rio_text meant = rioA_say(length == 3 ? "%s=%s" : "%s %s", upper.text,
                            rioA_quote(c, c->statement->fields->span).text);
  bool is_alias = length == 3 && upper.text[2] > 'H'; /* X, Y, Z or W, which only a DMC has */
  if (is_alias && !rioC_is_dmc(c->model)) return;
  if (!in_capitals && !rioA_parses(c, c->language, meant.text)) return;
  rioA_flag(c, RIO_RULE_COMMAND_ASSIGNMENT, RIO_E_NONE, c->statement->target->span,
            rioA_say("for the command, write `%s`", meant.text).text,
            in_capitals ? "this sets a variable called `%s`, since the command takes no `=`"
                        : "this sets a variable called `%s`, since commands are upper case",
            spelled.text);
}

void rioA_judge_symbols(rio_checker *c) {
  for (uint32_t i = 0; i < c->variables.list.count; i++) {
    const rio_symbol *symbol = &c->variables.list.items[i];
    if (symbol->reader && !is_set(symbol))
      report_unset(c, &c->variables, i);
    else if (symbol->writer && !symbol->reader && !symbol->given)
      judge_assignment(c, symbol, c->variables.names.list.items[i]);
  }
  for (uint32_t i = 0; i < c->arrays.list.count; i++)
    if (c->arrays.list.items[i].reader && !is_set(&c->arrays.list.items[i]))
      report_unset(c, &c->arrays, i);
}
