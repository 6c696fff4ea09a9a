/* Which cases a real controller is spared. */
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "host/remote.h"
#include "host/tokens.h"
#include "scenario/condition.h"
#include "scenario/remote/trial.h"
#include "scenario/trial.h"

#define LONGEST_CASE DURATION_MINUTE

typedef enum hazard { BURNS, UPSETS, COMMUNICATES, HAZARD_COUNT } hazard;

static const struct {
  const char *mnemonics, *reason;
} hazards[HAZARD_COUNT] = {
    [BURNS] = {"BN BP BV", "burns flash"},
    [UPSETS] = {"RS PW DL ED QD QR UL BK SL RT RY RO",
                "resets, locks or edits the controller, or sets its clock"},
    [COMMUNICATES] = {"IA SM DH IK IH HS SA MB MW ME MI MV MH MA MD MS DR CF CW EO CI IN TH WH",
                      "uses the network or the serial port"},
};

static const char *hazard_of(const char *name) {
  for (size_t i = 0; i < COUNT_OF(hazards); i++)
    for (const char *at = hazards[i].mnemonics; *at; at += at[2] ? 3 : 2)
      if (strncmp(name, at, 2) == 0) return hazards[i].reason;
  return NULL;
}

/* A real controller may read a statement otherwise than we do. So one goes by its first two
 * letters, even if they begin a variable or a blank parts them. `rest` is just past `first`. */
static const char *hazard_of_statement(const rio_token *first, rio_lexer rest) {
  if (token_is(first, RIO_TOKEN_COMMAND, "^R^S") || token_is(first, RIO_TOKEN_COMMAND, "^L^K"))
    return hazards[UPSETS].reason;
  if (first->spelling[1]) return hazard_of(first->spelling);
  return hazard_of((const char[]){first->spelling[0], next_token(&rest)->spelling[0], '\0'});
}

/* A machine may be bolted to the controller, and even a setting can make a motor run away. */
static bool is_motion_command(const rio_token *first, rio_lexer rest) {
  const char name[] = {first->spelling[0],
                       *(first->spelling[1] ? first->spelling + 1 : next_token(&rest)->spelling),
                       '\0'};
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++)
    if (help->is_motion && help->topic == RIO_TOPIC_COMMAND && strcmp(help->name, name) == 0)
      return true;
  return strcmp(name, "AB") == 0;
}

static const char *hazard_of_operand(const rio_token *operand) {
  const bool is_about_program = token_is_operand(operand, "_ED") ||
                                token_is_operand(operand, "_DL") ||
                                token_is_operand(operand, "_UL");
  if (is_about_program || !hazard_of(operand->spelling + 1)) return NULL;
  return "reads what differs from one unit to the next";
}

/* {EA}, {M} and {P1} send a message elsewhere. */
static bool routes_message(const rio_token *token) {
  if (token->kind != RIO_TOKEN_FORMATTER && token->kind != RIO_TOKEN_UNCLOSED_FORMATTER)
    return false;
  const char letter = token->spelling[strspn(token->spelling, "{ \t")];
  return letter == 'E' || letter == 'M' || letter == 'P';
}

