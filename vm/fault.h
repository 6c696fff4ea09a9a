/* When a command fails: saying why, telling the host, and #CMDERR. */
#ifndef RIO_VM_FAULT_H
#define RIO_VM_FAULT_H

#include "vm/vm.h"

/* Each notes why the present command fails, and gives back its code. */
rio_error rio_fail(rio_vm *vm, rio_error code, const char *format, ...) RIO_PRINTF(3, 4);
rio_error rio_fail_field(rio_vm *vm, const rio_field *field, rio_num value);
rio_error rio_fail_finding(rio_vm *vm, const rio_finding *finding);
rio_error rio_fail_missing(rio_vm *vm, rio_io kind, int index);
rio_error rio_fail_memory(rio_vm *vm);

/* Puts the caret of the failure just noted under a name in the statement. */
rio_error rio_blame(rio_vm *vm, rio_error code, rio_name name);

/* Makes the statement start again when something has changed, or at a time. */
rio_error rio_retry(rio_vm *vm, rio_time wakes);

/* Makes a finding the last error. The diagnostic has copies of all its texts. */
rio_diagnostic *rio_keep_error(rio_vm *vm, const rio_finding *finding, rio_place place);

/* The same for the failure just noted, in a text that is in no file. */
rio_diagnostic *rio_keep_text_error(rio_vm *vm, const char *text);

void rio_tell(rio_vm *vm, const rio_diagnostic *diagnostic);

/* Deals with the failure of the statement that holds `cell`, in the running thread. */
void rio_raise(rio_vm *vm, const rio_cell *cell, rio_error code);

/* A peer or a device has been lost: runs #TCPERR, and says whether there is one. */
bool rio_raise_lost(rio_vm *vm);

void rio_warn_overflow(rio_vm *vm, const rio_cell *cell);

#endif
