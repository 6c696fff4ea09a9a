/* The Modbus server that a scenario puts in place of a real one. It has every address. */
#ifndef SCENARIO_MODBUS_PEER_H
#define SCENARIO_MODBUS_PEER_H

#include <stdint.h>

#include "host/text.h"

/* In the order of the functions that read them, 1 to 4. */
typedef enum peer_table { COILS, DISCRETES, HOLDINGS, INPUTS, TABLE_COUNT } peer_table;

extern const char *const peer_table_names[TABLE_COUNT];

enum { MODBUS_HEADER = 7, MODBUS_EXCEPTION = 0x80, COIL_ON = 0xFF00 };
enum {
  WRITE_COIL = 5,
  WRITE_REGISTER = 6,
  READ_STATUS = 7,
  WRITE_COILS = 15,
  WRITE_REGISTERS = 16
};

/* The parts of a frame. Words and floats have their high halves first. */
unsigned modbus_word_at(const uint8_t *bytes);
double modbus_float_at(const uint8_t *bytes);
void modbus_put_byte(text_buffer *out, size_t byte);
void modbus_put_word(text_buffer *out, size_t word);
void modbus_split_float(double value, uint16_t words[2]);

typedef struct modbus_peer {
  uint16_t tables[TABLE_COUNT][UINT16_MAX + 1];
  bool is_refusing; /* every request gets exception 4 */
} modbus_peer;

/* Appends the answer to one Modbus TCP frame. Bytes that are not one get none. */
void modbus_peer_answer(modbus_peer *self, const uint8_t *frame, size_t length,
                        text_buffer *answer);

#endif
