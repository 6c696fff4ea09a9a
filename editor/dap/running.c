/* Going forward and back, and telling the client why the controller has stopped. Every thread stops
 * and goes on together, since they share one clock. */
#include <string.h>

#include "editor/dap/state.h"
#include "host/axes.h"
#include "platform/clock.h"

/* ---- What the controller tells --------------------------------------------------------------- */

void forget_fault(adapter *self) {
  text_free(&self->fault.summary);
  self->fault.is_present = false;
}

static void keep_fault(adapter *self, const rio_diagnostic *error) {
  fault *kept = &self->fault;
  *kept = (fault){true, error->handled, error->thread, error->code, .frames = {error->place}};
  for (kept->frame_count = 1;
       kept->frame_count <= error->caller_count && kept->frame_count < MOST_FRAMES;
       kept->frame_count++)
    kept->frames[kept->frame_count] = error->callers[kept->frame_count - 1];
  text_printf(&kept->summary, "%s", error->message);
}

static void notice_diagnostic(adapter *self, rio_vm *vm, const rio_diagnostic *finding) {
  const bool is_error = finding->severity == RIO_ERROR;
  const bool is_of_thread = is_error && finding->thread >= 0;
  const bool stops = finding->handled ? self->stops_on_handled : self->stops_on_unhandled;
  if (is_of_thread && stops && !self->launch.ignores_stops && !self->fault.is_present) {
    keep_fault(self, finding);
    rio_pause(vm);
  }
  if (finding->handled) return;
  if (is_of_thread) self->has_failed = true;
  if (is_error && self->refusal.length == 0) {
    describe_place(&finding->place, &self->refusal);
    text_printf(&self->refusal, ": %s", finding->message);
  }
  text_buffer report = {0};
  rio_diagnostic_write(finding, false, text_append, &report);
  say_in_console(self, "stderr", "%s", text_of(&report));
  text_free(&report);
}

static void print(adapter *self, const char *bytes, size_t length) {
  for (size_t i = 0; i < length; i++)
    if (bytes[i] != '\r') text_append(&self->printed, bytes + i, 1);
}

/* The late answer to a line that was typed in the console. */
static void print_reply(adapter *self, const rio_vm *vm) {
  size_t length;
  const char *reply = rio_reply(vm, &length);
  print(self, reply, length);
  print(self, "\n", 1);
}

void notice_event(void *user, rio_vm *vm, const rio_event *event) {
  adapter *self = user;
  switch (event->kind) {
  case RIO_EVENT_MESSAGE:
  case RIO_EVENT_REPORT:
  case RIO_EVENT_TRACE: print(self, event->text, event->length); break;
  case RIO_EVENT_DIAGNOSTIC: notice_diagnostic(self, vm, event->diagnostic); break;
  case RIO_EVENT_REPLY: print_reply(self, vm); break;
  case RIO_EVENT_PROGRAM:
  case RIO_EVENT_RESET:
    self->has_new_program = true;
    self->fault.frame_count = 0; /* They pointed into the old one. */
    break;
  case RIO_EVENT_THREAD:
    /* Or the clock would go on to the end of the slice. */
    if (event->index == RIO_THREAD_STOPPED && !any_thread_runs(vm)) rio_pause(vm);
    break;
  default: break;
  }
}

/* A program that cannot connect tends to try again and again. */
void notice_unreachable(void *user, const rio_peer *peer) {
  adapter *self = user;
  if (peer->address == self->unreachable.address) return;
  self->unreachable = *peer;
  say_in_console(self, "console",
                 "The program will find %u.%u.%u.%u unreachable, since the debugger makes no real "
                 "connection. A scenario's `peer` step simulates one.\n",
                 peer->address >> 24, peer->address >> 16 & 255, peer->address >> 8 & 255,
                 peer->address & 255);
}

/* ---- Stopping -------------------------------------------------------------------------------- */

/* The thread that the user should be shown: the one at a line, or else the one that was stepped, or
 * else any that runs. */
static int thread_to_show(adapter *self) {
  if (self->fault.is_present) return self->fault.thread;
  if (self->debugger.stop.thread >= 0) return self->debugger.stop.thread;
  const rio_thread_info *thread = rio_thread_at(vm_of(self), self->step_thread);
  if (thread && thread->state != RIO_THREAD_STOPPED) return self->step_thread;
  for (int i = 0; (thread = rio_thread_at(vm_of(self), i)); i++)
    if (thread->state != RIO_THREAD_STOPPED) return i;
  return 0;
}

