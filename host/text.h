/* Memory and growing text for the modules above the library. Unlike the library, they end the
 * process if memory runs out, so nothing here returns NULL. */
#ifndef HOST_TEXT_H
#define HOST_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#include "platform/libc.h"

#define HOST_PRINTF(format_at, first_at) PRINTF_LIKE(format_at, first_at)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

_Noreturn void host_out_of_memory(void);

/* The block is zeroed. */
void *host_alloc(size_t size) __attribute__((returns_nonnull));
char *host_copy(const char *bytes, size_t length) __attribute__((returns_nonnull));
char *host_format(const char *format, ...) HOST_PRINTF(1, 2) __attribute__((returns_nonnull));

/* A growing array, empty when zeroed. LIST_ADD appends an unset item and gives its address. */
#define LIST_OF(type)                                                                              \
  struct {                                                                                         \
    type *items;                                                                                   \
    size_t count, capacity;                                                                        \
  }
#define LIST_ADD(list)                                                                             \
  ((list)->items =                                                                                 \
       host_grow((list)->items, &(list)->capacity, (list)->count + 1, sizeof *(list)->items),      \
   &(list)->items[(list)->count++])

typedef LIST_OF(const char *) option_values;

void *host_grow(void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* Empty when zeroed. Once it has bytes, a NUL follows them. */
typedef struct text_buffer {
  char *bytes;
  size_t length, capacity;
} text_buffer;

/* This is a rio_writer, whose user is a text_buffer. */
void text_append(void *buffer, const char *bytes, size_t length);
void text_printf(text_buffer *buffer, const char *format, ...) HOST_PRINTF(2, 3);
void text_vprintf(text_buffer *buffer, const char *format, va_list arguments) HOST_PRINTF(2, 0);

/* Appends the bytes in double quotes, with \r, \n, \t, \", \\ and \xNN for all but plain ASCII. */
void text_append_quoted(text_buffer *buffer, const char *bytes, size_t length);

/* Never NULL. */
const char *text_of(const text_buffer *buffer);
text_buffer text_copy(const text_buffer *buffer);
void text_remove_front(text_buffer *buffer, size_t length);
void text_cut(text_buffer *buffer, size_t kept);
void text_clear(text_buffer *buffer);
void text_free(text_buffer *buffer);

/* Part of a text, and so not NUL-terminated. */
typedef struct text_span {
  const char *start;
  size_t length;
} text_span;

/* For printf's `%.*s`. */
#define SPAN_ARGUMENTS(span) (int)(span).length, (span).start

text_span span_of(const char *text);
static inline char *span_copy(text_span span) { return host_copy(span.start, span.length); }

/* Whether a whole text is the same as these bytes. */
bool text_equals(const char *text, const char *bytes, size_t length);
bool text_equals_in_any_case(const char *text, const char *bytes, size_t length);

bool buffers_equal(const text_buffer *a, const text_buffer *b);

/* Cuts the front off a text at a separator, in place, and gives it. After the last piece `rest` is
 * NULL, and then so is the result. */
char *text_split(char **rest, char separator);

/* Whether it has a character that a terminal would obey, and not show. */
bool text_has_controls(const char *text);

/* Appends a text with `\xNN` in place of each byte of such a character. */
void text_append_harmless(text_buffer *buffer, text_span text);

bool starts_with(const char *text, const char *start);

/* In any letter case, as file names want. */
bool ends_with(const char *text, const char *ending);

/* Cuts blanks, no-break spaces among them, from both ends, in place. */
char *trim_blanks(char *text);

static inline bool is_utf8_tail(char byte) { return ((unsigned char)byte & 0xC0) == 0x80; }

#endif
