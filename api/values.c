/* Variables, arrays and I/O, as the host reads and writes them. */
#include "api/api.h"
#include "vm/interpreter/reference.h"

#include <string.h>

/* Outside a callback, a write must itself keep the callbacks that it causes within their rights. */
static rio_status begin_writing(rio_vm *vm, rio_access *before) {
  if (!vm) return RIO_INVALID;
  if (vm->access == RIO_MAY_READ) return RIO_IN_CALLBACK;
  *before = vm->access;
  vm->access = RIO_MAY_WRITE;
  return RIO_OK;
}

static rio_status end_writing(rio_vm *vm, rio_access before, rio_error error, const char *what) {
  if (error && error != RIO_E_RETRY && before == RIO_MAY_CALL) rio_keep_text_error(vm, what);
  vm->access = before;
  return !error ? RIO_OK : error == RIO_E_RETRY ? RIO_BUSY : RIO_REFUSED;
}

rio_status rio_get_variable(const rio_vm *vm, const char *name, rio_num *value) {
  if (!vm || !name || !value) return RIO_INVALID;
  uint32_t slot = rio_find_variable(&vm->symbols, rio_name_of(name));
  if (slot == RIO_ABSENT || !rio_is_number(vm->symbols.slots.items[slot])) return RIO_NOT_FOUND;
  *value = rio_slot_value(vm, slot);
  return RIO_OK;
}

static bool is_keyword(const rio_vm *vm, const char *name) {
  rio_operand operand;
  return rio_find_operand(&vm->language, name, strlen(name), &operand);
}

rio_status rio_set_variable(rio_vm *vm, const char *name, rio_num value) {
  rio_access before;
  rio_name key = rio_name_of(name);
  rio_status status = key ? begin_writing(vm, &before) : RIO_INVALID;
  if (status != RIO_OK) return status;
  uint32_t slot = rio_find_variable(&vm->symbols, key);
  if (slot == RIO_ABSENT && !is_keyword(vm, name)) {
    bool had_failed = vm->heap.failed;
    if (!vm->terminal_text) rio_forget_unused_names(&vm->symbols);
    slot = rio_declare_variable(&vm->heap, &vm->symbols, key);
    vm->heap.failed = had_failed;
  }
  rio_error error =
      slot == RIO_ABSENT ? RIO_E_NONE : rio_write_variable(vm, slot, rio_wrap((uint64_t)value));
  rio_polling_restart(vm);
  status = end_writing(vm, before, error, name);
  return slot != RIO_ABSENT ? status : is_keyword(vm, name) ? RIO_INVALID : RIO_NO_MEMORY;
}

static rio_status find_stretch(const rio_vm *vm, const char *name, size_t first, size_t count,
                               rio_word **items) {
  if (!vm || !name) return RIO_INVALID;
  rio_array array = rio_array_named(vm, rio_name_of(name));
  if (array.length == 0) return RIO_NOT_FOUND;
  if (first > array.length || count > array.length - first) return RIO_INVALID;
  *items = array.items + first;
  return RIO_OK;
}

rio_status rio_get_array(const rio_vm *vm, const char *name, size_t first, size_t count,
                         rio_num *values) {
  rio_word *items = NULL;
  rio_status status = values ? find_stretch(vm, name, first, count, &items) : RIO_INVALID;
  for (size_t i = 0; items && i < count; i++) values[i] = rio_number_of(items[i]);
  return status;
}

rio_status rio_set_array(rio_vm *vm, const char *name, size_t first, size_t count,
                         const rio_num *values) {
  rio_word *items = NULL;
  if (vm && vm->access == RIO_MAY_READ) return RIO_IN_CALLBACK;
  rio_status status = values ? find_stretch(vm, name, first, count, &items) : RIO_INVALID;
  for (size_t i = 0; items && i < count; i++) items[i] = rio_word_of(values[i]);
  if (items) rio_polling_restart(vm);
  return status;
}

