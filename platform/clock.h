/* Real time, and waiting in it. */
#ifndef PLATFORM_CLOCK_H
#define PLATFORM_CLOCK_H

#include <riovm.h>
#include <signal.h>

/* Nanoseconds on a clock that never goes back. */
rio_time wall_clock(void);

/* A signal may cut it short. */
void sleep_for(rio_time span);

enum { MOST_WATCHED = 16 };

typedef struct watched_input {
  int descriptor; /* One that is negative is passed over. */
  bool is_ready;  /* It can be read without waiting, or has been closed. */
} watched_input;

/* Sleeps until an input is ready, the span has passed or a signal comes, but for an hour at most.
 * It does not sleep at all if a handler has already set `signalled`. */
void sleep_on_inputs(watched_input *inputs, size_t count, rio_time span,
                     const volatile sig_atomic_t *signalled);

#endif
