/* What each sample watches for: limits, errors of position, amplifiers' faults, and time-outs. */
#include "stdlib/motion/engine.h"

/* A stepper may be out by so many full steps. A sound encoder moves so many counts under strain. */
enum { MOST_LOST_STEPS = 3, LEAST_STRAINED_COUNTS = 4 };

/* The bits of LD. */
enum { IGNORES_FORWARD = 1, IGNORES_REVERSE = 2 };

/* Notes whether a trouble is present, and says whether it has just begun. */
static bool note_trouble(rio_axis *axis, unsigned trouble, bool is_present) {
  bool was_present = axis->status.troubles & trouble;
  if (was_present != is_present) axis->status.troubles ^= (uint8_t)trouble;
  return is_present && !was_present;
}

/* ---- Limits ---------------------------------------------------------------------------------- */

bool rioM_switch_blocks(const rio_mover *m, int heading) {
  if (heading == 0 || !rioC_is_real_axis(m->index)) return false;
  if (m->axis->status.switches & (heading > 0 ? RIO_TS_FORWARD_CLEAR : RIO_TS_REVERSE_CLEAR))
    return false;
  return !(m->tuning->ignored_limits & (heading > 0 ? IGNORES_FORWARD : IGNORES_REVERSE));
}

bool rioM_soft_limit_blocks(const rio_mover *m, int heading) {
  int32_t position = m->axis->positions[RIO_RP];
  if (heading == 0 || !rioC_is_real_axis(m->index)) return false;
  return heading > 0 ? position > m->tuning->forward_limit : position < m->tuning->reverse_limit;
}

/* A limit that lasts acts again if something has set the axis going toward it once more. */
static void watch_limits(const rio_mover *m, int heading) {
  rio_axis *axis = m->axis;
  bool is_at_switch = rioM_switch_blocks(m, heading);
  bool is_blocked = is_at_switch || rioM_soft_limit_blocks(m, heading);
  bool is_new = note_trouble(axis, RIO_AT_LIMIT, is_blocked);
  if (!is_blocked) return;
  rio_stop_code code = heading > 0 ? RIO_SC_FORWARD_LIMIT : RIO_SC_REVERSE_LIMIT;
  bool is_unchecked = axis->profile.mode != RIO_MODE_NONE &&
                      axis->profile.mode != RIO_MODE_MEMBER && !axis->profile.braking;
  if (is_new) m->state->news |= RIO_NEWS_LIMIT;
  if (is_at_switch && (m->tuning->off_causes & RIO_OFF_AT_LIMIT) && !axis->status.is_off)
    rioM_trip(m, code);
  else if (is_new || is_unchecked)
    rioM_halt(m, code, RIO_BRAKING_FOR_LIMIT);
}

/* ---- Errors ---------------------------------------------------------------------------------- */

static void judge_position_error(const rio_mover *m) {
  const rio_tuning *tuning = m->tuning;
  bool is_over =
      tuning->most_error >= 0 && rioC_abs(rioM_error_of(m->axis, tuning)) > tuning->most_error;
  if (note_trouble(m->axis, RIO_OVER_ERROR, is_over)) m->state->news |= RIO_NEWS_POSITION_ERROR;
  if (is_over && (tuning->off_causes & RIO_OFF_ON_ERROR) && !m->axis->status.is_off)
    rioM_trip(m, RIO_SC_OFF_ON_ERROR);
}

int32_t rioM_lost_steps(const rio_axis *axis, const rio_tuning *tuning) {
  int64_t turn = tuning->pulses_a_turn;
  if (!rioM_is_stepper(tuning) || turn == 0 || tuning->counts_a_turn == 0) return 0;
  int64_t lost = axis->positions[RIO_TD] -
                 rioC_divide_nearest(axis->positions[RIO_TP] * turn, tuning->counts_a_turn);
  return (int32_t)(lost - rioC_divide_nearest(lost, turn) * turn);
}

