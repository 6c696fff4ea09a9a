/* Edits to a file as it was saved, which keep its encoding and its line ends. */
#include <string.h>

#include "core/compiler.h"
#include "core/sized.h"
#include "lexer/source/decode.h"

/* A place in a file, both as an edit names it and as a byte. */
typedef struct cursor {
  rio_decoder decoder;
  int line, column;
  const char *line_end; /* the one last passed, and before that the file's first */
} cursor;

static bool is_at_end(const rio_decoder *decoder) { return decoder->next == decoder->end; }

/* Moves past the next character if it is this one. */
static bool accept(rio_decoder *decoder, int32_t character) {
  rio_decoder ahead = *decoder;
  if (is_at_end(&ahead) || rioL_decode(&ahead) != character) return false;
  *decoder = ahead;
  return true;
}

/* A byte order mark has no column, and stays in front of whatever is put in after it. */
static void skip_marks(rio_decoder *decoder) {
  while (accept(decoder, RIO_BYTE_ORDER_MARK)) continue;
}

/* Moves past a character or a line end. */
static void advance(cursor *at) {
  int32_t character = rioL_decode(&at->decoder);
  at->column++;
  if (character == '\r') at->line_end = accept(&at->decoder, '\n') ? "\r\n" : "\r";
  if (character == '\n') at->line_end = "\n";
  if (character == '\r' || character == '\n') {
    at->line++;
    at->column = 1;
  }
  skip_marks(&at->decoder);
}

static cursor start_of(const rio_source *source) {
  cursor start = {rioL_decoder_of(source), 1, 1, "\n"};
  skip_marks(&start.decoder);
  cursor ahead = start;
  while (ahead.line == 1 && !is_at_end(&ahead.decoder)) advance(&ahead);
  start.line_end = ahead.line_end;
  return start;
}

/* Moves forward to a place, and says whether it is there. */
static bool seek(cursor *at, int line, int column) {
  while (!is_at_end(&at->decoder) && (at->line < line || (at->line == line && at->column < column)))
    advance(at);
  return at->line == line && at->column == column;
}

/* A file of bytes is taken to be as its first character past ASCII is. */
static rio_encoding encoding_of(const rio_source *source) {
  rio_decoder decoder = rioL_decoder_of(source);
  if (decoder.encoding != RIO_UTF8) return decoder.encoding;
  while (!is_at_end(&decoder) && *decoder.next < 0x80) decoder.next++;
  if (is_at_end(&decoder)) return RIO_UTF8;
  const uint8_t *first = decoder.next;
  rioL_decode(&decoder);
  return decoder.next - first == 1 ? RIO_WINDOWS_1252 : RIO_UTF8;
}

typedef struct output {
  rio_encoding encoding;
  rio_writer *write;
  void *user;
} output;

static void put_bytes(const output *out, const uint8_t *begin, const uint8_t *end) {
  if (end > begin) out->write(out->user, (const char *)begin, (size_t)(end - begin));
}

static void put_character(const output *out, int32_t character) {
  uint8_t bytes[4];
  put_bytes(out, bytes, bytes + rioL_encode(out->encoding, character, bytes));
}

static void put_text(const output *out, const char *text, const char *line_end) {
  rio_decoder decoder = {(const uint8_t *)text, (const uint8_t *)text + strlen(text), RIO_UTF8};
  while (!is_at_end(&decoder)) {
    int32_t character = rioL_decode(&decoder);
    if (character != '\n')
      put_character(out, character);
    else
      for (const char *part = line_end; *part; part++) put_character(out, *part);
  }
}

static bool are_in_order(cursor at, const rio_edit *edits, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (!edits[i].text || !seek(&at, edits[i].line, edits[i].column) ||
        !seek(&at, edits[i].end_line, edits[i].end_column))
      return false;
  return true;
}

rio_status rio_source_edit(const rio_source *source, const rio_edit *edits, size_t count,
                           rio_writer *write, void *user) {
  rio_source own;
  if (!write || (count > 0 && !edits) || !rioC_adopt_source(&own, source)) return RIO_INVALID;
  cursor at = start_of(&own);
  if (!are_in_order(at, edits, count)) return RIO_INVALID;
  const output out = {encoding_of(&own), write, user};
  const uint8_t *unwritten = own.bytes;
  for (size_t i = 0; i < count; i++) {
    seek(&at, edits[i].line, edits[i].column);
    put_bytes(&out, unwritten, at.decoder.next);
    put_text(&out, edits[i].text, at.line_end);
    seek(&at, edits[i].end_line, edits[i].end_column);
    unwritten = at.decoder.next;
  }
  put_bytes(&out, unwritten, at.decoder.end);
  return RIO_OK;
}
