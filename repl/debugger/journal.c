/* Going backwards. The same inputs always give the same run, so a fresh controller that is given
 * all that the user did, at the same moments, passes through the same lines. One pass finds the
 * moment to go back to, and another stops there. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

#define SLICE_COMMANDS UINT64_C(1000000)
#define SLICE_TIME DURATION_MINUTE
/* Lines are costly to watch, so that is done only this far back, and further if too few are there.
 */
#define FIRST_WINDOW (100 * RIO_MILLISECOND)
enum { WINDOW_GROWTH = 32 };

typedef enum entry_kind {
  ENTRY_COMMAND,
  ENTRY_SERIAL,
  ENTRY_SET,
  ENTRY_LOAD,
  ENTRY_HALT
} entry_kind;

struct journal_entry {
  entry_kind kind;
  moment when;
  text_buffer text;
  char *name; /* of a program */
  point input;
  rio_num value;
  bool changed_program;
};

/* The start of a line, and how much of the journal came before it. */
typedef struct sighting {
  moment when;
  size_t entries;
} sighting;

struct replay {
  rio_vm *vm;
  size_t entries; /* done so far */
  moment goal;
  bool is_at_goal;
  rio_time watch_from;
  sighting *ring; /* the latest lines, or NULL */
  size_t ring_size, seen;
};

static rio_status load_text(rio_vm *vm, const journal_entry *entry) {
  program_file program;
  program_from_text(&program, entry->name, text_of(&entry->text), entry->text.length);
  rio_status status = rio_load(vm, &program.source);
  program_close(&program);
  return status;
}

static rio_status apply(rio_vm *vm, const journal_entry *entry) {
  size_t taken = 0;
  switch (entry->kind) {
  case ENTRY_COMMAND: return rio_command(vm, text_of(&entry->text));
  case ENTRY_SET: return rio_set_io(vm, entry->input.kind, entry->input.index, entry->value);
  case ENTRY_LOAD: return load_text(vm, entry);
  case ENTRY_HALT: return rio_halt(vm, -1);
  case ENTRY_SERIAL:
    rio_port_receive(vm, RIO_PORT_SERIAL, text_of(&entry->text), entry->text.length, &taken);
    return taken == entry->text.length ? RIO_OK : RIO_BUSY;
  }
  return RIO_INVALID;
}

static rio_status enter(repl *self, journal_entry entry, const char *bytes, size_t length) {
  text_append(&entry.text, bytes, length);
  entry.when = debugger_moment(self);
  rio_status status = apply(self->vm, &entry);
  entry.changed_program = self->program_changed || self->was_reset || entry.kind == ENTRY_LOAD;
  *LIST_ADD(&self->journal) = entry;
  return status;
}

rio_status journal_command(repl *self, const char *line) {
  return enter(self, (journal_entry){.kind = ENTRY_COMMAND}, line, strlen(line));
}

rio_status journal_serial(repl *self, char byte) {
  return enter(self, (journal_entry){.kind = ENTRY_SERIAL}, &byte, 1);
}

rio_status journal_set(repl *self, point input, rio_num value) {
  return enter(self, (journal_entry){ENTRY_SET, .input = input, .value = value}, NULL, 0);
}

rio_status journal_load(repl *self, const rio_source *source) {
  journal_entry entry = {ENTRY_LOAD, .name = host_format("%s", source->name)};
  return enter(self, entry, source->bytes, source->length);
}

void journal_halt(repl *self) { enter(self, (journal_entry){.kind = ENTRY_HALT}, NULL, 0); }

static void keep_entries(repl *self, size_t count) {
  while (self->journal.count > count) {
    journal_entry *last = &self->journal.items[--self->journal.count];
    text_free(&last->text);
    free(last->name);
  }
}

void journal_clear(repl *self) {
  keep_entries(self, 0);
  free(self->journal.items);
  memset(&self->journal, 0, sizeof self->journal);
}

void replay_notice(replay *self, const rio_event *event) {
  if (event->kind != RIO_EVENT_LINE) return;
  moment here = {event->time, event->thread, event->line};
  const sighting *last = self->seen ? &self->ring[(self->seen - 1) % self->ring_size] : NULL;
  if (self->ring && !(last && same_moment(last->when, here)))
    self->ring[self->seen++ % self->ring_size] = (sighting){here, self->entries};
  if (!same_moment(here, self->goal)) return;
  self->is_at_goal = true;
  rio_pause(self->vm);
}

