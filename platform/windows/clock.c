/* Windows has no one wait for sockets, pipes and the console. So a sleep is on sockets alone, and
 * the threads that wait for the rest ring a bell, which is a socket too. */
#include "platform/clock.h"

#include "platform/io.h"
#include "platform/terminal.h"
#include "platform/windows/inside.h"

#include <assert.h>
#include <stdatomic.h>
#include <uv.h>

#define LONGEST_WAIT (3600 * RIO_SECOND)

/* How often a sleep looks up if there can be no bell. */
enum { DEAF_WAIT_MS = 10 };

static atomic_int bell = -1; /* made for the first sleep, which most runs never have */

static struct {
  socket_lister *list;
  void *user;
  bool *is_ready;
} others;

rio_time wall_clock(void) { return (rio_time)uv_hrtime(); }

void ring_bell(void) {
  if (bell >= 0) rio_sys_wake(bell);
}

void sleep_also_on(socket_lister *list, void *user, bool *is_ready) {
  others.list = list;
  others.user = user;
  others.is_ready = is_ready;
}

void sleep_for(rio_time span) {
  static const volatile sig_atomic_t never_signalled;
  sleep_on_inputs(NULL, 0, span, &never_signalled);
}

static int milliseconds_of(rio_time span) {
  if (span <= 0) return 0;
  if (span > LONGEST_WAIT) span = LONGEST_WAIT;
  const int wait = (int)((span + RIO_MILLISECOND - 1) / RIO_MILLISECOND);
  return bell < 0 && wait > DEAF_WAIT_MS ? DEAF_WAIT_MS : wait;
}

static bool is_socket(int descriptor) { return descriptor > STANDARD_ERROR; }

static void wait_on_sockets(watched_input *inputs, size_t count, int wait) {
  fd_set readable = {0}, writable = {0}, failed = {0};
  if (bell >= 0) readable.fd_array[readable.fd_count++] = (SOCKET)bell;
  for (size_t i = 0; i < count; i++)
    if (is_socket(inputs[i].descriptor))
      readable.fd_array[readable.fd_count++] = (SOCKET)inputs[i].descriptor;
  if (others.list) others.list(others.user, &readable, &writable, &failed);
  if (readable.fd_count == 0) Sleep((DWORD)wait);
  if (readable.fd_count == 0 || !rio_sys_select(&readable, &writable, &failed, wait)) return;

  const bool has_rung = FD_ISSET((SOCKET)bell, &readable);
  if (has_rung) rio_sys_wakeup_clear(bell);
  unsigned own = has_rung;
  for (size_t i = 0; i < count; i++) {
    if (!is_socket(inputs[i].descriptor)) continue;
    inputs[i].is_ready = FD_ISSET((SOCKET)inputs[i].descriptor, &readable);
    own += inputs[i].is_ready;
  }
  if (others.list && readable.fd_count + writable.fd_count + failed.fd_count > own)
    *others.is_ready = true;
}

static bool mark_standard_input(watched_input *inputs, size_t count) {
  bool is_any_ready = false;
  for (size_t i = 0; i < count; i++) {
    if (inputs[i].descriptor != STANDARD_INPUT) continue;
    inputs[i].is_ready = standard_input_is_ready();
    is_any_ready |= inputs[i].is_ready;
  }
  return is_any_ready;
}

/* The bell is made before anything is looked at, so what is not seen here will ring it. */
void sleep_on_inputs(watched_input *inputs, size_t count, rio_time span,
                     const volatile sig_atomic_t *signalled) {
  assert(count <= MOST_WATCHED);
  if (bell < 0) bell = rio_sys_wakeup_new();
  for (size_t i = 0; i < count; i++) inputs[i].is_ready = false;
  if (*signalled) return;
  wait_on_sockets(inputs, count, mark_standard_input(inputs, count) ? 0 : milliseconds_of(span));
  mark_standard_input(inputs, count);
}