static const char *hazard_in(const char *text, bool has_axes) {
  for (const char *at = text; *at; at++)
    if ((unsigned char)*at < ' ' && !strchr("\t\r\n", *at)) return hazards[UPSETS].reason;
  const char *reason = NULL;
  rio_lexer lexer;
  rio_lexer_start(&lexer, text, strlen(text), RIO_LEX_BACKTICK);
  for (const rio_token *token;
       !reason && (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    /* That a semicolon does not end a comment or an unclosed string is a ruling of ours, and the
     * controller is not trusted to agree. */
    const bool is_doubtful = token_is_prose(token) && token->kind != RIO_TOKEN_STRING;
    const char *semicolon = is_doubtful ? memchr(token->text, ';', token->length) : NULL;
    if (semicolon)
      rio_lexer_start(&lexer, semicolon, strlen(semicolon), RIO_LEX_BACKTICK);
    else if (token->kind == RIO_TOKEN_OPERAND)
      reason = hazard_of_operand(token);
    else if (routes_message(token))
      reason = hazards[COMMUNICATES].reason;
    else if (token->begins_statement && has_axes && is_motion_command(token, lexer))
      reason = "could move a motor, or change how one is driven";
    else if (token->begins_statement)
      reason = hazard_of_statement(token, lexer);
  }
  return reason;
}

static bool has_high_byte(const text_buffer *text) {
  for (size_t i = 0; i < text->length; i++)
    if ((unsigned char)text->bytes[i] >= 0x80) return true;
  return false;
}

/* What a step has the controller read. The caller frees the result, which may be NULL. */
static char *text_sent_by(condition_scope *scope, const scenario_step *step) {
  const char *text = text_of(&step->text);
  switch (step->form->kind) {
  case STEP_SEND: return host_format("%s", text);
  case STEP_START: return host_format("XQ %s", text);
  case STEP_EXPECT:
  case STEP_EXPECT_WITHIN:
  case STEP_ALWAYS:
  case STEP_NEVER: {
    condition translated = condition_translate(scope, step->conditions[0]);
    char *question = exact_question(text_of(&translated.text));
    condition_free(&translated);
    return question;
  }
  case STEP_PROGRAM: {
    text_buffer lines = {0};
    rio_pack(scope->vm, &step->program->source, 0, text_append, &lines);
    return lines.bytes;
  }
  default: return NULL;
  }
}

static const char *step_obstacle(condition_scope *scope, const scenario_step *step) {
  const step_kind kind = step->form->kind;
  if (kind == STEP_AFTER) return "times a response, which a terminal cannot";
  if (!remote_trial_can_play(kind)) return "needs a stimulus";
  if (kind == STEP_EXPECT_MESSAGE || kind == STEP_EXPECT_OUTPUT || kind == STEP_EXPECT_REPLY ||
      kind == STEP_EXPECT_REPORT)
    return has_high_byte(&step->text) ? "expects a byte that CW would take for a message's" : NULL;
  char *sent = text_sent_by(scope, step);
  const char *reason = sent ? hazard_in(sent, rio_inspect(scope->vm)->model->axes > 0) : NULL;
  free(sent);
  return reason;
}

/* A case is rehearsed on stand-ins whose terminals are fast and slow. If it fails there, a failure
 * on the real controller would tell nothing about that. */
static const char *rehearse(const char *model, const scenario_script *script,
                            const script_case *chosen) {
  static const rio_time latencies[] = {50 * RIO_MICROSECOND, 700 * RIO_MICROSECOND,
                                       11 * RIO_MILLISECOND, 230 * RIO_MILLISECOND};
  const char *reason = NULL;
  text_buffer failure = {0};
  for (size_t i = 0; i < COUNT_OF(latencies) && !reason; i++) {
    remote_target stand_in;
    remote_target_open_stand_in(&stand_in, model, latencies[i]);
    rio_time began = remote_target_now(&stand_in);
    if (!remote_trial_run(&stand_in, script, chosen, &failure))
      reason = "needs exact timing, a reset, or more than a terminal can see";
    else if (i == 0 && remote_target_now(&stand_in) - began > LONGEST_CASE)
      reason = "takes over a minute";
    remote_target_close(&stand_in);
  }
  text_free(&failure);
  return reason;
}

static bool passes_on(const char *model, const scenario_script *script, const script_case *chosen) {
  text_buffer failure = {0};
  bool passed = trial_run(script, chosen, &(trial_options){.model = model}, &failure);
  text_free(&failure);
  return passed;
}

const char *remote_trial_obstacle(const remote_target *target, const scenario_script *script,
                                  const script_case *chosen) {
  const scenario_step *step;
  const char *reason = NULL;
  condition_scope scope;
  scope_open(&scope, script, chosen, target->vm);
  for (size_t i = 0; !reason && (step = script_step(script, chosen, i)); i++)
    reason = step_obstacle(&scope, step);
  scope_close(&scope);
  /* Where the simulator itself fails a case, the real controller's answer is what is wanted. */
  if (reason || !passes_on(NULL, script, chosen)) return reason;
  const char *model = rio_inspect(target->vm)->model->name;
  return passes_on(model, script, chosen) ? rehearse(model, script, chosen)
                                          : "is for another model";
}
