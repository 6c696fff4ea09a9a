/* When samples are run.
 *
 * A timer at every sample would keep a polling loop from being skipped. So the state that counts is
 * left behind, and the timer is set for the next event: a sample that changes an axis's status, has
 * news, or passes a trippoint. That sample is found by running ahead on a copy, which takes the
 * state's place when its time comes. A command gives the copy up, and starts again from the clock.
 *
 * So the status of the state is always that of the present, and reading it costs nothing. A
 * position is read from a second copy, which is run up to the clock. While every thread waits,
 * nobody reads anything, and the state itself is run to the next event. */
#include "stdlib/motion/engine.h"

#include <string.h>

/* Looking ahead starts at one sample after each change or event, which a change is likely to
 * follow. It doubles up to this, so about half of the work at most is thrown away. */
enum { LONGEST_REACH = 4096 };

/* Copying the state takes about as long as so many samples of one axis, so it pays to do no fewer.
 */
enum { LEAST_WORK = 16 };

/* So many samples are a whole number of nanoseconds for each tick in one. */
enum { BLOCK_SAMPLES = 64 };
#define TICK_BLOCK (RIO_SECOND / 512)

enum { NO_SAMPLE = -1 };

/* ---- The sample clock ------------------------------------------------------------------------ */

static rio_time span_of(const rio_sample_clock *clock, int64_t samples) {
  rio_time block = clock->ticks * TICK_BLOCK;
  rio_time rest = samples % BLOCK_SAMPLES * block;
  return samples / BLOCK_SAMPLES * block + (rest + BLOCK_SAMPLES - 1) / BLOCK_SAMPLES;
}

static int64_t sample_at(const rio_sample_clock *clock, rio_time at) {
  rio_time block = clock->ticks * TICK_BLOCK, since = rioM_most(at - clock->origin, 0);
  return clock->origin_sample + since / block * BLOCK_SAMPLES +
         since % block * BLOCK_SAMPLES / block;
}

rio_time rioM_time_of(const rio_motion *motion, int64_t sample) {
  RIO_ASSERT(sample >= motion->clock.origin_sample);
  return motion->clock.origin + span_of(&motion->clock, sample - motion->clock.origin_sample);
}

int64_t rioM_sample_at(const rio_vm *vm, rio_time at) {
  return sample_at(&rioM_motion_of(vm)->clock, at);
}

rio_time rioM_time_after(const rio_vm *vm, rio_time at, int64_t samples) {
  return rioM_time_of(rioM_motion_of(vm), rioM_sample_at(vm, at) + samples);
}

rio_time rioM_span_of(const rio_vm *vm, int64_t samples) {
  return span_of(&rioM_motion_of(vm)->clock, samples);
}

double rioM_sample_phase(rio_vm *vm) {
  const rio_motion *motion = rioM_motion_of(vm);
  rio_time now = rioV_clock_now(vm);
  rio_time began = rioM_time_of(motion, sample_at(&motion->clock, now));
  return (double)(now - began) / (double)span_of(&motion->clock, 1);
}

/* ---- The present ----------------------------------------------------------------------------- */

static void run_samples(const rio_motion *motion, rio_motion_state *state, int64_t count) {
  RIO_ASSERT(count >= 0);
  for (; count > 0 && state->awake; count--) rioM_run_sample(motion, state);
}

static const rio_motion_state *state_after(rio_motion *motion, int64_t sample) {
  rio_forecast *present = &motion->present;
  if (!motion->state.awake || sample <= motion->sample) return &motion->state;
  if (sample == motion->future.sample) return &motion->future.state;
  if (present->sample < motion->sample || present->sample > sample) {
    present->state = motion->state;
    present->sample = motion->sample;
  }
  run_samples(motion, &present->state, sample - present->sample);
  present->sample = sample;
  return &present->state;
}

const rio_motion_state *rioM_state_at(rio_vm *vm, rio_time at) {
  return state_after(rioM_motion_of(vm), rioM_sample_at(vm, at));
}

const rio_motion_state *rioM_present(rio_vm *vm) {
  const rio_motion_state *state = &rioM_motion_of(vm)->state;
  return state->awake ? rioM_state_at(vm, rioV_clock_now(vm)) : state;
}

/* Makes a later sample's state the one that counts. */
static void catch_up(rio_motion *motion, int64_t sample) {
  if (sample <= motion->sample) return;
  bool is_known = sample == motion->future.sample ||
                  (motion->present.sample > motion->sample && motion->present.sample <= sample);
  if (is_known && motion->state.awake)
    motion->state = *state_after(motion, sample);
  else
    run_samples(motion, &motion->state, sample - motion->sample);
  motion->sample = sample;
}

/* ---- The future ------------------------------------------------------------------------------ */

static void set_timer(rio_vm *vm, int64_t sample) {
  const rio_motion *motion = rioM_motion_of(vm);
  rioV_set_timer(vm, RIO_TIMER_MOTION,
                 motion->state.awake ? rioM_time_of(motion, sample) : RIO_FOREVER);
}

/* What an event would change, as it was before. */
typedef struct watch_list {
  uint64_t statuses[RIO_ALL_AXES];
  const rio_trippoint *trippoints[RIO_MOST_TRIPPOINTS];
  bool had_passed[RIO_MOST_TRIPPOINTS];
  int count;
} watch_list;

static uint64_t status_bits(const rio_axis *axis) {
  uint64_t bits;
  _Static_assert(sizeof bits == sizeof axis->status, "a status is compared as one word");
  memcpy(&bits, &axis->status, sizeof bits);
  return bits;
}

