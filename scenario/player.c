#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "scenario/playing.h"

/* Steps cannot match more text than the script itself holds, so little more than that is kept. */
enum { PRINTED_SLACK = 4096 };

scenario_player *player_new(const scenario_script *script, const script_case *chosen, rio_vm *vm,
                            const player_options *options) {
  scenario_player *self = host_alloc(sizeof *self);
  *self = (scenario_player){
      .vm = vm,
      .script = script,
      .chosen = chosen,
      .options = *options,
      .clock = rio_now(vm),
      .ended = RIO_FOREVER,
  };
  scope_open(&self->scope, script, chosen, vm);
  self->options.keep_program |= options->program != NULL;
  if (rio_sim_new(vm, &self->world) != RIO_OK) host_out_of_memory();
  rio_sim_listen(self->world, player_remember, self);
  if (!options->blame) self->options.blame = script_blame;
  const scenario_step *each;
  for (size_t i = 0; (each = script_step(script, chosen, i)); i++)
    self->errors_expected += each->form->kind == STEP_EXPECT_ERROR;
  return self;
}

void player_free(scenario_player *self) {
  if (!self) return;
  conditions_free(self);
  scope_close(&self->scope);
  free(self->errors.items);
  rio_sim_free(self->world);
  text_free(&self->printed);
  text_free(&self->report);
  text_free(&self->findings);
  text_free(&self->unwired);
  text_free(&self->failure);
  free(self);
}

const char *player_failure(const scenario_player *self) { return self->failure.bytes; }

player_breach player_breach_of(const scenario_player *self) { return self->breach; }

const scenario_step *player_step(const scenario_player *self) {
  return player_failure(self) ? NULL : script_step(self->script, self->chosen, self->position);
}

bool player_is_busy(const scenario_player *self) {
  if (player_failure(self)) return false;
  return player_step(self) || responses_are_owed(self, self->ended);
}

static void notice_error(scenario_player *self, const rio_diagnostic *error) {
  bool is_expected = self->errors.count < self->errors_expected;
  if (is_expected) *LIST_ADD(&self->errors) = error->code;
  if (error->handled) return;
  text_clear(&self->findings);
  rio_diagnostic_write(error, false, text_append, &self->findings);
  self->error = error;
  if (!is_expected) player_note_breach(self, NULL);
  if (!is_expected) player_fail_on_error(self, "this error was neither expected nor handled");
  self->error = NULL;
}

static void notice_diagnostic(scenario_player *self, const rio_diagnostic *diagnostic) {
  if (diagnostic->severity != RIO_ERROR) {
    if (strcmp(diagnostic->rule, "unwired") == 0 && self->unwired.length < PRINTED_SLACK)
      rio_diagnostic_write(diagnostic, false, text_append, &self->unwired);
    return;
  }
  if (diagnostic->thread >= 0)
    notice_error(self, diagnostic);
  else
    rio_diagnostic_write(diagnostic, false, text_append, &self->findings);
}

static void notice_text(scenario_player *self, const rio_event *event) {
  if (event->kind == RIO_EVENT_REPORT) {
    text_clear(&self->report);
    text_append(&self->report, event->text, event->length);
  } else if (self->printed.length < self->script->text.length + PRINTED_SLACK) {
    text_append(&self->printed, event->text, event->length);
  }
}

/* Returns whether the player should be served before the controller goes on. */
static bool notice(scenario_player *self, const rio_event *event) {
  switch (event->kind) {
  case RIO_EVENT_MESSAGE:
  case RIO_EVENT_TRACE:
  case RIO_EVENT_REPORT: notice_text(self, event); return self->listening;
  case RIO_EVENT_DIAGNOSTIC: notice_diagnostic(self, event->diagnostic); return self->listening;
  case RIO_EVENT_REPLY: self->awaits_reply = false; return self->listening;
  case RIO_EVENT_OUTPUT: stimuli_notice(self, event); return false;
  case RIO_EVENT_MONITOR: {
    if (self->is_stimulating) return false;
    const bool was_owed = self->ended != RIO_FOREVER && player_is_busy(self);
    const bool has_news = check_conditions(self);
    return has_news || (was_owed && !player_is_busy(self));
  }
  default: return false;
  }
}

void player_notice(scenario_player *self, const rio_event *event) {
  if (player_failure(self)) return;
  if (notice(self, event) || player_failure(self)) rio_pause(self->vm);
}

void player_start(scenario_player *self) {
  if (self->started || player_failure(self)) return;
  self->started = true;
  const char *label = self->options.start ? self->options.start : self->start_label;
  bool is_running = rio_thread_at(self->vm, 0)->state != RIO_THREAD_STOPPED;
  if (!label && (is_running || !rio_line_at(self->vm, 0))) return;
  if (label && strcmp(label, "nothing") == 0) return;
  if (label && is_running) rio_halt(self->vm, 0);
  if (rio_start(self->vm, label, 0) != RIO_OK)
    player_fail(self, player_step(self), "the program has no label `%s` to start at",
                label ? label : "#AUTO");
}

bool player_time_is_up(scenario_player *self, const scenario_step *step) {
  self->refusal = 0;
  player_start(self);
  return rio_now(self->vm) >= self->clock + step->time;
}

static void play_due_steps(scenario_player *self) {
  for (const scenario_step *step; (step = player_step(self)); self->position++) {
    self->listening = false;
    if (step->form->play && !step->form->play(self, step)) {
      self->waiting = true;
      return;
    }
    if (self->waiting) self->clock = earlier(rio_now(self->vm), self->clock + step->time);
    self->waiting = false;
    conditions_end_awaiting(self);
    stimuli_serve(self);
    check_conditions(self);
  }
  self->ended = earlier(self->ended, rio_now(self->vm));
}

rio_time player_serve(scenario_player *self) {
  if (self->options.program) player_load(self, self->options.program);
  self->options.program = NULL;
  peers_serve(self->options.peers, self->vm);
  stimuli_serve(self);
  check_conditions(self);
  play_due_steps(self);
  const rio_time deadline = check_deadlines(self);
  if (player_failure(self)) return RIO_FOREVER;

  const rio_time now = rio_now(self->vm);
  rio_time next = earlier(rio_sim_next(self->world), peers_next(self->options.peers));
  next = earlier(next, deadline);
  const scenario_step *step = player_step(self);
  if (step) next = earlier(next, self->clock + step->time);
  if (step && step->form->kind == STEP_EXPECT_HMI) next = earlier(next, self->next_poll);
  if (player_is_busy(self) && self->serial_left > 0)
    next = earlier(next, now - now % RIO_MILLISECOND + RIO_MILLISECOND);
  return next;
}

const char *player_finish(scenario_player *self) {
  check_conditions_at_end(self);
  return player_failure(self);
}
