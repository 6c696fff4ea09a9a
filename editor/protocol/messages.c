#include "editor/protocol/messages.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH_FIELD "content-length:"
#define TYPE_FIELD "content-type:"

void reader_add(void *reader, const char *bytes, size_t length) {
  message_reader *self = reader;
  const size_t skipped = length < self->unwanted ? length : self->unwanted;
  self->unwanted -= skipped;
  if (self->taken > 0) text_remove_front(&self->pending, self->taken);
  self->taken = 0;
  text_append(&self->pending, bytes + skipped, length - skipped);
}

void reader_free(message_reader *self) { text_free(&self->pending); }

/* ---- Headers --------------------------------------------------------------------------------- */

/* Whether a text is the field's name in any letter case, for as far as the text goes. */
static bool may_be_field(const char *text, const char *end, const char *field) {
  for (; text < end && *field; text++, field++)
    if (tolower((unsigned char)*text) != *field) return false;
  return true;
}

/* Passes what stands before the next header. Returns whether any of that was more than blanks. */
static bool find_header(message_reader *self) {
  const char *text = text_of(&self->pending), *end = text + self->pending.length;
  bool has_strays = false;
  for (const char *at = text + self->taken; at < end; at++, self->taken++) {
    if (may_be_field(at, end, LENGTH_FIELD) || may_be_field(at, end, TYPE_FIELD)) break;
    if (!isspace((unsigned char)*at)) has_strays = true;
  }
  return has_strays;
}

typedef struct header {
  size_t size;   /* with its empty line, or 0 if that has yet to come */
  bool is_sound; /* it has a length */
  size_t length;
} header;

static void read_length(const char *value, header *found) {
  value += strspn(value, " \t");
  const size_t digits = strspn(value, "0123456789");
  const char after = value[digits + strspn(value + digits, " \t")];
  found->is_sound = digits > 0 && digits < 10 && (after == '\r' || after == '\n');
  if (found->is_sound) found->length = strtoul(value, NULL, 10);
}

static header read_header(const char *text, size_t length) {
  header found = {0};
  const char *end = text + (length < LONGEST_HEADER ? length : LONGEST_HEADER), *line_end;
  for (const char *line = text; (line_end = memchr(line, '\n', (size_t)(end - line)));
       line = line_end + 1) {
    if (line_end - line <= (*line == '\r')) {
      found.size = (size_t)(line_end + 1 - text);
      break;
    }
    if (may_be_field(line, line_end + 1, LENGTH_FIELD))
      read_length(line + strlen(LENGTH_FIELD), &found);
  }
  return found;
}

/* ---- Bodies ---------------------------------------------------------------------------------- */

static bool is_surrogate_escape(const char *text, const char *end, const char *third_digits) {
  return end - text >= 6 && text[0] == '\\' && text[1] == 'u' &&
         tolower((unsigned char)text[2]) == 'd' && text[3] &&
         strchr(third_digits, tolower((unsigned char)text[3]));
}

/* The length of the UTF-8 character that begins with a byte past ASCII, or 0 if it is none. */
static size_t character_length(const char *text, const char *end) {
  size_t length = 1;
  while (length < 4 && text + length < end && is_utf8_tail(text[length])) length++;
  json_t *trial = json_stringn(text, length);
  json_decref(trial);
  return trial ? length : 0;
}

/* An editor sends whatever its buffer holds, such as half a surrogate pair or a stray byte, and
 * Jansson refuses those. Losing the message would leave our copy of the text wrong, so each becomes
 * a character that takes as many columns. */
static void mend_text(char *text, const char *end) {
  while (text < end) {
    size_t length = 1;
    if (is_surrogate_escape(text, end, "89ab") && is_surrogate_escape(text + 6, end, "cdef"))
      length = 12;
    else if (is_surrogate_escape(text, end, "89abcdef"))
      memcpy(text, "\\ufffd", 6); // NOLINT(bugprone-not-null-terminated-result)
    else if (*text == '\\' && text + 1 < end)
      length = 2;
    else if ((unsigned char)*text >= 0x80 && character_length(text, end) > 0)
      length = character_length(text, end);
    else if ((unsigned char)*text >= 0x80)
      *text = '?';
    text += length;
  }
}

static json_t *read_body(char *text, size_t length, text_buffer *problem) {
  const size_t flags = JSON_DECODE_ANY | JSON_ALLOW_NUL;
  json_error_t error;
  json_t *message = json_loadb(text, length, flags, &error);
  if (message) return message;
  mend_text(text, text + length);
  message = json_loadb(text, length, flags, &error);
  if (!message) text_printf(problem, "the message is not JSON: %s", error.text);
  return message;
}

/* One stretch of stray bytes gets one complaint, however it is cut up. */
static bool complain_once(message_reader *self, text_buffer *problem) {
  if (self->is_lost) return false;
  self->is_lost = true;
  text_printf(problem, "a message must begin with a Content-Length header and an empty line");
  return true;
}

static void skip_message(message_reader *self, header found, text_buffer *problem) {
  const size_t left = self->pending.length - self->taken - found.size;
  const size_t here = left < found.length ? left : found.length;
  self->taken += found.size + here;
  self->unwanted = found.length - here;
  text_printf(problem, "the message is longer than the limit of %d MiB", LONGEST_MESSAGE >> 20);
}

bool reader_next(message_reader *self, json_t **message, text_buffer *problem) {
  *message = NULL;
  for (;;) {
    if (find_header(self) && complain_once(self, problem)) return true;
    const size_t left = self->pending.length - self->taken;
    if (left == 0) return false;
    char *text = self->pending.bytes + self->taken;
    const header found = read_header(text, left);
    if (found.size == 0 && left < LONGEST_HEADER) return false;
    if (found.size == 0 || !found.is_sound) {
      self->taken++;
      continue;
    }
    self->is_lost = false;
    if (found.length > LONGEST_MESSAGE) {
      skip_message(self, found, problem);
      return true;
    }
    if (left - found.size < found.length) return false;
    self->taken += found.size + found.length;
    *message = read_body(text + found.size, found.length, problem);
    return true;
  }
}

void message_write(json_t *message, rio_writer *write, void *user) {
  char *body = json_dumps(message, JSON_COMPACT);
  if (!body) host_out_of_memory();
  text_buffer whole = {0};
  text_printf(&whole, "Content-Length: %lu\r\n\r\n", (unsigned long)strlen(body));
  text_append(&whole, body, strlen(body));
  write(user, whole.bytes, whole.length);
  text_free(&whole);
  free(body);
  json_decref(message);
}
