/* Seeded random numbers, the same on every system. */
#ifndef TESTS_SUPPORT_DICE_H
#define TESTS_SUPPORT_DICE_H

#include <riovm.h>

/* SplitMix64. */
static inline uint64_t roll(uint64_t *state) {
  uint64_t z = *state += UINT64_C(0x9E3779B97F4A7C15);
  z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
  z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
  return z ^ z >> 31;
}

static inline int below(uint64_t *state, int count) { return (int)(roll(state) % (uint64_t)count); }

/* One of some texts. */
#define ONE_OF(state, ...)                                                                         \
  ((const char *[]){                                                                               \
      __VA_ARGS__})[below(state, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

/* Of every size and both signs, and often next to a power of two. */
static inline rio_num any_number(uint64_t *state) {
  int64_t number = (int64_t)roll(state) >> (16 + below(state, 48));
  if (below(state, 4) == 0) number = (INT64_C(1) << below(state, 48)) + below(state, 3) - 1;
  if (below(state, 2) == 0) number = -number;
  return (int64_t)((uint64_t)number << 16) >> 16;
}

#endif
