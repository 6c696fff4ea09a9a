#include "io_backends/write_queue.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

void rio_queue_init(write_queue *queue) {
  memset(queue, 0, sizeof *queue);
  queue->is_held_up = true;
  forget(queue->latest);
}

static bool is_latest(const write_queue *queue, const queued_write *item) {
  return queue->orders[item->kind][item->point] == item->order;
}

static bool is_for(const queued_write *item, rio_io kind, int point) {
  return item->kind == kind && item->point == point;
}

static bool is_queued(const write_queue *queue, rio_io kind, int point) {
  for (int i = 0; i < queue->count; i++)
    if (is_for(&queue->items[i], kind, point)) return true;
  return false;
}

bool rio_queue_owes(const write_queue *queue, rio_io kind, int point) {
  return set_has(queue->set_aside, kind, point) || is_queued(queue, kind, point);
}

void rio_queue_remove(write_queue *queue, queued_write *item) {
  queue->count--;
  assert(item >= queue->items && item <= queue->items + queue->count);
  memmove(item, item + 1, (size_t)(queue->items + queue->count - item) * sizeof *item);
}

/* Among the "off"s, one that keeps failing goes last, so that it cannot keep the others back. */
static int by_urgency(const void *first, const void *second) {
  const queued_write *a = first, *b = second;
  if (is_off(a) != is_off(b)) return is_off(a) ? -1 : 1;
  if (is_off(a) && a->failures != b->failures) return a->failures < b->failures ? -1 : 1;
  return (a->order > b->order) - (a->order < b->order);
}

/* A point's earliest "off" is the one that is kept, since it has the record of its tries. */
static void condense(write_queue *queue) {
  point_set has_off = {0};
  int kept = 0;
  for (int i = 0; i < queue->count; i++) {
    const queued_write item = queue->items[i];
    const bool is_needed =
        is_off(&item) ? !set_has(has_off, item.kind, item.point) : is_latest(queue, &item);
    if (is_off(&item)) set_put(has_off, item.kind, item.point, true);
    if (is_needed) queue->items[kept++] = item;
  }
  queue->count = kept;
  qsort(queue->items, (size_t)kept, sizeof *queue->items, by_urgency);
}

void rio_queue_hold_up(write_queue *queue, bool is_held_up) {
  queue->is_held_up = is_held_up;
  if (is_held_up) condense(queue);
}

static void append_latest(write_queue *queue, rio_io kind, int point, bool is_repeat) {
  assert(queue->count < QUEUE_CAPACITY && queue->latest[kind][point] != RIO_STALE);
  queue->items[queue->count++] = (queued_write){.kind = kind,
                                                .point = point,
                                                .value = queue->latest[kind][point],
                                                .order = queue->orders[kind][point],
                                                .is_repeat = is_repeat};
  set_put(queue->set_aside, kind, point, false);
}

void rio_queue_add(write_queue *queue, rio_io kind, int point, rio_num value) {
  for (int i = queue->count - 1; i >= 0; i--)
    if (queue->items[i].is_repeat && is_for(&queue->items[i], kind, point))
      rio_queue_remove(queue, &queue->items[i]);
  queue->latest[kind][point] = value;
  queue->orders[kind][point] = ++queue->last_order;
  append_latest(queue, kind, point, false);
  if (queue->is_held_up) condense(queue);
}

queued_write *rio_queue_next(write_queue *queue, int64_t now) {
  for (int i = 0; i < queue->count; i++) {
    queued_write *item = &queue->items[i];
    const bool may_go = i == 0 || (queue->is_held_up && is_off(item));
    if (may_go && item->not_before <= now) return item;
  }
  return NULL;
}

queued_write *rio_queue_find(write_queue *queue, uint64_t order) {
  for (int i = 0; i < queue->count; i++)
    if (queue->items[i].order == order) return &queue->items[i];
  return NULL;
}

void rio_queue_give_up(write_queue *queue, queued_write *item) {
  if (is_latest(queue, item)) queue->latest[item->kind][item->point] = RIO_STALE;
  rio_queue_remove(queue, item);
}

/* An earlier "off" may be standing for the latest one, so it is the values that are compared. */
void rio_queue_set_aside(write_queue *queue, queued_write *item) {
  const queued_write failed = *item;
  rio_queue_remove(queue, item);
  if (queue->latest[failed.kind][failed.point] == failed.value &&
      !is_queued(queue, failed.kind, failed.point))
    set_put(queue->set_aside, failed.kind, failed.point, true);
}

static void queue_again(write_queue *queue, bool only_set_aside) {
  const int before = queue->count;
  EACH_POINT(kind, point) {
    const bool is_repeat = set_has(queue->set_aside, kind, point);
    if (queue->latest[kind][point] == RIO_STALE || (only_set_aside && !is_repeat)) continue;
    if (!is_queued(queue, kind, point)) append_latest(queue, kind, point, is_repeat);
  }
  qsort(queue->items + before, (size_t)(queue->count - before), sizeof *queue->items, by_urgency);
  if (queue->is_held_up) condense(queue);
}

void rio_queue_repeat(write_queue *queue) { queue_again(queue, true); }
void rio_queue_restore(write_queue *queue) { queue_again(queue, false); }

void rio_queue_keep_only_offs(write_queue *queue) {
  for (int i = queue->count - 1; i >= 0; i--)
    if (!is_off(&queue->items[i])) rio_queue_remove(queue, &queue->items[i]);
  EACH_POINT(kind, point) {
    if (queue->latest[kind][point] == off_value(kind)) continue;
    queue->latest[kind][point] = RIO_STALE;
    set_put(queue->set_aside, kind, point, false);
  }
}
