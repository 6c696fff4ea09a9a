/* Going backwards. A spare controller replays the history from a checkpoint. One pass runs to the
 * present and notes the last lines on the way, and a second stops at the one that is wanted. Only
 * then does the spare take the place of the user's, so a failure or a Ctrl-C changes nothing. */
#include <assert.h>
#include <stdlib.h>

#include "repl/debugger/history.h"

#define SLICE_COMMANDS UINT64_C(1000000)
#define NEVER UINT64_MAX

/* Lines are costly to watch, so that is done only for the last commands: at first so many for each
 * line that is wanted, and then more if too few lines were among them. */
enum { FIRST_WINDOW = 8, WINDOW_GROWTH = 8 };

/* The start of a line, and how much of the journal came before it. */
typedef struct sighting {
  moment when;
  size_t entries;
} sighting;

struct replay {
  rio_vm *vm;
  size_t entries; /* done so far */
  moment goal;
  bool is_at_goal;     /* paused at its line */
  uint64_t watch_from; /* the count of commands from which lines are noted */
  bool is_noting;      /* the run has come that far, and will miss no line from here on */
  sighting *latest;    /* a circular buffer of the last lines that were seen, or NULL */
  size_t capacity, seen;
};

/* ---- Replaying ------------------------------------------------------------------------------- */

/* A line at which the run was paused may be told of twice. */
static void note_line(replay *self, moment here) {
  if (self->seen > 0 && same_moment(self->latest[(self->seen - 1) % self->capacity].when, here))
    return;
  self->latest[self->seen % self->capacity] = (sighting){here, self->entries};
  self->seen++;
}

void replay_notice(replay *self, const rio_event *event) {
  if (event->kind != RIO_EVENT_LINE) return;
  const moment here = {event->time, event->thread, event->line};
  if (self->is_noting) note_line(self, here);
  if (!same_moment(here, self->goal)) return;
  self->is_at_goal = true;
  rio_pause(self->vm);
}

/* Runs until the clock or the count of commands has come so far, or the goal's line has. */
static void run_until(replay *self, rio_time until, uint64_t last_command) {
  while (rio_now(self->vm) < until && !self->is_at_goal && !is_interrupted()) {
    const uint64_t commands = rio_inspect(self->vm)->commands;
    if (commands >= last_command) return;
    const uint64_t left = last_command - commands;
    rio_run_until(self->vm, until, left < SLICE_COMMANDS ? left : SLICE_COMMANDS);
  }
}

/* False if the run passed the goal by, or was interrupted. */
static bool run_to(replay *self, moment goal) {
  if (self->is_at_goal && same_moment(goal, self->goal)) return true;
  const bool is_line = goal.thread >= 0;
  self->goal = goal;
  self->is_at_goal = false;
  rio_watch(self->vm, 0);
  run_until(self, goal.time, self->watch_from);
  self->is_noting = rio_inspect(self->vm)->commands >= self->watch_from;
  /* A line that starts at the goal's time starts only in a run that goes beyond it. */
  rio_watch(self->vm, RIO_WATCH_LINES | RIO_WATCH_POLLING);
  run_until(self, is_line ? goal.time + 1 : goal.time, NEVER);
  return !is_interrupted() && rio_now(self->vm) == goal.time && self->is_at_goal == is_line;
}

static bool follow_journal(const run_history *past, replay *run, sighting goal) {
  for (; run->entries < goal.entries; run->entries++) {
    const journal_entry *entry = &past->journal.items[run->entries];
    if (!run_to(run, entry->when)) return false;
    journal_apply(run->vm, entry);
  }
  return run_to(run, goal.when);
}

/* Leaves a controller in run->vm, or NULL, to be freed even if it did not come to the goal. */
static bool relive(repl *self, replay *run, const checkpoint *start, sighting goal) {
  assert(start->entries <= goal.entries && start->when.time <= goal.when.time);
  run->entries = start->entries;
  run->goal = start->when;
  run->is_at_goal = start->when.thread >= 0;
  self->replay = run;
  run->vm = repl_new_controller(self, self->model);
  const bool is_restored = run->vm && rio_restore(run->vm, start->snapshot) == RIO_OK;
  const bool has_arrived = is_restored && follow_journal(&self->history, run, goal);
  self->replay = NULL;
  return has_arrived;
}

