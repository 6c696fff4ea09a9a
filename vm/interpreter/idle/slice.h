/* A slice: the part of a loop's work that depends on TIME, as a probe finds it.
 *
 * Each step is TIME itself, or an operation on earlier steps and constants. A step whose value
 * decides a jump, or goes anywhere but into a variable or another step, is pinned. For as long as
 * no pinned step can change, the loop takes the same path and does the same things, and only the
 * variables that hold steps differ from round to round. */
#ifndef RIO_VM_INTERPRETER_IDLE_SLICE_H
#define RIO_VM_INTERPRETER_IDLE_SLICE_H

#include "core/digest.h"
#include "vm/machine.h"

enum { RIO_MOST_STEPS = 24, RIO_MOST_HOLDERS = 12 };

/* The index of a step, or one of these. */
typedef uint8_t rio_step_index;
enum {
  RIO_STEP_TIME,
  RIO_STEP_OLD = RIO_MOST_STEPS, /* it depends on TIME as it was before the slice was restarted */
  RIO_STEP_CONSTANT
};

typedef struct rio_slice_step {
  rio_num constant; /* the operand that is RIO_STEP_CONSTANT, if one is */
  rio_step_index a, b;
  uint8_t operation; /* a rio_operator, or a rio_function_id */
  bool is_function, is_pinned;
} rio_slice_step;

/* A slot or a local that has held a step. A local's place is RIO_MOST_SLOTS more than its index. */
typedef struct rio_holder {
  uint32_t place;
  rio_step_index step;
} rio_holder;

/* Only `is_active` need be cleared to make it empty. */
typedef struct rio_slice {
  bool is_active; /* TIME has been read */
  bool has_used_old;
  uint8_t step_count, holder_count;
  rio_time began;  /* no later than the first reading */
  rio_digest path; /* the instructions that it has been shown */
  rio_slice_step steps[RIO_MOST_STEPS];
  rio_holder holders[RIO_MOST_HOLDERS];
} rio_slice;

/* Shows it the running thread's instruction, which is about to run with these operands. That must
 * be done for each TIME, and for every instruction once it is active. False if it is full. */
bool rioV_slice_follow(rio_vm *vm, rio_slice *slice, const rio_instruction *instruction, rio_num a,
                       rio_num b);

/* Whether any variable or local holds a step now. */
bool rioV_slice_is_held(const rio_slice *slice);

/* Forgets the steps. What holds one is from then on RIO_STEP_OLD. */
void rioV_slice_restart(const rio_vm *vm, rio_slice *slice);

/* Exchanges the values of what holds a step with `stash`, which has RIO_MOST_HOLDERS words. So a
 * hash can be taken without them. With `has_ever`, that is all that has ever held one. */
void rioV_slice_exchange(rio_vm *vm, const rio_slice *slice, rio_word *stash, bool has_ever);

/* The first instant at which a pinned step may change. The search begins at a guess of how many
 * ticks away that is, and leaves there what it found, since the next wait is often as long. */
rio_time rioV_slice_expiry(const rio_vm *vm, const rio_slice *slice, int64_t *guess);

#endif
