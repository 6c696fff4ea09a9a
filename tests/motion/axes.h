/* A motion controller under test, a sample at a time. */
#ifndef TESTS_MOTION_AXES_H
#define TESTS_MOTION_AXES_H

#include <math.h>
#include <riovm_sim.h>
#include <stdarg.h>

#include "tests/support/dice.h"
#include "tests/support/rig.h"

#define SAMPLE_RATE 1024.0

__attribute__((format(printf, 2, 3))) static inline void type(rig *r, const char *format, ...) {
  char line[256];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  cr_assert_eq(rio_command(r->vm, line), RIO_OK, "%s: %s", line, rio_last_error(r->vm)->message);
}

/* Runs to just after the next sample, at TM 1000, and tells of an axis then. */
static inline rio_axis_info next_sample(rig *r, int axis) {
  int64_t sample = rio_now(r->vm) * 1024 / RIO_SECOND + 1;
  rio_run_until(r->vm, sample * RIO_SECOND / 1024 + 1, 0);
  return *rio_axis_at(r->vm, axis);
}

/* From 1 up to about 2^bits, and as often small as large. */
static inline int any_size(uint64_t *dice, int bits) {
  return 1 + below(dice, 2 << below(dice, bits));
}

#endif
