#include "core/digest.h"

#include <string.h>

/* Long inputs are spread over this many digests, whose steps the processor can overlap. */
enum { LANES = 4, WORD = sizeof(uint64_t), STRIPE = LANES * WORD };

static uint64_t word_at(const char *bytes, size_t length) {
  uint64_t word = 0;
  memcpy(&word, bytes, length);
  return word;
}

static void digest_stripes(rio_digest *digest, const char *bytes, size_t count) {
  rio_digest lanes[LANES] = {{0}};
  for (size_t i = 0; i < count; i++)
    for (size_t lane = 0; lane < LANES; lane++)
      rioC_digest_word(&lanes[lane], word_at(bytes + i * STRIPE + lane * WORD, WORD));
  for (size_t lane = 0; lane < LANES; lane++) rioC_digest_word(digest, lanes[lane].value);
}

void rioC_digest_bytes(rio_digest *digest, const void *bytes, size_t length) {
  const char *all = bytes;
  size_t at = length / STRIPE * STRIPE;
  rioC_digest_word(digest, length);
  if (at > 0) digest_stripes(digest, all, at / STRIPE);
  for (; at + WORD <= length; at += WORD) rioC_digest_word(digest, word_at(all + at, WORD));
  if (at < length) rioC_digest_word(digest, word_at(all + at, length - at));
}
