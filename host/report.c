#include "host/report.h"

#include <stdlib.h>

static void (*clear_terminal)(void *user);
static void *clear_terminal_user;

void before_complaints(void (*clear)(void *user), void *user) {
  clear_terminal = clear;
  clear_terminal_user = user;
}

void complain(const char *format, ...) {
  if (clear_terminal) clear_terminal(clear_terminal_user);
  fflush(stdout);
  va_list arguments;
  va_start(arguments, format);
  fputs("riovm: ", stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
}

const rio_help *help_for_error(int code) {
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++)
    if (help->topic == RIO_TOPIC_ERROR && strtol(help->name, NULL, 10) == code) break;
  return help;
}

void write_to_stream(void *stream, const char *bytes, size_t length) {
  if (length > 0) fwrite(bytes, 1, length, stream);
}

void print_diagnostic(void *stream, const rio_diagnostic *diagnostic) {
  if (stream != stdout) fflush(stdout);
  rio_diagnostic_write(diagnostic, wants_colour(stream), write_to_stream, stream);
}
