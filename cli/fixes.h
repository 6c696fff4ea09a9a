/* `riovm check --fix`: makes the edits that are certain, in a program and the files it includes. */
#ifndef CLI_FIXES_H
#define CLI_FIXES_H

#include "host/program.h"
#include "host/report.h"

/* Rewrites the files, says on `log` what it changed, and adds the number of edits to `made`. The
 * program is then read anew. If a file cannot be read or written, this complains and gives false.
 * Either way the program must still be closed. */
bool fix_program(rio_vm *vm, program_file *program, const char *const *definitions, FILE *log,
                 int *made);

#endif
