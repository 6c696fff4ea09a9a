/* From the command position to the motor, and back from its encoders and switches. */
#include "stdlib/motion/engine.h"

/* KS is kept in these parts. TV's filter has a time constant of this many samples. */
enum { SMOOTHING_PARTS = 32, AVERAGED_SAMPLES = 64 };

/* An average that would read as under half a count a second is over. */
enum { LEAST_AVERAGE = 1 << (RIO_AVERAGE_BITS - 11) };

/* Takes the command position's move through the KS filter, and gives the pulses that come out. */
static int32_t make_pulses(const rio_mover *m) {
  rio_axis *axis = m->axis;
  rio_stepper *stepper = &axis->stepper;
  int32_t counts = axis->moved[RIO_RP];
  rio_fine held = stepper->lag + rioM_fine(counts);
  stepper->lag = held - held * SMOOTHING_PARTS / (SMOOTHING_PARTS + m->tuning->pulse_smoothing);
  bool is_last = counts == 0 && axis->profile.speed == 0 && rioC_abs(stepper->lag) < RIO_FINE_COUNT;
  if (is_last) stepper->lag = 0;
  int64_t pulses = stepper->owed + counts - rioM_counts(stepper->lag);
  stepper->owed += counts - pulses;
  return rioM_wrap(pulses);
}

static bool is_enabled(const rio_mover *m) {
  return !m->axis->status.is_off && (rioM_is_stepper(m->tuning) || m->tuning->runs_loop);
}

static rio_sense unwired_sense(const rio_mover *m, int32_t counts) {
  return (rio_sense){.encoder = is_enabled(m) && !rioM_is_stepper(m->tuning) ? counts : 0,
                     .forward_pin = true,
                     .reverse_pin = true,
                     .home_pin = true};
}

RIO_INLINE void run_mechanism(const rio_mover *m, double seconds, int32_t counts,
                              rio_sense *sense) {
  rio_mechanism *mechanism = &m->state->mechanisms[m->index];
  rio_drive drive = m->tuning->drive;
  drive.seconds = seconds;
  drive.is_enabled = is_enabled(m);
  drive.counts = counts;
  drive.volts = m->axis->servo.output * (1.0 / RIO_DAC_VOLT);
  mechanism->step(mechanism->state, &drive, sense);
}

RIO_INLINE void read_switches(const rio_mover *m, const rio_sense *sense) {
  const rio_drive *wiring = &m->tuning->drive;
  unsigned switches = 0;
  if (sense->forward_pin != wiring->limits_active_high) switches |= RIO_TS_FORWARD_CLEAR;
  if (sense->reverse_pin != wiring->limits_active_high) switches |= RIO_TS_REVERSE_CLEAR;
  if (sense->home_pin != wiring->home_inverted) switches |= RIO_TS_HOME;
  m->axis->status.switches = (uint8_t)switches;
  m->axis->status.faults = (uint8_t)(sense->faults & (2 * RIO_LOCK_OUT - 1));
  m->axis->wired = (uint8_t)sense->wired;
}

/* The index is caught in hardware, so its place is exact whatever the speed. */
static void note_index(const rio_mover *m, const rio_sense *sense, int32_t pulses) {
  rio_axis *axis = m->axis;
  int32_t encoder = rioM_wrap((int64_t)axis->positions[RIO_TP] + sense->index);
  if (axis->status.latch == RIO_LATCH_ON_INDEX) {
    axis->latched = encoder;
    axis->status.latch = RIO_LATCH_IDLE;
  }
  if (axis->profile.stage != RIO_SEEK_INDEX) return;
  int64_t share = sense->encoder ? rioC_divide_nearest(pulses * rioC_abs(sense->index),
                                                       rioC_abs(sense->encoder))
                                 : 0;
  axis->has_met_index = true;
  axis->index_encoder = encoder;
  axis->index_command =
      rioM_is_stepper(m->tuning) ? rioM_wrap(axis->positions[RIO_TD] + share) : encoder;
}

static void move_position(rio_axis *axis, rio_master_kind kind, int32_t counts) {
  axis->moved[kind] = counts;
  axis->positions[kind] = rioM_wrap((int64_t)axis->positions[kind] + counts);
}

static void average_speed(rio_axis *axis) {
  int64_t latest = axis->moved[RIO_TP] * (INT64_C(1) << RIO_AVERAGE_BITS);
  axis->average += (latest - axis->average) / AVERAGED_SAMPLES;
  if (latest == 0 && rioC_abs(axis->average) < LEAST_AVERAGE) axis->average = 0;
}

/* Whether the filter would give nothing, as it does for a perfect servo with the usual settings. */
static bool is_quiet(const rio_mover *m) {
  const rio_axis *axis = m->axis;
  const rio_servo *servo = &axis->servo;
  return m->tuning->needs_error && axis->positions[RIO_RP] == axis->positions[RIO_TP] &&
         !servo->error && !servo->output && !servo->integral;
}

/* Switches that are not wired cannot change, and so are not read again. */
static void move_motor(const rio_mover *m, int32_t counts, int32_t pulses, rio_sense *sense) {
  m->axis->has_met_index = false;
  if (!m->state->mechanisms[m->index].step) return;
  run_mechanism(m, m->tuning->drive.seconds, counts, sense);
  read_switches(m, sense);
  if (sense->has_index) note_index(m, sense, pulses);
}

/* The motor moves under the output of the sample before, and the filter then answers its error. */
void rioM_drive(const rio_mover *m, int32_t uncounted) {
  rio_axis *axis = m->axis;
  bool is_stepper = rioM_is_stepper(m->tuning);
  int32_t pulses = is_stepper ? make_pulses(m) : 0;
  int32_t counts =
      is_stepper ? rioM_wrap((int64_t)pulses + uncounted) : rioM_error_of(axis, m->tuning);
  rio_sense sense = unwired_sense(m, counts);
  move_motor(m, counts, pulses, &sense);
  move_position(axis, RIO_TP, sense.encoder);
  move_position(axis, RIO_TD, is_stepper ? pulses : sense.auxiliary);
  average_speed(axis);
  if (axis->compare_direction) rioM_run_compare(m);
  if (!is_stepper && !is_quiet(m)) rioM_run_servo(m);
}

void rioM_review(const rio_mover *m) {
  rio_sense sense = unwired_sense(m, 0);
  if (m->state->mechanisms[m->index].step) run_mechanism(m, 0, 0, &sense);
  read_switches(m, &sense);
  rioM_judge_errors(m);
}
