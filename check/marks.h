/* The marks of a template, which a host fills in before a download. */
#ifndef RIO_CHECK_MARKS_H
#define RIO_CHECK_MARKS_H

#include "check/text.h"

/* Offsets from the mark's start. A mark that cannot be filled in by name has an empty one. */
typedef struct rio_mark {
  uint32_t length;
  rio_span name;
} rio_mark;

/* The mark that a text starts with, such as `${name}`, `{{ name }}`, `%(name)d`, `\name\` or
 * `{name}`. Its length is 0 if there is none. The text ends in a NUL, and no mark passes a line's
 * end. What would pass for a formatter is a mark only with `is_eager`. */
rio_mark rioA_mark_at(const char *text, bool is_eager);

#endif
