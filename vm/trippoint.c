/* Waiting and waking. A wait is looked at between lines, and only after something has changed. */
#include "vm/vm.h"

enum { MOST_JITTER = 8 };

/* A delay of a few commands, from a xorshift generator. */
static rio_time next_jitter(rio_vm *vm) {
  uint32_t state = vm->machine.control.jitter;
  if (state == 0) return 0;
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  vm->machine.control.jitter = state;
  return (state >> 8) % MOST_JITTER * vm->host.command_time;
}

/* When a wait that is due to end at a time really does. */
static rio_time late_time(rio_vm *vm, const rio_thread *thread, rio_time wakes) {
  const rio_steering *steering = vm->host.steering;
  rio_time *delay = &vm->machine.control.delays[thread->index];
  if (steering) return steering->schedule(steering->self, thread, wakes);
  wakes += *delay + next_jitter(vm);
  *delay = 0;
  return wakes;
}

void rioV_delay_thread(rio_vm *vm, rio_thread *thread, rio_time delay) {
  if (thread->trippoint.kind != RIO_WAIT_TIME)
    vm->machine.control.delays[thread->index] = delay;
  else if (thread->trippoint.wakes < RIO_END_OF_TIME)
    thread->trippoint.wakes += delay;
}

static bool has_come(const rio_vm *vm, const rio_thread *thread, const rio_trippoint *trippoint) {
  const rio_steering *steering = vm->host.steering;
  if (RIO_UNLIKELY(steering)) {
    if (trippoint->kind == RIO_WAIT_TIME) return steering->is_due(steering->self, trippoint);
    steering->prepare_wait(steering->self, trippoint);
  }
  if (trippoint->kind == RIO_WAIT_TIME) return trippoint->wakes <= vm->machine.now;
  const rio_wait_row *row = &vm->library->waits[trippoint->kind];
  if (row->has_come) return row->has_come(vm, trippoint);
  return trippoint->wakes <= vm->machine.now || thread->progress.stage == RIO_STAGE_ANSWERED;
}

void rioV_begin_wait(rio_vm *vm, rio_thread *thread, rio_trippoint trippoint) {
  RIO_ASSERT(trippoint.kind != RIO_WAIT_NONE);
  if (thread == vm->running.thread) vm->running.turn_is_over = true;
  if (trippoint.wakes != RIO_FOREVER) rioV_note_effect(vm); /* it is held against the clock */
  if (trippoint.kind == RIO_WAIT_TIME && RIO_UNLIKELY(rioV_may_be_late(vm, thread)))
    trippoint.wakes = late_time(vm, thread, trippoint.wakes);
  if (has_come(vm, thread, &trippoint)) return;
  thread->trippoint = trippoint;
  rioV_set_state(vm, thread, RIO_THREAD_WAITING);
}

void rioV_wait_for(rio_vm *vm, rio_trippoint trippoint) {
  RIO_ASSERT(vm->running.thread);
  trippoint.at = rioV_running_address(vm);
  rioV_begin_wait(vm, vm->running.thread, trippoint);
}

/* This is the commonest wait, so its trippoint is written where it stays and is never copied. */
void rioV_wait_until(rio_vm *vm, rio_time wakes) {
  rio_thread *thread = vm->running.thread;
  RIO_ASSERT(thread && wakes != RIO_FOREVER);
  if (RIO_UNLIKELY(rioV_may_be_late(vm, thread) || wakes <= vm->machine.now)) {
    rioV_wait_for(vm, (rio_trippoint){.kind = RIO_WAIT_TIME, .wakes = wakes});
    return;
  }
  vm->running.turn_is_over = true;
  rioV_note_effect(vm);
  thread->trippoint =
      (rio_trippoint){.kind = RIO_WAIT_TIME, .at = rioV_running_address(vm), .wakes = wakes};
  rioV_set_state(vm, thread, RIO_THREAD_WAITING);
}

/* A wait for a time has had its jitter already. Any other turns into one for that long. */
static void end_wait(rio_vm *vm, rio_thread *thread) {
  RIO_ASSERT(thread->state == RIO_THREAD_WAITING);
  rio_time wakes = vm->machine.now;
  if (thread->trippoint.kind != RIO_WAIT_TIME) wakes = late_time(vm, thread, wakes);
  rioV_idle_break(vm);
  if (wakes == vm->machine.now) {
    rioV_resume_thread(vm, thread);
    return;
  }
  thread->trippoint =
      (rio_trippoint){.kind = RIO_WAIT_TIME, .at = thread->trippoint.at, .wakes = wakes};
  rioV_disturb(vm);
}

void rioV_wake(rio_vm *vm, int index, rio_error failure) {
  rio_thread *thread = &vm->machine.threads[index];
  RIO_ASSERT(!vm->running.thread && thread->state == RIO_THREAD_WAITING);
  if (!failure) {
    rioV_disturb(vm);
    end_wait(vm, thread);
    return;
  }
  /* The wait is over, so #CMDERR must not be able to go back to it. */
  rio_address address = thread->trippoint.at;
  thread->trippoint = (rio_trippoint){.at = address};
  vm->running.thread = thread;
  rioV_raise(vm, address, failure);
  vm->running.thread = NULL;
}

void rioV_attend_waits(rio_vm *vm) {
  rio_thread *thread = vm->machine.threads;
  for (unsigned live = vm->machine.live; live; live >>= 1, thread++) {
    if (thread->state == RIO_THREAD_WAITING && has_come(vm, thread, &thread->trippoint))
      end_wait(vm, thread);
  }
}
