/* GCC would merge the handlers' jumps into a few, which the processor predicts much worse. */
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC optimize("no-gcse", "no-crossjumping")
#endif

#include "vm/interpreter/fast/fast_path.h"

#include "vm/interpreter/fast/callouts.h"
#include "vm/interpreter/fast/guards.h"
#include "vm/interpreter/fast/handlers.h"
#include "vm/interpreter/fast/window.h"
#include "vm/interpreter/reference.h"

/* A thread alone may have to count each jump, and threads in turn to switch the window. Then the
 * fuel is kept this much too low. The test for running out sends them the slow way, and costs
 * others nothing more. */
enum { BIAS = 2 * RIO_MOST_FUEL };

/* A running thread in the run queue, which is circular. The machine keeps addresses, and the loop
 * wants pointers: `ip` stands in for the thread's `pc` until it is written back. */
typedef struct runner {
  const rio_instruction *ip;
  /* With both, a switch of threads need not wait for the load of the last. */
  struct runner *next, *second_next;
  rio_thread *thread;
} runner;

RIO_INLINE const rio_instruction *code_of(const rio_vm *vm) {
  return vm->program.code.instructions.items;
}

/* Brings the machine up to date: every thread's place, the locals and the clock. */
RIO_INLINE void write_back(rio_vm *vm, const runner *current, int32_t fuel) {
  const runner *each = current;
  do {
    each->thread->pc = (rio_address)(each->ip - code_of(vm));
    each = each->next;
  } while (each != current);
  if (rioV_needs_window(vm)) rioV_save_window(vm);
  rioV_charge_fuel(vm, fuel);
}

/* Takes in whatever the reference interpreter or the host may have changed. */
RIO_INLINE void take_over(rio_vm *vm, const rio_thread *thread) {
  if (rioV_needs_window(vm)) rioV_open_window(vm, thread);
  vm->cache.ticks_change = 0;
}

RIO_INLINE rio_tally *tally_of(const rio_vm *vm, const rio_instruction *instruction) {
  return &vm->host.counts.tallies[instruction - code_of(vm)];
}

RIO_INLINE void count_jump(const rio_vm *vm, const rio_instruction *from,
                           const rio_instruction *to) {
  tally_of(vm, from)->jumps++;
  tally_of(vm, to)->arrivals++;
}

static bool take_trippoint(rio_vm *vm, rio_thread *thread, const rio_instruction *command) {
  vm->running.instruction = command;
  thread->pc += 1U + command->b;
  if (rioV_take_shortcut(vm, command)) return true;
  thread->pc -= 1U + command->b;
  return false;
}

/* Has the reference interpreter run one instruction. False if the scheduler is needed, in which
 * case the run queue is out of date and the machine is right. */
static bool delegate(rio_vm *vm, const runner *current, int32_t fuel) {
  rio_thread *thread = current->thread;
  rio_tally *tallies = vm->host.counts.tallies;
  write_back(vm, current, fuel);
  rioV_begin_execution(vm, thread);
  if (tallies && rioK_starts_line(current->ip)) rioV_count_start(vm, thread->pc);
  if (current->ip->handler != RIO_HANDLER_TRIPPOINT || !take_trippoint(vm, thread, current->ip))
    rioV_advance(vm);
  if (vm->cache.disturbed) return false;
  if (tallies) {
    tally_of(vm, current->ip)->arrivals--;
    tallies[thread->pc].arrivals++;
  }
  take_over(vm, thread);
  return true;
}

/* Has the monitors reviewed after an instruction that has been run here, and gives the same
 * kind of result. A callback cannot change the locals or TIME, so there is nothing to take over. */
static bool review(rio_vm *vm, const runner *current, int32_t fuel) {
  write_back(vm, current, fuel);
  rioV_begin_execution(vm, current->thread);
  vm->running.instruction = current->ip - 1;
  rioV_review_monitors(vm, RIO_REVIEW_STATE);
  return !vm->cache.disturbed;
}

/* Leaves for the scheduler. The thread is given back if it is in the middle of its line. */
static rio_thread *leave(rio_vm *vm, rio_thread *thread) {
  vm->machine.turn = thread->index + 1;
  bool is_done = vm->running.turn_is_over || rioK_starts_line(code_of(vm) + thread->pc);
  return is_done ? NULL : thread;
}

static rio_thread *run_dry(rio_vm *vm, const runner *last, int32_t fuel) {
  write_back(vm, last, fuel);
  vm->machine.turn = last->thread->index + 1;
  return NULL;
}

#if RIO_GNU
#pragma GCC diagnostic ignored "-Wpedantic"
#define HANDLER(name) handler_##name
#define DISPATCH goto *handlers[ip->handler]
#else
#define HANDLER(name) case RIO_HANDLER_##name
#define DISPATCH goto dispatch
#endif

/* Jumps. The commands that are passed over, or gone back over, are no part of the count. */
#define GO_OR(destination, slowly)                                                                 \
  target = (destination);                                                                          \
  fuel += target->tick - ip[1].tick;                                                               \
  if (RIO_UNLIKELY(JUMP_IS_SLOW)) goto slowly;                                                     \
  ip = target
