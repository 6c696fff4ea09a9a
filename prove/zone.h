/* Time, without ticks. A state holds a few instants: now, when each wait ends, where each AT counts
 * from, and each deadline. A zone is a set of such states, given by a bound on the difference
 * between each two instants. So one zone stands for a whole wait, and for every moment at which an
 * input may break into it. This is Dill's difference-bound matrix, in whole nanoseconds. */
#ifndef RIO_PROVE_ZONE_H
#define RIO_PROVE_ZONE_H

#include "core/compiler.h"

#include <riovm.h>

/* Instants are numbered below RIO_INSTANTS, and a set of them is a mask. It always has RIO_NOW. */
enum { RIO_NOW, RIO_INSTANTS = 64, RIO_ZONE_SIZE = 24 };

#define RIO_UNBOUNDED (INT64_C(1) << 61)

/* What a step of the controller does with time, or asks of it. */
typedef enum rio_timing_kind {
  RIO_TIMING_RUN,  /* `amount` commands run */
  RIO_TIMING_IDLE, /* no thread runs, for any time */
  RIO_TIMING_SET,  /* `instant` becomes `base` + `amount` */
  RIO_TIMING_WAKE, /* the same, or later by as much as a thread may be late */
  /* The rest compare `instant` with now. */
  RIO_TIMING_HAS_COME,
  RIO_TIMING_IS_AHEAD,
  RIO_TIMING_NOT_PAST,
  RIO_TIMING_DEADLINE /* as the last, and if it can be past, a claim is broken */
} rio_timing_kind;

typedef struct rio_timing {
  rio_time amount;
  uint16_t kind, instant, base;
  uint16_t owner; /* the thread that wakes, or the claim that has the deadline */
} rio_timing;

/* What is assumed of time. */
typedef struct rio_pace {
  rio_time fastest, slowest; /* of a command */
  rio_time lateness;         /* of a thread that starts or wakes, at most */
  rio_time least_idle;       /* that an input keeps its value while no thread runs */
} rio_pace;

/* The bounds on `instant` - `base` that a timing makes true, or asks for. */
typedef struct rio_gap {
  rio_time least, most;
} rio_gap;

rio_gap rioR_gap_of(const rio_timing *timing, const rio_pace *pace);

static inline bool rioR_assigns(const rio_timing *timing) {
  return timing->kind <= RIO_TIMING_WAKE;
}

/* A zone that is being worked on. No bound is looser than the others imply. */
typedef struct rio_zone {
  uint64_t instants;
  int size;
  uint8_t rows[RIO_INSTANTS];
  rio_time bounds[RIO_ZONE_SIZE][RIO_ZONE_SIZE]; /* on the row's instant less the column's */
} rio_zone;

/* A stored zone is its bounds alone, for its instants in order. This is how many it has. */
size_t rioR_stored_size(uint64_t instants);
void rioR_load_zone(rio_zone *zone, uint64_t instants, const rio_time *stored);

/* Stores the zone for these instants, and forgets the others. */
void rioR_store_zone(rio_zone *zone, uint64_t instants, rio_time *stored);

/* False if that leaves no state. The zone must have space for an instant that is new to it. */
bool rioR_apply_timing(rio_zone *zone, const rio_timing *timing, const rio_pace *pace);

bool rioR_may_be_past(const rio_zone *zone, int instant);

/* These take stored zones of the same instants. */
bool rioR_includes(const rio_time *outer, const rio_time *inner, size_t size);

/* Makes the zone the least one that includes both. */
void rioR_join(rio_time *zone, const rio_time *other, size_t size);

/* Whether a cycle that has led from `earlier` to the zone would take many rounds to get anywhere.
 */
bool rioR_creeps(const rio_time *zone, const rio_time *earlier, size_t size);

/* Guesses where a cycle that has led from `earlier` to the zone would take it in the end, by
 * dropping each bound that has moved outward. The result includes both. The instants in `ahead` are
 * known not to be past. */
void rioR_widen(rio_time *zone, const rio_time *earlier, uint64_t instants, uint64_t ahead);

#endif
