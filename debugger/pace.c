#include "debugger/pace.h"

#include "platform/clock.h"

void pace_anchor(pace *self, rio_time now) {
  self->wall = wall_clock();
  self->time = now;
}

/* It is in whole microseconds, so that the times shown are short. */
rio_time pace_due(const pace *self) {
  const double elapsed = (double)(wall_clock() - self->wall) * self->speed;
  const rio_time due = elapsed < (double)LAST_TIME ? self->time + (rio_time)elapsed : LAST_TIME;
  return earlier(due - due % RIO_MICROSECOND, LAST_TIME);
}

rio_time pace_rest(const pace *self, rio_time work, rio_time least) {
  if (work == RIO_FOREVER) return RIO_FOREVER;
  const double span =
      (double)(work - self->time) / self->speed - (double)(wall_clock() - self->wall);
  return span > (double)DURATION_HOUR ? DURATION_HOUR : later((rio_time)span, least);
}
