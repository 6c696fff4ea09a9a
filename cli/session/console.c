/* A run's messages go to standard output, and all else to standard error. */
#include <string.h>

#include "cli/session/session.h"
#include "host/duration.h"
#include "host/threads.h"

/* A CR is held back until the next byte shows whether it is part of a line end. */
static void print_with_lf(session *self, const char *text, size_t length) {
  const char *end = text + length;
  if (self->holds_cr && *text != '\n') putchar_unlocked('\r');
  self->holds_cr = false;
  while (text < end) {
    const char *cr = memchr(text, '\r', (size_t)(end - text));
    fwrite_unlocked(text, 1, (size_t)((cr ? cr : end) - text), stdout);
    if (!cr) return;
    self->holds_cr = cr + 1 == end;
    if (self->holds_cr) return;
    const bool is_line_end = cr[1] == '\n';
    putchar_unlocked(is_line_end ? '\n' : '\r');
    text = cr + 1 + is_line_end;
  }
}

static void print_message(session *self, const char *text, size_t length) {
  if (length == 0) return;
  progress_clear(&self->pacer.progress);
  if (self->settings->raw)
    fwrite(text, 1, length, stdout);
  else
    print_with_lf(self, text, length);
  self->pacer.mid_line = text[length - 1] != '\n';
  /* Pictures are still worth finishing when nobody reads the messages, if the run has an end. */
  const bool is_drawing = self->timeline && self->pacer.limit != RIO_FOREVER;
  if (ferror_unlocked(stdout) && !is_drawing) pacer_stop(&self->pacer);
}

/* Standard output is flushed first, so that the two stay in order where they go to one place. */
static void turn_to_errors(session *self) {
  progress_clear(&self->pacer.progress);
  fflush(stdout);
}

static void print_aside(session *self, const char *text, size_t length) {
  while (length > 0 && (text[length - 1] == '\n' || text[length - 1] == '\r')) length--;
  turn_to_errors(self);
  fprintf(stderr, "%.*s\n", (int)length, text);
}

static void print_trace(session *self, const rio_event *event) {
  const rio_line *line = rio_line_at(self->vm, event->line);
  if (!line) return;
  text_buffer place = {0};
  describe_place(&line->place, &place);
  turn_to_errors(self);
  fprintf(stderr, "%12.6fs  thread %d  %s  %03d %.*s\n", (double)event->time / (double)RIO_SECOND,
          event->thread, text_of(&place), event->line, (int)line->length, line->text);
  text_free(&place);
}

/* A scenario reports run-time errors itself, since it may be expecting them. */
static void print_finding(session *self, const rio_diagnostic *finding) {
  bool is_run_time_error = finding->severity == RIO_ERROR && finding->thread >= 0;
  if (finding->handled || (is_run_time_error && self->player)) return;
  self->has_failed |= is_run_time_error;
  turn_to_errors(self);
  print_diagnostic(stderr, finding);
  if (is_run_time_error && finding->code && strcmp(finding->rule, "runtime") != 0)
    complain("`riovm check` finds every such mistake before a run, and suggests fixes");
}

void console_notice(session *self, const rio_event *event) {
  switch (event->kind) {
  case RIO_EVENT_MESSAGE: print_message(self, event->text, event->length); break;
  case RIO_EVENT_REPORT:
  case RIO_EVENT_TRACE: print_aside(self, event->text, event->length); break;
  case RIO_EVENT_DIAGNOSTIC: print_finding(self, event->diagnostic); break;
  case RIO_EVENT_LINE: print_trace(self, event); break;
  default: break;
  }
}

void console_reply(session *self) {
  for (const char *rest = rio_reply(self->vm, NULL); *rest;) {
    rest += strspn(rest, ":");
    size_t length = strcspn(rest, "\n");
    if (rest[length] == '\n')
      length++;
    else
      while (length > 0 && rest[length - 1] == ':') length--;
    print_message(self, rest, length);
    rest += length;
  }
}

void console_finish(session *self) {
  if (self->holds_cr) putchar('\r');
  turn_to_errors(self);
}
