/* A device's thread: connect, then write and read in turn, and start again after a loss. */
#include "io_backends/scanner.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { SERIAL_PATIENCE_MS = 10000, SERIAL_PERIOD_MS = 2 };

static int64_t sooner(int64_t first, int64_t second) { return first < second ? first : second; }

static void take_turn(scanner *s) {
  lock(s->group);
  const unsigned ticket = s->turns->next++;
  while (s->turns->serving != ticket) pthread_cond_wait(&s->group->changed, &s->group->lock);
  unlock(s->group);
}

/* A turn that has gone well ends any delay. */
static outcome end_turn(scanner *s, outcome result) {
  lock(s->group);
  s->is_delayed = result != DONE;
  rio_writer_review(s);
  s->turns->serving++;
  pthread_cond_broadcast(&s->group->changed);
  unlock(s->group);
  return result;
}

/* Sleeps until the deadline or a wake-up. True if it was the device that ended the sleep. */
static bool rest(scanner *s, int64_t deadline) {
  const int64_t left = deadline - rio_clock_ms();
  return rio_sys_rest(s->wakeup, s->device.wake_fd, left > 0 ? (int)left : 0);
}

static outcome read_inputs(scanner *s) {
  rio_faults_begin(s);
  TRY(driver_of(s)->read(&s->device));
  lock(s->group);
  s->is_delayed = false; /* what the program writes in answer to these inputs is not held up */
  rio_writer_review(s);
  rio_faults_review(s);
  rio_scanner_publish(s); /* in the same step, or #TCPERR could read a lost input's old value */
  unlock(s->group);
  return DONE;
}

/* This needs the lock. */
static bool must_turn_off(const scanner *s) {
  return s->group->closing && s->group->safe_outputs == RIO_OUTPUTS_OFF && !s->device.watching;
}

/* ---- Coming and going ------------------------------------------------------------------------ */

/* Nothing is turned on for a program that has failed. */
static outcome restore_outputs(scanner *s) {
  lock(s->group);
  if (s->group->closing && s->group->safe_outputs == RIO_OUTPUTS_WATCHDOG)
    rio_queue_keep_only_offs(&s->writes);
  rio_queue_restore(&s->writes);
  if (must_turn_off(s)) rio_writer_turn_off_unwritten(s);
  const int count = s->writes.count;
  unlock(s->group);
  return rio_writer_send(s, count, INT64_MAX);
}

/* Outputs come before inputs, so that an input that cannot be read keeps no "off" back. */
static outcome connect_device(scanner *s) {
  *s->device.identity = 0;
  forget(s->staged);
  TRY(rio_link_open(&s->device.link));
  TRY(driver_of(s)->open(&s->device));
  TRY(restore_outputs(s));
  return read_inputs(s);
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
  rio_writer_review(s);
  rio_wake_host(s->group);
}

static void come_online(scanner *s, bool had_faults) {
  const bool was_reset = s->device.returning && !had_faults && set_is_empty(s->missed_before);
  lock(s->group);
  s->is_delayed = false;
  set_online(s, true);
  memcpy(s->identity, s->device.identity, sizeof s->identity);
  if (s->is_away)
    rio_scanner_tell(s, "connected");
  else if (was_reset)
    rio_scanner_tell(s, "it was reset, and has been configured again");
  unlock(s->group);
  s->is_away = s->has_rested = false;
  s->device.returning = true;
}

/* A reset is mended at once, and is a loss only if that fails. */
static void go_offline(scanner *s, outcome cause) {
  lock(s->group);
  if (!s->tried) s->misfit = cause == DENIED;
  const bool lost = cause != WAS_RESET || !s->online;
  if (lost && !s->is_away) rio_scanner_lose(s, s->device.link.why);
  s->is_away |= lost;
  set_online(s, false);
  pthread_cond_broadcast(&s->group->changed);
  unlock(s->group);
  disconnect(s, FAREWELL_LOST);
}

/* ---- The end --------------------------------------------------------------------------------- */

/* This needs the lock. The last device to have finished lets the others leave. */
static void finish_flushing(scanner *s, bool is_sound) {
  rio_devices *group = s->group;
  group->is_unclean |= !is_sound;
  if (s->has_flushed) return;
  s->has_flushed = true;
  if (--group->flushing > 0) return;
  for (int i = 0; i < group->count; i++) rio_sys_wake(group->scanners[i]->wakeup);
}

/* This needs the lock. */
static void tell_of_unsent(scanner *s) {
  char why[MESSAGE_SIZE];
  snprintf(why, sizeof why, "%s; %s", s->device.link.why,
           must_turn_off(s) ? "its outputs may still be on" : "the last writes did not reach it");
  rio_scanner_lose(s, why);
}

/* This needs the lock. */
static size_t unsent_bytes(const scanner *s) {
  return s->group->serial == s ? s->group->outgoing_length : 0;
}

/* This needs the lock. A device that has had all its writes goes on being scanned until the others
 * have too, since a failure of theirs decides whether its watchdog may be stopped. */
