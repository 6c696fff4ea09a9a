/* The servo filter: PID, a low-pass and a notch, then feed-forward and the bias, then the limit. */
#include "stdlib/motion/engine.h"

#include <math.h>

/* FA adds 10 V at most. TK's average has a time constant of this many samples. */
enum { MOST_FROM_ACCELERATION = 10 * RIO_DAC_VOLT * RIO_DAC_PARTS, PEAK_SAMPLES = 1024 };

/* Far beyond any output, and exact as a double. */
#define HUGE_OUTPUT 0x1p50

/* A filter's state that is this near its input has arrived, so that the axis can sleep. */
#define NEGLIGIBLE 1e-3

static double settle(double value, double goal) {
  return fabs(value - goal) < NEGLIGIBLE ? goal : value;
}

static int64_t run_pid(const rio_mover *m, int32_t error) {
  const rio_tuning *tuning = m->tuning;
  rio_servo *servo = &m->axis->servo;
  if (!tuning->freezes_integral || !m->axis->status.is_moving)
    servo->integral = rioC_clamp(servo->integral + tuning->ki * error, -tuning->integral_limit,
                                 tuning->integral_limit);
  return tuning->kp * error + tuning->kd * ((int64_t)error - servo->error) + servo->integral;
}

static int64_t run_filters(const rio_mover *m, int64_t input) {
  const rio_tuning *tuning = m->tuning;
  rio_servo *servo = &m->axis->servo;
  double x =
      settle(tuning->pole * servo->smoothed + (1 - tuning->pole) * (double)input, (double)input);
  double y = fmin(fmax(tuning->notch_zeros[0] * x + servo->notch[0], -HUGE_OUTPUT), HUGE_OUTPUT);
  servo->smoothed = x;
  servo->notch[0] =
      settle(tuning->notch_zeros[1] * x - tuning->notch_poles[0] * y + servo->notch[1], 0);
  servo->notch[1] = settle(tuning->notch_zeros[2] * x - tuning->notch_poles[1] * y, 0);
  return llround(y);
}

/* FV acts in every mode, and FA only in the ramps of an axis's own profile. */
static int64_t feed_forward(const rio_mover *m) {
  rio_speed ramp =
      rioC_clamp(m->axis->profile.ramp, -MOST_FROM_ACCELERATION, MOST_FROM_ACCELERATION);
  int64_t from_ramp =
      rioC_clamp(m->tuning->fa * ramp, -MOST_FROM_ACCELERATION, MOST_FROM_ACCELERATION);
  return m->tuning->fv * rioM_command_speed(m->state, m->index) + from_ramp;
}

static int32_t output_limit(const rio_mover *m) {
  const rio_tuning *tuning = m->tuning;
  rio_servo *servo = &m->axis->servo;
  if (tuning->peak_limit <= tuning->limit) return tuning->limit;
  double size = fabs((double)servo->output);
  servo->mean = settle(servo->mean + (size - servo->mean) / PEAK_SAMPLES, size);
  return servo->mean < tuning->limit ? tuning->peak_limit : tuning->limit;
}

void rioM_run_servo(const rio_mover *m) {
  rio_servo *servo = &m->axis->servo;
  int32_t error = rioM_error_of(m->axis, m->tuning);
  if (m->axis->status.is_off || !m->tuning->runs_loop) {
    *servo = (rio_servo){.error = error};
    return;
  }
  int64_t sum = run_pid(m, error);
  if (m->tuning->has_filters) sum = run_filters(m, sum);
  sum += feed_forward(m) + m->tuning->bias;
  int32_t limit = output_limit(m);
  servo->output = (int32_t)rioC_clamp(rioC_divide_nearest(sum, RIO_DAC_PARTS), -limit, limit);
  servo->error = error;
}
