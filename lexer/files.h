/* The user's files, decoded, and the way from an offset in them back to a line and a column. */
#ifndef RIO_LEXER_FILES_H
#define RIO_LEXER_FILES_H

#include "core/finding.h"
#include "core/memory.h"

typedef struct rio_file {
  uint32_t name;       /* offset in `names` */
  uint32_t first_line; /* index in `line_starts` */
} rio_file;

/* A program's file and those it includes, end to end. All zeroes is an empty set. */
typedef struct rio_files {
  rio_bytes text; /* UTF-8; each line ends in LF */
  rio_bytes names;
  RIO_LIST(rio_file) files;
  RIO_LIST(uint32_t) line_starts;
} rio_files;

/* The place of a span, cut at the end of its first line. `program_line` is left at -1. */
rio_place rio_files_place(const rio_files *files, rio_span span);

/* The place of a span of one line that is in no file, such as a terminal command. */
rio_place rio_text_place(const char *name, const char *text, size_t length, rio_span span);

void rio_files_free(rio_heap *heap, rio_files *files);

#endif
