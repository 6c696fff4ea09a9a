/* What `riovm test` prints and writes of the cases that it has played. */
#ifndef CLI_TESTING_RESULTS_H
#define CLI_TESTING_RESULTS_H

#include "host/report.h"
#include "scenario/report/coverage.h"
#include "scenario/report/junit.h"
#include "scenario/script.h"

typedef struct test_settings {
  const char *model, *only, *junit, *coverage;
  int64_t shakes, seed, jobs;
  bool verbose, strict;
} test_settings;

/* A finding that does not fail a case by itself, as it is printed. */
typedef struct remark {
  rio_severity severity;
  char *text;
} remark;

typedef LIST_OF(remark) remark_list;

/* A rio_diagnostic_fn, whose user is a remark_list. */
void remarks_add(void *remarks, const rio_diagnostic *finding);

/* It is a pass when zeroed. */
typedef struct case_outcome {
  text_buffer failure;
  remark_list remarks;
  rio_time simulated; /* under all its seeds */
} case_outcome;

void outcome_free(case_outcome *self);

typedef struct case_counts {
  size_t passed, failed;
} case_counts;

/* Set `settings` and `is_on_real`, and leave the rest zero. */
typedef struct test_results {
  const test_settings *settings;
  case_counts all, in_file;
  size_t skipped, warnings;
  bool has_bad_file, is_on_real;
  LIST_OF(uint64_t) said; /* a hash of each remark that has been printed */
  junit junit;
  coverage *coverage; /* NULL while there is none */
} test_results;

void results_add_case(test_results *self, const scenario_script *script, const script_case *chosen,
                      const case_outcome *outcome);
void results_skip_case(test_results *self, const scenario_script *script, const script_case *chosen,
                       const char *obstacle);

/* Takes the counts over. They may be NULL. */
void results_add_coverage(test_results *self, coverage *counts);

/* `problem` is why it could not be read, or NULL. */
void results_end_file(test_results *self, const char *path, const char *problem);

/* Writes the reports and the totals, and frees all. A run that was cut short may have no case. */
exit_status results_finish(test_results *self, bool is_cut_short);

#endif
