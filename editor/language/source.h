/* A file's text, and places in it. As in the library, lines and columns count from 1, and columns
 * count characters. */
#ifndef EDITOR_SOURCE_H
#define EDITOR_SOURCE_H

#include <riovm.h>

#include "host/text.h"
#include "platform/path.h"

typedef struct text_position {
  int line, column;
} text_position;

/* `end` is the first character that is not in it. */
typedef struct text_range {
  text_position start, end;
} text_range;

typedef struct source_text {
  char *path; /* as path_tidied gives it */
  text_buffer text;
  LIST_OF(size_t) line_starts; /* A text that ends in a line end has an empty line after that. */
} source_text;

/* Decodes a file as it was saved, to UTF-8 with LF line ends. */
source_text *source_new(const char *path, const char *bytes, size_t length);

/* Replaces the bytes from `begin` up to `end` with others, which are not decoded. So an editor's
 * text can be kept byte for byte, with any line ends. */
void source_splice(source_text *self, size_t begin, size_t end, text_span inserted);

void source_free(source_text *self);

/* Without its line end. A line that the text lacks is empty. */
text_span source_line(const source_text *self, int line);

static inline int source_line_count(const source_text *self) {
  return (int)self->line_starts.count;
}

/* The offset of a column in a line, or the line's length if it has no such column. */
size_t span_offset(text_span line, int column);
int span_characters(text_span span);
int span_utf16_length(text_span span);

/* Each is cut short at the line's end. */
text_span span_before(text_span line, int column);
text_span span_from(text_span line, int column);

/* Below 0 if the first comes before the second, and 0 if they are the same. */
int position_compare(text_position first, text_position second);

static inline text_range range_on_line(int line, int column, int length) {
  return (text_range){{line, column}, {line, column + length}};
}

/* A cursor at either end of a range is on it. */
static inline bool range_touches(text_range range, text_position at) {
  return position_compare(range.start, at) <= 0 && position_compare(at, range.end) <= 0;
}

/* The one spelling of a path: with `/` between names, no `.` or `..` that can be taken out, and a
 * drive's letter in lower case. It looks at no disk. The caller frees the result. */
char *path_tidied(const char *path);

#endif
