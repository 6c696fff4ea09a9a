/* Motors and their positions: SH, MO, MT, DP, DE, and watching a stepper. */
#include "stdlib/motion/engine.h"

/* The bits of CE for the auxiliary encoder. */
enum { AUXILIARY_PULSES = 4, AUXILIARY_REVERSED = 8 };

rio_error rioM_set_brakes(rio_vm *vm, rio_axis_set axes, bool are_released) {
  const rio_motion *motion = rioM_motion_of(vm);
  rio_error failure = RIO_E_NONE;
  RIO_EACH_AXIS(axis, axes & rioC_real_axes(motion->model)) {
    if (!rioM_setting(motion, RIO_CMD_BW, axis) ||
        rioS_get_output(vm, RIO_DO, axis) == RIO_NUM(are_released))
      continue;
    rio_error error = rioS_set_output(vm, RIO_DO, axis, RIO_NUM(are_released));
    if (error) failure = error;
  }
  return failure;
}

/* ---- SH and MO ------------------------------------------------------------------------------- */

static rio_error check_commutated(const rio_call *call, const rio_mover *m) {
  const rio_amplifier *amplifier = rioC_amplifier_of(m->motion->model);
  bool is_brushless =
      !rioM_is_stepper(m->tuning) && rioM_setting(m->motion, RIO_CMD_BR, m->index) == 0;
  if (!amplifier || !amplifier->is_sinusoidal || !is_brushless || m->axis->is_commutated)
    return RIO_E_NONE;
  rioV_fail(call->vm, RIO_E_NOT_COMMUTATED,
            "axis %c has a sine amplifier, and has not been commutated",
            rioC_axis_letter(m->index));
  return rioV_advise(call->vm, "use BA, and then BX, BZ or BC");
}

void rioM_turn_on(const rio_mover *m) {
  rio_axis *axis = m->axis;
  if (!rioM_is_stepper(m->tuning)) axis->positions[RIO_RP] = axis->positions[RIO_TP];
  axis->rested = axis->positions[RIO_RP];
  axis->servo = (rio_servo){0};
  axis->status.is_off = false;
  axis->brake_left = 0;
  rioM_review(m);
}

static void servo_here(const rio_call *call, const rio_mover *m) {
  (void)call;
  rioM_turn_on(m);
}

rio_error rioM_do_servo_here(rio_call *call) {
  rio_error error = rioM_apply(call, check_commutated, servo_here);
  return error ? error : rioM_set_brakes(call->vm, call->given, true);
}

/* With a brake, the drive holds on for BW's samples. */
static void motor_off(const rio_call *call, const rio_mover *m) {
  rio_axis *axis = m->axis;
  (void)call;
  if (axis->status.is_off || axis->brake_left) return;
  axis->brake_left = rioM_setting(m->motion, RIO_CMD_BW, m->index);
  axis->status.is_off = axis->brake_left == 0;
  if (axis->status.is_off) axis->servo.output = 0;
}

rio_error rioM_do_motor_off(rio_call *call) {
  rioM_apply(call, NULL, motor_off);
  return rioM_set_brakes(call->vm, call->given, false);
}

/* ---- MT and LC ------------------------------------------------------------------------------- */

/* The position that the new type counts by carries on from the command's, or the other way round.
 */
static void change_type(const rio_call *call, const rio_mover *m) {
  rio_axis *axis = m->axis;
  rio_num type = rioC_abs(call->values[m->index]);
  bool is_stepper = rioC_whole(type) == 2;
  if (is_stepper) {
    int32_t encoders =
        rioM_setting(m->motion, RIO_CMD_CE, m->index) % AUXILIARY_PULSES + AUXILIARY_PULSES;
    rioM_keep(rioM_motion_of(call->vm), RIO_CMD_CE, m->index,
              RIO_NUM(encoders + (type > RIO_NUM(2) ? AUXILIARY_REVERSED : 0)));
  }
  if (is_stepper == rioM_is_stepper(m->tuning)) return;
  axis->stepper = (rio_stepper){0};
  axis->servo = (rio_servo){0};
  axis->compare_direction = 0;
  if (is_stepper)
    axis->positions[RIO_TD] = axis->positions[RIO_RP];
  else
    axis->positions[RIO_RP] = axis->positions[RIO_TP];
}

rio_error rioM_do_motor_type(rio_call *call) {
  rioM_apply(call, NULL, change_type);
  return rioM_do_setting(call);
}

/* A DMC-41x3 reads an LC of 1 back as -1. */
rio_error rioM_do_low_current(rio_call *call) {
  RIO_EACH_GIVEN(axis, call) {
    if (call->values[axis] == RIO_NUM(1) && rioC_has(rioV_model_of(call->vm), RIO_HAS_MOTION_41X3))
      call->values[axis] = RIO_NUM(-1);
  }
  return rioM_do_setting(call);
}

/* ---- DP, DE and YS --------------------------------------------------------------------------- */

static rio_error check_define(const rio_call *call, const rio_mover *m) {
  rio_error error = m->axis->profile.plane ? rioM_require_own_mode(call, m) : RIO_E_NONE;
  return error ? error : rioM_require_rest(call, m);
}

/* Pulses that are still on their way will bring TD to the new position. */
static void define_position(const rio_call *call, const rio_mover *m) {
  rio_axis *axis = m->axis;
  int32_t position = rioV_integer(call, m->index);
  axis->positions[RIO_RP] = position;
  axis->rested = position;
  if (!rioC_is_real_axis(m->index)) return;
  axis->positions[rioM_is_stepper(m->tuning) ? RIO_TD : RIO_TP] =
      rioM_wrap(position - axis->stepper.owed);
  axis->servo.error = 0;
  rioM_review(m);
}

rio_error rioM_do_define_position(rio_call *call) {
  return rioM_apply(call, check_define, define_position);
}

static void define_encoder(const rio_call *call, const rio_mover *m) {
  m->axis->positions[rioM_is_stepper(m->tuning) ? RIO_TP : RIO_TD] = rioV_integer(call, m->index);
  rioM_review(m);
}

rio_error rioM_do_define_encoder(rio_call *call) { return rioM_apply(call, NULL, define_encoder); }

/* A stepper that is still out of place is found to be so again, at the next sample. */
static void watch_steps(const rio_call *call, const rio_mover *m) {
  m->axis->watches_steps = call->values[m->index] != 0;
  m->axis->status.troubles &= (uint8_t)~RIO_STEPS_LOST;
}

rio_error rioM_do_watch_steps(rio_call *call) { return rioM_apply(call, NULL, watch_steps); }
