#include "vm/call.h"

#include "vm/fault.h"

#include <string.h>

const rio_cell *rio_argument_at(const rio_call *call, int field) {
  RIO_EACH_ARGUMENT(call, argument)
  if (rio_position_of(argument) == field) return argument;
  return NULL;
}

int rio_first_letter(const rio_call *call) {
  int letter = 0;
  while (call->letters >> letter > 0 && !(call->letters >> letter & 1)) letter++;
  return letter;
}

static rio_error read_argument(rio_call *call, const rio_cell *argument) {
  int position = rio_position_of(argument);
  rio_argument_kind kind = rio_kind_of(argument);
  if (position >= RIO_MOST_FIELDS) return RIO_E_NONE;
  *(kind == RIO_ARG_QUERY ? &call->asked : &call->given) |= 1U << position;
  if (kind != RIO_ARG_VALUE) return RIO_E_NONE;
  const rio_field *field = rio_command_field(call->row, position);
  rio_num *value = &call->values[position];
  *value = rio_slot_value(call->vm, argument->a);
  if (!rio_field_is_expression(field) || rio_field_accepts(rio_model_of(call->vm), field, value))
    return RIO_E_NONE;
  return rio_fail_field(call->vm, field, *value);
}

static rio_error read_arguments(rio_call *call) {
  memset(call->values, 0, sizeof call->values);
  for (int i = 0; i < call->row->field_count; i++) call->values[i] = call->row->fields[i].initial;
  RIO_EACH_ARGUMENT(call, argument) {
    rio_error error = read_argument(call, argument);
    if (error) return error;
  }
  return RIO_E_NONE;
}

rio_error rio_call_host(rio_vm *vm, const rio_extension *extension, const rio_num *arguments,
                        int count, rio_num *result) {
  rio_thread *running = vm->thread;
  vm->thread = NULL;
  *result = 0;
  int code = extension->run(extension->user, vm, arguments, count, result);
  vm->thread = running;
  *result = rio_wrap((uint64_t)*result);
  vm->polling.effects++;
  if (code == 0) return RIO_E_NONE;
  bool is_known = code > 0 && code <= UINT8_MAX && rio_error_text((rio_error)code);
  return rio_fail(vm, is_known ? (rio_error)code : RIO_E_OPERAND, "the host's %s answered %d",
                  extension->name, code);
}

static rio_error run_extension(const rio_call *call) {
  const rio_extension *extension = call->vm->language.extensions[call->id - rio_command_count()];
  int count = 0;
  while (call->given >> count) count++;
  rio_num ignored;
  return rio_call_host(call->vm, extension, call->values, count, &ignored);
}

rio_error rio_run_command(rio_vm *vm, const rio_cell *cell, const char *texts) {
  /* Field by field, since clearing the whole would cost more than many a command. */
  rio_call call;
  call.vm = vm;
  call.thread = vm->thread;
  call.id = cell->a;
  call.row = rio_language_command(&vm->language, cell->a);
  call.cell = cell;
  call.arguments = cell + 1;
  call.end = cell + 1 + cell->b;
  call.texts = texts;
  call.letters = call.given = call.asked = 0;
  call.is_pure = false;
  if (cell->b > 0 && rio_kind_of(call.arguments) == RIO_ARG_LETTERS)
    call.letters = rio_wide(call.arguments++);
  if (call.letters & RIO_VARIABLE_LETTER)
    return rio_fail(vm, RIO_E_NOT_SIMULATED, "an axis variable here is not simulated");
  /* A message's items have no ranges, and its handler takes them one by one. */
  rio_error error = call.id == RIO_CMD_MG ? RIO_E_NONE : read_arguments(&call);
  if (error) return error;
  if (call.id >= RIO_SIMULATED_COMMANDS) return run_extension(&call);
  error = vm->library->command(&call);
  vm->polling.effects += !call.is_pure;
  return error;
}
