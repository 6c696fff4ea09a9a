/* What one system's C library has and another's lacks. */
#ifndef PLATFORM_LIBC_H
#define PLATFORM_LIBC_H

#include <stdio.h>
#include <string.h>

/* To MinGW's gcc, `printf` means Microsoft's formats, and we link MinGW's own. */
#if defined(_WIN32) && !defined(__clang__)
#define PRINTF_LIKE(text, first) __attribute__((format(gnu_printf, text, first)))
#else
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#endif

#ifndef _WIN32

/* Like strerror, for every errno that a function of platform/ can leave. */
static inline const char *errno_text(int error) { return strerror(error); }

#else

const char *rio_sys_errno_text(int error);
static inline const char *errno_text(int error) { return rio_sys_errno_text(error); }

/* MinGW's own macro sets off -Wconversion. */
#include <math.h>
#undef isfinite
#define isfinite __builtin_isfinite

#define putchar_unlocked putchar
#define fwrite_unlocked fwrite
#define ferror_unlocked ferror

static inline void *memmem(const void *bytes, size_t length, const void *wanted, size_t size) {
  const char *start = bytes;
  for (size_t at = 0; size > 0 && at + size <= length; at++)
    if (memcmp(start + at, wanted, size) == 0) return memchr(start + at, start[at], 1);
  return NULL;
}

static inline char *strcasestr(const char *text, const char *wanted) {
  for (; *text; text++)
    if (_strnicmp(text, wanted, strlen(wanted)) == 0) return strchr(text, *text);
  return NULL;
}

static inline char *strsep(char **rest, const char *separators) {
  char *piece = *rest;
  char *end = piece ? strpbrk(piece, separators) : NULL;
  if (end) *end = '\0';
  *rest = end ? end + 1 : NULL;
  return piece;
}

#endif

#endif
