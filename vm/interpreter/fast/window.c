#include "vm/interpreter/fast/window.h"

/* Locals are copied half at a time, which is quicker than a loop over as many as are used. */
enum { HALF = RIO_LOCALS / 2 };

RIO_INLINE void fill_half(rio_word *window, const rio_local *locals) {
  for (int i = 0; i < HALF; i++) window[i] = locals[i].value;
}

RIO_INLINE void save_half(const rio_word *window, rio_local *locals) {
  for (int i = 0; i < HALF; i++) locals[i].value = window[i];
}

RIO_INLINE void open_on(rio_vm *vm, rio_local *level) {
  rio_word *window = rioV_slots(vm) + RIO_SLOT_LOCAL;
  rio_array *arrays = vm->cache.arrays;
  vm->cache.level = level;
  fill_half(window, level);
  if (vm->program.uses.locals > HALF) fill_half(window + HALF, level + HALF);
  for (int i = 0; i < vm->program.uses.passed_arrays; i++)
    arrays[RIO_PASSED_ARRAYS + i] = level[i].array ? arrays[level[i].array] : (rio_array){0};
}

RIO_INLINE void save(const rio_vm *vm) {
  const rio_word *window = rioV_slots(vm) + RIO_SLOT_LOCAL;
  save_half(window, vm->cache.level);
  if (vm->program.uses.locals > HALF) save_half(window + HALF, vm->cache.level + HALF);
}

void rioV_open_window(rio_vm *vm, const rio_thread *thread) {
  open_on(vm, rioV_locals(vm, thread, thread->depth));
}

void rioV_save_window(const rio_vm *vm) { save(vm); }

void rioV_switch_window(rio_vm *vm, const rio_thread *thread) {
  save(vm);
  open_on(vm, rioV_locals(vm, thread, thread->depth));
}

void rioV_raise_window(rio_vm *vm) {
  save(vm);
  open_on(vm, vm->cache.level + RIO_LOCALS);
}

/* Where calls pass arguments, each clears its level, so none can find what the last one left. */
void rioV_lower_window(rio_vm *vm) {
  if (!vm->program.uses.passes_arguments) save(vm);
  open_on(vm, vm->cache.level - RIO_LOCALS);
}

RIO_INLINE void pass_other(const rio_vm *vm, const rio_instruction *argument, rio_local *level) {
  level[rioK_position_of(argument) - RIO_FIRST_PASSED] =
      rioV_passed_local(vm, argument, rioV_slots(vm)[argument->a], level - RIO_LOCALS);
}

/* The call's first argument is its line. */
void rioV_pass_arguments(rio_vm *vm, const rio_instruction *call) {
  _Static_assert(RIO_ARG_VALUE == 0, "the field c of a value is its position");
  const rio_word *slots = rioV_slots(vm);
  const rio_instruction *end = call + 1 + call->b;
  rio_local *level = vm->cache.level + RIO_LOCALS;
  save(vm);
  rioC_clear_in_halves(level, RIO_LOCALS * sizeof *level);
  for (const rio_instruction *argument = call + 2; argument < end; argument++) {
    size_t index = (size_t)argument->c - RIO_FIRST_PASSED;
    if (RIO_LIKELY(index < RIO_LOCALS))
      level[index].value = slots[argument->a];
    else
      pass_other(vm, argument, level);
  }
  open_on(vm, level);
}
