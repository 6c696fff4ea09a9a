#include "io_backends/hxrio3/slice.h"

#include <string.h>

static bool agree(const serial_slice *slice, uint8_t status, uint8_t bit) {
  return !((slice->output[0] ^ status) & bit);
}

bool rio_slice_take(serial_slice *slice, const uint8_t *input, slice_news *news) {
  *news = (slice_news){0, input + SLICE_HEADER, 0};
  if (slice->receiving && agree(slice, input[0], SLICE_RECEIVE)) {
    if (input[1] > slice->size - SLICE_HEADER) return false;
    news->received_length = input[1];
    slice->receiving = false;
  }
  if (slice->sending && agree(slice, input[0], SLICE_TRANSMIT)) {
    /* Bytes that are only stored count as sent once the slice has been told to let them go. */
    if (slice->stores && !slice->stored) {
      slice->output[0] ^= SLICE_PROCESS;
      slice->stored = true;
    } else if (agree(slice, input[0], SLICE_PROCESS)) {
      news->sent = slice->sending;
      slice->sending = 0;
      slice->stored = false;
    }
  }
  return true;
}

void rio_slice_ask(serial_slice *slice, uint8_t status, const uint8_t *bytes, size_t length,
                   size_t space) {
  const size_t capacity = slice->size - SLICE_HEADER;
  if (!slice->receiving && status & SLICE_HAS_DATA && space >= capacity) {
    slice->output[0] ^= SLICE_RECEIVE;
    slice->receiving = true;
  }
  if (slice->sending || !length) return;
  slice->sending = length < capacity ? length : capacity;
  slice->output[0] ^= SLICE_TRANSMIT;
  slice->output[1] = (uint8_t)slice->sending;
  memset(slice->output + SLICE_HEADER, 0, capacity);
  memcpy(slice->output + SLICE_HEADER, bytes, slice->sending);
}

void rio_slice_align(serial_slice *slice, uint8_t status) {
  memset(slice->output, 0, sizeof slice->output);
  slice->output[0] = status & SLICE_TOGGLES;
  slice->sending = 0;
  slice->receiving = slice->stored = false;
}
