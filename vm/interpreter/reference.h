/* The plain interpreter. It can run any cell, and so is the definition of them all; the quick loop
 * does the common cases and leaves the rest here. */
#ifndef RIO_VM_PERFORM_H
#define RIO_VM_PERFORM_H

#include "vm/vm.h"

/* Runs the cell at `*ip`, and moves that on. It charges no time. */
rio_error rio_perform(rio_vm *vm, const rio_cell **ip, const char *texts);

/* Runs the running thread's next cell, and deals with its failure. False if it failed. */
bool rio_advance(rio_vm *vm);

/* Checks that every slot which a statement's cells read holds a number. */
rio_error rio_admit(rio_vm *vm, const rio_cell *first, const rio_cell *end);

/* Runs what is left of the thread's turn a statement at a time, telling all who watch. */
void rio_run_turn(rio_vm *vm, rio_thread *thread);

/* These are shared with the evaluator of trees. */
rio_error rio_read_slot(rio_vm *vm, unsigned slot, rio_num *value);
rio_error rio_read_element(rio_vm *vm, uint32_t array, rio_num index, rio_num *value);
rio_error rio_call_function(rio_vm *vm, unsigned id, rio_num argument, rio_result *result);
rio_error rio_fail_operator(rio_vm *vm, rio_operator op);
rio_error rio_fail_unset(rio_vm *vm, rio_name name);
rio_error rio_fail_undimensioned(rio_vm *vm, rio_error code, rio_name name);

rio_error rio_find_line(rio_vm *vm, int32_t line, const rio_cell **cell);
rio_error rio_find_element(rio_vm *vm, uint32_t array, rio_num index, rio_word **element);

/* Sets a variable, which is made if need be. */
rio_error rio_write_variable(rio_vm *vm, unsigned slot, rio_num value);

#endif
