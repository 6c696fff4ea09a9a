#include "io_backends/edges.h"

#include <string.h>

static void remove_at(edge_queue *edges, int index) {
  edges->count--;
  memmove(&edges->toggles[index], &edges->toggles[index + 1],
          (size_t)(edges->count - index) * sizeof *edges->toggles);
}

static void cancel_latest(edge_queue *edges, int point) {
  const uint64_t bit = UINT64_C(1) << point;
  int index = edges->count - 1;
  while (!(edges->toggles[index] & bit)) index--;
  edges->toggles[index] &= ~bit;
  edges->waiting[point]--;
  if (!edges->toggles[index]) remove_at(edges, index);
}

void rio_edges_push(edge_queue *edges, uint64_t toggles, uint64_t counted) {
  for (int point = 0; point < MAX_POINTS; point++) {
    const uint64_t bit = UINT64_C(1) << point;
    if (!(toggles & bit)) continue;
    if (edges->waiting[point] < (counted & bit ? EDGES_IF_COUNTED : EDGES_PER_POINT)) {
      edges->waiting[point]++;
    } else {
      cancel_latest(edges, point);
      toggles &= ~bit;
    }
  }
  if (toggles) edges->toggles[edges->count++] = toggles;
}

uint64_t rio_edges_pop(edge_queue *edges) {
  if (edges->count == 0) return 0;
  const uint64_t toggles = edges->toggles[0];
  remove_at(edges, 0);
  for (int point = 0; point < MAX_POINTS; point++)
    if (toggles >> point & 1) edges->waiting[point]--;
  return toggles;
}

void rio_edges_clear(edge_queue *edges) {
  edges->count = 0;
  memset(edges->waiting, 0, sizeof edges->waiting);
}