/* `text` may be NULL. */
static void stop(adapter *self, const char *reason, const char *text) {
  const int hit = self->debugger.is_held ? self->debugger.hit : 0;
  if (self->debugger.step.is_under_way) debugger_end_step(&self->debugger);
  debugger_hold(&self->debugger);
  json_t *body = json_pack("{ss si sb}", "reason", hit ? "breakpoint" : reason, "threadId",
                           thread_id(thread_to_show(self)), "allThreadsStopped", true);
  if (text) json_object_set_new(body, "text", json_text(text));
  if (hit) json_object_set_new(body, "hitBreakpointIds", json_pack("[i]", hit));
  send_event(self, "stopped", body);
}

static void end_session(adapter *self) {
  scenario_player *player = self->debugger.present->player;
  const bool had_failed = player && player_failure(player);
  const char *failure = player ? player_finish(player) : NULL;
  if (failure && !had_failed) say_in_console(self, "stderr", "%s", failure);
  say_in_console(self, "console", "The program ended at %s.\n",
                 duration_show(rio_now(vm_of(self))).text);
  send_event(self, "exited", json_pack("{si}", "exitCode", player ? !!failure : self->has_failed));
  on_terminate(self, NULL);
}

/* Says how the scenario came out, once. Returns its failure if that is news. */
static const char *tell_outcome(adapter *self) {
  const rig *present = self->debugger.present;
  if (!present->player || rig_is_playing(present)) return NULL;
  const char *failure = player_failure(present->player);
  const scenario_outcome outcome = failure ? SCENARIO_FAILED : SCENARIO_PLAYED;
  if (outcome == self->told_outcome) return NULL;
  self->told_outcome = outcome;
  pace_anchor(&self->pace, rio_now(present->vm));
  if (failure)
    say_in_console(self, "stderr", "%s", failure);
  else
    say_in_console(self, "console", "The scenario's steps have all passed, at %s.\n",
                   duration_show(rio_now(present->vm)).text);
  return failure;
}

static bool has_ended(adapter *self) {
  return !any_thread_runs(vm_of(self)) && !any_axis_is_active(vm_of(self)) &&
         !rig_is_playing(self->debugger.present) && !self->launch.stays_open;
}

/* Stops or ends the session if there is cause, after a run that gave `status`. Returns whether
 * there was. */
static bool comes_to_rest(adapter *self, rio_status status) {
  debugger *it = &self->debugger;
  const bool has_failed_scenario = tell_outcome(self) && !self->launch.ignores_stops;
  if (self->fault.is_present) {
    stop(self, "exception", text_of(&self->fault.summary));
  } else if (has_failed_scenario) {
    stop(self, "exception", "The scenario failed");
  } else if (it->is_held) {
    stop(self, self->step_reason, NULL);
  } else if (has_ended(self)) {
    end_session(self);
  } else if (it->step.is_under_way && debugger_step_is_over(it, status)) {
    if (!any_thread_runs(vm_of(self))) {
      debugger_end_step(it);
      pace_anchor(&self->pace, rio_now(vm_of(self)));
      return false;
    }
    say_in_console(self, "console",
                   "The step has come to no line, since the thread still waits.\n");
    stop(self, "step", NULL);
  } else {
    return false;
  }
  return true;
}

/* ---- Running --------------------------------------------------------------------------------- */

/* A step takes no real time, and nor does a scenario unless the launch gives a speed. */
static bool is_hurried(const adapter *self) {
  return self->debugger.step.is_under_way ||
         (rig_is_playing(self->debugger.present) && !self->launch.has_speed);
}

rio_time run_for_a_moment(adapter *self) {
  debugger *it = &self->debugger;
  if (it->is_held) return RIO_FOREVER;
  if (comes_to_rest(self, RIO_OK)) return RIO_FOREVER;
  const rio_time deadline = wall_clock() + LONGEST_BURST;
  rio_time due = pace_due(&self->pace);
  do {
    const rio_time now = rio_now(vm_of(self));
    const bool was_hurried = is_hurried(self);
    rio_time goal = earlier(was_hurried ? LAST_TIME : later(due, now), now + SLICE_TIME);
    if (it->step.is_under_way) goal = debugger_step_goal(it);
    if (comes_to_rest(self, debugger_run(it, goal, SLICE_COMMANDS))) return RIO_FOREVER;
    if (was_hurried) due = 0;
  } while ((is_hurried(self) || rio_now(vm_of(self)) < due) && wall_clock() < deadline);
  /* A pace that this machine cannot keep is not made up for later. */
  if (is_hurried(self) || rio_now(vm_of(self)) < due) {
    pace_anchor(&self->pace, rio_now(vm_of(self)));
    return 0;
  }
  const rio_time work = earlier(rio_next_event(vm_of(self)), it->present->due);
  return pace_rest(&self->pace, work, BURST_PERIOD);
}

