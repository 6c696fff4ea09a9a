/* The Modbus server that a scenario puts in place of a real one. It has every address. */
#ifndef SCENARIO_MODBUS_PEER_H
#define SCENARIO_MODBUS_PEER_H

#include <stdint.h>

#include "host/text.h"

/* In the order of the functions that read them, 1 to 4. */
typedef enum peer_table { COILS, DISCRETES, HOLDINGS, INPUTS, TABLE_COUNT } peer_table;

extern const char *const peer_table_names[TABLE_COUNT];

typedef struct modbus_peer {
  uint16_t tables[TABLE_COUNT][UINT16_MAX + 1];
  bool is_refusing; /* every request gets exception 4 */
} modbus_peer;

/* Appends the answer to one Modbus TCP frame. Bytes that are not one get none. */
void modbus_peer_answer(modbus_peer *self, const uint8_t *frame, size_t length,
                        text_buffer *answer);

#endif
