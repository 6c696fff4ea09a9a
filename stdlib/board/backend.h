/* The host's back end, as the board sees it: which points it has, and the writes it has yet to
 * take.
 *
 * A write that finds the back end busy joins the backlog, and so does every later one until that is
 * empty. So the device gets each write once, in the program's order, however it stalls. */
#ifndef RIO_STDLIB_BOARD_BACKEND_H
#define RIO_STDLIB_BOARD_BACKEND_H

#include "stdlib/state.h"

typedef struct rio_write {
  rio_num value;
  rio_num previous;  /* what the output goes back to, if the back end refuses */
  rio_ticket ticket; /* of the statement that waits for it, or 0 */
  rio_io kind;
  int index;
  rio_status refusal; /* of an earlier write of the same statement */
} rio_write;

/* Each writer waits for its own writes, so it takes threads that are halted and restarted, or
 * interrupted, again and again to fill this. Writes that later ones supersede then make way. */
enum { RIO_MOST_BACKLOG = 512 };

typedef struct rio_device {
  uint64_t missing[RIO_IO_KINDS];
  uint64_t written[RIO_IO_KINDS]; /* outputs whose state it is known to share */
  rio_write *backlog;             /* oldest first; NULL if it takes no writes */
  uint32_t backlog_count;
  bool is_scanning;
  bool was_lost;     /* since the backlog was last empty, so that only the latest writes count */
  bool is_congested; /* its last scan was RIO_BUSY, so messages to the serial port wait */
} rio_device;

/* Asks which points it has now. */
void rioS_survey_backend(rio_vm *vm);

/* Begins a run: takes its new inputs, and offers it the backlog. */
rio_status rioS_scan_backend(rio_vm *vm);

/* Whether there is a backlog. A writer that cannot wait, such as a control loop, asks this first.
 */
bool rioS_backend_is_behind(const rio_vm *vm);
bool rioS_is_in_backlog(const rio_vm *vm, rio_io kind, int index);

/* Hands it one write, and gives its answer. That is RIO_BUSY if there is a backlog, and RIO_OK for
 * a write that it has no need of. */
rio_status rioS_offer_write(rio_vm *vm, rio_write write);

/* Adds to the backlog. The running statement, if there is one, waits until it has been taken. */
void rioS_queue_write(rio_vm *vm, rio_write write);

/* The timer's function: offers it the backlog. */
void rioS_retry_writes(rio_vm *vm, rio_time due);

/* Leaves in the backlog only the latest write to each point. */
void rioS_drop_superseded_writes(rio_vm *vm);

/* Makes a port's command, which has finished, wait for the writes that no statement owns. False if
 * there are none. */
bool rioS_await_backlog(rio_vm *vm, rio_task *task);

rio_error rioS_fail_refused_write(rio_vm *vm, rio_status status);

#endif
