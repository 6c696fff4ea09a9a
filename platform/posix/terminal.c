#include "platform/terminal.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80 };

bool is_terminal(FILE *stream) { return isatty(fileno(stream)); }

bool wants_colour(FILE *stream) {
  const char *refusal = getenv("NO_COLOR"), *kind = getenv("TERM");
  if (refusal && *refusal) return false;
  return is_terminal(stream) && !(kind && strcmp(kind, "dumb") == 0);
}

bool can_edit_lines(FILE *stream) {
  const char *kind = getenv("TERM");
  return is_terminal(stdin) && is_terminal(stream) && kind && *kind && strcmp(kind, "dumb") != 0;
}

int terminal_columns(void) {
  struct winsize size;
  const bool is_known = ioctl(STDIN_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1;
  return is_known ? size.ws_col : USUAL_COLUMNS;
}

read_result read_standard_input(char *bytes, size_t size, size_t *count) {
  ssize_t taken = read(STDIN_FILENO, bytes, size);
  /* Whoever shares the input with us may have made it non-blocking. */
  while (taken < 0 && errno == EAGAIN && poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, -1) > 0)
    taken = read(STDIN_FILENO, bytes, size);
  *count = taken > 0 ? (size_t)taken : 0;
  if (taken >= 0) return taken > 0 ? READ_SOME : READ_ENDED;
  return errno == EINTR ? READ_NOTHING_YET : READ_FAILED;
}

static bool is_ready(int descriptor, short events) {
  return poll(&(struct pollfd){descriptor, events, 0}, 1, 0) > 0;
}

bool standard_input_is_ready(void) { return is_ready(STDIN_FILENO, POLLIN); }
bool output_has_space(int descriptor) { return is_ready(descriptor, POLLOUT); }

/* A pipe that has any space has space for PIPE_BUF bytes. */
size_t write_what_fits(int descriptor, const char *bytes, size_t length) {
  while (length > 0 && output_has_space(descriptor)) {
    const ssize_t written = write(descriptor, bytes, length < PIPE_BUF ? length : PIPE_BUF);
    if (written <= 0) break;
    bytes += written;
    length -= (size_t)written;
  }
  return length;
}

/* $EDITOR may hold options, so a shell reads it. The path is passed apart, and stays a path. */
bool run_text_editor(char *path) {
  char shell[] = "sh", option[] = "-c", script[] = "eval \"${VISUAL:-${EDITOR:-vi}}\" '\"$1\"'";
  char *arguments[] = {shell, option, script, shell, path, NULL};
  pid_t child;
  if (posix_spawn(&child, "/bin/sh", NULL, NULL, arguments, environ) != 0) return false;
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return status == 0;
}
