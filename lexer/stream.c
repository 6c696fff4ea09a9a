/* The lossless token pass. It takes the lexemes of each statement from the scanner, cuts them where
 * a backtick does, and makes tokens of all that lies between them. */
#include <string.h>

#include "lexer/cursor.h"

_Static_assert(RIO_TOKEN_DIRECTIVE + 1 == RIO_TOKEN_COMMENT,
               "rioL_is_in_statement needs layout and remarks to come before every other kind");

/* The context inside a lexeme, as far as it decides what a splice takes in. */
static rio_context context_within(const rio_input *input, rio_lexeme lexeme) {
  if (rioL_is_string(lexeme.kind)) return RIO_CONTEXT_STRING;
  return rioL_runs_to_line_end(input, lexeme) ? RIO_CONTEXT_COMMENT : RIO_CONTEXT_CODE;
}

/* Hands out the text from the stream's offset to `end` as one token. */
static rio_lexeme give(rio_stream *stream, rio_token_kind kind, uint32_t end) {
  RIO_ASSERT(end > stream->offset && end <= stream->input.length);
  rio_lexeme token = {kind, 0, stream->offset, end};
  stream->offset = end;
  return token;
}

/* Hands out as much of the present lexeme as comes before the next splice. */
static rio_lexeme give_piece(rio_stream *stream) {
  const rio_input *input = &stream->input;
  rio_lexeme whole = stream->whole;
  uint32_t end = whole.end;
  for (uint32_t at = stream->offset; at < end; at++)
    if (input->text[at] == '`' && rioL_splice_end(input, at, context_within(input, whole)) > at)
      end = at;
  rio_lexeme piece = give(stream, whole.kind, end);
  piece.op = whole.op;
  return piece;
}

/* The kind of the remark or directive that begins at `offset`, or RIO_TOKEN_END. */
static rio_token_kind remark_at(const rio_input *input, uint32_t offset) {
  char byte = input->text[offset];
  if (byte == '/') return rioL_begins_remark(input, offset) ? RIO_TOKEN_REMARK : RIO_TOKEN_END;
  if (byte != 'R' && byte != '#') return RIO_TOKEN_END;
  uint32_t line = offset;
  while (line > 0 && rioL_is_blank(input->text[line - 1])) line--;
  bool is_first_on_line = line == 0 || rioL_is_line_end(input->text[line - 1]);
  return is_first_on_line ? rioL_dropped_line(input, line) : RIO_TOKEN_END;
}

/* Hands out the next part of a splice: a remark, an indent, or else a continuation, which takes in
 * the rest of its line up to any remark. */
static rio_lexeme give_splice_part(rio_stream *stream) {
  const rio_input *input = &stream->input;
  uint32_t at = stream->offset;
  if (rioL_is_blank(input->text[at]))
    return give(stream, RIO_TOKEN_BLANK, rioL_after_blanks(input, at));
  uint32_t line_end = rioL_line_end(input, at);
  rio_token_kind remark = remark_at(input, at);
  if (remark != RIO_TOKEN_END) return give(stream, remark, line_end);
  const char *slash = memchr(input->text + at, '/', line_end - at);
  uint32_t end = slash ? (uint32_t)(slash - input->text) : rioL_next_line(input, line_end);
  return give(stream, RIO_TOKEN_CONTINUATION, end);
}

/* Notes the splice that begins at the stream's offset, if one does. */
static void look_for_splice(rio_stream *stream) {
  const rio_input *input = &stream->input;
  bool is_in_lexeme = stream->offset < stream->whole.end;
  rio_context context = is_in_lexeme ? context_within(input, stream->whole) : RIO_CONTEXT_CODE;
  uint32_t end = rioL_splice_end(input, stream->offset, context);
  if (end > stream->offset) stream->splice_end = end;
}

/* Scans the next lexeme of a statement, and hands out its first piece. */
static rio_lexeme give_lexeme(rio_stream *stream) {
  const rio_input *input = &stream->input;
  stream->begins_statement = !stream->in_statement;
  stream->whole = stream->in_statement ? rioL_scan(input, stream->offset)
                                       : rioL_scan_first(input, stream->offset);
  stream->in_statement = true;
  RIO_ASSERT(stream->whole.begin == stream->offset);
  return give_piece(stream);
}

rio_lexeme rioL_stream_next(rio_stream *stream) {
  const rio_input *input = &stream->input;
  uint32_t at = stream->offset;
  stream->begins_statement = false;
  if (at >= input->length) return (rio_lexeme){RIO_TOKEN_END, 0, at, at};

  char byte = input->text[at];
  if (byte == '`') look_for_splice(stream);
  if (at < stream->splice_end) return give_splice_part(stream);
  if (at < stream->whole.end) return give_piece(stream);
  if (rioL_is_blank(byte)) return give(stream, RIO_TOKEN_BLANK, rioL_after_blanks(input, at));
  if (byte == ';' || rioL_is_line_end(byte)) {
    stream->in_statement = false;
    return byte == ';' ? give(stream, RIO_TOKEN_SEMICOLON, at + 1)
                       : give(stream, RIO_TOKEN_LINE_END, rioL_next_line(input, at));
  }
  rio_token_kind remark = remark_at(input, at);
  if (remark != RIO_TOKEN_END) return give(stream, remark, rioL_line_end(input, at));
  return give_lexeme(stream);
}

void rioL_mask(char *line) {
  /* A stream never reads again what it has given, unless the text is a file. */
  rio_stream stream = rioL_stream_at(rioL_line_input(line), 0);
  for (;;) {
    rio_lexeme token = rioL_stream_next(&stream);
    size_t length = token.end - token.begin;
    if (token.kind == RIO_TOKEN_END) return;
    if (rioL_is_string(token.kind)) memset(line + token.begin, RIO_MASKED_STRING, length);
    if (rioL_is_comment(token.kind)) memset(line + token.begin, RIO_MASKED_COMMENT, length);
  }
}
