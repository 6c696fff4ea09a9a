#include "cli/session/pacer.h"

#include <assert.h>
#include <stdio.h>

#include "host/axes.h"
#include "host/duration.h"
#include "host/threads.h"
#include "platform/signals.h"

/* A slice is long enough to cost nothing, and short enough that Ctrl-C is felt at once. */
#define SLICE_COMMANDS UINT64_C(1000000)
#define SLICE_TIME DURATION_MINUTE
/* In real time a busy program runs in bursts this far apart, so that it does not hold a core. */
#define BURST_PERIOD (500 * RIO_MICROSECOND)
/* A limit that has given way to a source leaves the program this long to answer its last input. */
#define AFTERMATH RIO_SECOND

static volatile sig_atomic_t caught_signal;

static void catch_signal(int number) { caught_signal = number; }

void pacer_catch_signals(void) { signals_catch_first_stop(catch_signal); }

void pacer_add(pacer *self, event_source source) {
  assert(self->source_count < MOST_SOURCES);
  self->sources[self->source_count++] = source;
}

void pacer_stop(pacer *self) { self->stopped = true; }

static void show_progress(pacer *self) {
  if (!progress_is_due(&self->progress)) return;
  fflush(stdout);
  if (self->mid_line) return;
  const rio_time now = rio_now(self->vm);
  text_buffer text = {0};
  text_printf(&text, "simulated %s", duration_as_clock(now).text);
  if (self->limit != RIO_FOREVER && now <= self->limit)
    text_printf(&text, " of %s (%d%%)", duration_show(self->limit).text,
                (int)(100.0 * (double)now / (double)self->limit));
  progress_show(&self->progress, text_of(&text));
  text_free(&text);
}

/* Sleeps until there is work before `until`, and gives the time that the controller may run to. */
static rio_time keep_pace(pacer *self, prospects *ahead, rio_time until) {
  rio_time now = rio_now(self->vm), work = rio_next_event(self->vm);
  rio_time wake = earlier(until, work > now ? work : now + BURST_PERIOD);
  fflush(stdout);
  sleep_on_inputs(ahead->inputs, ahead->input_count, wake - (wall_clock() - self->epoch),
                  &caught_signal);
  return later(now, earlier(until, wall_clock() - self->epoch));
}

static bool is_over(pacer *self, const prospects *ahead, rio_status last, pacer_outcome *outcome) {
  bool has_news_coming = ahead->next != RIO_FOREVER || ahead->input_count > 0;
  /* A moving axis may yet meet a limit, and #LIMSWI then starts a thread. */
  bool goes_on = ahead->unfinished || any_axis_is_active(self->vm);
  bool is_stuck = last == RIO_STUCK && !has_news_coming && !goes_on;
  bool is_late = rio_now(self->vm) >= self->limit && (self->limit_is_firm || !ahead->unfinished);
  self->signal = caught_signal;
  if (last == RIO_DEVICE_LOST)
    *outcome = PACER_DEVICE_LOST;
  else if (self->stopped)
    *outcome = PACER_STOPPED;
  else if (self->signal)
    *outcome = PACER_INTERRUPTED;
  else if (!goes_on && !any_thread_runs(self->vm))
    *outcome = PACER_ENDED;
  else if (is_stuck && (is_late || !self->limit_is_firm || self->limit == RIO_FOREVER))
    *outcome = PACER_STUCK;
  else if (is_late)
    *outcome = PACER_TIME_UP;
  else
    return false;
  return true;
}

/* No event tells that the last axis has stopped, so the slices are then short enough to end the run
 * within a millisecond of it, or a thousandth of a longer run's time. */
static rio_time slice_time(const pacer *self) {
  if (any_thread_runs(self->vm) || !any_axis_is_active(self->vm)) return SLICE_TIME;
  return later(1, rio_now(self->vm) / RIO_SECOND) * RIO_MILLISECOND;
}

pacer_outcome pacer_run(pacer *self) {
  pacer_catch_signals();
  self->epoch = wall_clock() - rio_now(self->vm);
  if (!self->realtime) self->progress = progress_begin();
  pacer_outcome outcome;
  prospects ahead;
  bool was_quiet = false; /* no source had anything coming when the last run began */
  for (rio_status last = RIO_OK;;) {
    sources_serve(self->sources, self->source_count, self->vm, &ahead);
    if (is_over(self, &ahead, last == RIO_STUCK && !was_quiet ? RIO_OK : last, &outcome)) break;
    was_quiet = ahead.next == RIO_FOREVER && ahead.input_count == 0;
    rio_time now = rio_now(self->vm), until = earlier(ahead.next, now + slice_time(self));
    if (now < self->limit) until = earlier(until, self->limit);
    if (self->realtime) until = keep_pace(self, &ahead, until);
    last = rio_run_until(self->vm, until, SLICE_COMMANDS);
    if (ahead.unfinished && !self->limit_is_firm)
      self->limit = later(self->limit, rio_now(self->vm) + AFTERMATH);
    show_progress(self);
  }
  progress_clear(&self->progress);
  return outcome;
}
