/* Making, freeing, listing and sending variables and arrays. */
#include "stdlib/board.h"

rio_error rioS_find_named_array(rio_call *call, const rio_instruction *argument, rio_name *name,
                                uint32_t *length) {
  *name = rioV_array_name(rioV_symbols_of(call->vm), argument->b);
  *length = rioV_array_at(call->vm, argument->b).length;
  return *length ? RIO_E_NONE : rioV_fail_undimensioned(call->vm, RIO_E_NO_ARRAY, *name);
}

static rio_error dimension(rio_call *call, const rio_instruction *argument) {
  rio_vm *vm = call->vm;
  rio_num length = rioV_value_of(call, argument);
  if (!rioC_field_accepts(rioV_model_of(vm), call->row->fields, &length))
    return rioV_fail_field(vm, call->row->fields, length);
  return rioV_dimension(vm, argument->b, (uint32_t)rioC_whole(length));
}

/* The arrays before one that does not fit are still made. */
rio_error rioS_do_dimension(rio_call *call) {
  RIO_EACH_ARGUMENT (call, argument) {
    rio_error error = RIO_E_NONE;
    if (rioK_kind_of(argument) == RIO_ARG_QUERY)
      rioS_answer(call->vm, rioS_read_free_space(call->vm, (rio_operand){.id = RIO_OP_DM}), 0);
    else
      error = dimension(call, argument);
    if (error) return error;
  }
  return RIO_E_NONE;
}

rio_error rioS_do_deallocate(rio_call *call) {
  rio_vm *vm = call->vm;
  RIO_EACH_ARGUMENT (call, argument) {
    switch (rioK_kind_of(argument)) {
    case RIO_ARG_QUERY:
      rioS_answer(vm, rioS_read_free_space(vm, (rio_operand){.id = RIO_OP_DA}), 0);
      break;
    case RIO_ARG_VARIABLE: rioV_free_variable(vm, argument->a); break;
    case RIO_ARG_ALL_VARIABLES: rioV_free_variables(vm); break;
    case RIO_ARG_ALL_ARRAYS: rioV_free_arrays(vm); break;
    default: rioV_free_array(vm, argument->b); break;
    }
  }
  return RIO_E_NONE;
}

/* The first and last elements that QU or QD names. */
static rio_error find_stretch(rio_call *call, rio_transfer *stretch) {
  uint32_t length;
  rio_error error = rioS_find_named_array(call, call->arguments, &stretch->array, &length);
  if (error) return error;
  stretch->next = (uint32_t)rioV_integer(call, 1);
  stretch->last = rioV_given(call, 2) ? (uint32_t)rioV_integer(call, 2) : length - 1;
  if (stretch->next <= stretch->last && stretch->last < length) return RIO_E_NONE;
  return rioV_fail(call->vm, RIO_E_INDEX,
                   "%u to %u is not a stretch of `%s`, which runs from 0 to %u",
                   (unsigned)stretch->next, (unsigned)stretch->last,
                   rioC_spelled(stretch->array).text, (unsigned)length - 1);
}

rio_error rioS_do_upload_array(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_transfer stretch = {.error = RIO_E_NONE};
  rio_error error = find_stretch(call, &stretch);
  if (error) return error;
  const rio_word *items = rioV_array_at(vm, call->arguments->b).items;
  for (uint32_t i = stretch.next; i <= stretch.last; i++) {
    rioS_say_number(vm, rioV_number_of(items[i]), rioS_default_format(vm));
    if (call->values[3] == 0)
      rioS_say_text(vm, "\r\n", 2);
    else if (i < stretch.last)
      rioS_say_text(vm, ",", 1);
  }
  rioS_say_text(vm, &(char){RIO_CONTROL_Z}, 1);
  return RIO_E_NONE;
}

rio_error rioS_do_download_array(rio_call *call) {
  rio_error error = find_stretch(call, &rioV_board_of(call->vm)->asker->transfer);
  return error ? error : rioS_begin_transfer(call->vm, RIO_TAKES_VALUES, 0);
}

rio_error rioS_do_list_arrays(rio_call *call) {
  RIO_EACH_ARRAY (call->vm, each) {
    rioS_say_line(call->vm, "%s[%u]", rioC_spelled(each.name).text,
                  (unsigned)rioV_array_at(call->vm, each.index).length);
  }
  return RIO_E_NONE;
}

rio_error rioS_do_list_variables(rio_call *call) {
  rio_vm *vm = call->vm;
  RIO_EACH_VARIABLE (vm, each) {
    char text[RIO_NUM_TEXT_SIZE];
    rio_num value = rioV_slot_value(rioV_symbols_of(vm), each.index);
    size_t length = rioC_print_number(value, rioS_default_format(vm), text);
    rioS_say_line(vm, "%s=%.*s", rioC_spelled(each.name).text, (int)length, text);
  }
  return RIO_E_NONE;
}

/* _DA, _DM, _DL and _UL: how many more arrays, elements, labels and variables would fit. */
rio_num rioS_read_free_space(rio_vm *vm, rio_operand operand) {
  const rio_model *model = rioV_model_of(vm);
  switch (operand.id) {
  case RIO_OP_DA: return RIO_NUM(model->arrays - rioV_symbols_of(vm)->array_count);
  case RIO_OP_DM: return RIO_NUM(model->elements - (int)rioV_used_elements(vm));
  case RIO_OP_DL: return RIO_NUM(model->labels - (int)rioV_program_of(vm)->labels.lines.count);
  default: return RIO_NUM(model->variables - rioV_symbols_of(vm)->variable_count);
  }
}
