/* Quotes, comments and the ends of statements. One small state machine defines them all. It needs
 * no lookahead, so it serves text that arrives a byte at a time as well as it serves the scanner.
 */
#include "lexer/cursor.h"

/* The context after one more byte of a line. */
RIO_INLINE rio_context step(rio_context context, char byte) {
  if (context == RIO_CONTEXT_COMMENT) return context;
  if (context == RIO_CONTEXT_STRING) return byte == '"' ? RIO_CONTEXT_CODE : context;
  if (byte == ';') return RIO_CONTEXT_START;
  if (context == RIO_CONTEXT_PROSE) return context;
  if (byte == '"') return RIO_CONTEXT_STRING;

  /* The manual allows a `'` only as a statement's first character. A later one is an error, and
   * does not hide the statements after it. */
  if (byte == '\'') return context == RIO_CONTEXT_START ? RIO_CONTEXT_COMMENT : RIO_CONTEXT_PROSE;
  if (context == RIO_CONTEXT_CODE) return context;

  /* Any statement that starts with NO is a comment, even `NOTE` or `NOW=1`. */
  if (context == RIO_CONTEXT_AFTER_N) return byte == 'O' ? RIO_CONTEXT_PROSE : RIO_CONTEXT_CODE;
  if (byte == 'N') return RIO_CONTEXT_AFTER_N;
  return rioL_is_blank(byte) ? RIO_CONTEXT_START : RIO_CONTEXT_CODE;
}

RIO_INLINE bool ends_statement(rio_context context, char byte) {
  return rioL_is_line_end(byte) || (byte == ';' && !rioL_hides_semicolon(context));
}

/* Takes a run of bytes that can neither change this context nor begin a splice or a remark. Most
 * bytes are such, and this is only a quicker way past them. */
RIO_INLINE void take_ordinary(rio_cursor *cursor, rio_context context) {
  static const bool IS_NOTABLE[UINT8_MAX + 1] = {
      [';'] = true, ['"'] = true,  ['\''] = true, ['`'] = true,
      ['/'] = true, ['\n'] = true, ['\r'] = true};
  if (context == RIO_CONTEXT_START || context == RIO_CONTEXT_AFTER_N) return;
  const unsigned char *text = (const unsigned char *)cursor->input->text;
  size_t at = cursor->taken, length = cursor->input->length;
  while (at < length && !IS_NOTABLE[text[at]]) at++;
  cursor->taken = (uint32_t)at;
}

rio_context rioL_context_after(rio_context context, const char *text, size_t length) {
  for (size_t i = 0; i < length; i++)
    context = rioL_is_line_end(text[i]) ? RIO_CONTEXT_START : step(context, text[i]);
  return context;
}

bool rioL_semicolon_ends(const char *typed, size_t length) {
  return ends_statement(rioL_context_after(RIO_CONTEXT_START, typed, length), ';');
}

bool rioL_take_text_run(rio_cursor *cursor, rio_context context) {
  RIO_ASSERT(context == RIO_CONTEXT_PROSE || rioL_hides_semicolon(context));
  for (;;) {
    take_ordinary(cursor, context);
    char byte = rioL_peek(cursor, context);
    if (ends_statement(context, byte)) return false;
    rioL_take(cursor);
    if (step(context, byte) != context) return true;
  }
}

char rioL_next_byte(const rio_input *input, uint32_t offset) {
  rio_cursor cursor = {.input = input, .taken = offset};
  return rioL_take_blanks(&cursor);
}

rio_span rioL_statement_at(const rio_input *input, uint32_t offset) {
  RIO_ASSERT(offset <= input->length);
  rio_cursor cursor = {.input = input, .taken = offset};
  rio_context context = RIO_CONTEXT_START;
  char byte = rioL_take_blanks(&cursor);
  rio_span span = {cursor.taken, cursor.taken};
  while (!ends_statement(context, byte)) {
    uint32_t run = cursor.peeked;
    rioL_take(&cursor);
    context = step(context, byte);
    take_ordinary(&cursor, context);
    /* Closing blanks are left out, unless they are part of a string or a comment. */
    uint32_t end = cursor.taken;
    while (context == RIO_CONTEXT_CODE && end > run && rioL_is_blank(input->text[end - 1])) end--;
    if (end > run) span.end = end;
    byte = rioL_peek(&cursor, context);
  }
  return span;
}

uint32_t rioL_spell(const rio_input *input, rio_span span, rio_context context, char *spelling,
                    size_t size) {
  RIO_ASSERT(size > 0);
  rio_cursor cursor = {.input = input, .taken = span.begin};
  uint32_t length = 0;
  while (length + 1 < size && cursor.taken < span.end) {
    char byte = rioL_peek(&cursor, context);
    if (cursor.peeked >= span.end || rioL_is_line_end(byte)) break;
    rioL_take(&cursor);
    context = step(context, byte);
    spelling[length++] = byte;
  }
  spelling[length] = '\0';
  return length;
}
