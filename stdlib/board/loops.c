/* Process control loops: D(z) = KP + KD (z-1)/z + KI z/(2(z-1)), from volts to volts. */
#include "stdlib/board.h"

#include <string.h>

static rio_num setting(const rio_vm *vm, rio_command_id id, int loop) {
  return rioS_settings(vm, id)[loop];
}

static rio_num error_of(const rio_vm *vm, int loop) {
  int input = rioS_setting(vm, RIO_CMD_AF, loop);
  if (input < 0) return 0;
  return setting(vm, RIO_CMD_PS, loop) -
         rioV_slot_value(rioV_symbols_of(vm), rioV_point_slot(RIO_AI, input));
}

rio_error rioS_require_feedback(rio_vm *vm, int loop) {
  int input = rioS_setting(vm, RIO_CMD_AF, loop);
  rio_num ignored;
  return input < 0 ? RIO_E_NONE : rioV_read_slot(vm, rioV_point_slot(RIO_AI, input), &ignored);
}

static rio_time period_of(const rio_vm *vm, int loop) {
  return rioS_setting(vm, RIO_CMD_CL, loop) * RIO_MILLISECOND;
}

/* The loop after its next sample. Inside a dead band the filter stands still: at zero, or with a
 * negative band where it was. */
static rio_loop filtered(const rio_vm *vm, int index) {
  rio_loop loop = rioS_state_of(vm)->loops[index];
  rio_num error = error_of(vm, index), change = error - loop.last_error;
  rio_num band = setting(vm, RIO_CMD_DB, index), bias = setting(vm, RIO_CMD_OF, index);
  if (rioC_magnitude(error) < rioC_magnitude(band))
    return band > 0 ? (rio_loop){loop.integral, error, bias} : loop;
  int64_t limit = setting(vm, RIO_CMD_IL, index) * RIO_NUM_ONE;
  int64_t integral =
      rioC_clamp(loop.integral + setting(vm, RIO_CMD_KI, index) * error / 2, -limit, limit);
  int64_t sum =
      setting(vm, RIO_CMD_KP, index) * error + setting(vm, RIO_CMD_KD, index) * change + integral;
  return (rio_loop){integral, error, rioC_divide_nearest(sum, RIO_NUM_ONE) + bias};
}

/* The analog output that a loop drives, or -1; and the voltage that it asks of that. */
static int output_of(const rio_vm *vm, int loop) {
  int output = rioS_setting(vm, RIO_CMD_AZ, loop);
  return output < rioV_model_of(vm)->analog_outputs ? output : -1;
}

static rio_num volts_for(const rio_vm *vm, int loop, int output) {
  rio_scale scale = rioS_output_scale(vm, output);
  return scale.least + scale.span / 2 + rioS_state_of(vm)->loops[loop].output;
}

/* A sample is left out while its input is stale, and its output if the back end is busy. */
static void sample(rio_vm *vm, int loop) {
  int output = output_of(vm, loop);
  unsigned input = rioV_point_slot(RIO_AI, rioS_setting(vm, RIO_CMD_AF, loop));
  if (!rioV_is_number(rioV_symbols_of(vm)->slots.items[input])) return;
  rioS_state_of(vm)->loops[loop] = filtered(vm, loop);
  if (rioS_backend_is_behind(vm)) return;
  if (rioS_pwm_follows_loop(vm, loop)) rioS_refresh_pwm(vm);
  if (output >= 0) rioS_drive_output(vm, output, volts_for(vm, loop, output));
}

void rioS_schedule_loops(rio_vm *vm) {
  rio_time next = RIO_FOREVER;
  for (int i = 0; i < rioV_model_of(vm)->loops; i++) {
    rio_time *due = &rioS_state_of(vm)->samples_due[i];
    bool has_output = setting(vm, RIO_CMD_AZ, i) >= 0 || rioS_pwm_follows_loop(vm, i);
    if (setting(vm, RIO_CMD_AF, i) < 0 || !has_output) {
      rioS_state_of(vm)->loops[i] = (rio_loop){0};
      *due = 0;
      continue;
    }
    rio_time latest = rioV_clock_now(vm) + period_of(vm, i);
    if (*due == 0 || *due > latest) *due = latest;
    if (*due < next) next = *due;
  }
  rioV_set_timer(vm, RIO_TIMER_LOOPS, next);
}

