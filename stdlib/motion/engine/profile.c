/* Trapezoids, a sample at a time. Nothing is planned ahead, so speeds, ramps and targets may change
 * in mid-move.
 *
 * In these units, slowing from v to w at a ramp d takes a distance of (v*v - w*w) / d. */
#include "stdlib/motion/engine.h"

/* A ramp is under 2^29, so its product with a distance under this cannot overflow. */
#define SHORT_DISTANCE (INT64_C(1) << 34)

/* Ends the sample at a new speed, having covered a distance. */
static rio_fine advance(rio_profile *profile, rio_speed speed, rio_fine distance) {
  profile->ramp = speed - profile->speed;
  profile->speed = speed;
  profile->position += distance;
  return distance;
}

/* AD and AR count afresh from a reversal. */
static void turn_round(rio_profile *profile) {
  profile->direction = (int8_t)-profile->direction;
  profile->target -= profile->position;
  profile->position = 0;
  profile->mark = 0;
}

/* The next speed on the way to a wanted one. Neither is negative. */
static rio_speed approach(const rio_tuning *tuning, rio_speed speed, rio_speed wanted) {
  if (speed < wanted) return rioM_least(speed + tuning->acceleration, wanted);
  return rioM_most(speed - tuning->deceleration, wanted);
}

/* The last of the speed is lost in part of a sample. */
rio_fine rioM_brake(const rio_mover *m, rio_speed deceleration) {
  rio_profile *profile = &m->axis->profile;
  rio_speed speed = rioC_abs(profile->speed);
  int sign = rioM_sign(profile->speed);
  if (speed < deceleration) return advance(profile, 0, sign * (speed * speed / deceleration));
  return advance(profile, sign * (speed - deceleration), sign * (2 * speed - deceleration));
}

rio_fine rioM_ramp_to(const rio_mover *m, rio_speed wanted) {
  rio_profile *profile = &m->axis->profile;
  if (profile->speed == wanted) return advance(profile, wanted, 2 * wanted);
  if (rioM_sign(wanted) == -profile->direction && profile->speed == 0) turn_round(profile);
  if (rioM_sign(wanted) != profile->direction) return rioM_brake(m, m->tuning->deceleration);
  rio_speed next =
      profile->direction * approach(m->tuning, rioC_abs(profile->speed), rioC_abs(wanted));
  return advance(profile, next, profile->speed + next);
}

static bool can_slow(rio_speed from, rio_speed to, rio_speed deceleration, rio_fine distance) {
  if (from <= to) return distance >= 0 || to > 0;
  int64_t squares = from * from - to * to;
  if (distance < 0) return false;
  return distance < SHORT_DISTANCE ? squares <= deceleration * distance
                                   : squares / deceleration < distance;
}

rio_speed rioM_safe_speed(rio_speed speed, rio_speed wanted, rio_speed deceleration,
                          rio_fine distance, rio_speed final) {
  if (can_slow(wanted, final, deceleration, distance - speed - wanted)) return wanted;
  /* In the final ramp the answer is at or just above `safe`, so the search starts from there. */
  rio_speed safe = rioM_least(rioM_most(speed - deceleration, final), wanted), unsafe = wanted;
  for (rio_speed stride = 1; unsafe - safe > 1;) {
    rio_speed trial = rioM_least(safe + stride, safe + (unsafe - safe) / 2);
    if (can_slow(trial, final, deceleration, distance - speed - trial))
      safe = trial;
    else
      unsafe = trial;
    stride *= 2;
  }
  return safe;
}

rio_fine rioM_seek_target(const rio_mover *m, rio_speed top) {
  rio_profile *profile = &m->axis->profile;
  const rio_tuning *tuning = m->tuning;
  if (profile->speed == 0 && rioM_sign(profile->target - profile->position) == -profile->direction)
    turn_round(profile);
  int64_t sign = (int64_t)profile->direction;
  rio_speed speed = sign * profile->speed, wanted = approach(tuning, speed, top);
  rio_fine left = sign * (profile->target - profile->position);
  if (left < 0) return rioM_brake(m, tuning->deceleration);
  profile->is_in_final_ramp = !can_slow(wanted, 0, tuning->deceleration, left - speed - wanted);
  rio_speed next = profile->is_in_final_ramp
                       ? rioM_safe_speed(speed, wanted, tuning->deceleration, left, 0)
                       : wanted;
  /* A sample cannot cover less than its first speed, but for the last, which stops part-way. */
  bool arrives = next == 0 && speed <= tuning->deceleration && left <= speed + (wanted > 0);
  return advance(profile, sign * next, sign * (arrives ? left : speed + next));
}
