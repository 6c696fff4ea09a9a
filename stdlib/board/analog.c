/* Analog inputs and outputs: their ranges, and the steps of their converters. */
#include "stdlib/board.h"

#include <stdlib.h>

enum { FULL = 65536 };

#define UNIPOLAR(volts)                                                                            \
  { 0, RIO_NUM(volts), FULL }
#define BIPOLAR(volts)                                                                             \
  { RIO_NUM(-(volts)), RIO_NUM(2 * (int64_t)(volts)), FULL }

/* By AQ's and DQ's numbers, with the fixed range first. The vendor shows 9.9 V reading back as
 * 9.9001 on the 0-10 V output range, which makes its top count 10 V. */
static const rio_scale INPUT_SCALES[] = {UNIPOLAR(5), BIPOLAR(5), BIPOLAR(10), UNIPOLAR(5),
                                         UNIPOLAR(10)};
static const rio_scale OUTPUT_SCALES[] = {
    UNIPOLAR(5), UNIPOLAR(5), {0, RIO_NUM(10), FULL - 1}, BIPOLAR(5), BIPOLAR(10)};

static bool has_input_ranges(const rio_vm *vm) {
  return rio_has(rio_model_of(vm), RIO_HAS_AQ_RANGES);
}

rio_scale rio_input_scale(const rio_vm *vm, int index) {
  return INPUT_SCALES[has_input_ranges(vm) ? abs(vm->board->state.input_modes[index]) : 0];
}

rio_scale rio_output_scale(const rio_vm *vm, int index) {
  return OUTPUT_SCALES[vm->board->state.output_modes[index]];
}

bool rio_is_differential(const rio_vm *vm, int index) {
  int mode = (int)vm->board->state.input_modes[index];
  return has_input_ranges(vm) ? mode < 0 : mode == 1;
}

void rio_set_factory_ranges(rio_vm *vm) {
  const rio_model *model = rio_model_of(vm);
  bool is_bipolar = rio_has(model, RIO_HAS_DQ_RANGES | RIO_HAS_DMC_DIALECT);
  for (int i = 0; i < RIO_MAX_ANALOG; i++) {
    vm->board->state.input_modes[i] = has_input_ranges(vm) ? 2 : 0;
    vm->board->state.output_modes[i] = is_bipolar ? 4 : 0;
  }
}

/* The nearest step, in counts from the bottom of the range. */
static int32_t counts_of(rio_scale scale, int bits, rio_num volts) {
  int shift = 16 - bits;
  rio_num above = rio_clamp(volts - scale.least, 0, scale.span);
  int64_t steps = (above * (scale.full << 1) / scale.span + (1 << shift)) >> (shift + 1);
  return (int32_t)(rio_clamp(steps, 0, (1 << bits) - 1) << shift);
}

static rio_num volts_of(rio_scale scale, int32_t counts) {
  if (scale.full == FULL) return scale.least + counts * (scale.span / FULL);
  return scale.least + rio_divide_nearest(counts * scale.span, scale.full);
}

static int32_t unsigned_input_counts(const rio_vm *vm, int index) {
  const rio_num *pins = &vm->board->pins.volts[index];
  return counts_of(rio_input_scale(vm, index), rio_model_of(vm)->analog_input_bits,
                   rio_is_differential(vm, index) ? pins[0] - pins[1] : pins[0]);
}

rio_num rio_convert_input(const rio_vm *vm, int index) {
  return volts_of(rio_input_scale(vm, index), unsigned_input_counts(vm, index));
}

int32_t rio_input_counts(const rio_vm *vm, int index) {
  return unsigned_input_counts(vm, index) - (rio_input_scale(vm, index).least < 0 ? FULL / 2 : 0);
}

int32_t rio_input_register(const rio_vm *vm, int index) {
  return rio_input_counts(vm, index) / (has_input_ranges(vm) ? 1 : 2);
}

