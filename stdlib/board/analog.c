/* Analog inputs and outputs: their ranges, and the steps of their converters. */
#include "stdlib/board.h"

rio_scale rioS_input_scale(const rio_vm *vm, int index) {
  return rioC_scale_of(rioV_model_of(vm), RIO_AI, rioS_state_of(vm)->input_modes[index]);
}

rio_scale rioS_output_scale(const rio_vm *vm, int index) {
  return rioC_scale_of(rioV_model_of(vm), RIO_AO, rioS_state_of(vm)->output_modes[index]);
}

bool rioS_is_differential(const rio_vm *vm, int index) {
  return rioC_is_differential_mode(rioV_model_of(vm), rioS_state_of(vm)->input_modes[index]);
}

void rioS_set_factory_ranges(rio_vm *vm) {
  for (int i = 0; i < RIO_MAX_ANALOG; i++) {
    rioS_state_of(vm)->input_modes[i] = (int8_t)rioC_factory_mode(rioV_model_of(vm), RIO_AI);
    rioS_state_of(vm)->output_modes[i] = (int8_t)rioC_factory_mode(rioV_model_of(vm), RIO_AO);
  }
}

/* The nearest step, in counts from the bottom of the range. */
static int32_t counts_of(rio_scale scale, int bits, rio_num volts) {
  int shift = 16 - bits;
  rio_num above = rioC_clamp(volts - scale.least, 0, scale.span);
  int64_t steps = (above * (scale.full << 1) / scale.span + (1 << shift)) >> (shift + 1);
  return (int32_t)(rioC_clamp(steps, 0, (1 << bits) - 1) << shift);
}

/* The common case spares a division. */
static rio_num volts_of(rio_scale scale, int32_t counts) {
  if (scale.full == RIO_FULL_SCALE) return scale.least + counts * (scale.span / RIO_FULL_SCALE);
  return scale.least + rioC_divide_nearest(counts * scale.span, scale.full);
}

static int32_t unsigned_input_counts(const rio_vm *vm, int index) {
  const rio_num *pins = &rioS_pins_of(vm)->inputs.volts[index];
  return counts_of(rioS_input_scale(vm, index), rioV_model_of(vm)->analog_input_bits,
                   rioS_is_differential(vm, index) ? pins[0] - pins[1] : pins[0]);
}

rio_num rioS_convert_input(const rio_vm *vm, int index) {
  return volts_of(rioS_input_scale(vm, index), unsigned_input_counts(vm, index));
}

int32_t rioS_input_counts(const rio_vm *vm, int index) {
  return unsigned_input_counts(vm, index) -
         (rioS_input_scale(vm, index).least < 0 ? RIO_FULL_SCALE / 2 : 0);
}

int32_t rioS_input_register(const rio_vm *vm, int index) {
  return rioS_input_counts(vm, index) / (rioC_has_ranges(rioV_model_of(vm), RIO_AI) ? 1 : 2);
}

int32_t rioS_output_counts(const rio_vm *vm, int index) {
  return counts_of(rioS_output_scale(vm, index), rioV_model_of(vm)->analog_output_bits,
                   rioS_get_output(vm, RIO_AO, index));
}

rio_num rioS_convert_output(const rio_vm *vm, int index, rio_num volts) {
  rio_scale scale = rioS_output_scale(vm, index);
  return volts_of(scale, counts_of(scale, rioV_model_of(vm)->analog_output_bits, volts));
}

rio_error rioS_drive_output(rio_vm *vm, int index, rio_num volts) {
  rio_scale scale = rioS_output_scale(vm, index);
  rio_num *asked = &rioS_state_of(vm)->asked_volts[index];
  rio_num was_asked = *asked;
  /* It is set first, since a callback that hears of the output may set it again. */
  *asked = rioC_clamp(volts, scale.least, scale.least + scale.span);
  rio_error error = rioS_set_output(vm, RIO_AO, index, rioS_convert_output(vm, index, volts));
  if (error) *asked = was_asked;
  return error;
}

bool rioS_is_driven_to(const rio_vm *vm, int index, rio_num volts) {
  rio_scale scale = rioS_output_scale(vm, index);
  rio_num asked = rioC_clamp(volts, scale.least, scale.least + scale.span);
  return asked == rioS_state_of(vm)->asked_volts[index] &&
         rioS_convert_output(vm, index, volts) == rioS_get_output(vm, RIO_AO, index);
}

