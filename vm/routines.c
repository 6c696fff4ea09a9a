/* Automatic subroutines, by the rows that the library gives. They are entered between lines, and
 * looked at only after something has changed, so an armed interrupt costs nothing. */
#include "vm/locals.h"

#include <string.h>

uint32_t rioV_raised_routines(const rio_vm *vm) { return vm->machine.control.raised; }

void rioV_raise_routine(rio_vm *vm, rio_routine_id id, bool is_raised) {
  RIO_ASSERT(id < RIO_ROUTINE_COUNT);
  if (is_raised)
    vm->machine.control.raised |= RIO_ROUTINE_BIT(id);
  else
    vm->machine.control.raised &= ~RIO_ROUTINE_BIT(id);
  rioV_disturb(vm);
}

void rioV_lower_routines(rio_vm *vm) {
  for (int i = 0; i < vm->library->routine_count; i++) {
    const rio_routine_row *row = &vm->library->routines[i];
    if (!row->outlasts_load) rioV_raise_routine(vm, row->id, false);
  }
}

bool rioV_routine_will_restart(const rio_vm *vm) {
  uint32_t raised = vm->machine.control.raised;
  for (int i = 0; raised && i < vm->library->routine_count; i++) {
    const rio_routine_row *row = &vm->library->routines[i];
    if (row->stays_raised && row->starts_thread && (raised & RIO_ROUTINE_BIT(row->id)) &&
        rioV_has_routine(&vm->program, row->id))
      return true;
  }
  return false;
}

bool rioV_catch(rio_vm *vm, rio_error code) {
  RIO_ASSERT(code != RIO_E_NONE);
  for (int i = 0; i < vm->library->routine_count; i++) {
    const rio_routine_row *row = &vm->library->routines[i];
    if (row->catches != code || !rioV_has_routine(&vm->program, row->id)) continue;
    rioV_raise_routine(vm, row->id, true);
    return true;
  }
  return false;
}

static rio_routine_id routine_at(const rio_thread *thread, int depth) {
  return rioV_has_frame(thread, depth) ? thread->frames[depth].routine : RIO_NO_ROUTINE;
}

rio_routine_id rioV_top_routine(const rio_thread *thread) {
  return routine_at(thread, thread->depth);
}

bool rioV_is_in_routine(const rio_thread *thread, uint32_t routines) {
  if (thread->state == RIO_THREAD_STOPPED) return false;
  for (int depth = thread->depth; depth > 0; depth--)
    if (rioV_has_frame(thread, depth) && (routines & RIO_ROUTINE_BIT(routine_at(thread, depth))))
      return true;
  return false;
}

/* A suspended statement's progress moves into the frame, and its held operands stay where they
 * are, one level down. So it goes on after the routine as if nothing had come between. */
bool rioV_enter_routine(rio_vm *vm, rio_thread *thread, rio_routine_id id) {
  RIO_ASSERT(rioV_has_routine(&vm->program, id));
  if (thread->state == RIO_THREAD_STOPPED) {
    thread->depth = 0;
    rioV_move_thread(vm, thread, RIO_NO_ADDRESS);
  }
  if (thread->depth == RIO_STACK_DEPTH) return false;
  if (!thread->has_reference) thread->reference = vm->machine.now;
  thread->has_reference = true;
  thread->depth++;
  thread->returns[thread->depth] = RIO_NO_RETURN;
  thread->frames[thread->depth] = (rio_frame){thread->trippoint, thread->progress, thread->pc, id};
  if (vm->machine.locals)
    memset(rioV_locals(vm, thread, thread->depth), 0, RIO_LOCALS * sizeof(rio_local));
  rioV_move_thread(vm, thread, vm->program.routines[id]);
  rioV_set_state(vm, thread, RIO_THREAD_RUNNING);
  return true;
}

void rioV_leave_routine(rio_vm *vm, bool rearms) {
  rio_routine_id id = rioV_top_routine(vm->running.thread);
  rioV_disturb(vm); /* another may have been waiting for this one to end */
  for (int i = 0; i < vm->library->routine_count && !rearms; i++) {
    const rio_routine_row *row = &vm->library->routines[i];
    if (row->id == id && row->needs_rearming) rioV_raise_routine(vm, id, false);
  }
}

static bool may_break_in(const rio_thread *thread, const rio_routine_row *row) {
  return thread->state != RIO_THREAD_HELD && !thread->progress.defers_routines &&
         !rioV_is_in_routine(thread, row->excluded_by);
}

/* One that cannot be entered yet stays raised. One that has nowhere to run is passed over. */
static void attend(rio_vm *vm, const rio_routine_row *row) {
  int index = row->find_thread ? row->find_thread(vm, row->id) : 0;
  if (index < 0) return;
  rio_thread *thread = &vm->machine.threads[index];
  bool can_run = rioV_has_routine(&vm->program, row->id) &&
                 (row->starts_thread || thread->state != RIO_THREAD_STOPPED);
  if (can_run) {
    if (!may_break_in(thread, row) || !rioV_enter_routine(vm, thread, row->id)) return;
    rioV_idle_break(vm);
    if (row->note_entry) row->note_entry(vm, row->id);
  }
  if (!row->stays_raised) rioV_raise_routine(vm, row->id, false);
}

void rioV_attend_routines(rio_vm *vm) {
  for (int i = 0; i < vm->library->routine_count; i++) {
    const rio_routine_row *row = &vm->library->routines[i];
    if (vm->machine.control.raised & RIO_ROUTINE_BIT(row->id)) attend(vm, row);
  }
}
