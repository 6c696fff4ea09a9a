#include "core/names.h"

#include "core/compiler.h"

#include <string.h>

static bool is_letter(char c) { return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'); }

rio_name rioC_name_from(const char *text, size_t length) {
  if (length == 0 || length > RIO_NAME_LENGTH || !is_letter(text[0])) return 0;
  rio_name name = 0;
  for (size_t i = 0; i < length; i++) {
    char c = text[i];
    if (!is_letter(c) && c != '_' && (c < '0' || c > '9')) return 0;
    name |= (rio_name)c << (56 - 8 * i);
  }
  return name;
}

rio_name rioC_name_of(const char *text) { return text ? rioC_name_from(text, strlen(text)) : 0; }

rio_name_text rioC_spelled(rio_name name) {
  rio_name_text spelled = {{0}};
  for (int i = 0; i < RIO_NAME_LENGTH; i++) spelled.text[i] = (char)(name >> (56 - 8 * i));
  return spelled;
}

/* The bucket that holds the name, or the empty one where it belongs. */
static uint32_t *bucket_for(const rio_names *names, rio_name name) {
  uint64_t mixed = (name ^ name >> 32) * UINT64_C(0x9E3779B97F4A7C15);
  for (uint32_t i = (uint32_t)(mixed >> 40);; i++) {
    uint32_t *bucket = &names->buckets[i & (names->bucket_count - 1)];
    if (*bucket == 0 || names->list.items[*bucket - 1] == name) return bucket;
  }
}

static void rehash(rio_names *names) {
  names->is_sorted = false;
  if (!names->buckets) return;
  memset(names->buckets, 0, names->bucket_count * sizeof *names->buckets);
  for (uint32_t i = 0; i < names->list.count; i++) *bucket_for(names, names->list.items[i]) = i + 1;
}

uint32_t rioC_names_find(const rio_names *names, rio_name name) {
  return names->buckets ? *bucket_for(names, name) - 1 : RIO_ABSENT;
}

/* A third of the buckets stay empty, which keeps searches short. */
static uint32_t most_names(uint32_t bucket_count) { return bucket_count / 3 * 2; }

bool rioC_names_reserve(rio_heap *heap, rio_names *names, uint32_t total) {
  if (total > names->list.count && !RIO_RESERVE(heap, &names->list, total - names->list.count))
    return false;
  if (names->buckets && total <= most_names(names->bucket_count)) return true;
  uint32_t count = 16;
  while (total > most_names(count)) count *= 2;
  size_t size = ((size_t)count + most_names(count)) * sizeof *names->buckets;
  uint32_t *buckets = rioC_resize(heap, names->buckets, size);
  if (!buckets) return false;
  names->buckets = buckets;
  names->order = buckets + count;
  names->bucket_count = count;
  rehash(names);
  return true;
}

uint32_t rioC_names_add(rio_heap *heap, rio_names *names, rio_name name) {
  uint32_t index = rioC_names_find(names, name);
  if (index != RIO_ABSENT || !rioC_names_reserve(heap, names, names->list.count + 1)) return index;
  *bucket_for(names, name) = names->list.count + 1;
  names->list.items[names->list.count] = name;
  names->is_sorted = false;
  return names->list.count++;
}

void rioC_names_keep(rio_names *names, uint32_t count) {
  RIO_ASSERT(count <= most_names(names->bucket_count));
  names->list.count = count;
  rehash(names);
}

static rio_name name_at(const rio_names *names, uint32_t rank) {
  return names->list.items[names->order[rank]];
}

static void swap_ranks(rio_names *names, uint32_t first, uint32_t second) {
  uint32_t index = names->order[first];
  names->order[first] = names->order[second];
  names->order[second] = index;
}

/* Moves a name down the binary heap of the first `count`, until none below it is greater. */
static void sift_down(rio_names *names, uint32_t parent, uint32_t count) {
  for (uint32_t child = 2 * parent + 1; child < count; child = 2 * parent + 1) {
    if (child + 1 < count && name_at(names, child + 1) > name_at(names, child)) child++;
    if (name_at(names, parent) > name_at(names, child)) return;
    swap_ranks(names, parent, child);
    parent = child;
  }
}

/* A heapsort, since qsort may allocate behind the back of the host's allocator. */
void rioC_names_sort(rio_names *names) {
  if (names->is_sorted) return;
  uint32_t count = names->list.count;
  for (uint32_t i = 0; i < count; i++) names->order[i] = i;
  for (uint32_t i = count / 2; i > 0; i--) sift_down(names, i - 1, count);
  for (uint32_t end = count; end > 1; end--) {
    swap_ranks(names, 0, end - 1);
    sift_down(names, 0, end - 1);
  }
  names->is_sorted = true;
}

uint32_t rioC_names_next(const rio_names *names, rio_name after) {
  RIO_ASSERT(names->is_sorted);
  uint32_t low = 0, high = names->list.count;
  while (low < high) {
    uint32_t middle = low + (high - low) / 2;
    if (name_at(names, middle) > after)
      high = middle;
    else
      low = middle + 1;
  }
  return low < names->list.count ? names->order[low] : RIO_ABSENT;
}

bool rioC_names_copy(rio_heap *heap, rio_names *to, const rio_names *from) {
  if (!rioC_names_reserve(heap, to, from->list.count)) return false;
  for (uint32_t i = 0; i < from->list.count; i++) rioC_names_add(heap, to, from->list.items[i]);
  rioC_names_sort(to);
  return true;
}

void rioC_names_free(rio_heap *heap, rio_names *names) {
  RIO_CLEAR(heap, &names->list);
  rioC_release(heap, names->buckets);
  *names = (rio_names){0};
}
