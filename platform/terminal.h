/* The standard streams, and the terminal that may be behind them. */
#ifndef PLATFORM_TERMINAL_H
#define PLATFORM_TERMINAL_H

#include <stdbool.h>
#include <stdio.h>

/* The descriptors of the standard streams. */
enum { STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR };

bool is_terminal(FILE *stream);

/* True on a terminal, unless NO_COLOR is set or TERM is dumb. */
bool wants_colour(FILE *stream);

/* Whether what is typed can be edited in place on this stream. */
bool can_edit_lines(FILE *stream);

/* The width of standard input's terminal, or 80 if that is not known. */
int terminal_columns(void);

typedef enum read_result {
  READ_SOME,
  READ_NOTHING_YET, /* a signal came first */
  READ_ENDED,       /* a terminal may be read again after this */
  READ_FAILED
} read_result;

/* Takes what has come on standard input, and waits if nothing has. It goes past stdin's buffer.
 * `count` is 0 unless the result is READ_SOME. */
read_result read_standard_input(char *bytes, size_t size, size_t *count);

/* Whether that would come back at once. */
bool standard_input_is_ready(void);

/* Whether a write to the descriptor would take some bytes at once. */
bool output_has_space(int descriptor);

/* Writes as much as can be written without waiting, and returns how many bytes are left over. */
size_t write_what_fits(int descriptor, const char *bytes, size_t length);

/* Opens the user's editor on a file, and waits for it. Returns whether it ended well. */
bool run_text_editor(char *path);

#endif