static bool may_leave(scanner *s) {
  if (!s->group->closing) return false;
  if (!s->has_begun_closing) {
    s->has_begun_closing = true;
    if (must_turn_off(s)) rio_writer_turn_off_unwritten(s);
    rio_writer_repeat(s);
  }
  if (s->writes.count > 0 || unsent_bytes(s) > 0) return false;
  if (!s->has_flushed && !set_is_empty(s->writes.set_aside)) tell_of_unsent(s);
  finish_flushing(s, !s->lost && set_is_empty(s->faulty));
  return s->group->flushing == 0;
}

static outcome leave(scanner *s) {
  lock(s->group);
  const farewell how = s->group->is_unclean ? FAREWELL_UNCLEAN
                       : must_turn_off(s)   ? FAREWELL_OFF
                                            : FAREWELL_HOLD;
  unlock(s->group);
  take_turn(s);
  return end_turn(s, disconnect(s, how));
}

/* ---- Scanning -------------------------------------------------------------------------------- */

typedef struct backlog {
  bool closing, may_leave;
  int64_t write_due;
  size_t bytes;
} backlog;

static backlog review_backlog(scanner *s) {
  lock(s->group);
  backlog left = {s->group->closing, may_leave(s), 0, unsent_bytes(s)};
  if (!left.closing && rio_clock_ms() >= s->next_repeat) {
    rio_writer_repeat(s);
    s->next_repeat = rio_clock_ms() + RECONNECT_MS;
  }
  left.write_due = rio_writer_next_due(s);
  unlock(s->group);
  return left;
}

/* Returns DONE when the host has closed and all is sent. */
static outcome scan_until_closed(scanner *s) {
  const int period = url_whole(&s->device.url, "period");
  int64_t next_read = rio_clock_ms() + period, moved = rio_clock_ms();
  size_t unsent = 0;
  for (backlog left = review_backlog(s); !left.may_leave; left = review_backlog(s)) {
    if (!left.closing || !left.bytes || left.bytes != unsent) moved = rio_clock_ms();
    unsent = left.bytes;
    if (rio_clock_ms() - moved > SERIAL_PATIENCE_MS)
      return rio_link_fail(&s->device.link, GONE, "its serial port takes no more bytes");

    /* A serial port moves a few bytes a scan, so scans come faster while it has some to move. */
    if (left.bytes) next_read = sooner(next_read, rio_clock_ms() + SERIAL_PERIOD_MS);
    const bool woken = left.write_due && rest(s, sooner(next_read, left.write_due));
    take_turn(s);
    outcome result = rio_writer_send(s, INT_MAX, next_read);
    if (result == DONE && (woken || rio_clock_ms() >= next_read)) {
      next_read = rio_clock_ms() + period;
      result = read_inputs(s);
    }
    TRY(end_turn(s, result));
  }
  return DONE;
}

static outcome serve_connection(scanner *s) {
  const bool had_faults = !set_is_empty(s->missed_before);
  take_turn(s);
  const outcome result = connect_device(s);
  if (result == DONE) come_online(s, had_faults);
  TRY(end_turn(s, result));
  TRY(scan_until_closed(s));
  return leave(s);
}

static bool is_closing(scanner *s) {
  lock(s->group);
  const bool closing = s->group->closing;
  unlock(s->group);
  return closing;
}

/* Tries would feed the watchdog of a device that answers and yet cannot be driven. So, once in each
 * loss, it is left alone for long enough to turn its outputs off. */
static void wait_to_reconnect(scanner *s, outcome cause) {
  int64_t pause = s->is_away ? RECONNECT_MS : 0;
  if (is_refusal(cause) && !s->has_rested) {
    pause += s->device.watchdog_ms;
    s->has_rested = true;
  }
  const int64_t next_try = rio_clock_ms() + pause;
  while (!is_closing(s) && rio_clock_ms() < next_try) rest(s, next_try);
}

/* Once the host has closed, a device that is away gets one more try, if anything is owed to it. */
static bool gives_up(scanner *s, bool has_had_last_try) {
  lock(s->group);
  const bool is_owed = s->writes.count > 0 || !set_is_empty(s->writes.set_aside) ||
                       unsent_bytes(s) > 0 || must_turn_off(s);
  const bool is_over = !is_owed || has_had_last_try;
  if (is_owed && is_over) tell_of_unsent(s);
  if (is_over) finish_flushing(s, false);
  unlock(s->group);
  return is_over;
}

static void run(void *self) {
  scanner *s = self;
  for (bool has_had_last_try = false;;) {
    const outcome result = serve_connection(s);
    if (result == DONE) break;
    go_offline(s, result);
    wait_to_reconnect(s, result);
    if (!is_closing(s)) continue;
    if (gives_up(s, has_had_last_try)) break;
    has_had_last_try = true;
  }
}

/* Messages write numbers with a point, whatever the host does. Nothing that is sent depends on it.
 */
void *rio_scanner_run(void *self) {
  if (!rio_sys_in_plain_locale(run, self)) run(self);
  return NULL;
}
