/* What the fast path may take for granted, all of which is cache.
 *
 * It never asks whether a slot holds a number. Each statement starts out behind a guard, which
 * sends it to the reference interpreter. Once it has run there the guard is lifted, and its
 * instructions get their handlers. Whatever takes a value away again re-arms the guards. */
#ifndef RIO_VM_INTERPRETER_FAST_GUARDS_H
#define RIO_VM_INTERPRETER_FAST_GUARDS_H

#include "vm/vm.h"

/* A handler takes its operand `a` from the slot (S), or from the accumulator (A) if the instruction
 * before has just left it there. A superinstruction runs two instructions for one dispatch. */
typedef enum rio_handler {
  RIO_HANDLER_GUARD,
  RIO_HANDLER_REFERENCE,
#define OPCODE(name, ...)
#define PLAIN(name, ...) RIO_HANDLER_##name##_S,
#define FAST(name, ...) RIO_HANDLER_##name##_S, RIO_HANDLER_##name##_A,
#include "vm/compiler/opcodes.def"
#define SPECIAL(name) RIO_HANDLER_##name,
#include "vm/interpreter/fast/specials.def"
  RIO_SINGLE_HANDLERS,
  RIO_LAST_SINGLE_HANDLER = RIO_SINGLE_HANDLERS - 1, /* so that the count takes up no number */
#define SUPER(first, x, second, y) RIO_HANDLER_##first##_##x##_##second##_##y,
#include "vm/interpreter/fast/superinstructions.def"
  RIO_HANDLER_COUNT
} rio_handler;

/* Gives handlers to the statement from `first` up to `end`, which has just been admitted and run.
 */
void rioV_lift_guard(rio_vm *vm, rio_address first, rio_address end);
void rioV_rearm_guards(rio_vm *vm);

/* Lets the fast path wrap this instruction's result without telling. */
void rioV_mute_overflow(rio_vm *vm, rio_address address);

/* An array has moved or changed its length, or the process image has. */
void rioV_forget_arrays(rio_vm *vm);

/* Brings the cache's addresses of arrays, and its facts about outputs, up to date. */
void rioV_find_arrays(rio_vm *vm);
bool rioV_arrays_are_right(const rio_vm *vm);

RIO_INLINE void rioV_locate_arrays(rio_vm *vm) {
  if (!vm->cache.arrays_are_known) rioV_find_arrays(vm);
  RIO_ASSERT(rioV_arrays_are_right(vm));
}

/* The handler for a COMMAND, whatever observes it. */
rio_handler rioV_command_handler(const rio_vm *vm, const rio_instruction *command);

/* Whether someone wants to see every line, or every statement. */
static inline bool rioV_is_observed(const rio_vm *vm) {
  const rio_control *control = &vm->machine.control;
  return control->traced || control->hold.stepping || vm->host.monitors.read_anything ||
         (vm->host.watch & (RIO_WATCH_LINES | RIO_WATCH_BRANCHES | RIO_WATCH_CHANGES));
}

/* Whether someone wants to see any line. One that has a breakpoint keeps its guard. */
static inline bool rioV_observes_lines(const rio_vm *vm) {
  return rioV_is_observed(vm) || vm->machine.control.hold.line >= 0 ||
         vm->host.breakpoint_count > 0;
}

static inline bool rioV_may_run_fast(const rio_vm *vm) {
  return vm->host.optimize && !rioV_is_observed(vm) && !vm->host.splits_lines;
}

#endif
