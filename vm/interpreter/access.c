/* Reading and writing slots, variables and arrays, with the reasons why that can fail. */
#include "core/maths.h"
#include "vm/interpreter/fast/guards.h"
#include "vm/interpreter/reference.h"

#include <string.h>

const rio_symbols *rioV_symbols_of(const rio_vm *vm) { return &vm->machine.symbols; }

/* ---- Slots and variables --------------------------------------------------------------------- */

static rio_error fail_missing(rio_vm *vm, int slot) {
  if (slot >= RIO_SLOT_INPUT_BANK)
    return rioV_fail(vm, RIO_E_RANGE, "the back end lacks some of the inputs in bank %d",
                     slot - RIO_SLOT_INPUT_BANK);
  rio_io kind = rioV_slot_kind(slot);
  return rioV_fail_missing(vm, kind, slot - rioV_point_slot(kind, 0));
}

rio_error rioV_read_slot(rio_vm *vm, unsigned slot, rio_num *value) {
  RIO_ASSERT(slot < vm->machine.symbols.slots.count);
  rio_word word = rioV_slots(vm)[slot];
  *value = rioV_number_of(word);
  if (rioV_is_number(word)) return RIO_E_NONE;
  if (word == RIO_WORD_STALE) return rioV_block(vm, RIO_FOREVER);
  if (word == RIO_WORD_MISSING) return fail_missing(vm, (int)slot);
  return rioV_fail_unset(vm, rioV_slot_name(&vm->machine.symbols, slot));
}

void rioV_put_image(rio_vm *vm, unsigned slot, rio_word word) {
  RIO_ASSERT(slot >= RIO_SLOT_DI && slot < RIO_SLOT_AXIS);
  rio_word old = rioV_slots(vm)[slot];
  if (old == word) return;
  rioV_slots(vm)[slot] = word;
  rioV_disturb(vm);
  if (!rioV_is_number(word)) rioV_rearm_guards(vm);
  if (rioV_is_number(word) != rioV_is_number(old)) rioV_forget_arrays(vm);
}

void rioV_put_output(rio_vm *vm, rio_io kind, int index, rio_num value) {
  rio_word *slot = &rioV_slots(vm)[rioV_point_slot(kind, index)];
  RIO_ASSERT((kind == RIO_DO || kind == RIO_AO) && rioV_is_number(*slot));
  *slot = rioV_word_of(value);
  rioV_tell_output(vm, kind, index + rioV_model_of(vm)->first_point, value);
}

bool rioV_put_unheard_output(rio_vm *vm, rio_io kind, int index, rio_num value) {
  rio_word *slot = &rioV_slots(vm)[rioV_point_slot(kind, index)];
  if (rioV_has_backend(vm)) return false;
  if (*slot == rioV_word_of(value)) return true;
  if (rioV_hears_outputs(vm)) return false;
  *slot = rioV_word_of(value);
  rioV_note_effect(vm);
  return true;
}

bool rioV_put_unheard_outputs(rio_vm *vm, int first, int count, uint64_t bits) {
  if (rioV_has_backend(vm)) return false;
  RIO_ASSERT(count <= 0 || first + count <= rioV_model_of(vm)->digital_outputs);
  rio_word *outputs = rioV_slots(vm) + RIO_SLOT_DO + first;
  int same = 0;
  while (same < count && outputs[same] == (rio_word)(bits >> same & 1) * RIO_WORD_ONE) same++;
  if (same >= count) return true;
  if (rioV_hears_outputs(vm)) return false;
  for (int i = same; i < count; i++) outputs[i] = (rio_word)(bits >> i & 1) * RIO_WORD_ONE;
  rioV_note_effect(vm);
  return true;
}

static rio_error make_variable(rio_vm *vm, unsigned slot) {
  const rio_model *model = rioV_model_of(vm);
  rio_symbols *symbols = &vm->machine.symbols;
  if (symbols->variable_count < model->variables) {
    symbols->variable_count++;
    return RIO_E_NONE;
  }
  rio_name name = rioV_slot_name(symbols, slot);
  rioV_fail(vm, RIO_E_NAMES, "there is no space for `%s`: the %s holds %d variables",
            rioC_spelled(name).text, model->name, model->variables);
  return rioV_blame(vm, RIO_E_NAMES, name);
}

