/* Properties of every profile: it keeps to SP, AC and DC, and ends exactly on its target. */
#include "tests/motion/axes.h"

typedef struct watch {
  double speed, top;
  int samples;
} watch;

/* `top` is the highest that SP has been, since a lower one is approached at DC. */
static bool check_sample(rig *r, watch *w, uint64_t seed) {
  double gain = rig_value(r, "_ACA") / SAMPLE_RATE, loss = rig_value(r, "_DCA") / SAMPLE_RATE;
  int32_t before = rio_axis_at(r->vm, 0)->command;
  rio_axis_info now = next_sample(r, 0);
  double change = fabs(now.speed) - fabs(w->speed),
         travel = (now.speed + w->speed) / 2 / SAMPLE_RATE;
  w->top = fmax(w->top, rig_value(r, "_SPA"));
  cr_assert_leq(fabs(now.speed), w->top, "seed %" PRIu64, seed);
  cr_assert(change <= gain && -change <= loss, "seed %" PRIu64 ": the speed changed by %g", seed,
            change);
  cr_assert_geq(now.speed * w->speed, 0, "seed %" PRIu64 ": it reversed without stopping", seed);
  /* The last sample of a ramp stops part-way, and positions are whole counts. */
  cr_assert_leq(fabs(now.command - before - travel), 1.001 + (now.speed == 0 ? fabs(travel) : 0),
                "seed %" PRIu64, seed);
  w->speed = now.speed;
  w->samples++;
  cr_assert_lt(w->samples, 100000, "seed %" PRIu64 " never ends", seed);
  return now.is_moving;
}

/* Speeds and ramps with which a move of this length takes a second or so at most. */
static void choose_limits(rig *r, uint64_t *dice, int length) {
  int64_t speed = length + any_size(dice, 22), up = speed * any_size(dice, 10),
          down = speed * any_size(dice, 10);
  type(r, "SPA=%d;ACA=%d;DCA=%d", (int)speed + 1, (int)fmin((double)up, 1e9),
       (int)fmin((double)down, 1e9));
}

Test(profile, a_move_keeps_its_limits_and_takes_the_time_of_its_trapezoid) {
  for (uint64_t seed = 1; seed <= seed_count(60); seed++) {
    uint64_t dice = seed;
    rig *r = rig_for("DMC-4010", NULL);
    int length = any_size(&dice, 22), sign = below(&dice, 2) ? 1 : -1, start = below(&dice, 1000);
    choose_limits(r, &dice, length);
    type(r, "DPA=%d;PRA=%d;BGA", start, sign * length);
    watch w = {0};
    while (check_sample(r, &w, seed)) continue;
    cr_assert_eq(rio_axis_at(r->vm, 0)->encoder, start + sign * length, "seed %" PRIu64, seed);
    double up = rig_value(r, "_ACA"), down = rig_value(r, "_DCA");
    double peak = fmin(rig_value(r, "_SPA"), sqrt(2 * length * up * down / (up + down)));
    double samples = (length / peak + peak / (2 * up) + peak / (2 * down)) * SAMPLE_RATE;
    cr_assert_float_eq(w.samples, samples, 3, "seed %" PRIu64 ": %d samples, not %g", seed,
                       w.samples, samples);
    rig_free(r);
  }
}

Test(profile, a_tracking_axis_keeps_its_limits_through_changes_and_ends_on_the_last_target) {
  for (uint64_t seed = 1; seed <= seed_count(25); seed++) {
    uint64_t dice = seed;
    rig *r = rig_for("DMC-4010", NULL);
    int span = any_size(&dice, 18), target = 0;
    watch w = {0};
    type(r, "PT 1");
    for (int change = 0; change < 6; change++) {
      target = below(&dice, 2 * span) - span;
      if (change == 0 || below(&dice, 2))
        type(r, "SPA=%d;ACA=%d", 4 * span + any_size(&dice, 12), 16 * span * any_size(&dice, 6));
      if (change == 0) type(r, "DCA=%d", 16 * span * any_size(&dice, 6));
      type(r, "PAA=%d", target);
      for (int i = below(&dice, 100); i > 0; i--) check_sample(r, &w, seed);
    }
    while (check_sample(r, &w, seed)) continue;
    cr_assert_eq(rio_axis_at(r->vm, 0)->command, target, "seed %" PRIu64, seed);
    rig_free(r);
  }
}

