/* Moves the controller's clock: behind the prompt in real time, and on request. */
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

/* A slice is short enough that a key is felt at once. */
#define SLICE_COMMANDS UINT64_C(20000)
#define SLICE_TIME (10 * RIO_SECOND)
#define LONGEST_BURST (20 * RIO_MILLISECOND)
/* A busy program runs in bursts this far apart, so that it does not hold a core. */
#define BURST_PERIOD (10 * RIO_MILLISECOND)
#define LIVE_BURST_PERIOD (500 * RIO_MICROSECOND)
#define LAST_TIME (10 * DURATION_LIMIT)

static const double SLOWEST = 0.0001, FASTEST = 10000;

bool clock_is_real(const repl *self) { return self->screen.is_terminal || self->options.is_live; }

static bool is_ticking(const repl *self) {
  return clock_is_real(self) && !self->debugger.is_held && self->pace.speed > 0;
}

void clock_anchor(repl *self) {
  self->pace.wall = wall_clock();
  self->pace.time = rio_now(self->vm);
}

static void serve(repl *self, prospects *ahead) {
  sources_serve(self->options.sources, self->options.source_count, self->vm, ahead);
}

rio_status clock_run(repl *self, rio_time until) {
  prospects ahead;
  serve(self, &ahead);
  checkpoint_if_due(self);
  until = earlier(until, earlier(ahead.next, rio_now(self->vm) + SLICE_TIME));
  rio_status status = rio_run_until(self->vm, until, SLICE_COMMANDS);
  if (status == RIO_PAUSED) debugger_notice_pause(self);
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
  double elapsed = (double)(began - self->pace.wall) * self->pace.speed;
  rio_time due = elapsed < (double)LAST_TIME ? self->pace.time + (rio_time)elapsed : LAST_TIME;
  due = earlier(due - due % RIO_MICROSECOND, LAST_TIME); /* so that the times shown are short */
  do clock_run(self, later(due, rio_now(self->vm)));
  while (rio_now(self->vm) < due && is_ticking(self) && wall_clock() < began + LONGEST_BURST);
  /* A pace that this machine cannot keep is not made up for later. */
  if (rio_now(self->vm) < due && self->pace.speed > 1) clock_anchor(self);
}

/* The wall time until the controller next has work. */
static rio_time rest_before(const repl *self, rio_time work) {
  if (work == RIO_FOREVER) return RIO_FOREVER;
  double span = (double)(work - self->pace.time) / self->pace.speed -
                (double)(wall_clock() - self->pace.wall);
  return span > (double)DURATION_HOUR
             ? DURATION_HOUR
             : later((rio_time)span, self->options.is_live ? LIVE_BURST_PERIOD : BURST_PERIOD);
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
  self->pace.goal = goal;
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
  if (*argument && !(is_number && (speed == 0 || (speed >= SLOWEST && speed <= FASTEST)))) {
    say(self, ".speed takes 0, or a factor from %g to %g, not `%s`.\n", SLOWEST, FASTEST, argument);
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
