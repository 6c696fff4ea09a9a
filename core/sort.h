/* Sorting in place. The C library's qsort may take memory that the host did not give. */
#ifndef RIO_CORE_SORT_H
#define RIO_CORE_SORT_H

#include <stdbool.h>
#include <stddef.h>

/* Whether the first item must come before the second. */
typedef bool rio_ordering(const void *first, const void *second);

/* Items that tie end in no particular order. */
void rioC_sort(void *items, size_t count, size_t size, rio_ordering *precedes);

#define RIO_SORT(list, precedes)                                                                   \
  rioC_sort((list)->items, (list)->count, sizeof *(list)->items, precedes)

#endif
