/* Guesses at a statement that has no common slip, each of which suits the rule that it broke. */
#include <string.h>

#include "check/hints/hints.h"
#include "core/tables/routines.h"

/* How much text can be searched for 1 of the budget for hints. */
enum { BYTES_A_COST = 256 };

void rioA_propose(rio_account *a, rio_span replaced, rio_certainty certainty, const char *meant) {
  a->meant = rioA_text_of(meant);
  a->replaced = replaced;
  a->certainty = certainty;
}

/* Offers another spelling of the part at fault. */
static void respell(rio_account *a, rio_certainty certainty, const char *meant) {
  a->fix = rioA_say("did you mean `%s`?", meant);
  rioA_propose(a, a->finding.span, certainty, meant);
}

/* Adds to the fix a model that takes the statement. A RIO's user may be pointed to a DMC, but not
 * the other way round, since a motion program is no use on a RIO. */
static bool name_a_model(rio_checker *c, rio_account *a) {
  const char *text = a->statement.text;
  rio_text name;
  bool is_found = false;
  if (!rioC_is_dmc(c->model))
    is_found = rioA_other_model(c, RIO_HAS_RIO_DIALECT, rioA_model_parses, text, &name);
  if (!is_found)
    is_found = rioA_other_model(c, RIO_HAS_DMC_DIALECT, rioA_model_parses, text, &name);
  if (!is_found) return false;
  rioA_add(&a->fix, "%sthe %s takes this: --model %s", *a->fix.text ? " Or " : "", name.text,
           name.text);
  return true;
}

/* NO is never offered, since it would make anything parse. */
static bool try_mnemonic(rio_checker *c, rio_account *a, const char *name) {
  unsigned id = rioC_find_command(c->language, name);
  if (id == RIO_NO_COMMAND || id == RIO_CMD_NO) return false;
  rio_text meant = rioA_say("%.2s%s", name, a->statement.text + 2);
  if (!rioA_parses(c, c->language, meant.text)) return false;
  a->fix = rioA_say("did you mean `%s`?", meant.text);
  rioA_propose(a, c->statement->span, RIO_LIKELY, meant.text);
  return true;
}

/* One wrong letter or two swapped ones, such that the rest of the statement still fits. */
static bool guess_mnemonic(rio_checker *c, rio_account *a) {
  /* The commonest commands, two letters each, are tried before the table. */
  static const char likeliest[] = "JPWTSBCBMGIFJSXQOBAODMATAIHXEN";
  const char *typed = a->statement.text;
  if (!rioL_is_upper(typed[0]) || !typed[1] || rioL_is_lower(typed[1])) return false;
  if (try_mnemonic(c, a, (const char[]){typed[1], typed[0], '\0'})) return true;
  size_t common = strlen(likeliest) / 2;
  for (size_t i = 0; i < common + RIO_COMMAND_COUNT; i++) {
    const char *name =
        i < common ? likeliest + 2 * i : rioC_command_row_of((unsigned)(i - common))->help.name;
    bool shares_one_letter = (name[0] == typed[0]) != (name[1] == typed[1]);
    if (shares_one_letter && try_mnemonic(c, a, name)) return true;
  }
  return false;
}

static bool is_mnemonic(const char *text) {
  return rioL_is_upper(text[0]) && (rioL_is_upper(text[1]) || rioL_is_digit(text[1]));
}

static bool starts_with_line_number(const char *text) {
  size_t digits = strspn(text, "0123456789");
  if (digits == 0 || text[digits] != ' ') return false;
  const char *rest = text + digits + 1;
  return rioL_is_upper(rioA_upper(*rest)) || *rest == '#' ||
         rioA_first_kind(rest) == RIO_TOKEN_COMMENT;
}

static bool can_be_printed(rio_checker *c, const char *text) {
  return rioA_parses(c, c->language, rioA_say("MG %s", text).text);
}

/* Whether the statement starts as only a value can, or is a sum that starts with a variable. */
static bool is_lone_value(rio_checker *c, const rio_account *a) {
  const char *text = a->statement.text;
  if (strchr("_@$(", *text) || rioL_is_string(rioA_first_kind(text)) || rioL_is_digit(*text))
    return true;
  bool starts_with_variable =
      rioA_symbol_find(&c->variables, rioC_name_of(a->culprit.text)) != NULL;
  return starts_with_variable && !strchr(text, '=') && can_be_printed(c, text);
}

