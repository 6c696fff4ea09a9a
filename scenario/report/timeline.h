/* Records a controller's inputs, outputs, threads, axes and chosen expressions, as VCD and as
 * pictures. */
#ifndef SCENARIO_REPORT_TIMELINE_H
#define SCENARIO_REPORT_TIMELINE_H

#include <stdio.h>

#include "scenario/condition.h"

typedef struct timeline timeline;

typedef struct timeline_options {
  FILE *vcd, *plot, *xy; /* any may be NULL, and `xy` needs a model with two axes */
  const char *xy_axes;   /* two of its letters, or NULL for the first two that move */
  const char *title;
  condition_scope *scope; /* gives points and expressions their names; it is used only at first */
  const char *const *expressions;
  size_t expression_count;
  rio_time command_time;
} timeline_options;

timeline *timeline_new(rio_vm *vm, const timeline_options *options);

/* Takes each of the controller's events. */
void timeline_notice(timeline *self, const rio_event *event);

/* Inputs and axes send no events. Call this whenever an input may have changed, and again by the
 * time that it returns, which may be RIO_FOREVER. */
rio_time timeline_sample(timeline *self);

/* Says that the host has done what may move an axis with no command, as a push does. */
void timeline_expect_motion(timeline *self);

/* Whether the index-th expression has ever had a value. */
bool timeline_has_seen(const timeline *self, size_t index);

/* Ends the files, leaves them open, and frees the timeline. */
void timeline_finish(timeline *self);

#endif
