/* The handshake of a RIO3-RS232 or RIO3-RS485. Its image is a control or status byte, a length, and
 * data. The host flips a bit to ask, and the slice flips its own to match when it has done. */
#ifndef RIO_IO_HXRIO3_SLICE_H
#define RIO_IO_HXRIO3_SLICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SLICE_HEADER = 2, SLICE_LEAST = 16, SLICE_MOST = 63 };

/* Each is the same bit in the control byte and the status byte. */
enum {
  SLICE_INITIALIZE = 0x01,
  SLICE_TRANSMIT = 0x02,
  SLICE_RECEIVE = 0x04,
  SLICE_OVERRUN = 0x08,
  SLICE_HAS_DATA = 0x10,
  SLICE_PROCESS = 0x80,
  SLICE_TOGGLES = SLICE_TRANSMIT | SLICE_RECEIVE | SLICE_PROCESS
};

typedef struct serial_slice {
  size_t size;
  bool stores; /* "TxD process": what is sent waits for SLICE_PROCESS */
  uint8_t output[SLICE_MOST];
  size_t sending; /* bytes that it has yet to acknowledge */
  bool receiving, stored;
} serial_slice;

typedef struct slice_news {
  size_t sent;
  const uint8_t *received;
  size_t received_length;
} slice_news;

/* Takes the acknowledgements in an input image. False if the image is damaged. */
bool rio_slice_take(serial_slice *slice, const uint8_t *input, slice_news *news);

/* Puts the next requests in `output`. `space` is how much the host could take. */
void rio_slice_ask(serial_slice *slice, uint8_t status, const uint8_t *bytes, size_t length,
                   size_t space);

/* Forgets what was asked and not acknowledged, and lines the toggles up with the slice's. */
void rio_slice_align(serial_slice *slice, uint8_t status);

#endif
