/* Steps forward. While one is under way, the controller tells of each line before it runs. */
#include <limits.h>

#include "debugger/history.h"
#include "host/duration.h"
#include "host/threads.h"

void debugger_begin_step(debugger *self, step_reach reach, int thread) {
  rio_vm *vm = debugger_vm(self);
  const rio_thread_info *followed = reach == TO_ANY_THREAD ? NULL : rio_thread_at(vm, thread);
  self->step = (step_plan){true, -1, INT_MAX, -1, rio_now(vm)};
  if (followed) {
    self->step.thread = thread;
    if (reach != INTO_CALLS)
      self->step.most_depth = followed->caller_count - (reach == OUT_OF_CALL);
    /* A thread whose turn it is not is shown at its next line, and a step must get past that. */
    if (followed->state == RIO_THREAD_RUNNING && !followed->is_paused)
      self->step.passed_line = followed->place.program_line;
  }
  self->is_held = false;
  debugger_watch_steps(self);
}

/* Once the thread that is followed has stopped, any other will do. */
static bool ends_step(debugger *self, moment here) {
  const rio_thread_info *followed = rio_thread_at(debugger_vm(self), self->step.thread);
  if (!followed || followed->state == RIO_THREAD_STOPPED) return true;
  if (here.thread != self->step.thread) return false;
  const bool is_passed = here.line == self->step.passed_line;
  self->step.passed_line = -1;
  return !is_passed && followed->caller_count <= self->step.most_depth;
}

void step_notice_line(debugger *self, moment here) {
  if (same_moment(here, self->stop) || !ends_step(self, here)) return;
  self->stop = here;
  self->is_held = true;
  rio_pause(debugger_vm(self));
}

/* A line that starts at some time starts only in a run that goes beyond it. */
rio_time debugger_step_goal(const debugger *self) {
  rio_vm *vm = debugger_vm(self);
  const rio_time work = earlier(rio_next_event(vm), self->present->due);
  return (work == RIO_FOREVER ? rio_now(vm) : later(work, rio_now(vm))) + 1;
}

/* Other threads may keep busy for good while the one that is followed waits. */
bool debugger_step_is_over(const debugger *self, rio_status status) {
  rio_vm *vm = debugger_vm(self);
  const bool has_stimuli = self->present->due != RIO_FOREVER;
  if (self->is_held || (!any_thread_runs(vm) && !rig_is_playing(self->present))) return true;
  if (status == RIO_STUCK && !self->options.rig.is_live && !has_stimuli) return true;
  const rio_thread_info *followed = rio_thread_at(vm, self->step.thread);
  const bool is_patient = followed ? followed->wait == RIO_WAIT_TIME : !has_stimuli;
  return !is_patient && rio_now(vm) > self->step.began + DURATION_MINUTE;
}

void debugger_end_step(debugger *self) {
  self->step.is_under_way = false;
  debugger_watch_steps(self);
}
