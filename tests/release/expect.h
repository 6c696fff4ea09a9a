/* The checks of the kept hosts. They are C99 and C++, and hold whether or not NDEBUG is set. */
#ifndef RIO_TESTS_RELEASE_EXPECT_H
#define RIO_TESTS_RELEASE_EXPECT_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect_that(condition, __FILE__, __LINE__, #condition)

static inline void expect_that(bool holds, const char *file, int line, const char *condition) {
  if (holds) return;
  fprintf(stderr, "%s:%d: expected %s\n", file, line, condition);
  exit(1);
}

static inline bool same(const char *text, const char *wanted) {
  return text && strcmp(text, wanted) == 0;
}

static inline bool same_bytes(const char *bytes, size_t length, const char *wanted) {
  return length == strlen(wanted) && memcmp(bytes, wanted, length) == 0;
}

#endif
