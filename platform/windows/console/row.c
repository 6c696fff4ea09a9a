#include "platform/windows/console/row.h"

#include <io.h>
#include <limits.h>
#include <string.h>
#include <utf8proc.h>

#include "platform/terminal.h"

enum { TAB_STOP = 8, BUFFER_SIZE = 2048 };

/* Goes along a text, and draws what lies between two columns. It writes past the stream, which has
 * no buffer and would send a byte at a time. */
typedef struct pen {
  FILE *out;
  int column, first, end;
  char bytes[BUFFER_SIZE];
  size_t length;
} pen;

static void flush(pen *self) {
  _write(_fileno(self->out), self->bytes, (unsigned)self->length);
  self->length = 0;
}

static void put(pen *self, const char *bytes, size_t length) {
  if (self->length + length > BUFFER_SIZE) flush(self);
  memcpy(self->bytes + self->length, bytes, length);
  self->length += length;
}

/* A character that is partly out of view is drawn as blanks. */
static void put_cells(pen *self, const char *bytes, size_t length, int width) {
  const bool is_whole = bytes && self->column >= self->first && self->column + width <= self->end;
  if (is_whole) put(self, bytes, length);
  for (int i = 0; i < width; i++, self->column++)
    if (!is_whole && self->column >= self->first && self->column < self->end) put(self, " ", 1);
}

static void put_text(pen *self, const char *text, size_t length) {
  for (size_t at = 0; at < length;) {
    utf8proc_int32_t code;
    const utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)text + at,
                                                   (utf8proc_ssize_t)(length - at), &code);
    if (size > 0 && code == '\t')
      put_cells(self, NULL, 0, TAB_STOP - self->column % TAB_STOP);
    else if (size <= 0 || utf8proc_category(code) == UTF8PROC_CATEGORY_CC)
      put_cells(self, "?", 1, 1);
    else
      put_cells(self, text + at, (size_t)size, utf8proc_charwidth(code));
    at += size > 0 ? (size_t)size : 1;
  }
}

static int column_after(const char *prompt, const char *line, size_t length) {
  pen measure = {.first = INT_MAX};
  put_text(&measure, prompt, strlen(prompt));
  put_text(&measure, line, length);
  return measure.column;
}

static void draw_between(pen *self, const char *prompt, const char *line) {
  put(self, "\r", 1);
  put_text(self, prompt, strlen(prompt));
  put_text(self, line, strlen(line));
  put(self, "\033[K", 3);
}

void row_draw(FILE *out, const char *prompt, const char *line, size_t cursor, int *first_column) {
  const int width = terminal_columns() - 1, at = column_after(prompt, line, cursor);
  if (at < width) *first_column = 0;
  if (at < *first_column) *first_column = at - width / 2;
  if (at > *first_column + width) *first_column = at - width;
  pen drawing = {out, .first = *first_column, .end = *first_column + width};
  draw_between(&drawing, prompt, line);
  char move[16];
  put(&drawing, move, (size_t)snprintf(move, sizeof move, "\033[%dG", at - *first_column + 1));
  flush(&drawing);
}

void row_draw_whole(FILE *out, const char *prompt, const char *line) {
  pen drawing = {out, .end = INT_MAX};
  draw_between(&drawing, prompt, line);
  flush(&drawing);
}

void row_clear(FILE *out) { fputs("\r\033[K", out); }
