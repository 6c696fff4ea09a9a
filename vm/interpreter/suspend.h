/* Suspending a statement that must wait for a device or a peer, and resuming it.
 *
 * No instruction that has done anything runs a second time. The statement stops at the instruction
 * that waits, and keeps the value of every operand that the rest of it names. So other threads may
 * change those variables, and use the temporaries, while it sleeps. */
#ifndef RIO_VM_INTERPRETER_SUSPEND_H
#define RIO_VM_INTERPRETER_SUSPEND_H

#include "vm/vm.h"

/* Adds to `held` the operands of the running code from `address` up to `end`. An input that is
 * stale is left out, to be read when it is fresh. False if memory ran out. */
bool rioV_hold_operands(rio_vm *vm, rio_held_list *held, int depth, rio_address address,
                        rio_address end);

/* What the running statement holds for an operand, or NULL. */
const rio_held *rioV_find_held(const rio_vm *vm, const rio_instruction *instruction, rio_side side);

/* Suspends the running thread at its next instruction. Its progress says why. */
void rioV_suspend_thread(rio_vm *vm);

/* Makes a thread with a suspended statement wait, until its answer comes or it is to try again. */
void rioV_wait_for_device(rio_vm *vm, rio_thread *thread, rio_time retries);

/* Lets go of what a thread's statements hold, at this level and above. */
void rioV_abandon_statements(rio_vm *vm, const rio_thread *thread, int depth);

/* Whether any thread has made a request that is still to be answered. */
bool rioV_has_open_request(const rio_vm *vm);

#endif
