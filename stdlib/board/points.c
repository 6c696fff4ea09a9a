/* The process image: what the pins come to as the program reads them, and the back end behind. */
#include "stdlib/board.h"
#include "vm/interpreter/fast_path.h"

static bool has_bit(uint64_t bits, int index) { return bits >> index & 1; }

static uint64_t with_bit(uint64_t bits, int index, bool on) {
  return (bits & ~(UINT64_C(1) << index)) | (uint64_t)on << index;
}

/* Gives whether the slot has changed. */
static bool put_slot(rio_vm *vm, unsigned slot, rio_word word) {
  rio_word *old = &vm->symbols.slots.items[slot];
  if (*old == word) return false;
  if (!rio_is_number(word)) rio_rearm_guards(vm);
  *old = word;
  rio_disturb(vm);
  return true;
}

/* What stands for the points in `mask` if any of them has no value, or else 0. */
static rio_word absence(const rio_pins *pins, rio_io kind, uint64_t mask) {
  return pins->missing[kind] & mask ? RIO_WORD_MISSING
         : pins->stale[kind] & mask ? RIO_WORD_STALE
                                    : 0;
}

static void refresh_bank(rio_vm *vm, int bank) {
  const rio_pins *pins = &vm->board->pins;
  uint64_t turned = (uint64_t)rio_setting(vm, RIO_CMD_IQ, 0) |
                    (uint64_t)rio_setting(vm, RIO_CMD_IQ, 1) << RIO_INPUTS_IN_A_MASK;
  vm->inputs = pins->levels ^ turned;
  vm->known_inputs = ~(pins->stale[RIO_DI] | pins->missing[RIO_DI]);
  int first = bank * RIO_BANK;
  for (int i = first; i < first + RIO_BANK; i++) {
    rio_word absent = absence(pins, RIO_DI, UINT64_C(1) << i);
    put_slot(vm, rio_point_slot(RIO_DI, i),
             absent ? absent : has_bit(vm->inputs, i) * RIO_WORD_ONE);
  }
  rio_word absent = absence(pins, RIO_DI, (uint64_t)UINT8_MAX << first);
  put_slot(vm, RIO_SLOT_INPUT_BANK + (unsigned)bank,
           absent ? absent : (rio_word)(vm->inputs >> first & UINT8_MAX) * RIO_WORD_ONE);
}

static void refresh_analog_input(rio_vm *vm, int index) {
  uint64_t used = (rio_is_differential(vm, index) ? UINT64_C(3) : UINT64_C(1)) << index;
  rio_word absent = absence(&vm->board->pins, RIO_AI, used);
  put_slot(vm, rio_point_slot(RIO_AI, index),
           absent ? absent : rio_word_of(rio_convert_input(vm, index)));
}

/* The quick loop may index the image itself only where a point's number is its index, and every
 * point has a value. */
static void refresh_quick_access(rio_vm *vm) {
  const rio_model *model = rio_model_of(vm);
  for (rio_io kind = RIO_DI; kind <= RIO_AO; kind++) {
    bool is_plain = model->first_point == 0 && !absence(&vm->board->pins, kind, UINT64_MAX);
    vm->symbols.arrays.items[kind].length = is_plain ? (uint32_t)rio_model_points(model, kind) : 0;
  }
  vm->quick_outputs = vm->config.backend ? 0 : vm->symbols.arrays.items[RIO_DO].length;
  vm->outputs_are_heard = vm->config.on_event && !(vm->watch & RIO_WATCH_NO_OUTPUTS);
}

static void refresh_outputs(rio_vm *vm, rio_io kind) {
  for (int i = 0; i < rio_model_points(rio_model_of(vm), kind); i++) {
    unsigned slot = rio_point_slot(kind, i);
    bool is_missing = has_bit(vm->board->pins.missing[kind], i);
    put_slot(vm, slot, is_missing ? RIO_WORD_MISSING : rio_word_of(rio_slot_value(vm, slot)));
  }
}

void rio_refresh_image(rio_vm *vm) {
  const rio_model *model = rio_model_of(vm);
  for (int bank = 0; bank * RIO_BANK < model->digital_inputs; bank++) refresh_bank(vm, bank);
  for (int i = 0; i < model->analog_inputs; i++) refresh_analog_input(vm, i);
  refresh_outputs(vm, RIO_DO);
  refresh_outputs(vm, RIO_AO);
  refresh_quick_access(vm);
}

static void set_pin(rio_vm *vm, rio_io kind, int index, rio_num value, bool was_stale) {
  rio_pins *pins = &vm->board->pins;
  if (kind == RIO_DI) {
    if (!was_stale && has_bit(pins->levels, index) != (value != 0))
      rio_count_edge(vm, index, value != 0);
    pins->levels = with_bit(pins->levels, index, value != 0);
  } else if (kind == RIO_AI) {
    pins->volts[index] = value;
  } else if (kind == RIO_PULSES) {
    rio_count_pulses(vm, (uint32_t)rio_whole(value));
  } else {
    int32_t *pin = kind == RIO_ENCODER ? &pins->counts[index] : &pins->faults[index];
    if (*pin != rio_whole(value)) rio_note_encoder_change(vm);
    *pin = rio_whole(value);
    /* The board's next look would be too late for a thread that has had no good value yet. */
    if (was_stale || (vm->config.backend && vm->commands == 0)) rio_read_encoders(vm);
  }
}

