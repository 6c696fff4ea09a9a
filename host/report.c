#include "host/report.h"

#include <stdlib.h>
#include <string.h>

static void (*clear_terminal)(void *user);
static void *clear_terminal_user;

void before_complaints(void (*clear)(void *user), void *user) {
  clear_terminal = clear;
  clear_terminal_user = user;
}

void print_harmless(FILE *stream, const char *text) {
  text_buffer shown = {0};
  while (*text) {
    const size_t length = strcspn(text, "\n\t"), layout = strspn(text + length, "\n\t");
    text_append_harmless(&shown, (text_span){text, length});
    text_append(&shown, text + length, layout);
    text += length + layout;
  }
  fputs(text_of(&shown), stream);
  text_free(&shown);
}

void print_name(FILE *stream, const char *name) {
  text_buffer shown = {0};
  text_append_harmless(&shown, span_of(name));
  fputs(text_of(&shown), stream);
  text_free(&shown);
}

void complain(const char *format, ...) {
  if (clear_terminal) clear_terminal(clear_terminal_user);
  fflush(stdout);
  va_list arguments;
  va_start(arguments, format);
  text_buffer text = {0};
  text_vprintf(&text, format, arguments);
  va_end(arguments);
  fputs("riovm: ", stderr);
  print_harmless(stderr, text_of(&text));
  fputc('\n', stderr);
  text_free(&text);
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
