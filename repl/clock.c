/* Moves the controller's clock: behind the prompt in real time, and on request. */
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

#define LIVE_BURST_PERIOD (500 * RIO_MICROSECOND)

bool clock_is_real(const repl *self) { return self->screen.is_terminal || self->options.is_live; }

static bool is_ticking(const repl *self) {
  return clock_is_real(self) && !self->debugger.is_held && self->pace.speed > 0;
}

void clock_anchor(repl *self) { pace_anchor(&self->pace, rio_now(self->vm)); }

static void serve(repl *self, prospects *ahead) {
  sources_serve(self->options.sources, self->options.source_count, self->vm, ahead);
}

rio_status clock_run(repl *self, rio_time until) {
  prospects ahead;
  serve(self, &ahead);
  until = earlier(until, earlier(ahead.next, rio_now(self->vm) + SLICE_TIME));
  rio_status status = debugger_run(&self->debugger, until, SLICE_COMMANDS);
  if (self->debugger.is_held && !self->debugger.step.is_under_way) say_stop(self, "Breakpoint: ");
  if (self->has_failed && self->screen.is_terminal && !self->options.is_live)
    say(self, ".back goes to just before the error.\n");
  self->has_failed = false;
  return status;
}

void clock_catch_up(repl *self) {
  if (!is_ticking(self)) {
    clock_anchor(self);
    return;
  }
  rio_time began = wall_clock();
  rio_time due = pace_due(&self->pace);
  do clock_run(self, later(due, rio_now(self->vm)));
  while (rio_now(self->vm) < due && is_ticking(self) && wall_clock() < began + LONGEST_BURST);
  /* A pace that this machine cannot keep is not made up for later. */
  if (rio_now(self->vm) < due && self->pace.speed > 1) clock_anchor(self);
}

/* The wall time until the controller next has work. */
static rio_time rest_before(const repl *self, rio_time work) {
  return pace_rest(&self->pace, work, self->options.is_live ? LIVE_BURST_PERIOD : BURST_PERIOD);
}

bool clock_idle(repl *self, int descriptor, rio_time deadline) {
  prospects ahead = {.next = RIO_FOREVER};
  rio_time rest = deadline - wall_clock();
  if (is_ticking(self)) {
    serve(self, &ahead);
    rest = earlier(rest, rest_before(self, earlier(ahead.next, rio_next_event(self->vm))));
  }
  const rio_remote *remote = self->options.remote;
  const watched_input *messages = prospects_watch(&ahead, remote ? rio_remote_fd(remote) : -1);
  const watched_input *own = prospects_watch(&ahead, descriptor);
  input_sleep(&ahead, rest);
  if (messages->is_ready) remote_poll(self);
  bool was_asked = waits_for_entry(self);
  clock_catch_up(self);
  if (waits_for_entry(self) != was_asked) screen_hide_prompt(self);
  return own->is_ready;
}

void clock_wait_until(repl *self, rio_time goal) {
  self->wait_goal = goal;
  self->debugger.is_held = false;
  clock_anchor(self);
  while (rio_now(self->vm) < goal && !self->debugger.is_held && !is_interrupted() &&
         !self->is_leaving && !ferror(self->options.out)) {
    if (self->options.is_live) {
      fflush(self->options.out);
      clock_idle(self, -1, self->pace.wall + (goal - self->pace.time));
    } else {
      clock_run(self, goal);
    }
  }
  clock_anchor(self);
}

void dot_wait(repl *self, char *argument) {
  rio_time span;
  if (duration_is_too_long(argument))
    say(self, ".wait takes a time of at most " DURATION_LIMIT_TEXT ".\n");
  else if (!duration_parse(argument, &span) || span == RIO_FOREVER)
    say(self, ".wait takes a time such as " DURATION_EXAMPLES ", not `%s`.\n", argument);
  else if (rio_now(self->vm) + span > LAST_TIME)
    say(self, "The clock goes no further than 100 years.\n");
  else
    clock_wait_until(self, rio_now(self->vm) + span);
}

void dot_speed(repl *self, char *argument) {
  char *end;
  double speed = strtod(argument, &end);
  bool is_number = end != argument && (*end == '\0' || strcmp(end, "x") == 0);
  if (*argument &&
      !(is_number && (speed == 0 || (speed >= SLOWEST_PACE && speed <= FASTEST_PACE)))) {
    say(self, ".speed takes 0, or a factor from %g to %g, not `%s`.\n", SLOWEST_PACE, FASTEST_PACE,
        argument);
    return;
  }
  if (*argument) self->pace.speed = speed;
  clock_anchor(self);
  if (!clock_is_real(self))
    say(self, "With piped input the clock moves only on .wait.\n");
  else if (self->pace.speed == 0)
    say(self, "The clock stands still, but for .wait and .step.\n");
  else
    say(self, "The clock runs at %g times real time.\n", self->pace.speed);
}
