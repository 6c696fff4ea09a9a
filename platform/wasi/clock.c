#include "platform/clock.h"

#include <time.h>

rio_time wall_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * RIO_SECOND + now.tv_nsec;
}
