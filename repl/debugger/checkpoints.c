/* When to take a snapshot, and which to keep. They lie close together near the present and ever
 * further apart behind it, so going back costs in proportion to the distance, and not to the length
 * of the run.
 *
 * Distance is counted in work and not in time, since an hour in one WT takes no time to replay. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "repl/debugger/history.h"

/* Work is counted in commands. A typed one costs more than a program's, since it is compiled. */
enum { SHORTEST_GAP = 200000, WORK_OF_ENTRY = 100 };

/* The repeats of a loop that only polls are counted but not run, and so are cheap to replay. */
enum { POLLING_DISCOUNT = 16 };

static uint64_t work_between(const checkpoint *from, const checkpoint *to) {
  assert(from->commands <= to->commands && from->entries <= to->entries);
  return to->commands - from->commands + WORK_OF_ENTRY * (uint64_t)(to->entries - from->entries);
}

static void drop(run_history *self, size_t index) {
  checkpoint *all = self->checkpoints.items;
  rio_snapshot_free(all[index].snapshot);
  self->checkpoints.count--;
  memmove(all + index, all + index + 1, (self->checkpoints.count - index) * sizeof *all);
}

void checkpoints_cut(run_history *self, size_t first) {
  while (self->checkpoints.count > first) drop(self, self->checkpoints.count - 1);
}

static bool holds_too_much(const run_history *self) {
  size_t bytes = 0;
  for (size_t i = 0; i < self->checkpoints.count; i++)
    bytes += rio_snapshot_size(self->checkpoints.items[i].snapshot);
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
  const size_t forgotten = self->checkpoints.items[0].entries;
  journal_keep(self, forgotten, self->journal.count);
  for (size_t i = 0; i < self->checkpoints.count; i++)
    self->checkpoints.items[i].entries -= forgotten;
}

/* Whether some thread runs, and yet the controller has nothing to do. */
static bool is_only_polling(rio_vm *vm) {
  return rio_inspect(vm)->next_thread >= 0 && rio_next_event(vm) > rio_now(vm);
}

/* A large controller is saved less often, so that saving stays a small part of running. */
static bool is_due(const repl *self, const checkpoint *present) {
  const run_history *past = &self->history;
  if (past->checkpoints.count == 0) return true;
  const checkpoint *last = &past->checkpoints.items[past->checkpoints.count - 1];
  const uint64_t gap = SHORTEST_GAP + rio_snapshot_size(last->snapshot);
  const uint64_t work = work_between(last, present);
  if (work < gap) return false;
  return work >= POLLING_DISCOUNT * gap || !is_only_polling(self->vm);
}

/* A snapshot leaves out the Ethernet handles. Even with no network, a handle remembers that it
 * failed to connect, and a program may read that. */
static bool has_used_a_handle(rio_vm *vm) {
  enum { HANDLE_OPERANDS = 5 };
  bool is_used = false;
  for (int i = 0; i < rio_inspect(vm)->model->handles * HANDLE_OPERANDS && !is_used; i++) {
    char *operand = host_format("_IH%c%d", 'A' + i / HANDLE_OPERANDS, i % HANDLE_OPERANDS);
    rio_num value;
    is_used = rio_evaluate(vm, operand, &value) == RIO_OK && value != 0;
    free(operand);
  }
  return is_used;
}

void checkpoint_if_due(repl *self) {
  if (self->options.is_live) return; /* Real devices cannot be taken back. */
  run_history *past = &self->history;
  checkpoint present = {.when = debugger_moment(self),
                        .entries = past->journal.count,
                        .commands = rio_inspect(self->vm)->commands};
  if (!is_due(self, &present)) return;
  /* A snapshot that would not be whole is taken only if the history cannot do without it. */
  const bool is_needed = past->checkpoints.count == 0 || past->journal.count > MOST_ENTRIES;
  if (!is_needed && has_used_a_handle(self->vm)) return;
  /* One that cannot be taken now is tried for again at the next call. */
  if (rio_save(self->vm, &present.snapshot) != RIO_OK) return;
  *LIST_ADD(&past->checkpoints) = present;
  while (past->checkpoints.count > 2 && holds_too_much(past)) drop(past, least_needed(past));
  while (past->checkpoints.count > 1 && past->journal.count > MOST_ENTRIES) forget_oldest(past);
}
