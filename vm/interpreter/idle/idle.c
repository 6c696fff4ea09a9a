#include "vm/digest.h"
#include "vm/interpreter/fast/guards.h"
#include "vm/interpreter/reference.h"

/* All of these count commands. */
enum { FIRST_INTERVAL = 8, LAST_INTERVAL = 1 << 25, FIRST_REACH = 8, LONGEST_ROUND = 2048 };

/* A host that acts more often than the first leaves nothing to skip. Probes then come further
 * apart, up to the second. */
enum { SHORTEST_LULL = 128, MOST_PATIENCE = 8192 };

/* A loop may hold another that counts, and so come back several times before its state does. That
 * is looked for only once probes are far apart. Each time costs a hash, and all of those may take a
 * small share of the interval. */
enum { NESTED_INTERVAL = 1 << 16, NESTED_SHARE = 256 };

/* A wait for TIME that is over in fewer commands than this does not pay for its probe. */
enum { SHORTEST_WAIT = 256 };

/* Variables that hold steps of the slice are right again once two whole rounds have run. A skip may
 * end part-way through a third. */
enum { MENDING_ROUNDS = 3 };

/* Hashing this many words takes about as long as a command in the reference interpreter. */
enum { WORDS_TO_A_COMMAND = 16 };

/* What a probe costs, in commands of the fast path: for its turns, for hashing the board and the
 * threads, and how many elements it hashes for one more. */
enum { COST_OF_TURNS = 64, COST_OF_REST = 512, ELEMENTS_TO_A_COMMAND = 4 };

/* The next loop is taken to be like the last, which may have needed the rest of the state. */
int64_t rioV_shortest_skip(const rio_vm *vm) {
  if (!vm->cache.idle.round.has_rest) return COST_OF_TURNS;
  return COST_OF_TURNS + COST_OF_REST + vm->machine.elements.words.count / ELEMENTS_TO_A_COMMAND;
}

/* The commands to let pass before a probe, so that probes of a large state cannot take over. */
static uint64_t least_interval(const rio_vm *vm) {
  const rio_idle *idle = &vm->cache.idle;
  uint64_t words = vm->machine.symbols.variable_slots.count;
  bool is_lull = vm->machine.commands - idle->hurried_at >= MOST_PATIENCE;
  if (idle->round.has_rest) words += vm->machine.elements.words.count;
  return FIRST_INTERVAL + words / WORDS_TO_A_COMMAND + (is_lull ? 0 : idle->patience);
}

void rioV_idle_restart(rio_vm *vm) {
  rio_idle *idle = &vm->cache.idle;
  idle->phase = RIO_BUSY_LOOP;
  idle->is_suspect = false;
  idle->interval = 0;
  idle->probe_at = vm->machine.commands + least_interval(vm);
#ifndef NDEBUG
  idle->was_left = false;
#endif
}

void rioV_idle_hurry(rio_vm *vm) {
  rio_idle *idle = &vm->cache.idle;
  uint64_t lull = vm->machine.commands - idle->hurried_at;
  idle->hurried_at = vm->machine.commands;
  if (lull >= SHORTEST_LULL)
    idle->patience = 0;
  else if (idle->patience < MOST_PATIENCE)
    idle->patience += lull;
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
  return idle->is_suspect && !idle->is_broken && idle->before_host != rioV_hash_everything(vm);
}

static bool has_ended(const rio_vm *vm) {
  return vm->cache.idle.is_broken || vm->machine.now >= vm->cache.idle.expiry;
}

bool rioV_is_idle(const rio_vm *vm) {
  return vm->cache.idle.phase == RIO_IDLE_LOOP && !has_ended(vm) && !host_has_changed_something(vm);
}

/* ---- Rounds ---------------------------------------------------------------------------------- */

/* Takes a hash with a mark in place of each value that depends on TIME. */
static uint64_t hash_timeless(rio_vm *vm, uint64_t (*hash)(const rio_vm *vm), bool has_ever) {
  const rio_slice *slice = &vm->cache.idle.slice;
  if (!slice->is_active) return hash(vm);
  rio_word stash[RIO_MOST_HOLDERS];
  for (int i = 0; i < slice->holder_count; i++) stash[i] = RIO_WORD_MISSING;
  rioV_slice_exchange(vm, slice, stash, has_ever);
  uint64_t value = hash(vm);
  rioV_slice_exchange(vm, slice, stash, has_ever);
  return value;
}

