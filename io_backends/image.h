/* A value for every point that a device could have. */
#ifndef RIO_IO_IMAGE_H
#define RIO_IO_IMAGE_H

#include "io_backends/url.h"

typedef rio_num image[KIND_COUNT][MAX_POINTS];

/* Bit n of a kind's word stands for its point n. */
typedef uint64_t point_set[KIND_COUNT];

#define EACH_POINT(kind, point)                                                                    \
  for (rio_io kind = 0; (int)kind < KIND_COUNT; kind++)                                            \
    for (int point = 0; point < rio_point_kinds[kind].points; point++)

static inline void forget(image values) { EACH_POINT(kind, point) values[kind][point] = RIO_STALE; }

static inline bool set_has(const point_set set, rio_io kind, int point) {
  return set[kind] >> point & 1;
}

static inline void set_put(point_set set, rio_io kind, int point, bool is_member) {
  set[kind] = (set[kind] & ~(UINT64_C(1) << point)) | (uint64_t)is_member << point;
}

static inline bool set_is_empty(const point_set set) {
  for (int kind = 0; kind < KIND_COUNT; kind++)
    if (set[kind]) return false;
  return true;
}

#endif
