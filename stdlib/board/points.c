/* The process image: what the pins come to, as the program reads them. */
#include "stdlib/board.h"

static rio_inputs *inputs_of(const rio_vm *vm) { return &rioS_pins_of(vm)->inputs; }

/* What stands for the points in `mask` if any of them has no value, or else 0. */
static rio_word absence(const rio_vm *vm, rio_io kind, uint64_t mask) {
  if (rioV_board_of(vm)->device.missing[kind] & mask) return RIO_WORD_MISSING;
  return inputs_of(vm)->stale[kind] & mask ? RIO_WORD_STALE : 0;
}

rio_error rioS_require_point(rio_vm *vm, rio_io kind, int index) {
  rio_word absent = absence(vm, kind, UINT64_C(1) << index);
  if (absent == RIO_WORD_MISSING) return rioV_fail_missing(vm, kind, index);
  return absent ? rioV_block(vm, RIO_FOREVER) : RIO_E_NONE;
}

bool rioS_has_stale_input(const rio_vm *vm) {
  return inputs_of(vm)->stale[RIO_DI] || inputs_of(vm)->stale[RIO_AI];
}

uint64_t rioS_input_bits(const rio_vm *vm) {
  uint64_t inverted = (uint64_t)rioS_setting(vm, RIO_CMD_IQ, 0) |
                      (uint64_t)rioS_setting(vm, RIO_CMD_IQ, 1) << RIO_INPUTS_IN_A_MASK;
  return inputs_of(vm)->levels ^ inverted;
}

uint64_t rioS_known_inputs(const rio_vm *vm) {
  return ~(inputs_of(vm)->stale[RIO_DI] | rioV_board_of(vm)->device.missing[RIO_DI]);
}

/* ---- Filling the image ----------------------------------------------------------------------- */

/* Puts a value in the slot that shows the points in `mask`, unless one of them has none. */
static void show_input(rio_vm *vm, unsigned slot, rio_io kind, uint64_t mask, rio_num value) {
  rio_word absent = absence(vm, kind, mask);
  rioV_put_image(vm, slot, absent ? absent : rioV_word_of(value));
}

static void refresh_bank(rio_vm *vm, int bank) {
  uint64_t bits = rioS_input_bits(vm);
  int first = bank * RIO_BANK;
  for (int i = first; i < first + RIO_BANK; i++)
    show_input(vm, rioV_point_slot(RIO_DI, i), RIO_DI, UINT64_C(1) << i,
               RIO_NUM(rioS_has_bit(bits, i)));
  show_input(vm, RIO_SLOT_INPUT_BANK + (unsigned)bank, RIO_DI, (uint64_t)UINT8_MAX << first,
             RIO_NUM((uint8_t)(bits >> first)));
}

static void refresh_analog_input(rio_vm *vm, int index) {
  uint64_t pins = rioS_is_differential(vm, index) ? 3 : 1;
  show_input(vm, rioV_point_slot(RIO_AI, index), RIO_AI, pins << index,
             rioS_convert_input(vm, index));
}

/* An output that comes back after it was missing starts at 0. */
static void refresh_outputs(rio_vm *vm, rio_io kind) {
  for (int i = 0; i < rioC_model_points(rioV_model_of(vm), kind); i++) {
    rio_word word = rioV_word_of(rioS_get_output(vm, kind, i));
    rioV_put_image(vm, rioV_point_slot(kind, i),
                   rioS_is_missing(vm, kind, i) ? RIO_WORD_MISSING : word);
  }
}

void rioS_refresh_image(rio_vm *vm) {
  const rio_model *model = rioV_model_of(vm);
  for (int bank = 0; bank * RIO_BANK < model->digital_inputs; bank++) refresh_bank(vm, bank);
  for (int i = 0; i < model->analog_inputs; i++) refresh_analog_input(vm, i);
  refresh_outputs(vm, RIO_DO);
  refresh_outputs(vm, RIO_AO);
}

/* ---- Inputs ---------------------------------------------------------------------------------- */

