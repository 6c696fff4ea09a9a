/* A subroutine's locals, ^a to ^h. Each level of each thread's stack has its own eight.
 *
 * An instruction names a local as it names a variable, by one of eight slots, and the array that
 * was passed in it by one of eight arrays. Here they lead to the running level. The fast path keeps
 * copies in the slots and arrays themselves; see vm/interpreter/fast/window.h. */
#ifndef RIO_VM_LOCALS_H
#define RIO_VM_LOCALS_H

#include "vm/vm.h"

RIO_INLINE rio_local *rioV_locals(const rio_vm *vm, const rio_thread *thread, int depth) {
  RIO_ASSERT(vm->machine.locals && depth >= 0 && depth <= RIO_STACK_DEPTH);
  ptrdiff_t level = thread->index * (RIO_STACK_DEPTH + 1) + depth;
  return vm->machine.locals + level * RIO_LOCALS;
}

/* The terminal has no level of its own, and sees that of thread 0. */
static inline rio_local *rioV_running_locals(const rio_vm *vm) {
  const rio_thread *thread = vm->running.thread ? vm->running.thread : &vm->machine.threads[0];
  return rioV_locals(vm, thread, thread->depth);
}

/* A local that was passed by reference stands for its first owner, which may be itself. */
RIO_INLINE rio_local *rioV_owner_of(const rio_vm *vm, rio_local *local) {
  return local->local ? &vm->machine.locals[local->local - 1] : local;
}

/* Where the running statement finds what a slot holds. */
RIO_INLINE rio_word *rioV_word_in(const rio_vm *vm, unsigned slot) {
  if (RIO_LIKELY(!rioV_is_local(slot))) return &rioV_slots(vm)[slot];
  return &rioV_running_locals(vm)[slot - RIO_SLOT_LOCAL].value;
}

/* What an argument of JS becomes. `value` is that of its slot, if it has one. A reference leads
 * straight to the first owner, so no chain forms. */
RIO_INLINE rio_local rioV_passed_local(const rio_vm *vm, const rio_instruction *argument,
                                       rio_word value, rio_local *callers) {
  rio_argument_kind kind = rioK_kind_of(argument);
  if (RIO_LIKELY(kind == RIO_ARG_VALUE)) return (rio_local){.value = value};
  if (kind == RIO_ARG_NAME) return (rio_local){.value = value, .array = argument->b};
  if (kind == RIO_ARG_VARIABLE) return (rio_local){.variable = argument->a};
  RIO_ASSERT(kind == RIO_ARG_LOCAL && argument->a < RIO_LOCALS);
  const rio_local *owner = rioV_owner_of(vm, &callers[argument->a]);
  return (rio_local){.local = (uint16_t)(owner - vm->machine.locals + 1), .array = owner->array};
}

#endif
