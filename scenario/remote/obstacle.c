/* Which cases a real controller is spared. */
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "scenario/remote/trial.h"
#include "scenario/trial.h"

#define LONGEST_CASE DURATION_MINUTE

static const struct {
  const char *mnemonics, *reason;
} hazards[] = {
    {"BN BP BV", "burns flash"},
    {"RS PW DL ED QD QR UL BK SL RT RY RO",
     "resets, locks or edits the controller, or sets its clock"},
    {"IA SM DH IK IH HS SA MB MW ME MI MV MH MA MD MS DR CF CW EO CI IN TH WH",
     "uses the network or the serial port"},
};

static const char *hazard_of(const char *statement) {
  for (size_t i = 0; i < COUNT_OF(hazards); i++)
    for (const char *at = hazards[i].mnemonics; *at; at += at[2] ? 3 : 2)
      if (strncmp(statement, at, 2) == 0) return hazards[i].reason;
  return NULL;
}

/* This errs on the safe side: it reads no grammar, and so even a string can rule a case out. */
static const char *hazard_in(const char *text) {
  text_buffer bare = {0};
  for (const char *at = text; *at; at++) {
    if (*at == '`')
      at += strspn(at + 1, " \t\r\n");
    else if (*at != ' ' && *at != '\t')
      text_append(&bare, strchr("\r\n", *at) ? ";" : at, 1);
  }
  const char *reason = NULL, *start = text_of(&bare);
  for (const char *at = start; *at && !reason; at++) {
    if ((unsigned char)*at < ' ')
      reason = hazards[1].reason;
    else if (at == start || at[-1] == ';')
      reason = hazard_of(at);
    else if (at[-1] == '_' && hazard_of(at) && !starts_with(at, "ED") && !starts_with(at, "DL") &&
             !starts_with(at, "UL"))
      reason = "reads what differs from one unit to the next";
    else if (at[-1] == '{' && strchr("EMP", *at))
      reason = hazards[2].reason;
  }
  text_free(&bare);
  return reason;
}

static bool has_high_byte(const text_buffer *text) {
  for (size_t i = 0; i < text->length; i++)
    if ((unsigned char)text->bytes[i] >= 0x80) return true;
  return false;
}

static const char *step_obstacle(const remote_target *target, const scenario_step *step) {
  const step_kind kind = step->form->kind;
  if (!remote_trial_can_play(kind)) return "needs a stimulus";
  if (kind == STEP_EXPECT_MESSAGE || kind == STEP_EXPECT_OUTPUT || kind == STEP_EXPECT_REPLY ||
      kind == STEP_EXPECT_REPORT)
    return has_high_byte(&step->text) ? "expects a byte that CW would take for a message's" : NULL;
  if (!step->program) return hazard_in(text_of(&step->text));
  text_buffer lines = {0};
  rio_pack(target->vm, &step->program->source, 0, text_append, &lines);
  const char *reason = hazard_in(text_of(&lines));
  text_free(&lines);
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
  for (size_t i = 0; !reason && (step = script_step(script, chosen, i)); i++)
    reason = step_obstacle(target, step);
  /* Where the simulator itself fails a case, the real controller's answer is what is wanted. */
  if (reason || !passes_on(NULL, script, chosen)) return reason;
  const char *model = rio_inspect(target->vm)->model->name;
  return passes_on(model, script, chosen) ? rehearse(model, script, chosen)
                                          : "is for another model";
}
