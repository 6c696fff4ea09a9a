/* Reading and writing slots, variables and arrays, with the reasons why that can fail. */
#include "core/maths.h"
#include "vm/interpreter/guards.h"
#include "vm/interpreter/reference.h"

#include <string.h>

const rio_symbols *rio_symbols_of(const rio_vm *vm) { return &vm->machine.symbols; }

/* ---- Slots and variables --------------------------------------------------------------------- */

static rio_error fail_missing(rio_vm *vm, int slot) {
  if (slot >= RIO_SLOT_INPUT_BANK)
    return rio_fail(vm, RIO_E_RANGE, "the back end lacks some of the inputs in bank %d",
                    slot - RIO_SLOT_INPUT_BANK);
  rio_io kind = rio_slot_kind(slot);
  return rio_fail_missing(vm, kind, slot - rio_point_slot(kind, 0));
}

rio_error rio_read_slot(rio_vm *vm, unsigned slot, rio_num *value) {
  RIO_ASSERT(slot < vm->machine.symbols.slots.count);
  rio_word word = rio_slots(vm)[slot];
  *value = rio_number_of(word);
  if (rio_is_number(word)) return RIO_E_NONE;
  if (word == RIO_WORD_STALE) return rio_block(vm, RIO_FOREVER);
  if (word == RIO_WORD_MISSING) return fail_missing(vm, (int)slot);
  return rio_fail_unset(vm, rio_slot_name(&vm->machine.symbols, slot));
}

void rio_put_image(rio_vm *vm, unsigned slot, rio_word word) {
  RIO_ASSERT(slot >= RIO_SLOT_DI && slot < RIO_SLOT_AXIS);
  rio_word old = rio_slots(vm)[slot];
  if (old == word) return;
  rio_slots(vm)[slot] = word;
  rio_disturb(vm);
  if (!rio_is_number(word)) rio_rearm_guards(vm);
  if (rio_is_number(word) != rio_is_number(old)) rio_forget_arrays(vm);
}

void rio_put_output(rio_vm *vm, rio_io kind, int index, rio_num value) {
  rio_word *slot = &rio_slots(vm)[rio_point_slot(kind, index)];
  RIO_ASSERT((kind == RIO_DO || kind == RIO_AO) && rio_is_number(*slot));
  *slot = rio_word_of(value);
  rio_tell_output(vm, kind, index + rio_model_of(vm)->first_point, value);
}

bool rio_put_unheard_outputs(rio_vm *vm, int first, int count, uint64_t bits) {
  if (rio_has_backend(vm) || rio_hears_outputs(vm)) return false;
  RIO_ASSERT(count <= 0 || first + count <= rio_model_of(vm)->digital_outputs);
  rio_word *outputs = rio_slots(vm) + RIO_SLOT_DO;
  rio_word changes = 0;
  for (int i = 0; i < count; i++) {
    rio_word value = (rio_word)(bits >> i & 1) * RIO_WORD_ONE;
    changes |= outputs[first + i] ^ value;
    outputs[first + i] = value;
  }
  if (changes) rio_note_effect(vm);
  return true;
}

static rio_error make_variable(rio_vm *vm, unsigned slot) {
  const rio_model *model = rio_model_of(vm);
  rio_symbols *symbols = &vm->machine.symbols;
  if (symbols->variable_count < model->variables) {
    symbols->variable_count++;
    return RIO_E_NONE;
  }
  rio_name name = rio_slot_name(symbols, slot);
  rio_fail(vm, RIO_E_NAMES, "there is no room for `%s`: the %s holds %d variables",
           rio_spelled(name).text, model->name, model->variables);
  return rio_blame(vm, RIO_E_NAMES, name);
}

