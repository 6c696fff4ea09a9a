/* Hashes of a controller's state, for two uses.
 *
 * The idle-loop probe compares a controller with itself a moment later, and wants speed. Its hashes
 * take the state as it lies, so they may differ where nothing that matters does.
 *
 * rio_hash compares any two controllers, and wants those that will behave alike to agree. It takes
 * only what the program can tell, with times counted from now. */
#ifndef RIO_VM_DIGEST_H
#define RIO_VM_DIGEST_H

#include "vm/vm.h"

/* Between them, the first three cover all but the clock, the turn and when the timers are due,
 * which no program can tell before they fire. The last is all three. */
uint64_t rioV_hash_places(const rio_vm *vm); /* where each running thread is, and will return to */
uint64_t rioV_hash_variables(const rio_vm *vm); /* their values */
uint64_t rioV_hash_rest(const rio_vm *vm);      /* the library's state included */
uint64_t rioV_hash_everything(const rio_vm *vm);

/* Feeds the VM's share of rio_hash to a digest. */
void rioV_digest_behaviour(rio_vm *vm, rio_digest *digest);

/* Differs for any two programs whose code or text does, and is never 0. */
uint64_t rioV_program_identity(rio_vm *vm);

#endif
