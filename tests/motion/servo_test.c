/* The servo loop, against a calculation of its own in SI units and small steps. */
#include "tests/motion/axes.h"

typedef struct loop {
  const char *model;
  double kp, kd, ki, inertia, friction;
} loop;

enum { STEP = 400, SAMPLES = 600, SLICES = 200 };
#define COUNTS_A_RADIAN (4000 / (2 * M_PI))

/* The positions after a step of the command. The manual's current amplifier gives 2 A/V, and its
 * motor 0.1 N m/A. */
static void calculate(loop l, double positions[SAMPLES]) {
  bool is_old = strstr(l.model, "21");
  double angle = 0, speed = 0, volts = 0, sum = 0, last_error = 0, slice = 1 / SAMPLE_RATE / SLICES;
  for (int k = 0; k < SAMPLES; k++) {
    for (int i = 0; i < SLICES; i++) {
      double torque = 2 * 0.1 * volts, drag = speed != 0
                                                  ? copysign(l.friction, speed)
                                                  : fmax(fmin(torque, l.friction), -l.friction);
      double next = speed + (torque - drag) / l.inertia * slice;
      if (l.friction > 0 && next * speed < 0) next = 0;
      angle += (speed + next) / 2 * slice;
      speed = next;
    }
    positions[k] = round(angle * COUNTS_A_RADIAN);
    double error = STEP - positions[k];
    sum += l.ki * error / (is_old ? 2 : 1);
    volts =
        fmax(fmin(((l.kp * error + l.kd * (error - last_error)) * (is_old ? 4 : 1) + sum) / 3255,
                  9.9982),
             -9.9982);
    last_error = error;
  }
}

static rig *take_step(loop l) {
  rig *r = rig_for(l.model, NULL);
  cr_assert_eq(rio_sim_axis(r->vm, 0, RIO_SIM_MOTOR, l.inertia, 0), RIO_OK);
  cr_assert_eq(rio_sim_axis(r->vm, 0, RIO_SIM_FRICTION, l.friction, 0), RIO_OK);
  type(r, "KP %d;KD %d;KI %d/8;JG 0;BG A;IP %d", (int)l.kp, (int)l.kd, (int)(l.ki * 8), STEP);
  return r;
}

Test(servo, a_step_response_is_what_the_equations_give) {
  static const loop LOOPS[] = {
      {"DMC-4010", 6, 64, 0, 2e-5, 0},       {"DMC-4010", 6, 64, 0, 2e-4, 0},
      {"DMC-4113", 10, 70, 0.125, 5e-5, 0},  {"DMC-4010", 6, 40, 0.25, 2e-5, 0.005},
      {"DMC-30010", 50, 980, 0, 1e-4, 0.01}, {"DMC-2113", 2, 16, 0.125, 2e-5, 0}};
  for (size_t i = 0; i < sizeof LOOPS / sizeof *LOOPS; i++) {
    double wanted[SAMPLES];
    calculate(LOOPS[i], wanted);
    rig *r = take_step(LOOPS[i]);
    for (int k = 0; k < SAMPLES; k++) {
      int32_t found = next_sample(r, 0).encoder;
      cr_assert_float_eq(found, wanted[k], 3, "loop %zu, sample %d: %d, not %g", i, k, found,
                         wanted[k]);
    }
    rig_free(r);
  }
}

/* The largest error in the last quarter of the time. */
static int32_t late_error(loop l) {
  rig *r = take_step(l);
  int32_t largest = 0;
  for (int k = 0; k < SAMPLES; k++) {
    int32_t error = abs(STEP - next_sample(r, 0).encoder);
    if (k >= SAMPLES * 3 / 4 && error > largest) largest = error;
  }
  rig_free(r);
  return largest;
}

/* With no KD, the half sample of delay makes the loop unstable. */
Test(servo, bad_gains_ring_and_good_ones_settle) {
  cr_expect_leq(late_error((loop){"DMC-4010", 6, 64, 0, 2e-5, 0}), 1);
  cr_expect_gt(late_error((loop){"DMC-4010", 6, 0, 0, 2e-5, 0}), STEP);
}

/* The gain at the notch's own frequency is about NZ/NB. An encoder that is shaken gives the input.
 */
Test(servo, the_notch_takes_out_its_frequency) {
  double peaks[2] = {0, 0};
  for (int has_notch = 0; has_notch < 2; has_notch++) {
    rig *r = rig_for("DMC-4010", NULL);
    type(r, "KP 10;KD 0;NF %d;NB 10;NZ 1", has_notch * 128);
    rio_sim_axis(r->vm, 0, RIO_SIM_JAM, 1, 0);
    for (int k = 1; k < 500; k++) {
      rio_sim_axis(r->vm, 0, RIO_SIM_PUSH, 1000 * (sin(k * M_PI / 4) - sin((k - 1) * M_PI / 4)), 0);
      double volts = next_sample(r, 0).volts;
      if (k > 400) peaks[has_notch] = fmax(peaks[has_notch], volts);
    }
    rig_free(r);
  }
  cr_expect_float_eq(peaks[0], 10000 / 3255.0, 0.01);
  cr_expect_float_eq(peaks[1] / peaks[0], 0.1, 0.015);
}
