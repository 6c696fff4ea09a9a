/* The quick loop, and the choice of a body for each cell.
 *
 * The loop never asks whether a variable is set. Each statement starts out behind a guard, which
 * sends it to the plain interpreter. Once it has run there the guard is lifted, and its cells get
 * their bodies. Whatever takes a value away again must re-arm the guards. */
#ifndef RIO_VM_LOOP_H
#define RIO_VM_LOOP_H

#include "vm/vm.h"

/* A body takes its operand `a` from the slot (S), or from the accumulator (A) if the cell before it
 * has just left it there. A pair runs two cells for one dispatch. */
typedef enum rio_body {
  RIO_BODY_GUARD,
  RIO_BODY_PLAIN,
#define OPCODE(name, a, b, c)
#define QUICK(name, a, b, c) RIO_BODY_##name##_S, RIO_BODY_##name##_A,
#include "vm/compiler/opcodes.def"
  RIO_SINGLE_BODIES,
#define PAIR(first, x, second, y) RIO_BODY_##first##_##x##_##second##_##y,
#include "vm/interpreter/superinstructions.def"
  RIO_BODY_COUNT
} rio_body;

/* Runs the ring of threads from this one, until `fuel` commands have run and a line has ended, or
 * something needs the scheduler. Gives the thread whose turn is still to be finished, or NULL. */
rio_thread *rio_run_quickly(rio_vm *vm, rio_thread *thread, int32_t fuel);

void rio_lift_guard(rio_vm *vm, const rio_cell *first, const rio_cell *end);
void rio_rearm_guards(rio_vm *vm);

/* Whether every turn must be taken slowly. */
static inline bool rio_is_observed(const rio_vm *vm) {
  return !vm->config.optimize || vm->traced_threads || vm->breakpoints || vm->hold.line >= 0 ||
         (vm->watch & (RIO_WATCH_LINES | RIO_WATCH_BRANCHES | RIO_WATCH_CHANGES));
}

#endif
