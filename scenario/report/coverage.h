/* Counts the lines and branches of program files that have run, over any number of controllers. */
#ifndef SCENARIO_REPORT_COVERAGE_H
#define SCENARIO_REPORT_COVERAGE_H

#include <riovm.h>
#include <stdio.h>

typedef struct coverage coverage;

coverage *coverage_new(void);
void coverage_free(coverage *self);

/* Takes the events of one controller after another, each under RIO_WATCH_COUNTS. */
void coverage_notice(coverage *self, rio_vm *vm, const rio_event *event);

/* Adds the counts of another. Its new files come last, in its own order. */
void coverage_add(coverage *self, const coverage *more);

void coverage_write_lcov(const coverage *self, FILE *stream);

/* A line for each file, and the lines in it that never ran. */
void coverage_write_summary(const coverage *self, FILE *stream);

#endif
