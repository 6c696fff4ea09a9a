/* When to take a snapshot, and which to keep. They lie close together near the present and ever
 * further apart behind it, so going back costs in proportion to the distance, and not to the length
 * of the run.
 *
 * Distance is counted in work and not in time, since an hour in one WT takes no time to replay. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "debugger/history.h"

/* Work is counted in commands. A typed one costs more than a program's, since it is compiled, and
 * so does each time that the scenario acts. */
enum { SHORTEST_GAP = 200000, WORK_OF_ENTRY = 100, WORK_OF_ACT = 200 };

/* The repeats of a loop that only polls are counted but not run, and so are cheap to replay. */
enum { POLLING_DISCOUNT = 16 };

static uint64_t work_between(const checkpoint *from, const checkpoint *to) {
  assert(from->commands <= to->commands && from->at.entries <= to->at.entries);
  const uint64_t entries = to->at.entries - from->at.entries;
  return to->commands - from->commands + WORK_OF_ENTRY * entries +
         WORK_OF_ACT * (to->snapshot.acts - from->snapshot.acts);
}

static void drop(run_history *self, size_t index) {
  checkpoint *all = self->checkpoints.items;
  rig_snapshot_free(&all[index].snapshot);
  self->checkpoints.count--;
  memmove(all + index, all + index + 1, (self->checkpoints.count - index) * sizeof *all);
}

void checkpoints_cut(run_history *self, size_t first) {
  while (self->checkpoints.count > first) drop(self, self->checkpoints.count - 1);
}

static bool holds_too_much(const run_history *self) {
  size_t bytes = 0;
  for (size_t i = 0; i < self->checkpoints.count; i++)
    bytes += rig_snapshot_size(&self->checkpoints.items[i].snapshot);
  return self->checkpoints.count > MOST_CHECKPOINTS || bytes > MOST_CHECKPOINT_BYTES;
}

/* The one that would leave the smallest gap for its age. It is never the first or the last. */
static size_t least_needed(const run_history *self) {
  const checkpoint *all = self->checkpoints.items;
  const size_t last = self->checkpoints.count - 1;
  size_t found = 0;
  double least = 0;
  for (size_t i = 1; i < last; i++) {
    const double gap = (double)work_between(&all[i - 1], &all[i + 1]);
    const double age = (double)work_between(&all[i], &all[last]);
    if (found > 0 && gap / age >= least) continue;
    found = i;
    least = gap / age;
  }
  assert(found > 0);
  return found;
}

/* The history then begins at what was its second checkpoint. */
static void forget_oldest(run_history *self) {
  drop(self, 0);
  const size_t forgotten = self->checkpoints.items[0].at.entries;
  journal_keep(self, forgotten, self->journal.count);
  for (size_t i = 0; i < self->checkpoints.count; i++)
    self->checkpoints.items[i].at.entries -= forgotten;
}

/* Whether some thread runs, and yet the controller has nothing to do. */
static bool is_only_polling(rio_vm *vm) {
  return rio_inspect(vm)->next_thread >= 0 && rio_next_event(vm) > rio_now(vm);
}

/* A large controller is saved less often, so that saving stays a small part of running. */
static bool is_due(const debugger *self, const checkpoint *present) {
  const run_history *past = &self->history;
  if (past->checkpoints.count == 0) return true;
  const checkpoint *last = &past->checkpoints.items[past->checkpoints.count - 1];
  const uint64_t gap = SHORTEST_GAP + rig_snapshot_size(&last->snapshot);
  const uint64_t work = work_between(last, present);
  if (work < gap) return false;
  return work >= POLLING_DISCOUNT * gap || !is_only_polling(debugger_vm(self));
}

void checkpoint_if_due(debugger *self) {
  if (self->options.rig.is_live) return; /* Real devices cannot be taken back. */
  run_history *past = &self->history;
  checkpoint present = {.snapshot.acts = self->present->acts,
                        .at = {debugger_moment(self), past->journal.count},
                        .commands = rio_inspect(debugger_vm(self))->commands};
  /* One that cannot be taken now is tried for again at the next call. */
  if (!is_due(self, &present) || !rig_save(self->present, &present.snapshot)) return;
  *LIST_ADD(&past->checkpoints) = present;
  while (past->checkpoints.count > 2 && holds_too_much(past)) drop(past, least_needed(past));
  while (past->checkpoints.count > 1 && past->journal.count > MOST_ENTRIES) forget_oldest(past);
}