/* ---- Finding the line ------------------------------------------------------------------------ */

typedef enum search_result { FOUND, FOUND_NOTHING, DIVERGED } search_result;

/* A line to go back to, and the checkpoint from which it was seen. */
typedef struct destination {
  sighting line;
  size_t start;
} destination;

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
static bool retrace(repl *self, replay *run, size_t start) {
  const sighting present = {debugger_moment(self), self->history.journal.count};
  const bool has_arrived = relive(self, run, &self->history.checkpoints.items[start], present);
  const bool is_true = has_arrived && is_same_state(run->vm, self->vm);
  if (run->vm) rio_free(run->vm);
  return is_true;
}

/* Finds the line that many back, or failing that the first. */
static search_result find_line(repl *self, size_t back, destination *found) {
  if (self->history.checkpoints.count == 0) return FOUND_NOTHING;
  const moment present = debugger_moment(self);
  const uint64_t commands = rio_inspect(self->vm)->commands;
  /* The line that is about to run will be seen too. */
  const size_t wanted = present.thread >= 0 ? back + 1 : back;
  assert(wanted > 0);
  sighting *latest = host_alloc(wanted * sizeof *latest);
  search_result result = DIVERGED;
  for (uint64_t window = FIRST_WINDOW * (uint64_t)wanted;; window *= WINDOW_GROWTH) {
    const uint64_t watch_from = window < commands ? commands - window : 0;
    const size_t start = checkpoint_before(&self->history, watch_from);
    replay run = {.watch_from = watch_from, .latest = latest, .capacity = wanted};
    if (!retrace(self, &run, start)) break;
    const bool has_seen_all = watch_from <= self->history.checkpoints.items[0].commands;
    if (run.seen < wanted && !has_seen_all) continue;
    *found = (destination){latest[run.seen < wanted ? 0 : run.seen % wanted], start};
    result = run.seen > 0 && !same_moment(found->line.when, present) ? FOUND : FOUND_NOTHING;
    break;
  }
  free(latest);
  return result;
}

/* ---- Going there ----------------------------------------------------------------------------- */

/* A checkpoint at the line's own time may have come after it, and so goes too. */
static void forget_future(run_history *past, destination target) {
  size_t kept = target.start + 1;
  while (kept < past->checkpoints.count &&
         past->checkpoints.items[kept].when.time < target.line.when.time)
    kept++;
  checkpoints_cut(past, kept);
  journal_keep(past, 0, target.line.entries);
}

static bool return_to(repl *self, destination target) {
  run_history *past = &self->history;
  /* What was typed while the controller was paused at that line stays done. */
  while (target.line.entries < past->journal.count &&
         same_moment(past->journal.items[target.line.entries].when, target.line.when))
    target.line.entries++;
  replay run = {.watch_from = NEVER};
  const bool has_arrived = relive(self, &run, &past->checkpoints.items[target.start], target.line);
  rio_vm *spare = has_arrived ? self->vm : run.vm;
  if (has_arrived) self->vm = run.vm;
  if (spare) rio_free(spare);
  if (!has_arrived) return false;
  forget_future(past, target);
  repl_update_watch(self);
  debugger_place_breakpoints(self);
  watches_sample(self, true);
  debugger_hold(self, target.line.when, "");
  return true;
}

void dot_back(repl *self, char *argument) {
  long count;
  if (!read_count(self, argument, &count)) return;
  destination target;
  const search_result result = find_line(self, (size_t)count, &target);
  if (result == FOUND_NOTHING)
    say(self, "No line of this program has run before now.\n");
  else if ((result == DIVERGED || !return_to(self, target)) && !is_interrupted())
    say(self, "The run did not repeat itself, so there is no way back. Nothing has changed.\n");
  input_forget_interrupt();
  clock_anchor(self);
}
