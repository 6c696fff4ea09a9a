/* The pulse counter, PWM and encoders. */
#include "stdlib/board.h"

#include <stdlib.h>

enum { PULSE_INPUT = 3, FIRST_SIGN_OUTPUT = 12 };
enum { PWM_PLAIN = 1, PWM_CHOPPER, PWM_INVERTER };
#define ENCODER_PERIOD (25 * RIO_MILLISECOND)

/* SE's fields after the channel are kept as the six bytes of one setting. */
enum { SE_TYPE, SE_FIRST_BITS, SE_FIELDS = 6 };

static bool backend_counts(const rio_vm *vm) {
  return vm->config.backend && vm->config.backend->has &&
         !(vm->board->pins.missing[RIO_PULSES] & 1);
}

void rio_count_pulses(rio_vm *vm, uint32_t count) {
  if (vm->board->state.pulse_edge == 0 || count == 0) return;
  vm->board->state.pulses += count;
  rio_disturb(vm);
}

void rio_count_edge(rio_vm *vm, int input, bool level) {
  if (input == PULSE_INPUT && !backend_counts(vm) && level == (vm->board->state.pulse_edge > 0))
    rio_count_pulses(vm, 1);
}

rio_error rio_do_pulse_counter(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_state *state = &vm->board->state;
  if (call->asked) {
    rio_answer(vm, RIO_NUM(state->pulse_edge != 0), 0);
    return RIO_E_NONE;
  }
  if (call->values[0] && !backend_counts(vm) &&
      (vm->board->pins.missing[RIO_DI] >> PULSE_INPUT & 1))
    return rio_require_point(vm, RIO_DI, PULSE_INPUT);
  state->pulse_edge = rio_integer(call, 0);
  if (state->pulse_edge) state->pulses = 0;
  return RIO_E_NONE;
}

/* In percent. The modes that follow a loop take 10 V as full scale. */
static rio_num duty_of(const rio_vm *vm, int channel) {
  int mode = rio_setting(vm, RIO_CMD_PM, channel);
  rio_num drive =
      rio_clamp(vm->board->state.loops[channel].output * 10, RIO_NUM(-100), RIO_NUM(100));
  rio_num duty = abs(mode) == PWM_PLAIN     ? rio_settings(vm, RIO_CMD_DY)[channel]
                 : abs(mode) == PWM_CHOPPER ? (rio_num)rio_magnitude(drive)
                                            : RIO_NUM(50) + drive / 2;
  return mode == 0 ? RIO_NUM(-1) : mode < 0 ? RIO_NUM(100) - duty : duty;
}

static rio_error refresh_channel(rio_vm *vm, int channel) {
  int mode = abs(rio_setting(vm, RIO_CMD_PM, channel));
  if (mode == 0 && rio_get_output(vm, RIO_PWM_DUTY, channel) < 0) return RIO_E_NONE;
  rio_error error = RIO_E_NONE;
  if (mode != 0)
    error = rio_set_output(vm, RIO_PWM_FREQUENCY, channel, rio_settings(vm, RIO_CMD_FQ)[channel]);
  if (!error && mode == PWM_CHOPPER)
    error = rio_set_output(vm, RIO_DO, FIRST_SIGN_OUTPUT + channel,
                           RIO_NUM(vm->board->state.loops[channel].output < 0));
  return error ? error : rio_set_output(vm, RIO_PWM_DUTY, channel, duty_of(vm, channel));
}

rio_error rio_refresh_pwm(rio_vm *vm) {
  rio_error error = refresh_channel(vm, 0);
  return error ? error : refresh_channel(vm, 1);
}

bool rio_pwm_follows_loop(const rio_vm *vm, int loop) {
  return loop < RIO_PWM_CHANNELS && abs(rio_setting(vm, RIO_CMD_PM, loop)) >= PWM_CHOPPER;
}

rio_error rio_do_pwm(rio_call *call) {
  rio_error error = RIO_E_NONE;
  for (int i = 0; i < RIO_PWM_CHANNELS && !error && call->id == RIO_CMD_PM; i++)
    if (rio_given(call, i) && call->values[i]) error = rio_require_point(call->vm, RIO_PWM_DUTY, i);
  if (error) return error;
  rio_do_setting(call);
  rio_schedule_loops(call->vm);
  return rio_refresh_pwm(call->vm);
}

