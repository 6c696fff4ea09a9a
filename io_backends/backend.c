/* The controller's side of the scanners: the functions of rio_backend, none of which waits. */
#include "io_backends/scanner.h"

#include <stdio.h>

/* Each queued edge is left in view for this long, which is time for some 25 commands. */
#define EDGE_TIME RIO_MILLISECOND

/* A device that has never answered is taken to have the points that it may yet turn out to have. */
static scanner *holder(const rio_devices *group, rio_io kind, int point) {
  if ((int)kind >= KIND_COUNT || point < 0 || point >= rio_point_kinds[kind].points) return NULL;
  scanner *possible = NULL;
  for (int i = 0; i < group->count; i++) {
    scanner *s = group->scanners[i];
    if (scanner_channel(s, kind, point) != NO_CHANNEL) return s;
    if (!possible && s->device.url.driver->kinds & ~s->settled & KIND_BIT(mapped_kind(kind)))
      possible = s;
  }
  return possible;
}

static bool has(void *self, rio_io kind, int index) {
  rio_devices *group = self;
  lock(group);
  const bool held = holder(group, kind, index);
  unlock(group);
  return held || (group->simulating && kind != RIO_PULSES);
}

static rio_status queue_write(void *self, rio_io kind, int index, rio_num value) {
  rio_devices *group = self;
  lock(group);
  scanner *s = holder(group, kind, index);
  const bool full = s && queue_is_full(&s->writes);
  if (s && !full && rio_point_kinds[kind].output) {
    const bool may_be_asleep = s->writes.count == 0 || s->writes.is_held_up;
    rio_queue_add(&s->writes, kind, index, value);
    s->told[kind][index] = value;
    if (may_be_asleep) rio_sys_wake(s->wakeup);
  }
  unlock(group);
  return full ? RIO_BUSY : RIO_OK;
}

/* rio_set_io can call the host, which can call us, so it must wait until the lock is let go. */
typedef struct updates {
  change items[KIND_COUNT * MAX_POINTS];
  int count;
} updates;

static void update(updates *list, scanner *s, rio_io kind, int point, rio_num value) {
  list->items[list->count++] = (change){kind, point, NO_CHANNEL, value};
  s->told[kind][point] = value;
}

static void gather_edges(updates *list, scanner *s, rio_time now) {
  if (s->edges.count && now >= s->next_edge) {
    const uint64_t toggles = rio_edges_pop(&s->edges);
    for (int point = 0; point < MAX_POINTS; point++)
      if (toggles >> point & 1) update(list, s, RIO_DI, point, RIO_NUM(!s->told[RIO_DI][point]));
    s->next_edge = now + EDGE_TIME;
  }
  if (s->edges.count) rio_wake_host(s->group);
}

/* The controller passes on no write that changes nothing for it. So once it has taken an output's
 * value from the device, we could miss its next word, and its last one must not be put back. */
static void adopt_output(updates *list, scanner *s, rio_io kind, int point, rio_num value) {
  update(list, s, kind, point, value);
  s->writes.latest[kind][point] = RIO_STALE;
}

static void gather_point(updates *list, scanner *s, rio_io kind, int point) {
  const rio_num value = s->online ? s->values[kind][point] : RIO_STALE;
  const bool differs = value != s->told[kind][point];
  if (kind == RIO_PULSES) {
    const rio_num total = RIO_NUM(s->pulses), before = s->told[kind][point];
    if (total != before) update(list, s, kind, point, total - before);
    s->told[kind][point] = total;
  } else if (kind == RIO_DO || kind == RIO_AO) {
    if (differs && value != RIO_STALE && !rio_queue_owes(&s->writes, kind, point))
      adopt_output(list, s, kind, point, value);
  } else if (!rio_point_kinds[kind].output) {
    if (s->renewed || (differs && kind != RIO_DI)) update(list, s, kind, point, value);
  }
}

static void gather(updates *list, scanner *s, rio_time now) {
  EACH_POINT(kind, point) {
    const scanner *owner = holder(s->group, kind, point);
    if (owner == s) {
      gather_point(list, s, kind, point);
    } else if (!owner && s->presumed[kind] >> point & 1) {
      /* It was marked stale for a device that has turned out not to have it. */
      update(list, s, kind, point, RIO_NUM(kind == RIO_DI));
    }
    const bool input = !rio_point_kinds[kind].output && kind != RIO_PULSES;
    s->presumed[kind] = with_bit(s->presumed[kind], point, input && owner == s);
  }
  s->renewed = false;
  gather_edges(list, s, now);
}

static rio_status scan(void *self, rio_vm *vm) {
  rio_devices *group = self;
  updates list;
  list.count = 0;
  bool lost = false;
  lock(group);
  if (group->released) {
    if (group->woken) rio_sys_wakeup_clear(group->wakeup);
    group->released = group->woken = false;
    for (int i = 0; i < group->count; i++) {
      gather(&list, group->scanners[i], rio_now(vm));
      lost |= group->scanners[i]->lost;
      group->scanners[i]->lost = false;
    }
    if (lost) snprintf(group->error, sizeof group->error, "%s", group->loss);
    if (group->news_count || group->incoming_length) rio_wake_host(group);
  }
  const bool congested = group->outgoing_length > SERIAL_SIZE;
  unlock(group);

  /* The model may have fewer points than the devices do; those are refused, and not missed. */
  for (const change *item = list.items; item < list.items + list.count; item++)
    rio_set_io(vm, item->kind, item->point, item->value);
  return lost ? RIO_DEVICE_LOST : congested ? RIO_BUSY : RIO_OK;
}

const rio_backend rio_scanner_backend = {sizeof(rio_backend), has, scan, queue_write};
