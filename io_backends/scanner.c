/* A device's thread: connect, then write and read in turn, and start again after a loss. */
#include "io_backends/scanner.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>

enum { RECONNECT_MS = 250, SERIAL_PATIENCE_MS = 10000 };

static const driver *driver_of(const scanner *s) { return s->device.url.driver; }

static void take_turn(scanner *s) {
  lock(s->group);
  const unsigned ticket = s->turns->next++;
  while (s->turns->serving != ticket) pthread_cond_wait(&s->group->changed, &s->group->lock);
  unlock(s->group);
}

static outcome end_turn(scanner *s, outcome result) {
  lock(s->group);
  s->turns->serving++;
  pthread_cond_broadcast(&s->group->changed);
  unlock(s->group);
  return result;
}

/* Sleeps until the deadline or a wake-up. True if it was the device that ended the sleep. */
static bool rest(scanner *s, int64_t deadline) {
  struct pollfd waits[] = {{s->wakeup, POLLIN, 0}, {s->device.wake_fd, POLLIN, 0}};
  const int64_t left = deadline - rio_clock_ms();
  poll(waits, 2, left > 0 ? (int)left : 0);
  if (waits[0].revents) eventfd_read(s->wakeup, &(eventfd_t){0});
  return waits[1].revents;
}

static outcome read_inputs(scanner *s) {
  TRY(driver_of(s)->read(&s->device));
  rio_device_publish(&s->device);
  return DONE;
}

static outcome write_output(scanner *s, rio_io kind, int point, rio_num value) {
  const change wanted = {kind, point, scanner_channel(s, kind, point), value};
  if (wanted.channel == NO_CHANNEL) /* it was queued before the device first answered */
    return rio_link_fail(&s->device.link, DENIED, "it has no %s %d", rio_point_kinds[kind].noun,
                         point);
  TRY(driver_of(s)->write(&s->device, &wanted));
  s->staged[kind][point] = s->written[kind][point] = value;
  rio_device_publish(&s->device);
  if (driver_of(s)->hold_us) rio_sleep_us(driver_of(s)->hold_us);
  return DONE;
}

/* A write leaves the queue only when the device has taken it, or never can. */
static outcome write_queued(scanner *s, int64_t deadline) {
  do {
    lock(s->group);
    const change next = s->queue[s->queue_first];
    const bool empty = s->queue_count == 0;
    unlock(s->group);
    if (empty) break;
    const outcome result = write_output(s, next.kind, next.point, next.value);
    if (result != DONE && result != DENIED) return result;

    lock(s->group);
    if (result == DENIED) rio_scanner_lose(s, s->device.link.why);
    if (s->queue_count-- == QUEUE_SIZE) rio_wake_host(s->group);
    s->queue_first = (s->queue_first + 1) % QUEUE_SIZE;
    s->queued[next.kind][next.point]--;
    unlock(s->group);
  } while (rio_clock_ms() < deadline);
  return DONE;
}

static outcome restore_outputs(scanner *s) {
  EACH_POINT(kind, point) {
    const rio_num value = s->written[kind][point];
    if (value != RIO_STALE && value != s->staged[kind][point])
      TRY(write_output(s, kind, point, value));
  }
  return DONE;
}

static outcome connect_device(scanner *s) {
  *s->device.identity = 0;
  forget(s->staged);
  TRY(rio_link_open(&s->device.link));
  TRY(driver_of(s)->open(&s->device));
  TRY(read_inputs(s));
  return restore_outputs(s);
}

static outcome disconnect(scanner *s, farewell how) {
  const outcome result = driver_of(s)->close ? driver_of(s)->close(&s->device, how) : DONE;
  rio_link_close(&s->device.link);
  s->device.wake_fd = -1;
  return result;
}

static void set_online(scanner *s, bool online) {
  s->online = online;
  s->tried = s->renewed = true;
  rio_edges_clear(&s->edges);
  rio_wake_host(s->group);
}

static void come_online(scanner *s) {
  lock(s->group);
  set_online(s, true);
  memcpy(s->identity, s->device.identity, sizeof s->identity);
  if (s->missed) rio_scanner_tell(s, "connected");
  if (!s->missed && s->device.returning)
    rio_scanner_tell(s, "it was reset, and has been configured again");
  unlock(s->group);
  s->missed = false;
  s->device.returning = true;
}

