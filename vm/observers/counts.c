#include "vm/observers/counts.h"

#include "vm/vm.h"

#include <string.h>

/* An idle loop whose round adds to more counters than this is run in full. */
enum { MOST_IN_A_ROUND = 4096 };

bool rioV_prepare_counts(rio_vm *vm) {
  rio_counts *counts = &vm->host.counts;
  rio_heap *heap = rioV_heap_of(vm);
  RIO_ASSERT(!counts->tallies);
  if (!RIO_RESERVE(heap, &counts->round, MOST_IN_A_ROUND)) return false;
  counts->tallies = rioC_alloc(heap, vm->program.code.instructions.count * sizeof(rio_tally));
  return counts->tallies != NULL;
}

void rioV_drop_counts(rio_vm *vm) {
  rioC_release(rioV_heap_of(vm), vm->host.counts.tallies);
  RIO_CLEAR(rioV_heap_of(vm), &vm->host.counts.round);
  vm->host.counts.tallies = NULL;
}

/* ---- Counting -------------------------------------------------------------------------------- */

static void add_one(rio_vm *vm, uint64_t *counter) {
  rio_counts *counts = &vm->host.counts;
  (*counter)++;
  if (vm->cache.idle.phase != RIO_PROBING) return;
  if (counts->round.count == MOST_IN_A_ROUND)
    rioV_idle_break(vm);
  else
    counts->round.items[counts->round.count++] = counter;
}

void rioV_count_start(rio_vm *vm, rio_address address) {
  add_one(vm, &vm->host.counts.tallies[address].starts);
}

void rioV_count_outcome(rio_vm *vm, rio_address address, bool truth) {
  add_one(vm, &vm->host.counts.tallies[address].outcomes[truth]);
}

void rioV_count_rounds(rio_vm *vm, uint64_t rounds) {
  const rio_counts *counts = &vm->host.counts;
  for (uint32_t i = 0; i < counts->round.count; i++) *counts->round.items[i] += rounds;
}

/* ---- Telling --------------------------------------------------------------------------------- */

/* A pass through the code, in order. */
typedef struct harvest {
  rio_vm *vm;
  uint64_t flow; /* how often the fast path went on from the last instruction to the next */
  rio_event event;
  uint64_t starts; /* of the present line */
} harvest;

static void tell(harvest *h, int index, bool truth, uint64_t count) {
  h->event.index = index;
  h->event.value = RIO_NUM(truth);
  h->event.count = count;
  if (count > 0) rioV_emit_event(h->vm, &h->event);
}

/* Passes over a statement, and tells how its condition went if that is the line's `index`-th. */
static void harvest_statement(harvest *h, uint32_t site, int index) {
  const rio_program *program = &h->vm->program;
  const rio_tally *tallies = h->vm->host.counts.tallies;
  rio_address first = rioV_site_address(program, site), end = rioV_site_end(program, site);
  uint64_t went_on = 0, left = 0;
  for (rio_address at = first; at < end; at++) {
    const rio_instruction *instruction = rioV_instruction_at(program, at);
    h->flow += tallies[at].arrivals;
    if (rioK_starts_line(instruction)) h->starts += h->flow + tallies[at].starts;
    h->flow -= tallies[at].jumps;
    int64_t ahead = rioK_is_test(instruction) ? rioK_near_target(instruction) - instruction : 0;
    if (at + ahead == end) went_on += tallies[at].jumps;
    if (ahead <= 0 || at + ahead > end) left += tallies[at].jumps;
  }
  if (!rioV_has_condition(&program->sites.items[site])) return;
  bool truth = program->sites.items[site].role == RIO_ROLE_IF;
  tell(h, index, truth, tallies[first].outcomes[truth] + went_on + h->flow);
  tell(h, index, !truth, tallies[first].outcomes[!truth] + left);
}

static void harvest_line(harvest *h, uint32_t line) {
  const rio_program *program = &h->vm->program;
  int conditions = 0;
  bool has_commands = false;
  h->event.line = (int)line;
  h->starts = 0;
  for (uint32_t i = program->lines.items[line].site; i < program->lines.items[line + 1].site; i++) {
    harvest_statement(h, i, conditions);
    if (rioV_has_condition(&program->sites.items[i])) conditions++;
    if (program->sites.items[i].role != RIO_ROLE_NONE) has_commands = true;
  }
  /* The fast path may pass over a line that holds only a label. */
  if (has_commands) tell(h, -1, false, h->starts);
}

void rioV_tell_counts(rio_vm *vm) {
  rio_tally *tallies = vm->host.counts.tallies;
  harvest h = {.vm = vm, .event = {.kind = RIO_EVENT_COUNT}};
  if (!tallies) return;
  for (uint32_t line = 0; line < rioV_line_count(&vm->program); line++) harvest_line(&h, line);
  memset(tallies, 0, vm->program.code.instructions.count * sizeof *tallies);
}
