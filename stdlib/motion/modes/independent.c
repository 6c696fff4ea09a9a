/* Moves of one axis by itself: PR, PA, JG, IP, PT and YR. */
#include "stdlib/motion/engine.h"

rio_fine rioM_run_independent(const rio_mover *m) {
  rio_axis *axis = m->axis;
  if (axis->profile.mode == RIO_MODE_JG) return rioM_ramp_to(m, axis->jog_sign * m->tuning->speed);
  rio_fine distance = rioM_seek_target(m, m->tuning->speed);
  bool has_arrived = rioM_is_on_target(&axis->profile);
  axis->status.stop_code =
      has_arrived || axis->profile.is_in_final_ramp ? RIO_SC_ON_TARGET : RIO_SC_MOVING;
  if (has_arrived) rioM_end_profile(m);
  return distance;
}

void rioM_aim(const rio_mover *m, int64_t distance) {
  rio_profile *profile = &m->axis->profile;
  profile->target =
      profile->position + rioM_fine(distance) - profile->lag - profile->fraction - profile->pushed;
}

void rioM_begin_positioning(const rio_mover *m, rio_move_mode mode, int64_t distance) {
  rioM_begin_move(m, mode, rioM_sign(distance), RIO_SC_MOVING);
  rioM_aim(m, distance);
  if (distance != 0 || m->axis->profile.lag != 0) return;
  m->axis->status.stop_code = RIO_SC_ON_TARGET;
  rioM_end_profile(m);
  rioM_come_to_rest(m);
}

static bool is_positioning(const rio_axis *axis) {
  return (axis->profile.mode == RIO_MODE_PR || axis->profile.mode == RIO_MODE_PA) &&
         !axis->profile.is_correcting;
}

/* ---- PR, PA and PT --------------------------------------------------------------------------- */

static void choose_relative(const rio_call *call, const rio_mover *m) {
  m->axis->chosen = RIO_MODE_PR;
  m->axis->argument = rioV_integer(call, m->index);
  m->axis->distance = m->axis->argument;
}

rio_error rioM_do_relative(rio_call *call) {
  return rioM_apply(call, rioM_require_free, choose_relative);
}

static int64_t distance_to(const rio_call *call, const rio_mover *m) {
  return (int64_t)rioV_integer(call, m->index) - m->axis->positions[RIO_RP];
}

static rio_error check_absolute(const rio_call *call, const rio_mover *m) {
  if (!m->axis->tracks) return rioM_require_free(call, m);
  rio_error error = rioM_require_own_mode(call, m);
  if (!error && m->axis->profile.mode != RIO_MODE_NONE && !is_positioning(m->axis))
    error = rioM_require_rest(call, m);
  return error ? error : rioM_require_reach(call, m, distance_to(call, m));
}

static void choose_absolute(const rio_call *call, const rio_mover *m) {
  rio_axis *axis = m->axis;
  int64_t distance = distance_to(call, m);
  axis->chosen = RIO_MODE_PA;
  axis->argument = rioV_integer(call, m->index);
  axis->distance = rioM_wrap(distance);
  if (!axis->tracks) return;
  if (!is_positioning(axis)) {
    rioM_begin_positioning(m, RIO_MODE_PA, distance);
    return;
  }
  axis->profile.braking = RIO_NOT_BRAKING;
  rioM_aim(m, distance);
}

rio_error rioM_do_absolute(rio_call *call) {
  return rioM_apply(call, check_absolute, choose_absolute);
}

static void track(const rio_call *call, const rio_mover *m) {
  m->axis->tracks = call->values[m->index] != 0;
}

rio_error rioM_do_track(rio_call *call) { return rioM_apply(call, NULL, track); }

/* ---- JG -------------------------------------------------------------------------------------- */

static rio_error check_jog(const rio_call *call, const rio_mover *m) {
  rio_error error = rioM_require_own_mode(call, m);
  if (error || !m->axis->status.is_moving) return error ? error : rioM_require_free(call, m);
  if (m->axis->chosen == RIO_MODE_JG && m->axis->profile.mode != RIO_MODE_PVT &&
      !is_positioning(m->axis))
    return RIO_E_NONE;
  return rioV_fail(call->vm, RIO_E_NOT_JOGGING, "axis %c is making a move that is not a jog",
                   rioC_axis_letter(m->index));
}

static void choose_jog(const rio_call *call, const rio_mover *m) {
  rio_motion *motion = rioM_motion_of(call->vm);
  rio_speed speed = rioM_speed_from(motion, call->values[m->index]);
  m->axis->chosen = RIO_MODE_JG;
  m->axis->jog_sign = call->values[m->index] < 0 ? -1 : 1;
  rioM_keep(motion, RIO_CMD_SP, m->index, rioM_speed_setting(motion, speed));
  rioM_tune(motion, RIO_AXIS_BIT(m->index));
}

rio_error rioM_do_jog(rio_call *call) { return rioM_apply(call, check_jog, choose_jog); }

/* ---- IP and YR ------------------------------------------------------------------------------- */

static rio_error check_increment(const rio_call *call, const rio_mover *m) {
  const rio_profile *profile = &m->axis->profile;
  int32_t counts = rioV_integer(call, m->index);
  rio_error error = rioM_require_own_mode(call, m);
  if (error) return error;
  if (profile->mode == RIO_MODE_NONE && !profile->is_correcting)
    return rioM_require_reach(call, m, counts);
  if (rioC_abs(rioM_fine(counts) + (profile->mode == RIO_MODE_JG
                                        ? profile->pushed
                                        : profile->target - profile->position)) >
      rioM_fine(UINT32_MAX))
    return rioV_fail(call->vm, RIO_E_RANGE, "axis %c would have over 2^32 counts to go",
                     rioC_axis_letter(m->index));
  if (profile->braking || (is_positioning(m->axis) && rioM_sign(counts) == -profile->direction))
    return rioV_fail(call->vm, RIO_E_INCREMENT, "axis %c is %s", rioC_axis_letter(m->index),
                     profile->braking ? "stopping" : "moving the other way");
  return is_positioning(m->axis) || profile->mode == RIO_MODE_JG ? RIO_E_NONE
                                                                 : rioM_require_rest(call, m);
}

static void increment(const rio_call *call, const rio_mover *m) {
  rio_profile *profile = &m->axis->profile;
  int32_t counts = rioV_integer(call, m->index);
  if (profile->mode == RIO_MODE_JG) {
    profile->pushed += rioM_fine(counts);
  } else if (profile->mode != RIO_MODE_NONE) {
    profile->target += rioM_fine(counts);
  } else {
    choose_relative(call, m);
    rioM_begin_positioning(m, RIO_MODE_PR, counts + rioM_counts(profile->lag + profile->fraction));
  }
}

rio_error rioM_do_increment(rio_call *call) { return rioM_apply(call, check_increment, increment); }

static rio_error check_correction(const rio_call *call, const rio_mover *m) {
  rio_error error = rioM_require_free(call, m);
  if (error) return error;
  if (rioM_is_stepper(m->tuning))
    return rioM_require_passage(call, m, rioM_sign(call->values[m->index]));
  return rioV_fail(call->vm, RIO_E_RANGE, "YR is for steppers, and axis %c is a servo",
                   rioC_axis_letter(m->index));
}

static void correct(const rio_call *call, const rio_mover *m) {
  rioM_begin_positioning(m, RIO_MODE_PR, rioV_integer(call, m->index));
  m->axis->profile.is_correcting = m->axis->status.is_moving;
}

rio_error rioM_do_correct(rio_call *call) { return rioM_apply(call, check_correction, correct); }