static void explain_command(rio_checker *c, rio_account *a) {
  const char *text = a->statement.text;
  rio_name name = rioC_name_of(text);
  if (*text == '_' && strchr(text, '=')) {
    a->message = rioA_say("`%s` cannot be set: only operands start with `_`", a->culprit.text);
    a->fix = rioA_say("an operand is set by its command, and a variable starts with a letter");
  } else if (rioL_is_digit(*text) && text[rioA_word_length(text)] == '=') {
    a->message = rioA_say("a name starts with a letter");
  } else if (*text == ':') {
    a->message = rioA_say("`:` is the terminal's prompt, and no part of a command");
    a->fix = rioA_say("remove it, and any line that was typed at the terminal or answered by it");
  } else if (starts_with_line_number(text)) {
    a->message = rioA_say("a line has no number in front of it, except in a listing by LS");
    a->fix = rioA_say("remove the numbers; UL lists a program without them");
  } else if (is_lone_value(c, a)) {
    a->message = rioA_say("a value cannot stand alone as a statement");
    if (can_be_printed(c, text)) a->fix = rioA_say("to print it, write `MG %s`", text);
  } else if (name && rioP_label_line(c->labels, name) != RIO_ABSENT) {
    a->fix = rioA_say("to run that label, write `%s #%s`", c->listing ? "JS" : "XQ", text);
  } else if (is_mnemonic(text)) {
    /* Letters after it would pass for a variable, so that nearly any guess would fit. */
    if (!rioL_is_upper(text[2])) guess_mnemonic(c, a);
    if (rioC_is_dmc(c->model) || !name_a_model(c, a)) return;
    a->finding.rule = RIO_RULE_MODEL;
    a->message = rioC_find_command(c->language, text) == RIO_CMD_RIO_ST
                     ? rioA_say("the %s has no axes for ST to stop", c->model->name)
                     : rioA_say("the %s has no %.2s command", c->model->name, text);
  }
}

static bool is_operand(const rio_checker *c, const char *text) {
  rio_operand operand;
  return rioC_find_operand(c->language, text, strlen(text), &operand) &&
         rioC_operand_exists(c->model, operand);
}

static void explain_operand(rio_checker *c, rio_account *a) {
  const char *typed = a->culprit.text;
  const rio_symbol *variable = rioA_symbol_find(&c->variables, rioC_name_of(typed + 1));
  rio_text upper = rioA_in_capitals(typed, strlen(typed));
  if (rioA_is_set(variable)) {
    respell(a, RIO_LIKELY, typed + 1);
    a->fix = rioA_say("a variable has no underscore: write `%s`", typed + 1);
  } else if (is_operand(c, upper.text)) {
    respell(a, RIO_CERTAIN, upper.text);
  } else if (is_operand(c, upper.text + 1)) {
    respell(a, RIO_CERTAIN, upper.text + 1); /* TIME for `_TIME` */
  } else if (!rioC_is_dmc(c->model) && name_a_model(c, a)) {
    a->finding.rule = RIO_RULE_MODEL;
    a->message = rioA_say("the %s has no operand `%s`", c->model->name, typed);
  } else if (strlen(typed) >= 3) {
    /* Each candidate keeps the digit or the letter that follows the operand's name. */
    rio_guess guess = {.word = typed};
    for (unsigned id = 0; id < RIO_OPERAND_COUNT && rioA_afford(c, 2); id++) {
      rio_text candidate = rioA_say("%s%s", rioC_operand_row_of(id)->help.name, upper.text + 3);
      if (is_operand(c, candidate.text)) rioA_consider(&guess, candidate.text);
    }
    if (*guess.best) respell(a, RIO_LIKELY, guess.best);
  }
}

/* A DMC takes `_KP` for its first axis, but a letter is a smaller change than another model. */
static bool lacks_its_letter(const rio_checker *c, rio_account *a) {
  if (*a->culprit.text != '_' || !is_operand(c, rioA_say("%sA", a->culprit.text).text))
    return false;
  a->message = rioA_say("`%s` needs the letter of %s or handle", a->culprit.text,
                        rioC_is_dmc(c->model) ? "an axis" : "a loop");
  a->fix = rioA_say("add it, as in `%sA`", a->culprit.text);
  return true;
}

/* The functions are few, so if none is spelled nearly so, the fix lists them all. */
static void explain_function(rio_checker *c, rio_account *a) {
  rio_guess guess = {.word = a->culprit.text};
  for (unsigned id = 0; id < RIO_FN_COUNT; id++)
    rioA_consider(&guess, rioC_function_row(id)->help.name);
  for (unsigned i = 0; i < c->language->extension_count; i++)
    if (c->language->extensions[i]->name[0] == '@')
      rioA_consider(&guess, c->language->extensions[i]->name);
  if (*guess.best) {
    bool only_case = strcmp(rioA_in_capitals(guess.word, RIO_LONGEST_GUESS).text, guess.best) == 0;
    respell(a, only_case ? RIO_CERTAIN : RIO_LIKELY, guess.best);
    return;
  }
  a->fix = rioA_say("the functions are");
  for (unsigned id = 0; id < RIO_FN_COUNT; id++)
    rioA_add(&a->fix, " %s", rioC_function_row(id)->help.name);
}

