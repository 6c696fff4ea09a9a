/* Names of variables, arrays and labels, and tables of them. */
#ifndef RIO_CORE_NAMES_H
#define RIO_CORE_NAMES_H

#include "core/memory.h"

enum { RIO_NAME_LENGTH = 8, RIO_LABEL_LENGTH = 7 };

/* Up to eight characters, the first in the top byte, so that names sort as numbers do. */
typedef uint64_t rio_name;

/* Gives 0 unless the text is a letter followed by up to 7 letters, digits or underscores. */
rio_name rioC_name_from(const char *text, size_t length);
rio_name rioC_name_of(const char *text);

/* For use in a message: rioC_spelled(name).text. */
typedef struct rio_name_text {
  char text[RIO_NAME_LENGTH + 1];
} rio_name_text;

rio_name_text rioC_spelled(rio_name name);

#define RIO_ABSENT UINT32_MAX

/* Gives each name an index, in the order of adding. All zeroes is an empty table. */
typedef struct rio_names {
  RIO_LIST(rio_name) list;
  /* The rest is worked out from the list. The first two share one block. */
  uint32_t *buckets; /* an index plus one, or 0 */
  uint32_t *order;   /* the indexes in ASCII order, if `is_sorted` */
  uint32_t bucket_count;
  bool is_sorted;
} rio_names;

/* Both give RIO_ABSENT on failure. Adding a name that is there finds it. */
uint32_t rioC_names_find(const rio_names *names, rio_name name);
uint32_t rioC_names_add(rio_heap *heap, rio_names *names, rio_name name);

/* After this, adding allocates nothing until the table holds `total` names. */
bool rioC_names_reserve(rio_heap *heap, rio_names *names, uint32_t total);

/* Keeps the first `count` names of the list, which the caller may have rearranged. */
void rioC_names_keep(rio_names *names, uint32_t count);

/* Readies the table for rioC_names_next, until a name is added. It allocates nothing. */
void rioC_names_sort(rio_names *names);

/* The index of the first name that sorts after `after`, or RIO_ABSENT. */
uint32_t rioC_names_next(const rio_names *names, rio_name after);

/* Fills a zeroed table with a sorted copy. False if memory ran out. */
bool rioC_names_copy(rio_heap *heap, rio_names *to, const rio_names *from);

void rioC_names_free(rio_heap *heap, rio_names *names);

#endif
