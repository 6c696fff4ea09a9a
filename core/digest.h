/* A 64-bit hash that is fed a piece at a time. It compares states within one process, so its value
 * may differ between systems and releases. It is no defence against chosen collisions. */
#ifndef RIO_CORE_DIGEST_H
#define RIO_CORE_DIGEST_H

#include <stddef.h>
#include <stdint.h>

/* All zeroes is the digest of nothing. */
typedef struct rio_digest {
  uint64_t value;
} rio_digest;

/* Each step can be undone, so two inputs that differ in one word never hash alike. The shifts carry
 * high bits down, where the next multiplication spreads them up again. */
static inline void rioC_digest_word(rio_digest *digest, uint64_t word) {
  uint64_t mixed = (word ^ word >> 32) * UINT64_C(0xD6E8FEB86659FD93);
  mixed = (digest->value + 1) ^ mixed ^ mixed >> 29;
  mixed *= UINT64_C(0x9E3779B97F4A7C15);
  digest->value = mixed ^ mixed >> 32;
}

/* The length counts too, so pieces cannot run into each other. `bytes` may be NULL if it is 0. */
void rioC_digest_bytes(rio_digest *digest, const void *bytes, size_t length);

#define RIO_DIGEST_LIST(digest, list)                                                              \
  rioC_digest_bytes(digest, (list)->items, (list)->count * sizeof *(list)->items)

#endif
