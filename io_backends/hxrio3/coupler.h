/* An HX-RIO3 Modbus TCP coupler and its modules. Point c of the module in slot s is channel
 * 100s + c, and slots count from 1. */
#ifndef RIO_IO_HXRIO3_COUPLER_H
#define RIO_IO_HXRIO3_COUPLER_H

#include "io_backends/driver.h"
#include "io_backends/hxrio3/slice.h"
#include "io_backends/modbus/client.h"

enum { SLOTS = 63, SLOT_STRIDE = 100, IMAGE_SIZE = 2 * SLOTS * SLICE_MOST, OUTPUT_IMAGE = 0x0800 };

typedef struct product {
  uint16_t id;
  char name[8];
  int inputs, outputs;
  bool serial;
} product;

/* Some bits of the input or the output image. Slots are packed without regard to registers. */
typedef struct field {
  int at, bits;
} field;

typedef enum presence {
  PRESENT,
  UNCERTAIN, /* one of several alike is missing, and the coupler does not say which */
  MISSING
} presence;

/* A module, under the number that its slot had when the coupler first answered. */
typedef struct slot {
  uint16_t id;
  const product *product; /* or NULL */
  presence presence;
  field input, output;
  field other_output; /* where else an UNCERTAIN module's outputs may be */
} slot;

typedef struct coupler {
  device *dev;
  modbus_client client;
  slot slots[1 + SLOTS];
  int slot_count;
  uint16_t ids[1 + SLOTS]; /* what each slot held at this connection; 0 is nothing */
  uint16_t health;         /* likewise; 0 is no fault */
  uint8_t inputs[IMAGE_SIZE], outputs[IMAGE_SIZE];
  int input_bits, output_bits; /* how much of each image is of use */
  int serial_slot;             /* of the program's serial port, or 0 */
  serial_slice slice;
  bool slice_is_open, slice_has_failed, overrun;
  bool has_watchdog;
  uint16_t found_watchdog, armed_watchdog; /* in tenths of a second */
  int64_t next_check;
} coupler;

static inline outcome read_register(coupler *self, int address, uint16_t *value) {
  return rio_modbus_read(&self->client, HOLDING_REGISTERS, address, 1, value);
}

/* ---- images.c -------------------------------------------------------------------------------- */

/* Unless it `waits`, a coupler that is BUSY is not asked again. */
outcome rio_hxrio3_read_image(coupler *self, rio_io kind, bool waits);

/* Gives a field of the output image the first bits of `bytes`. */
outcome rio_hxrio3_write_field(coupler *self, field changed, const uint8_t *bytes);

/* ---- slots.c --------------------------------------------------------------------------------- */

/* Finds the modules and offers their points. On a return, it finds where each of them now is. */
outcome rio_hxrio3_discover(coupler *self);

/* WAS_RESET if the slots no longer hold what they held at this connection. */
outcome rio_hxrio3_check_slots(coupler *self);

/* ---- serial.c -------------------------------------------------------------------------------- */

/* Moves the serial port's bytes, by images that have just been read. A fault of the serial module
 * is told to the program, and is then DONE. */
outcome rio_hxrio3_scan_serial(coupler *self);

#endif
