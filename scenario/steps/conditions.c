/* The steps that test an expression, and the watching of those that last. */
#include <stdlib.h>

#include "host/duration.h"
#include "scenario/playing.h"

/* ---- Watching -------------------------------------------------------------------------------- */

static void monitor(scenario_player *self, watch *watched) {
  if (rio_monitor_add(self->vm, text_of(&watched->condition.text), &watched->monitor) != RIO_OK)
    host_out_of_memory();
  watched->is_monitored = true;
}

static watch watch_new(scenario_player *self, text_span written) {
  watch made = {.condition = condition_translate(&self->scope, written)};
  monitor(self, &made);
  return made;
}

/* Each new monitor sends an event, at which the others must not be looked at yet. */
void conditions_monitor_again(scenario_player *self) {
  self->is_stimulating = true;
  for (size_t i = 0; i < self->guards.count; i++) {
    watch *watches = self->guards.items[i].watches;
    for (int j = 0; j < MOST_STEP_CONDITIONS; j++)
      if (watches[j].is_monitored) monitor(self, &watches[j]);
  }
  if (self->awaited.is_monitored) monitor(self, &self->awaited);
  self->is_stimulating = false;
}

static truth look_at(const scenario_player *self, watch *watched) {
  const rio_num value = rio_monitor_value(self->vm, watched->monitor);
  if (value == RIO_STALE) return IS_UNKNOWN;
  watched->was_known = true;
  return value != 0 ? IS_TRUE : IS_FALSE;
}

void conditions_end_awaiting(scenario_player *self) {
  if (self->is_awaiting || !self->awaited.is_monitored) return;
  rio_monitor_remove(self->vm, self->awaited.monitor);
  self->awaited.is_monitored = false;
}

void conditions_free(scenario_player *self) {
  for (size_t i = 0; i < self->guards.count; i++)
    for (int j = 0; j < MOST_STEP_CONDITIONS; j++)
      condition_free(&self->guards.items[i].watches[j].condition);
  free(self->guards.items);
  condition_free(&self->awaited.condition);
}

/* ---- always, never and after ----------------------------------------------------------------- */

static void check_invariant(scenario_player *self, guard *each) {
  const bool is_always = each->step->form->kind == STEP_ALWAYS;
  if (look_at(self, &each->watches[0]) != (is_always ? IS_FALSE : IS_TRUE)) return;
  player_note_breach(self, each->step);
  player_fail_condition(self, each->step, WHOLE_STEP, &each->watches[0].condition,
                        is_always ? "this should always be true, and is false"
                                  : "this should never be true, and is");
}

static void fail_response(scenario_player *self, const guard *each) {
  const scenario_step *step = each->step;
  char *what = host_format("this did not come true within %s after `%.*s` did, at %s",
                           duration_show(step->time).text, SPAN_ARGUMENTS(step->conditions[0]),
                           duration_show(each->response.deadline - step->time).text);
  player_note_breach(self, step);
  player_fail_condition(self, step, step->conditions[1], &each->watches[1].condition, what);
  free(what);
}

/* Returns whether it has a new deadline. */
static bool check_response(scenario_player *self, guard *each) {
  const rio_time now = rio_now(self->vm), old_deadline = each->response.deadline;
  if (now > old_deadline) {
    fail_response(self, each);
    return false;
  }
  const bool cause = look_at(self, &each->watches[0]) == IS_TRUE;
  const bool effect = look_at(self, &each->watches[1]) == IS_TRUE;
  response_update(&each->response, now, cause, effect);
  return each->response.deadline < old_deadline;
}

bool check_conditions(scenario_player *self) {
  bool has_news = self->is_awaiting && look_at(self, &self->awaited) == IS_TRUE;
  if (has_news) self->is_awaiting = false;
  for (size_t i = 0; i < self->guards.count && !player_failure(self); i++) {
    guard *each = &self->guards.items[i];
    if (each->step->form->kind == STEP_AFTER)
      has_news |= check_response(self, each);
    else
      check_invariant(self, each);
  }
  return has_news;
}

rio_time check_deadlines(scenario_player *self) {
  rio_time next = RIO_FOREVER;
  for (size_t i = 0; i < self->guards.count; i++) {
    const guard *each = &self->guards.items[i];
    if (rio_now(self->vm) >= each->response.deadline) fail_response(self, each);
    next = earlier(next, each->response.deadline);
  }
  return next;
}

bool responses_are_owed(const scenario_player *self, rio_time caused_by) {
  for (size_t i = 0; i < self->guards.count; i++) {
    const response *each = &self->guards.items[i].response;
    const bool is_owed = each->deadline != RIO_FOREVER && each->deadline - each->limit <= caused_by;
    if (is_owed && each->began < caused_by) return true;
  }
  return false;
}

static void check_guard_at_end(scenario_player *self, const guard *each) {
  const scenario_step *step = each->step;
  if (rio_now(self->vm) == each->response.began)
    player_fail(self, step,
                "this watched no time, so it has tested nothing\n"
                "It holds from its own line on. Put a `wait` below it, which runs the program");
  for (int i = 0; i < MOST_STEP_CONDITIONS && step->conditions[i].start; i++)
    if (!each->watches[i].was_known)
      player_fail_condition(self, step, step->conditions[i], &each->watches[i].condition,
                            "this was never checked");
  if (each->response.was_caused && self->options.caused)
    self->options.caused[step - self->script->steps.items] = true;
}

void check_conditions_at_end(scenario_player *self) {
  for (size_t i = 0; i < self->guards.count; i++) check_guard_at_end(self, &self->guards.items[i]);
}

bool play_guard(scenario_player *self, const scenario_step *step) {
  guard added = {step, .response = response_begin(rio_now(self->vm), step->time)};
  for (int i = 0; i < MOST_STEP_CONDITIONS && step->conditions[i].start; i++)
    added.watches[i] = watch_new(self, step->conditions[i]);
  *LIST_ADD(&self->guards) = added;
  return true;
}

/* ---- expect ---------------------------------------------------------------------------------- */

bool play_expect(scenario_player *self, const scenario_step *step) {
  condition once = condition_translate(&self->scope, step->conditions[0]);
  rio_num value = 0;
  const bool is_early = !self->started && rio_line_at(self->vm, 0);
  if (rio_evaluate(self->vm, text_of(&once.text), &value) != RIO_OK || value == 0)
    player_fail_condition(
        self, step, WHOLE_STEP, &once,
        is_early ? "this is not true. The program has not started: it does at the first `wait`"
                 : "this is not true");
  condition_free(&once);
  return true;
}

bool play_expect_within(scenario_player *self, const scenario_step *step) {
  bool is_late = player_time_is_up(self, step);
  if (!self->waiting) {
    condition_free(&self->awaited.condition);
    self->awaited = watch_new(self, step->conditions[0]);
    self->is_awaiting = true;
    check_conditions(self);
  }
  if (!self->is_awaiting) return true;
  if (!is_late) return false;
  char *what = host_format("this did not come true within %s", duration_show(step->time).text);
  player_fail_condition(self, step, WHOLE_STEP, &self->awaited.condition, what);
  free(what);
  return true;
}
