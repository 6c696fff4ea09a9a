/* A thread, its call stack, and what it may wait for. */
#ifndef RIO_VM_THREAD_H
#define RIO_VM_THREAD_H

#include "vm/program.h"

typedef struct rio_trippoint {
  rio_wait kind;
  bool below;
  uint8_t channel;
  const rio_cell *cell; /* of the command that waits */
  rio_time wakes;       /* or RIO_FOREVER */
  union {
    struct {
      uint64_t high, low;
    };
    rio_num volts;
    struct {
      uint16_t slot, array; /* where IN stores: a variable, or with an array its index */
      uint32_t index;
      uint8_t characters; /* of text, or 0 for a number */
    };
  };
} rio_trippoint;

/* What an automatic subroutine cut short. */
typedef struct rio_frame {
  rio_routine routine;
  const rio_cell *resume; /* NULL if the thread was not running */
  rio_trippoint trippoint;
} rio_frame;

enum { RIO_MOST_ANSWERS = 16 };

/* A statement that needs a peer's answer is started again once that has come, and is given the
 * answers to all its earlier requests from here. So nothing has to wait in mid-expression. */
typedef struct rio_errand {
  rio_num answers[RIO_MOST_ANSWERS];
  uint8_t count, next;
  bool is_open;      /* the statement has had to wait, and has not finished */
  uint32_t ticket;   /* of the request that is out, or 0 */
  rio_error failure; /* of that request */
} rio_errand;

/* ^a to ^h. One that JS passed by reference, or that is an array, leads elsewhere. */
typedef struct rio_local {
  rio_word value;
  uint32_t variable; /* a slot, or 0 */
  uint32_t local;    /* a caller's, as its index in the VM's locals plus one, or 0 */
  rio_name array;
} rio_local;

typedef struct rio_thread {
  const rio_cell *ip;
  /* In the ring of those that take turns. With both, a turn need not wait for the last one's load.
   */
  struct rio_thread *next, *second_next;
  int depth;
  /* Where each level returns to, from 1. It is NULL at level 0, and where there is a frame. */
  const rio_cell *returns[RIO_STACK_DEPTH + 1];
  rio_thread_state state;
  int index;
  bool announced; /* its next line has been told to the host, who paused there */
  rio_trippoint trippoint;
  rio_time reference; /* of AT */
  rio_num result;     /* _JS */
  rio_errand errand;
  rio_frame frames[RIO_STACK_DEPTH + 1];
} rio_thread;

void rio_set_state(rio_vm *vm, rio_thread *thread, rio_thread_state state);
void rio_start_thread(rio_vm *vm, rio_thread *thread, const rio_cell *at, bool keep_stack);
void rio_stop_thread(rio_vm *vm, rio_thread *thread);
void rio_stop_all(rio_vm *vm);

/* A bit for each thread that has not stopped. */
unsigned rio_live_threads(const rio_vm *vm);

/* The cell that a thread waits in, or else will run next. */
const rio_cell *rio_thread_cell(const rio_thread *thread);

/* Ends the thread's turn, and makes it wait unless what it waits for is already so. */
void rio_wait_for(rio_vm *vm, rio_thread *thread, rio_trippoint trippoint);
void rio_wake(rio_vm *vm, rio_thread *thread);

/* Lets every statement that waits for a peer or a back end try again. */
void rio_wake_errands(rio_vm *vm);

/* Wakes the threads whose trippoints have come, and enters the routines that are due. */
void rio_attend_threads(rio_vm *vm);

/* Calls a subroutine, which returns to where the thread is now. */
rio_error rio_push_call(rio_vm *vm, rio_thread *thread, const rio_cell *target);

/* Breaks in on a thread, or starts it. False if its stack is full. */
bool rio_enter_routine(rio_vm *vm, rio_thread *thread, rio_routine routine);

/* The routine that the thread's top level is, or RIO_ROUTINE_COUNT. */
rio_routine rio_top_routine(const rio_thread *thread);
bool rio_is_in_routine(const rio_thread *thread, rio_routine first, rio_routine last);

/* Returns one level, or ends the thread. An input interrupt that is left so stays disarmed, unless
 * RI has asked to `rearm` it. */
void rio_return(rio_vm *vm, rio_thread *thread, bool resume_trippoint, bool rearm);
void rio_drop_level(rio_vm *vm, rio_thread *thread);

static inline size_t rio_locals_size(const rio_model *model) {
  return (size_t)model->threads * (RIO_STACK_DEPTH + 1) * RIO_LOCALS * sizeof(rio_local);
}

/* The locals of the thread's level. */
rio_local *rio_locals(const rio_vm *vm, const rio_thread *thread, int depth);

/* Fills `callers`, innermost first, and gives their number. */
int rio_find_callers(const rio_vm *vm, const rio_thread *thread, rio_place *callers);

#endif
