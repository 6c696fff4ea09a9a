/* Settings, turned into the units that a sample works in. */
#include "stdlib/motion/engine.h"

#include <math.h>

#define TURN (2 * 3.14159265358979323846)

enum { TICKS_A_SECOND = RIO_USUAL_TICKS * 1024, SPEED_STEP = 2 };

/* A ramp of 1 is this many counts a second squared, if a sample lasts one tick. */
#define RAMP_OF_A_TICK (INT64_C(1) << 20)

/* ---- Speeds and ramps ------------------------------------------------------------------------ */

static int64_t nominal_ticks(const rio_motion *motion) {
  return rioC_is_21x3(motion->model) ? RIO_USUAL_TICKS : motion->clock.ticks;
}

double rioM_nominal_rate(const rio_motion *motion) {
  return (double)TICKS_A_SECOND / (double)nominal_ticks(motion);
}

/* A setting is rounded up to the language's numbers, so that it gives its own units back. */
static int64_t divide_up(int64_t value, int64_t divisor) { return (value + divisor - 1) / divisor; }

rio_speed rioM_speed_from(const rio_motion *motion, rio_num counts_a_second) {
  rio_speed speed = rioC_abs(counts_a_second) * nominal_ticks(motion) / RIO_NUM(RIO_USUAL_TICKS);
  return speed - speed % SPEED_STEP;
}

rio_num rioM_speed_setting(const rio_motion *motion, rio_speed speed) {
  return divide_up(speed * RIO_NUM(RIO_USUAL_TICKS), nominal_ticks(motion));
}

rio_speed rioM_ramp_from(const rio_motion *motion, rio_num counts_a_second_squared) {
  int64_t ticks = nominal_ticks(motion);
  RIO_ASSERT(counts_a_second_squared >= 0);
  return rioM_most(counts_a_second_squared * ticks * ticks / RIO_NUM(RAMP_OF_A_TICK), 1);
}

rio_num rioM_ramp_setting(const rio_motion *motion, rio_speed ramp) {
  int64_t ticks = nominal_ticks(motion);
  return divide_up(ramp * RIO_NUM(RAMP_OF_A_TICK), ticks * ticks);
}

/* ---- One axis -------------------------------------------------------------------------------- */

typedef struct tuner {
  const rio_motion *motion;
  rio_tuning *tuning;
  int axis;
} tuner;

static rio_num exact(const tuner *t, unsigned id) { return rioM_settings(t->motion, id)[t->axis]; }
static int32_t whole(const tuner *t, unsigned id) { return rioM_setting(t->motion, id, t->axis); }
static double real(const tuner *t, unsigned id) { return rio_num_to_double(exact(t, id)); }
static rio_speed speed(const tuner *t, unsigned id) {
  return rioM_speed_from(t->motion, exact(t, id));
}
static rio_speed ramp(const tuner *t, unsigned id) {
  return rioM_ramp_from(t->motion, exact(t, id));
}

/* A setting times a whole number. */
static int64_t scaled(const tuner *t, unsigned id, int64_t factor) {
  return exact(t, id) * factor / RIO_NUM_ONE;
}

static void tune_profile(const tuner *t) {
  rio_tuning *tuning = t->tuning;
  tuning->speed = speed(t, RIO_CMD_SP);
  tuning->home_speed = speed(t, RIO_CMD_HV);
  tuning->acceleration = ramp(t, RIO_CMD_AC);
  tuning->deceleration = ramp(t, RIO_CMD_DC);
  tuning->limit_deceleration = ramp(t, rioC_is_21x3(t->motion->model) ? RIO_CMD_DC : RIO_CMD_SD);
  tuning->smoothing = (int32_t)scaled(t, RIO_CMD_IT, RIO_FULL_SMOOTHING);
}

static void tune_plane(const tuner *t) {
  rio_tuning *tuning = t->tuning;
  tuning->speed = speed(t, RIO_CMD_VS);
  tuning->marked_speed = speed(t, RIO_CMD_VV);
  tuning->speed_ratio = exact(t, RIO_CMD_VR);
  tuning->acceleration = ramp(t, RIO_CMD_VA);
  tuning->deceleration = ramp(t, RIO_CMD_VD);
  tuning->limit_deceleration = tuning->deceleration;
  tuning->smoothing = (int32_t)scaled(t, rioC_is_21x3(t->motion->model) ? RIO_CMD_VT : RIO_CMD_IT,
                                      RIO_FULL_SMOOTHING);
}

static void tune_guards(const tuner *t) {
  rio_tuning *tuning = t->tuning;
  tuning->forward_limit = whole(t, RIO_CMD_FL);
  tuning->reverse_limit = whole(t, RIO_CMD_BL);
  tuning->ignored_limits = whole(t, RIO_CMD_LD);
  tuning->off_causes = whole(t, RIO_CMD_OE);
  tuning->most_error = whole(t, RIO_CMD_ER);
  tuning->patience = whole(t, RIO_CMD_TW);
  tuning->strain_output = rioM_dac_counts(exact(t, RIO_CMD_OV));
  tuning->strain_samples = whole(t, RIO_CMD_OA) ? whole(t, RIO_CMD_OT) : 0;
  tuning->master = rioM_master_of(t->motion, t->axis);
  tuning->is_gantry = whole(t, RIO_CMD_GM) != 0;
}

