#include "editor/language/source.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static void index_lines(source_text *self) {
  const char *text = text_of(&self->text);
  self->line_starts.count = 0;
  *LIST_ADD(&self->line_starts) = 0;
  for (size_t at = 0; at < self->text.length; at++)
    if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n'))
      *LIST_ADD(&self->line_starts) = at + 1;
}

source_text *source_new(const char *path, const char *bytes, size_t length) {
  source_text *self = host_alloc(sizeof *self);
  self->path = path_tidied(path);
  rio_source_decode(&(rio_source)RIO_SOURCE_INIT(path, bytes, length), text_append, &self->text);
  index_lines(self);
  return self;
}

void source_splice(source_text *self, size_t begin, size_t end, text_span inserted) {
  assert(begin <= end && end <= self->text.length);
  text_buffer spliced = {0};
  text_append(&spliced, text_of(&self->text), begin);
  text_append(&spliced, inserted.start, inserted.length);
  text_append(&spliced, text_of(&self->text) + end, self->text.length - end);
  text_free(&self->text);
  self->text = spliced;
  index_lines(self);
}

void source_free(source_text *self) {
  if (!self) return;
  free(self->path);
  text_free(&self->text);
  free(self->line_starts.items);
  free(self);
}

text_span source_line(const source_text *self, int line) {
  if (line < 1 || line > source_line_count(self)) return (text_span){"", 0};
  const size_t *starts = self->line_starts.items + line - 1;
  size_t end = line < source_line_count(self) ? starts[1] - 1 : self->text.length;
  if (end > starts[0] && self->text.bytes[end - 1] == '\r') end--;
  return (text_span){text_of(&self->text) + starts[0], end - starts[0]};
}

size_t span_offset(text_span line, int column) {
  size_t at = 0;
  for (; column > 1 && at < line.length; column--) {
    at++;
    while (at < line.length && is_utf8_tail(line.start[at])) at++;
  }
  return at;
}

int span_characters(text_span span) {
  int count = 0;
  for (size_t i = 0; i < span.length; i++)
    if (!is_utf8_tail(span.start[i])) count++;
  return count;
}

/* A character of four bytes takes two units. */
int span_utf16_length(text_span span) {
  int count = span_characters(span);
  for (size_t i = 0; i < span.length; i++)
    if ((unsigned char)span.start[i] >= 0xF0) count++;
  return count;
}

text_span span_before(text_span line, int column) {
  return (text_span){line.start, span_offset(line, column)};
}

text_span span_from(text_span line, int column) {
  const size_t offset = span_offset(line, column);
  return (text_span){line.start + offset, line.length - offset};
}

int position_compare(text_position first, text_position second) {
  if (first.line != second.line) return first.line < second.line ? -1 : 1;
  if (first.column != second.column) return first.column < second.column ? -1 : 1;
  return 0;
}

/* Takes the last name off a path that ends in `/`, unless that is its root or a `..`. */
static bool climb(text_buffer *path, size_t root) {
  if (path->length == root) return false;
  size_t start = path->length - 1;
  while (start > root && path->bytes[start - 1] != '/') start--;
  if (strcmp(path->bytes + start, "../") == 0) return false;
  text_cut(path, start);
  return true;
}

char *path_tidied(const char *path) {
  text_buffer tidy = {0};
  const bool has_drive = isalpha((unsigned char)path[0]) && path[1] == ':' && path[2] &&
                         strchr("/\\", path[2]) != NULL;
  /* Elsewhere than on Windows, a backslash is a character like any other. */
  const char *separators = has_drive || starts_with(path, "\\\\") ? "/\\" : "/";
  if (has_drive) {
    text_printf(&tidy, "%c:", tolower((unsigned char)path[0]));
    path += 2;
  }
  /* Two at the start name a server. */
  text_append(&tidy, "//", strspn(path, separators) == 2 ? 2 : strspn(path, separators) > 0);
  const size_t root = tidy.length;
  for (path += strspn(path, separators); *path; path += strspn(path, separators)) {
    const size_t length = strcspn(path, separators);
    const bool is_here = length == 1 && *path == '.';
    const bool is_up = length == 2 && starts_with(path, "..");
    if (!is_here && !(is_up && climb(&tidy, root))) text_printf(&tidy, "%.*s/", (int)length, path);
    path += length;
  }
  if (tidy.length > root) text_cut(&tidy, tidy.length - 1);
  char *result = host_format("%s", text_of(&tidy));
  text_free(&tidy);
  return result;
}