void rio_set_input(rio_vm *vm, rio_io kind, int index, rio_num value) {
  rio_pins *pins = &vm->board->pins;
  bool was_stale = has_bit(pins->stale[kind], index), is_stale = value == RIO_STALE;
  pins->stale[kind] = with_bit(pins->stale[kind], index, is_stale);
  if (!is_stale) set_pin(vm, kind, index, rio_wrap((uint64_t)value), was_stale);
  if (kind == RIO_DI) refresh_bank(vm, index / RIO_BANK);
  if (kind == RIO_AI) refresh_analog_input(vm, index);
  if (kind == RIO_AI && index % 2 == 1) refresh_analog_input(vm, index - 1);
  if (was_stale == is_stale) return;
  refresh_quick_access(vm);
  rio_disturb(vm);
  if (was_stale) rio_wake_askers(vm);
}

bool rio_has_stale_input(const rio_vm *vm) {
  return vm->board->pins.stale[RIO_DI] || vm->board->pins.stale[RIO_AI];
}

rio_error rio_require_point(rio_vm *vm, rio_io kind, int index) {
  rio_word absent = absence(&vm->board->pins, kind, UINT64_C(1) << index);
  if (absent == RIO_WORD_MISSING) return rio_fail_missing(vm, kind, index);
  return absent ? rio_retry(vm, RIO_FOREVER) : RIO_E_NONE;
}

/* The first write always goes out, since the device may have been left in any state. */
static rio_error send_to_backend(rio_vm *vm, rio_io kind, int index, rio_num value, bool changes) {
  rio_pins *pins = &vm->board->pins;
  const rio_backend *backend = vm->config.backend;
  if (has_bit(pins->missing[kind], index)) return rio_fail_missing(vm, kind, index);
  if (backend->write && !pins->is_scanning && (changes || !has_bit(pins->written[kind], index))) {
    int number = index + (kind <= RIO_AO ? rio_model_of(vm)->first_point : 0);
    rio_status status = backend->write(vm->config.backend_self, kind, number, value);
    if (status == RIO_BUSY) return rio_retry(vm, vm->now + RIO_MILLISECOND);
    if (status != RIO_OK)
      return rio_fail(vm, RIO_E_REMOTE_IO, "the back end refused this: %s",
                      rio_status_text(status));
  }
  pins->written[kind] = with_bit(pins->written[kind], index, true);
  return RIO_E_NONE;
}

rio_num rio_get_output(const rio_vm *vm, rio_io kind, int index) {
  return kind <= RIO_AO ? rio_slot_value(vm, rio_point_slot(kind, index))
                        : vm->board->pins.pwm[kind - RIO_PWM_DUTY][index];
}

rio_error rio_set_output(rio_vm *vm, rio_io kind, int index, rio_num value) {
  bool changes = rio_get_output(vm, kind, index) != value;
  rio_error error =
      vm->config.backend ? send_to_backend(vm, kind, index, value, changes) : RIO_E_NONE;
  if (error || !changes) return error;
  vm->polling.effects++;
  if (kind <= RIO_AO) {
    vm->symbols.slots.items[rio_point_slot(kind, index)] = rio_word_of(value);
    index += rio_model_of(vm)->first_point;
  } else {
    vm->board->pins.pwm[kind - RIO_PWM_DUTY][index] = value;
  }
  if (vm->outputs_are_heard)
    rio_emit_event(
        vm, &(rio_event){.kind = RIO_EVENT_OUTPUT, .io = kind, .index = index, .value = value});
  return RIO_E_NONE;
}

void rio_survey_backend(rio_vm *vm) {
  const rio_backend *backend = vm->config.backend;
  const rio_model *model = rio_model_of(vm);
  rio_pins *pins = &vm->board->pins;
  bool has_changed = false;
  for (rio_io kind = 0; backend && backend->has && kind <= RIO_PWM_FREQUENCY; kind++) {
    uint64_t missing = 0;
    int first = kind <= RIO_AO ? model->first_point : 0;
    for (int i = 0; i < rio_model_points(model, kind); i++)
      missing = with_bit(missing, i, !backend->has(vm->config.backend_self, kind, first + i));
    has_changed |= missing != pins->missing[kind];
    pins->missing[kind] = missing;
  }
  if (!has_changed) return;
  rio_refresh_image(vm);
  rio_wake_askers(vm);
}

rio_status rio_scan_backend(rio_vm *vm) {
  const rio_backend *backend = vm->config.backend;
  rio_pins *pins = &vm->board->pins;
  if (!backend) return RIO_OK;
  pins->is_scanning = true;
  rio_survey_backend(vm);
  rio_status status = backend->scan ? backend->scan(vm->config.backend_self, vm) : RIO_OK;
  pins->is_scanning = false;
  pins->is_congested = status == RIO_BUSY;
  rio_survey_backend(vm);
  if (status != RIO_DEVICE_LOST || rio_raise_lost(vm)) return RIO_OK;
  rio_stop_all(vm);
  return RIO_DEVICE_LOST;
}
