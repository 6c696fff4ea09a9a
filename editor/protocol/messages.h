/* What the two protocols share: JSON messages, each after a header that gives its length. */
#ifndef EDITOR_MESSAGES_H
#define EDITOR_MESSAGES_H

#include <riovm.h>

#include "editor/protocol/json.h"

enum { LONGEST_MESSAGE = 64 << 20, LONGEST_HEADER = 1024 };

/* It is empty when zeroed. */
typedef struct message_reader {
  text_buffer pending;
  size_t taken;    /* of `pending` */
  size_t unwanted; /* bytes that are still to come of a message that is too long */
  bool is_lost;    /* stray bytes have been complained of, and no header has come since */
} message_reader;

/* Takes bytes, which may be cut anywhere. This is a rio_writer, whose user is a message_reader. */
void reader_add(void *reader, const char *bytes, size_t length);

/* False until more bytes come. Otherwise it gives a message, which the caller owns, or else NULL
 * and what was wrong. After any mistake it finds the next header. */
bool reader_next(message_reader *self, json_t **message, text_buffer *problem);

void reader_free(message_reader *self);

/* Writes a message with its header in one piece, and frees it. */
void message_write(json_t *message, rio_writer *write, void *user);

#endif
