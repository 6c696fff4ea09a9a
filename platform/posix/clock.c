#include "platform/clock.h"

#include <assert.h>
#include <poll.h>
#include <time.h>

#define SHORT_WAIT (50 * RIO_MILLISECOND)
#define LONGEST_WAIT (3600 * RIO_SECOND)

rio_time wall_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * RIO_SECOND + now.tv_nsec;
}

static struct timespec timespec_of(rio_time span) {
  if (span < 0) span = 0;
  return (struct timespec){span / RIO_SECOND, span % RIO_SECOND};
}

void sleep_for(rio_time span) {
  const struct timespec limit = timespec_of(span);
  nanosleep(&limit, NULL);
}

/* Returns whether an input or a signal ended the wait. */
static bool wait_for(watched_input *inputs, size_t count, rio_time span, const sigset_t *mask) {
  assert(count <= MOST_WATCHED);
  struct pollfd polled[MOST_WATCHED];
  for (size_t i = 0; i < count; i++) polled[i] = (struct pollfd){inputs[i].descriptor, POLLIN, 0};
  const struct timespec limit = timespec_of(span);
  const int ready = ppoll(polled, count, &limit, mask);
  for (size_t i = 0; i < count; i++) inputs[i].is_ready = polled[i].revents != 0;
  return ready != 0;
}

/* In a long wait, signals are let in only once it has begun, so that one cannot slip in just
 * before. That takes two more system calls, which a busy server is spared by a short wait first. */
void sleep_on_inputs(watched_input *inputs, size_t count, rio_time span,
                     const volatile sig_atomic_t *signalled) {
  const rio_time end = wall_clock() + (span < LONGEST_WAIT ? span : LONGEST_WAIT);
  const bool is_short = span <= SHORT_WAIT;
  if (*signalled || wait_for(inputs, count, is_short ? span : SHORT_WAIT, NULL) || is_short) return;
  sigset_t all, usual;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &usual);
  if (!*signalled) wait_for(inputs, count, end - wall_clock(), &usual);
  sigprocmask(SIG_SETMASK, &usual, NULL);
}
