/* Records a controller's inputs, outputs, threads and chosen expressions, as VCD and as a plot. */
#ifndef SCENARIO_REPORT_TIMELINE_H
#define SCENARIO_REPORT_TIMELINE_H

#include <riovm.h>
#include <stdio.h>

typedef struct timeline timeline;

typedef struct timeline_options {
  FILE *vcd, *plot; /* either may be NULL */
  const char *title;
  const char *const *expressions; /* these need RIO_WATCH_CHANGES */
  size_t expression_count;
  rio_time command_time;
} timeline_options;

timeline *timeline_new(rio_vm *vm, const timeline_options *options);

/* Takes each of the controller's events. */
void timeline_notice(timeline *self, const rio_event *event);

/* Inputs send no events: call this whenever they may have changed. */
void timeline_sample(timeline *self);

/* Whether the index-th expression has ever had a value. */
bool timeline_has_seen(const timeline *self, size_t index);

/* Ends both files, leaves them open, and frees the timeline. */
void timeline_finish(timeline *self);

#endif
