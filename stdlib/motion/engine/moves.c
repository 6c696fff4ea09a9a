/* How moves begin and end, whatever their mode. */
#include "stdlib/motion/engine.h"

/* What the filter still holds of an earlier move is kept, so a tracking axis loses no counts. */
void rioM_begin_move(const rio_mover *m, rio_move_mode mode, int direction, rio_stop_code code) {
  rio_axis *axis = m->axis;
  axis->profile = (rio_profile){.lag = axis->profile.lag,
                                .fraction = axis->profile.fraction,
                                .mode = (uint8_t)mode,
                                .direction = (int8_t)(direction < 0 ? -1 : 1)};
  axis->status.is_moving = true;
  axis->status.stop_code = (uint8_t)code;
  rioM_wake(m);
}

void rioM_push(const rio_mover *m, rio_fine distance) {
  rio_profile *profile = &m->axis->profile;
  if (distance == 0 && profile->speed == 0) return;
  profile->position += distance;
  profile->pushed += distance;
  profile->speed = distance / 2;
  if (distance != 0) profile->direction = (int8_t)rioM_sign(distance);
  rioM_wake(m);
}

void rioM_shift(const rio_mover *m, int64_t counts) {
  int32_t *positions = m->axis->positions;
  rio_master_kind follower = rioM_is_stepper(m->tuning) ? RIO_TD : RIO_TP;
  positions[RIO_RP] = rioM_wrap(positions[RIO_RP] + counts);
  if (rioC_is_real_axis(m->index)) positions[follower] = rioM_wrap(positions[follower] + counts);
}

void rioM_end_profile(const rio_mover *m) {
  rio_profile *profile = &m->axis->profile;
  profile->mode = RIO_MODE_NONE;
  profile->braking = RIO_NOT_BRAKING;
  profile->speed = 0;
  profile->ramp = 0;
  profile->is_in_final_ramp = false;
}

static bool drives_an_axis(const rio_mover *plane) {
  RIO_EACH_AXIS(index, rioM_plane_of(plane)->members) {
    if (plane->state->axes[index].profile.plane == plane->index) return true;
  }
  return false;
}

/* A plane rests with the last of its axes. */
void rioM_come_to_rest(const rio_mover *m) {
  rio_axis *axis = m->axis;
  int leader = axis->profile.plane;
  if (rioC_is_plane(m->index) && drives_an_axis(m)) return;
  axis->profile = (rio_profile){.direction = axis->profile.direction,
                                .position = rioC_is_plane(m->index) ? axis->profile.position : 0};
  axis->status.is_moving = false;
  axis->status.troubles &= (uint8_t)~RIO_AT_LIMIT;
  axis->rested = axis->positions[RIO_RP];
  m->state->stopped |= RIO_AXIS_BIT(m->index);
  rioM_wake(m);
  if (!leader) return;
  rio_mover plane = rioM_other(m, leader);
  if (plane.axis->profile.mode == RIO_MODE_NONE) rioM_come_to_rest(&plane);
}

/* ---- With a ramp ----------------------------------------------------------------------------- */

/* A limit's ramp stays in force through ST. */
static void begin_braking(rio_axis *axis, rio_braking why) {
  if (axis->profile.mode != RIO_MODE_NONE && axis->profile.braking < why)
    axis->profile.braking = (uint8_t)why;
}

/* Each of its axes brakes from the speed that it had. */
static void halt_contour(const rio_mover *m, rio_braking why) {
  rio_axis_set axes = m->state->contour.axes;
  rioM_end_contour(m);
  RIO_EACH_AXIS(index, axes) {
    rio_axis *axis = &m->state->axes[index];
    if (axis->status.is_moving) axis->status.stop_code = RIO_SC_CONTOUR_ENDED;
    begin_braking(axis, why);
    m->state->awake |= RIO_AXIS_BIT(index);
  }
}

static void halt_plane(const rio_mover *plane, rio_stop_code code, rio_braking why) {
  if (plane->axis->profile.mode == RIO_MODE_NONE) return;
  plane->axis->status.stop_code = (uint8_t)code;
  begin_braking(plane->axis, why);
  rioM_wake(plane);
  RIO_EACH_AXIS(index, why == RIO_BRAKING_FOR_STOP ? rioM_plane_of(plane)->members : 0) {
    plane->state->axes[index].status.stop_code = (uint8_t)code;
  }
}