/* A reset is mended at once, and is a loss only if that fails. */
static void go_offline(scanner *s, outcome cause) {
  lock(s->group);
  if (!s->tried) s->misfit = cause == DENIED;
  const bool lost = cause != WAS_RESET || !s->online;
  if (lost && !s->missed) rio_scanner_lose(s, s->device.link.why);
  s->missed |= lost;
  set_online(s, false);
  unlock(s->group);
  disconnect(s, FAREWELL_LOST);
}

typedef struct backlog {
  bool closing;
  int writes;
  size_t bytes;
} backlog;

static backlog backlog_of(scanner *s) {
  rio_devices *group = s->group;
  lock(group);
  const backlog left = {group->closing, s->queue_count,
                        group->serial == s ? group->outgoing_length : 0};
  unlock(group);
  return left;
}

/* Returns DONE when the host has closed and all is sent. */
static outcome scan_until_closed(scanner *s) {
  const int period = url_whole(&s->device.url, "period");
  int64_t next_read = rio_clock_ms() + period, moved = rio_clock_ms();
  size_t unsent = 0;
  for (;;) {
    const backlog left = backlog_of(s);
    if (left.closing && !left.writes && !left.bytes) return DONE;
    if (!left.closing || left.writes || left.bytes != unsent) moved = rio_clock_ms();
    unsent = left.bytes;
    if (rio_clock_ms() - moved > SERIAL_PATIENCE_MS)
      return rio_link_fail(&s->device.link, GONE, "its serial port takes no more bytes");

    /* A serial port moves a few bytes a scan, so scans come faster while it has some to move. */
    if (left.bytes && next_read > rio_clock_ms() + 2) next_read = rio_clock_ms() + 2;
    const bool woken = !left.writes && rest(s, next_read);
    take_turn(s);
    outcome result = write_queued(s, next_read);
    if (result == DONE && (woken || rio_clock_ms() >= next_read)) {
      next_read = rio_clock_ms() + period;
      result = read_inputs(s);
    }
    TRY(end_turn(s, result));
  }
}

static bool must_turn_off(const scanner *s) {
  return s->group->safe_outputs == RIO_OUTPUTS_OFF && !s->device.watching;
}

/* One output that cannot be turned off does not keep the others on. */
static outcome turn_off(scanner *s) {
  outcome result = DONE;
  EACH_POINT(kind, point) {
    if (!rio_point_kinds[kind].output || kind == RIO_PWM_FREQUENCY) continue;
    if (scanner_channel(s, kind, point) == NO_CHANNEL) continue;
    const rio_num off = kind == RIO_PWM_DUTY ? RIO_NUM(-1) : 0;
    if (s->staged[kind][point] == off) continue;
    const outcome step = write_output(s, kind, point, off);
    if (step != DONE && step != DENIED) return step;
    if (step == DENIED) result = DENIED;
  }
  return result;
}

static outcome leave(scanner *s) {
  take_turn(s);
  outcome result = must_turn_off(s) ? turn_off(s) : DONE;
  if (result == DONE) result = disconnect(s, must_turn_off(s) ? FAREWELL_OFF : FAREWELL_HOLD);
  return end_turn(s, result);
}

static outcome serve_connection(scanner *s) {
  take_turn(s);
  const outcome result = connect_device(s);
  if (result == DONE) come_online(s);
  TRY(end_turn(s, result));
  TRY(scan_until_closed(s));
  return leave(s);
}

static void give_up(scanner *s, backlog left) {
  char why[MESSAGE_SIZE];
  snprintf(why, sizeof why, "%s; %s", s->device.link.why,
           left.writes || left.bytes ? "the last writes did not reach it"
                                     : "its outputs may still be on");
  lock(s->group);
  rio_scanner_lose(s, why);
  unlock(s->group);
}

/* Once the host has closed, a device that is away gets one more try, if anything is owed to it. */
void *rio_scanner_run(void *self) {
  scanner *s = self;
  for (bool last_try = false;;) {
    const outcome result = serve_connection(s);
    if (result == DONE) return NULL;
    go_offline(s, result);
    lock(s->group);
    pthread_cond_broadcast(&s->group->changed);
    unlock(s->group);

    const int64_t next_try = rio_clock_ms() + (s->missed ? RECONNECT_MS : 0);
    while (!backlog_of(s).closing && rio_clock_ms() < next_try) rest(s, next_try);
    const backlog left = backlog_of(s);
    if (!left.closing) continue;
    if (!left.writes && !left.bytes && !must_turn_off(s)) return NULL;
    if (last_try) {
      give_up(s, left);
      return NULL;
    }
    last_try = true;
  }
}
