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

/* Each saves it, and opens it elsewhere: on another thread, or on the level above. */
void rioV_switch_window(rio_vm *vm, const rio_thread *thread);
void rioV_raise_window(rio_vm *vm);

/* The general forms of rioV_lower_window and rioV_pass_arguments. */
void rioV_lower_wide_window(rio_vm *vm);
void rioV_pass_wide(rio_vm *vm, const rio_instruction *call);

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

/* ---- Calls and returns ---- */

/* Locals are copied half at a time, which is quicker than a loop over as many as are used. The
 * window is narrow if the program passes arguments, names only the first half, and indexes none.
 * Then the handlers move it without a call. */
enum { RIO_HALF_WINDOW = RIO_LOCALS / 2 };

RIO_INLINE void rioV_fill_half(rio_word *window, const rio_local *locals) {
  for (int i = 0; i < RIO_HALF_WINDOW; i++) window[i] = locals[i].value;
}

RIO_INLINE void rioV_save_half(const rio_word *window, rio_local *locals) {
  for (int i = 0; i < RIO_HALF_WINDOW; i++) locals[i].value = window[i];
}

/* The first argument of a JS is its line, and the rest are what it passes. */
RIO_INLINE int rioV_passed_count(const rio_instruction *call) { return call->b - 1; }

/* Gives the value that a local of the new level starts with, and links it if it leads elsewhere. */
RIO_INLINE rio_word rioV_pass_one(const rio_vm *vm, const rio_word *slots,
                                  const rio_instruction *call, rio_local *level, int index) {
  if (index >= rioV_passed_count(call)) return 0;
  const rio_instruction *argument = call + 2 + index;
  RIO_ASSERT(rioK_position_of(argument) == RIO_FIRST_PASSED + index);
  if (RIO_LIKELY(rioK_kind_of(argument) == RIO_ARG_VALUE)) return slots[argument->a];
  level[index] = rioV_passed_local(vm, argument, slots[argument->a], level - RIO_LOCALS);
  return level[index].value;
}

/* Raises the window to a level that holds the arguments of a JS, and nothing else. They may be the
 * caller's locals, so all are read before any is written. */
RIO_INLINE void rioV_pass_arguments(rio_vm *vm, rio_word *slots, const rio_instruction *call) {
  if (RIO_UNLIKELY(!vm->cache.window_is_narrow || rioV_passed_count(call) > RIO_HALF_WINDOW)) {
    rioV_pass_wide(vm, call);
    return;
  }
  rio_word *window = slots + RIO_SLOT_LOCAL;
  rio_local *level = vm->cache.level + RIO_LOCALS;
  rioV_save_half(window, vm->cache.level);
  rioC_clear_in_halves(level, RIO_LOCALS * sizeof *level);
  const rio_word values[RIO_HALF_WINDOW] = {
      rioV_pass_one(vm, slots, call, level, 0), rioV_pass_one(vm, slots, call, level, 1),
      rioV_pass_one(vm, slots, call, level, 2), rioV_pass_one(vm, slots, call, level, 3)};
  for (int i = 0; i < RIO_HALF_WINDOW; i++) window[i] = values[i];
  vm->cache.level = level;
}

/* Opens the window on the level below, if the program has one. */
RIO_INLINE void rioV_lower_window(rio_vm *vm, rio_word *slots) {
  if (RIO_LIKELY(vm->cache.window_is_narrow)) {
    vm->cache.level -= RIO_LOCALS;
    rioV_fill_half(slots + RIO_SLOT_LOCAL, vm->cache.level);
  } else if (rioV_needs_window(vm)) {
    rioV_lower_wide_window(vm);
  }
}

#endif
