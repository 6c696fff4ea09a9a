/* The user's files, decoded, and the way from an offset in them back to a line and a column. */
#ifndef RIO_LEXER_FILES_H
#define RIO_LEXER_FILES_H

#include "core/memory.h"
#include "lexer/token.h"

typedef struct rio_file {
  uint32_t name;       /* offset in `names` */
  uint32_t first_line; /* index in `line_starts` */
} rio_file;

/* A program's file and those it includes, end to end. All zeroes is an empty set. */
typedef struct rio_files {
  rio_bytes text;  /* UTF-8; each line ends in LF */
  rio_bytes names; /* each ends in a NUL */
  RIO_LIST(rio_file) files;
  RIO_LIST(uint32_t) line_starts; /* offsets in `text`, in order */
  unsigned options;               /* the RIO_LEX_ bits under which `text` is read */
} rio_files;

/* Decodes a file onto the end of the set, and gives the span of its text. `raw` changes nothing
 * but its line ends. False if memory ran out. */
bool rioL_files_add(rio_heap *heap, rio_files *files, const rio_source *source, bool raw,
                    rio_span *added);

/* The files' text, for the lexer. With rioL_statement_at, it gives the span of a statement. */
static inline rio_input rioL_files_input(const rio_files *files) {
  return (rio_input){files->text.items, files->text.count, files->options};
}

/* The index in `line_starts` of the line that holds an offset, and in `files` of a line's file. */
uint32_t rioL_files_line(const rio_files *files, uint32_t offset);
uint32_t rioL_files_file(const rio_files *files, uint32_t line);

/* The place of a span, cut at the end of its first line. `program_line` is left at -1. */
rio_place rioL_files_place(const rio_files *files, rio_span span);

/* The place of a span of one line that is in no file, such as a terminal command. */
rio_place rioL_text_place(const char *name, const char *text, size_t length, rio_span span);

void rioL_files_free(rio_heap *heap, rio_files *files);

/* What follows `REM riovm:` on a line, or NULL if it is not such a line. */
const char *rioL_directive(const char *line);

/* On such a line, whatever looks like a space parts words. The first moves past any, and the second
 * gives the length up to the next, or to one of the bytes in `stops`, or to the text's end. */
const char *rioL_directive_skip(const char *text);
size_t rioL_directive_word(const char *text, const char *stops);

/* The ASCII that a pasted character stands for, or NULL. */
const char *rioL_ascii_for(int32_t character);

static inline bool rioL_starts_character(char byte) { return (byte & 0xC0) != 0x80; }

/* How many characters some UTF-8 holds. */
int rioL_characters(const char *text, size_t length);

#endif
