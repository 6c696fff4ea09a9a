/* Variables, arrays and I/O, as the host reads and writes them. */
#include "api/api.h"

#include <string.h>

/* ---- Variables and arrays -------------------------------------------------------------------- */

rio_status rio_get_variable(const rio_vm *vm, const char *name, rio_num *value) {
  rio_status status = name && value ? rioI_may_look(vm) : RIO_INVALID;
  if (status != RIO_OK) return status;
  uint32_t slot = rioV_find_variable(rioV_symbols_of(vm), rioC_name_of(name));
  if (slot == RIO_ABSENT || !rioV_is_number(rioV_slots(vm)[slot])) return RIO_NOT_FOUND;
  *value = rioV_slot_value(rioV_symbols_of(vm), slot);
  return RIO_OK;
}

static bool is_keyword(const rio_vm *vm, const char *name) {
  rio_operand operand;
  return rioC_find_operand(rioV_language_of(vm), name, strlen(name), &operand);
}

static rio_status set_variable(const rio_visit *visit, const char *name, rio_num value) {
  rio_vm *vm = visit->vm;
  uint32_t slot = rioV_find_variable(rioV_symbols_of(vm), rioC_name_of(name));
  if (slot == RIO_ABSENT) {
    if (is_keyword(vm, name)) return RIO_INVALID;
    if (!vm->terminal_text) rioV_forget_unused_names(&vm->machine.symbols);
    slot = rioV_name_variable(vm, rioC_name_of(name));
  }
  if (slot == RIO_ABSENT) return RIO_NO_MEMORY;
  return rioI_status_for(visit, rioV_write_variable(vm, slot, rioC_wrap((uint64_t)value)), name);
}

rio_status rio_set_variable(rio_vm *vm, const char *name, rio_num value) {
  rio_visit visit;
  rio_status status = rioC_name_of(name) ? rioI_enter(vm, &visit, RIO_TO_WRITE) : RIO_INVALID;
  return status != RIO_OK ? status : rioI_leave(&visit, set_variable(&visit, name, value));
}

static rio_status find_stretch(const rio_vm *vm, const char *name, size_t first, size_t count,
                               rio_word **items) {
  rio_array array = rioV_array_named(vm, rioC_name_of(name));
  if (array.length == 0) return RIO_NOT_FOUND;
  if (first > array.length || count > array.length - first) return RIO_INVALID;
  *items = array.items + first;
  return RIO_OK;
}

rio_status rio_get_array(const rio_vm *vm, const char *name, size_t first, size_t count,
                         rio_num *values) {
  rio_word *items = NULL;
  rio_status status = name && values ? rioI_may_look(vm) : RIO_INVALID;
  if (status == RIO_OK) status = find_stretch(vm, name, first, count, &items);
  for (size_t i = 0; items && i < count; i++) values[i] = rioV_number_of(items[i]);
  return status;
}

rio_status rio_set_array(rio_vm *vm, const char *name, size_t first, size_t count,
                         const rio_num *values) {
  rio_visit visit;
  rio_word *items = NULL;
  rio_status status = name && values ? rioI_enter(vm, &visit, RIO_TO_WRITE) : RIO_INVALID;
  if (status != RIO_OK) return status;
  status = find_stretch(vm, name, first, count, &items);
  for (size_t i = 0; items && i < count; i++) items[i] = rioV_word_of(values[i]);
  return rioI_leave(&visit, status);
}

/* ---- Names ----------------------------------------------------------------------------------- */

typedef void symbol_fn(void *user, const char *name, rio_num value);

static void tell_variables(rio_vm *vm, symbol_fn *tell, void *user) {
  RIO_EACH_VARIABLE (vm, each) {
    tell(user, rioC_spelled(each.name).text, rioV_slot_value(rioV_symbols_of(vm), each.index));
  }
}

static void tell_arrays(rio_vm *vm, symbol_fn *tell, void *user) {
  RIO_EACH_ARRAY (vm, each) {
    tell(user, rioC_spelled(each.name).text, RIO_NUM(rioV_array_at(vm, each.index).length));
  }
}

static void tell_labels(const rio_labels *labels, symbol_fn *tell, void *user) {
  for (uint32_t i = rioC_names_next(&labels->names, 0); i != RIO_ABSENT;) {
    rio_name name = labels->names.list.items[i];
    tell(user, rioC_spelled(name).text, RIO_NUM(labels->lines.items[i]));
    i = rioC_names_next(&labels->names, name);
  }
}

