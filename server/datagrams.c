/* What goes to a UDP peer. A controller sends a long reply in pieces, and gclib fails on a datagram
 * that is larger than those. The pieces are paced much as Ethernet would pace them, since a peer
 * loses what overflows its buffer. */
#include <assert.h>
#include <string.h>

#include "server/sockets.h"

#define BURST_PERIOD RIO_MILLISECOND

enum { LARGEST_PIECE = 406, PIECES_PER_BURST = 16, ENDING_SIZE = sizeof "\r\n:" - 1 };

/* Clients look for a reply's ending within one piece, and take a prompt at a piece's end for it. */
static uint16_t piece_length(const char *bytes, size_t length) {
  if (length <= LARGEST_PIECE) return (uint16_t)length;
  size_t cut = length - LARGEST_PIECE < ENDING_SIZE ? length - ENDING_SIZE : LARGEST_PIECE;
  while (cut > LARGEST_PIECE / 2 && (bytes[cut - 1] == ':' || bytes[cut - 1] == '?')) cut--;
  return (uint16_t)cut;
}

void datagrams_send_burst(connection *self) {
  text_buffer *pieces = &self->pieces;
  const struct sockaddr_in to = endpoint_to_socket(self->peer);
  size_t done = 0;
  for (int i = 0; i < PIECES_PER_BURST && done < pieces->length; i++) {
    uint16_t length;
    memcpy(&length, pieces->bytes + done, sizeof length);
    const uv_buf_t buffer = uv_buf_init(pieces->bytes + done + sizeof length, length);
    done += sizeof length + length;
    assert(done <= pieces->length);
    uv_udp_try_send(self->datagrams, &buffer, 1, self->is_outgoing ? NULL : (const void *)&to);
  }
  text_remove_front(pieces, done);
  self->next_burst = pieces->length > 0 ? rio_now(self->net->vm) + BURST_PERIOD : RIO_FOREVER;
}

void datagrams_send(connection *self, const char *bytes, size_t length) {
  const bool was_idle = self->pieces.length == 0;
  if (self->pieces.length > MOST_UNSENT) return;
  for (size_t at = 0; at < length;) {
    const uint16_t piece = piece_length(bytes + at, length - at);
    text_append(&self->pieces, (const char *)&piece, sizeof piece);
    text_append(&self->pieces, bytes + at, piece);
    at += piece;
  }
  if (was_idle) datagrams_send_burst(self);
  if (self->pieces.length > 0) network_wake(self->net);
}
