#include "io_backends/driver.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

enum { GRACE_MS = 100, FIRST_PAUSE_MS = 10, LEAST_BUSY_PAUSE_MS = 2, MOST_BUSY_PAUSE_MS = 25 };

int64_t rio_clock_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static link_kind kind_of(const io_link *link) { return link->url->driver->link; }

static bool is_socket(const io_link *link) {
  return kind_of(link) == LINK_TCP || kind_of(link) == LINK_UDP;
}

outcome rio_link_fail(io_link *link, outcome result, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(link->why, sizeof link->why, format, arguments);
  va_end(arguments);
  link->is_suspect |= result == AGAIN || result == GONE;
  return result;
}

outcome rio_link_damaged(io_link *link) {
  return rio_link_fail(link, AGAIN, "its reply makes no sense");
}

outcome rio_link_silent(io_link *link) {
  return rio_link_fail(link, AGAIN, "no answer within %d ms", link->timeout);
}

outcome rio_link_errno(io_link *link, const char *doing) {
  return rio_link_fail(link, GONE, "cannot %s: %s", doing, errno_text(errno));
}

static outcome open_socket(io_link *link) {
  const char *why_unknown;
  link->fd = rio_sys_connect(link->url->target, link->port, kind_of(link) == LINK_TCP,
                             link->timeout * (link->retries + 1), &why_unknown);
  if (why_unknown) return rio_link_fail(link, GONE, "cannot find the host: %s", why_unknown);
  return link->fd < 0 ? rio_link_errno(link, "connect") : DONE;
}

static outcome configure_serial_line(io_link *link) {
  const url *address = link->url;
  const bool seven_bits = address->driver->data_bits == 7;
  const int checking = (int)rio_url_setting(address, "parity", seven_bits ? PARITY_EVEN : 0);
  const serial_settings settings = {.baud = url_whole(address, "baud"),
                                    .data_bits = seven_bits ? 7 : 8,
                                    .stop_bits = url_whole(address, "stop") == 2 ? 2 : 1,
                                    .has_parity = checking != PARITY_NONE,
                                    .is_odd = checking == PARITY_ODD,
                                    .has_rtscts = url_whole(address, "rtscts")};
  if (rio_sys_serial_configure(link->fd, &settings)) return DONE;
  if (errno == ENOTTY) return rio_link_fail(link, GONE, "%s is not a serial port", address->target);
  return rio_link_errno(link, "set up the port");
}

void rio_link_init(io_link *link, const url *address) {
  *link = (io_link){.url = address,
                    .port = address->port,
                    .fd = -1,
                    .timeout = url_whole(address, "timeout"),
                    .retries = url_whole(address, "retries")};
}

outcome rio_link_open(io_link *link) {
  rio_link_close(link);
  link->is_suspect = false;
  if (is_socket(link)) return open_socket(link);
  link->fd = rio_sys_open_device(link->url->target);
  if (link->fd < 0)
    return rio_link_fail(link, GONE, "cannot open %s: %s", link->url->target, errno_text(errno));
  return kind_of(link) == LINK_SERIAL ? configure_serial_line(link) : DONE;
}

void rio_link_close(io_link *link) {
  if (link->fd < 0) return;
  if (kind_of(link) == LINK_TCP) rio_sys_reset_on_close(link->fd, link->is_suspect);
  rio_sys_close(link->fd);
  link->fd = -1;
}

outcome rio_link_send(io_link *link, const void *bytes, size_t length) {
  const int wait = link->timeout + 3000; /* the extra time lets a slow line empty its buffer */
  if ((is_socket(link) ? rio_sys_send : rio_sys_serial_send)(link->fd, bytes, length, wait))
    return DONE;
  if (errno != EAGAIN) return rio_link_errno(link, "send");
  if (kind_of(link) == LINK_SERIAL) rio_sys_serial_discard(link->fd);
  return rio_link_fail(link, GONE, "it takes no more bytes");
}