/* Nothing is known of what a stale input did meanwhile, so its first value is no edge. */
static void set_level(rio_vm *vm, int index, bool level, bool was_stale) {
  rio_inputs *inputs = inputs_of(vm);
  bool is_edge = !was_stale && rioS_has_bit(inputs->levels, index) != level;
  if (is_edge) rioS_count_edge(vm, index, level);
  inputs->levels = rioS_with_bit(inputs->levels, index, level);
  if (is_edge) rioM_note_edge(vm, index, level);
}

static void set_encoder_pin(rio_vm *vm, int32_t *pin, int32_t value, bool was_stale) {
  if (*pin != value) rioS_note_encoder_change(vm);
  *pin = value;
  /* The board's next look would be too late for a thread that has had no good value yet. */
  if (was_stale || (rioV_has_backend(vm) && !rioV_has_run(vm))) rioS_read_encoders(vm);
}

static void set_pin(rio_vm *vm, rio_io kind, int index, rio_num value, bool was_stale) {
  rio_inputs *inputs = inputs_of(vm);
  switch (kind) {
  case RIO_DI: set_level(vm, index, value != 0, was_stale); break;
  case RIO_AI: inputs->volts[index] = value; break;
  case RIO_PULSES: rioS_count_pulses(vm, (uint32_t)rioC_whole(value)); break;
  case RIO_ENCODER:
    set_encoder_pin(vm, &inputs->counts[index], rioC_whole(value), was_stale);
    break;
  default:
    RIO_ASSERT(kind == RIO_ENCODER_FAULT);
    set_encoder_pin(vm, &inputs->faults[index], rioC_whole(value), was_stale);
    break;
  }
}

void rioS_set_input(rio_vm *vm, rio_io kind, int index, rio_num value) {
  uint64_t *stale = &inputs_of(vm)->stale[kind];
  bool was_stale = rioS_has_bit(*stale, index), is_stale = value == RIO_STALE;
  *stale = rioS_with_bit(*stale, index, is_stale);
  if (!is_stale) set_pin(vm, kind, index, rioC_wrap((uint64_t)value), was_stale);
  if (kind == RIO_DI) refresh_bank(vm, index / RIO_BANK);
  if (kind == RIO_AI) refresh_analog_input(vm, index);
  /* The second input of a differential pair is part of the first. */
  if (kind == RIO_AI && index % 2 == 1) refresh_analog_input(vm, index - 1);
  if (was_stale && !is_stale) rioS_wake_askers(vm);
}

/* ---- Outputs --------------------------------------------------------------------------------- */

static rio_num *pwm_pin(const rio_vm *vm, rio_io kind, int channel) {
  RIO_ASSERT((kind == RIO_PWM_DUTY || kind == RIO_PWM_FREQUENCY) && channel < RIO_PWM_CHANNELS);
  rio_pins *pins = rioS_pins_of(vm);
  return kind == RIO_PWM_DUTY ? &pins->duty[channel] : &pins->frequency[channel];
}

rio_num rioS_get_output(const rio_vm *vm, rio_io kind, int index) {
  if (kind > RIO_AO) return *pwm_pin(vm, kind, index);
  return rioV_slot_value(rioV_symbols_of(vm), rioV_point_slot(kind, index));
}

void rioS_show_output(rio_vm *vm, rio_io kind, int index, rio_num value) {
  if (rioS_get_output(vm, kind, index) == value) return;
  if (kind <= RIO_AO) {
    rioV_put_output(vm, kind, index, value);
    return;
  }
  *pwm_pin(vm, kind, index) = value;
  rioV_tell_output(vm, kind, index, value);
}

static rio_error pass_to_backend(rio_vm *vm, rio_io kind, int index, rio_num value) {
  if (rioS_is_missing(vm, kind, index)) return rioV_fail_missing(vm, kind, index);
  rio_write write = {value, rioS_get_output(vm, kind, index), .kind = kind, .index = index};
  rio_status status = rioS_offer_write(vm, write);
  if (status == RIO_BUSY) rioS_queue_write(vm, write);
  return status == RIO_OK || status == RIO_BUSY ? RIO_E_NONE : rioS_fail_refused_write(vm, status);
}

rio_error rioS_set_output(rio_vm *vm, rio_io kind, int index, rio_num value) {
  rio_error error = rioV_has_backend(vm) ? pass_to_backend(vm, kind, index, value) : RIO_E_NONE;
  if (!error) rioS_show_output(vm, kind, index, value);
  return error;
}