rio_error rioV_write_variable(rio_vm *vm, unsigned slot, rio_num value) {
  RIO_ASSERT(slot >= RIO_FIXED_SLOTS && slot < vm->machine.symbols.slots.count);
  rio_error error = rioV_slots(vm)[slot] == RIO_WORD_UNSET ? make_variable(vm, slot) : RIO_E_NONE;
  if (!error) rioV_slots(vm)[slot] = rioV_word_of(value);
  return error;
}

/* A new name may move the slots, and with them the process image. */
uint32_t rioV_name_variable(rio_vm *vm, rio_name name) {
  const rio_word *before = rioV_slots(vm);
  uint32_t slot = rioV_declare_variable(rioV_heap_of(vm), &vm->machine.symbols, name);
  if (rioV_slots(vm) != before) rioV_forget_arrays(vm);
  return slot;
}

void rioV_free_variable(rio_vm *vm, unsigned slot) {
  RIO_ASSERT(slot >= RIO_FIXED_SLOTS);
  if (!rioV_is_number(rioV_slots(vm)[slot])) return;
  rioV_slots(vm)[slot] = RIO_WORD_UNSET;
  vm->machine.symbols.variable_count--;
  rioV_rearm_guards(vm);
}

void rioV_free_variables(rio_vm *vm) {
  const rio_symbols *symbols = &vm->machine.symbols;
  for (uint32_t i = 0; i < symbols->variable_slots.count; i++)
    rioV_free_variable(vm, symbols->variable_slots.items[i]);
  RIO_ASSERT(symbols->variable_count == 0);
}

rio_named rioV_next_variable(rio_vm *vm, rio_name after) {
  rio_symbols *symbols = &vm->machine.symbols;
  rioC_names_sort(&symbols->variable_names);
  for (;;) {
    uint32_t index = rioC_names_next(&symbols->variable_names, after);
    if (index == RIO_ABSENT) return (rio_named){0, RIO_ABSENT};
    after = symbols->variable_names.list.items[index];
    uint16_t slot = symbols->variable_slots.items[index];
    if (rioV_is_number(symbols->slots.items[slot])) return (rio_named){after, slot};
  }
}

/* ---- Arrays ---------------------------------------------------------------------------------- */

uint32_t rioV_name_array(rio_vm *vm, rio_name name) {
  return rioV_declare_array(rioV_heap_of(vm), &vm->machine.symbols, name);
}

rio_array rioV_array_at(const rio_vm *vm, uint32_t array) {
  if (array == RIO_ABSENT) return (rio_array){NULL, 0};
  RIO_ASSERT(array < vm->machine.symbols.arrays.count);
  rio_extent extent = vm->machine.symbols.arrays.items[array];
  RIO_ASSERT(extent.first + extent.length <= vm->machine.elements.used);
  return (rio_array){vm->machine.elements.words.items + extent.first, extent.length};
}

rio_array rioV_array_named(const rio_vm *vm, rio_name name) {
  return rioV_array_at(vm, rioV_find_array(&vm->machine.symbols, name));
}

uint32_t rioV_used_elements(const rio_vm *vm) { return vm->machine.elements.used; }

rio_word *rioV_spare_element(rio_vm *vm, uint32_t index) {
  rio_elements *elements = &vm->machine.elements;
  rioV_reach_words(elements, elements->used + index + 1);
  return &elements->words.items[elements->used + index];
}

rio_named rioV_next_array(rio_vm *vm, rio_name after) {
  rio_symbols *symbols = &vm->machine.symbols;
  rioC_names_sort(&symbols->array_names);
  for (;;) {
    uint32_t array = rioC_names_next(&symbols->array_names, after);
    if (array == RIO_ABSENT) return (rio_named){0, RIO_ABSENT};
    after = rioV_array_name(symbols, array);
    if (symbols->arrays.items[array].length > 0) return (rio_named){after, array};
  }
}

static void resize(rio_vm *vm, uint32_t array, uint32_t length) {
  rioV_resize_array(&vm->machine.symbols, &vm->machine.elements, array, length);
  rioV_forget_arrays(vm);
}

