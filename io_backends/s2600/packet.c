#include "io_backends/s2600/packet.h"

#include <string.h>

enum { SEQUENCE_BITS = 0x70, SEQUENCE_SHIFT = 4 };

static void add_block(packet *request, int port, const uint8_t *actions, size_t length) {
  request->bytes[request->length++] = (uint8_t)port;
  request->bytes[request->length++] = (uint8_t)(length + 2);
  memcpy(request->bytes + request->length, actions, length);
  request->length += length;
}

void rio_s2600_request(packet *request, int port, const uint8_t *actions, size_t length) {
  request->length = 0;
  if (port != GATEWAY) add_block(request, GATEWAY, &(uint8_t){NO_OPERATION}, 1);
  add_block(request, port, actions, length);
}

static bool take_block(const packet *reply, size_t *at, int port, block *found) {
  const uint8_t *start = reply->bytes + *at;
  const size_t left = reply->length - *at;
  if (left < BLOCK_HEADER || start[0] != port || start[1] < BLOCK_HEADER || start[1] > left)
    return false;
  *found = (block){start[2], start + BLOCK_HEADER, (size_t)start[1] - BLOCK_HEADER};
  *at += start[1];
  return true;
}

block_state rio_s2600_find_block(const packet *reply, int port, block *found) {
  size_t at = 0;
  if (!take_block(reply, &at, GATEWAY, found)) return BLOCK_DAMAGED;
  if (port != GATEWAY) {
    const uint8_t reset = found->status & STATUS_RESET;
    if (at == reply->length) return BLOCK_MISSING;
    if (!take_block(reply, &at, port, found)) return BLOCK_DAMAGED;
    found->status |= reset;
  }
  return at == reply->length ? BLOCK_FOUND : BLOCK_DAMAGED;
}

void rio_s2600_stamp(packet *request, int sequence) {
  request->bytes[0] = (uint8_t)((request->bytes[0] & ~SEQUENCE_BITS) | sequence << SEQUENCE_SHIFT);
}

bool rio_s2600_unstamp(packet *reply, int sequence) {
  uint8_t *first = reply->bytes;
  if (reply->length == 0 || (*first & SEQUENCE_BITS) >> SEQUENCE_SHIFT != sequence) return false;
  *first = (uint8_t)(*first & 0x80 ? *first | SEQUENCE_BITS : *first & ~SEQUENCE_BITS);
  return true;
}
