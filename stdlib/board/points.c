/* The process image: what the pins come to, as the program reads them. */
#include "stdlib/board.h"

static rio_inputs *inputs_of(const rio_vm *vm) { return &rio_pins_of(vm)->inputs; }

/* What stands for the points in `mask` if any of them has no value, or else 0. */
static rio_word absence(const rio_vm *vm, rio_io kind, uint64_t mask) {
  if (rio_board_of(vm)->device.missing[kind] & mask) return RIO_WORD_MISSING;
  return inputs_of(vm)->stale[kind] & mask ? RIO_WORD_STALE : 0;
}

rio_error rio_require_point(rio_vm *vm, rio_io kind, int index) {
  rio_word absent = absence(vm, kind, UINT64_C(1) << index);
  if (absent == RIO_WORD_MISSING) return rio_fail_missing(vm, kind, index);
  return absent ? rio_block(vm, RIO_FOREVER) : RIO_E_NONE;
}

bool rio_has_stale_input(const rio_vm *vm) {
  return inputs_of(vm)->stale[RIO_DI] || inputs_of(vm)->stale[RIO_AI];
}

uint64_t rio_input_bits(const rio_vm *vm) {
  uint64_t inverted = (uint64_t)rio_setting(vm, RIO_CMD_IQ, 0) |
                      (uint64_t)rio_setting(vm, RIO_CMD_IQ, 1) << RIO_INPUTS_IN_A_MASK;
  return inputs_of(vm)->levels ^ inverted;
}

uint64_t rio_known_inputs(const rio_vm *vm) {
  return ~(inputs_of(vm)->stale[RIO_DI] | rio_board_of(vm)->device.missing[RIO_DI]);
}

/* ---- Filling the image ----------------------------------------------------------------------- */

/* Puts a value in the slot that shows the points in `mask`, unless one of them has none. */
static void show_input(rio_vm *vm, unsigned slot, rio_io kind, uint64_t mask, rio_num value) {
  rio_word absent = absence(vm, kind, mask);
  rio_put_image(vm, slot, absent ? absent : rio_word_of(value));
}

static void refresh_bank(rio_vm *vm, int bank) {
  uint64_t bits = rio_input_bits(vm);
  int first = bank * RIO_BANK;
  for (int i = first; i < first + RIO_BANK; i++)
    show_input(vm, rio_point_slot(RIO_DI, i), RIO_DI, UINT64_C(1) << i,
               RIO_NUM(rio_has_bit(bits, i)));
  show_input(vm, RIO_SLOT_INPUT_BANK + (unsigned)bank, RIO_DI, (uint64_t)UINT8_MAX << first,
             RIO_NUM((uint8_t)(bits >> first)));
}

static void refresh_analog_input(rio_vm *vm, int index) {
  uint64_t pins = rio_is_differential(vm, index) ? 3 : 1;
  show_input(vm, rio_point_slot(RIO_AI, index), RIO_AI, pins << index,
             rio_convert_input(vm, index));
}

/* An output that comes back after it was missing starts at 0. */
static void refresh_outputs(rio_vm *vm, rio_io kind) {
  for (int i = 0; i < rio_model_points(rio_model_of(vm), kind); i++) {
    rio_word word = rio_word_of(rio_get_output(vm, kind, i));
    rio_put_image(vm, rio_point_slot(kind, i),
                  rio_is_missing(vm, kind, i) ? RIO_WORD_MISSING : word);
  }
}

void rio_refresh_image(rio_vm *vm) {
  const rio_model *model = rio_model_of(vm);
  for (int bank = 0; bank * RIO_BANK < model->digital_inputs; bank++) refresh_bank(vm, bank);
  for (int i = 0; i < model->analog_inputs; i++) refresh_analog_input(vm, i);
  refresh_outputs(vm, RIO_DO);
  refresh_outputs(vm, RIO_AO);
}

/* ---- Inputs ---------------------------------------------------------------------------------- */

