/* Sending a device its writes, and deciding what becomes of one that fails. */
#include "io_backends/scanner.h"

#include <assert.h>

/* A write that has ended this many connections is taken to be the cause. */
enum { MOST_DISCONNECTS = 3 };

static bool has_waited_long(const scanner *s, int64_t now) {
  for (int i = 0; i < s->writes.count; i++) {
    const int64_t since = s->writes.items[i].first_busy;
    if (since && now - since >= rio_link_grace(&s->device.link)) return true;
  }
  return false;
}

void rio_writer_review(scanner *s) {
  const bool was_full = queue_is_full(&s->writes);
  rio_queue_hold_up(&s->writes, !s->online || s->is_delayed || has_waited_long(s, rio_clock_ms()));
  if (was_full && !queue_is_full(&s->writes)) rio_wake_host(s->group);
}

/* Those that wait for a turn on the same serial line are delayed just as much. */
void rio_writer_note_delay(void *self) {
  const scanner *s = self;
  rio_devices *group = s->group;
  lock(group);
  for (int i = 0; i < group->count; i++) {
    scanner *other = group->scanners[i];
    if (other->turns != s->turns) continue;
    other->is_delayed = true;
    rio_writer_review(other);
  }
  unlock(group);
}

/* An "off" is owed until it is taken. An "on" is given up, and the program told, unless the point
 * is out of reach: then it is put back when the point returns, as after the loss of a device. */
static void settle_refusal(scanner *s, queued_write *item) {
  const bool is_news = !item->is_repeat && !set_has(s->missed_before, item->kind, item->point);
  const bool exists = scanner_channel(s, item->kind, item->point) != NO_CHANNEL;
  if (is_news) rio_scanner_lose(s, s->device.link.why);
  if (exists && (is_off(item) || !is_news))
    rio_queue_set_aside(&s->writes, item);
  else
    rio_queue_give_up(&s->writes, item);
}

static void settle_busy(scanner *s, queued_write *item) {
  const int64_t now = rio_clock_ms();
  if (!item->first_busy) item->first_busy = now;
  const int64_t waited = now - item->first_busy;
  item->not_before = now + rio_busy_pause(waited);
  /* Until a device is online, no read has shown which of its points are out of reach. */
  const bool is_hopeless =
      s->online && (item->is_repeat || set_has(s->faulty, item->kind, item->point));
  if (is_hopeless || waited >= rio_link_patience(&s->device.link)) settle_refusal(s, item);
}

static void settle(scanner *s, queued_write *item, outcome result) {
  if (result == DONE)
    rio_queue_remove(&s->writes, item);
  else if (result == DENIED)
    settle_refusal(s, item);
  else if (result == BUSY)
    settle_busy(s, item);
  else if (item->is_repeat)
    rio_queue_set_aside(&s->writes, item);
  else
    item->failures++;
}

static outcome send_write(scanner *s, const queued_write *item) {
  const change wanted = {item->kind, item->point, scanner_channel(s, item->kind, item->point),
                         item->value};
  if (wanted.channel == NO_CHANNEL) /* it was queued before the device first answered */
    return rio_link_fail(&s->device.link, DENIED, "it has no %s %d",
                         rio_point_kinds[wanted.kind].noun, wanted.point);
  TRY(driver_of(s)->write(&s->device, &wanted));
  s->staged[wanted.kind][wanted.point] = wanted.value;
  rio_device_publish(&s->device);
  if (driver_of(s)->hold_us) rio_sys_sleep_us(driver_of(s)->hold_us);
  return DONE;
}

typedef struct sending {
  scanner *s;
  uint64_t order; /* of the write that was tried last, or 0 if none was due */
} sending;

/* Each try chooses afresh, so that a retry never carries a word that has since been taken back. */
static outcome attempt(void *context) {
  sending *current = context;
  scanner *s = current->s;
  lock(s->group);
  rio_writer_review(s);
  const queued_write *next = rio_queue_next(&s->writes, rio_clock_ms());
  const queued_write chosen = next ? *next : (queued_write){.order = 0};
  unlock(s->group);
  current->order = chosen.order;
  if (!chosen.order) return DONE;

  const outcome result = send_write(s, &chosen);
  lock(s->group);
  const bool was_full = queue_is_full(&s->writes);
  queued_write *item = rio_queue_find(&s->writes, chosen.order);
  if (item) settle(s, item, result);
  if (result == DONE) s->is_delayed = false;
  rio_writer_review(s);
  if (was_full) rio_wake_host(s->group);
  unlock(s->group);
  return is_refusal(result) ? DONE : result;
}

static void blame_for_disconnect(scanner *s, uint64_t order) {
  lock(s->group);
  queued_write *item = rio_queue_find(&s->writes, order);
  if (item && ++item->disconnects == MOST_DISCONNECTS) settle_refusal(s, item);
  unlock(s->group);
}

outcome rio_writer_send(scanner *s, int most, int64_t deadline) {
  sending current = {s, 0};
  do {
    const outcome result = rio_link_retry(&s->device.link, attempt, &current);
    assert(result == DONE || result == GONE || result == WAS_RESET);
    if (result != DONE) {
      blame_for_disconnect(s, current.order);
      return result;
    }
  } while (current.order && --most > 0 && rio_clock_ms() < deadline);
  return DONE;
}

int64_t rio_writer_next_due(scanner *s) {
  const int64_t now = rio_clock_ms();
  if (rio_queue_next(&s->writes, now)) return 0;
  int64_t due = INT64_MAX;
  for (int i = 0; i < s->writes.count; i++) {
    const int64_t not_before = s->writes.items[i].not_before;
    if (not_before > now && not_before < due) due = not_before;
  }
  return due;
}

/* What riovm last saw of an output counts only if the driver reads it back at each scan. */
static bool is_known_to_be_off(const scanner *s, rio_io kind, int point) {
  return driver_of(s)->reads_back & KIND_BIT(kind) && s->staged[kind][point] == off_value(kind);
}

void rio_writer_repeat(scanner *s) {
  EACH_POINT(kind, point) {
    if (s->writes.latest[kind][point] == off_value(kind) && is_known_to_be_off(s, kind, point))
      set_put(s->writes.set_aside, kind, point, false);
  }
  rio_queue_repeat(&s->writes);
}

static bool can_be_off(rio_io kind) {
  return rio_point_kinds[kind].output && off_value(kind) != RIO_STALE;
}

void rio_writer_turn_off_written(scanner *s) {
  EACH_POINT(kind, point) {
    const bool is_absent =
        s->settled & KIND_BIT(kind) && scanner_channel(s, kind, point) == NO_CHANNEL;
    if (can_be_off(kind) && s->writes.orders[kind][point] && !is_absent)
      rio_queue_add(&s->writes, kind, point, off_value(kind));
  }
}

void rio_writer_turn_off_unwritten(scanner *s) {
  const unsigned guessed = driver_of(s)->guessed & ~s->device.url.map.named;
  EACH_POINT(kind, point) {
    if (!can_be_off(kind) || s->writes.orders[kind][point] || guessed & KIND_BIT(kind)) continue;
    if (scanner_channel(s, kind, point) != NO_CHANNEL && !is_known_to_be_off(s, kind, point))
      rio_queue_add(&s->writes, kind, point, off_value(kind));
  }
}
