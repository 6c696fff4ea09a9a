/* How the command speaks to its user. */
#ifndef HOST_REPORT_H
#define HOST_REPORT_H

#include <riovm.h>
#include <stdio.h>

#include "host/text.h"
#include "platform/terminal.h"

typedef enum exit_status {
  STATUS_FINE,
  STATUS_FAILED,   /* the program, check or test failed */
  STATUS_USAGE,    /* wrong usage, or a file that cannot be read or written */
  STATUS_DEVICE,   /* a device failed */
  STATUS_UNDECIDED /* a proof came to no answer */
} exit_status;

/* As a shell reports a process that the signal has ended. */
static inline exit_status status_after_signal(int number) { return (exit_status)(128 + number); }

/* Writes `riovm: TEXT` and a line end to standard error, after any pending standard output.
 * The text is printed as by print_harmless. */
void complain(const char *format, ...) HOST_PRINTF(1, 2);

/* Both write `\xNN` for what a terminal would obey. Only the first keeps line ends and tabs. */
void print_harmless(FILE *stream, const char *text);
void print_name(FILE *stream, const char *name);

/* Has `clear` called before each complaint, to take a prompt off the terminal. NULL ends that. */
void before_complaints(void (*clear)(void *user), void *user);

/* What the library says of a controller's error code, or NULL if there is no such code. */
const rio_help *help_for_error(int code);

/* A rio_writer and a rio_diagnostic_fn, whose user is a FILE. */
void write_to_stream(void *stream, const char *bytes, size_t length);
void print_diagnostic(void *stream, const rio_diagnostic *diagnostic);

#endif