Test(profile, no_filter_or_sample_period_loses_a_count) {
  for (uint64_t seed = 1; seed <= seed_count(150); seed++) {
    uint64_t dice = seed;
    rig *r = rig_for(ONE_OF(&dice, "DMC-4020", "DMC-4123", "DMC-2123"), NULL);
    int length = any_size(&dice, 18), more = below(&dice, 500);
    type(r, "TM %d;MT 2;KS %d;IT %.3f", 250 * (1 + below(&dice, 8)), 1 + below(&dice, 15),
         0.01 + below(&dice, 100) / 100.0);
    type(r, "SP %d;AC 9000000;DC 9000000;GAB=CA;GRB=-3;PRA=%d;BGA", length + 100, length);
    rio_run_for(r->vm, below(&dice, 1500) * RIO_MILLISECOND);
    type(r, "IPA=%d", more);
    rio_run_for(r->vm, 60 * RIO_SECOND);
    cr_assert_eq(rig_value(r, "_RPA"), length + more, "seed %" PRIu64, seed);
    cr_assert_eq(rig_value(r, "_TDA"), length + more, "seed %" PRIu64, seed);
    cr_assert_eq(rig_value(r, "_TPB"), -3 * (length + more), "seed %" PRIu64, seed);
    cr_assert_eq(rio_next_event(r->vm), RIO_FOREVER,
                 "seed %" PRIu64 ": an axis at rest is still at work", seed);
    rig_free(r);
  }
}

/* Adds a line or an arc, and moves the pen to its end. */
static void add_segment(rig *r, uint64_t *dice, double pen[2]) {
  const char *speeds = ONE_OF(dice, "", "", "<20000", ">3000", "<40000>0");
  if (below(dice, 2)) {
    int x = (int)pen[0] + 2 + below(dice, 3000), y = (int)pen[1] - below(dice, 3000);
    type(r, "VP %d,%d%s", x, y, speeds);
    pen[0] = x;
    pen[1] = y;
    return;
  }
  int radius = 10 + below(dice, 800), start = below(dice, 720) - 360,
      sweep = (1 + below(dice, 400)) * (below(dice, 2) ? 1 : -1);
  type(r, "CR %d,%d,%d%s", radius, start, sweep, speeds);
  pen[0] += radius * (cos((start + sweep) * M_PI / 180) - cos(start * M_PI / 180));
  pen[1] += radius * (sin((start + sweep) * M_PI / 180) - sin(start * M_PI / 180));
}

Test(profile, a_path_keeps_to_its_ramps_and_ends_on_its_last_point) {
  for (uint64_t seed = 1; seed <= seed_count(25); seed++) {
    uint64_t dice = seed;
    rig *r = rig_for("DMC-4020", NULL);
    double pen[2] = {0, 0}, speed = 0;
    for (int i = below(&dice, 8); i >= 0; i--) add_segment(r, &dice, pen);
    type(r, "VE;VA 512000;VD 1024000;BG S");
    for (rio_axis_info x = {0}, y = {0}; rig_value(r, "_BGS") == 1;) {
      rio_axis_info new_x = next_sample(r, 0), new_y = *rio_axis_at(r->vm, 1);
      double now = rig_value(r, "_VMS"),
             moved = hypot(new_x.command - x.command, new_y.command - y.command);
      cr_assert(now <= 40000 && now - speed <= 500 && speed - now <= 1000,
                "seed %" PRIu64 ": %g to %g", seed, speed, now);
      cr_assert_leq(moved, (now + speed) / 2 / SAMPLE_RATE + 2.2, "seed %" PRIu64, seed);
      speed = now;
      x = new_x;
      y = new_y;
    }
    cr_assert_float_eq(rig_value(r, "_TPA"), pen[0], 0.5001, "seed %" PRIu64, seed);
    cr_assert_float_eq(rig_value(r, "_TPB"), pen[1], 0.5001, "seed %" PRIu64, seed);
    rig_free(r);
  }
}
