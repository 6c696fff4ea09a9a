/* Finds a story that fails when it is played: from a counterexample, or at random. Then shortens
 * it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "scenario/prove/proving.h"

/* Keeps a copy if it fails, without what comes after the failure. */
static bool try_story(proving *self, const story *told) {
  const player_breach breach = story_play(self, told, NULL, NULL);
  if (!breach.has_happened) return false;
  story kept = story_copy(told);
  kept.end = later(breach.time - self->began, 0);
  while (kept.actions.count > 0 && kept.actions.items[kept.actions.count - 1].time > kept.end)
    kept.actions.count--;
  free(self->found.actions.items);
  self->found = kept;
  self->has_found = true;
  return true;
}

/* Moves the end, and the actions from `first` on. */
static void shift(story *told, size_t first, rio_time span) {
  for (size_t i = first; i < told->actions.count; i++) told->actions.items[i].time += span;
  told->end += span;
}

/* ---- Counterexamples ------------------------------------------------------------------------- */

/* A rough story may have its loops in another phase, so its last actions are tried a little later.
 */
static bool try_phases(proving *self, const story *told) {
  enum { LAST_ACTIONS = 3, PHASES = 12 };
  const size_t count = told->actions.count;
  bool has_failed = false;
  for (size_t moved = 1; moved <= LAST_ACTIONS && moved <= count && !has_failed; moved++) {
    story varied = story_copy(told);
    for (int i = 0; i < PHASES && !has_failed && proving_has_time(self); i++) {
      shift(&varied, count - moved, told->command_time);
      has_failed = try_story(self, &varied);
    }
    free(varied.actions.items);
  }
  return has_failed;
}

bool hunt_confirm(void *user, const rio_counterexample *example) {
  proving *self = user;
  story told = {.command_time = example->command_time, .end = example->end, .splits_lines = true};
  if (example->end > DURATION_LIMIT / 2) return false;
  for (size_t i = 0; i < example->action_count; i++) *LIST_ADD(&told.actions) = example->actions[i];
  const bool has_failed = try_story(self, &told) || (example->is_rough && try_phases(self, &told));
  free(told.actions.items);
  return has_failed;
}

/* ---- At random ------------------------------------------------------------------------------- */

/* Knuth's 64-bit congruential generator. From 0 up to 1. */
static double draw(uint64_t *state) {
  *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return ldexp((double)(*state >> 11), -53);
}

static size_t draw_below(uint64_t *state, size_t count) {
  return (size_t)(draw(state) * (double)count);
}

/* In whole microseconds, and as often within one power of ten as within another. */
static rio_time draw_span(uint64_t *state, rio_time least, rio_time most) {
  const rio_time span = (rio_time)((double)least * pow((double)most / (double)least, draw(state)));
  return span - span % RIO_MICROSECOND;
}

static rio_num draw_value(uint64_t *state, const freedom *changed) {
  if (changed->variable[0]) return changed->values.items[draw_below(state, changed->values.count)];
  if (changed->input.at.kind == RIO_DI) return RIO_NUM((int)draw_below(state, 2));
  const double lowest = draw_below(state, 4) == 0 ? -10 : 0;
  return rio_num_from_double(round((lowest + draw(state) * (10 - lowest)) * 100) / 100);
}

static rio_action draw_action(const proving *self, uint64_t *state, rio_time time) {
  const size_t count = self->freedoms.count;
  if (count > 0 && draw_below(state, 4) > 0) {
    const size_t index = draw_below(state, count);
    return (rio_action){time, (int)index, -1, draw_value(state, &self->freedoms.items[index]), 0};
  }
  const int thread = (int)draw_below(state, (size_t)self->threads);
  return (rio_action){time, -1, thread, 0,
                      draw_span(state, scene_fastest(self), scene_lateness(self))};
}

