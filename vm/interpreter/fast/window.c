#include "vm/interpreter/fast/window.h"

enum { HALF = RIO_HALF_WINDOW };

RIO_INLINE void open_on(rio_vm *vm, rio_local *level) {
  rio_word *window = rioV_slots(vm) + RIO_SLOT_LOCAL;
  rio_array *arrays = vm->cache.arrays;
  vm->cache.level = level;
  rioV_fill_half(window, level);
  if (vm->program.uses.locals > HALF) rioV_fill_half(window + HALF, level + HALF);
  for (int i = 0; i < vm->program.uses.passed_arrays; i++)
    arrays[RIO_PASSED_ARRAYS + i] = level[i].array ? arrays[level[i].array] : (rio_array){0};
}

RIO_INLINE void save(const rio_vm *vm) {
  const rio_word *window = rioV_slots(vm) + RIO_SLOT_LOCAL;
  rioV_save_half(window, vm->cache.level);
  if (vm->program.uses.locals > HALF) rioV_save_half(window + HALF, vm->cache.level + HALF);
}

void rioV_open_window(rio_vm *vm, const rio_thread *thread) {
  const rio_vocabulary *uses = &vm->program.uses;
  vm->cache.window_is_narrow =
      uses->passes_arguments && uses->locals <= HALF && !uses->passed_arrays;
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
void rioV_lower_wide_window(rio_vm *vm) {
  if (!vm->program.uses.passes_arguments) save(vm);
  open_on(vm, vm->cache.level - RIO_LOCALS);
}

void rioV_pass_wide(rio_vm *vm, const rio_instruction *call) {
  rio_local *level = vm->cache.level + RIO_LOCALS;
  save(vm);
  rioC_clear_in_halves(level, RIO_LOCALS * sizeof *level);
  for (int i = 0; i < rioV_passed_count(call); i++)
    level[i].value = rioV_pass_one(vm, rioV_slots(vm), call, level, i);
  open_on(vm, level);
}
