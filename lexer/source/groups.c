/* Backtick groups: a program line with the lines that continue it, which are read as one. */
#include "lexer/source/download.h"

bool rioL_listing_continues(const rio_listing *listing, uint32_t line) {
  RIO_ASSERT(line < rioL_listing_lines(listing));
  const uint32_t *starts = listing->line_starts.items + line;
  bool is_empty = starts[1] - starts[0] == 1;
  return (listing->files.options & RIO_LEX_BACKTICK) && !is_empty &&
         listing->text.items[starts[1] - 2] == '`';
}

uint32_t rioL_listing_next_group(const rio_listing *listing, uint32_t line) {
  RIO_ASSERT(line < rioL_listing_lines(listing));
  while (line + 1 < rioL_listing_lines(listing) && rioL_listing_continues(listing, line)) line++;
  return line + 1;
}

static bool append(rio_heap *heap, rio_group *group, const rio_listing *listing, rio_span span) {
  uint32_t length = span.end - span.begin;
  RIO_ASSERT(span.end < listing->text.count);
  if (!rioC_bytes_append(heap, &group->text, listing->text.items + span.begin, length))
    return false;
  if (!RIO_RESERVE(heap, &group->origins, length + 1)) return false;
  /* The origin past the text's end is there to copy, since every line of a listing has its LF. */
  uint32_t *origins = group->origins.items + group->origins.count;
  for (uint32_t i = 0; i <= length; i++)
    origins[i] = rioL_listing_next_origin(listing, span.begin + i, &group->run);
  group->origins.count += length;
  return true;
}

bool rioL_group_read(rio_heap *heap, rio_group *group, const rio_listing *listing, uint32_t line) {
  rio_input input = rioL_listing_input(listing);
  rio_span first = {listing->line_starts.items[line], listing->line_starts.items[line + 1] - 1};
  while (rioL_is_blank(input.text[first.begin])) first.begin++;
  group->text.count = 0;
  group->origins.count = 0;
  if (!rioL_listing_continues(listing, line)) return append(heap, group, listing, first);

  /* A group of nothing but backticks still needs its NUL and its last origin. */
  if (!append(heap, group, listing, (rio_span){first.begin, first.begin})) return false;
  rio_stream stream = rioL_stream_at(input, first.begin);
  for (;;) {
    rio_lexeme token = rioL_stream_next(&stream);
    if (token.kind == RIO_TOKEN_LINE_END || token.kind == RIO_TOKEN_END) return true;
    if (rioL_stream_in_splice(&stream)) continue;
    if (!append(heap, group, listing, (rio_span){token.begin, token.end})) return false;
  }
}

void rioL_group_free(rio_heap *heap, rio_group *group) {
  RIO_CLEAR(heap, &group->text);
  RIO_CLEAR(heap, &group->origins);
}
