/* Computed jumps, calls with arguments, returns, and starting and stopping threads. */
#include "stdlib/board.h"

rio_error rioS_do_jump(rio_call *call) {
  rio_address target = 0;
  rio_error error = rioV_find_line(call->vm, rioV_integer(call, 0), &target);
  if (!error) rioV_jump(call->vm, target);
  return error;
}

rio_error rioS_do_call(rio_call *call) {
  rio_address target = 0;
  rio_error error = rioV_find_line(call->vm, rioV_integer(call, 0), &target);
  return error ? error : rioV_call_subroutine(call, target);
}

/* ZS 1 forgets one level, and ZS 0 all of them. */
rio_error rioS_do_zero_stack(rio_call *call) {
  do rioV_drop_level(call->vm);
  while (call->values[0] == 0 && call->thread->depth > 0);
  return RIO_E_NONE;
}

/* EN and RE. The fields say whether to resume a trippoint, whether to arm #COMINT, and _JS. */
rio_error rioS_do_end(rio_call *call) {
  if (call->id != RIO_CMD_RE && call->values[1]) rioS_state_of(call->vm)->entry.is_armed = true;
  if (rioV_given(call, 2)) rioV_set_result(call->vm, call->values[2]);
  rioV_return(call->vm, call->values[0] != 0, false);
  return RIO_E_NONE;
}

rio_error rioS_do_end_interrupt(rio_call *call) {
  rioV_return(call->vm, call->values[0] != 0, call->values[1] == 0);
  return RIO_E_NONE;
}

/* _ED2 and _ED3 carry a statement's place on its line in their fraction. After an error in the last
 * statement, _ED3 is the line past the end. */
static rio_error find_start(const rio_call *call, rio_address *start) {
  const rio_program *program = rioV_program_of(call->vm);
  const rio_instruction *argument = rioV_argument_at(call, 0);
  uint32_t line = (uint32_t)rioV_integer(call, 0);
  if (line > 0 && line == rioV_line_count(program) && call->values[2]) {
    *start = rioV_line_address(program, line);
    return RIO_E_NONE;
  }
  rio_error error = rioV_find_line(call->vm, (int32_t)line, start);
  if (error || !argument) return error;
  uint32_t place = (uint32_t)(rioV_value_of(call, argument) & RIO_FRACTION);
  uint32_t site = program->lines.items[line].site + place;
  if (site < program->lines.items[line + 1].site) *start = rioV_site_address(program, site);
  return RIO_E_NONE;
}

/* A third field keeps the thread's stack, to go on after an error. */
rio_error rioS_do_execute(rio_call *call) {
  const rio_thread *thread = rioV_thread_of(call->vm, rioV_integer(call, 1));
  bool keeps_stack = call->values[2] != 0;
  rio_address start = 0;
  rio_error error = find_start(call, &start);
  if (error) return error;
  /* Thread 0 is running its own #CMDERR, so there it is the return that is redirected. */
  if (thread == call->thread && keeps_stack && rioV_top_routine(thread) == RIO_ROUTINE_CMDERR)
    rioV_redirect_return(call->vm, start);
  else if (thread->state != RIO_THREAD_STOPPED)
    return rioV_fail(call->vm, RIO_E_THREAD_BUSY, "thread %d is already running; HX %d stops it",
                     thread->index, thread->index);
  else
    rioV_start_thread(call->vm, thread->index, start, keeps_stack);
  return RIO_E_NONE;
}

rio_error rioS_do_halt(rio_call *call) {
  if (rioV_given(call, 0))
    rioV_stop_thread(call->vm, rioV_integer(call, 0));
  else
    rioV_stop_all(call->vm);
  return RIO_E_NONE;
}

rio_error rioS_do_abort(rio_call *call) {
  rioM_abort(call->vm);
  if (call->values[0] == 0 || !rioC_is_dmc(rioV_model_of(call->vm))) rioV_stop_all(call->vm);
  return RIO_E_NONE;
}

/* A thread that asks about itself is told the line after, since it has fetched its own. */
static int line_of(const rio_vm *vm, const rio_thread *thread) {
  if (thread->state == RIO_THREAD_STOPPED) return -1;
  int line = (int)rioV_line_holding(rioV_program_of(vm), rioV_thread_address(vm, thread));
  return thread == rioV_running_thread(vm) ? line + 1 : line;
}

rio_num rioS_read_thread(rio_vm *vm, rio_operand operand) {
  const rio_thread *thread = rioV_thread_of(vm, rioS_digit(operand));
  const rio_thread *running = rioV_running_thread(vm);
  switch (operand.id) {
  case RIO_OP_HX:
    return RIO_NUM(thread->state == RIO_THREAD_HELD ? RIO_THREAD_RUNNING : thread->state);
  case RIO_OP_XQ: return RIO_NUM(line_of(vm, thread));
  case RIO_OP_ZS: return RIO_NUM(thread->depth);
  case RIO_OP_NO: return RIO_NUM(rioV_live_threads(vm));
  case RIO_OP_JS: return running ? running->result : thread->result;
  default: return RIO_NUM(!rioM_is_aborting(vm));
  }
}
