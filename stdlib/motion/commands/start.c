/* BG and ST, and why an axis may not be given a move. */
#include "stdlib/motion/engine.h"

#define REFUSE(code, m, text)                                                                      \
  rioV_fail(call->vm, code, "%s %c " text, kind_of(m), rioC_axis_letter((m)->index))

static const char *kind_of(const rio_mover *m) {
  return rioC_is_plane(m->index) ? "plane" : "axis";
}

/* ---- Refusals -------------------------------------------------------------------------------- */

rio_error rioM_require_rest(const rio_call *call, const rio_mover *m) {
  if (!m->axis->status.is_moving) return RIO_E_NONE;
  REFUSE(RIO_E_MOVING, m, "is moving");
  return rioV_advise(call->vm, "`AM %c` waits until it has stopped", rioC_axis_letter(m->index));
}

rio_error rioM_require_own_mode(const rio_call *call, const rio_mover *m) {
  if (m->state->contour.axes & RIO_AXIS_BIT(m->index))
    return REFUSE(RIO_E_CONTOURING, m, "is in contour mode");
  if (m->axis->profile.plane) return REFUSE(RIO_E_IN_PATH, m, "is following a path");
  if (m->axis->is_cammed) return REFUSE(RIO_E_CAM_ENGAGED, m, "is following the cam");
  return RIO_E_NONE;
}

rio_error rioM_require_free(const rio_call *call, const rio_mover *m) {
  rio_error error = rioM_require_own_mode(call, m);
  if (!error && m->axis->tracks)
    return REFUSE(RIO_E_MOVING, m, "tracks positions, until PT 0 or ST");
  return error ? error : rioM_require_rest(call, m);
}

static rio_error refuse_at_switch(const rio_call *call, const rio_mover *m, int heading) {
  char letter = rioC_axis_letter(m->index);
  rioV_fail(call->vm, RIO_E_LIMIT, "the %s limit switch of axis %c is active",
            heading > 0 ? "forward" : "reverse", letter);
  if (!m->tuning->drive.limits_active_high) return RIO_E_LIMIT;
  bool is_wired = m->axis->wired & RIO_WIRED_LIMITS;
  if (is_wired && (m->axis->status.switches & (RIO_TS_FORWARD_CLEAR | RIO_TS_REVERSE_CLEAR)))
    return RIO_E_LIMIT;
  return rioV_advise(
      call->vm,
      "under CN 1 an open input blocks: wire it with `--machine stage`, or the scenario "
      "step `axis %c switches normally-closed`",
      letter);
}

rio_error rioM_require_passage(const rio_call *call, const rio_mover *m, int heading) {
  if (m->axis->status.is_off || m->axis->brake_left) {
    REFUSE(RIO_E_MOTOR_OFF, m, "has its motor off");
    return rioV_advise(call->vm, "`SH %c` turns it on", rioC_axis_letter(m->index));
  }
  if (rioM_switch_blocks(m, heading)) return refuse_at_switch(call, m, heading);
  if (rioM_soft_limit_blocks(m, heading)) return REFUSE(RIO_E_LIMIT, m, "is beyond its soft limit");
  return RIO_E_NONE;
}

rio_error rioM_require_reach(const rio_call *call, const rio_mover *m, int64_t distance) {
  const rio_tuning *tuning = m->tuning;
  rio_error error = rioM_require_passage(call, m, rioM_sign(distance));
  if (error || !rioC_is_real_axis(m->index)) return error;
  int64_t target = m->axis->positions[RIO_RP] + distance;
  bool is_past_forward =
      distance > 0 && target > tuning->forward_limit && tuning->forward_limit != INT32_MAX;
  bool is_past_reverse =
      distance < 0 && target < tuning->reverse_limit && tuning->reverse_limit != INT32_MIN;
  if (!is_past_forward && !is_past_reverse) return RIO_E_NONE;
  return rioV_fail(call->vm, RIO_E_LIMIT, "axis %c would end at %lld, and %s is %ld",
                   rioC_axis_letter(m->index), (long long)target, is_past_forward ? "FL" : "BL",
                   (long)(is_past_forward ? tuning->forward_limit : tuning->reverse_limit));
}

rio_error rioM_require_unbegun(const rio_call *call, const rio_mover *m) {
  if (m->axis->status.is_moving && m->axis->profile.mode != RIO_MODE_CONTOUR)
    return REFUSE(RIO_E_BEGUN, m, "is moving already");
  return rioM_require_own_mode(call, m);
}

/* ---- BG -------------------------------------------------------------------------------------- */

static int64_t distance_of(const rio_axis *axis) {
  return axis->chosen == RIO_MODE_PA ? (int64_t)axis->argument - axis->positions[RIO_RP]
                                     : axis->argument;
}

static int heading_of(const rio_mover *m) {
  if (m->axis->chosen != RIO_MODE_JG) return rioM_homing_direction(m);
  return m->tuning->speed ? m->axis->jog_sign : 0;
}

static bool is_positioning(const rio_axis *axis) {
  return axis->chosen == RIO_MODE_PR || axis->chosen == RIO_MODE_PA;
}

static rio_error check_begin(const rio_call *call, const rio_mover *m) {
  rio_error error = rioM_require_unbegun(call, m);
  if (error) return error;
  if (rioC_is_plane(m->index)) return rioM_require_path(call, m);
  if (is_positioning(m->axis)) return rioM_require_reach(call, m, distance_of(m->axis));
  return rioM_require_passage(call, m, heading_of(m));
}

static void begin(const rio_call *call, const rio_mover *m) {
  rio_axis *axis = m->axis;
  if (rioC_is_plane(m->index))
    rioM_begin_path(m);
  else if (is_positioning(axis))
    rioM_begin_positioning(m, axis->chosen, distance_of(axis));
  else if (axis->chosen == RIO_MODE_JG)
    rioM_begin_move(m, RIO_MODE_JG, axis->jog_sign, RIO_SC_MOVING);
  else
    rioM_begin_homing(call, m);
}

rio_error rioM_do_begin(rio_call *call) { return rioM_apply(call, check_begin, begin); }

/* ---- ST -------------------------------------------------------------------------------------- */

static void stop(const rio_call *call, const rio_mover *m) {
  (void)call;
  rioM_halt(m, RIO_SC_STOPPED, RIO_BRAKING_FOR_STOP);
  rioM_wake(m);
}

rio_error rioM_do_stop(rio_call *call) {
  if (!call->letters) call->given = rioC_model_axes(rioV_model_of(call->vm));
  rioM_apply(call, NULL, stop);
  if (!call->letters && !call->thread) rioV_stop_all(call->vm);
  return RIO_E_NONE;
}