int32_t rio_output_counts(const rio_vm *vm, int index) {
  return counts_of(rio_output_scale(vm, index), rio_model_of(vm)->analog_output_bits,
                   rio_get_output(vm, RIO_AO, index));
}

rio_error rio_drive_output(rio_vm *vm, int index, rio_num volts) {
  rio_scale scale = rio_output_scale(vm, index);
  int32_t counts = counts_of(scale, rio_model_of(vm)->analog_output_bits, volts);
  vm->board->state.asked_volts[index] = rio_clamp(volts, scale.least, scale.least + scale.span);
  return rio_set_output(vm, RIO_AO, index, volts_of(scale, counts));
}

rio_error rio_require_within(rio_vm *vm, rio_scale scale, rio_num volts, const char *set_by) {
  rio_num most = scale.least + scale.span;
  if (volts >= scale.least && volts <= most) return RIO_E_NONE;
  bool is_settable =
      rio_find_command(&vm->language, set_by) != RIO_NO_COMMAND &&
      rio_has(rio_model_of(vm), *set_by == 'A' ? RIO_HAS_AQ_RANGES : RIO_HAS_DQ_RANGES);
  return rio_fail(vm, RIO_E_RANGE, "%s V is outside this point's range of %s to %s V%s%s",
                  rio_shown(volts).text, rio_shown(scale.least).text, rio_shown(most).text,
                  is_settable ? ", which is set by " : "", is_settable ? set_by : "");
}

rio_error rio_do_analog_output(rio_call *call) {
  rio_vm *vm = call->vm;
  int32_t number = rio_integer(call, 0);
  if (number >= RIO_MODBUS_HANDLE)
    return rio_write_modbus_point(vm, RIO_AO, number, call->values[1]);
  int index = number - rio_model_of(vm)->first_point;
  rio_error error = rio_require_within(vm, rio_output_scale(vm, index), call->values[1], "DQ");
  call->is_pure = true;
  return error ? error : rio_drive_output(vm, index, call->values[1]);
}

/* The channel must be there even when the mode is only asked for. */
static rio_error answer_mode(rio_call *call, const int8_t *modes) {
  if (!rio_given(call, 0))
    return rio_fail(call->vm, RIO_E_QUERY, "name the channel, as in %s 1,?", call->row->help.name);
  rio_answer(call->vm, RIO_NUM(modes[rio_integer(call, 0) - rio_model_of(call->vm)->first_point]),
             0);
  return RIO_E_NONE;
}

rio_error rio_do_input_range(rio_call *call) {
  rio_vm *vm = call->vm;
  int index = rio_integer(call, 0) - rio_model_of(vm)->first_point, mode = rio_integer(call, 1);
  if (call->asked) return answer_mode(call, vm->board->state.input_modes);
  if (has_input_ranges(vm) && mode == 0)
    return rio_fail(vm, RIO_E_RANGE, "the modes of this model are 1 to 4, and -1 to -4");
  if (index % 2 == 1 && (has_input_ranges(vm) ? mode < 0 : mode == 1))
    return rio_fail(vm, RIO_E_RANGE, "only the first input of a pair can be differential");
  vm->board->state.input_modes[index] = (int8_t)mode;
  rio_refresh_image(vm);
  return RIO_E_NONE;
}

/* The output keeps its voltage, as far as the new range allows. */
rio_error rio_do_output_range(rio_call *call) {
  rio_vm *vm = call->vm;
  int index = rio_integer(call, 0);
  if (call->asked) return answer_mode(call, vm->board->state.output_modes);
  vm->board->state.output_modes[index] = (int8_t)rio_integer(call, 1);
  rio_num volts = vm->board->state.asked_volts[index];
  return volts == 0 ? RIO_E_NONE : rio_drive_output(vm, index, volts);
}

rio_num rio_read_range(rio_vm *vm, rio_operand operand) {
  const rio_state *state = &vm->board->state;
  int index = rio_digit(operand) - rio_model_of(vm)->first_point;
  return RIO_NUM((operand.id == RIO_OP_AQ ? state->input_modes : state->output_modes)[index]);
}