static int serial_field(const rio_vm *vm, int channel, int field) {
  int byte = (int)((uint64_t)rio_settings(vm, RIO_CMD_SE)[channel] >> (8 * field) & UINT8_MAX);
  return byte > INT8_MAX ? byte - 256 : byte;
}

/* Rather than look every 25 ms, the board looks at the first such instant after a change. */
void rio_note_encoder_change(rio_vm *vm) {
  rio_time due = vm->now + ENCODER_PERIOD - (vm->now - vm->board->state.reset_at) % ENCODER_PERIOD;
  if (vm->timers[RIO_TIMER_ENCODERS] == RIO_FOREVER) rio_set_timer(vm, RIO_TIMER_ENCODERS, due);
}

void rio_read_encoders(rio_vm *vm) {
  rio_state *state = &vm->board->state;
  const rio_pins *pins = &vm->board->pins;
  vm->pending &= ~(1U << RIO_SERERR);
  for (int i = 0; i < RIO_ENCODERS; i++) {
    bool is_serial = serial_field(vm, i, SE_TYPE) != 0;
    if (!is_serial && !rio_has(rio_model_of(vm), RIO_HAS_QUAD)) continue;
    int bits = is_serial ? serial_field(vm, i, SE_FIRST_BITS) : 0;
    state->positions[i] = (uint32_t)pins->counts[i] - state->origins[i];
    /* Unless SE asks to count through rollover, the position is the encoder's own bits. */
    if (bits > 0 && serial_field(vm, i, SE_TYPE) == 2)
      bits = serial_field(vm, i, SE_FIRST_BITS + 1);
    if (bits > 0 && bits < 32) state->positions[i] &= (UINT32_C(1) << bits) - 1;
    state->encoder_faults[i] = is_serial ? pins->faults[i] : 0;
    if (state->encoder_faults[i]) vm->pending |= 1U << RIO_SERERR;
  }
  rio_disturb(vm);
}

rio_error rio_do_tell_encoders(rio_call *call) {
  int first = rio_integer(call, 0), last = call->given ? first : RIO_ENCODERS - 1;
  rio_error error = RIO_E_NONE;
  for (int i = first; i <= last && !error; i++) error = rio_require_point(call->vm, RIO_ENCODER, i);
  for (int i = first; i <= last && !error; i++)
    rio_answer(call->vm, rio_from_bits(call->vm->board->state.positions[i]), 0);
  return error;
}

rio_error rio_do_write_encoders(rio_call *call) {
  rio_state *state = &call->vm->board->state;
  for (int i = 0; i < RIO_ENCODERS; i++) {
    if (!rio_given(call, i)) continue;
    state->positions[i] = rio_to_bits(call->values[i]);
    state->origins[i] = (uint32_t)call->vm->board->pins.counts[i] - state->positions[i];
  }
  return RIO_E_NONE;
}

rio_error rio_do_serial_encoder(rio_call *call) {
  rio_vm *vm = call->vm;
  int channel = rio_integer(call, 0), type = rio_integer(call, 1);
  for (int i = 0; i < SE_FIELDS && call->asked; i++)
    rio_answer(vm, RIO_NUM(serial_field(vm, channel, i)), 0);
  if (call->asked) return RIO_E_NONE;
  if (type != 0 && !rio_has(rio_model_of(vm), type == 1 ? RIO_HAS_SSI : RIO_HAS_BISS))
    return rio_fail(vm, RIO_E_NO_ENCODER, "the %s has no %s option", rio_model_of(vm)->name,
                    type == 1 ? "SSI" : "BiSS");
  uint64_t bytes = 0;
  for (int i = 0; i < SE_FIELDS; i++)
    bytes |= (uint64_t)(uint8_t)rio_integer(call, i + 1) << (8 * i);
  rio_settings(vm, RIO_CMD_SE)[channel] = rio_wrap(bytes);
  rio_note_encoder_change(vm);
  return RIO_E_NONE;
}

rio_num rio_read_counter(rio_vm *vm, rio_operand operand) {
  const rio_state *state = &vm->board->state;
  if (operand.id == RIO_OP_SE) return RIO_NUM(state->encoder_faults[rio_digit(operand)]);
  return rio_from_bits(operand.id == RIO_OP_PC ? state->pulses
                                               : state->positions[rio_digit(operand)]);
}
