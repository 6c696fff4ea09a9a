/* The reference interpreter. It can run any instruction, and so is the definition of them all. The
 * fast path does the common cases, and leaves the rest here. */
#ifndef RIO_VM_INTERPRETER_REFERENCE_H
#define RIO_VM_INTERPRETER_REFERENCE_H

#include "vm/interpreter/suspend.h"
#include "vm/locals.h"

/* Runs the instruction of the running code at `*pc`, or finishes it if its answer has come, and
 * moves `*pc` on. After RIO_E_WAIT, `*pc` is as it was and the running progress says why. It
 * charges no time. */
rio_error rioV_perform(rio_vm *vm, rio_address *pc);

/* Runs the running thread's next instruction. If that fails or must wait, deals with it and gives
 * false. */
bool rioV_advance(rio_vm *vm);

/* Checks that every variable and point which a statement names has a value, before any of it runs.
 * That keeps a statement from failing half done, and lets the fast path go without such checks. */
rio_error rioV_admit(rio_vm *vm, rio_address first, rio_address end);

/* The value of an operand of the running statement. */
static inline rio_error rioV_fetch(rio_vm *vm, const rio_instruction *instruction, rio_side side,
                                   rio_num *value) {
  const rio_held *held = vm->running.held ? rioV_find_held(vm, instruction, side) : NULL;
  unsigned slot = rioK_slot_in(instruction, side);
  rio_word word = held ? held->value : *rioV_word_in(vm, slot);
  *value = rioV_number_of(word);
  /* A callback earlier in the statement may have made an input stale since it was admitted. */
  return rioV_is_number(word) ? RIO_E_NONE : rioV_read_slot(vm, slot, value);
}

/* turn.c: runs what is left of the thread's turn a statement at a time, telling all who watch. */
void rioV_run_turn(rio_vm *vm, rio_thread *thread);

/* turn.c: the running thread has finished the instruction at an address. If that has settled a
 * statement's condition, tells of it and counts it. */
void rioV_observe_branch(rio_vm *vm, rio_address address);

/* call.c: runs a COMMAND, whose arguments follow it. */
rio_error rioV_run_command(rio_vm *vm, const rio_instruction *command);

/* access.c: these are shared with the evaluator of trees. */
rio_error rioV_read_element(rio_vm *vm, uint32_t array, rio_num index, rio_num *value);
rio_error rioV_call_function(rio_vm *vm, unsigned id, rio_num argument, rio_result *result);

#endif