rio_error rioS_require_within(rio_vm *vm, rio_io kind, int index, rio_num volts) {
  rio_scale scale = kind == RIO_AI ? rioS_input_scale(vm, index) : rioS_output_scale(vm, index);
  if (rioC_scale_holds(scale, volts)) return RIO_E_NONE;
  const char *command = kind == RIO_AI ? "AQ" : "DQ";
  bool is_settable = rioC_has_ranges(rioV_model_of(vm), kind) &&
                     rioC_find_command(rioV_language_of(vm), command) != RIO_NO_COMMAND;
  return rioV_fail(vm, RIO_E_RANGE, "%s V is outside this point's range of %s to %s V%s%s",
                   rioC_shown(volts).text, rioC_shown(scale.least).text,
                   rioC_shown(scale.least + scale.span).text,
                   is_settable ? ", which is set by " : "", is_settable ? command : "");
}

rio_error rioS_do_analog_output(rio_call *call) {
  rio_vm *vm = call->vm;
  int32_t number = rioV_integer(call, 0);
  if (number >= RIO_MODBUS_HANDLE)
    return rioS_write_modbus_point(vm, RIO_AO, number, call->values[1]);
  int index = number - rioV_model_of(vm)->first_point;
  rio_error error = rioS_require_within(vm, RIO_AO, index, call->values[1]);
  return error ? error : rioS_drive_output(vm, index, call->values[1]);
}

bool rioS_try_analog_output(rio_vm *vm, const rio_num *values, int count) {
  const rio_model *model = rioV_model_of(vm);
  int64_t index = (int64_t)rioC_whole(values[0]) - model->first_point;
  if (count != 2 || index < 0 || index >= model->analog_outputs) return false;
  rio_scale scale = rioS_output_scale(vm, (int)index);
  if (!rioC_scale_holds(scale, values[1])) return false;
  rio_num volts = volts_of(scale, counts_of(scale, model->analog_output_bits, values[1]));
  if (!rioV_put_unheard_output(vm, RIO_AO, (int)index, volts)) return false;
  rioS_state_of(vm)->asked_volts[index] = values[1];
  return true;
}

/* The channel must be there even when the mode is only asked for. */
static rio_error answer_mode(rio_call *call, const int8_t *modes) {
  if (!rioV_given(call, 0))
    return rioV_fail(call->vm, RIO_E_QUERY, "name the channel, as in %s 1,?", call->row->help.name);
  rioS_answer(call->vm,
              RIO_NUM(modes[rioV_integer(call, 0) - rioV_model_of(call->vm)->first_point]), 0);
  return RIO_E_NONE;
}

rio_error rioS_do_input_range(rio_call *call) {
  rio_vm *vm = call->vm;
  int index = rioV_integer(call, 0) - rioV_model_of(vm)->first_point, mode = rioV_integer(call, 1);
  if (call->asked) return answer_mode(call, rioS_state_of(vm)->input_modes);
  const char *refusal = rioC_mode_refusal(rioV_model_of(vm), mode);
  if (!refusal) refusal = rioC_pairing_refusal(rioV_model_of(vm), mode, index);
  if (refusal) return rioV_fail(vm, RIO_E_RANGE, "%s", refusal);
  rioS_state_of(vm)->input_modes[index] = (int8_t)mode;
  rioS_refresh_image(vm);
  return RIO_E_NONE;
}

/* The output keeps its voltage, as far as the new range allows. */
rio_error rioS_do_output_range(rio_call *call) {
  rio_vm *vm = call->vm;
  int index = rioV_integer(call, 0);
  if (call->asked) return answer_mode(call, rioS_state_of(vm)->output_modes);
  rioS_state_of(vm)->output_modes[index] = (int8_t)rioV_integer(call, 1);
  rio_num volts = rioS_state_of(vm)->asked_volts[index];
  return volts == 0 ? RIO_E_NONE : rioS_drive_output(vm, index, volts);
}

rio_num rioS_read_range(rio_vm *vm, rio_operand operand) {
  const rio_state *state = rioS_state_of(vm);
  int index = rioS_digit(operand) - rioV_model_of(vm)->first_point;
  return RIO_NUM((operand.id == RIO_OP_AQ ? state->input_modes : state->output_modes)[index]);
}
