/* One command as its handler sees it, with its values already held to the table's ranges. */
#ifndef RIO_VM_CALL_H
#define RIO_VM_CALL_H

#include "vm/vm.h"

struct rio_call {
  rio_vm *vm;
  rio_thread *thread; /* NULL at the terminal */
  unsigned id;
  const rio_command_row *row;
  const rio_cell *cell;
  const rio_cell *arguments, *end;
  const char *texts;
  uint32_t letters;
  unsigned given, asked;           /* a bit for each field that is there, and for each `?` */
  rio_num values[RIO_MOST_FIELDS]; /* a field that was left out has its initial value */
  bool is_pure;                    /* set by a handler that tells of its own effects */
};

typedef rio_error rio_handler(rio_call *call);

#define RIO_EACH_ARGUMENT(call, argument)                                                          \
  for (const rio_cell *argument = (call)->arguments; (argument) < (call)->end; (argument)++)

static inline bool rio_given(const rio_call *call, int field) { return call->given >> field & 1; }
static inline bool rio_asked(const rio_call *call, int field) { return call->asked >> field & 1; }

static inline int32_t rio_integer(const rio_call *call, int field) {
  return rio_whole(call->values[field]);
}

static inline const char *rio_text_of(const rio_call *call, const rio_cell *argument) {
  return call->texts + rio_wide(argument);
}

/* The argument for a field, or NULL. */
const rio_cell *rio_argument_at(const rio_call *call, int field);

/* The first of the command's letters, from 0 for A. */
int rio_first_letter(const rio_call *call);

rio_error rio_run_command(rio_vm *vm, const rio_cell *cell, const char *texts);

/* Calls a host's command or function. */
rio_error rio_call_host(rio_vm *vm, const rio_extension *extension, const rio_num *arguments,
                        int count, rio_num *result);

#endif
