/* Computed jumps, calls with arguments, returns, and starting and stopping threads. */
#include "stdlib/board.h"
#include "vm/interpreter/reference.h"

#include <string.h>

rio_error rio_do_jump(rio_call *call) {
  call->is_pure = true;
  return rio_find_line(call->vm, rio_integer(call, 0), &call->thread->ip);
}

/* A local that is passed by value or by reference takes along the array that it may stand for. */
static rio_local pass(const rio_call *call, const rio_cell *argument, const rio_local *callers) {
  const rio_vm *vm = call->vm;
  if (rio_kind_of(argument) == RIO_ARG_VARIABLE) return (rio_local){.variable = argument->a};
  if (rio_kind_of(argument) == RIO_ARG_VALUE)
    return (rio_local){.value = rio_word_of(rio_slot_value(vm, argument->a))};
  if (rio_kind_of(argument) == RIO_ARG_TEXT) {
    const char *text = rio_text_of(call, argument);
    return (rio_local){rio_word_of(rio_from_string(text, strlen(text))),
                       .array = rio_name_of(text)};
  }
  const rio_local *named = &callers[argument->a];
  return (rio_local){.local = named->local ? named->local : (uint32_t)(named - vm->locals) + 1};
}

rio_error rio_do_call(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_thread *thread = call->thread;
  const rio_cell *target = NULL;
  rio_error error = rio_find_line(vm, rio_integer(call, 0), &target);
  if (!error) error = rio_push_call(vm, thread, target);
  if (error || !vm->locals) return error;
  rio_local *locals = rio_locals(vm, thread, thread->depth);
  memset(locals, 0, RIO_LOCALS * sizeof *locals);
  RIO_EACH_ARGUMENT(call, argument)
  if (rio_position_of(argument) >= RIO_FIRST_PASSED)
    locals[rio_position_of(argument) - RIO_FIRST_PASSED] =
        pass(call, argument, locals - RIO_LOCALS);
  return RIO_E_NONE;
}

rio_error rio_do_zero_stack(rio_call *call) {
  do rio_drop_level(call->vm, call->thread);
  while (call->values[0] == 0 && call->thread->depth > 0);
  return RIO_E_NONE;
}

rio_error rio_do_end(rio_call *call) {
  if (call->id != RIO_CMD_RE && call->values[1]) call->vm->comint_armed = true;
  if (rio_given(call, 2)) call->thread->result = call->values[2];
  rio_return(call->vm, call->thread, call->values[0] != 0, false);
  return RIO_E_NONE;
}

rio_error rio_do_end_interrupt(rio_call *call) {
  rio_return(call->vm, call->thread, call->values[0] != 0, call->values[1] == 0);
  return RIO_E_NONE;
}

/* _ED2 and _ED3 carry a statement's place on its line in their fraction. */
static rio_error find_start(rio_call *call, const rio_cell **start) {
  const rio_program *program = &call->vm->program;
  const rio_cell *argument = rio_argument_at(call, 0);
  uint32_t line = (uint32_t)rio_integer(call, 0);
  if (line > 0 && line == rio_line_count(program) && call->values[2]) {
    *start = rio_line_cell(program, line);
    return RIO_E_NONE;
  }
  rio_error error = rio_find_line(call->vm, (int32_t)line, start);
  if (error || !argument) return error;
  uint32_t site = program->lines.items[line].site +
                  (uint32_t)(rio_slot_value(call->vm, argument->a) & RIO_FRACTION);
  if (site < program->lines.items[line + 1].site) *start = rio_site_cell(program, site);
  return RIO_E_NONE;
}

rio_error rio_do_execute(rio_call *call) {
  rio_thread *thread = &call->vm->threads[rio_integer(call, 1)];
  const rio_cell *start = NULL;
  rio_error error = find_start(call, &start);
  if (error) return error;
  /* Thread 0 is running its own #CMDERR, so there it is the return that is redirected. */
  if (thread == call->thread && call->values[2] && rio_top_routine(thread) == RIO_CMDERR)
    thread->frames[thread->depth].resume = start;
  else if (thread->state != RIO_THREAD_STOPPED)
    return rio_fail(call->vm, RIO_E_THREAD_BUSY, "thread %d is already running; HX %d stops it",
                    thread->index, thread->index);
  else
    rio_start_thread(call->vm, thread, start, call->values[2] != 0);
  return RIO_E_NONE;
}

rio_error rio_do_halt(rio_call *call) {
  if (rio_given(call, 0))
    rio_stop_thread(call->vm, &call->vm->threads[rio_integer(call, 0)]);
  else
    rio_stop_all(call->vm);
  return RIO_E_NONE;
}

rio_error rio_do_abort(rio_call *call) {
  if (call->values[0] == 0 || !rio_is_dmc(rio_model_of(call->vm))) rio_stop_all(call->vm);
  return RIO_E_NONE;
}

static int line_of(const rio_vm *vm, const rio_thread *thread) {
  if (thread->state == RIO_THREAD_STOPPED) return -1;
  if (thread == vm->thread) return (int)rio_cell_line(&vm->program, vm->cell) + 1;
  return (int)rio_cell_line(&vm->program, rio_thread_cell(thread));
}

rio_num rio_read_thread(rio_vm *vm, rio_operand operand) {
  const rio_thread *thread = &vm->threads[rio_digit(operand)];
  switch (operand.id) {
  case RIO_OP_HX:
    return RIO_NUM(thread->state == RIO_THREAD_HELD ? RIO_THREAD_RUNNING : thread->state);
  case RIO_OP_XQ: return RIO_NUM(line_of(vm, thread));
  case RIO_OP_ZS: return RIO_NUM(thread->depth);
  case RIO_OP_NO: return RIO_NUM(rio_live_threads(vm));
  case RIO_OP_JS: return vm->thread ? vm->thread->result : thread->result;
  default: return RIO_NUM_ONE; /* the abort input, which is never active */
  }
}