rio_error rio_write_variable(rio_vm *vm, unsigned slot, rio_num value) {
  RIO_ASSERT(slot >= RIO_FIXED_SLOTS && slot < vm->machine.symbols.slots.count);
  rio_error error = rio_slots(vm)[slot] == RIO_WORD_UNSET ? make_variable(vm, slot) : RIO_E_NONE;
  if (!error) rio_slots(vm)[slot] = rio_word_of(value);
  return error;
}

/* A new name may move the slots, and with them the process image. */
uint32_t rio_name_variable(rio_vm *vm, rio_name name) {
  const rio_word *before = rio_slots(vm);
  uint32_t slot = rio_declare_variable(rio_heap_of(vm), &vm->machine.symbols, name);
  if (rio_slots(vm) != before) rio_forget_arrays(vm);
  return slot;
}

void rio_free_variable(rio_vm *vm, unsigned slot) {
  RIO_ASSERT(slot >= RIO_FIXED_SLOTS);
  if (!rio_is_number(rio_slots(vm)[slot])) return;
  rio_slots(vm)[slot] = RIO_WORD_UNSET;
  vm->machine.symbols.variable_count--;
  rio_rearm_guards(vm);
}

void rio_free_variables(rio_vm *vm) {
  const rio_symbols *symbols = &vm->machine.symbols;
  for (uint32_t i = 0; i < symbols->variable_slots.count; i++)
    rio_free_variable(vm, symbols->variable_slots.items[i]);
  RIO_ASSERT(symbols->variable_count == 0);
}

rio_named rio_next_variable(rio_vm *vm, rio_name after) {
  rio_symbols *symbols = &vm->machine.symbols;
  rio_names_sort(&symbols->variable_names);
  for (;;) {
    uint32_t index = rio_names_next(&symbols->variable_names, after);
    if (index == RIO_ABSENT) return (rio_named){0, RIO_ABSENT};
    after = symbols->variable_names.list.items[index];
    uint16_t slot = symbols->variable_slots.items[index];
    if (rio_is_number(symbols->slots.items[slot])) return (rio_named){after, slot};
  }
}

/* ---- Arrays ---------------------------------------------------------------------------------- */

uint32_t rio_name_array(rio_vm *vm, rio_name name) {
  return rio_declare_array(rio_heap_of(vm), &vm->machine.symbols, name);
}

rio_array rio_array_at(const rio_vm *vm, uint32_t array) {
  if (array == RIO_ABSENT) return (rio_array){NULL, 0};
  RIO_ASSERT(array < vm->machine.symbols.arrays.count);
  rio_extent extent = vm->machine.symbols.arrays.items[array];
  RIO_ASSERT(extent.first + extent.length <= vm->machine.elements.used);
  return (rio_array){vm->machine.elements.words.items + extent.first, extent.length};
}

rio_array rio_array_named(const rio_vm *vm, rio_name name) {
  return rio_array_at(vm, rio_find_array(&vm->machine.symbols, name));
}

uint32_t rio_used_elements(const rio_vm *vm) { return vm->machine.elements.used; }

rio_named rio_next_array(rio_vm *vm, rio_name after) {
  rio_symbols *symbols = &vm->machine.symbols;
  rio_names_sort(&symbols->array_names);
  for (;;) {
    uint32_t array = rio_names_next(&symbols->array_names, after);
    if (array == RIO_ABSENT) return (rio_named){0, RIO_ABSENT};
    after = rio_array_name(symbols, array);
    if (symbols->arrays.items[array].length > 0) return (rio_named){after, array};
  }
}

static void resize(rio_vm *vm, uint32_t array, uint32_t length) {
  rio_resize_array(&vm->machine.symbols, &vm->machine.elements, array, length);
  rio_forget_arrays(vm);
}

