/* Ties a controller's clock to the wall clock, for a host that runs it while the user watches. */
#ifndef DEBUGGER_PACE_H
#define DEBUGGER_PACE_H

#include "host/duration.h"

/* A host runs a controller in slices, and looks for the user's input after each burst of them. */
#define SLICE_COMMANDS UINT64_C(20000)
#define SLICE_TIME (10 * RIO_SECOND)
#define LONGEST_BURST (20 * RIO_MILLISECOND)
/* A busy program runs in bursts this far apart, so that it does not hold a core. */
#define BURST_PERIOD (10 * RIO_MILLISECOND)
#define LAST_TIME (10 * DURATION_LIMIT)

#define SLOWEST_PACE 0.0001
#define FASTEST_PACE 10000.0

typedef struct pace {
  double speed;
  rio_time wall, time; /* the two clocks at one instant */
} pace;

/* Makes this instant the controller's time `now`. */
void pace_anchor(pace *self, rio_time now);

/* The time that the controller should have come to. */
rio_time pace_due(const pace *self);

/* The wall time until the controller should come to `work`, which may be RIO_FOREVER. It is no less
 * than `least`. */
rio_time pace_rest(const pace *self, rio_time work, rio_time least);

#endif
