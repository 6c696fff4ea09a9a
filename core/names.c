#include "core/names.h"

#include <string.h>

static bool is_letter(char c) { return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'); }

rio_name rio_name_from(const char *text, size_t length) {
  if (length == 0 || length > RIO_NAME_LENGTH || !is_letter(text[0])) return 0;
  rio_name name = 0;
  for (size_t i = 0; i < length; i++) {
    char c = text[i];
    if (!is_letter(c) && c != '_' && (c < '0' || c > '9')) return 0;
    name |= (rio_name)c << (56 - 8 * i);
  }
  return name;
}

rio_name rio_name_of(const char *text) { return text ? rio_name_from(text, strlen(text)) : 0; }

rio_name_text rio_spelled(rio_name name) {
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
  memset(names->buckets, 0, names->bucket_count * sizeof *names->buckets);
  for (uint32_t i = 0; i < names->list.count; i++) *bucket_for(names, names->list.items[i]) = i + 1;
}

uint32_t rio_names_find(const rio_names *names, rio_name name) {
  return names->buckets ? *bucket_for(names, name) - 1 : RIO_ABSENT;
}

bool rio_names_reserve(rio_heap *heap, rio_names *names, uint32_t total) {
  if (!RIO_RESERVE(heap, &names->list, total - names->list.count)) return false;
  uint32_t needed = total + total / 2;
  if (names->buckets && needed < names->bucket_count) return true;
  uint32_t count = 16;
  while (count <= needed) count *= 2;
  uint32_t *buckets = rio_resize(heap, names->buckets, count * sizeof *buckets);
  if (!buckets) return false;
  names->buckets = buckets;
  names->bucket_count = count;
  rehash(names);
  return true;
}

uint32_t rio_names_add(rio_heap *heap, rio_names *names, rio_name name) {
  uint32_t index = rio_names_find(names, name);
  if (index != RIO_ABSENT || !rio_names_reserve(heap, names, names->list.count + 1)) return index;
  *bucket_for(names, name) = names->list.count + 1;
  names->list.items[names->list.count] = name;
  return names->list.count++;
}

void rio_names_keep(rio_names *names, uint32_t count) {
  names->list.count = count;
  rehash(names);
}

uint32_t rio_names_next(const rio_names *names, rio_name after) {
  const rio_name *all = names->list.items;
  uint32_t next = RIO_ABSENT;
  for (uint32_t i = 0; i < names->list.count; i++)
    if (all[i] > after && (next == RIO_ABSENT || all[i] < all[next])) next = i;
  return next;
}

void rio_names_free(rio_heap *heap, rio_names *names) {
  RIO_CLEAR(heap, &names->list);
  rio_release(heap, names->buckets);
  *names = (rio_names){0};
}
