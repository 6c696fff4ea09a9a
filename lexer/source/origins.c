/* The way back from a listing's bytes to the user's files. */
#include "lexer/source/download.h"

static uint32_t offset_in(const rio_origin *run, uint32_t at) { return run->offset + at - run->at; }

bool rioL_listing_add(rio_heap *heap, rio_listing *listing, const char *bytes, uint32_t length,
                      uint32_t origin) {
  uint32_t at = listing->text.count, runs = listing->origins.count;
  bool continues = runs > 0 && offset_in(&listing->origins.items[runs - 1], at) == origin;
  if (length > 0 && !continues && !RIO_PUSH(heap, &listing->origins, (rio_origin){at, origin}))
    return false;
  return rioC_bytes_append(heap, &listing->text, bytes, length);
}

void rioL_listing_cut(rio_listing *listing, uint32_t length) {
  listing->text.count = length;
  while (listing->origins.count > 0 &&
         listing->origins.items[listing->origins.count - 1].at >= length)
    listing->origins.count--;
}

static uint32_t run_holding(const rio_listing *listing, uint32_t at) {
  uint32_t low = 0, high = listing->origins.count;
  while (high - low > 1) {
    uint32_t middle = low + (high - low) / 2;
    if (listing->origins.items[middle].at <= at)
      low = middle;
    else
      high = middle;
  }
  return low;
}

static bool holds(const rio_listing *listing, uint32_t run, uint32_t at) {
  const rio_origin *runs = listing->origins.items;
  uint32_t count = listing->origins.count;
  return run < count && runs[run].at <= at && (run + 1 == count || at < runs[run + 1].at);
}

uint32_t rioL_listing_next_origin(const rio_listing *listing, uint32_t at, uint32_t *run) {
  RIO_ASSERT(at < listing->text.count);
  if (!holds(listing, *run, at))
    *run = holds(listing, *run + 1, at) ? *run + 1 : run_holding(listing, at);
  return offset_in(&listing->origins.items[*run], at);
}

uint32_t rioL_listing_origin(const rio_listing *listing, uint32_t at) {
  uint32_t run = 0;
  return rioL_listing_next_origin(listing, at, &run);
}
