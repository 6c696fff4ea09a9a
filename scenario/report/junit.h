/* Test results as JUnit XML. It holds no times, so that the same run gives the same bytes. */
#ifndef SCENARIO_REPORT_JUNIT_H
#define SCENARIO_REPORT_JUNIT_H

#include <stdio.h>

#include "host/text.h"

/* Empty when zeroed. */
typedef struct junit {
  text_buffer suites, cases;
  size_t tests, failures, suite_tests, suite_failures;
} junit;

/* `failure` is the report, or NULL for a pass. */
void junit_add_case(junit *self, const char *file, int line, const char *name, const char *failure);

void junit_skip_case(junit *self, const char *file, int line, const char *name, const char *reason);

/* Makes a suite of the cases added since the last one. */
void junit_end_suite(junit *self, const char *file);

void junit_write(const junit *self, FILE *stream);
void junit_free(junit *self);

#endif