/* Each name is looked up afresh, so `tell` may do whatever its caller may. */
void rio_each_symbol(const rio_vm *vm, rio_symbol_kind kind,
                     void (*tell)(void *user, const char *name, rio_num value), void *user) {
  const rio_labels *labels = &vm->program.labels;
  for (rio_name name = 0; tell;) {
    uint32_t found = kind == RIO_VARIABLE ? rio_next_variable(&vm->symbols, &name)
                     : kind == RIO_ARRAY  ? rio_next_array(&vm->symbols, &name)
                                          : rio_names_next(&labels->names, name);
    if (found == RIO_ABSENT) return;
    if (kind == RIO_VARIABLE) {
      tell(user, rio_spelled(name).text, rio_slot_value(vm, found));
    } else if (kind == RIO_ARRAY) {
      tell(user, rio_spelled(name).text, RIO_NUM(vm->symbols.arrays.items[found].length));
    } else {
      name = labels->names.list.items[found];
      tell(user, rio_spelled(name).text, RIO_NUM(labels->lines.items[found]));
    }
  }
}

/* Turns the program's number for a point into its index. */
static rio_status find_point(const rio_vm *vm, rio_io kind, int *index) {
  if (!vm || (unsigned)kind > RIO_PWM_FREQUENCY) return RIO_INVALID;
  int first = kind <= RIO_AO ? rio_model_of(vm)->first_point : 0;
  if (*index < first || *index - first >= rio_model_points(rio_model_of(vm), kind))
    return RIO_NOT_FOUND;
  *index -= first;
  return vm->board->pins.missing[kind] >> *index & 1 ? RIO_NOT_FOUND : RIO_OK;
}

rio_status rio_get_io(const rio_vm *vm, rio_io kind, int index, rio_num *value) {
  rio_status status = value ? find_point(vm, kind, &index) : RIO_INVALID;
  if (status != RIO_OK) return status;
  const rio_pins *pins = &vm->board->pins;
  switch (kind) {
  case RIO_DI: *value = RIO_NUM((int)(pins->levels >> index & 1)); break;
  case RIO_AI: *value = pins->volts[index]; break;
  case RIO_ENCODER: *value = RIO_NUM(pins->counts[index]); break;
  case RIO_ENCODER_FAULT: *value = RIO_NUM(pins->faults[index]); break;
  case RIO_PULSES: *value = rio_from_bits(vm->board->state.pulses); break;
  default: *value = rio_get_output(vm, kind, index); break;
  }
  return pins->stale[kind] >> index & 1 ? RIO_BUSY : RIO_OK;
}

/* What a back end finds on its device is taken as it is, whatever range the program has chosen. */
static rio_error set_analog_output(rio_vm *vm, int index, rio_num volts) {
  if (vm->board->pins.is_scanning) {
    vm->board->state.asked_volts[index] = volts;
    return rio_set_output(vm, RIO_AO, index, volts);
  }
  rio_error error = rio_require_within(vm, rio_output_scale(vm, index), volts, "DQ");
  return error ? error : rio_drive_output(vm, index, volts);
}

rio_status rio_set_io(rio_vm *vm, rio_io kind, int index, rio_num value) {
  rio_access before;
  bool is_output = kind == RIO_DO || kind == RIO_AO;
  rio_status status = find_point(vm, kind, &index);
  if (kind >= RIO_PWM_DUTY || (is_output && value == RIO_STALE)) status = RIO_INVALID;
  if (status == RIO_OK) status = begin_writing(vm, &before);
  if (status != RIO_OK) return status;
  uint64_t effects = vm->polling.effects;
  rio_error error = RIO_E_NONE;
  if (kind == RIO_DO) error = rio_set_output(vm, kind, index, RIO_NUM(value != 0));
  if (kind == RIO_AO) error = set_analog_output(vm, index, rio_wrap((uint64_t)value));
  if (!is_output) rio_set_input(vm, kind, index, value);
  if (effects != vm->polling.effects) rio_polling_restart(vm);
  return end_writing(vm, before, error, kind == RIO_AO ? "AO" : "OB");
}
