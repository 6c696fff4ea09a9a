/* The fast path: one loop with a handler for the common case of each instruction. */
#ifndef RIO_VM_INTERPRETER_FAST_FAST_PATH_H
#define RIO_VM_INTERPRETER_FAST_FAST_PATH_H

#include "vm/vm.h"

/* It counts in 32 bits. */
enum { RIO_MOST_FUEL = 1 << 28 };

/* Gives the running threads their turns, a bit for each, from `first`, until `fuel` commands have
 * run and a line has ended, or something needs the scheduler. No running thread may be in a
 * suspended statement. Gives the thread whose turn the reference interpreter must finish, or NULL.
 */
rio_thread *rioV_run_fast(rio_vm *vm, rio_thread *first, unsigned running, int32_t fuel);

#endif