void rioM_halt(const rio_mover *m, rio_stop_code code, rio_braking why) {
  rio_axis *axis = m->axis;
  if (rioC_is_plane(m->index) || axis->profile.mode == RIO_MODE_MEMBER) {
    rio_mover plane = rioM_other(m, rioC_is_plane(m->index) ? m->index : axis->profile.plane);
    halt_plane(&plane, code, why);
  } else if (m->state->contour.axes & RIO_AXIS_BIT(m->index)) {
    halt_contour(m, why);
  } else {
    begin_braking(axis, why);
  }
  if (axis->profile.mode == RIO_MODE_PVT) rioM_end_pvt(m);
  if (why == RIO_BRAKING_FOR_STOP) axis->tracks = false;
  rioM_stop_following(m);
  axis->status.stop_code = (uint8_t)code;
}

/* ---- With none ------------------------------------------------------------------------------- */

void rioM_stop_dead(const rio_mover *m) {
  rio_axis *axis = m->axis;
  axis->profile.speed = 0;
  axis->profile.pushed = 0;
  axis->profile.lag = 0;
  axis->profile.fraction = 0;
  axis->positions[RIO_RP] = rioM_wrap(axis->positions[RIO_RP] - axis->stepper.owed);
  axis->stepper = (rio_stepper){0};
}

static void freeze_alone(const rio_mover *m, rio_stop_code code) {
  rio_axis *axis = m->axis;
  if (axis->profile.mode == RIO_MODE_PVT) rioM_end_pvt(m);
  if (axis->profile.mode == RIO_MODE_PLANE) rioM_end_path(m);
  rioM_stop_following(m);
  rioM_stop_dead(m);
  rioM_end_profile(m);
  if (axis->status.is_moving) rioM_come_to_rest(m);
  axis->tracks = false;
  axis->status.stop_code = (uint8_t)code;
}

/* The axes that cannot go on without this one: those of its plane, its contour or its gantry. */
static rio_axis_set partners_of(const rio_mover *m) {
  rio_axis_set partners = 0;
  int plane = rioC_is_plane(m->index) ? m->index : m->axis->profile.plane;
  if (plane && m->state->axes[plane].status.is_moving)
    partners |= RIO_AXIS_BIT(plane) | m->state->planes[plane - RIO_AXIS_S].members;
  if (m->state->contour.axes & RIO_AXIS_BIT(m->index)) partners |= m->state->contour.axes;
  bool is_gantry = m->tuning->is_gantry && m->axis->gear.ratio != 0 && m->tuning->master.kind;
  return is_gantry ? partners | RIO_AXIS_BIT(m->tuning->master.axis) : partners;
}

void rioM_freeze(const rio_mover *m, rio_stop_code code) {
  rio_axis_set partners = partners_of(m) & ~RIO_AXIS_BIT(m->index);
  if (m->state->contour.axes & RIO_AXIS_BIT(m->index)) rioM_end_contour(m);
  freeze_alone(m, code);
  RIO_EACH_AXIS(index, partners) {
    rio_mover partner = rioM_other(m, index);
    if (partner.axis->status.is_moving) rioM_freeze(&partner, code);
    partner.axis->status.stop_code = (uint8_t)code;
  }
}

void rioM_trip(const rio_mover *m, rio_stop_code code) {
  rioM_freeze(m, code);
  m->axis->status.is_off = true;
  m->axis->servo.output = 0;
  m->axis->brake_left = 0;
  m->state->news |= RIO_NEWS_MOTOR_OFF;
  rioM_wake(m);
}

void rioM_abort_axes(const rio_motion *motion, rio_motion_state *state, rio_axis_set axes,
                     rio_stop_code code) {
  RIO_EACH_AXIS(index, axes) {
    rio_mover m = rioM_mover(motion, state, index);
    if (m.tuning->off_causes & RIO_OFF_ON_ERROR)
      rioM_trip(&m, code);
    else
      rioM_freeze(&m, code);
  }
}
