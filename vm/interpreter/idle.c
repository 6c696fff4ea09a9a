#include "vm/vm.h"

#include <string.h>

enum { FIRST_INTERVAL = 8, LAST_INTERVAL = 1 << 22, LONGEST_CYCLE = 2048 };

static size_t stack_size(const rio_thread *thread) {
  return (size_t)(thread->depth + 1) * sizeof(const rio_cell *);
}

static void begin(rio_vm *vm, int next) {
  rio_polling *polling = &vm->polling;
  polling->is_probing = true;
  polling->effects_seen = polling->effects;
  polling->began = vm->commands;
  polling->turn = next;
  polling->noted_count = 0;
  for (int i = 0; i < rio_model_of(vm)->threads; i++) {
    const rio_thread *thread = &vm->threads[i];
    polling->threads[i].ip = thread->ip;
    polling->threads[i].depth = thread->depth;
    memcpy(polling->threads[i].returns, thread->returns, stack_size(thread));
  }
}

static bool threads_are_back(const rio_vm *vm, int next) {
  const rio_polling *polling = &vm->polling;
  bool are_back = next == polling->turn && vm->commands > polling->began;
  for (int i = 0; are_back && i < rio_model_of(vm)->threads; i++) {
    const rio_thread *thread = &vm->threads[i];
    are_back = polling->threads[i].ip == thread->ip && polling->threads[i].depth == thread->depth &&
               memcmp(polling->threads[i].returns, thread->returns, stack_size(thread)) == 0;
  }
  return are_back;
}

static bool variables_are_back(const rio_vm *vm) {
  const rio_polling *polling = &vm->polling;
  for (int i = 0; i < polling->noted_count; i++)
    if (vm->symbols.slots.items[polling->noted[i].slot] != polling->noted[i].value) return false;
  return true;
}

static void end(rio_vm *vm, bool found) {
  rio_polling *polling = &vm->polling;
  polling->is_probing = false;
  polling->period = found ? vm->commands - polling->began : 0;
  if (found)
    polling->interval = 0;
  else if (polling->interval < LAST_INTERVAL)
    polling->interval = 2 * polling->interval + FIRST_INTERVAL;
  polling->probe_at = vm->commands + polling->interval;
}

void rio_polling_update(rio_vm *vm, int next) {
  rio_polling *polling = &vm->polling;
  if (polling->period > 0 && !rio_is_polling(polling)) rio_polling_restart(vm);
  if (polling->is_probing) {
    if (polling->effects != polling->effects_seen || vm->commands - polling->began > LONGEST_CYCLE)
      end(vm, false);
    else if (threads_are_back(vm, next))
      end(vm, variables_are_back(vm));
  } else if (polling->period == 0 && vm->commands >= polling->probe_at) {
    begin(vm, next);
  }
}

void rio_polling_note(rio_vm *vm, const rio_cell *last) {
  rio_polling *polling = &vm->polling;
  if (!polling->is_probing || rio_opcode_row_of(rio_opcode_of(last))->c != RIO_HOLDS_RESULT) return;
  for (int i = 0; i < polling->noted_count; i++)
    if (polling->noted[i].slot == last->c) return;
  if (polling->noted_count == RIO_MOST_NOTED) {
    polling->effects++;
    return;
  }
  polling->noted[polling->noted_count].slot = last->c;
  polling->noted[polling->noted_count++].value = vm->symbols.slots.items[last->c];
}

void rio_polling_restart(rio_vm *vm) {
  rio_polling *polling = &vm->polling;
  polling->effects++;
  polling->is_probing = false;
  polling->period = 0;
  polling->interval = 0;
  polling->probe_at = vm->commands + FIRST_INTERVAL;
}