static void watch_statuses(const rio_motion *motion, watch_list *list) {
  for (int i = 0; i < RIO_ALL_AXES; i++) list->statuses[i] = status_bits(&motion->state.axes[i]);
  list->count = 0;
}

static void watch_everything(const rio_vm *vm, watch_list *list) {
  const rio_motion *motion = rioM_motion_of(vm);
  int count = rioM_list_trippoints(vm, list->trippoints);
  watch_statuses(motion, list);
  for (int i = 0; i < count; i++) {
    const rio_trippoint *trippoint = list->trippoints[i];
    if (rioM_waits_for_status(trippoint)) continue;
    list->trippoints[list->count] = trippoint;
    list->had_passed[list->count] = rioM_has_passed(motion, &motion->state, trippoint);
    list->count++;
  }
}

RIO_INLINE bool is_event(const watch_list *list, const rio_motion *motion,
                         const rio_motion_state *state) {
  uint64_t changes = state->news | state->stopped | state->timed_out;
  for (int i = 0; i < RIO_ALL_AXES; i++)
    changes |= list->statuses[i] ^ status_bits(&state->axes[i]);
  for (int i = 0; i < list->count && !changes; i++)
    changes = rioM_has_passed(motion, state, list->trippoints[i]) != list->had_passed[i];
  return changes != 0;
}

/* Runs the state that counts, or a copy of it, up to the next event or the sample `last`. Leaves
 * in `future` where it stopped, and why. */
static void run_to_event(rio_vm *vm, rio_motion_state *state, int64_t last) {
  rio_motion *motion = rioM_motion_of(vm);
  watch_list list;
  watch_everything(vm, &list);
  int64_t sample = motion->sample;
  bool has_met_event = false;
  for (; !has_met_event && state->awake && sample < last; sample++) {
    rioM_run_sample(motion, state);
    has_met_event = is_event(&list, motion, state);
  }
  motion->future.sample = sample;
  motion->future.is_event = has_met_event;
}

static void look_ahead(rio_vm *vm) {
  rio_motion *motion = rioM_motion_of(vm);
  motion->future.state = motion->state;
  run_to_event(vm, &motion->future.state, motion->sample + motion->reach);
}

/* Nobody can read the state before the horizon, so it needs no copy. A forecast that has been
 * paid for is used first. */
void rioM_run_on(rio_vm *vm, rio_time horizon) {
  rio_motion *motion = rioM_motion_of(vm);
  if (motion->future.sample > motion->sample || rioV_is_watched(vm)) return;
  int64_t last = rioM_least(sample_at(&motion->clock, horizon - 1), motion->sample + LONGEST_REACH);
  if (last <= motion->sample || !motion->state.awake) return;
  run_to_event(vm, &motion->state, last);
  motion->sample = motion->future.sample;
  rioV_set_timer(vm, RIO_TIMER_MOTION, rioM_time_of(motion, motion->sample));
}

static int64_t next_reach(const rio_motion *motion) {
  int64_t awake = 1;
  for (rio_axis_set axes = motion->state.awake; axes & (axes - 1); axes &= axes - 1) awake++;
  return rioC_clamp(2 * motion->reach, LEAST_WORK / awake, LONGEST_REACH);
}

void rioM_fire_timer(rio_vm *vm, rio_time due) {
  rio_motion *motion = rioM_motion_of(vm);
  catch_up(motion, sample_at(&motion->clock, due));
  bool was_event = motion->future.sample == motion->sample && motion->future.is_event;
  /* That copy still holds the news, and would bring it again. */
  motion->present.sample = NO_SAMPLE;
  rioM_deliver_news(vm);
  /* A host that watches every change must be told of each sample. */
  motion->reach = was_event || rioV_is_watched(vm) ? 1 : next_reach(motion);
  bool looks_ahead = motion->state.awake && motion->reach > 1;
  if (looks_ahead) look_ahead(vm);
  set_timer(vm, looks_ahead ? motion->future.sample : motion->sample + 1);
}

static void forget_forecasts(rio_motion *motion) {
  motion->present.sample = NO_SAMPLE;
  motion->future.sample = NO_SAMPLE;
  motion->reach = 1;
}

/* The timer may then be overdue, and catches up a sample at a time. */
void rioM_look_again(rio_vm *vm) {
  rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return;
  forget_forecasts(motion);
  set_timer(vm, motion->sample + 1);
}

bool rioM_is_at_work(rio_vm *vm) {
  enum { SETTLING_SAMPLES = 4 };
  rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return false;
  rio_motion_state ahead = motion->state;
  watch_list list;
  watch_statuses(motion, &list);
  bool has_news = false;
  for (int i = 0; i < SETTLING_SAMPLES && ahead.awake && !has_news; i++) {
    rioM_run_sample(motion, &ahead);
    has_news = is_event(&list, motion, &ahead);
  }
  return has_news || ahead.awake;
}

/* ---- Changes --------------------------------------------------------------------------------- */

void rioM_begin_change(rio_vm *vm) {
  rio_motion *motion = rioM_motion_of(vm);
  catch_up(motion, sample_at(&motion->clock, rioV_clock_now(vm)));
  forget_forecasts(motion);
  motion->changes++;
}

void rioM_end_change(rio_vm *vm, rio_axis_set axes) {
  rio_motion *motion = rioM_motion_of(vm);
  motion->state.awake |= axes & rioC_model_axes(motion->model);
  rioM_deliver_news(vm);
  rioM_look_again(vm);
}
