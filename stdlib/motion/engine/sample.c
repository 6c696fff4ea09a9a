/* One servo sample. For each axis: the profile, the IT filter, gearing or a cam, and so the command
 * position; then the motor, and what its encoders and switches say. */
#include "stdlib/motion/engine.h"

#include <string.h>

/* ---- The profile ----------------------------------------------------------------------------- */

static rio_fine run_stop(const rio_mover *m) {
  bool is_at_limit = m->axis->profile.braking == RIO_BRAKING_FOR_LIMIT;
  rio_fine distance =
      rioM_brake(m, is_at_limit ? m->tuning->limit_deceleration : m->tuning->deceleration);
  if (m->axis->profile.speed == 0) rioM_end_profile(m);
  return distance;
}

static rio_fine run_mode(const rio_mover *m) {
  const rio_profile *profile = &m->axis->profile;
  if (profile->mode == RIO_MODE_PLANE) return rioM_run_plane(m);
  if (profile->braking) return run_stop(m);
  switch (profile->mode) {
  case RIO_MODE_PR:
  case RIO_MODE_PA:
  case RIO_MODE_JG: return rioM_run_independent(m);
  case RIO_MODE_HM:
  case RIO_MODE_FE:
  case RIO_MODE_FI: return rioM_run_homing(m);
  case RIO_MODE_PVT: return rioM_run_pvt(m);
  default: return 0; /* a plane or the contour pushes it, or it has ended */
  }
}

/* A plane's own filter is applied to its axes, and not to the distance along its path. */
static int32_t smoothing_of(const rio_mover *m) {
  int plane = m->axis->profile.plane;
  if (rioC_is_plane(m->index)) return RIO_FULL_SMOOTHING;
  if (!plane) return m->tuning->smoothing;
  int32_t shared = m->motion->tunings[plane].smoothing;
  return rioC_is_21x3(m->motion->model) || shared < m->tuning->smoothing ? shared
                                                                         : m->tuning->smoothing;
}

/* Takes a distance through the IT filter, and gives the whole counts that come out. */
static int64_t smooth(const rio_mover *m, rio_fine distance) {
  rio_profile *profile = &m->axis->profile;
  rio_fine held = profile->lag + distance;
  int32_t smoothing = smoothing_of(m);
  profile->lag = smoothing == RIO_FULL_SMOOTHING ? 0 : held - held * smoothing / RIO_FULL_SMOOTHING;
  if (profile->mode == RIO_MODE_NONE && rioC_abs(profile->lag) < RIO_FINE_COUNT) profile->lag = 0;
  profile->fraction += held - profile->lag;
  int64_t counts = rioM_counts(profile->fraction);
  profile->fraction -= rioM_fine(counts);
  return counts;
}

/* ---- An axis --------------------------------------------------------------------------------- */

static void move_command(rio_axis *axis, int64_t counts) {
  axis->moved[RIO_RP] = rioM_wrap(counts);
  axis->positions[RIO_RP] = rioM_wrap(axis->positions[RIO_RP] + counts);
}

static void run_axis(const rio_mover *m, int64_t followed) {
  rio_axis *axis = m->axis;
  rio_profile *profile = &axis->profile;
  rio_fine distance = 0;
  int64_t counts = 0;
  if (axis->status.is_moving) {
    distance = run_mode(m) + profile->pushed;
    profile->pushed = 0;
    counts = smooth(m, distance);
  }
  move_command(axis, profile->is_correcting ? followed : counts + followed);
  if (rioC_is_real_axis(m->index)) {
    rioM_drive(m, profile->is_correcting ? rioM_wrap(counts) : 0);
    rioM_watch_faults(m, rioM_sign(distance + rioM_fine(followed)));
  }
  if (axis->status.is_moving && profile->mode == RIO_MODE_NONE && profile->lag == 0)
    rioM_come_to_rest(m);
}

/* For state that has no padding. */
static bool any_bit_differs(const void *a, const void *b, size_t size) {
  return memcmp(a, b, size) != 0;
}

/* An axis whose profile is still may have a filter or a motor that is not. It sleeps once a sample
 * has changed nothing of it. */
static void run_settling_axis(const rio_mover *m, int64_t followed) {
  const rio_mechanism *mechanism =
      &m->state->mechanisms[rioC_is_real_axis(m->index) ? m->index : 0];
  rio_axis axis_before = *m->axis;
  rio_mechanism mechanism_before = *mechanism;
  run_axis(m, followed);
  if (any_bit_differs(&axis_before, m->axis, sizeof axis_before) ||
      any_bit_differs(&mechanism_before, mechanism, sizeof mechanism_before))
    rioM_wake(m);
  else
    m->state->awake &= ~RIO_AXIS_BIT(m->index);
}

static void sample_axis(const rio_mover *m, int64_t followed) {
  if (m->axis->profile.speed != 0 || m->axis->moved[RIO_RP] != 0)
    run_axis(m, followed);
  else
    run_settling_axis(m, followed);
}

/* ---- All of them ----------------------------------------------------------------------------- */

static void sample_leaders(const rio_motion *motion, rio_motion_state *state, rio_axis_set axes) {
  RIO_EACH_AXIS(index, axes) {
    rio_mover m = rioM_mover(motion, state, index);
    sample_axis(&m, 0);
  }
}

/* One whose master also follows, and has a later letter, is a sample behind that master. */
static void sample_followers(const rio_motion *motion, rio_motion_state *state, rio_axis_set axes) {
  rio_cam_move master = {0};
  if (state->cam.is_running) master = rioM_run_cam_master(motion, state);
  RIO_EACH_AXIS(index, axes) {
    rio_mover m = rioM_mover(motion, state, index);
    int64_t followed = rioM_run_gear(&m);
    if (state->cam.is_running) followed += rioM_run_cam(&m, master);
    if (followed != 0) rioM_wake(&m);
    if (state->awake & RIO_AXIS_BIT(index)) sample_axis(&m, followed);
  }
}

/* While the abort input is active, no move gets as far as its first sample. */
static void abort_moving_axes(const rio_motion *motion, rio_motion_state *state) {
  for (int i = 0; i < RIO_ALL_AXES; i++)
    if (state->axes[i].status.is_moving)
      rioM_abort_axes(motion, state, RIO_AXIS_BIT(i), RIO_SC_ABORT_INPUT);
}

void rioM_run_sample(const rio_motion *motion, rio_motion_state *state) {
  rio_axis_set followers = state->followers;
  if (motion->control.is_aborting) abort_moving_axes(motion, state);
  sample_leaders(motion, state, state->awake & RIO_PLANE_AXES);
  if (state->awake & RIO_CONTOUR_AWAKE) rioM_run_contour(motion, state);
  sample_leaders(motion, state, state->awake & RIO_EVERY_AXIS & ~RIO_PLANE_AXES & ~followers);
  if (followers || state->cam.is_running) sample_followers(motion, state, followers);
}
