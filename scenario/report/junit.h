/* Test results as JUnit XML. Its times are simulated ones, so that the same run gives the same
 * bytes. */
#ifndef SCENARIO_REPORT_JUNIT_H
#define SCENARIO_REPORT_JUNIT_H

#include <riovm.h>
#include <stdio.h>

#include "host/text.h"

typedef struct junit_totals {
  size_t tests, failures, skipped;
  double seconds;
} junit_totals;

/* Empty when zeroed. */
typedef struct junit {
  text_buffer suites, cases;
  junit_totals all, in_suite;
} junit;

typedef struct junit_case {
  const char *file;
  int line;
  const char *name;
  rio_time time;
} junit_case;

/* `failure` is the report, or NULL for a pass. */
void junit_add_case(junit *self, const junit_case *added, const char *failure);

void junit_skip_case(junit *self, const junit_case *added, const char *reason);

/* Makes a suite of the cases added since the last one. */
void junit_end_suite(junit *self, const char *file);

void junit_write(const junit *self, FILE *stream);
void junit_free(junit *self);

#endif
