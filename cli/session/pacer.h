/* Runs a controller, in virtual time or by the wall clock, and serves whatever else takes part. */
#ifndef CLI_SESSION_PACER_H
#define CLI_SESSION_PACER_H

#include "host/event_source.h"
#include "host/progress.h"

typedef enum pacer_outcome {
  PACER_ENDED,       /* every thread has stopped */
  PACER_STUCK,       /* every thread waits for something that no source will bring */
  PACER_TIME_UP,     /* the clock has reached the limit */
  PACER_INTERRUPTED, /* by Ctrl-C or SIGTERM */
  PACER_STOPPED,     /* by pacer_stop */
  PACER_DEVICE_LOST
} pacer_outcome;

typedef struct pacer {
  rio_vm *vm;
  bool realtime;
  rio_time limit;
  bool limit_is_firm; /* else it gives way to an unfinished source, and a stuck run ends early */
  event_source sources[MOST_SOURCES];
  size_t source_count;

  bool mid_line; /* set by the host: its output has left a line open, which progress would spoil */

  bool stopped;
  int signal;             /* the one that interrupted it */
  rio_time epoch;         /* the wall clock when the controller's read zero */
  progress_line progress; /* the host clears it before printing */
} pacer;

/* Sources are served in the order that they were added. */
void pacer_add(pacer *self, event_source source);
pacer_outcome pacer_run(pacer *self);

/* pacer_run does this. A signal that comes after it and before the run ends the run at once. */
void pacer_catch_signals(void);

/* From a source or an event: ends the run. */
void pacer_stop(pacer *self);

#endif
