/* Running the past again, on a spare rig. */
#include <assert.h>

#include "debugger/history.h"

#define REPLAY_SLICE UINT64_C(1000000)

typedef struct replay {
  const debugger *owner;
  rig *spare;
  lookout *notes;
  size_t entries; /* done so far */
  moment goal;
  bool is_at_goal; /* paused at its line */
  bool is_noting;  /* the run has come to the lines that are wanted, and will miss none of them */
} replay;

static bool is_interrupted(const replay *self) {
  const debugger_options *options = &self->owner->options;
  return options->is_interrupted(options->rig.config.user);
}

/* A line at which the run was paused may be told of twice. */
static void note_line(replay *self, moment here) {
  lookout *notes = self->notes;
  if (notes->seen > 0 && same_moment(notes->latest[(notes->seen - 1) % notes->capacity].when, here))
    return;
  notes->latest[notes->seen % notes->capacity] = (sighting){here, self->entries};
  notes->seen++;
}

static void notice(void *user, const rio_event *event) {
  replay *self = user;
  if (event->kind != RIO_EVENT_LINE) return;
  const moment here = {event->time, event->thread, event->line};
  if (self->is_noting && (self->notes->thread < 0 || self->notes->thread == here.thread))
    note_line(self, here);
  if (!same_moment(here, self->goal)) return;
  self->is_at_goal = true;
  rio_pause(self->spare->vm);
}

static void note_breakpoint(replay *self) {
  rio_vm *vm = self->spare->vm;
  const moment here = paused_moment(vm);
  if (here.thread >= 0 && debugger_breakpoint_at(self->owner, vm, here)) note_line(self, here);
}

/* Runs until the clock or the count of commands has come so far, or the goal's line has. */
static void run_until(replay *self, rio_time until, uint64_t last_command) {
  rio_vm *vm = self->spare->vm;
  while (rio_now(vm) < until && !self->is_at_goal && !is_interrupted(self)) {
    const uint64_t commands = rio_inspect(vm)->commands;
    if (commands >= last_command) return;
    const uint64_t left = last_command - commands;
    const rio_status status =
        rig_run(self->spare, until, left < REPLAY_SLICE ? left : REPLAY_SLICE);
    if (status == RIO_PAUSED && self->notes->wants_breakpoints) note_breakpoint(self);
  }
}

/* False if the run passed the goal by, or was interrupted. */
static bool run_to(replay *self, moment goal) {
  if (self->is_at_goal && same_moment(goal, self->goal)) return true;
  rio_vm *vm = self->spare->vm;
  const bool is_line = goal.thread >= 0;
  self->goal = goal;
  self->is_at_goal = false;
  rio_watch(vm, 0);
  run_until(self, goal.time, self->notes->watch_from);
  self->is_noting = rio_inspect(vm)->commands >= self->notes->watch_from;
  /* A line that starts at the goal's time starts only in a run that goes beyond it. */
  rio_watch(vm, RIO_WATCH_LINES | RIO_WATCH_POLLING);
  run_until(self, is_line ? goal.time + 1 : goal.time, NEVER);
  if (!is_line) rig_settle(self->spare);
  return !is_interrupted(self) && rio_now(vm) == goal.time && self->is_at_goal == is_line;
}

static bool follow_journal(replay *self, sighting goal) {
  for (; self->entries < goal.entries; self->entries++) {
    const journal_entry *entry = &self->owner->history.journal.items[self->entries];
    if (!run_to(self, entry->when)) return false;
    journal_apply(self->spare, entry);
  }
  return run_to(self, goal.when);
}

rig *replay_to(const debugger *owner, const checkpoint *start, sighting goal, lookout *notes) {
  assert(start->at.entries <= goal.entries && start->at.when.time <= goal.when.time);
  replay self = {.owner = owner,
                 .spare = rig_restore(&owner->present->options, &start->snapshot),
                 .notes = notes,
                 .entries = start->at.entries,
                 .goal = start->at.when,
                 .is_at_goal = start->at.when.thread >= 0};
  if (!self.spare) return NULL;
  self.spare->listen = notice;
  self.spare->listener = &self;
  if (notes->wants_breakpoints) breakpoints_arm(owner, self.spare->vm, true);
  const bool has_arrived = follow_journal(&self, goal);
  self.spare->listen = NULL;
  self.spare->listener = NULL;
  if (has_arrived) return self.spare;
  rig_free(self.spare);
  return NULL;
}
