/* What the functions of <riovm.h> share. They check their arguments and keep callbacks within
 * their rights. The work is done in the modules below. */
#ifndef RIO_API_API_H
#define RIO_API_API_H

#include "core/sized.h"
#include "stdlib/board.h"
#include "vm/vm.h"

/* What the API hands out by pointer. */
typedef struct rio_answers {
  rio_info info;
  rio_usage checked;
  rio_line line;
  rio_proof proof;
  rio_thread_info thread;
  rio_place callers[RIO_STACK_DEPTH];
  char axes[RIO_ALL_AXES + 1];
} rio_answers;

/* What a call may do, which settles who may make it and what its own callbacks may do. */
typedef enum rio_purpose {
  RIO_TO_READ,    /* [reads]: it changes nothing */
  RIO_TO_WRITE,   /* [writes] */
  RIO_TO_EXAMINE, /* it changes nothing, but is not for callbacks */
  RIO_TO_RESHAPE, /* it replaces parts of the controller, so its callbacks may only read */
  RIO_TO_COMMAND, /* it may do anything that a command can */
  RIO_TO_RUN
} rio_purpose;

/* One call of the API. It holds the call's own failure, and what the call has set aside. */
typedef struct rio_visit {
  rio_vm *vm;
  rio_failure failure;
  rio_execution interrupted;
  rio_access access; /* the caller's */
  bool is_reviewed;  /* the monitors are, as it leaves */
  bool had_failed;   /* the heap */
} rio_visit;

/* The one way into a controller, for every call that can change it, fail or call back. Unless this
 * refuses, rioI_leave must follow. */
rio_status rioI_enter(const rio_vm *vm, rio_visit *visit, rio_purpose purpose);

/* Gives `status` back. */
rio_status rioI_leave(rio_visit *visit, rio_status status);

/* The status for an error of the call's own. A refusal becomes the last error, placed in `text`,
 * unless this is a callback: the host may be looking at the last error then. */
rio_status rioI_status_for(const rio_visit *visit, rio_error error, const char *text);

/* For the calls that only look, and need no visit: refuses a NULL controller, and the allocator. */
rio_status rioI_may_look(const rio_vm *vm);

#endif