/* For a label that is named and never defined. explain_label is for a bad definition. */
static void explain_target(rio_checker *c, rio_account *a) {
  const char *word = a->culprit.text + 1;
  rio_name nearest = rioA_nearest_label(c, word);
  if (strlen(word) > RIO_LABEL_LENGTH)
    rioA_add(&a->message, ", and a label may have only %d characters", RIO_LABEL_LENGTH);
  if (nearest) respell(a, RIO_LIKELY, rioA_say("#%s", rioC_spelled(nearest).text).text);
}

/* `#CMDERROR`: a handler works only by its own name, so cutting it anywhere else is no fix. Too
 * many words start with AUTO for that to be a good guess. */
static bool guess_handler(const rio_checker *c, rio_account *a) {
  for (int length = RIO_LABEL_LENGTH; length > 0; length--) {
    rio_text name = rioA_say("%.*s", length, a->statement.text + 1);
    rio_routine_id routine = rioC_find_routine(c->model, rioC_name_of(name.text));
    if (routine == RIO_NO_ROUTINE || routine == RIO_ROUTINE_AUTO) continue;
    respell(a, RIO_LIKELY, rioA_say("#%s", name.text).text);
    return true;
  }
  return false;
}

/* The start of a name is an example only if no other word of the program starts so. */
static rio_text shortened(rio_checker *c, const char *word, int most) {
  rio_text start = rioA_say("%.*s", most, word), fix = rioA_say("shorten it, wherever it is used");
  size_t length = (size_t)most + rioA_word_length(word + most);
  if (!rioA_afford(c, (int)(c->input.length / BYTES_A_COST))) return fix;
  for (const char *at = strstr(c->input.text, start.text); at; at = strstr(at + 1, start.text))
    if (strncmp(at, word, length) != 0 || rioL_is_word(at[length])) return fix;
  rioA_add(&fix, ", as in `%s`", start.text);
  return fix;
}

static void explain_label(rio_checker *c, rio_account *a) {
  const char *text = a->statement.text;
  if (text[1] == '#') {
    a->message = rioA_say("`##` is read as a label, unless the first two lines both start with it");
    a->fix = rioA_say("start the file with two `##` lines, or make this a REM line");
  } else if (text[1] == ' ') {
    a->fix = rioA_say("a label has no space after its `#`, and a comment starts with `'` or REM");
  } else if (rioA_word_length(text + 1) > RIO_LABEL_LENGTH && !guess_handler(c, a)) {
    a->fix = shortened(c, text, RIO_LABEL_LENGTH + 1);
  }
}

void rioA_guess_by_rule(rio_checker *c, rio_account *a) {
  const rio_command_row *command = c->statement->command == RIO_NO_COMMAND
                                       ? NULL
                                       : rioC_language_command(c->language, c->statement->command);
  switch (a->finding.rule) {
  case RIO_RULE_UNKNOWN_COMMAND: explain_command(c, a); break;
  case RIO_RULE_UNKNOWN_OPERAND: explain_operand(c, a); break;
  case RIO_RULE_UNKNOWN_FUNCTION: explain_function(c, a); break;
  case RIO_RULE_UNKNOWN_LABEL: explain_target(c, a); break;
  case RIO_RULE_LABEL: explain_label(c, a); break;
  case RIO_RULE_MODEL:
    if (!lacks_its_letter(c, a)) name_a_model(c, a);
    break;
  case RIO_RULE_NAME:
    if (rioA_word_length(a->culprit.text) > RIO_NAME_LENGTH)
      a->fix = shortened(c, a->culprit.text, RIO_NAME_LENGTH);
    break;
  case RIO_RULE_ARGUMENTS:
    if (command && !strstr(a->message.text, command->help.syntax))
      a->fix = rioA_say("the form is `%s`", command->help.syntax);
    break;
  default: break;
  }
}

static void blame_firmware(rio_account *a, const char *thing, int length) {
  a->finding.rule = RIO_RULE_FIRMWARE_COMMAND;
  a->finding.code = RIO_E_NONE;
  a->message = rioA_say("riovm does not know the %s `%.*s`, though special firmware may add it",
                        thing, length, a->culprit.text);
}

/* Special firmware adds commands and operands to motion controllers. So there, an unknown word that
 * has the shape of one is a warning, and not an error. */
void rioA_allow_for_firmware(const rio_checker *c, rio_account *a) {
  const char *word = a->culprit.text;
  rio_rule_id rule = c->statement->fault->rule;
  if (rule == RIO_RULE_UNKNOWN_COMMAND && is_mnemonic(word)) blame_firmware(a, "command", 2);
  if (rule == RIO_RULE_UNKNOWN_OPERAND && is_mnemonic(word + 1) &&
      !rioC_find_operand(c->language, word, 3, &(rio_operand){0}))
    blame_firmware(a, "operand", 3);
}
