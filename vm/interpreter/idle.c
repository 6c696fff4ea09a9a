#include "vm/digest.h"
#include "vm/interpreter/guards.h"
#include "vm/interpreter/reference.h"

enum { FIRST_INTERVAL = 8, LAST_INTERVAL = 1 << 22, LONGEST_ROUND = 2048 };

/* Hashing this many words takes about as long as a command in the reference interpreter. */
enum { WORDS_TO_A_COMMAND = 16 };

/* The commands to let pass before a probe, so that probes of a large state cannot take over. */
static uint64_t least_interval(const rio_vm *vm) {
  uint64_t words = vm->machine.symbols.variable_slots.count;
  if (vm->cache.idle.has_rest) words += vm->machine.elements.words.count;
  return FIRST_INTERVAL + words / WORDS_TO_A_COMMAND;
}

void rioV_idle_restart(rio_vm *vm) {
  vm->cache.idle = (rio_idle){.probe_at = vm->machine.commands + least_interval(vm),
                              .has_rest = vm->cache.idle.has_rest};
}

void rioV_idle_hurry(rio_vm *vm) {
  rio_idle *idle = &vm->cache.idle;
  uint64_t soon = vm->machine.commands + least_interval(vm);
  idle->interval = 0;
  if (idle->probe_at > soon) idle->probe_at = soon;
}

/* ---- The host -------------------------------------------------------------------------------- */

static bool has_something_to_lose(const rio_idle *idle) {
  return idle->phase != RIO_BUSY_LOOP && !idle->is_broken;
}

/* Asserts that every way into the controller between two runs has called rioV_idle_suspect. */
void rioV_idle_enter(rio_vm *vm) {
#ifndef NDEBUG
  rio_idle *idle = &vm->cache.idle;
  RIO_ASSERT(!idle->was_left || idle->before_host == rioV_hash_everything(vm));
  idle->was_left = false;
#endif
  (void)vm;
}

void rioV_idle_leave(rio_vm *vm) {
#ifndef NDEBUG
  rio_idle *idle = &vm->cache.idle;
  idle->was_left = has_something_to_lose(idle) && !idle->is_suspect;
  if (idle->was_left) idle->before_host = rioV_hash_everything(vm);
#endif
  (void)vm;
}

void rioV_idle_suspect(rio_vm *vm) {
  rio_idle *idle = &vm->cache.idle;
  rioV_idle_enter(vm);
  if (!has_something_to_lose(idle) || idle->is_suspect) return;
  idle->before_host = rioV_hash_everything(vm);
  idle->is_suspect = true;
}

static bool host_has_changed_something(const rio_vm *vm) {
  const rio_idle *idle = &vm->cache.idle;
  return idle->is_suspect && idle->before_host != rioV_hash_everything(vm);
}

bool rioV_is_idle(const rio_vm *vm) {
  const rio_idle *idle = &vm->cache.idle;
  return idle->phase == RIO_IDLE_LOOP && !idle->is_broken && !host_has_changed_something(vm);
}

/* ---- Probing --------------------------------------------------------------------------------- */

static void begin_probe(rio_vm *vm, int next) {
  rio_idle *idle = &vm->cache.idle;
  idle->phase = RIO_PROBING;
  idle->is_broken = false;
  idle->began = vm->machine.commands;
  idle->first_thread = next;
  idle->places = rioV_hash_places(vm);
  idle->variables = rioV_hash_variables(vm);
  idle->has_rest = false;
#ifndef NDEBUG
  idle->first_rest = rioV_hash_rest(vm);
#endif
}

void rioV_idle_take_rest(rio_vm *vm) {
  rio_idle *idle = &vm->cache.idle;
  if (idle->is_broken) return;
  idle->rest = rioV_hash_rest(vm);
  idle->has_rest = true;
}

static bool threads_are_back(const rio_vm *vm, int next) {
  const rio_idle *idle = &vm->cache.idle;
  return next == idle->first_thread && vm->machine.commands > idle->began &&
         rioV_hash_places(vm) == idle->places;
}

static bool state_is_back(const rio_vm *vm) {
  const rio_idle *idle = &vm->cache.idle;
  if (rioV_hash_variables(vm) != idle->variables) return false;
  if (idle->has_rest && rioV_hash_rest(vm) != idle->rest) return false;
  /* This fails if an opcode that is marked PURE is not. */
  RIO_ASSERT(rioV_hash_rest(vm) == idle->first_rest);
  return true;
}

static void give_up(rio_vm *vm) {
  rio_idle *idle = &vm->cache.idle;
  idle->phase = RIO_BUSY_LOOP;
  if (idle->interval < LAST_INTERVAL) idle->interval = 2 * idle->interval + least_interval(vm);
  idle->probe_at = vm->machine.commands + idle->interval;
}

static void judge_probe(rio_vm *vm, int next) {
  rio_idle *idle = &vm->cache.idle;
  uint64_t length = vm->machine.commands - idle->began;
  bool may_succeed = !idle->is_broken && length <= LONGEST_ROUND;
  if (may_succeed && !threads_are_back(vm, next)) return;
  if (may_succeed && state_is_back(vm)) {
    idle->phase = RIO_IDLE_LOOP;
    idle->period = length;
  } else {
    give_up(vm);
  }
}

void rioV_idle_update(rio_vm *vm, int next, bool may_probe) {
  rio_idle *idle = &vm->cache.idle;
  bool has_ended = idle->phase == RIO_IDLE_LOOP && idle->is_broken;
  if (has_ended || host_has_changed_something(vm)) rioV_idle_restart(vm);
  idle->is_suspect = false;
  if (idle->phase == RIO_PROBING)
    judge_probe(vm, next);
  else if (idle->phase == RIO_BUSY_LOOP && may_probe && vm->machine.commands >= idle->probe_at)
    begin_probe(vm, next);
}

/* ---- Skipping -------------------------------------------------------------------------------- */

/* Runs one round in full, and says whether that changed nothing but the clock. */
static inline bool round_repeats(rio_vm *vm) {
  uint64_t before = rioV_hash_everything(vm), places = rioV_hash_places(vm);
  uint64_t end = vm->machine.commands + vm->cache.idle.period;
  int first = rioV_next_thread(vm), next = first;
  do {
    rioV_run_turn(vm, &vm->machine.threads[next]);
    next = rioV_next_thread(vm);
    if (next < 0 || vm->machine.commands > end) return false;
  } while (vm->machine.commands < end || next != first || rioV_hash_places(vm) != places);
  return !vm->cache.idle.is_broken && rioV_hash_everything(vm) == before;
}

uint64_t rioV_idle_skip(rio_vm *vm, uint64_t allowance) {
  RIO_ASSERT(rioV_is_idle(vm) && allowance > 0);
  uint64_t period = vm->cache.idle.period;
  uint64_t skipped = (allowance - 1) / period * period;
  uint64_t end = vm->machine.commands + skipped;
  /* An observer would see the round that is run for the check. */
  RIO_ASSERT(skipped == 0 || rioV_is_observed(vm) || round_repeats(vm));
  vm->machine.now += (rio_time)(end - vm->machine.commands) * vm->host.command_time;
  vm->machine.commands = end;
  return allowance - skipped;
}