outcome rio_link_receive(io_link *link, void *bytes, size_t size, size_t *length, int wait) {
  *length = 0;
  if (!rio_sys_await_input(link->fd, wait)) return rio_link_silent(link);
  const ptrdiff_t got = rio_sys_read(link->fd, bytes, size);
  if (got < 0) return errno == EAGAIN ? rio_link_silent(link) : rio_link_errno(link, "receive");
  if (got == 0 && kind_of(link) != LINK_UDP)
    return rio_link_fail(link, GONE, "the connection was closed");
  *length = (size_t)got;
  return DONE;
}

void rio_link_drain(io_link *link, int quiet) {
  const int64_t deadline = rio_clock_ms() + link->timeout + quiet;
  char junk[1024];
  while (rio_sys_await_input(link->fd, quiet) && rio_sys_read(link->fd, junk, sizeof junk) > 0 &&
         rio_clock_ms() < deadline)
    continue;
}

/* ---- Retries --------------------------------------------------------------------------------- */

int64_t rio_link_patience(const io_link *link) { return (int64_t)link->timeout * link->retries; }

int64_t rio_link_grace(const io_link *link) {
  return link->timeout < GRACE_MS ? link->timeout : GRACE_MS;
}

int64_t rio_busy_pause(int64_t waited) {
  if (waited < LEAST_BUSY_PAUSE_MS) return LEAST_BUSY_PAUSE_MS;
  return waited < MOST_BUSY_PAUSE_MS ? waited : MOST_BUSY_PAUSE_MS;
}

static void sleep_until(int64_t time) {
  const int64_t left = time - rio_clock_ms();
  if (left > 0) rio_sys_sleep_us((long)left * 1000);
}

static void note_delay(const io_link *link, int64_t start) {
  if (link->on_delay && rio_clock_ms() - start >= rio_link_grace(link)) link->on_delay(link->owner);
}

/* Sees to it that the request of a failed try goes no further. */
static void withdraw(io_link *link) {
  if (kind_of(link) == LINK_TCP) rio_link_close(link);
  if (kind_of(link) == LINK_SERIAL) rio_sys_serial_discard(link->fd);
}

/* The first retry comes soon, since one damaged reply is common and means little. Each later one
 * has a whole time-out to itself, so that a device that fails quickly gets as long as a silent one.
 */
static outcome prepare_retry(io_link *link, int failures, int64_t start, int64_t last_try) {
  sleep_until(last_try + (failures == 1 ? FIRST_PAUSE_MS : link->timeout));
  if (kind_of(link) == LINK_TCP) TRY(rio_link_open(link));
  note_delay(link, start);
  if (kind_of(link) == LINK_SERIAL) rio_link_drain(link, link->timeout / 2);
  return DONE;
}

static outcome keep_trying(io_link *link, outcome (*attempt)(void *context), void *context,
                           int64_t patience) {
  const int64_t start = rio_clock_ms();
  for (int failures = 0;;) {
    const int64_t last_try = rio_clock_ms();
    const outcome result = attempt(context);
    const int64_t waited = rio_clock_ms() - start;
    if (result == BUSY && waited < patience) {
      note_delay(link, start);
      sleep_until(rio_clock_ms() + rio_busy_pause(waited));
    } else if (result == AGAIN) {
      note_delay(link, start);
      withdraw(link);
      if (++failures > link->retries) return GONE;
      TRY(prepare_retry(link, failures, start, last_try));
    } else {
      return result;
    }
  }
}

static outcome retry(io_link *link, outcome (*attempt)(void *context), void *context,
                     int64_t patience) {
  if (link->is_retrying) return attempt(context);
  link->is_retrying = true;
  const outcome result = keep_trying(link, attempt, context, patience);
  link->is_retrying = false;
  return result;
}

outcome rio_link_retry(io_link *link, outcome (*attempt)(void *context), void *context) {
  return retry(link, attempt, context, rio_link_patience(link));
}

outcome rio_link_retry_unless_busy(io_link *link, outcome (*attempt)(void *context),
                                   void *context) {
  return retry(link, attempt, context, 0);
}
