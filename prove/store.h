/* A set of strings of words, each of which has a number. It compares the words themselves, so two
 * states are never taken for one because they hash alike. */
#ifndef RIO_PROVE_STORE_H
#define RIO_PROVE_STORE_H

#include "core/memory.h"

/* All zeroes is an empty one. */
typedef struct rio_store {
  RIO_LIST(uint64_t) words;
  RIO_LIST(uint32_t) ends; /* of each string */
  uint64_t *buckets;       /* half of a string's hash, above its number plus one; or 0 */
  uint32_t bucket_count;
} rio_store;

/* Gives the string's number, which is the old count if it is new, or RIO_ABSENT if memory ran out.
 */
uint32_t rioR_intern(rio_heap *heap, rio_store *store, const uint64_t *words, uint32_t length);

/* It lasts until the next string is added. */
static inline const uint64_t *rioR_string(const rio_store *store, uint32_t number,
                                          uint32_t *length) {
  uint32_t start = number ? store->ends.items[number - 1] : 0;
  *length = store->ends.items[number] - start;
  return store->words.items + start;
}

void rioR_clear_store(rio_heap *heap, rio_store *store);

#endif