/* A controller that only waits is not run, so its clock falls behind. Whatever the user then did
 * would happen in the past, and the program would race through its waits to make up. */
void catch_up(adapter *self) {
  if (!is_hurried(self)) run_for_a_moment(self);
}

static void resume(adapter *self) {
  forget_fault(self);
  if (self->debugger.step.is_under_way) debugger_end_step(&self->debugger);
  self->debugger.is_held = false;
  pace_anchor(&self->pace, rio_now(vm_of(self)));
}

static json_t *step(adapter *self, const json_t *arguments, step_reach reach, const char *reason) {
  resume(self);
  self->step_reason = reason;
  self->step_thread = json_int_at(arguments, "threadId", 0) - thread_id(0);
  debugger_begin_step(&self->debugger, reach, self->step_thread);
  return NULL;
}

json_t *on_configuration_done(adapter *self, const json_t *arguments) {
  self->phase = DEBUGGING;
  self->step_reason = "entry";
  pace_anchor(&self->pace, rio_now(vm_of(self)));
  return self->launch.stops_on_entry ? step(self, arguments, TO_ANY_THREAD, "entry") : NULL;
}

json_t *on_continue(adapter *self, const json_t *arguments) {
  (void)arguments;
  resume(self);
  return json_pack("{sb}", "allThreadsContinued", true);
}

json_t *on_next(adapter *self, const json_t *arguments) {
  return step(self, arguments, OVER_CALLS, "step");
}

json_t *on_step_in(adapter *self, const json_t *arguments) {
  return step(self, arguments, INTO_CALLS, "step");
}

json_t *on_step_out(adapter *self, const json_t *arguments) {
  return step(self, arguments, OUT_OF_CALL, "step");
}

json_t *on_pause(adapter *self, const json_t *arguments) {
  self->step_thread = json_int_at(arguments, "threadId", 0) - thread_id(0);
  if (!self->debugger.is_held) stop(self, "pause", NULL);
  return NULL;
}

json_t *on_terminate(adapter *self, const json_t *arguments) {
  (void)arguments;
  if (self->phase != TERMINATED) send_event(self, "terminated", NULL);
  if (self->phase >= CONFIGURING) self->phase = TERMINATED;
  return NULL;
}

/* ---- Going back ------------------------------------------------------------------------------ */

/* The client takes the controller to be running from the response on, so whatever the result, it is
 * told of a stop. */
static json_t *arrive(adapter *self, back_result result) {
  if (result == WENT_BACK) {
    forget_fault(self);
    self->has_failed = false;
    const scenario_player *player = self->debugger.present->player;
    if (rig_is_playing(self->debugger.present)) self->told_outcome = SCENARIO_PLAYING;
    if (player && !player_failure(player) && self->told_outcome == SCENARIO_FAILED)
      self->told_outcome = SCENARIO_PLAYED;
  }
  if (result == NO_PAST)
    say_in_console(self, "console", "No line of this thread has run before.\n");
  if (result == DIVERGED)
    say_in_console(self, "important", "The run did not repeat itself, so there is no way back.\n");
  if (result == WENT_BACK && self->debugger.stop.thread < 0 && any_thread_runs(vm_of(self)))
    return step(self, NULL, TO_ANY_THREAD, "entry");
  stop(self, result == INTERRUPTED ? "pause" : self->fault.is_present ? "exception" : "step", NULL);
  return NULL;
}

json_t *on_step_back(adapter *self, const json_t *arguments) {
  self->step_thread = json_int_at(arguments, "threadId", 0) - thread_id(0);
  return arrive(self, debugger_step_back(&self->debugger, 1, self->step_thread));
}

json_t *on_reverse_continue(adapter *self, const json_t *arguments) {
  (void)arguments;
  return arrive(self, debugger_run_back(&self->debugger));
}
