/* What a program has said of a device's outputs, and what of that has yet to reach the device.
 *
 * While the device keeps up, writes leave in the order that they came, so that a pulse is a pulse.
 * While a fault holds them up, the queue keeps one "off" for each point that has had one, and after
 * those only each point's latest word. An "on" that has been taken back is thus never sent late,
 * and no "off" waits behind an "on". */
#ifndef RIO_IO_WRITE_QUEUE_H
#define RIO_IO_WRITE_QUEUE_H

#include "io_backends/image.h"

enum {
  QUEUE_LIMIT = 64, /* a program that has this many writes waiting waits too */
  MOST_OUTPUTS = 2 * MAX_POINTS + 4,
  /* Each output may have an "off" and a latest word, a repeat, and an "off" for the end. */
  QUEUE_CAPACITY = 4 * MOST_OUTPUTS
};

typedef struct queued_write {
  rio_io kind;
  int point;
  rio_num value;
  uint64_t order;  /* its place among all that the program has written, from 1 */
  bool is_repeat;  /* it was set aside, so it gets one try, and its failure is no news */
  int failures;    /* tries that got no usable answer */
  int disconnects; /* connections that have ended while it was being sent */
  int64_t first_busy, not_before; /* on rio_clock_ms, or 0 if the device has not said BUSY to it */
} queued_write;

typedef struct write_queue {
  queued_write items[QUEUE_CAPACITY];
  int count;
  bool is_held_up;
  image latest; /* the program's latest word, or RIO_STALE if none stands */
  uint64_t orders[KIND_COUNT][MAX_POINTS]; /* of that word, or 0 if there has never been one */
  uint64_t last_order;
  point_set set_aside; /* the latest word could not be written, and is tried now and then */
} write_queue;

/* A PWM output's frequency has no such value, and this is then RIO_STALE. */
static inline rio_num off_value(rio_io kind) {
  return kind == RIO_PWM_FREQUENCY ? RIO_STALE : kind == RIO_PWM_DUTY ? RIO_NUM(-1) : 0;
}

static inline bool is_off(const queued_write *item) { return item->value == off_value(item->kind); }

/* It is never full while it is held up, so the latest word can always be heard. */
static inline bool queue_is_full(const write_queue *queue) {
  return !queue->is_held_up && queue->count >= QUEUE_LIMIT;
}

/* It starts empty and held up. */
void rio_queue_init(write_queue *queue);

void rio_queue_add(write_queue *queue, rio_io kind, int point, rio_num value);
void rio_queue_hold_up(write_queue *queue, bool is_held_up);

/* Whether a write to the point is waiting, or has been set aside. */
bool rio_queue_owes(const write_queue *queue, rio_io kind, int point);

/* The write to send now, or NULL. One that must wait keeps back all that follow it, except that an
 * "off" passes it while the queue is held up. */
queued_write *rio_queue_next(write_queue *queue, int64_t now);

/* NULL if a later word has replaced it. Any change to the queue moves its items. */
queued_write *rio_queue_find(write_queue *queue, uint64_t order);

/* Each takes a write off the queue: as done, as never to be done, or as to be tried again. */
void rio_queue_remove(write_queue *queue, queued_write *item);
void rio_queue_give_up(write_queue *queue, queued_write *item);
void rio_queue_set_aside(write_queue *queue, queued_write *item);

/* Queues the words that were set aside. */
void rio_queue_repeat(write_queue *queue);

/* Queues every word that stands, for a device that may have forgotten them. */
void rio_queue_restore(write_queue *queue);

/* Gives up every word that is not "off". */
void rio_queue_keep_only_offs(write_queue *queue);

#endif
