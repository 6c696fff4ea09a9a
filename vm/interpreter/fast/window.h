/* The window: while the fast path runs, the slots and arrays of ^a to ^h hold the running level's
 * own. So a local costs what a variable does, and needs no handlers. The price is a copy at each
 * call, return and change of thread, in a program that uses locals. */
#ifndef RIO_VM_INTERPRETER_FAST_WINDOW_H
#define RIO_VM_INTERPRETER_FAST_WINDOW_H

#include "vm/locals.h"

/* Opens it on a thread's top level, in a program that uses locals or passes arguments. */
void rioV_open_window(rio_vm *vm, const rio_thread *thread);

/* Brings the level that it is open on up to date. */
void rioV_save_window(const rio_vm *vm);

/* Each saves it, and opens it elsewhere: on another thread, or on the level above or below. */
void rioV_switch_window(rio_vm *vm, const rio_thread *thread);
void rioV_raise_window(rio_vm *vm);
void rioV_lower_window(rio_vm *vm);

/* Raises it to a level that holds the arguments of a JS, and nothing else. */
void rioV_pass_arguments(rio_vm *vm, const rio_instruction *call);

RIO_INLINE bool rioV_needs_window(const rio_vm *vm) {
  return vm->program.uses.locals > 0 || vm->program.uses.passes_arguments;
}

RIO_INLINE bool rioV_is_reference(const rio_local *local) {
  return local->variable || local->local;
}

/* Where a reference has its value. That may be a variable which is not set. */
RIO_INLINE rio_word *rioV_referent(const rio_vm *vm, rio_word *slots, rio_local *reference) {
  rio_local *owner = rioV_owner_of(vm, reference);
  return owner->variable ? &slots[owner->variable] : &owner->value;
}

#endif
