/* Makes a rio_call of a COMMAND and its arguments, and hands it to the library or the host. */
#include "vm/interpreter/reference.h"

const rio_instruction *rioV_argument_at(const rio_call *call, int field) {
  RIO_EACH_ARGUMENT (call, argument) {
    if (rioK_position_of(argument) == field) return argument;
  }
  return NULL;
}

int rioV_first_letter(const rio_call *call) {
  int letter = 0;
  while (call->letters >> letter > 0 && !(call->letters >> letter & 1)) letter++;
  return letter;
}

/* Every value is taken before the handler runs, so nothing that it or a callback does can change
 * one, and a wait for a stale input comes before any effect. */
static rio_error fetch_numbers(rio_call *call) {
  RIO_ASSERT(call->end - call->arguments <= RIO_MOST_ARGUMENTS);
  const rio_instruction *end = call->end;
  const bool is_resumed = call->vm->running.held != NULL;
  rio_num *number = call->numbers;
  for (const rio_instruction *argument = call->arguments; argument < end; argument++, number++) {
    if (!rioK_has_value(argument)) continue;
    rio_word word = is_resumed ? RIO_WORD_UNSET : *rioV_word_in(call->vm, argument->a);
    *number = rioV_number_of(word);
    if (RIO_LIKELY(rioV_is_number(word))) continue;
    rio_error error = rioV_fetch(call->vm, argument, RIO_SIDE_A, number);
    if (error) return error;
  }
  return RIO_E_NONE;
}

static rio_error read_field(rio_call *call, const rio_instruction *argument) {
  int position = rioK_position_of(argument);
  rio_argument_kind kind = rioK_kind_of(argument);
  if (position >= RIO_MOST_FIELDS) return RIO_E_NONE;
  if (kind == RIO_ARG_QUERY)
    call->asked |= 1U << position;
  else
    call->given |= 1U << position;
  if (kind != RIO_ARG_VALUE) return RIO_E_NONE;
  const rio_field *field = rioC_command_field(call->row, position);
  rio_num *value = &call->values[position];
  *value = rioV_value_of(call, argument);
  if (!rioC_field_is_expression(field) || rioC_field_accepts(rioV_model_of(call->vm), field, value))
    return RIO_E_NONE;
  return rioV_fail_field(call->vm, field, *value);
}

static rio_error read_fields(rio_call *call) {
  rioC_clear_in_halves(call->values, sizeof call->values);
  RIO_ASSERT(call->row->field_count <= RIO_MOST_FIELDS);
  int count = call->row->shape == RIO_SHAPE_AXES ? 0 : call->row->field_count;
  for (int i = 0; i < count; i++) call->values[i] = call->row->fields[i].initial;
  RIO_EACH_ARGUMENT (call, argument) {
    rio_error error = read_field(call, argument);
    if (error) return error;
  }
  return RIO_E_NONE;
}

static rio_error run_extension(const rio_call *call) {
  RIO_ASSERT(call->id >= RIO_COMMAND_COUNT);
  const rio_extension *extension =
      rioV_language_of(call->vm)->extensions[call->id - RIO_COMMAND_COUNT];
  int count = 0;
  while (call->given >> count) count++;
  rio_num ignored;
  return rioV_call_host(call->vm, extension, call->values, count, &ignored);
}

/* Field by field, since clearing the whole would cost more than many a command. */
static void begin_call(rio_vm *vm, const rio_instruction *command, rio_call *call) {
  call->vm = vm;
  call->thread = vm->running.thread;
  call->id = command->a;
  call->row = rioC_language_command(rioV_language_of(vm), command->a);
  call->arguments = command + 1;
  call->end = command + rioK_length_of(command);
  call->texts = vm->running.code->texts.items;
  call->letters = 0;
  call->given = 0;
  call->asked = 0;
}

static bool starts_with(const rio_call *call, rio_argument_kind kind) {
  return call->arguments < call->end && rioK_kind_of(call->arguments) == kind;
}

static bool takes_axis(const rio_call *call, int axis) {
  const rio_model *model = rioV_model_of(call->vm);
  if (call->row->flags & RIO_MOTION)
    return rioC_command_axes(model, call->row) & RIO_AXIS_BIT(axis);
  return axis < rioC_command_letters(model, call->row);
}

/* Takes the letters off the front of the arguments. An axis variable becomes its letter. */
static rio_error read_letters(rio_call *call) {
  call->letters = rioK_wide(call->arguments);
  for (call->arguments++; starts_with(call, RIO_ARG_AXIS); call->arguments++) {
    rio_num axis = 0;
    rio_error error = rioV_fetch(call->vm, call->arguments, RIO_SIDE_A, &axis);
    if (error) return error;
    char letter = rioC_axis_letter(rioC_whole(axis));
    if (!takes_axis(call, rioC_whole(axis)))
      return rioV_fail(call->vm, rioC_letter_refusal(call->row),
                       "`~%c` is %c, which %s cannot take on the %s",
                       'a' + call->arguments->a - RIO_SLOT_AXIS, letter, call->row->help.name,
                       rioV_model_of(call->vm)->name);
    call->letters |= RIO_LETTER(letter);
  }
  return RIO_E_NONE;
}

rio_error rioV_run_command(rio_vm *vm, const rio_instruction *command) {
  rio_call call;
  begin_call(vm, command, &call);
  rio_error error = starts_with(&call, RIO_ARG_LETTERS) ? read_letters(&call) : RIO_E_NONE;
  if (!error) error = fetch_numbers(&call);
  /* A message's items have no ranges, and its handler takes them one by one. */
  if (!error && call.id != RIO_CMD_MG) error = read_fields(&call);
  if (error) return error;
  return call.id < RIO_COMMAND_COUNT ? vm->library->command(&call) : run_extension(&call);
}
