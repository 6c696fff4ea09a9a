/* How often each line has run, and which way each condition has gone: RIO_WATCH_COUNTS.
 *
 * The reference interpreter counts both as it goes. The fast path counts only its jumps, and where
 * it comes in and goes out. How often it ran each instruction follows from those, since whatever
 * comes to an instruction and does not jump goes on to the next. */
#ifndef RIO_VM_OBSERVERS_COUNTS_H
#define RIO_VM_OBSERVERS_COUNTS_H

#include "vm/machine.h"

/* An instruction's counts. They wrap, so that a departure may be taken off before its arrival. */
typedef struct rio_tally {
  uint64_t arrivals; /* of the fast path, other than from the instruction before; less departures */
  uint64_t jumps;    /* that the fast path has made from it */
  /* The reference interpreter's, at the first instruction of a line or of a statement. */
  uint64_t starts;
  uint64_t outcomes[2]; /* by the truth of its condition */
  uint64_t unused;      /* makes it four instructions long, which spares a division */
} rio_tally;

typedef struct rio_counts {
  rio_tally *tallies; /* by address; NULL unless they are wanted and a run has begun */
  /* Those that the probe's round has added to, for when the round is skipped. */
  RIO_LIST(uint64_t *) round;
} rio_counts;

/* Makes the tallies. False if memory ran out. */
bool rioV_prepare_counts(rio_vm *vm);

/* Sends the host the counts so far, and begins again. */
void rioV_tell_counts(rio_vm *vm);

/* Forgets them, and frees what they took. */
void rioV_drop_counts(rio_vm *vm);

/* For the reference interpreter: the running thread starts the line at this address, or has
 * finished the statement that begins there. */
void rioV_count_start(rio_vm *vm, rio_address address);
void rioV_count_outcome(rio_vm *vm, rio_address address, bool truth);

/* An idle loop's round has been skipped so many times. */
void rioV_count_rounds(rio_vm *vm, uint64_t rounds);

#endif
