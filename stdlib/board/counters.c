/* The pulse counter, PWM and encoders. */
#include "stdlib/board.h"

#include <stdlib.h>

enum { PULSE_INPUT = 3, FIRST_SIGN_OUTPUT = 12 };
enum { PWM_PLAIN = 1, PWM_CHOPPER, PWM_INVERTER };

/* SE's fields after the channel are kept as the six bytes of one setting. */
enum { SE_TYPE, SE_FIRST_BITS, SE_PADDING_BITS = 3, SE_FIELDS = 6 };
enum { SE_SSI = 1, SE_BISS };
enum { TIMED_OUT = 1 << 0 }; /* in _SE */

/* A back end that counts pulses itself sees those that are too short for a scan. */
static bool backend_counts(rio_vm *vm) {
  return rioV_reach_host(vm)->backend.has && !rioS_is_missing(vm, RIO_PULSES, 0);
}

void rioS_count_pulses(rio_vm *vm, uint32_t count) {
  if (rioS_state_of(vm)->pulse_edge != 0) rioS_state_of(vm)->pulses += count;
}

void rioS_count_edge(rio_vm *vm, int input, bool level) {
  if (input == PULSE_INPUT && !backend_counts(vm) && level == (rioS_state_of(vm)->pulse_edge > 0))
    rioS_count_pulses(vm, 1);
}

rio_error rioS_do_pulse_counter(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_state *state = rioS_state_of(vm);
  if (call->asked) {
    rioS_answer(vm, RIO_NUM(state->pulse_edge != 0), 0);
    return RIO_E_NONE;
  }
  if (call->values[0] && !backend_counts(vm) && rioS_is_missing(vm, RIO_DI, PULSE_INPUT))
    return rioV_fail_missing(vm, RIO_DI, PULSE_INPUT);
  state->pulse_edge = rioV_integer(call, 0);
  if (state->pulse_edge) state->pulses = 0;
  return RIO_E_NONE;
}

/* In percent. The modes that follow a loop take 10 V as full scale. */
static rio_num duty_of(const rio_vm *vm, int channel) {
  int mode = rioS_setting(vm, RIO_CMD_PM, channel);
  rio_num drive =
      rioC_clamp(rioS_state_of(vm)->loops[channel].output * 10, RIO_NUM(-100), RIO_NUM(100));
  if (mode == 0) return RIO_NUM(-1);
  rio_num duty = rioS_settings(vm, RIO_CMD_DY)[channel];
  if (abs(mode) == PWM_CHOPPER) duty = rioC_abs(drive);
  if (abs(mode) == PWM_INVERTER) duty = RIO_NUM(50) + drive / 2;
  return mode < 0 ? RIO_NUM(100) - duty : duty;
}

/* A channel that has never been on is left alone, since the back end may lack it. */
static rio_error refresh_channel(rio_vm *vm, int channel) {
  int mode = abs(rioS_setting(vm, RIO_CMD_PM, channel));
  if (mode == 0 && rioS_get_output(vm, RIO_PWM_DUTY, channel) < 0) return RIO_E_NONE;
  rio_error error = RIO_E_NONE;
  if (mode != 0)
    error = rioS_set_output(vm, RIO_PWM_FREQUENCY, channel, rioS_settings(vm, RIO_CMD_FQ)[channel]);
  if (!error && mode == PWM_CHOPPER)
    error = rioS_set_output(vm, RIO_DO, FIRST_SIGN_OUTPUT + channel,
                            RIO_NUM(rioS_state_of(vm)->loops[channel].output < 0));
  return error ? error : rioS_set_output(vm, RIO_PWM_DUTY, channel, duty_of(vm, channel));
}

rio_error rioS_refresh_pwm(rio_vm *vm) {
  rio_error first = refresh_channel(vm, 0);
  rio_error second = refresh_channel(vm, 1);
  return second ? second : first;
}

static bool is_fresh(const rio_vm *vm, int channel) {
  int mode = abs(rioS_setting(vm, RIO_CMD_PM, channel));
  rio_num frequency = rioS_settings(vm, RIO_CMD_FQ)[channel];
  rio_num sign = RIO_NUM(rioS_state_of(vm)->loops[channel].output < 0);
  return rioS_get_output(vm, RIO_PWM_DUTY, channel) == duty_of(vm, channel) &&
         (mode == 0 || rioS_get_output(vm, RIO_PWM_FREQUENCY, channel) == frequency) &&
         (mode != PWM_CHOPPER || rioS_get_output(vm, RIO_DO, FIRST_SIGN_OUTPUT + channel) == sign);
}

bool rioS_pwm_is_fresh(const rio_vm *vm) { return is_fresh(vm, 0) && is_fresh(vm, 1); }

bool rioS_pwm_follows_loop(const rio_vm *vm, int loop) {
  return loop < RIO_PWM_CHANNELS && abs(rioS_setting(vm, RIO_CMD_PM, loop)) >= PWM_CHOPPER;
}

rio_error rioS_do_pwm(rio_call *call) {
  rio_error error = RIO_E_NONE;
  for (int i = 0; i < RIO_PWM_CHANNELS && !error && call->id == RIO_CMD_PM; i++)
    if (rioV_given(call, i) && call->values[i])
      error = rioS_require_point(call->vm, RIO_PWM_DUTY, i);
  if (error) return error;
  rioS_do_setting(call);
  rioS_schedule_loops(call->vm);
  return rioS_refresh_pwm(call->vm);
}