void rioS_run_loops(rio_vm *vm, rio_time due) {
  for (int i = 0; i < rioV_model_of(vm)->loops; i++) {
    if (rioS_state_of(vm)->samples_due[i] != due) continue;
    rioS_state_of(vm)->samples_due[i] += period_of(vm, i);
    sample(vm, i);
  }
  rioS_schedule_loops(vm);
}

static bool has_settled(const rio_vm *vm, int index) {
  rio_loop now = rioS_state_of(vm)->loops[index], next = filtered(vm, index);
  if (memcmp(&now, &next, sizeof now) != 0) return false;
  if (rioS_pwm_follows_loop(vm, index) && !rioS_pwm_is_fresh(vm)) return false;
  int output = output_of(vm, index);
  return output < 0 || rioS_is_driven_to(vm, output, volts_for(vm, index, output));
}

/* A back end is sent every sample, changed or not. */
bool rioS_loops_have_settled(rio_vm *vm) {
  for (int i = 0; i < rioV_model_of(vm)->loops; i++)
    if (rioS_state_of(vm)->samples_due[i] && !has_settled(vm, i)) return false;
  return !rioV_has_backend(vm);
}

void rioS_pass_samples(rio_vm *vm) {
  for (int i = 0; i < rioV_model_of(vm)->loops; i++) {
    rio_time *due = &rioS_state_of(vm)->samples_due[i];
    rio_time late = rioV_clock_now(vm) - *due, period = period_of(vm, i);
    if (*due && late > 0) *due += (late + period - 1) / period * period;
  }
  rioS_schedule_loops(vm);
}

/* AF and AZ take -1, or a point that both the model and the back end have. */
static rio_error require_wired(rio_call *call, int point) {
  rio_vm *vm = call->vm;
  rio_io kind = call->id == RIO_CMD_AF ? RIO_AI : RIO_AO;
  if (point < 0 || call->id == RIO_CMD_CL) return RIO_E_NONE;
  if (point >= rioC_model_points(rioV_model_of(vm), kind))
    return rioV_fail(vm, RIO_E_RANGE, "the %s has no %s", rioV_model_of(vm)->name,
                     call->row->fields->name);
  return rioS_is_missing(vm, kind, point) ? rioV_fail_missing(vm, kind, point) : RIO_E_NONE;
}

rio_error rioS_do_wire_loop(rio_call *call) {
  rio_error error = RIO_E_NONE;
  for (int i = 0; i < RIO_MAX_LOOPS && !error; i++)
    if (rioV_given(call, i)) error = require_wired(call, rioV_integer(call, i));
  if (!error) error = rioS_do_setting(call);
  rioS_schedule_loops(call->vm);
  return error;
}

/* Gains are kept in the steps that the filter has. */
rio_error rioS_do_gain(rio_call *call) {
  rio_num step = RIO_NUM_ONE / (call->id == RIO_CMD_KI ? 1024 : 8);
  for (int i = 0; i < RIO_MAX_LOOPS; i++)
    call->values[i] = rioC_divide_nearest(call->values[i], step) * step;
  return rioS_do_setting(call);
}

rio_error rioS_do_set_point(rio_call *call) {
  rio_error error = RIO_E_NONE;
  for (int i = 0; i < RIO_MAX_LOOPS && !error; i++) {
    int input = rioS_setting(call->vm, RIO_CMD_AF, i);
    if (rioV_given(call, i) && input >= 0)
      error = rioS_require_within(call->vm, RIO_AI, input, call->values[i]);
  }
  return error ? error : rioS_do_setting(call);
}

static bool is_chosen(const rio_call *call, int loop) {
  return !call->letters || (call->letters & RIO_EVERY_LETTER) || rioS_has_bit(call->letters, loop);
}

rio_error rioS_do_tell_error(rio_call *call) {
  int loops = rioV_model_of(call->vm)->loops;
  rio_error error = RIO_E_NONE;
  for (int i = 0; i < loops && !error; i++)
    if (is_chosen(call, i)) error = rioS_require_feedback(call->vm, i);
  for (int i = 0; i < loops && !error; i++)
    if (is_chosen(call, i)) rioS_answer(call->vm, error_of(call->vm, i), RIO_MOST_DECIMALS);
  return error;
}

rio_num rioS_read_loop_error(rio_vm *vm, rio_operand operand) {
  return error_of(vm, operand.letter);
}