#define GO(destination) GO_OR(destination, jump_slowly)

/* What is left of the allowance once the present statement has been charged for. */
#define FUEL_AFTER (fuel + reserve - ip[1].tick)

/* The two loops differ in these:
 *   THREAD         the thread whose turn it is
 *   LANDING        where a jump really goes, given that it may have been aimed past a label
 *   JUMP_IS_SLOW   whether a jump must be counted, or look at the reserve
 *   CHECK_RESERVE  after a jump or a delegation, leaves if fuel is low
 *   END_TURN       passes to the next thread
 *   NEXT           runs the instruction at `ip`, or if that starts a line, the next thread's
 *   BETWEEN_S      the same test, between the halves of a superinstruction
 * An instruction that takes the accumulator is in the middle of its statement, and needs no test.
 */
#define BETWEEN_A

#define LOOP run_alone
#define THREAD lone_thread
#define LANDING(target) (target)
#define JUMP_IS_SLOW (fuel < 0)
#define CHECK_RESERVE                                                                              \
  if (RIO_UNLIKELY(fuel + bias < 0)) goto unfinished
#define END_TURN (void)0
#define NEXT DISPATCH
#define BETWEEN_S
#include "vm/interpreter/fast/fast_path.inc"

#define LOOP run_in_turns
#define THREAD (current->thread)
#define LANDING(target) rioK_landing(ip, target)
#define JUMP_IS_SLOW is_counted
#define CHECK_RESERVE (void)0
#define NEXT_THREAD                                                                                \
  do {                                                                                             \
    runner *third = current->second_next;                                                          \
    current = following;                                                                           \
    following = third;                                                                             \
    ip = current->ip;                                                                              \
    fuel += ip->tick;                                                                              \
  } while (0)
#define END_TURN                                                                                   \
  do {                                                                                             \
    current->ip = ip;                                                                              \
    fuel -= ip->tick;                                                                              \
    if (RIO_UNLIKELY(fuel < 0)) goto end_turn_slowly;                                              \
    NEXT_THREAD;                                                                                   \
  } while (0)
#define BETWEEN_S                                                                                  \
  if (RIO_LIKELY(rioK_starts_line(ip))) {                                                          \
    END_TURN;                                                                                      \
    DISPATCH;                                                                                      \
  }
#define NEXT                                                                                       \
  do {                                                                                             \
    BETWEEN_S;                                                                                     \
    DISPATCH;                                                                                      \
  } while (0)
#include "vm/interpreter/fast/fast_path.inc"

/* Puts the running threads in the order of their turns, and gives their number. */
static int fill_run_queue(const rio_vm *vm, const rio_thread *first, unsigned running,
                          runner *queue) {
  unsigned before = running & ((1U << first->index) - 1);
  runner *last = queue;
  for (unsigned ahead = (running ^ before) | before << RIO_MAX_THREADS;; last++) {
    rio_thread *thread = &vm->machine.threads[(unsigned)rioC_lowest_bit(ahead) % RIO_MAX_THREADS];
    RIO_ASSERT(thread->state == RIO_THREAD_RUNNING && thread->progress.stage == RIO_STAGE_NONE);
    *last = (runner){code_of(vm) + thread->pc, last + 1, last + 2, thread};
    ahead &= ahead - 1;
    if (!ahead) break;
  }
  last->next = queue;
  last->second_next = queue->next;
  if (last > queue) last[-1].second_next = queue;
  return (int)(last - queue) + 1;
}

/* Counts each thread as coming into the fast path where it is, or with -1 as going out. */
static void count_crossings(const rio_vm *vm, const runner *queue, int count, int step) {
  for (int i = 0; i < count; i++) tally_of(vm, queue[i].ip)->arrivals += (uint64_t)step;
}

rio_thread *rioV_run_fast(rio_vm *vm, rio_thread *first, unsigned running, int32_t fuel) {
  runner queue[RIO_MAX_THREADS + 1];
  int count = fill_run_queue(vm, first, running, queue);
  RIO_ASSERT(queue[0].thread == first);
  rioV_locate_arrays(vm);
  take_over(vm, first);
  vm->cache.fuel = fuel;
  int32_t longest = code_of(vm)[vm->program.code.instructions.count - 1].tick + 1;
  bool is_alone = count == 1 && fuel > longest;
  int32_t bias = (is_alone ? vm->host.counts.tallies != NULL : rioV_needs_window(vm)) ? BIAS : 0;
  if (vm->host.counts.tallies) count_crossings(vm, queue, count, 1);
  rio_thread *unfinished = is_alone ? run_alone(vm, queue, longest + bias, bias)
                                    : run_in_turns(vm, queue, 1 + bias, bias);
  if (vm->host.counts.tallies) count_crossings(vm, queue, count, -1);
  rioV_end_execution(vm);
  return unfinished;
}
