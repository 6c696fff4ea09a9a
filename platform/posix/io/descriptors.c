#include <poll.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include "platform/io/sockets.h"

static int64_t milliseconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static bool becomes_ready(int descriptor, short events, int wait) {
  const int64_t deadline = milliseconds_now() + wait;
  for (;;) {
    const int ready = poll(&(struct pollfd){descriptor, events, 0}, 1, wait);
    if (ready >= 0 || errno != EINTR) return ready > 0;
    const int64_t left = deadline - milliseconds_now();
    wait = left > 0 ? (int)left : 0;
  }
}

bool rio_sys_await_input(int descriptor, int wait) {
  return becomes_ready(descriptor, POLLIN, wait);
}

bool rio_sys_await_space(int descriptor, int wait) {
  return becomes_ready(descriptor, POLLOUT, wait);
}

ptrdiff_t rio_sys_read(int descriptor, void *bytes, size_t size) {
  return read(descriptor, bytes, size);
}

void rio_sys_close(int descriptor) {
  const int reason = errno;
  close(descriptor);
  errno = reason;
}

int rio_sys_wakeup_new(void) { return eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC); }
void rio_sys_wake(int wakeup) { eventfd_write(wakeup, 1); }
void rio_sys_wakeup_clear(int wakeup) { eventfd_read(wakeup, &(eventfd_t){0}); }

bool rio_sys_rest(int wakeup, int other, int wait) {
  struct pollfd waits[] = {{wakeup, POLLIN, 0}, {other, POLLIN, 0}};
  poll(waits, 2, wait);
  if (waits[0].revents) rio_sys_wakeup_clear(wakeup);
  return waits[1].revents;
}

void rio_sys_start_sockets(void) {}

int rio_sys_socket(int family, int type) {
  return socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

/* Here libmodbus reads and writes any descriptor as it is. */
bool rio_sys_adopt_modbus(struct _modbus *context) {
  (void)context;
  return true;
}
