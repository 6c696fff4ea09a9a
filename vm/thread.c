/* Starting and stopping threads, and their call stacks. */
#include "vm/fault.h"

#include <string.h>

void rio_emit_event(rio_vm *vm, rio_event *event) {
  if (!vm->config.on_event) return;
  event->time = vm->now;
  if (event->kind != RIO_EVENT_THREAD) event->thread = vm->thread ? vm->thread->index : -1;
  /* What the host does from here is its own, and not the thread's. */
  rio_thread *running = vm->thread;
  vm->thread = NULL;
  vm->config.on_event(vm->config.user, vm, event);
  vm->thread = running;
}

void rio_set_state(rio_vm *vm, rio_thread *thread, rio_thread_state state) {
  rio_disturb(vm);
  if (state != RIO_THREAD_WAITING) thread->trippoint.kind = RIO_WAIT_NONE;
  if (thread->state == state) return;
  thread->state = state;
  rio_emit_event(
      vm, &(rio_event){.kind = RIO_EVENT_THREAD, .thread = thread->index, .index = (int)state});
}

static void move_to(rio_vm *vm, rio_thread *thread, const rio_cell *cell) {
  thread->ip = cell;
  thread->announced = false;
  thread->errand = (rio_errand){.count = 0};
  vm->turn_is_over |= thread == vm->thread;
}

void rio_start_thread(rio_vm *vm, rio_thread *thread, const rio_cell *at, bool keep_stack) {
  if (!keep_stack) {
    thread->depth = 0;
    thread->reference = vm->now;
  }
  move_to(vm, thread, at);
  rio_set_state(vm, thread, RIO_THREAD_RUNNING);
  if (vm->jitter)
    rio_wait_for(vm, thread, (rio_trippoint){.kind = RIO_WAIT_TIME, .cell = at, .wakes = vm->now});
}

/* Its stack is kept, for XQ to go on with after an error. */
void rio_stop_thread(rio_vm *vm, rio_thread *thread) {
  move_to(vm, thread, NULL);
  rio_set_state(vm, thread, RIO_THREAD_STOPPED);
}

void rio_stop_all(rio_vm *vm) {
  for (int i = 0; i < rio_model_of(vm)->threads; i++) {
    vm->threads[i].depth = 0;
    rio_stop_thread(vm, &vm->threads[i]);
  }
}

unsigned rio_live_threads(const rio_vm *vm) {
  unsigned live = 0;
  for (int i = 0; i < rio_model_of(vm)->threads; i++)
    live |= (unsigned)(vm->threads[i].state != RIO_THREAD_STOPPED) << i;
  return live;
}

const rio_cell *rio_thread_cell(const rio_thread *thread) {
  return thread->state == RIO_THREAD_WAITING ? thread->trippoint.cell : thread->ip;
}

rio_local *rio_locals(const rio_vm *vm, const rio_thread *thread, int depth) {
  return vm->locals + (ptrdiff_t)(thread->index * (RIO_STACK_DEPTH + 1) + depth) * RIO_LOCALS;
}

rio_error rio_push_call(rio_vm *vm, rio_thread *thread, const rio_cell *target) {
  if (thread->depth == RIO_STACK_DEPTH)
    return rio_fail(vm, RIO_E_STACK, "this call would be the 17th on the thread's stack");
  thread->returns[++thread->depth] = thread->ip;
  thread->ip = target;
  return RIO_E_NONE;
}

bool rio_enter_routine(rio_vm *vm, rio_thread *thread, rio_routine routine) {
  if (thread->state == RIO_THREAD_STOPPED) thread->depth = 0;
  if (thread->depth == RIO_STACK_DEPTH) return false;
  thread->returns[++thread->depth] = NULL;
  thread->frames[thread->depth] = (rio_frame){routine, thread->ip, thread->trippoint};
  if (vm->locals) memset(rio_locals(vm, thread, thread->depth), 0, RIO_LOCALS * sizeof(rio_local));
  move_to(vm, thread, vm->program.routines[routine]);
  rio_set_state(vm, thread, RIO_THREAD_RUNNING);
  return true;
}

static rio_routine routine_at(const rio_thread *thread, int depth) {
  return depth > 0 && !thread->returns[depth] ? thread->frames[depth].routine : RIO_ROUTINE_COUNT;
}

rio_routine rio_top_routine(const rio_thread *thread) { return routine_at(thread, thread->depth); }

bool rio_is_in_routine(const rio_thread *thread, rio_routine first, rio_routine last) {
  for (int depth = thread->depth; depth > 0 && thread->state != RIO_THREAD_STOPPED; depth--)
    if (routine_at(thread, depth) >= first && routine_at(thread, depth) <= last) return true;
  return false;
}

void rio_drop_level(rio_vm *vm, rio_thread *thread) {
  rio_routine routine = rio_top_routine(thread);
  if (routine <= RIO_ININT3) vm->interrupts[routine].armed = false;
  if (routine != RIO_ROUTINE_COUNT) rio_disturb(vm);
  if (thread->depth > 0) thread->depth--;
}

void rio_return(rio_vm *vm, rio_thread *thread, bool resume_trippoint, bool rearm) {
  const rio_frame *frame = &thread->frames[thread->depth];
  bool is_routine = rio_top_routine(thread) != RIO_ROUTINE_COUNT;
  thread->ip = is_routine ? frame->resume : thread->returns[thread->depth];
  vm->turn_is_over = true;
  if (is_routine) rio_disturb(vm);
  if (is_routine && frame->routine <= RIO_ININT3) vm->interrupts[frame->routine].armed &= rearm;
  if (thread->depth > 0) thread->depth--;
  if (!thread->ip)
    rio_stop_thread(vm, thread);
  else if (is_routine && resume_trippoint && frame->trippoint.kind != RIO_WAIT_NONE &&
           frame->trippoint.kind != RIO_WAIT_DEVICE)
    rio_wait_for(vm, thread, frame->trippoint);
}

int rio_find_callers(const rio_vm *vm, const rio_thread *thread, rio_place *callers) {
  int count = 0;
  for (int depth = thread->depth; depth > 0; depth--) {
    const rio_frame *frame = &thread->frames[depth];
    const rio_cell *cell = thread->returns[depth]  ? thread->returns[depth] - 1
                           : frame->trippoint.kind ? frame->trippoint.cell
                                                   : frame->resume;
    if (cell) callers[count++] = rio_cell_place(&vm->program, cell);
  }
  return count;
}
