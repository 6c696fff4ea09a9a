/* How the lexer reads bytes: as the controller will see them, with continued lines joined.
 *
 * A splice is all that lies between the two halves of a continued line: the backtick, its line end
 * and the next line's indent. In a file it also takes in what the download tool drops there. A
 * cursor steps over splices, so no rule of the scanner has to mention them. */
#ifndef RIO_LEXER_CURSOR_H
#define RIO_LEXER_CURSOR_H

#include "core/compiler.h"
#include "lexer/token.h"

typedef struct rio_cursor {
  const rio_input *input;
  uint32_t taken;  /* just past the last byte that was taken */
  uint32_t peeked; /* where the byte last peeked at is, which is past any splice at `taken` */
} rio_cursor;

/* Where the splice at `offset` ends, or `offset` if none begins there. */
uint32_t rioL_splice_end(const rio_input *input, uint32_t offset, rio_context context);

/* Where the line that holds `offset` ends, before its line end and after it. */
uint32_t rioL_line_end(const rio_input *input, uint32_t offset);
uint32_t rioL_next_line(const rio_input *input, uint32_t offset);

/* The first offset from here on that is not a blank. */
static inline uint32_t rioL_after_blanks(const rio_input *input, uint32_t offset) {
  while (offset < input->length && rioL_is_blank(input->text[offset])) offset++;
  return offset;
}

/* The offset of the next byte that the controller would see on this line, or of what ends it. */
uint32_t rioL_after_splices(const rio_input *input, uint32_t offset, rio_context context);

/* The next byte, which is not taken yet. The end of the text and a `//` remark both read as LF,
 * since each ends the line. No lexeme holds an LF, so a cursor never passes either. */
RIO_INLINE char rioL_peek(rio_cursor *cursor, rio_context context) {
  const rio_input *input = cursor->input;
  cursor->peeked = cursor->taken;
  if (cursor->peeked >= input->length) return '\n';
  char byte = input->text[cursor->peeked];
  if (RIO_LIKELY(byte != '`' && byte != '/')) return byte;

  cursor->peeked = rioL_after_splices(input, cursor->peeked, context);
  if (cursor->peeked >= input->length) return '\n';
  if (context != RIO_CONTEXT_STRING && rioL_begins_remark(input, cursor->peeked)) return '\n';
  return input->text[cursor->peeked];
}

/* Takes the byte last peeked at. */
RIO_INLINE void rioL_take(rio_cursor *cursor) { cursor->taken = cursor->peeked + 1; }

/* Takes blanks, and leaves the cursor on the byte after them, which it returns. */
RIO_INLINE char rioL_take_blanks(rio_cursor *cursor) {
  char byte = rioL_peek(cursor, RIO_CONTEXT_CODE);
  while (rioL_is_blank(byte)) {
    rioL_take(cursor);
    byte = rioL_peek(cursor, RIO_CONTEXT_CODE);
  }
  cursor->taken = cursor->peeked;
  return byte;
}

/* context.c: takes the rest of a string or a comment, and says whether a quote closed it. */
bool rioL_take_text_run(rio_cursor *cursor, rio_context context);

#endif