rio_error rio_dimension(rio_vm *vm, uint32_t array, uint32_t length) {
  RIO_ASSERT(length > 0);
  const rio_model *model = rio_model_of(vm);
  rio_name name = rio_array_name(&vm->machine.symbols, array);
  uint32_t old = rio_array_at(vm, array).length;
  uint32_t available = (uint32_t)model->elements - rio_used_elements(vm) + old;
  rio_error error = RIO_E_NONE;
  if (old == 0 && vm->machine.symbols.array_count == model->arrays)
    error = rio_fail(vm, RIO_E_NAMES, "there is no room for `%s`: the %s holds %d arrays",
                     rio_spelled(name).text, model->name, model->arrays);
  else if (length > available)
    error =
        rio_fail(vm, RIO_E_ARRAY_SPACE, "`%s` needs %u elements, and %u of the %d are free",
                 rio_spelled(name).text, (unsigned)length, (unsigned)available, model->elements);
  else if (length != old)
    resize(vm, array, length);
  return error ? rio_blame(vm, error, name) : RIO_E_NONE;
}

void rio_free_array(rio_vm *vm, uint32_t array) {
  if (rio_array_at(vm, array).length > 0) resize(vm, array, 0);
}

void rio_free_arrays(rio_vm *vm) {
  rio_symbols *symbols = &vm->machine.symbols;
  memset(symbols->arrays.items, 0, symbols->arrays.count * sizeof *symbols->arrays.items);
  symbols->array_count = 0;
  vm->machine.elements.used = 0;
  rio_forget_arrays(vm);
}

rio_error rio_find_element(rio_vm *vm, uint32_t array, rio_num index, rio_word **element) {
  rio_array found = rio_array_at(vm, array);
  rio_name name = rio_array_name(&vm->machine.symbols, array);
  int32_t at = rio_whole(index);
  if (found.length == 0) return rio_fail_undimensioned(vm, RIO_E_FUNCTION, name);
  if ((uint32_t)at >= found.length) {
    rio_fail(vm, RIO_E_INDEX, "index %d is outside `%s`, which runs from 0 to %u", (int)at,
             rio_spelled(name).text, (unsigned)found.length - 1);
    return rio_blame(vm, RIO_E_INDEX, name);
  }
  *element = &found.items[at];
  return RIO_E_NONE;
}

/* On the models that pass arguments, a[-1] is the array's length. */
rio_error rio_read_element(rio_vm *vm, uint32_t array, rio_num index, rio_num *value) {
  if (array < RIO_IMAGE_ARRAYS) {
    rio_result read = {0};
    rio_error error = rio_call_function(vm, RIO_FN_IN + array, index, &read);
    *value = read.value;
    return error;
  }
  *value = RIO_NUM(rio_array_at(vm, array).length);
  if (*value > 0 && rio_whole(index) == -1 && rio_has(rio_model_of(vm), RIO_HAS_ARGUMENTS))
    return RIO_E_NONE;
  rio_word *element = NULL;
  rio_error error = rio_find_element(vm, array, index, &element);
  if (element) *value = rio_number_of(*element);
  return error;
}

/* ---- Functions and lines --------------------------------------------------------------------- */

_Static_assert(RIO_FN_OUT - RIO_FN_IN == RIO_DO && RIO_FN_AN - RIO_FN_IN == RIO_AI &&
                   RIO_FN_AO - RIO_FN_IN == RIO_AO && RIO_FN_AO + 1 == RIO_FN_COUNT,
               "the functions that read points come last, in the order of the kinds of point");

rio_error rio_call_function(rio_vm *vm, unsigned id, rio_num argument, rio_result *result) {
  *result = (rio_result){0};
  if (id >= RIO_FN_COUNT)
    return rio_call_host(vm, rio_language_of(vm)->extensions[id - RIO_FN_COUNT], &argument, 1,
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

rio_error rio_find_line(rio_vm *vm, int32_t line, rio_address *address) {
  if ((uint32_t)line >= rio_line_count(&vm->program))
    return rio_fail(vm, RIO_E_NO_LABEL, "the program has no line %d", (int)line);
  *address = rio_line_address(&vm->program, (uint32_t)line);
  return RIO_E_NONE;
}
