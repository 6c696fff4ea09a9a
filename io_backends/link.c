#include "io_backends/driver.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum { GRACE_MS = 100, FIRST_PAUSE_MS = 10, LEAST_BUSY_PAUSE_MS = 2, MOST_BUSY_PAUSE_MS = 25 };

int64_t rio_clock_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void rio_sleep_us(long microseconds) {
  struct timespec left = {microseconds / 1000000, microseconds % 1000000 * 1000};
  while (nanosleep(&left, &left) != 0 && errno == EINTR) continue;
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
  return rio_link_fail(link, GONE, "cannot %s: %s", doing, strerror(errno));
}

static bool becomes_ready(int fd, short events, int wait) {
  const int64_t deadline = rio_clock_ms() + wait;
  for (;;) {
    const int ready = poll(&(struct pollfd){fd, events, 0}, 1, wait);
    if (ready >= 0 || errno != EINTR) return ready > 0;
    const int64_t left = deadline - rio_clock_ms();
    wait = left > 0 ? (int)left : 0;
  }
}

/* After an orderly close the kernel goes on sending what has not been acknowledged, so an old write
 * could land after a newer one. A reset throws it away, even if the process is killed. */
static void reset_on_close(const io_link *link, bool resets) {
  const struct linger linger = {.l_onoff = resets, .l_linger = 0};
  setsockopt(link->fd, SOL_SOCKET, SO_LINGER, &linger, sizeof linger);
}

/* Returns 0, or an errno. */
static int connect_to(io_link *link, const struct addrinfo *address) {
  link->fd = socket(address->ai_family, address->ai_socktype | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (link->fd < 0) return errno;
  if (kind_of(link) == LINK_TCP) {
    setsockopt(link->fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    reset_on_close(link, true);
  }
  if (connect(link->fd, address->ai_addr, address->ai_addrlen) == 0) return 0;
  if (errno != EINPROGRESS) return errno;
  if (!becomes_ready(link->fd, POLLOUT, link->timeout * (link->retries + 1))) return ETIMEDOUT;
  int error = 0;
  getsockopt(link->fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
  return error;
}

static outcome open_socket(io_link *link) {
  char port[12];
  snprintf(port, sizeof port, "%d", link->port);
  const struct addrinfo hints = {.ai_socktype =
                                     kind_of(link) == LINK_TCP ? SOCK_STREAM : SOCK_DGRAM};
  struct addrinfo *found;
  const int lookup = getaddrinfo(link->url->target, port, &hints, &found);
  if (lookup) return rio_link_fail(link, GONE, "cannot find the host: %s", gai_strerror(lookup));
  /* A UDP connect always succeeds, so IPv4 goes first: it is all that such devices speak. */
  int error = EAFNOSUPPORT;
  for (int pass = 0; pass < 2; pass++) {
    for (const struct addrinfo *address = found; address && error; address = address->ai_next) {
      if ((address->ai_family == AF_INET) != (pass == 0)) continue;
      error = connect_to(link, address);
      if (error) rio_link_close(link);
    }
  }
  freeaddrinfo(found);
  errno = error;
  return error ? rio_link_errno(link, "connect") : DONE;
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
  link->fd = open(link->url->target, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (link->fd < 0)
    return rio_link_fail(link, GONE, "cannot open %s: %s", link->url->target, strerror(errno));
  return kind_of(link) == LINK_SERIAL ? rio_serial_configure(link) : DONE;
}

void rio_link_close(io_link *link) {
  if (link->fd < 0) return;
  if (kind_of(link) == LINK_TCP) reset_on_close(link, link->is_suspect);
  close(link->fd);
  link->fd = -1;
}

outcome rio_link_send(io_link *link, const void *bytes, size_t length) {
  for (const char *next = bytes; length > 0;) {
    const ssize_t sent = is_socket(link) ? send(link->fd, next, length, MSG_NOSIGNAL)
                                         : write(link->fd, next, length);
    if (sent >= 0) {
      next += sent;
      length -= (size_t)sent;
    } else if (errno != EAGAIN && errno != EINTR) {
      return rio_link_errno(link, "send");
    } else if (!becomes_ready(link->fd, POLLOUT, link->timeout + 3000)) {
      /* The extra time lets a slow line empty the kernel's buffer. */
      if (kind_of(link) == LINK_SERIAL) rio_serial_discard(link);
      return rio_link_fail(link, GONE, "it takes no more bytes");
    }
  }
  return DONE;
}

outcome rio_link_receive(io_link *link, void *bytes, size_t size, size_t *length, int wait) {
  *length = 0;
  if (!becomes_ready(link->fd, POLLIN, wait)) return rio_link_silent(link);
  const ssize_t got = read(link->fd, bytes, size);
  if (got < 0) return errno == EAGAIN ? rio_link_silent(link) : rio_link_errno(link, "receive");
  if (got == 0 && kind_of(link) != LINK_UDP)
    return rio_link_fail(link, GONE, "the connection was closed");
  *length = (size_t)got;
  return DONE;
}

void rio_link_drain(io_link *link, int quiet) {
  const int64_t deadline = rio_clock_ms() + link->timeout + quiet;
  char junk[1024];
  while (becomes_ready(link->fd, POLLIN, quiet) && read(link->fd, junk, sizeof junk) > 0 &&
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
  if (left > 0) rio_sleep_us((long)left * 1000);
}

static void note_delay(const io_link *link, int64_t start) {
  if (link->on_delay && rio_clock_ms() - start >= rio_link_grace(link)) link->on_delay(link->owner);
}

/* Sees to it that the request of a failed try goes no further. */
static void withdraw(io_link *link) {
  if (kind_of(link) == LINK_TCP) rio_link_close(link);
  if (kind_of(link) == LINK_SERIAL) rio_serial_discard(link);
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
