#include <assert.h>
#include <string.h>

#include "io_backends/s2600/packet.h"

/* The first byte chooses the port and the sequence number that are awaited. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < 1 || size > PACKET_SIZE + 1) return 0;
  packet reply = {.length = size - 1};
  memcpy(reply.bytes, data + 1, reply.length);
  block found;
  if (rio_s2600_unstamp(&reply, data[0] >> 4 & 7) &&
      rio_s2600_find_block(&reply, data[0] & 0x80 ? GATEWAY : data[0] & 15, &found) == BLOCK_FOUND)
    assert(found.data > reply.bytes && found.data + found.length == reply.bytes + reply.length);
  return 0;
}
