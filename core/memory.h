/* All of a controller's memory comes from its heap, which counts it against the host's cap. */
#ifndef RIO_CORE_MEMORY_H
#define RIO_CORE_MEMORY_H

#include <riovm.h>
#include <string.h>

typedef struct rio_heap {
  rio_allocator *allocate; /* NULL is the C library's */
  void *user;
  size_t used, limit;
  /* Sticks until the API call ends, so that a long job may carry on and ask once at its end. */
  bool failed;
  bool is_allocating; /* the host's allocator is running, and may not call the controller */
} rio_heap;

/* rioC_alloc zeroes its block; rioC_resize does not. Both return NULL on failure. */
void *rioC_alloc(rio_heap *heap, size_t size);
void *rioC_resize(rio_heap *heap, void *block, size_t size);
void rioC_release(rio_heap *heap, void *block);

/* A growing array. All zeroes is an empty one. */
#define RIO_LIST(type)                                                                             \
  struct {                                                                                         \
    type *items;                                                                                   \
    uint32_t count, capacity;                                                                      \
  }

/* For the macros below. Each gives back the items, which have moved only if it succeeded. */
void *rioC_list_grow(rio_heap *heap, void *items, uint32_t *capacity, size_t needed, size_t size);
void *rioC_list_trim(rio_heap *heap, void *items, uint32_t *capacity, size_t count, size_t size);

/* Zeroes an object of about a hundred bytes. For one memset of it all, GCC would use `rep stos`,
 * which takes longer to start than many a command takes to run. */
static inline void rioC_clear_in_halves(void *object, size_t size) {
  memset(object, 0, size / 2);
  memset((char *)object + size / 2, 0, size - size / 2);
}

#define RIO_FITS(list, extra) ((size_t)(list)->count + (extra) <= (list)->capacity)

/* These two are false if memory ran out, and then leave the list as it was. */
#define RIO_RESERVE(heap, list, extra)                                                             \
  (RIO_FITS(list, extra) ||                                                                        \
   ((list)->items = rioC_list_grow(heap, (list)->items, &(list)->capacity,                         \
                                   (size_t)(list)->count + (extra), sizeof *(list)->items),        \
    RIO_FITS(list, extra)))
#define RIO_PUSH(heap, list, ...)                                                                  \
  (RIO_RESERVE(heap, list, 1) ? ((list)->items[(list)->count++] = (__VA_ARGS__), true) : false)

#define RIO_TRIM(heap, list)                                                                       \
  ((list)->items = rioC_list_trim(heap, (list)->items, &(list)->capacity, (list)->count,           \
                                  sizeof *(list)->items))
#define RIO_CLEAR(heap, list)                                                                      \
  (rioC_release(heap, (list)->items), (list)->items = NULL, (list)->count = (list)->capacity = 0)

/* Makes `to` a copy of `from`, with one zeroed item to spare. What `to` held is not freed. If
 * memory runs out, `to` is empty and the heap has failed. */
void *rioC_list_copy(rio_heap *heap, const void *items, uint32_t count, size_t size);
#define RIO_COPY(heap, to, from)                                                                   \
  ((to)->items = rioC_list_copy(heap, (from)->items, (from)->count, sizeof *(from)->items),        \
   (to)->count = (to)->items ? (from)->count : 0,                                                  \
   (to)->capacity = (to)->items ? (to)->count + 1 : 0)

typedef RIO_LIST(char) rio_bytes;

/* Keeps a NUL after the last byte, which `count` leaves out. */
bool rioC_bytes_append(rio_heap *heap, rio_bytes *bytes, const void *more, size_t length);

/* Many small blocks that are freed together. It may start on a buffer of the caller's. */
typedef struct rio_arena {
  rio_heap *heap;
  char *next;
  size_t left;
  struct rio_chunk *chunks;
} rio_arena;

/* Zeroed, and aligned for a pointer or a rio_num. NULL on failure. */
void *rioC_arena_alloc(rio_arena *arena, size_t size);

/* Takes back the blocks that were given since `earlier` was copied from the arena. If the arena has
 * had to grow meanwhile, they are only left unused. */
static inline void rioC_arena_rewind(rio_arena *arena, const rio_arena *earlier) {
  if (arena->chunks == earlier->chunks) *arena = *earlier;
}

void rioC_arena_free(rio_arena *arena);

#endif
