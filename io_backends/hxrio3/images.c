/* The coupler's input and output images. The earlier byte is the low half of a register. */
#include "io_backends/hxrio3/coupler.h"

static void unpack(const uint16_t *words, int count, uint8_t *bytes) {
  for (int i = 0; i < 2 * count; i++) bytes[i] = (uint8_t)(words[i / 2] >> i % 2 * 8);
}

outcome rio_hxrio3_read_image(coupler *self, rio_io kind, bool waits) {
  const bool is_output = kind == RIO_DO;
  uint8_t *bytes = is_output ? self->outputs : self->inputs;
  const int total = ((is_output ? self->output_bits : self->input_bits) + 15) / 16;
  for (int first = 0; first < total; first += MAX_REGISTERS) {
    uint16_t words[MAX_REGISTERS];
    const int count = total - first < MAX_REGISTERS ? total - first : MAX_REGISTERS;
    TRY((waits ? rio_modbus_read
               : rio_modbus_poll)(&self->client, is_output ? HOLDING_REGISTERS : INPUT_REGISTERS,
                                  first + (is_output ? OUTPUT_IMAGE : 0), count, words));
    unpack(words, count, &bytes[2 * first]);
  }
  return DONE;
}

typedef struct field_change {
  coupler *self;
  field changed;
  const uint8_t *bytes;
} field_change;

/* The other bits of its registers are read in each try. Old values of them could turn on again
 * what a reset or the watchdog has turned off. */
static outcome attempt_write(void *context) {
  const field_change *wanted = context;
  coupler *self = wanted->self;
  const field changed = wanted->changed;
  const int first = changed.at / 16, count = (changed.at + changed.bits + 15) / 16 - first;
  uint16_t words[MAX_REGISTERS] = {0};
  if (changed.bits != 16 * count)
    TRY(rio_modbus_read(&self->client, HOLDING_REGISTERS, OUTPUT_IMAGE + first, count, words));
  for (int i = 0; i < changed.bits; i++) {
    const int at = changed.at % 16 + i;
    const bool is_on = wanted->bytes[i / 8] >> i % 8 & 1;
    words[at / 16] = (uint16_t)with_bit(words[at / 16], at % 16, is_on);
  }
  TRY(rio_modbus_write(&self->client, OUTPUT_REGISTERS, OUTPUT_IMAGE + first, count, words));
  unpack(words, count, &self->outputs[2 * first]);
  return DONE;
}

outcome rio_hxrio3_write_field(coupler *self, field changed, const uint8_t *bytes) {
  return rio_link_retry(&self->dev->link, attempt_write, &(field_change){self, changed, bytes});
}
