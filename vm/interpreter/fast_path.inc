/* The text of the quick loop, which vm/interpreter/fast_path.c includes once for a thread that runs alone and once
 * for threads that take turns.
 *
 * `fuel` less the tick of `ip` is the number of commands still allowed, so only a jump touches it.
 * A thread alone looks at it only there. It could run the whole program before the next look, and
 * so keeps that much in reserve; the other loop uses up the rest, a line at a time. */

// NOLINTNEXTLINE(readability-function-*): a body for each row of two tables
static rio_thread *LOOP(rio_vm *vm, rio_thread *thread, const int32_t reserve) {
  rio_word *slots = vm->symbols.slots.items;
  const rio_array *arrays = vm->symbols.arrays.items;
  const rio_cell *ip = thread->ip, *target;
  rio_word accumulator = 0;
  rio_thread *following = thread->next;
  (void)following; /* by a thread alone */
  int32_t fuel = vm->fuel - reserve + ip->tick;

#if RIO_GNU
  static const void *const BODIES[] = {
      [RIO_BODY_GUARD] = &&body_GUARD,
      [RIO_BODY_PLAIN] = &&body_PLAIN,
#define OPCODE(name, a, b, c)
#define QUICK(name, a, b, c)                                                                       \
  [RIO_BODY_##name##_S] = &&body_##name##_S, [RIO_BODY_##name##_A] = &&body_##name##_A,
#include "vm/compiler/opcodes.def"
#define PAIR(first, x, second, y)                                                                  \
  [RIO_BODY_##first##_##x##_##second##_##y] = &&body_##first##_##x##_##second##_##y,
#include "vm/interpreter/superinstructions.def"
  };
  const void *const *bodies = BODIES;
  __asm__("" : "+r"(bodies)); /* keeps it in a register */
  DISPATCH;
#else
dispatch:
  switch (ip->body)
#endif
  {
#define OPCODE(name, a, b, c)
#define QUICK(name, a, b, c)                                                                       \
  BODY(name##_S) : DO_##name(FROM_S);                                                              \
  ip++;                                                                                            \
  NEXT;                                                                                            \
  BODY(name##_A) : DO_##name(FROM_A);                                                              \
  ip++;                                                                                            \
  NEXT;
#include "vm/compiler/opcodes.def"

#define PAIR(first, x, second, y)                                                                  \
  BODY(first##_##x##_##second##_##y) : DO_##first(FROM_##x);                                       \
  ip++;                                                                                            \
  BETWEEN_##y;                                                                                     \
  DO_##second(FROM_##y);                                                                           \
  ip++;                                                                                            \
  NEXT;
#include "vm/interpreter/superinstructions.def"

    BODY(PLAIN) : goto plain;
    BODY(GUARD) : goto unfinished;
  }

plain:
  thread->ip = ip;
  fuel -= ip[1].tick;
  if (!perform(vm, thread, fuel + reserve)) return leave(vm, thread);
  slots = vm->symbols.slots.items;
  accumulator = vm->accumulator;
  ip = thread->ip;
  fuel += ip->tick;
  CHECK_RESERVE;
  if (vm->turn_is_over) END_TURN;
  else NEXT;
  DISPATCH;

unfinished:
  thread->ip = ip;
  settle(vm, fuel + reserve - ip->tick);
  return thread;
}

#undef LOOP
#undef LANDING
#undef CHECK_RESERVE
#undef END_TURN
#undef NEXT
#undef BETWEEN_S