/* Delays of one wait add up, so a thread gets one at most. More would be later than is assumed. */
static void draw_actions(const proving *self, uint64_t *state, size_t count, rio_time longest,
                         story *told) {
  unsigned delayed = 0;
  for (size_t i = 0; i < count; i++) {
    if (draw_below(state, 4) > 0) told->end += draw_span(state, scene_fastest(self), longest);
    const rio_action action = draw_action(self, state, told->end);
    if (action.freedom < 0 && (delayed >> action.thread & 1)) continue;
    if (action.freedom < 0) delayed |= 1U << action.thread;
    *LIST_ADD(&told->actions) = action;
  }
}

/* Seeds take turns at few and many actions, and at quick and slow ones. Split lines would make a
 * slow story take too long to play. */
static story draw_story(const proving *self, uint32_t seed) {
  static const rio_time LONGEST_GAPS[] = {300 * RIO_MICROSECOND, RIO_MILLISECOND,
                                          3 * RIO_MILLISECOND, 30 * RIO_MILLISECOND, RIO_SECOND};
  enum { LENGTHS = 7, FEWEST_ACTIONS = 4, SLOW_SEEDS = 23 };
  uint64_t state = seed * UINT64_C(0x9E3779B97F4A7C15);
  const rio_time longest =
      seed % SLOW_SEEDS ? LONGEST_GAPS[seed % COUNT_OF(LONGEST_GAPS)] : DURATION_MINUTE;
  story told = {.command_time = self->command_time, .splits_lines = longest < RIO_SECOND};
  if (seed % 2 == 0)
    told.command_time =
        later(draw_span(&state, scene_fastest(self), scene_slowest(self)), RIO_MICROSECOND);
  draw_actions(self, &state, (size_t)FEWEST_ACTIONS << seed % LENGTHS, longest, &told);
  told.end += longest * (rio_time)(1 + draw_below(&state, 8));
  return told;
}

void hunt_at_random(proving *self, uint32_t most_runs) {
  uint64_t *runs = &self->result.progress.random_runs;
  while (!self->has_found && *runs < most_runs && proving_has_time(self)) {
    story told = draw_story(self, (uint32_t)++ * runs);
    self->result.is_from_random_search = try_story(self, &told);
    free(told.actions.items);
  }
}

/* ---- Shortening ------------------------------------------------------------------------------ */

/* Takes the story over. */
static bool try_instead(proving *self, story told) {
  const bool has_failed = proving_has_time(self) && try_story(self, &told);
  free(told.actions.items);
  return has_failed;
}

static story without(const story *original, size_t first, size_t count) {
  story told = story_copy(original);
  rio_action *actions = told.actions.items;
  if (count > told.actions.count - first) count = told.actions.count - first;
  told.actions.count -= count;
  memmove(actions + first, actions + first + count, (told.actions.count - first) * sizeof *actions);
  return told;
}

/* Large runs of actions first, as in delta debugging. */
static void drop_actions(proving *self) {
  for (size_t count = self->found.actions.count; count > 0; count /= 2)
    for (size_t first = 0; first < self->found.actions.count && proving_has_time(self);)
      if (!try_instead(self, without(&self->found, first, count))) first += count;
}

/* Each gap is tried at a round length, from short to long. */
static void shorten_gaps(proving *self) {
  for (size_t i = 0; i < self->found.actions.count && proving_has_time(self); i++) {
    const rio_action *actions = self->found.actions.items;
    const rio_time gap = actions[i].time - (i > 0 ? actions[i - 1].time : 0);
    for (rio_time shorter = RIO_MILLISECOND; shorter < gap; shorter *= 10) {
      story told = story_copy(&self->found);
      shift(&told, i, shorter - gap);
      if (try_instead(self, told)) break;
    }
  }
}

static void try_usual_timing(proving *self) {
  story told = story_copy(&self->found);
  told.command_time = self->command_time;
  told.end += told.end;
  try_instead(self, told);
  told = story_copy(&self->found);
  told.splits_lines = false;
  try_instead(self, told);
}

void hunt_shorten(proving *self) {
  drop_actions(self);
  try_usual_timing(self);
  if (!self->result.is_from_random_search) return;
  shorten_gaps(self);
  drop_actions(self);
}
