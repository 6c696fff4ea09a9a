#include "host/progress.h"

#include "platform/clock.h"
#include "platform/terminal.h"

#define DELAY RIO_SECOND
#define PERIOD (200 * RIO_MILLISECOND)
#define CLEAR_LINE "\r\033[K"

progress_line progress_begin(void) {
  return (progress_line){.is_wanted = is_terminal(stderr), .due = wall_clock() + DELAY};
}

bool progress_is_due(progress_line *self) {
  if (!self->is_wanted || wall_clock() < self->due) return false;
  self->due = wall_clock() + PERIOD;
  return true;
}

void progress_show(progress_line *self, const char *text) {
  fflush(stdout);
  fprintf(stderr, CLEAR_LINE "%.*s", terminal_columns() - 1, text);
  self->is_shown = true;
}

void progress_clear(progress_line *self) {
  if (self->is_shown) fputs(CLEAR_LINE, stderr);
  self->is_shown = false;
}
