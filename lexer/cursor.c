/* What the controller never sees of a text: splices, and the lines that the download tool drops. */
#include "lexer/cursor.h"

#include <string.h>

rio_input rioL_line_input(const char *line) { return (rio_input){line, (uint32_t)strlen(line), 0}; }

static bool has_at(const rio_input *input, uint32_t offset, const char *word) {
  size_t length = strlen(word);
  return input->length - offset >= length && memcmp(input->text + offset, word, length) == 0;
}

uint32_t rioL_line_end(const rio_input *input, uint32_t offset) {
  while (offset < input->length && !rioL_is_line_end(input->text[offset])) offset++;
  return offset;
}

uint32_t rioL_next_line(const rio_input *input, uint32_t offset) {
  offset = rioL_line_end(input, offset);
  if (has_at(input, offset, "\r\n")) return offset + 2;
  return offset < input->length ? offset + 1 : offset;
}

bool rioL_is_preprocessed(const char *text, size_t length) {
  rio_input input = {text, (uint32_t)length, 0};
  return has_at(&input, 0, "##") && has_at(&input, rioL_next_line(&input, 0), "##");
}

bool rioL_begins_remark(const rio_input *input, uint32_t offset) {
  return (input->options & RIO_LEX_PREPROCESSED) && has_at(input, offset, "//");
}

rio_token_kind rioL_dropped_line(const rio_input *input, uint32_t offset) {
  uint32_t first = rioL_after_blanks(input, offset);
  if ((input->options & RIO_LEX_FILE) && has_at(input, first, "REM")) {
    /* The tool drops even `REMAIN=1` if it starts its line. Indented, that is an assignment. */
    bool is_longer_word = first + 3 < input->length && rioL_is_word(input->text[first + 3]);
    return first > offset && is_longer_word ? RIO_TOKEN_END : RIO_TOKEN_REMARK;
  }
  if (!(input->options & RIO_LEX_PREPROCESSED)) return RIO_TOKEN_END;
  if (has_at(input, first, "##")) return RIO_TOKEN_DIRECTIVE;
  return rioL_begins_remark(input, first) ? RIO_TOKEN_REMARK : RIO_TOKEN_END;
}

/* Passes what the download tool trims from the end of a line: blanks, semicolons and a remark. */
static uint32_t after_trimmings(const rio_input *input, uint32_t offset, rio_context context) {
  offset = rioL_after_blanks(input, offset);
  while (!rioL_hides_semicolon(context) && has_at(input, offset, ";"))
    offset = rioL_after_blanks(input, offset + 1);
  bool has_remark = context != RIO_CONTEXT_STRING && rioL_begins_remark(input, offset);
  return has_remark ? rioL_line_end(input, offset) : offset;
}

uint32_t rioL_splice_end(const rio_input *input, uint32_t offset, rio_context context) {
  if (!(input->options & RIO_LEX_BACKTICK) || !has_at(input, offset, "`")) return offset;
  uint32_t end = offset + 1;
  if (input->options & RIO_LEX_FILE) end = after_trimmings(input, end, context);
  if (end < input->length && !rioL_is_line_end(input->text[end])) return offset;

  end = rioL_next_line(input, end);
  while (rioL_dropped_line(input, end) != RIO_TOKEN_END) end = rioL_next_line(input, end);
  /* People indent a continued line, so its blanks count only inside a string. */
  return context == RIO_CONTEXT_STRING ? end : rioL_after_blanks(input, end);
}

uint32_t rioL_after_splices(const rio_input *input, uint32_t offset, rio_context context) {
  for (;;) {
    uint32_t end = rioL_splice_end(input, offset, context);
    if (end == offset) return offset;
    offset = end;
  }
}