void rio_each_symbol(const rio_vm *vm, rio_symbol_kind kind,
                     void (*tell)(void *user, const char *name, rio_num value), void *user) {
  rio_visit visit;
  if (!tell || rioI_enter(vm, &visit, RIO_TO_READ) != RIO_OK) return;
  if (kind == RIO_VARIABLE) tell_variables(visit.vm, tell, user);
  if (kind == RIO_ARRAY) tell_arrays(visit.vm, tell, user);
  if (kind == RIO_LABEL) tell_labels(&vm->program.labels, tell, user);
  rioI_leave(&visit, RIO_OK);
}

/* ---- Points ---------------------------------------------------------------------------------- */

/* Turns the program's number for a point into its index. */
static rio_status find_point(const rio_vm *vm, rio_io kind, int *index) {
  if ((unsigned)kind >= RIO_IO_KINDS) return RIO_INVALID;
  int first = kind <= RIO_AO ? rioV_model_of(vm)->first_point : 0;
  if (*index < first || *index - first >= rioC_model_points(rioV_model_of(vm), kind))
    return RIO_NOT_FOUND;
  *index -= first;
  return rioS_is_missing(vm, kind, *index) ? RIO_NOT_FOUND : RIO_OK;
}

rio_status rio_get_io(const rio_vm *vm, rio_io kind, int index, rio_num *value) {
  rio_status status = value ? rioI_may_look(vm) : RIO_INVALID;
  if (status == RIO_OK) status = find_point(vm, kind, &index);
  if (status != RIO_OK) return status;
  const rio_inputs *inputs = &rioS_pins_of(vm)->inputs;
  switch (kind) {
  case RIO_DI: *value = RIO_NUM(rioS_has_bit(inputs->levels, index)); break;
  case RIO_AI: *value = inputs->volts[index]; break;
  case RIO_ENCODER: *value = RIO_NUM(inputs->counts[index]); break;
  case RIO_ENCODER_FAULT: *value = RIO_NUM(inputs->faults[index]); break;
  case RIO_PULSES: *value = rioC_from_bits(rioS_state_of(vm)->pulses); break;
  default: *value = rioS_get_output(vm, kind, index); break;
  }
  return rioS_has_bit(inputs->stale[kind], index) ? RIO_BUSY : RIO_OK;
}

/* The host cannot be made to wait, so a write that the back end cannot take now is declined.
 * `asked` is the value before the converter. */
static rio_error offer_output(rio_vm *vm, rio_io kind, int index, rio_num value, rio_num asked) {
  rio_write write = {value, rioS_get_output(vm, kind, index), .kind = kind, .index = index};
  rio_status status = rioS_offer_write(vm, write);
  if (status == RIO_BUSY) return RIO_E_WAIT;
  if (status != RIO_OK) return rioS_fail_refused_write(vm, status);
  if (kind == RIO_AO) rioS_state_of(vm)->asked_volts[index] = asked;
  rioS_show_output(vm, kind, index, value);
  return RIO_E_NONE;
}

/* What a scan finds on its device is taken as it is, whatever range the program has chosen. But it
 * is out of date if a write to that point has yet to get there. */
static rio_error set_output(rio_vm *vm, rio_io kind, int index, rio_num value) {
  bool is_found = rioV_board_of(vm)->device.is_scanning;
  if (is_found && rioS_is_in_backlog(vm, kind, index)) return RIO_E_NONE;
  if (kind == RIO_DO) return offer_output(vm, kind, index, RIO_NUM(value != 0), 0);
  rio_num volts = rioC_wrap((uint64_t)value);
  if (is_found) return offer_output(vm, kind, index, volts, volts);
  rio_error error = rioS_require_within(vm, kind, index, volts);
  return error ? error
               : offer_output(vm, kind, index, rioS_convert_output(vm, index, volts), volts);
}

static rio_status set_point(const rio_visit *visit, rio_io kind, int index, rio_num value) {
  rio_vm *vm = visit->vm;
  rio_status status = find_point(vm, kind, &index);
  if (status != RIO_OK) return status;
  if (kind == RIO_DO || kind == RIO_AO)
    return rioI_status_for(visit, set_output(vm, kind, index, value), kind == RIO_AO ? "AO" : "OB");
  rioS_set_input(vm, kind, index, value);
  return RIO_OK;
}

rio_status rio_set_io(rio_vm *vm, rio_io kind, int index, rio_num value) {
  rio_visit visit;
  bool is_output = kind == RIO_DO || kind == RIO_AO;
  if ((unsigned)kind >= RIO_PWM_DUTY || (is_output && value == RIO_STALE)) return RIO_INVALID;
  /* Where the change is plain to see, an idle loop is spared the hashes that would find it. */
  rio_num before;
  if (rio_get_io(vm, kind, index, &before) == RIO_OK && before != value) rioV_idle_break(vm);
  rio_status status = rioI_enter(vm, &visit, RIO_TO_WRITE);
  return status != RIO_OK ? status : rioI_leave(&visit, set_point(&visit, kind, index, value));
}