static void tune_drive(const tuner *t) {
  rio_tuning *tuning = t->tuning;
  tuning->pulse_smoothing = (int32_t)scaled(t, RIO_CMD_KS, INT64_C(3) * 32);
  tuning->pulses_a_step = whole(t, RIO_CMD_YA);
  tuning->pulses_a_turn = whole(t, RIO_CMD_YA) * whole(t, RIO_CMD_YB);
  tuning->counts_a_turn = whole(t, RIO_CMD_YC);
  tuning->runs_loop = rioM_settings(t->motion, RIO_CMD_TM)[0] > 0;
  tuning->drive = (rio_drive){
      .seconds = (double)t->motion->clock.ticks / TICKS_A_SECOND,
      .is_stepper = rioC_abs(whole(t, RIO_CMD_MT)) == 2,
      .counts_per_pulse =
          tuning->pulses_a_turn ? (double)tuning->counts_a_turn / tuning->pulses_a_turn : 0,
      .limits_active_high = rioM_setting(t->motion, RIO_CMD_CN, RIO_CN_LIMITS) > 0,
      .home_inverted = rioM_setting(t->motion, RIO_CMD_CN, RIO_CN_HOME) > 0};
}

/* The 21x3 multiplies KP and KD by 4, and halves KI. */
static void tune_gains(const tuner *t) {
  rio_tuning *tuning = t->tuning;
  bool is_old = rioC_is_21x3(t->motion->model);
  tuning->kp = scaled(t, RIO_CMD_DMC_KP, is_old ? 4 * RIO_DAC_PARTS : RIO_DAC_PARTS);
  tuning->kd = scaled(t, RIO_CMD_DMC_KD, is_old ? 4 * RIO_DAC_PARTS : RIO_DAC_PARTS);
  tuning->ki = scaled(t, RIO_CMD_DMC_KI, is_old ? RIO_DAC_PARTS / 2 : RIO_DAC_PARTS);
  tuning->integral_limit = rioC_abs(rioM_dac_counts(exact(t, RIO_CMD_DMC_IL))) * RIO_DAC_PARTS;
  tuning->freezes_integral = exact(t, RIO_CMD_DMC_IL) < 0;
  tuning->bias = (int64_t)rioM_dac_counts(exact(t, RIO_CMD_DMC_OF)) * RIO_DAC_PARTS;
  tuning->fv = scaled(t, RIO_CMD_FV, 4);
  tuning->fa = scaled(t, RIO_CMD_FA, 512);
  tuning->limit = rioM_dac_counts(exact(t, RIO_CMD_TL));
  tuning->peak_limit = rioM_dac_counts(exact(t, RIO_CMD_TK));
}

/* The notch has its zeros at -NZ +- j NF hertz and its poles at -NB +- j NF, and a gain of 1 at
 * rest.
 */
static void tune_notch(const tuner *t, double turn_a_sample) {
  rio_tuning *tuning = t->tuning;
  double twice_cosine = 2 * cos(turn_a_sample * real(t, RIO_CMD_NF));
  double zero = exp(-turn_a_sample * real(t, RIO_CMD_NZ)),
         pole = exp(-turn_a_sample * real(t, RIO_CMD_NB));
  double zeros_at_rest = 1 - twice_cosine * zero + zero * zero;
  double gain = zeros_at_rest > 0 ? (1 - twice_cosine * pole + pole * pole) / zeros_at_rest : 1;
  tuning->notch_zeros[0] = gain;
  tuning->notch_zeros[1] = -gain * twice_cosine * zero;
  tuning->notch_zeros[2] = gain * zero * zero;
  tuning->notch_poles[0] = -twice_cosine * pole;
  tuning->notch_poles[1] = pole * pole;
}

static void tune_filters(const tuner *t) {
  rio_tuning *tuning = t->tuning;
  double turn_a_sample = TURN / rioM_nominal_rate(t->motion), pole = real(t, RIO_CMD_PL);
  tuning->pole = pole < 1 ? pole : exp(-turn_a_sample * pole);
  tuning->has_filters = pole > 0 || exact(t, RIO_CMD_NF) > 0;
  tuning->notch_zeros[0] = 1;
  if (exact(t, RIO_CMD_NF) > 0) tune_notch(t, turn_a_sample);
}

void rioM_tune(rio_motion *motion, rio_axis_set axes) {
  RIO_EACH_AXIS(axis, axes) {
    tuner t = {motion, &motion->tunings[axis], axis};
    *t.tuning = (rio_tuning){0};
    if (rioC_is_plane(axis))
      tune_plane(&t);
    else
      tune_profile(&t);
    if (!rioC_is_real_axis(axis)) continue;
    tune_guards(&t);
    tune_drive(&t);
    tune_gains(&t);
    tune_filters(&t);
    t.tuning->needs_error = !t.tuning->fv && !t.tuning->fa && !t.tuning->bias &&
                            !t.tuning->has_filters && t.tuning->peak_limit <= t.tuning->limit;
  }
}
