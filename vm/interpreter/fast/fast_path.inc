/* The loop of the fast path, which fast_path.c includes once for a thread that runs alone and once
 * for threads that take turns.
 *
 * `fuel` less the tick of `ip` is the number of commands still allowed, so only a jump touches it.
 * A thread alone looks at it only there. It could run the whole program before the next look, and
 * so keeps that much in reserve; the other loop uses up the rest, a line at a time, and keeps 1 so
 * that its test is for a sign too. `reserve` includes the bias. */

// NOLINTNEXTLINE(readability-function-*): a handler for each row of two tables
static rio_thread *LOOP(rio_vm *vm, runner *current, const int32_t reserve, const int32_t bias) {
  /* Whatever moves any of these three also sends the loop back to the scheduler. */
  rio_word *const slots = rioV_slots(vm);
  const rio_array *const arrays = vm->cache.arrays;
  const rio_instruction *const code = code_of(vm);
  const rio_instruction *ip = current->ip, *target;
  rio_word accumulator = 0;
  size_t depth, index;
  rio_word *referent;
  rio_writing writing;
  const bool is_counted = vm->host.counts.tallies != NULL;
  rio_thread *const lone_thread = current->thread;
  runner *following = current->next;
  (void)lone_thread; /* each loop uses one of the two */
  (void)following;
  int32_t fuel = vm->cache.fuel - reserve + ip->tick;

#if RIO_GNU
  static const void *const HANDLERS[] = {
      [RIO_HANDLER_GUARD] = &&handler_GUARD,
      [RIO_HANDLER_REFERENCE] = &&handler_REFERENCE,
#define OPCODE(name, ...)
#define PLAIN(name, ...) [RIO_HANDLER_##name##_S] = &&handler_##name##_S,
#define FAST(name, ...) PLAIN(name, ) [RIO_HANDLER_##name##_A] = &&handler_##name##_A,
#include "vm/compiler/opcodes.def"
#define SPECIAL(name) [RIO_HANDLER_##name] = &&handler_##name,
#include "vm/interpreter/fast/specials.def"
#define SUPER(first, x, second, y)                                                                 \
  [RIO_HANDLER_##first##_##x##_##second##_##y] = &&handler_##first##_##x##_##second##_##y,
#include "vm/interpreter/fast/superinstructions.def"
  };
  const void *const *handlers = HANDLERS;
  __asm__("" : "+r"(handlers)); /* keeps it in a register */
  DISPATCH;
#else
dispatch:
  switch (ip->handler)
#endif
  {
#define OPCODE(name, ...)
#define PLAIN(name, ...)                                                                           \
  HANDLER(name##_S) : DO_##name(FROM_S);                                                           \
  ip++;                                                                                            \
  NEXT;
#define FAST(name, ...)                                                                            \
  PLAIN(name, )                                                                                    \
  HANDLER(name##_A) : DO_##name(FROM_A);                                                           \
  ip++;                                                                                            \
  NEXT;
#include "vm/compiler/opcodes.def"

#define SPECIAL(name)                                                                              \
  HANDLER(name) : DO_##name;                                                                       \
  ip++;                                                                                            \
  NEXT;
#include "vm/interpreter/fast/specials.def"

#define SUPER(first, x, second, y)                                                                 \
  HANDLER(first##_##x##_##second##_##y) : DO_##first(FROM_##x);                                    \
  ip++;                                                                                            \
  BETWEEN_##y;                                                                                     \
  DO_##second(FROM_##y);                                                                           \
  ip++;                                                                                            \
  NEXT;
#include "vm/interpreter/fast/superinstructions.def"

    HANDLER(REFERENCE) : goto reference;
    HANDLER(GUARD) : goto unfinished;
  }

jump_slowly:
  if (is_counted) count_jump(vm, ip, target);
  ip = target;
  CHECK_RESERVE;
  NEXT;

return_slowly:
  if (is_counted) count_jump(vm, ip, target);
  ip = target;
  CHECK_RESERVE;
  END_TURN;
  DISPATCH;

review:
  ip++;
  current->ip = ip;
  if (!review(vm, current, fuel + reserve - ip->tick)) return leave(vm, THREAD);
  NEXT;

reference:
  current->ip = ip;
  fuel -= ip[1].tick;
  if (!delegate(vm, current, fuel + reserve)) return leave(vm, THREAD);
  RIO_ASSERT(slots == rioV_slots(vm) && vm->cache.arrays_are_known);
  accumulator = vm->cache.accumulator;
  ip = code + THREAD->pc;
  fuel += ip->tick;
  CHECK_RESERVE;
  if (vm->running.turn_is_over) END_TURN;
  else NEXT;
  DISPATCH;

#ifdef NEXT_THREAD
end_turn_slowly:
  if (fuel + bias < 0) return run_dry(vm, current, fuel + reserve);
  NEXT_THREAD;
  rioV_switch_window(vm, THREAD);
  DISPATCH;
#endif

unfinished:
  current->ip = ip;
  write_back(vm, current, fuel + reserve - ip->tick);
  return THREAD;
}

#undef LOOP
#undef THREAD
#undef LANDING
#undef JUMP_IS_SLOW
#undef CHECK_RESERVE
#undef END_TURN
#undef NEXT
#undef BETWEEN_S
