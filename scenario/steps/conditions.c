/* The steps that test an expression: expect, expect within, always and never. */
#include <stdlib.h>

#include "host/duration.h"
#include "host/tokens.h"
#include "scenario/playing.h"
#include "scenario/reading.h"

/* A condition is unknown while it names a variable or array that the program has yet to make. */
typedef enum truth { IS_FALSE, IS_TRUE, IS_UNKNOWN } truth;

static truth work_out(scenario_player *self, const scenario_step *step) {
  rio_num value;
  if (rio_evaluate(self->vm, text_of(&step->text), &value) != RIO_OK) return IS_UNKNOWN;
  return value != 0 ? IS_TRUE : IS_FALSE;
}

void check_conditions(scenario_player *self) {
  if (self->awaited && work_out(self, self->awaited) == IS_TRUE) self->awaited = NULL;
  for (size_t i = 0; i < self->guards.count && !player_failure(self); i++) {
    guard *each = &self->guards.items[i];
    truth found = work_out(self, each->step);
    if (found == IS_UNKNOWN) continue;
    each->was_known = true;
    if ((found == IS_TRUE) != each->wanted)
      player_fail_condition(self, each->step,
                            each->wanted ? "this should always be true, and is false"
                                         : "this should never be true, and is");
  }
}

void check_conditions_at_end(scenario_player *self) {
  for (size_t i = 0; i < self->guards.count; i++)
    if (!self->guards.items[i].was_known)
      player_fail_condition(self, self->guards.items[i].step, "this was never checked");
}

/* These change with no command to tell of it. */
static bool reads_clock(const rio_token *token) {
  static const char *const operands[] = {"_RT", "_RY", "_RC", "_RD", "_QE"};
  for (size_t i = 0; i < COUNT_OF(operands); i++)
    if (token_is_operand(token, operands[i])) return true;
  return token_is(token, RIO_TOKEN_NAME, "TIME");
}

bool prepare_condition(scenario_script *owner, scenario_step *step, text_buffer *problem) {
  (void)owner, (void)problem;
  step->follows_clock = expression_has(text_of(&step->text), reads_clock);
  return true;
}

bool conditions_follow_clock(const scenario_player *self) {
  for (size_t i = 0; i < self->guards.count; i++)
    if (self->guards.items[i].step->follows_clock) return true;
  return self->awaited && self->awaited->follows_clock;
}

bool play_expect(scenario_player *self, const scenario_step *step) {
  if (work_out(self, step) == IS_TRUE) return true;
  bool is_early = !self->started && rio_line_at(self->vm, 0);
  return player_fail_condition(
      self, step,
      is_early ? "this is not true. The program has not started: it does at the first `wait`"
               : "this is not true");
}

bool play_expect_within(scenario_player *self, const scenario_step *step) {
  bool is_late = player_time_is_up(self, step);
  if (!self->waiting) {
    self->awaited = step;
    check_conditions(self);
  }
  if (!self->awaited) return true;
  if (!is_late) return false;
  char *what = host_format("this did not come true within %s", duration_show(step->time).text);
  player_fail_condition(self, step, what);
  free(what);
  return true;
}

bool play_always(scenario_player *self, const scenario_step *step) {
  *LIST_ADD(&self->guards) = (guard){step, true, false};
  return true;
}

bool play_never(scenario_player *self, const scenario_step *step) {
  *LIST_ADD(&self->guards) = (guard){step, false, false};
  return true;
}
