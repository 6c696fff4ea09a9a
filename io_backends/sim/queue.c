/* Changes that wait for their time, on a wire or in a log. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "io_backends/sim/world.h"

enum { SMALLEST_CAPACITY = 8 };

/* Played changes are dropped once they fill half of the array, so each is moved once on average. */
static bool make_space(sim_queue *queue) {
  if (queue->end < queue->capacity) return true;
  if (queue->first > 0 && queue->first >= queue->capacity / 2) {
    queue->end -= queue->first;
    memmove(queue->items, queue->items + queue->first, queue->end * sizeof *queue->items);
    queue->first = 0;
    return true;
  }
  const size_t capacity = queue->capacity ? 2 * queue->capacity : SMALLEST_CAPACITY;
  if (capacity > SIZE_MAX / sizeof *queue->items) return false;
  rio_sim_change *grown = realloc(queue->items, capacity * sizeof *grown);
  if (!grown) return false;
  queue->items = grown;
  queue->capacity = capacity;
  return true;
}

bool rio_sim_enqueue(sim_driver *driver, rio_time time, rio_num value) {
  sim_queue *queue = &driver->queue;
  assert(!queue->owners);
  if (!make_space(queue)) return false;
  /* A wire that starts in the future may hear of a change that would overtake its first level. */
  if (queue->first < queue->end) time = sim_later(time, queue->items[queue->end - 1].time);
  queue->items[queue->end++] = (rio_sim_change){time, driver->input, value};
  driver->due = sim_earlier(driver->due, time);
  return true;
}

bool rio_sim_seal_queue(sim_queue *queue) {
  assert(!queue->owners);
  queue->owners = malloc(sizeof *queue->owners);
  if (!queue->owners) return false;
  *queue->owners = 1;
  return true;
}

bool rio_sim_copy_queue(const sim_queue *queue, sim_queue *copy) {
  const size_t count = queue->end - queue->first;
  *copy = (sim_queue){0};
  if (count == 0) return true;
  if (queue->owners) {
    *copy = *queue;
    *copy->owners += 1;
    return true;
  }
  rio_sim_change *items = malloc(count * sizeof *items);
  if (!items) return false;
  memcpy(items, queue->items + queue->first, count * sizeof *items);
  *copy = (sim_queue){.items = items, .end = count, .capacity = count};
  return true;
}

void rio_sim_free_queue(const sim_queue *queue) {
  if (queue->owners && *queue->owners > 1) {
    *queue->owners -= 1;
    return;
  }
  free(queue->owners);
  free(queue->items);
}

void rio_sim_play_queue(rio_sim *sim, sim_driver *driver) {
  sim_queue *queue = &driver->queue;
  assert(queue->first < queue->end);
  const rio_num value = queue->items[queue->first++].value;
  driver->due = queue->first < queue->end ? queue->items[queue->first].time : RIO_FOREVER;
  rio_sim_drive(sim, driver->input, value);
}
