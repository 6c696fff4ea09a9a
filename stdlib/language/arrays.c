/* Making, freeing, listing and sending variables and arrays. */
#include "stdlib/board.h"

rio_error rio_find_named_array(rio_call *call, const rio_instruction *argument, rio_name *name,
                               uint32_t *length) {
  *name = rio_array_name(rio_symbols_of(call->vm), argument->b);
  *length = rio_array_at(call->vm, argument->b).length;
  return *length ? RIO_E_NONE : rio_fail_undimensioned(call->vm, RIO_E_NO_ARRAY, *name);
}

static rio_error dimension(rio_call *call, const rio_instruction *argument) {
  rio_vm *vm = call->vm;
  rio_num length = rio_value_of(call, argument);
  if (!rio_field_accepts(rio_model_of(vm), call->row->fields, &length))
    return rio_fail_field(vm, call->row->fields, length);
  return rio_dimension(vm, argument->b, (uint32_t)rio_whole(length));
}

/* The arrays before one that does not fit are still made. */
rio_error rio_do_dimension(rio_call *call) {
  RIO_EACH_ARGUMENT (call, argument) {
    rio_error error = RIO_E_NONE;
    if (rio_kind_of(argument) == RIO_ARG_QUERY)
      rio_answer(call->vm, rio_read_free_space(call->vm, (rio_operand){.id = RIO_OP_DM}), 0);
    else
      error = dimension(call, argument);
    if (error) return error;
  }
  return RIO_E_NONE;
}

rio_error rio_do_deallocate(rio_call *call) {
  rio_vm *vm = call->vm;
  RIO_EACH_ARGUMENT (call, argument) {
    switch (rio_kind_of(argument)) {
    case RIO_ARG_QUERY:
      rio_answer(vm, rio_read_free_space(vm, (rio_operand){.id = RIO_OP_DA}), 0);
      break;
    case RIO_ARG_VARIABLE: rio_free_variable(vm, argument->a); break;
    case RIO_ARG_ALL_VARIABLES: rio_free_variables(vm); break;
    case RIO_ARG_ALL_ARRAYS: rio_free_arrays(vm); break;
    default: rio_free_array(vm, argument->b); break;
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
  const rio_word *items = rio_array_at(vm, call->arguments->b).items;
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
  rio_error error = find_stretch(call, &rio_board_of(call->vm)->asker->transfer);
  return error ? error : rio_begin_transfer(call->vm, RIO_TAKES_VALUES, 0);
}

rio_error rio_do_list_arrays(rio_call *call) {
  RIO_EACH_ARRAY (call->vm, each) {
    rio_say_line(call->vm, "%s[%u]", rio_spelled(each.name).text,
                 (unsigned)rio_array_at(call->vm, each.index).length);
  }
  return RIO_E_NONE;
}

rio_error rio_do_list_variables(rio_call *call) {
  rio_vm *vm = call->vm;
  RIO_EACH_VARIABLE (vm, each) {
    char text[RIO_NUM_TEXT_SIZE];
    rio_num value = rio_slot_value(rio_symbols_of(vm), each.index);
    size_t length = rio_print_number(value, rio_default_format(vm), text);
    rio_say_line(vm, "%s=%.*s", rio_spelled(each.name).text, (int)length, text);
  }
  return RIO_E_NONE;
}

/* _DA, _DM, _DL and _UL: how many more arrays, elements, labels and variables would fit. */
rio_num rio_read_free_space(rio_vm *vm, rio_operand operand) {
  const rio_model *model = rio_model_of(vm);
  switch (operand.id) {
  case RIO_OP_DA: return RIO_NUM(model->arrays - rio_symbols_of(vm)->array_count);
  case RIO_OP_DM: return RIO_NUM(model->elements - (int)rio_used_elements(vm));
  case RIO_OP_DL: return RIO_NUM(model->labels - (int)rio_program_of(vm)->labels.lines.count);
  default: return RIO_NUM(model->variables - rio_symbols_of(vm)->variable_count);
  }
}
