/* A heap sort. */
#include "core/sort.h"

#include <string.h>

#include "core/compiler.h"

enum { LARGEST_ITEM = 128 };

typedef struct sorting {
  char *items;
  size_t size;
  rio_ordering *precedes;
} sorting;

static bool is_before(const sorting *s, size_t first, size_t second) {
  return s->precedes(s->items + first * s->size, s->items + second * s->size);
}

static void swap(const sorting *s, size_t first, size_t second) {
  char held[LARGEST_ITEM];
  memcpy(held, s->items + first * s->size, s->size);
  memcpy(s->items + first * s->size, s->items + second * s->size, s->size);
  memcpy(s->items + second * s->size, held, s->size);
}

/* Moves an item down the heap until it comes before neither of its children. */
static void sift(const sorting *s, size_t at, size_t count) {
  while (2 * at + 1 < count) {
    size_t child = 2 * at + 1;
    if (child + 1 < count && is_before(s, child, child + 1)) child++;
    if (!is_before(s, at, child)) return;
    swap(s, at, child);
    at = child;
  }
}

void rioC_sort(void *items, size_t count, size_t size, rio_ordering *precedes) {
  RIO_ASSERT(size <= LARGEST_ITEM);
  const sorting s = {items, size, precedes};
  size_t in_order = 1;
  while (in_order < count && !is_before(&s, in_order, in_order - 1)) in_order++;
  if (in_order >= count) return;
  for (size_t parents = count / 2; parents > 0; parents--) sift(&s, parents - 1, count);
  for (size_t unsorted = count; unsorted > 1; unsorted--) {
    swap(&s, 0, unsorted - 1);
    sift(&s, 0, unsorted - 1);
  }
}
