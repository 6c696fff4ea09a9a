/* What the fuzz targets of the two editor protocols share. */
#ifndef TESTS_FUZZ_MESSAGES_H
#define TESTS_FUZZ_MESSAGES_H

#include "editor/protocol/messages.h"
#include "tests/fuzz/target.h"

/* Whatever came in, each write is one whole message, and an object. */
static inline void check_written(void *user, const char *bytes, size_t length) {
  (void)user;
  message_reader reader = {0};
  text_buffer problem = {0};
  json_t *message;
  reader_add(&reader, bytes, length);
  assert(reader_next(&reader, &message, &problem) && json_is_object(message));
  assert(reader.taken == length);
  json_decref(message);
  reader_free(&reader);
}

/* A line that starts with `{` gets a header, which a fuzzer would seldom get right, and so reaches
 * the handlers. Any other is sent as it is, in two pieces. */
static inline void send_lines(const uint8_t *data, size_t size, rio_writer *send, void *user) {
  for (const char *line = (const char *)data, *end = line + size; line < end;) {
    const char *line_end = memchr(line, '\n', (size_t)(end - line));
    const size_t length = (size_t)((line_end ? line_end + 1 : end) - line);
    char header[64];
    if (*line == '{')
      send(user, header,
           (size_t)snprintf(header, sizeof header, "Content-Length: %zu\r\n\r\n", length));
    send(user, line, length / 2);
    send(user, line + length / 2, length - length / 2);
    line += length;
  }
}

#endif
