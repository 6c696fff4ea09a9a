/* Reading and writing slots, elements and locals, with the reasons why that can fail. */
#include "vm/interpreter/reference.h"

#include "core/maths.h"
#include "vm/call.h"
#include "vm/fault.h"

rio_error rio_fail_unset(rio_vm *vm, rio_name name) {
  rio_fail(vm, RIO_E_VARIABLE, "`%s` is read before it has been set", rio_spelled(name).text);
  return rio_blame(vm, RIO_E_VARIABLE, name);
}

rio_error rio_fail_undimensioned(rio_vm *vm, rio_error code, rio_name name) {
  rio_fail(vm, code, "the array `%s` has not been made with DM", rio_spelled(name).text);
  return rio_blame(vm, code, name);
}

rio_error rio_fail_operator(rio_vm *vm, rio_operator op) {
  return rio_fail(vm, RIO_E_RANGE, "the right side of `%s` is zero", rio_operator_text(op));
}

static rio_error fail_missing(rio_vm *vm, int slot) {
  if (slot >= RIO_SLOT_INPUT_BANK)
    return rio_fail(vm, RIO_E_RANGE, "the back end lacks some of the inputs in bank %d",
                    slot - RIO_SLOT_INPUT_BANK);
  rio_io kind = rio_slot_kind(slot);
  return rio_fail_missing(vm, kind, slot - rio_point_slot(kind, 0));
}

rio_error rio_read_slot(rio_vm *vm, unsigned slot, rio_num *value) {
  rio_word word = vm->symbols.slots.items[slot];
  *value = rio_number_of(word);
  if (rio_is_number(word)) return RIO_E_NONE;
  if (word == RIO_WORD_STALE) return rio_retry(vm, RIO_FOREVER);
  if (word == RIO_WORD_MISSING) return fail_missing(vm, (int)slot);
  return rio_fail_unset(vm, rio_slot_name(&vm->symbols, slot));
}

static rio_error find_room(rio_vm *vm, unsigned slot) {
  const rio_model *model = rio_model_of(vm);
  if (vm->symbols.variable_count < model->variables) return RIO_E_NONE;
  rio_name name = rio_slot_name(&vm->symbols, slot);
  rio_fail(vm, RIO_E_NAMES, "there is no room for `%s`: the %s holds %d variables",
           rio_spelled(name).text, model->name, model->variables);
  return rio_blame(vm, RIO_E_NAMES, name);
}

rio_error rio_write_variable(rio_vm *vm, unsigned slot, rio_num value) {
  rio_word *word = &vm->symbols.slots.items[slot];
  if (*word == RIO_WORD_UNSET) {
    rio_error error = find_room(vm, slot);
    if (error) return error;
    vm->symbols.variable_count++;
  }
  *word = rio_word_of(value);
  return RIO_E_NONE;
}

static bool reads_a(const rio_cell *cell) {
  if (rio_opcode_of(cell) != RIO_DO_ARGUMENT)
    return rio_opcode_row_of(rio_opcode_of(cell))->a == RIO_HOLDS_SLOT;
  return rio_kind_of(cell) == RIO_ARG_VALUE || rio_kind_of(cell) == RIO_ARG_ELEMENT;
}

static rio_error admit_slot(rio_vm *vm, unsigned slot) {
  rio_num ignored;
  return rio_is_temporary(slot) ? RIO_E_NONE : rio_read_slot(vm, slot, &ignored);
}

rio_error rio_admit(rio_vm *vm, const rio_cell *first, const rio_cell *end) {
  rio_error error = RIO_E_NONE;
  for (const rio_cell *cell = first; cell < end && !error; cell++) {
    if (reads_a(cell)) error = admit_slot(vm, cell->a);
    if (!error && rio_opcode_row_of(rio_opcode_of(cell))->b == RIO_HOLDS_SLOT)
      error = admit_slot(vm, cell->b);
  }
  return error;
}

rio_error rio_find_element(rio_vm *vm, uint32_t array, rio_num index, rio_word **element) {
  const rio_array *found = &vm->symbols.arrays.items[array];
  rio_name name = vm->symbols.array_names.list.items[array];
  int32_t at = rio_whole(index);
  if (found->length == 0) return rio_fail_undimensioned(vm, RIO_E_FUNCTION, name);
  if ((uint32_t)at >= found->length) {
    rio_fail(vm, RIO_E_INDEX, "index %d is outside `%s`, which runs from 0 to %u", (int)at,
             rio_spelled(name).text, (unsigned)found->length - 1);
    return rio_blame(vm, RIO_E_INDEX, name);
  }
  *element = &found->items[at];
  return RIO_E_NONE;
}

rio_error rio_read_element(rio_vm *vm, uint32_t array, rio_num index, rio_num *value) {
  if (array < RIO_IMAGE_ARRAYS) {
    rio_result read = {0};
    rio_error error = rio_call_function(vm, RIO_FN_IN + array, index, &read);
    *value = read.value;
    return error;
  }
  *value = RIO_NUM(vm->symbols.arrays.items[array].length);
  if (*value > 0 && rio_whole(index) == -1 && rio_has(rio_model_of(vm), RIO_HAS_ARGUMENTS))
    return RIO_E_NONE;
  rio_word *element = NULL;
  rio_error error = rio_find_element(vm, array, index, &element);
  if (element) *value = rio_number_of(*element);
  return error;
}

rio_error rio_call_function(rio_vm *vm, unsigned id, rio_num argument, rio_result *result) {
  *result = (rio_result){0};
  if (id >= RIO_FN_COUNT)
    return rio_call_host(vm, vm->language.extensions[id - RIO_FN_COUNT], &argument, 1,
                         &result->value);
  const rio_function *row = rio_function_row(id);
  if (!rio_field_accepts(rio_model_of(vm), &row->argument, &argument))
    return rio_fail_field(vm, &row->argument, argument);
  if (!rio_function_is_maths(id))
    return vm->library->read_point(vm, id - RIO_FN_IN, rio_whole(argument), &result->value);
  *result = rio_maths(id, argument);
  if (!result->error) return RIO_E_NONE;
  return rio_fail(vm, result->error, "%s has no value for %s", row->help.name,
                  rio_shown(argument).text);
}

rio_error rio_find_line(rio_vm *vm, int32_t line, const rio_cell **cell) {
  if ((uint32_t)line >= rio_line_count(&vm->program))
    return rio_fail(vm, RIO_E_NO_LABEL, "the program has no line %d", (int)line);
  *cell = rio_line_cell(&vm->program, (uint32_t)line);
  return RIO_E_NONE;
}
