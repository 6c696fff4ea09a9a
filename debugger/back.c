/* Going backwards. One replay runs to the present and notes the last lines on the way, and a second
 * stops at the one that is wanted. Only then does its rig take the place of the user's, so a
 * failure or an interruption changes nothing. */
#include <assert.h>
#include <stdlib.h>

#include "debugger/history.h"

/* Lines are costly to watch, so that is done only for the last commands: at first so many for each
 * line that is wanted, and then more if too few lines were among them. */
enum { FIRST_WINDOW = 8, WINDOW_GROWTH = 8 };

/* A line to go back to, and the checkpoint from which it was seen. */
typedef struct destination {
  sighting line;
  size_t start;
} destination;

/* ---- Finding the line ------------------------------------------------------------------------ */

static bool is_same_state(rio_vm *a, rio_vm *b) {
  uint64_t first, second;
  if (rio_hash(a, &first) != RIO_OK || rio_hash(b, &second) != RIO_OK) return false;
  return first == second && rio_inspect(a)->commands == rio_inspect(b)->commands;
}

/* The last checkpoint that came before a count of commands, or else the first. */
static size_t checkpoint_before(const run_history *past, uint64_t commands) {
  size_t index = past->checkpoints.count - 1;
  while (index > 0 && past->checkpoints.items[index].commands >= commands) index--;
  return index;
}

/* Replays to the present, and says whether that came out as it did the first time. */
static bool retrace(debugger *self, size_t start, lookout *notes) {
  const sighting present = {debugger_moment(self), self->history.journal.count};
  rig *spare = replay_to(self, &self->history.checkpoints.items[start], present, notes);
  const bool is_true = spare && is_same_state(spare->vm, debugger_vm(self));
  rig_free(spare);
  return is_true;
}

/* Finds the line that many back, or failing that the first. */
static back_result find_line(debugger *self, size_t back, int thread, destination *found) {
  const moment present = debugger_moment(self);
  const uint64_t commands = rio_inspect(debugger_vm(self))->commands;
  /* The line that is about to run will be seen too. */
  const bool sees_present = present.thread >= 0 && (thread < 0 || thread == present.thread);
  const size_t wanted = sees_present ? back + 1 : back;
  assert(wanted > 0);
  sighting *latest = host_alloc(wanted * sizeof *latest);
  back_result result = DIVERGED;
  for (uint64_t window = FIRST_WINDOW * (uint64_t)wanted;; window *= WINDOW_GROWTH) {
    const uint64_t watch_from = window < commands ? commands - window : 0;
    const size_t start = checkpoint_before(&self->history, watch_from);
    lookout notes = {
        .watch_from = watch_from, .thread = thread, .latest = latest, .capacity = wanted};
    if (!retrace(self, start, &notes)) break;
    const bool has_seen_all = watch_from <= self->history.checkpoints.items[0].commands;
    if (notes.seen < wanted && !has_seen_all) continue;
    *found = (destination){latest[notes.seen < wanted ? 0 : notes.seen % wanted], start};
    result = notes.seen > 0 && !same_moment(found->line.when, present) ? WENT_BACK : NO_PAST;
    break;
  }
  free(latest);
  return result;
}

/* Replays from a checkpoint to the next, or from the last to the present. */
static bool retrace_stretch(debugger *self, size_t start, lookout *notes) {
  const checkpoint *all = self->history.checkpoints.items;
  if (start + 1 == self->history.checkpoints.count) return retrace(self, start, notes);
  rig *spare = replay_to(self, &all[start], all[start + 1].at, notes);
  rig_free(spare);
  return spare != NULL;
}

/* Searches the stretches from the latest back. Two sightings are kept, since the last may be the
 * present itself. */
static back_result find_breakpoint(debugger *self, destination *found) {
  const moment present = debugger_moment(self);
  for (size_t start = self->history.checkpoints.count;
       self->breakpoints.count > 0 && start-- > 0;) {
    sighting latest[2];
    lookout notes = {
        .wants_breakpoints = true, .watch_from = NEVER, .latest = latest, .capacity = 2};
    if (!retrace_stretch(self, start, &notes)) return DIVERGED;
    if (notes.seen > 0 && same_moment(latest[(notes.seen - 1) % 2].when, present)) notes.seen--;
    if (notes.seen == 0) continue;
    *found = (destination){latest[(notes.seen - 1) % 2], start};
    return WENT_BACK;
  }
  *found = (destination){self->history.checkpoints.items[0].at, 0};
  return WENT_BACK;
}

/* ---- Going there ----------------------------------------------------------------------------- */

/* A checkpoint at the line's own time may have come after it, and so goes too. */
static void forget_future(run_history *past, destination target) {
  size_t kept = target.start + 1;
  while (kept < past->checkpoints.count &&
         past->checkpoints.items[kept].at.when.time < target.line.when.time)
    kept++;
  checkpoints_cut(past, kept);
  journal_keep(past, 0, target.line.entries);
}

static bool return_to(debugger *self, destination target) {
  run_history *past = &self->history;
  /* What was typed while the controller was paused at that line stays done. */
  while (target.line.entries < past->journal.count &&
         same_moment(past->journal.items[target.line.entries].when, target.line.when))
    target.line.entries++;
  lookout notes = {.watch_from = NEVER};
  rig *spare = replay_to(self, &past->checkpoints.items[target.start], target.line, &notes);
  if (!spare) return false;
  debugger_adopt(self, spare);
  forget_future(past, target);
  self->stop = target.line.when;
  debugger_hold(self);
  return true;
}

/* False if there is no history. */
static bool prepare(debugger *self) {
  if (debugger_moment(self).thread < 0) rig_settle(self->present);
  debugger_follow_program(self);
  return self->history.checkpoints.count > 0;
}

static back_result finish(debugger *self, back_result search, const destination *target) {
  if (search == NO_PAST || (search == WENT_BACK && return_to(self, *target))) return search;
  return self->options.is_interrupted(self->options.rig.config.user) ? INTERRUPTED : DIVERGED;
}

back_result debugger_step_back(debugger *self, size_t lines, int thread) {
  destination target = {0};
  return finish(self, prepare(self) ? find_line(self, lines, thread, &target) : NO_PAST, &target);
}

back_result debugger_run_back(debugger *self) {
  destination target = {0};
  const back_result result =
      finish(self, prepare(self) ? find_breakpoint(self, &target) : NO_PAST, &target);
  if (result == WENT_BACK && self->stop.thread >= 0)
    self->hit = debugger_breakpoint_at(self, debugger_vm(self), self->stop);
  return result;
}
