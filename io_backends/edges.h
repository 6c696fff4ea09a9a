/* The changes of the digital inputs that a program has yet to see, oldest first. */
#ifndef RIO_IO_EDGES_H
#define RIO_IO_EDGES_H

#include "io_backends/url.h"

enum { EDGES_PER_POINT = 128, EDGES_IF_COUNTED = 16 };

typedef struct edge_queue {
  uint64_t toggles[MAX_POINTS * EDGES_PER_POINT]; /* each the points that changed together */
  int count;
  uint8_t waiting[MAX_POINTS];
} edge_queue;

/* A point that is too far behind gives up a whole pulse of its own, so that its level stays right
 * and a chattering input costs the others nothing. Those in `counted` have their pulses counted
 * elsewhere, and may be less far behind. */
void rio_edges_push(edge_queue *edges, uint64_t toggles, uint64_t counted);

/* 0 if there are none. */
uint64_t rio_edges_pop(edge_queue *edges);

void rio_edges_clear(edge_queue *edges);

#endif
