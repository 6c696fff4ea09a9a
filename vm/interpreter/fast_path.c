/* GCC would merge the bodies' jumps into a few, which the processor predicts much worse. */
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC optimize("no-gcse", "no-crossjumping")
#endif

#include "vm/interpreter/fast_path.h"

#include "vm/interpreter/handlers.h"
#include "vm/interpreter/reference.h"

/* Moves the clock on by the commands that have run since the last time. */
RIO_INLINE void settle(rio_vm *vm, int32_t fuel) {
  int32_t spent = vm->fuel - fuel;
  vm->commands += (uint64_t)spent;
  vm->now += spent * vm->config.command_time;
  vm->fuel = fuel;
}

/* Has the plain interpreter run one cell. False if the scheduler is needed. */
RIO_INLINE bool perform(rio_vm *vm, rio_thread *thread, int32_t fuel) {
  settle(vm, fuel);
  vm->thread = thread;
  vm->errand = &thread->errand;
  vm->turn_is_over = false;
  rio_advance(vm);
  return !vm->disturbed;
}

static rio_thread *leave(rio_vm *vm, rio_thread *thread) {
  vm->turn = thread->index + 1;
  return vm->turn_is_over || rio_starts_line(thread->ip) ? NULL : thread;
}

static rio_thread *run_dry(rio_vm *vm, const rio_thread *thread, int32_t fuel) {
  settle(vm, fuel);
  vm->turn = thread->index + 1;
  return NULL;
}

#if RIO_GNU
#pragma GCC diagnostic ignored "-Wpedantic"
#define BODY(name) body_##name
#define DISPATCH goto *bodies[ip->body]
#else
#define BODY(name) case RIO_BODY_##name
#define DISPATCH goto dispatch
#endif

#define GO(destination)                                                                            \
  target = (destination);                                                                          \
  fuel += target->tick - ip[1].tick;                                                               \
  ip = target;                                                                                     \
  CHECK_RESERVE

/* The two loops differ in these:
 *   LANDING        where a jump really goes, given that it may have been aimed past a label
 *   CHECK_RESERVE  after a jump, leaves if fuel is low
 *   END_TURN       passes to the next thread
 *   NEXT           runs the cell at `ip`, or if that starts a line, the next thread's
 *   BETWEEN_S      the same test, between the halves of a pair
 * A cell that takes the accumulator is in the middle of its statement, and needs no test. */
#define BETWEEN_A

#define LOOP run_alone
#define LANDING(target) (target)
#define CHECK_RESERVE                                                                              \
  if (RIO_UNLIKELY(fuel < 0)) goto unfinished
#define END_TURN (void)0
#define NEXT DISPATCH
#define BETWEEN_S
#include "vm/interpreter/fast_path.inc"

#define LOOP run_in_turns
#define LANDING(target) rio_landing(ip, target)
#define CHECK_RESERVE (void)0
#define END_TURN                                                                                   \
  do {                                                                                             \
    thread->ip = ip;                                                                               \
    fuel -= ip->tick;                                                                              \
    if (RIO_UNLIKELY(fuel <= 0)) return run_dry(vm, thread, fuel);                                 \
    rio_thread *third = thread->second_next;                                                       \
    thread = following;                                                                            \
    following = third;                                                                             \
    ip = thread->ip;                                                                               \
    fuel += ip->tick;                                                                              \
  } while (0)
#define BETWEEN_S                                                                                  \
  if (RIO_LIKELY(rio_starts_line(ip))) {                                                           \
    END_TURN;                                                                                      \
    DISPATCH;                                                                                      \
  }
#define NEXT                                                                                       \
  do {                                                                                             \
    BETWEEN_S;                                                                                     \
    DISPATCH;                                                                                      \
  } while (0)
#include "vm/interpreter/fast_path.inc"

rio_thread *rio_run_quickly(rio_vm *vm, rio_thread *thread, int32_t fuel) {
  const rio_code *code = &vm->program.code;
  int32_t reserve = code->cells.items[code->cells.count - 1].tick + 1;
  rio_thread *each = thread;
  do each->second_next = each->next->next;
  while ((each = each->next) != thread);
  vm->fuel = fuel;
  bool is_alone = thread->next == thread && fuel > reserve;
  rio_thread *unfinished = is_alone ? run_alone(vm, thread, reserve) : run_in_turns(vm, thread, 0);
  vm->thread = NULL;
  return unfinished;
}
