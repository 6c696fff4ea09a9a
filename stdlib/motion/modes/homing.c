/* Searches for the home switch and the index: HM, FE and FI.
 *
 * An axis acts on the home input at the first sample that shows a change, and goes back to what it
 * was doing if the second does not confirm it. */
#include "stdlib/motion/engine.h"

#include <stdio.h>

static bool is_at_home(const rio_axis *axis) { return axis->status.switches & RIO_TS_HOME; }
static bool has_changed(const rio_axis *axis) {
  return is_at_home(axis) != axis->profile.began_at_home;
}

static void finish(const rio_mover *m, rio_stop_code code) {
  m->axis->status.stop_code = (uint8_t)code;
  m->axis->profile.stage = RIO_SEEK_EDGE;
  rioM_end_profile(m);
}

/* ---- The edge -------------------------------------------------------------------------------- */

static rio_fine pass_edge(const rio_mover *m) {
  rio_profile *profile = &m->axis->profile;
  rio_fine distance = rioM_brake(m, m->tuning->deceleration);
  if (profile->speed != 0) return distance;
  if (profile->mode == RIO_MODE_FE) {
    finish(m, RIO_SC_FOUND_EDGE);
  } else {
    profile->stage = RIO_RETURN_TO_EDGE;
    profile->direction = (int8_t)-profile->direction;
    profile->began_at_home = is_at_home(m->axis);
  }
  return distance;
}

static rio_fine seek_edge(const rio_mover *m) {
  rio_profile *profile = &m->axis->profile;
  if (!has_changed(m->axis)) {
    profile->stage = RIO_SEEK_EDGE;
    return rioM_ramp_to(m, profile->direction * m->tuning->speed);
  }
  profile->stage = profile->stage == RIO_SEEK_EDGE ? RIO_CONFIRM_EDGE : RIO_PASS_EDGE;
  return profile->stage == RIO_PASS_EDGE ? pass_edge(m) : rioM_brake(m, m->tuning->deceleration);
}

static rio_fine return_to_edge(const rio_mover *m) {
  rio_profile *profile = &m->axis->profile;
  if (!has_changed(m->axis)) {
    profile->stage = RIO_RETURN_TO_EDGE;
    return rioM_ramp_to(m, profile->direction * m->tuning->home_speed);
  }
  if (profile->stage == RIO_RETURN_TO_EDGE) {
    rioM_stop_dead(m);
    profile->stage = RIO_CONFIRM_RETURN;
  } else if (rioM_is_stepper(m->tuning)) {
    finish(m, RIO_SC_HOMED);
  } else {
    profile->stage = RIO_SEEK_INDEX;
    profile->direction = 1;
  }
  return 0;
}

/* ---- The index ------------------------------------------------------------------------------- */

/* What is still inside the filters then brings the positions to 0. */
static void make_index_zero(const rio_mover *m) {
  rio_axis *axis = m->axis;
  rioM_shift(m, -(int64_t)axis->index_command);
  if (rioM_is_stepper(m->tuning))
    axis->positions[RIO_TP] = rioM_wrap((int64_t)axis->positions[RIO_TP] - axis->index_encoder);
  finish(m, RIO_SC_HOMED);
}

static rio_fine return_to_index(const rio_mover *m) {
  rio_fine distance = rioM_seek_target(m, m->tuning->home_speed);
  if (rioM_is_on_target(&m->axis->profile)) make_index_zero(m);
  return distance;
}

static rio_fine pass_index(const rio_mover *m) {
  rio_axis *axis = m->axis;
  if (axis->profile.speed != 0) return rioM_brake(m, m->tuning->deceleration);
  axis->profile.stage = RIO_RETURN_TO_INDEX;
  rioM_aim(m, rioM_wrap((int64_t)axis->index_command - axis->positions[RIO_RP]));
  return return_to_index(m);
}

/* A 21x3 stops where it notices the index, and calls that place 0. */
static rio_fine seek_index(const rio_mover *m) {
  rio_axis *axis = m->axis;
  rio_speed speed = axis->profile.mode == RIO_MODE_FI ? m->tuning->speed : m->tuning->home_speed;
  if (!axis->has_met_index) return rioM_ramp_to(m, axis->profile.direction * speed);
  axis->profile.stage = RIO_PASS_INDEX;
  if (!rioC_is_21x3(m->motion->model)) return pass_index(m);
  rioM_stop_dead(m);
  axis->index_command = axis->positions[RIO_RP];
  axis->index_encoder = axis->positions[RIO_TP];
  make_index_zero(m);
  return 0;
}

rio_fine rioM_run_homing(const rio_mover *m) {
  switch (m->axis->profile.stage) {
  case RIO_SEEK_EDGE:
  case RIO_CONFIRM_EDGE: return seek_edge(m);
  case RIO_PASS_EDGE: return pass_edge(m);
  case RIO_RETURN_TO_EDGE:
  case RIO_CONFIRM_RETURN: return return_to_edge(m);
  case RIO_SEEK_INDEX: return seek_index(m);
  case RIO_PASS_INDEX: return pass_index(m);
  default: return return_to_index(m);
  }
}

/* ---- Commands -------------------------------------------------------------------------------- */

int rioM_homing_direction(const rio_mover *m) {
  if (m->axis->chosen == RIO_MODE_FI) return m->axis->jog_sign;
  return is_at_home(m->axis) ? -1 : 1;
}

static void warn_unwired(const rio_call *call, const rio_mover *m, rio_command_id id,
                         const char *part, const char *step) {
  char letter = rioC_axis_letter(m->index), message[RIO_MESSAGE_SIZE], fix[RIO_MESSAGE_SIZE];
  if (!rioM_is_first_warning(call, id, m->index)) return;
  snprintf(message, sizeof message, "axis %c has no %s wired, so it will never find one", letter,
           part);
  snprintf(fix, sizeof fix, "wire it with `--machine stage`, or the scenario step `axis %c %s`",
           letter, step);
  rioV_warn(call->vm, &(rio_finding){.rule = RIO_RULE_UNWIRED, .message = message, .fix = fix});
}

void rioM_begin_homing(const rio_call *call, const rio_mover *m) {
  rio_axis *axis = m->axis;
  rio_move_mode mode = axis->chosen;
  bool needs_index = mode == RIO_MODE_FI || (mode == RIO_MODE_HM && !rioM_is_stepper(m->tuning));
  rioM_begin_move(m, mode, rioM_homing_direction(m), RIO_SC_MOVING);
  axis->profile.stage = mode == RIO_MODE_FI ? RIO_SEEK_INDEX : RIO_SEEK_EDGE;
  axis->profile.began_at_home = is_at_home(axis);
  axis->has_met_index = false;
  if (mode != RIO_MODE_FI && !(axis->wired & RIO_WIRED_HOME))
    warn_unwired(call, m, RIO_CMD_HM, "home switch", "home 5000");
  if (needs_index && !(axis->wired & RIO_WIRED_INDEX))
    warn_unwired(call, m, RIO_CMD_FI, "index", "index every 4000 from 300");
}

static void choose_search(const rio_call *call, const rio_mover *m) {
  m->axis->chosen = call->id == RIO_CMD_HM   ? RIO_MODE_HM
                    : call->id == RIO_CMD_FE ? RIO_MODE_FE
                                             : RIO_MODE_FI;
}

rio_error rioM_do_choose_search(rio_call *call) {
  return rioM_apply(call, rioM_require_free, choose_search);
}
