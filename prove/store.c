#include "prove/store.h"

#include "core/digest.h"
#include "core/names.h"

enum { FIRST_BUCKETS = 64 };

static uint32_t hash_of(const uint64_t *words, uint32_t length) {
  rio_digest digest = {0};
  rioC_digest_bytes(&digest, words, length * sizeof *words);
  return (uint32_t)digest.value;
}

static bool grow(rio_heap *heap, rio_store *store) {
  uint32_t count = store->bucket_count ? 2 * store->bucket_count : FIRST_BUCKETS;
  uint64_t *buckets = rioC_alloc(heap, count * sizeof *buckets);
  if (!buckets) return false;
  for (uint32_t i = 0; i < store->bucket_count; i++) {
    if (!store->buckets[i]) continue;
    uint32_t at = (uint32_t)(store->buckets[i] >> 32) & (count - 1);
    while (buckets[at]) at = (at + 1) & (count - 1);
    buckets[at] = store->buckets[i];
  }
  rioC_release(heap, store->buckets);
  store->buckets = buckets;
  store->bucket_count = count;
  return true;
}

static bool is_string(const rio_store *store, uint32_t number, const uint64_t *words,
                      uint32_t length) {
  uint32_t own_length;
  const uint64_t *own = rioR_string(store, number, &own_length);
  return own_length == length && memcmp(own, words, length * sizeof *words) == 0;
}

uint32_t rioR_intern(rio_heap *heap, rio_store *store, const uint64_t *words, uint32_t length) {
  if (store->ends.count >= store->bucket_count / 2 && !grow(heap, store)) return RIO_ABSENT;
  uint32_t hash = hash_of(words, length), at = hash & (store->bucket_count - 1);
  for (; store->buckets[at]; at = (at + 1) & (store->bucket_count - 1)) {
    uint32_t number = (uint32_t)store->buckets[at] - 1;
    if (store->buckets[at] >> 32 == hash && is_string(store, number, words, length)) return number;
  }
  if (!RIO_RESERVE(heap, &store->words, length + 1) ||
      !RIO_PUSH(heap, &store->ends, store->words.count + length))
    return RIO_ABSENT;
  memcpy(store->words.items + store->words.count, words, length * sizeof *words);
  store->words.count += length;
  store->buckets[at] = (uint64_t)hash << 32 | store->ends.count;
  return store->ends.count - 1;
}

void rioR_clear_store(rio_heap *heap, rio_store *store) {
  RIO_CLEAR(heap, &store->words);
  RIO_CLEAR(heap, &store->ends);
  rioC_release(heap, store->buckets);
  *store = (rio_store){0};
}