static void begin_round(rio_vm *vm, const rio_thread *next) {
  rio_round *round = &vm->cache.idle.round;
  round->began = vm->machine.commands;
  round->first_thread = next->index;
  round->first_address = next->pc;
  round->places = rioV_hash_places(vm);
  round->variables = hash_timeless(vm, rioV_hash_variables, false);
  if (round->has_rest) round->rest = hash_timeless(vm, rioV_hash_rest, false);
#ifndef NDEBUG
  round->first_rest = hash_timeless(vm, rioV_hash_rest, false);
#endif
  vm->host.counts.round.count = 0;
}

void rioV_idle_take_rest(rio_vm *vm) {
  rio_idle *idle = &vm->cache.idle;
  if (idle->is_broken) return;
  idle->round.rest = rioV_hash_rest(vm);
  idle->round.has_rest = true;
}

static bool threads_are_back(const rio_vm *vm, const rio_thread *next) {
  const rio_round *round = &vm->cache.idle.round;
  return next->pc == round->first_address && next->index == round->first_thread &&
         vm->machine.commands > round->began && rioV_hash_places(vm) == round->places;
}

static bool state_is_back(rio_vm *vm) {
  const rio_round *round = &vm->cache.idle.round;
  if (hash_timeless(vm, rioV_hash_variables, false) != round->variables) return false;
  if (round->has_rest && hash_timeless(vm, rioV_hash_rest, false) != round->rest) return false;
  /* This fails if an opcode that is marked PURE is not. */
  RIO_ASSERT(hash_timeless(vm, rioV_hash_rest, false) == round->first_rest);
  return true;
}

/* ---- Probing --------------------------------------------------------------------------------- */

static void begin_probe(rio_vm *vm, const rio_thread *next, uint64_t reach) {
  rio_idle *idle = &vm->cache.idle;
  idle->phase = RIO_PROBING;
  idle->is_broken = false;
  idle->has_commands = false;
  idle->rounds = 0;
  idle->reach = reach;
  idle->round.has_rest = false;
  idle->slice.is_active = false;
  begin_round(vm, next);
}

/* A host that is told of every line or change would miss those of a loop that reads TIME. */
void rioV_idle_follow(rio_vm *vm, const rio_instruction *instruction, rio_num a, rio_num b) {
  rio_idle *idle = &vm->cache.idle;
  rio_opcode op = rioK_opcode_of(instruction);
  if (!rioK_opcode_row_of(op)->is_pure) rioV_idle_widen(vm);
  if (op == RIO_DO_COMMAND) idle->has_commands = true;
  if (idle->is_broken || (op != RIO_DO_TIME && !idle->slice.is_active)) return;
  if (rioV_is_observed(vm) || !rioV_slice_follow(vm, &idle->slice, instruction, a, b))
    rioV_idle_break(vm);
}

/* Probes that look for nested loops cost more, so they thin out faster. */
static void give_up(rio_vm *vm) {
  rio_idle *idle = &vm->cache.idle;
  uint64_t growth = idle->interval < NESTED_INTERVAL ? 2 : 4;
  idle->phase = RIO_BUSY_LOOP;
  idle->hashing = 0;
  if (idle->interval < LAST_INTERVAL) idle->interval = growth * idle->interval + least_interval(vm);
  idle->probe_at = vm->machine.commands + idle->interval;
}

static void accept_loop(rio_vm *vm) {
  rio_idle *idle = &vm->cache.idle;
  idle->phase = RIO_IDLE_LOOP;
  idle->period = vm->machine.commands - idle->round.began;
  idle->expiry = RIO_FOREVER;
  if (!idle->slice.is_active) return;
  idle->expiry = rioV_slice_expiry(vm, &idle->slice, &idle->ticks);
  if (idle->expiry - vm->machine.now < SHORTEST_WAIT * vm->host.command_time) give_up(vm);
}

static void go_round_again(rio_vm *vm, const rio_thread *next) {
  rio_idle *idle = &vm->cache.idle;
  idle->rounds++;
  idle->reach = vm->machine.commands - idle->round.began;
  idle->path = idle->slice.path.value;
  idle->slice.path = (rio_digest){0};
  idle->slice.has_used_old = false;
  begin_round(vm, next);
}