static int serial_field(const rio_vm *vm, int channel, int field) {
  int byte = (int)((uint64_t)rioS_settings(vm, RIO_CMD_SE)[channel] >> (8 * field) & UINT8_MAX);
  return byte > INT8_MAX ? byte - 256 : byte;
}

/* Rather than look every 25 ms, the board looks at the first such instant after a change. */
void rioS_note_encoder_change(rio_vm *vm) {
  rio_time now = rioV_clock_now(vm);
  rio_time phase = (now - rioS_state_of(vm)->reset_at) % RIO_ENCODER_PERIOD;
  rioV_hasten_timer(vm, RIO_TIMER_ENCODERS, now + RIO_ENCODER_PERIOD - phase);
}

static void read_encoder(rio_vm *vm, int channel) {
  rio_state *state = rioS_state_of(vm);
  const rio_inputs *inputs = &rioS_pins_of(vm)->inputs;
  int type = serial_field(vm, channel, SE_TYPE);
  if (type == 0 && !rioC_has(rioV_model_of(vm), RIO_HAS_QUAD)) return;
  state->positions[channel] = (uint32_t)inputs->counts[channel] - state->origins[channel];
  /* Unless SE asks to count through rollover, the position is the encoder's own bits. */
  int bits = type != 0 ? serial_field(vm, channel, SE_FIRST_BITS) : 0;
  if (bits > 0 && type == SE_BISS) bits = serial_field(vm, channel, SE_FIRST_BITS + 1);
  if (bits > 0 && bits < 32) state->positions[channel] &= (UINT32_C(1) << bits) - 1;
  state->encoder_faults[channel] = type != 0 ? inputs->faults[channel] : 0;
  if (state->encoder_faults[channel] & TIMED_OUT) rioV_errors(vm)->code = RIO_E_NO_ENCODER;
}

/* #SERERR stays raised for as long as a fault lasts. */
void rioS_read_encoders(rio_vm *vm) {
  bool has_fault = false;
  for (int i = 0; i < RIO_ENCODERS; i++) {
    read_encoder(vm, i);
    if (serial_field(vm, i, SE_TYPE) != 0 && rioS_state_of(vm)->encoder_faults[i]) has_fault = true;
  }
  rioV_raise_routine(vm, RIO_ROUTINE_SERERR, has_fault);
}

rio_error rioS_do_tell_encoders(rio_call *call) {
  int first = rioV_integer(call, 0), last = call->given ? first : RIO_ENCODERS - 1;
  rio_error error = RIO_E_NONE;
  for (int i = first; i <= last && !error; i++)
    error = rioS_require_point(call->vm, RIO_ENCODER, i);
  for (int i = first; i <= last && !error; i++)
    rioS_answer(call->vm, rioC_from_bits(rioS_state_of(call->vm)->positions[i]), 0);
  return error;
}

rio_error rioS_do_write_encoders(rio_call *call) {
  rio_state *state = rioS_state_of(call->vm);
  for (int i = 0; i < RIO_ENCODERS; i++) {
    if (!rioV_given(call, i)) continue;
    state->positions[i] = rioC_to_bits(call->values[i]);
    state->origins[i] = (uint32_t)rioS_pins_of(call->vm)->inputs.counts[i] - state->positions[i];
  }
  return RIO_E_NONE;
}

rio_error rioS_do_serial_encoder(rio_call *call) {
  rio_vm *vm = call->vm;
  int channel = rioV_integer(call, 0), type = rioV_integer(call, 1);
  for (int i = 0; i < SE_FIELDS && call->asked; i++)
    rioS_answer(vm, RIO_NUM(serial_field(vm, channel, i)), 0);
  if (call->asked) return RIO_E_NONE;
  if (type != 0 && !rioC_has(rioV_model_of(vm), type == SE_SSI ? RIO_HAS_SSI : RIO_HAS_BISS))
    return rioV_fail(vm, RIO_E_NO_ENCODER, "the %s has no %s option", rioV_model_of(vm)->name,
                     type == SE_SSI ? "SSI" : "BiSS");
  if (type == SE_BISS && rioV_integer(call, SE_PADDING_BITS + 1) < 0)
    return rioV_fail(vm, RIO_E_RANGE, "BiSS has 0 to 8 padding bits");
  uint64_t bytes = 0;
  for (int i = 0; i < SE_FIELDS; i++)
    bytes |= (uint64_t)(uint8_t)rioV_integer(call, i + 1) << (8 * i);
  rioS_settings(vm, RIO_CMD_SE)[channel] = rioC_wrap(bytes);
  rioS_note_encoder_change(vm);
  return RIO_E_NONE;
}

rio_num rioS_read_counter(rio_vm *vm, rio_operand operand) {
  const rio_state *state = rioS_state_of(vm);
  if (operand.id == RIO_OP_SE) return RIO_NUM(state->encoder_faults[rioS_digit(operand)]);
  return rioC_from_bits(operand.id == RIO_OP_PC ? state->pulses
                                                : state->positions[rioS_digit(operand)]);
}