static void run_until(replay *self, rio_time until) {
  while (rio_now(self->vm) < until && !self->is_at_goal && !is_interrupted())
    rio_run_until(self->vm, earlier(until, rio_now(self->vm) + SLICE_TIME), SLICE_COMMANDS);
}

static bool run_to(replay *self, moment goal) {
  if (self->is_at_goal && same_moment(goal, self->goal)) return true;
  bool is_line = goal.thread >= 0;
  self->goal = goal;
  self->is_at_goal = false;
  rio_watch(self->vm, 0);
  run_until(self, earlier(self->watch_from, goal.time));
  rio_watch(self->vm, RIO_WATCH_LINES | RIO_WATCH_POLLING);
  run_until(self, goal.time + is_line);
  return !is_interrupted() && rio_now(self->vm) == goal.time && self->is_at_goal == is_line;
}

/* Leaves a controller in run->vm, to be freed, even if it did not come to the goal. */
static bool relive(repl *self, replay *run, size_t entries, moment goal) {
  self->replay = run;
  run->vm = repl_new_controller(self, self->model);
  bool is_true = run->vm;
  while (is_true && run->entries < entries) {
    const journal_entry *entry = &self->journal.items[run->entries];
    is_true = run_to(run, entry->when);
    if (is_true) apply(run->vm, entry);
    if (entry->changed_program) run->seen = 0;
    run->entries++;
  }
  is_true = is_true && run_to(run, goal);
  self->replay = NULL;
  return is_true;
}

/* When the present program came. There is no going back past that. */
static rio_time earliest(const repl *self) {
  for (size_t i = self->journal.count; i-- > 0;)
    if (self->journal.items[i].changed_program) return self->journal.items[i].when.time;
  return 0;
}

typedef enum search_result { FOUND, FOUND_NOTHING, DIVERGED } search_result;

/* Finds the line that many back, or failing that the first. */
static search_result find_line(repl *self, size_t back, sighting *found) {
  moment present = debugger_moment(self);
  if (present.thread >= 0) back++; /* the line that is about to run will be seen too */
  assert(back > 0);
  sighting *ring = host_alloc(back * sizeof *ring);
  search_result result;
  for (rio_time window = FIRST_WINDOW;; window *= WINDOW_GROWTH) {
    replay run = {.watch_from = present.time - window, .ring = ring, .ring_size = back};
    bool is_true = relive(self, &run, self->journal.count, present) &&
                   rio_inspect(run.vm)->commands == rio_inspect(self->vm)->commands;
    if (run.vm) rio_free(run.vm);
    *found = ring[run.seen < back ? 0 : run.seen % back];
    result = !is_true ? DIVERGED : run.seen > (present.thread >= 0) ? FOUND : FOUND_NOTHING;
    if (!is_true || run.seen >= back || run.watch_from <= earliest(self)) break;
  }
  free(ring);
  return result;
}

/* What was typed while the controller was paused at that line stays done. */
static bool return_to(repl *self, sighting target) {
  while (target.entries < self->journal.count &&
         same_moment(self->journal.items[target.entries].when, target.when))
    target.entries++;
  replay run = {.watch_from = RIO_FOREVER};
  bool is_true = relive(self, &run, target.entries, target.when);
  rio_vm *spare = is_true ? self->vm : run.vm;
  if (is_true) self->vm = run.vm;
  if (spare) rio_free(spare);
  if (!is_true) return false;
  keep_entries(self, target.entries);
  repl_update_watch(self);
  debugger_place_breakpoints(self);
  watches_sample(self, true);
  debugger_hold(self, target.when, "");
  return true;
}

void dot_back(repl *self, char *argument) {
  long count;
  if (!read_count(self, argument, &count)) return;
  sighting target;
  search_result result = find_line(self, (size_t)count, &target);
  if (result == FOUND_NOTHING)
    say(self, "No line of this program has run before now.\n");
  else if ((result == DIVERGED || !return_to(self, target)) && !is_interrupted())
    say(self, "The run did not repeat itself, so there is no way back. Nothing has changed.\n");
  input_forget_interrupt();
  clock_anchor(self);
}
