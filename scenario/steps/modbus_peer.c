#include "scenario/steps/modbus_peer.h"

#include <string.h>

enum { MOST_BITS = 2000, MOST_REGISTERS = 125 };

typedef enum exception {
  NONE,
  ILLEGAL_FUNCTION,
  ILLEGAL_ADDRESS,
  ILLEGAL_VALUE,
  DEVICE_FAILURE
} exception;

const char *const peer_table_names[TABLE_COUNT] = {"coil", "discrete", "holding", "input"};

unsigned modbus_word_at(const uint8_t *bytes) { return (unsigned)bytes[0] << 8 | bytes[1]; }
void modbus_put_byte(text_buffer *out, size_t byte) { text_append(out, &(char){(char)byte}, 1); }

void modbus_put_word(text_buffer *out, size_t word) {
  modbus_put_byte(out, word >> 8);
  modbus_put_byte(out, word);
}

void modbus_split_float(double value, uint16_t words[2]) {
  uint32_t bits;
  memcpy(&bits, &(float){(float)value}, sizeof bits);
  words[0] = (uint16_t)(bits >> 16);
  words[1] = (uint16_t)bits;
}

double modbus_float_at(const uint8_t *bytes) {
  const uint32_t bits = modbus_word_at(bytes) << 16 | modbus_word_at(bytes + 2);
  float value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

static void put_bits(text_buffer *out, const uint16_t *bits, unsigned count) {
  for (unsigned first = 0; first < count; first += 8) {
    unsigned byte = 0;
    for (unsigned i = 0; i < 8 && first + i < count; i++) byte |= (unsigned)bits[first + i] << i;
    modbus_put_byte(out, byte);
  }
}

static exception check_range(unsigned first, unsigned count, bool are_bits) {
  if (count == 0 || count > (are_bits ? MOST_BITS : MOST_REGISTERS)) return ILLEGAL_VALUE;
  return first + count > UINT16_MAX + 1 ? ILLEGAL_ADDRESS : NONE;
}

static exception read_many(const modbus_peer *self, peer_table table, const uint8_t *data,
                           size_t length, text_buffer *out) {
  if (length != 4) return ILLEGAL_VALUE;
  const unsigned first = modbus_word_at(data), count = modbus_word_at(data + 2);
  const bool are_bits = table < HOLDINGS;
  const exception fault = check_range(first, count, are_bits);
  if (fault) return fault;
  modbus_put_byte(out, are_bits ? (count + 7) / 8 : 2 * count);
  if (are_bits) put_bits(out, self->tables[table] + first, count);
  for (unsigned i = 0; !are_bits && i < count; i++)
    modbus_put_word(out, self->tables[table][first + i]);
  return NONE;
}

static exception write_one(modbus_peer *self, peer_table table, const uint8_t *data, size_t length,
                           text_buffer *out) {
  if (length != 4) return ILLEGAL_VALUE;
  const unsigned value = modbus_word_at(data + 2);
  if (table == COILS && value != 0 && value != COIL_ON) return ILLEGAL_VALUE;
  self->tables[table][modbus_word_at(data)] = (uint16_t)(table == COILS ? value != 0 : value);
  text_append(out, (const char *)data, 4);
  return NONE;
}

static exception write_many(modbus_peer *self, peer_table table, const uint8_t *data, size_t length,
                            text_buffer *out) {
  if (length < 5) return ILLEGAL_VALUE;
  const unsigned first = modbus_word_at(data), count = modbus_word_at(data + 2);
  const uint8_t *values = data + 5;
  if (length - 5 != data[4] || data[4] != (table == COILS ? (count + 7) / 8 : 2 * count))
    return ILLEGAL_VALUE;
  const exception fault = check_range(first, count, table == COILS);
  if (fault) return fault;
  for (size_t i = 0; i < count; i++)
    self->tables[table][first + i] =
        (uint16_t)(table == COILS ? (unsigned)values[i / 8] >> i % 8 & 1
                                  : modbus_word_at(values + 2 * i));
  text_append(out, (const char *)data, 4);
  return NONE;
}

static exception perform(modbus_peer *self, uint8_t function, const uint8_t *data, size_t length,
                         text_buffer *out) {
  if (self->is_refusing) return DEVICE_FAILURE;
  if (function >= 1 && function <= TABLE_COUNT)
    return read_many(self, (peer_table)(function - 1), data, length, out);
  switch (function) {
  case WRITE_COIL: return write_one(self, COILS, data, length, out);
  case WRITE_REGISTER: return write_one(self, HOLDINGS, data, length, out);
  case WRITE_COILS: return write_many(self, COILS, data, length, out);
  case WRITE_REGISTERS: return write_many(self, HOLDINGS, data, length, out);
  case READ_STATUS: put_bits(out, self->tables[COILS], 8); return NONE;
  default: return ILLEGAL_FUNCTION;
  }
}

void modbus_peer_answer(modbus_peer *self, const uint8_t *frame, size_t length,
                        text_buffer *answer) {
  if (length <= MODBUS_HEADER || modbus_word_at(frame + 2) != 0 ||
      modbus_word_at(frame + 4) != length - 6)
    return;
  const uint8_t function = frame[MODBUS_HEADER];
  text_buffer data = {0};
  const exception fault =
      perform(self, function, frame + MODBUS_HEADER + 1, length - MODBUS_HEADER - 1, &data);
  if (fault) modbus_put_byte(&data, fault);
  text_append(answer, (const char *)frame, 4);
  modbus_put_word(answer, data.length + 2);
  modbus_put_byte(answer, frame[MODBUS_HEADER - 1]);
  modbus_put_byte(answer, fault ? function | (unsigned)MODBUS_EXCEPTION : function);
  text_append(answer, data.bytes, data.length);
  text_free(&data);
}