rio_error rioV_dimension(rio_vm *vm, uint32_t array, uint32_t length) {
  RIO_ASSERT(length > 0);
  const rio_model *model = rioV_model_of(vm);
  rio_name name = rioV_array_name(&vm->machine.symbols, array);
  uint32_t old = rioV_array_at(vm, array).length;
  uint32_t available = (uint32_t)model->elements - rioV_used_elements(vm) + old;
  rio_error error = RIO_E_NONE;
  if (old == 0 && vm->machine.symbols.array_count == model->arrays)
    error = rioV_fail(vm, RIO_E_NAMES, "there is no space for `%s`: the %s holds %d arrays",
                      rioC_spelled(name).text, model->name, model->arrays);
  else if (length > available)
    error =
        rioV_fail(vm, RIO_E_ARRAY_SPACE, "`%s` needs %u elements, and %u of the %d are free",
                  rioC_spelled(name).text, (unsigned)length, (unsigned)available, model->elements);
  else if (length != old)
    resize(vm, array, length);
  return error ? rioV_blame(vm, error, name) : RIO_E_NONE;
}

void rioV_free_array(rio_vm *vm, uint32_t array) {
  if (rioV_array_at(vm, array).length > 0) resize(vm, array, 0);
}

void rioV_free_arrays(rio_vm *vm) {
  rio_symbols *symbols = &vm->machine.symbols;
  memset(symbols->arrays.items, 0, symbols->arrays.count * sizeof *symbols->arrays.items);
  symbols->array_count = 0;
  vm->machine.elements.used = 0;
  rioV_forget_arrays(vm);
}

rio_error rioV_find_element(rio_vm *vm, uint32_t array, rio_num index, rio_word **element) {
  rio_array found = rioV_array_at(vm, array);
  rio_name name = rioV_array_name(&vm->machine.symbols, array);
  int32_t at = rioC_whole(index);
  if (found.length == 0) return rioV_fail_undimensioned(vm, RIO_E_FUNCTION, name);
  if ((uint32_t)at >= found.length) {
    rioV_fail(vm, RIO_E_INDEX, "index %d is outside `%s`, which runs from 0 to %u", (int)at,
              rioC_spelled(name).text, (unsigned)found.length - 1);
    return rioV_blame(vm, RIO_E_INDEX, name);
  }
  *element = &found.items[at];
  return RIO_E_NONE;
}

/* On the models that pass arguments, a[-1] is the array's length. */
rio_error rioV_read_element(rio_vm *vm, uint32_t array, rio_num index, rio_num *value) {
  if (array < RIO_IMAGE_ARRAYS) {
    rio_result read = {0};
    rio_error error = rioV_call_function(vm, RIO_FN_IN + array, index, &read);
    *value = read.value;
    return error;
  }
  *value = RIO_NUM(rioV_array_at(vm, array).length);
  if (*value > 0 && rioC_whole(index) == -1 && rioC_has(rioV_model_of(vm), RIO_HAS_ARGUMENTS))
    return RIO_E_NONE;
  rio_word *element = NULL;
  rio_error error = rioV_find_element(vm, array, index, &element);
  if (element) *value = rioV_number_of(*element);
  return error;
}

/* ---- Functions and lines --------------------------------------------------------------------- */

_Static_assert(RIO_FN_OUT - RIO_FN_IN == RIO_DO && RIO_FN_AN - RIO_FN_IN == RIO_AI &&
                   RIO_FN_AO - RIO_FN_IN == RIO_AO && RIO_FN_AO + 1 == RIO_FN_COUNT,
               "the functions that read points come last, in the order of the kinds of point");

rio_error rioV_call_function(rio_vm *vm, unsigned id, rio_num argument, rio_result *result) {
  *result = (rio_result){0};
  if (id >= RIO_FN_COUNT)
    return rioV_call_host(vm, rioV_language_of(vm)->extensions[id - RIO_FN_COUNT], &argument, 1,
                          &result->value);
  const rio_function *row = rioC_function_row(id);
  if (!rioC_field_accepts(rioV_model_of(vm), &row->argument, &argument))
    return rioV_fail_field(vm, &row->argument, argument);
  if (!rioC_function_is_maths(id))
    return vm->library->read_point(vm, id - RIO_FN_IN, rioC_whole(argument), &result->value);
  *result = rioC_maths(id, argument);
  if (!result->error) return RIO_E_NONE;
  return rioV_fail(vm, result->error, "%s has no value for %s", row->help.name,
                   rioC_shown(argument).text);
}

rio_error rioV_find_line(rio_vm *vm, int32_t line, rio_address *address) {
  if ((uint32_t)line >= rioV_line_count(&vm->program))
    return rioV_fail(vm, RIO_E_NO_LABEL, "the program has no line %d", (int)line);
  *address = rioV_line_address(&vm->program, (uint32_t)line);
  return RIO_E_NONE;
}
