/* Starting and stopping threads, and their call stacks. */
#include "vm/interpreter/suspend.h"
#include "vm/locals.h"

#include <string.h>

const rio_thread *rioV_thread_of(const rio_vm *vm, int index) {
  RIO_ASSERT(index >= 0 && index < rioV_model_of(vm)->threads);
  return &vm->machine.threads[index];
}

const rio_thread *rioV_running_thread(const rio_vm *vm) { return vm->running.thread; }

static rio_thread *running_thread(rio_vm *vm) {
  RIO_ASSERT(vm->running.thread);
  return vm->running.thread;
}

rio_address rioV_thread_address(const rio_vm *vm, const rio_thread *thread) {
  if (thread == vm->running.thread) return rioV_running_address(vm);
  return thread->state == RIO_THREAD_WAITING ? thread->trippoint.at : thread->pc;
}

unsigned rioV_live_threads(const rio_vm *vm) { return vm->machine.live; }

static void tell_state(rio_vm *vm, const rio_thread *thread) {
  rioV_emit_event(
      vm, &(rio_event){.kind = RIO_EVENT_THREAD, .thread = thread->index, .index = thread->state});
}

/* A monitor may be reading _HX, and is reviewed when the scheduler looks again. */
void rioV_resume_thread(rio_vm *vm, rio_thread *thread) {
  RIO_ASSERT(thread->state == RIO_THREAD_WAITING);
  if (rioV_has_monitors(vm)) rioV_disturb(vm);
  thread->trippoint = (rio_trippoint){0};
  thread->state = RIO_THREAD_RUNNING;
  tell_state(vm, thread);
}

void rioV_set_state(rio_vm *vm, rio_thread *thread, rio_thread_state state) {
  rioV_disturb(vm);
  if (state != RIO_THREAD_WAITING) thread->trippoint = (rio_trippoint){0};
  if (thread->state == state) return;
  thread->state = (uint8_t)state;
  vm->machine.live &= ~(1U << thread->index);
  if (state != RIO_THREAD_STOPPED) vm->machine.live |= 1U << thread->index;
  tell_state(vm, thread);
  if (!vm->machine.live) vm->library->note_halt(vm);
}

void rioV_move_thread(rio_vm *vm, rio_thread *thread, rio_address address) {
  rioV_abandon_statements(vm, thread, thread->depth);
  thread->progress = (rio_progress){0};
  thread->pc = address;
  thread->announced = false;
  if (thread == vm->running.thread) vm->running.turn_is_over = true;
}

void rioV_start_thread(rio_vm *vm, int index, rio_address at, bool keeps_stack) {
  rio_thread *thread = &vm->machine.threads[index];
  RIO_ASSERT(thread->state == RIO_THREAD_STOPPED);
  if (!keeps_stack) thread->depth = 0;
  if (!keeps_stack || !thread->has_reference) thread->reference = rioV_clock_now(vm);
  thread->has_reference = true;
  /* A failure that no run has reported yet is not this start's. */
  if (vm->host.stop == RIO_FAILED) vm->host.stop = RIO_OK;
  rioV_move_thread(vm, thread, at);
  rioV_set_state(vm, thread, RIO_THREAD_RUNNING);
  if (!rioV_may_be_late(vm, thread)) return;
  rioV_begin_wait(vm, thread,
                  (rio_trippoint){.kind = RIO_WAIT_TIME, .at = at, .wakes = vm->machine.now});
}

void rioV_stop_thread(rio_vm *vm, int index) {
  rio_thread *thread = &vm->machine.threads[index];
  rioV_move_thread(vm, thread, RIO_NO_ADDRESS);
  rioV_set_state(vm, thread, RIO_THREAD_STOPPED);
}

void rioV_stop_all(rio_vm *vm) {
  for (int i = 0; i < rioV_model_of(vm)->threads; i++) {
    vm->machine.threads[i].depth = 0;
    rioV_stop_thread(vm, i);
  }
}

void rioV_jump(rio_vm *vm, rio_address target) { running_thread(vm)->pc = target; }

void rioV_set_result(rio_vm *vm, rio_num result) { running_thread(vm)->result = result; }

void rioV_set_reference(rio_vm *vm, rio_time reference) {
  running_thread(vm)->reference = reference;
}

