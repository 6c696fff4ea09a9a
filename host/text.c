#include "host/text.h"

#include <assert.h>
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/report.h"

enum { SMALLEST_CAPACITY = 16 };

_Noreturn void host_out_of_memory(void) {
  fputs("riovm: out of memory\n", stderr); /* complain would ask for more */
  exit(STATUS_USAGE);
}

static void *or_exit(void *block) {
  if (!block) host_out_of_memory();
  return block;
}

void *host_alloc(size_t size) { return or_exit(calloc(1, size ? size : 1)); }

char *host_copy(const char *bytes, size_t length) {
  char *copy = host_alloc(length + 1);
  return length ? memcpy(copy, bytes, length) : copy;
}

char *host_format(const char *format, ...) {
  text_buffer buffer = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&buffer, format, arguments);
  va_end(arguments);
  return buffer.bytes;
}

void *host_grow(void *items, size_t *capacity, size_t needed, size_t size) {
  if (items && needed <= *capacity) return items;
  *capacity = needed > SMALLEST_CAPACITY ? needed + needed / 2 : SMALLEST_CAPACITY;
  return or_exit(*capacity <= SIZE_MAX / size ? realloc(items, *capacity * size) : NULL);
}

/* Lengthens the text, and gives the place of the new bytes. */
static char *extend(text_buffer *buffer, size_t length) {
  buffer->bytes = host_grow(buffer->bytes, &buffer->capacity, buffer->length + length + 1, 1);
  buffer->length += length;
  buffer->bytes[buffer->length] = '\0';
  return buffer->bytes + buffer->length - length;
}

void text_append(void *buffer, const char *bytes, size_t length) {
  if (length > 0) memcpy(extend(buffer, length), bytes, length);
}

void text_vprintf(text_buffer *buffer, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  int measured = vsnprintf(NULL, 0, format, arguments);
  size_t length = measured > 0 ? (size_t)measured : 0;
  vsnprintf(extend(buffer, length), length + 1, format, again);
  va_end(again);
}

void text_printf(text_buffer *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(buffer, format, arguments);
  va_end(arguments);
}

void text_append_quoted(text_buffer *buffer, const char *bytes, size_t length) {
  static const char special[] = "\r\n\t\"\\", escapes[] = "rnt\"\\";
  text_append(buffer, "\"", 1);
  for (size_t i = 0; i < length; i++) {
    unsigned char byte = (unsigned char)bytes[i];
    const char *found = byte ? strchr(special, byte) : NULL;
    if (found)
      text_printf(buffer, "\\%c", escapes[found - special]);
    else if (byte < ' ' || byte > '~')
      text_printf(buffer, "\\x%02X", byte);
    else
      text_append(buffer, bytes + i, 1);
  }
  text_append(buffer, "\"", 1);
}

const char *text_of(const text_buffer *buffer) { return buffer->bytes ? buffer->bytes : ""; }

text_buffer text_copy(const text_buffer *buffer) {
  text_buffer copy = {0};
  if (buffer->bytes) text_append(&copy, buffer->bytes, buffer->length);
  return copy;
}

void text_remove_front(text_buffer *buffer, size_t length) {
  assert(length <= buffer->length);
  if (length == 0) return;
  buffer->length -= length;
  memmove(buffer->bytes, buffer->bytes + length, buffer->length + 1);
}

void text_cut(text_buffer *buffer, size_t kept) {
  if (kept >= buffer->length) return;
  buffer->length = kept;
  buffer->bytes[kept] = '\0';
}

void text_clear(text_buffer *buffer) { text_cut(buffer, 0); }

void text_free(text_buffer *buffer) {
  free(buffer->bytes);
  *buffer = (text_buffer){0};
}

text_span span_of(const char *text) { return (text_span){text, strlen(text)}; }

bool text_equals(const char *text, const char *bytes, size_t length) {
  return strlen(text) == length && memcmp(text, bytes, length) == 0;
}

bool text_equals_in_any_case(const char *text, const char *bytes, size_t length) {
  for (size_t i = 0; i < length; i++)
    if (!text[i] || tolower((unsigned char)text[i]) != tolower((unsigned char)bytes[i]))
      return false;
  return text[length] == '\0';
}

bool buffers_equal(const text_buffer *a, const text_buffer *b) {
  return a->length == b->length && memcmp(text_of(a), text_of(b), a->length) == 0;
}

char *text_split(char **rest, char separator) {
  char *piece = *rest;
  char *end = piece ? strchr(piece, separator) : NULL;
  if (end) *end = '\0';
  *rest = end ? end + 1 : NULL;
  return piece;
}

/* The length of the control character that a text starts with, or 0. Those from U+0080 to U+009F
 * count, since some terminals obey them too. */
static size_t control_length(const char *text) {
  const unsigned char first = (unsigned char)text[0];
  if (first < ' ' || first == 0x7F) return 1;
  return first == 0xC2 && ((unsigned char)text[1] & 0xE0) == 0x80 ? 2 : 0;
}

bool text_has_controls(const char *text) {
  for (; *text; text++)
    if (control_length(text) > 0) return true;
  return false;
}

void text_append_harmless(text_buffer *buffer, text_span text) {
  for (const char *at = text.start, *end = at + text.length; at < end;) {
    const size_t length = at + 1 < end || !(*at & 0x80) ? control_length(at) : 0;
    if (length == 0) text_append(buffer, at++, 1);
    for (size_t i = 0; i < length; i++) text_printf(buffer, "\\x%02X", (unsigned char)*at++);
  }
}

bool ends_with(const char *text, const char *ending) {
  size_t length = strlen(text), wanted = strlen(ending);
  return length >= wanted && text_equals_in_any_case(ending, text + length - wanted, wanted);
}

bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

static size_t blank_length(const char *text) {
  return *text == ' ' || *text == '\t' ? 1 : starts_with(text, "\xC2\xA0") ? 2 : 0;
}

char *trim_blanks(char *text) {
  while (blank_length(text) > 0) text += blank_length(text);
  char *end = text;
  for (char *at = text; *at;) {
    size_t blank = blank_length(at);
    at += blank ? blank : 1;
    if (!blank) end = at;
  }
  *end = '\0';
  return text;
}