static void judge_steps(const rio_mover *m) {
  rio_axis *axis = m->axis;
  bool is_lost = axis->watches_steps && rioC_abs(rioM_lost_steps(axis, m->tuning)) >
                                            (int64_t)MOST_LOST_STEPS * m->tuning->pulses_a_step;
  if (!note_trouble(axis, RIO_STEPS_LOST, is_lost)) return;
  m->state->news |= RIO_NEWS_POSITION_ERROR;
  if (m->tuning->off_causes & RIO_OFF_ON_ERROR) rioM_freeze(m, RIO_SC_STEPPER_LOST);
}

static void judge_amplifier(const rio_mover *m) {
  rio_axis_status *status = &m->axis->status;
  if (note_trouble(m->axis, RIO_AMPLIFIER_FAULTY, status->faults != 0))
    m->state->news |= RIO_NEWS_AMPLIFIER;
  if (!status->faults) return;
  status->has_latched_fault = true;
  if (m->tuning->off_causes && !status->is_off) rioM_trip(m, RIO_SC_AMPLIFIER);
}

void rioM_judge_errors(const rio_mover *m) {
  judge_position_error(m);
  judge_steps(m);
  judge_amplifier(m);
}

/* OA: a motor that is pushed hard and does not move has lost its encoder. */
static void watch_strain(const rio_mover *m) {
  rio_axis *axis = m->axis;
  rio_servo *servo = &axis->servo;
  int64_t moved = (int64_t)servo->strained_by + axis->moved[RIO_TP];
  bool is_straining =
      rioC_abs(servo->output) > m->tuning->strain_output && rioC_abs(moved) < LEAST_STRAINED_COUNTS;
  servo->straining = is_straining ? servo->straining + 1 : 0;
  servo->strained_by = is_straining ? (int32_t)moved : 0;
  if (servo->straining < m->tuning->strain_samples) return;
  rioM_trip(m, axis->status.is_moving ? RIO_SC_ENCODER_FAILED : axis->status.stop_code);
  m->state->news |= RIO_NEWS_POSITION_ERROR;
}

/* ---- Time-outs ------------------------------------------------------------------------------- */

static bool has_arrived(const rio_mover *m) {
  if (rioM_is_stepper(m->tuning)) return m->axis->stepper.lag == 0;
  return (int64_t)m->axis->profile.direction * rioM_error_of(m->axis, m->tuning) <= 0;
}

/* MC. The profile may end in this very sample. */
static void watch_arrival(const rio_mover *m) {
  rio_axis *axis = m->axis;
  if (axis->profile.mode != RIO_MODE_NONE || axis->profile.lag != 0) {
    axis->settling = 0;
    return;
  }
  bool has_timed_out =
      !has_arrived(m) && m->tuning->patience >= 0 && axis->settling >= m->tuning->patience;
  if (has_timed_out) m->state->timed_out |= RIO_AXIS_BIT(m->index);
  axis->awaits_arrival = !has_timed_out && !has_arrived(m);
  axis->settling = axis->awaits_arrival && m->tuning->patience >= 0 ? axis->settling + 1 : 0;
}

static void count_down_brake(rio_axis *axis) {
  axis->brake_left--;
  if (axis->brake_left == 0) axis->status.is_off = true;
}

/* Most samples find nothing wrong, and this is only a quicker way to see that. */
static bool is_plainly_well(const rio_mover *m) {
  const unsigned clear = RIO_TS_FORWARD_CLEAR | RIO_TS_REVERSE_CLEAR;
  const rio_axis *axis = m->axis;
  const rio_tuning *tuning = m->tuning;
  return !axis->status.troubles && !axis->status.faults &&
         (axis->status.switches & clear) == clear && !axis->watches_steps &&
         axis->positions[RIO_RP] <= tuning->forward_limit &&
         axis->positions[RIO_RP] >= tuning->reverse_limit &&
         rioC_abs(rioM_error_of(axis, tuning)) <= (uint32_t)tuning->most_error;
}

void rioM_watch_faults(const rio_mover *m, int heading) {
  rio_axis *axis = m->axis;
  if (!is_plainly_well(m)) {
    watch_limits(m, heading);
    rioM_judge_errors(m);
  }
  if (m->tuning->strain_samples) watch_strain(m);
  if (axis->awaits_arrival) watch_arrival(m);
  if (axis->brake_left) count_down_brake(axis);
}