/* Nothing is known of what a stale input did meanwhile, so its first value is no edge. */
static void set_level(rio_vm *vm, int index, bool level, bool was_stale) {
  rio_inputs *inputs = inputs_of(vm);
  if (!was_stale && rio_has_bit(inputs->levels, index) != level) rio_count_edge(vm, index, level);
  inputs->levels = rio_with_bit(inputs->levels, index, level);
}

static void set_encoder_pin(rio_vm *vm, int32_t *pin, int32_t value, bool was_stale) {
  if (*pin != value) rio_note_encoder_change(vm);
  *pin = value;
  /* The board's next look would be too late for a thread that has had no good value yet. */
  if (was_stale || (rio_has_backend(vm) && !rio_has_run(vm))) rio_read_encoders(vm);
}

static void set_pin(rio_vm *vm, rio_io kind, int index, rio_num value, bool was_stale) {
  rio_inputs *inputs = inputs_of(vm);
  switch (kind) {
  case RIO_DI: set_level(vm, index, value != 0, was_stale); break;
  case RIO_AI: inputs->volts[index] = value; break;
  case RIO_PULSES: rio_count_pulses(vm, (uint32_t)rio_whole(value)); break;
  case RIO_ENCODER: set_encoder_pin(vm, &inputs->counts[index], rio_whole(value), was_stale); break;
  default:
    RIO_ASSERT(kind == RIO_ENCODER_FAULT);
    set_encoder_pin(vm, &inputs->faults[index], rio_whole(value), was_stale);
    break;
  }
}

void rio_set_input(rio_vm *vm, rio_io kind, int index, rio_num value) {
  uint64_t *stale = &inputs_of(vm)->stale[kind];
  bool was_stale = rio_has_bit(*stale, index), is_stale = value == RIO_STALE;
  *stale = rio_with_bit(*stale, index, is_stale);
  if (!is_stale) set_pin(vm, kind, index, rio_wrap((uint64_t)value), was_stale);
  if (kind == RIO_DI) refresh_bank(vm, index / RIO_BANK);
  if (kind == RIO_AI) refresh_analog_input(vm, index);
  /* The second input of a differential pair is part of the first. */
  if (kind == RIO_AI && index % 2 == 1) refresh_analog_input(vm, index - 1);
  if (was_stale && !is_stale) rio_wake_askers(vm);
}

/* ---- Outputs --------------------------------------------------------------------------------- */

static rio_num *pwm_pin(const rio_vm *vm, rio_io kind, int channel) {
  RIO_ASSERT((kind == RIO_PWM_DUTY || kind == RIO_PWM_FREQUENCY) && channel < RIO_PWM_CHANNELS);
  rio_pins *pins = rio_pins_of(vm);
  return kind == RIO_PWM_DUTY ? &pins->duty[channel] : &pins->frequency[channel];
}

rio_num rio_get_output(const rio_vm *vm, rio_io kind, int index) {
  if (kind > RIO_AO) return *pwm_pin(vm, kind, index);
  return rio_slot_value(rio_symbols_of(vm), rio_point_slot(kind, index));
}

void rio_show_output(rio_vm *vm, rio_io kind, int index, rio_num value) {
  if (rio_get_output(vm, kind, index) == value) return;
  if (kind <= RIO_AO) {
    rio_put_output(vm, kind, index, value);
    return;
  }
  *pwm_pin(vm, kind, index) = value;
  rio_tell_output(vm, kind, index, value);
}

static rio_error pass_to_backend(rio_vm *vm, rio_io kind, int index, rio_num value) {
  if (rio_is_missing(vm, kind, index)) return rio_fail_missing(vm, kind, index);
  rio_write write = {value, rio_get_output(vm, kind, index), .kind = kind, .index = index};
  rio_status status = rio_offer_write(vm, write);
  if (status == RIO_BUSY) rio_queue_write(vm, write);
  return status == RIO_OK || status == RIO_BUSY ? RIO_E_NONE : rio_fail_refused_write(vm, status);
}

rio_error rio_set_output(rio_vm *vm, rio_io kind, int index, rio_num value) {
  rio_error error = rio_has_backend(vm) ? pass_to_backend(vm, kind, index, value) : RIO_E_NONE;
  if (!error) rio_show_output(vm, kind, index, value);
  return error;
}
