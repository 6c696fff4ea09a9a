#include "prove/zone.h"

#include "core/number.h"

static rio_time add(rio_time a, rio_time b) {
  if (a >= RIO_UNBOUNDED || b >= RIO_UNBOUNDED) return RIO_UNBOUNDED;
  return a + b < RIO_UNBOUNDED ? a + b : RIO_UNBOUNDED;
}

static int lowest_instant(uint64_t instants) {
  unsigned low = (unsigned)(instants & UINT32_MAX);
  return low ? rioC_lowest_bit(low) : 32 + rioC_lowest_bit((unsigned)(instants >> 32));
}

static size_t count_instants(uint64_t instants) {
  size_t count = 0;
  for (; instants; instants &= instants - 1) count++;
  return count;
}

rio_gap rioR_gap_of(const rio_timing *timing, const rio_pace *pace) {
  rio_time amount = timing->amount;
  switch (timing->kind) {
  case RIO_TIMING_RUN: return (rio_gap){amount * pace->fastest, amount * pace->slowest};
  case RIO_TIMING_IDLE: return (rio_gap){pace->least_idle, RIO_UNBOUNDED};
  case RIO_TIMING_SET: return (rio_gap){amount, amount};
  case RIO_TIMING_WAKE: return (rio_gap){amount, amount + pace->lateness};
  case RIO_TIMING_HAS_COME: return (rio_gap){-RIO_UNBOUNDED, 0};
  case RIO_TIMING_IS_AHEAD: return (rio_gap){1, RIO_UNBOUNDED};
  default: return (rio_gap){0, RIO_UNBOUNDED};
  }
}

/* ---- Working on a zone ----------------------------------------------------------------------- */

/* An instant that is new to the zone may be anywhere. */
static int row_of(rio_zone *zone, int instant) {
  if (zone->instants >> instant & 1) return zone->rows[instant];
  int row = zone->size++;
  RIO_ASSERT(row < RIO_ZONE_SIZE);
  zone->instants |= UINT64_C(1) << instant;
  zone->rows[instant] = (uint8_t)row;
  for (int i = 0; i < row; i++) {
    zone->bounds[row][i] = RIO_UNBOUNDED;
    zone->bounds[i][row] = RIO_UNBOUNDED;
  }
  zone->bounds[row][row] = 0;
  return row;
}

static void assign(rio_zone *zone, int row, int base, rio_gap gap) {
  for (int i = 0; i < zone->size; i++) {
    if (i == row) continue;
    zone->bounds[row][i] = add(zone->bounds[base][i], gap.most);
    zone->bounds[i][row] = add(zone->bounds[i][base], -gap.least);
  }
}

/* Keeps the states in which `from` - `to` is at most `bound`. False if there are none. */
static bool constrain(rio_zone *zone, int from, int to, rio_time bound) {
  if (bound >= zone->bounds[from][to]) return true;
  if (add(zone->bounds[to][from], bound) < 0) return false;
  for (int i = 0; i < zone->size; i++) {
    rio_time as_far_as_to = add(zone->bounds[i][from], bound);
    for (int j = 0; j < zone->size; j++) {
      rio_time through = add(as_far_as_to, zone->bounds[to][j]);
      if (through < zone->bounds[i][j]) zone->bounds[i][j] = through;
    }
  }
  return true;
}

bool rioR_apply_timing(rio_zone *zone, const rio_timing *timing, const rio_pace *pace) {
  rio_gap gap = rioR_gap_of(timing, pace);
  int row = row_of(zone, timing->instant), base = row_of(zone, timing->base);
  if (!rioR_assigns(timing))
    return constrain(zone, row, base, gap.most) && constrain(zone, base, row, -gap.least);
  assign(zone, row, base, gap);
  return true;
}

bool rioR_may_be_past(const rio_zone *zone, int instant) {
  RIO_ASSERT(zone->instants >> instant & 1);
  return zone->bounds[zone->rows[RIO_NOW]][zone->rows[instant]] > 0;
}

/* ---- Stored zones ---------------------------------------------------------------------------- */

size_t rioR_stored_size(uint64_t instants) {
  size_t count = count_instants(instants);
  return count * count;
}

void rioR_load_zone(rio_zone *zone, uint64_t instants, const rio_time *stored) {
  zone->instants = instants;
  zone->size = 0;
  for (uint64_t left = instants; left; left &= left - 1)
    zone->rows[lowest_instant(left)] = (uint8_t)zone->size++;
  for (int i = 0; i < zone->size; i++)
    for (int j = 0; j < zone->size; j++) zone->bounds[i][j] = *stored++;
}

void rioR_store_zone(rio_zone *zone, uint64_t instants, rio_time *stored) {
  int rows[RIO_ZONE_SIZE], count = 0;
  for (uint64_t left = instants; left; left &= left - 1)
    rows[count++] = row_of(zone, lowest_instant(left));
  for (int i = 0; i < count; i++)
    for (int j = 0; j < count; j++) *stored++ = zone->bounds[rows[i]][rows[j]];
}

bool rioR_includes(const rio_time *outer, const rio_time *inner, size_t size) {
  for (size_t i = 0; i < size; i++)
    if (inner[i] > outer[i]) return false;
  return true;
}

void rioR_join(rio_time *zone, const rio_time *other, size_t size) {
  for (size_t i = 0; i < size; i++)
    if (other[i] > zone[i]) zone[i] = other[i];
}

bool rioR_creeps(const rio_time *zone, const rio_time *earlier, size_t size) {
  enum { MANY_ROUNDS = 32 };
  rio_time stride = 0, distance = 0;
  for (size_t i = 0; i < size; i++) {
    if (zone[i] >= RIO_UNBOUNDED) continue;
    if (zone[i] - earlier[i] > stride) stride = zone[i] - earlier[i];
    if (rioC_abs(zone[i]) > distance) distance = rioC_abs(zone[i]);
  }
  return stride < distance / MANY_ROUNDS;
}

/* Floyd and Warshall's closure. */
static void tighten(rio_time *zone, size_t count) {
  for (size_t k = 0; k < count; k++)
    for (size_t i = 0; i < count; i++)
      for (size_t j = 0; j < count; j++) {
        rio_time through = add(zone[i * count + k], zone[k * count + j]);
        if (through < zone[i * count + j]) zone[i * count + j] = through;
      }
}

/* The first row is now's, and so bounds how far past each instant may be. */
void rioR_widen(rio_time *zone, const rio_time *earlier, uint64_t instants, uint64_t ahead) {
  size_t count = count_instants(instants), column = 0;
  for (size_t i = 0; i < count * count; i++)
    zone[i] = zone[i] > earlier[i] ? RIO_UNBOUNDED : earlier[i];
  for (uint64_t left = instants; left; left &= left - 1, column++)
    if ((ahead >> lowest_instant(left) & 1) && zone[column] > 0) zone[column] = 0;
  tighten(zone, count);
}
