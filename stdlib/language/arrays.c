/* Making, freeing, listing and sending variables and arrays. */
#include "stdlib/board.h"
#include "vm/interpreter/fast_path.h"
#include "vm/interpreter/reference.h"

static rio_name array_name(const rio_vm *vm, uint32_t array) {
  return vm->symbols.array_names.list.items[array];
}

rio_error rio_find_named_array(rio_call *call, const rio_cell *argument, rio_name *name,
                               uint32_t *length) {
  *name = array_name(call->vm, argument->b);
  *length = call->vm->symbols.arrays.items[argument->b].length;
  return *length ? RIO_E_NONE : rio_fail_undimensioned(call->vm, RIO_E_NO_ARRAY, *name);
}

rio_array rio_array_named(const rio_vm *vm, rio_name name) {
  uint32_t array = rio_find_array(&vm->symbols, name);
  return array == RIO_ABSENT ? (rio_array){NULL, 0} : vm->symbols.arrays.items[array];
}

rio_error rio_dimension(rio_vm *vm, uint32_t array, uint32_t length) {
  const rio_model *model = rio_model_of(vm);
  rio_name name = array_name(vm, array);
  uint32_t old = vm->symbols.arrays.items[array].length;
  uint32_t room = (uint32_t)model->elements - vm->elements.used + old;
  rio_error error = RIO_E_NONE;
  if (old == 0 && vm->symbols.array_count == model->arrays)
    error = rio_fail(vm, RIO_E_NAMES, "there is no room for `%s`: the %s holds %d arrays",
                     rio_spelled(name).text, model->name, model->arrays);
  else if (length > room)
    error = rio_fail(vm, RIO_E_ARRAY_SPACE, "`%s` needs %u elements, and %u of the %d are free",
                     rio_spelled(name).text, (unsigned)length, (unsigned)room, model->elements);
  else
    rio_resize_array(&vm->symbols, &vm->elements, array, length);
  return error ? rio_blame(vm, error, name) : RIO_E_NONE;
}

rio_error rio_do_dimension(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_error error = RIO_E_NONE;
  for (const rio_cell *argument = call->arguments; argument < call->end && !error; argument++) {
    rio_num length = rio_slot_value(vm, argument->a);
    if (rio_kind_of(argument) == RIO_ARG_QUERY)
      rio_answer(vm, rio_read_room(vm, (rio_operand){.id = RIO_OP_DM}), 0);
    else if (!rio_field_accepts(rio_model_of(vm), call->row->fields, &length))
      error = rio_fail_field(vm, call->row->fields, length);
    else
      error = rio_dimension(vm, argument->b, (uint32_t)rio_whole(length));
  }
  return error;
}

static void free_variable(rio_vm *vm, unsigned slot) {
  if (!rio_is_number(vm->symbols.slots.items[slot])) return;
  vm->symbols.slots.items[slot] = RIO_WORD_UNSET;
  vm->symbols.variable_count--;
  rio_rearm_guards(vm);
}

static void free_array(rio_vm *vm, uint32_t array) {
  if (vm->symbols.arrays.items[array].length > 0)
    rio_resize_array(&vm->symbols, &vm->elements, array, 0);
}

void rio_free_variables(rio_vm *vm) {
  for (uint32_t i = 0; i < vm->symbols.variable_slots.count; i++)
    free_variable(vm, vm->symbols.variable_slots.items[i]);
}

void rio_free_arrays(rio_vm *vm) {
  for (uint32_t i = RIO_IMAGE_ARRAYS; i < vm->symbols.arrays.count; i++)
    vm->symbols.arrays.items[i].length = 0;
  vm->symbols.array_count = 0;
  vm->elements.used = 0;
}

rio_error rio_do_deallocate(rio_call *call) {
  rio_vm *vm = call->vm;
  RIO_EACH_ARGUMENT(call, argument) {
    switch (rio_kind_of(argument)) {
    case RIO_ARG_QUERY: rio_answer(vm, rio_read_room(vm, (rio_operand){.id = RIO_OP_DA}), 0); break;
    case RIO_ARG_VARIABLE: free_variable(vm, argument->a); break;
    case RIO_ARG_ALL_VARIABLES: rio_free_variables(vm); break;
    case RIO_ARG_ALL_ARRAYS: rio_free_arrays(vm); break;
    default: free_array(vm, argument->b); break;
    }
  }
  return RIO_E_NONE;
}

/* The first and last elements that QU or QD names. */
static rio_error find_stretch(rio_call *call, rio_transfer *stretch) {
  uint32_t length;
  rio_error error = rio_find_named_array(call, call->arguments, &stretch->array, &length);
  if (error) return error;
  stretch->next = (uint32_t)rio_integer(call, 1);
  stretch->last = rio_given(call, 2) ? (uint32_t)rio_integer(call, 2) : length - 1;
  if (stretch->next <= stretch->last && stretch->last < length) return RIO_E_NONE;
  return rio_fail(call->vm, RIO_E_INDEX,
                  "%u to %u is not a stretch of `%s`, which runs from 0 to %u",
                  (unsigned)stretch->next, (unsigned)stretch->last,
                  rio_spelled(stretch->array).text, (unsigned)length - 1);
}

rio_error rio_do_upload_array(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_transfer stretch = {.error = RIO_E_NONE};
  rio_error error = find_stretch(call, &stretch);
  if (error) return error;
  const rio_word *items = vm->symbols.arrays.items[call->arguments->b].items;
  for (uint32_t i = stretch.next; i <= stretch.last; i++) {
    rio_say_number(vm, rio_number_of(items[i]), rio_default_format(vm));
    if (call->values[3] == 0)
      rio_say_text(vm, "\r\n", 2);
    else if (i < stretch.last)
      rio_say_text(vm, ",", 1);
  }
  rio_say_text(vm, &(char){RIO_CONTROL_Z}, 1);
  return RIO_E_NONE;
}

rio_error rio_do_download_array(rio_call *call) {
  rio_error error = find_stretch(call, &call->vm->board->asker->transfer);
  return error ? error : rio_begin_transfer(call->vm, RIO_TAKES_VALUES, 0);
}

rio_error rio_do_list_arrays(rio_call *call) {
  const rio_symbols *symbols = &call->vm->symbols;
  rio_name name = 0;
  for (uint32_t array; (array = rio_next_array(symbols, &name)) != RIO_ABSENT;)
    rio_say_line(call->vm, "%s[%u]", rio_spelled(name).text,
                 (unsigned)symbols->arrays.items[array].length);
  return RIO_E_NONE;
}

rio_error rio_do_list_variables(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_name name = 0;
  for (uint32_t slot; (slot = rio_next_variable(&vm->symbols, &name)) != RIO_ABSENT;) {
    char value[RIO_NUM_TEXT_SIZE];
    size_t length = rio_print_number(rio_slot_value(vm, slot), rio_default_format(vm), value);
    rio_say_line(vm, "%s=%.*s", rio_spelled(name).text, (int)length, value);
  }
  return RIO_E_NONE;
}

rio_num rio_read_room(rio_vm *vm, rio_operand operand) {
  const rio_model *model = rio_model_of(vm);
  switch (operand.id) {
  case RIO_OP_DA: return RIO_NUM(model->arrays - vm->symbols.array_count);
  case RIO_OP_DM: return RIO_NUM(model->elements - (int)vm->elements.used);
  case RIO_OP_DL: return RIO_NUM(model->labels - (int)vm->program.labels.lines.count);
  default: return RIO_NUM(model->variables - vm->symbols.variable_count);
  }
}
