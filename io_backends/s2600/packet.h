/* The Sensoray 2600's datagrams. A request to the gateway is a run of `id length actions...`, and
 * its reply a run of `id length status data...`. A COM port's is `opcode data...`, answered by
 * `status data...`. Bits 4 to 6 of the first byte hold a sequence number, both ways. */
#ifndef RIO_IO_S2600_PACKET_H
#define RIO_IO_S2600_PACKET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
  GATEWAY = 0xFF,
  NO_OPERATION = 0xFF,
  PACKET_SIZE = 1024,
  BLOCK_HEADER = 3,
  STATUS_RESET = 0x80,
  STATUS_ERROR = 0x40
};

typedef struct packet {
  uint8_t bytes[PACKET_SIZE];
  size_t length;
} packet;

typedef struct block {
  uint8_t status; /* with STATUS_RESET if the gateway has it, too */
  const uint8_t *data;
  size_t length;
} block;

typedef enum block_state { BLOCK_FOUND, BLOCK_MISSING, BLOCK_DAMAGED } block_state;

/* A module's block comes after one for the gateway, so that every reply tells of the gateway's
 * resets, and there is a reply even when the module is dead. */
void rio_s2600_request(packet *request, int port, const uint8_t *actions, size_t length);
block_state rio_s2600_find_block(const packet *reply, int port, block *found);

void rio_s2600_stamp(packet *request, int sequence);

/* Whether a reply has this sequence number. If so, the number is taken out of it. */
bool rio_s2600_unstamp(packet *reply, int sequence);

#endif