/* One round settles it, unless a variable ends the round with a value that depends on TIME. Then
 * two more must take the same path, and the last must use nothing that was read before them. So no
 * variable, such as a sum of readings, remembers the rounds that would be skipped. */
static void end_round(rio_vm *vm, const rio_thread *next) {
  rio_idle *idle = &vm->cache.idle;
  if (idle->rounds == 0 && rioV_slice_is_held(&idle->slice)) {
    rioV_slice_restart(vm, &idle->slice);
    go_round_again(vm, next);
    return;
  }
  bool remembers =
      idle->rounds == 2 && (idle->slice.has_used_old || idle->slice.path.value != idle->path);
  idle->hashing += least_interval(vm);
  bool may_be_inner = idle->rounds == 0 && idle->interval >= NESTED_INTERVAL &&
                      idle->hashing < idle->interval / NESTED_SHARE;
  if (remembers || !state_is_back(vm)) {
    if (!may_be_inner) give_up(vm);
  } else if (idle->rounds == 1) {
    go_round_again(vm, next);
  } else {
    accept_loop(vm);
  }
}

/* A probe that begins on the way to a loop never comes back. So it begins again from time to time,
 * with twice the reach, which is Brent's way to find a cycle. */
static void judge_probe(rio_vm *vm, const rio_thread *next) {
  rio_idle *idle = &vm->cache.idle;
  if (!idle->is_broken && threads_are_back(vm, next)) end_round(vm, next);
  bool is_far = vm->machine.commands - idle->round.began > idle->reach;
  if (idle->phase != RIO_PROBING || (!is_far && !idle->is_broken)) return;
  if (idle->is_broken || idle->rounds > 0 || idle->reach >= LONGEST_ROUND)
    give_up(vm);
  else
    begin_probe(vm, next, 2 * idle->reach);
}

/* The next loop is often the last one again, so a probe's first reach is that of its round. */
void rioV_idle_update(rio_vm *vm, const rio_thread *next, bool may_probe) {
  rio_idle *idle = &vm->cache.idle;
  if ((idle->phase == RIO_IDLE_LOOP && has_ended(vm)) || host_has_changed_something(vm))
    rioV_idle_restart(vm);
  idle->is_suspect = false;
  if (idle->phase == RIO_PROBING)
    judge_probe(vm, next);
  else if (idle->phase == RIO_BUSY_LOOP && may_probe && vm->machine.commands >= idle->probe_at)
    begin_probe(vm, next, idle->period > FIRST_REACH ? idle->period : FIRST_REACH);
}

/* ---- Skipping -------------------------------------------------------------------------------- */

#ifndef NDEBUG
/* Runs one round in full, and says whether that changed nothing but the clock and what holds it. */
static bool round_repeats(rio_vm *vm) {
  uint64_t before = hash_timeless(vm, rioV_hash_everything, true), places = rioV_hash_places(vm);
  uint64_t end = vm->machine.commands + vm->cache.idle.period;
  int first = rioV_next_thread(vm), next = first;
  do {
    rioV_run_turn(vm, &vm->machine.threads[next]);
    next = rioV_next_thread(vm);
    if (next < 0 || vm->machine.commands > end) return false;
  } while (vm->machine.commands < end || next != first || rioV_hash_places(vm) != places);
  return !vm->cache.idle.is_broken && hash_timeless(vm, rioV_hash_everything, true) == before;
}
#endif

uint64_t rioV_idle_skip(rio_vm *vm, uint64_t allowance) {
  const rio_idle *idle = &vm->cache.idle;
  RIO_ASSERT(rioV_is_idle(vm) && allowance > 0);
  uint64_t rounds = (allowance - 1) / idle->period,
           kept = idle->slice.is_active ? MENDING_ROUNDS : 0;
  if (rounds <= kept) return 0;
  uint64_t skipped = (rounds - kept) * idle->period, end = vm->machine.commands + skipped;
  /* An observer would see the round that is run for the check. */
  RIO_ASSERT(rioV_is_observed(vm) || round_repeats(vm));
  uint64_t left = end - vm->machine.commands;
  if (vm->host.counts.tallies) rioV_count_rounds(vm, left / idle->period);
  vm->machine.now += (rio_time)left * vm->host.command_time;
  vm->machine.commands = end;
  return skipped;
}
