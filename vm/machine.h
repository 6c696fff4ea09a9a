/* The machine: all that a controller remembers, apart from its program and its board.
 *
 * It is plain data. One part refers to another by index and never by pointer, so a copy of its
 * bytes is a snapshot, and a hash of them tells whether anything has changed. */
#ifndef RIO_VM_MACHINE_H
#define RIO_VM_MACHINE_H

#include "vm/program.h"

/* The clock stops here, some 290 years on, so that no wait can overflow it. */
#define RIO_END_OF_TIME (INT64_MAX - (INT64_C(1) << 54))

/* How many timers the library may have. */
enum { RIO_MOST_TIMERS = 8 };

/* Names a request that a peer or a back end has yet to answer. No request has the ticket 0. */
typedef uint32_t rio_ticket;

/* How far a suspended statement has come. */
typedef enum rio_stage {
  RIO_STAGE_NONE,     /* no statement is suspended */
  RIO_STAGE_UNBEGUN,  /* an input that it names is stale, and none of it has run */
  RIO_STAGE_BLOCKED,  /* its next instruction could do nothing yet, and will be tried again */
  RIO_STAGE_AWAITING, /* its next instruction has made a request, and lacks only the answer */
  RIO_STAGE_ANSWERED  /* the answer is here, and finishes that instruction */
} rio_stage;

RIO_BEGIN_UNPADDED

/* All zeroes is RIO_STAGE_NONE. */
typedef struct rio_progress {
  rio_num answer; /* the value that was asked for; after a failure, a detail for the library */
  rio_ticket ticket;
  uint16_t failure; /* rio_error */
  uint8_t stage;    /* rio_stage */
  bool
      defers_routines; /* no automatic subroutine but #CMDERR breaks in before the answer is used */
} rio_progress;

/* The value that one operand of a suspended statement had when the statement stopped. */
typedef struct rio_held {
  rio_word value;
  rio_address instruction;
  uint16_t depth; /* the level of the call stack that the statement belongs to */
  uint16_t side;  /* rio_side */
} rio_held;

/* What a thread waits for. All zeroes is nothing. */
typedef struct rio_trippoint {
  rio_time wakes;    /* or RIO_FOREVER */
  uint64_t terms[2]; /* their meaning is up to the library's row for this kind of wait */
  rio_address at;    /* the instruction that waits */
  uint32_t kind;     /* rio_wait */
} rio_trippoint;

/* What an automatic subroutine cut short. */
typedef struct rio_frame {
  rio_trippoint trippoint;
  rio_progress progress;
  rio_address resume; /* RIO_NO_ADDRESS if the thread was not running */
  uint32_t routine;   /* rio_routine_id */
} rio_frame;

/* ^a to ^h. One that JS passed by reference, or that is an array, leads elsewhere. */
typedef struct rio_local {
  rio_word value;
  uint16_t variable; /* a slot, or 0 */
  uint16_t local;    /* a caller's, as its index in the machine's locals plus one, or 0 */
  uint32_t array;    /* one of the program's, or 0 */
} rio_local;

/* Stands in `returns` at level 0, and at a level that has a frame. No call returns to address 0. */
#define RIO_NO_RETURN UINT32_C(0)

typedef struct rio_thread {
  rio_address pc; /* the next instruction, or RIO_NO_ADDRESS while it is stopped */
  int32_t depth;
  /* By level; those above `depth` are dead. Each is an offset in bytes into the code, which saves
   * the fast path a division at each call. */
  uint32_t returns[RIO_STACK_DEPTH + 1];
  uint8_t state; /* rio_thread_state */
  uint8_t index;
  bool announced;     /* its next line has been told to the host, who paused there */
  bool has_reference; /* it has been started since the program was loaded */
  rio_time reference; /* what AT counts from */
  rio_num result;     /* _JS */
  rio_trippoint trippoint;
  rio_progress progress;
  rio_frame frames[RIO_STACK_DEPTH + 1]; /* by level; live only where `returns` has none */
} rio_thread;

/* What TC and _ED tell. */
typedef struct rio_error_state {
  rio_num failed, following; /* statements, as XQ takes them */
  int32_t code;
  int32_t line;
  int64_t thread;
} rio_error_state;

/* The controller's own debugger: BK and SL. */
typedef struct rio_hold {
  int32_t line;  /* or -1 */
  int32_t steps; /* lines to run before the thread is held again */
  uint16_t thread;
  bool stepping, reached;
} rio_hold;

/* What the scheduler goes by, and the threads share. */
typedef struct rio_control {
  rio_time timers[RIO_MOST_TIMERS]; /* when each fires, or RIO_FOREVER */
  rio_time delays[RIO_MAX_THREADS]; /* of each thread's next start or wait */
  uint64_t is_mid_line;             /* a run has ended within the line of the thread `turn` */
  rio_error_state error;
  rio_hold hold;
  uint32_t raised; /* a bit for each rio_routine_id that is armed or due */
  uint32_t traced; /* a bit for each thread under TR */
  uint32_t jitter; /* the state of the random delays, or 0 if there are none */
} rio_control;

RIO_END_UNPADDED

_Static_assert(RIO_ROUTINE_COUNT <= 32, "each routine has a bit of `raised`");

/* In order of depth, so that the running level's are the last. */
typedef RIO_LIST(rio_held) rio_held_list;

typedef struct rio_machine {
  rio_time now;
  uint64_t commands; /* run so far */
  int turn;          /* the first thread to try for the next turn */
  unsigned live;     /* a bit for each thread that has not stopped */
  rio_control control;
  rio_symbols symbols;
  rio_elements elements;
  rio_thread *threads; /* as many as the model has */
  rio_local *locals;   /* for each thread and level, on the models that have them */
  rio_held_list held[RIO_MAX_THREADS];
  bool *overflowed; /* by program line: its overflow has been reported */
} rio_machine;

static inline size_t rioV_locals_count(const rio_model *model) {
  return rioC_has(model, RIO_HAS_ARGUMENTS)
             ? (size_t)model->threads * (RIO_STACK_DEPTH + 1) * RIO_LOCALS
             : 0;
}

static inline rio_address rioV_return_address(const rio_thread *thread, int depth) {
  return thread->returns[depth] / (uint32_t)sizeof(rio_instruction);
}

/* Whether an automatic subroutine began this level of the thread's stack. */
static inline bool rioV_has_frame(const rio_thread *thread, int depth) {
  return depth > 0 && thread->returns[depth] == RIO_NO_RETURN;
}

#endif