rio_error rioV_push_call(rio_vm *vm, rio_address target) {
  rio_thread *thread = running_thread(vm);
  if (thread->depth == RIO_STACK_DEPTH)
    return rioV_fail(vm, RIO_E_STACK, "this call would be the 17th on the thread's stack");
  RIO_ASSERT(thread->pc != RIO_NO_RETURN);
  thread->depth++;
  thread->returns[thread->depth] = thread->pc * (uint32_t)sizeof(rio_instruction);
  thread->pc = target;
  return RIO_E_NONE;
}

rio_error rioV_call_subroutine(const rio_call *call, rio_address target) {
  rio_vm *vm = call->vm;
  rio_error error = rioV_push_call(vm, target);
  if (error || !vm->machine.locals) return error;
  rio_local *locals = rioV_locals(vm, call->thread, call->thread->depth);
  memset(locals, 0, RIO_LOCALS * sizeof *locals);
  RIO_EACH_ARGUMENT (call, argument) {
    int index = rioK_position_of(argument) - RIO_FIRST_PASSED;
    RIO_ASSERT(index < RIO_LOCALS);
    if (index < 0) continue;
    rio_word value = rioK_has_value(argument) ? rioV_word_of(rioV_value_of(call, argument)) : 0;
    locals[index] = rioV_passed_local(vm, argument, value, locals - RIO_LOCALS);
  }
  return RIO_E_NONE;
}

void rioV_drop_level(rio_vm *vm) {
  rio_thread *thread = running_thread(vm);
  if (thread->depth == 0) return;
  if (rioV_has_frame(thread, thread->depth)) rioV_leave_routine(vm, false);
  thread->depth--;
  rioV_abandon_statements(vm, thread, thread->depth);
}

void rioV_redirect_return(rio_vm *vm, rio_address target) {
  rio_thread *thread = running_thread(vm);
  RIO_ASSERT(rioV_has_frame(thread, thread->depth));
  rio_frame *frame = &thread->frames[thread->depth];
  frame->resume = target;
  frame->progress = (rio_progress){0};
  rioV_abandon_statements(vm, thread, thread->depth - 1);
}

/* A suspended statement always goes on, since it has not finished. A trippoint has: whether it is
 * waited out is the program's choice. */
static void return_from_routine(rio_vm *vm, rio_thread *thread, bool resumes_trippoint) {
  const rio_frame *frame = &thread->frames[thread->depth];
  rioV_abandon_statements(vm, thread, thread->depth);
  thread->depth--;
  thread->pc = frame->resume;
  thread->progress = frame->progress;
  bool was_in_trippoint =
      frame->trippoint.kind != RIO_WAIT_NONE && frame->trippoint.kind != RIO_WAIT_DEVICE;
  if (thread->pc == RIO_NO_ADDRESS)
    rioV_stop_thread(vm, thread->index);
  else if (thread->progress.stage == RIO_STAGE_AWAITING)
    rioV_wait_for_device(vm, thread, RIO_FOREVER);
  else if (resumes_trippoint && was_in_trippoint)
    rioV_begin_wait(vm, thread, frame->trippoint);
}

void rioV_return(rio_vm *vm, bool resumes_trippoint, bool rearms) {
  rio_thread *thread = running_thread(vm);
  vm->running.turn_is_over = true;
  if (thread->depth == 0) {
    rioV_stop_thread(vm, thread->index);
  } else if (rioV_has_frame(thread, thread->depth)) {
    rioV_leave_routine(vm, rearms);
    return_from_routine(vm, thread, resumes_trippoint);
  } else {
    thread->pc = rioV_return_address(thread, thread->depth);
    thread->depth--;
  }
}

/* An instruction of the statement that began a level, or RIO_NO_ADDRESS. */
static rio_address caller_at(const rio_thread *thread, int depth) {
  if (!rioV_has_frame(thread, depth)) return rioV_return_address(thread, depth) - 1;
  const rio_frame *frame = &thread->frames[depth];
  return frame->trippoint.kind != RIO_WAIT_NONE ? frame->trippoint.at : frame->resume;
}

int rioV_find_callers(const rio_vm *vm, const rio_thread *thread, rio_place *callers) {
  int count = 0;
  for (int depth = thread->depth; depth > 0; depth--) {
    rio_address caller = caller_at(thread, depth);
    if (caller != RIO_NO_ADDRESS) callers[count++] = rioV_place_of(&vm->program, caller);
  }
  return count;
}
