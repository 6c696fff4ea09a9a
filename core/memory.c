#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

enum { SMALLEST_LIST = 16, FIRST_CHUNK = 4096, LARGEST_CHUNK = 256 * 1024 };

/* Sits before each block, so that only this file has to remember sizes. */
typedef union header {
  size_t size;
  max_align_t alignment;
} header;

struct rio_chunk {
  struct rio_chunk *previous;
  uint64_t size;
};

static void *system_allocator(void *user, void *block, size_t old_size, size_t new_size) {
  (void)user;
  (void)old_size;
  if (new_size > 0) return realloc(block, new_size);
  free(block);
  return NULL;
}

static void *call_allocator(rio_heap *heap, header *block, size_t old_size, size_t new_size) {
  rio_allocator *allocate = heap->allocate ? heap->allocate : system_allocator;
  heap->is_allocating = true;
  void *result = allocate(heap->user, block, old_size, new_size);
  heap->is_allocating = false;
  if (result || new_size == 0) heap->used = heap->used - old_size + new_size;
  return result;
}

void *rioC_resize(rio_heap *heap, void *block, size_t size) {
  header *old = block ? (header *)block - 1 : NULL;
  size_t old_size = old ? old->size : 0;
  size_t new_size = size + sizeof(header);
  bool allowed =
      new_size > size && (!heap->limit || heap->used - old_size + new_size <= heap->limit);
  header *moved = allowed ? call_allocator(heap, old, old_size, new_size) : NULL;
  if (!moved) {
    heap->failed = true;
    return NULL;
  }
  moved->size = new_size;
  return moved + 1;
}

void *rioC_alloc(rio_heap *heap, size_t size) {
  void *block = rioC_resize(heap, NULL, size);
  return block ? memset(block, 0, size) : NULL;
}

void rioC_release(rio_heap *heap, void *block) {
  if (!block) return;
  header *old = (header *)block - 1;
  call_allocator(heap, old, old->size, 0);
}

void *rioC_list_grow(rio_heap *heap, void *items, uint32_t *capacity, size_t needed, size_t size) {
  uint64_t wanted = (uint64_t)*capacity * 2;
  if (wanted < needed) wanted = needed;
  if (wanted < SMALLEST_LIST) wanted = SMALLEST_LIST;
  if (wanted > UINT32_MAX || wanted > SIZE_MAX / size) {
    heap->failed = true;
    return items;
  }
  void *grown = rioC_resize(heap, items, (size_t)wanted * size);
  if (!grown) return items;
  *capacity = (uint32_t)wanted;
  return grown;
}

void *rioC_list_trim(rio_heap *heap, void *items, uint32_t *capacity, size_t count, size_t size) {
  /* One spare item keeps the NUL of a rio_bytes. */
  if (count + 1 >= *capacity) return items;
  void *trimmed = rioC_resize(heap, items, (count + 1) * size);
  if (!trimmed) return items;
  *capacity = (uint32_t)count + 1;
  return trimmed;
}

void *rioC_list_copy(rio_heap *heap, const void *items, uint32_t count, size_t size) {
  void *copy = rioC_alloc(heap, ((size_t)count + 1) * size);
  if (copy && count > 0) memcpy(copy, items, count * size);
  return copy;
}

bool rioC_bytes_append(rio_heap *heap, rio_bytes *bytes, const void *more, size_t length) {
  if (!RIO_RESERVE(heap, bytes, length + 1)) return false;
  if (length > 0) memcpy(bytes->items + bytes->count, more, length);
  bytes->count += (uint32_t)length;
  bytes->items[bytes->count] = '\0';
  return true;
}

static bool add_chunk(rio_arena *arena, size_t needed) {
  size_t size = arena->chunks ? (size_t)arena->chunks->size * 2 : FIRST_CHUNK;
  if (size > LARGEST_CHUNK) size = LARGEST_CHUNK;
  if (size < needed) size = needed;
  struct rio_chunk *chunk = rioC_resize(arena->heap, NULL, sizeof *chunk + size);
  if (!chunk) return false;
  *chunk = (struct rio_chunk){arena->chunks, size};
  arena->chunks = chunk;
  arena->next = (char *)(chunk + 1);
  arena->left = size;
  return true;
}

void *rioC_arena_alloc(rio_arena *arena, size_t size) {
  size = (size + sizeof(uint64_t) - 1) / sizeof(uint64_t) * sizeof(uint64_t);
  if ((size > arena->left || !arena->next) && !add_chunk(arena, size)) return NULL;
  void *block = arena->next;
  arena->next += size;
  arena->left -= size;
  return memset(block, 0, size);
}

void rioC_arena_free(rio_arena *arena) {
  while (arena->chunks) {
    struct rio_chunk *chunk = arena->chunks;
    arena->chunks = chunk->previous;
    rioC_release(arena->heap, chunk);
  }
  arena->next = NULL;
  arena->left = 0;
}
