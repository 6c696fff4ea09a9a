/* hxrio3://: Hitachi's HX-RIO3 modules behind their Modbus TCP coupler. Point c of the module in
 * slot s is channel 100s + c, and slots count from 1. */
#include "io_backends/driver.h"
#include "io_backends/hxrio3/slice.h"
#include "io_backends/modbus/client.h"

#include <string.h>

enum { SLOTS = 63, SLOT_STRIDE = 100, IMAGE_SIZE = 2 * SLOTS * SLICE_MOST };

/* The coupler's registers, and those in each slot's block. */
enum { OUTPUT_IMAGE = 0x0800, WATCHDOG = 0x1020, HEALTH = 0x1119, SLOT_BLOCKS = 0x2000 };
enum { INPUT_PLACE = 0x02, OUTPUT_PLACE = 0x04, INPUT_BITS = 0x08, OUTPUT_BITS = 0x09 };
enum { MODULE_ID = 0x0E, PARAMETERS = 0x11, BLOCK_SIZE = 0x20, TXD_PROCESS = 0x80 };

typedef struct product {
  uint16_t id;
  char name[8];
  int inputs, outputs;
  bool serial;
} product;

static const product products[] = {
    {0x1238, "XDP8", 8, 0, false},    {0x123F, "XDP16C", 16, 0, false},
    {0x12DF, "XDP16T", 16, 0, false}, {0x12FA, "XDP32C", 32, 0, false},
    {0x1428, "XY16T", 8, 8, false},   {0x1904, "XAH4", 4, 0, false},
    {0x2328, "YTP8", 0, 8, false},    {0x222F, "YTP16C", 0, 16, false},
    {0x226F, "YTP16T", 0, 16, false}, {0x22CA, "YTP32C", 0, 32, false},
    {0x2734, "YS4", 0, 4, false},     {0x2738, "YS8", 0, 8, false},
    {0x2744, "YR4", 0, 4, false},     {0x5211, "RS232", 0, 0, true},
    {0x5231, "RS485", 0, 0, true},
};

/* Some bits of the input or the output image. Slots are packed without regard to registers. */
typedef struct field {
  int at, bits;
} field;

typedef struct slot {
  const product *product; /* or NULL */
  field input, output;
} slot;

typedef struct coupler {
  device *dev;
  modbus_client client;
  slot slots[1 + SLOTS];
  int slot_count;
  uint8_t inputs[IMAGE_SIZE], outputs[IMAGE_SIZE];
  int input_bits, output_bits; /* how much of each image is of use */
  const slot *serial;
  serial_slice slice;
  bool overrun, has_watchdog;
  uint16_t found_watchdog;
} coupler;

/* ---- The images ------------------------------------------------------------------------------ */

static outcome read_register(coupler *self, int address, uint16_t *value) {
  return rio_modbus_read(&self->client, HOLDING_REGISTERS, address, 1, value);
}

/* The earlier byte is the low half of a register. */
static outcome read_image(coupler *self, bool outputs) {
  uint8_t *image = outputs ? self->outputs : self->inputs;
  const int total = ((outputs ? self->output_bits : self->input_bits) + 15) / 16;
  for (int first = 0; first < total; first += MAX_REGISTERS) {
    uint16_t words[MAX_REGISTERS];
    const int count = total - first < MAX_REGISTERS ? total - first : MAX_REGISTERS;
    TRY(rio_modbus_read(&self->client, outputs ? HOLDING_REGISTERS : INPUT_REGISTERS,
                        first + (outputs ? OUTPUT_IMAGE : 0), count, words));
    for (int i = 0; i < 2 * count; i++) image[2 * first + i] = (uint8_t)(words[i / 2] >> i % 2 * 8);
  }
  return DONE;
}

static outcome write_image(coupler *self, field changed) {
  uint16_t words[MAX_REGISTERS];
  const int first = changed.at / 16, count = (changed.at + changed.bits + 15) / 16 - first;
  for (int i = 0; i < count; i++)
    words[i] = (uint16_t)little_endian(&self->outputs[2 * (first + i)], 2);
  return rio_modbus_write(&self->client, OUTPUT_REGISTERS, OUTPUT_IMAGE + first, count, words);
}

static void report_image(coupler *self, rio_io kind) {
  const uint8_t *image = kind == RIO_DI ? self->inputs : self->outputs;
  for (int point = 0; point < MAX_POINTS; point++) {
    const int channel = device_channel(self->dev, kind, point);
    if (channel == NO_CHANNEL) continue;
    const slot *s = &self->slots[channel / SLOT_STRIDE];
    const int at = (kind == RIO_DI ? s->input.at : s->output.at) + channel % SLOT_STRIDE;
    const bool active = image[at / 8] >> at % 8 & 1;
    /* On a RIO, an input reads 0 while current flows. */
    rio_device_report(self->dev, kind, channel, kind == RIO_DI ? !active : active);
  }
}

/* ---- The serial slice ------------------------------------------------------------------------ */

static const uint8_t *slice_input(const coupler *self) {
  return self->inputs + self->serial->input.at / 8;
}

static bool slice_is_ours(const coupler *self) {
  return !memcmp(self->outputs + self->serial->output.at / 8, self->slice.output, self->slice.size);
}

static outcome write_slice(coupler *self) {
  if (slice_is_ours(self)) return DONE;
  memcpy(self->outputs + self->serial->output.at / 8, self->slice.output, self->slice.size);
  return write_image(self, self->serial->output);
}

static outcome take_from_slice(coupler *self) {
  slice_news news;
  if (!rio_slice_take(&self->slice, slice_input(self), &news))
    return rio_link_fail(&self->dev->link, GONE, "its serial module gives a length that cannot be");
  if (news.sent) rio_device_serial_sent(self->dev, news.sent);
  rio_device_serial_received(self->dev, news.received, news.received_length);
  return DONE;
}

static outcome scan_slice(coupler *self) {
  const uint8_t status = *slice_input(self);
  uint8_t bytes[SLICE_MOST];
  TRY(take_from_slice(self));
  if (status & SLICE_OVERRUN && !self->overrun)
    rio_device_warn(self->dev, "its serial port lost characters to an overrun");
  self->overrun = status & SLICE_OVERRUN;
  const size_t length = rio_device_serial_peek(self->dev, bytes, sizeof bytes);
  rio_slice_ask(&self->slice, status, bytes, length, rio_device_serial_space(self->dev));
  return write_slice(self);
}

static outcome initialize_slice(coupler *self) {
  const io_link *link = &self->dev->link;
  const int64_t deadline = rio_clock_ms() + (int64_t)link->timeout * (link->retries + 1);
  rio_slice_align(&self->slice, *slice_input(self));
  TRY(write_slice(self)); /* only a rising edge acts */
  self->slice.output[0] |= SLICE_INITIALIZE;
  TRY(write_slice(self));
  do {
    if (rio_clock_ms() > deadline)
      return rio_link_fail(&self->dev->link, GONE, "its serial module does not start");
    rio_sleep_us(2000);
    TRY(read_image(self, false));
  } while (!(*slice_input(self) & SLICE_INITIALIZE));
  return DONE;
}

/* Initializing empties the buffers, so after an outage the toggles are only lined up again. If our
 * last request is still in the image, the slice has kept its place, and we keep ours. */
static outcome open_slice(coupler *self) {
  if (self->dev->returning && slice_is_ours(self)) return DONE;
  if (!self->dev->returning) TRY(initialize_slice(self));
  rio_slice_align(&self->slice, *slice_input(self));
  return write_slice(self);
}

static outcome adopt_slice(coupler *self, int number) {
  static const int bauds[16] = {0, 1200, 2400, 4800, 9600, 19200, 38400, 57600};
  const slot *s = self->serial = &self->slots[number];
  uint16_t parameters;
  TRY(read_register(self, SLOT_BLOCKS + BLOCK_SIZE * (number - 1) + PARAMETERS, &parameters));
  self->slice.size = (size_t)s->input.bits / 8;
  self->slice.stores = parameters & TXD_PROCESS;
  if (self->slice.size < SLICE_LEAST || self->slice.size > SLICE_MOST ||
      s->output.bits != s->input.bits || s->input.at % 8 || s->output.at % 8)
    return rio_link_fail(&self->dev->link, GONE, "its serial module's image makes no sense");
  const int baud = bauds[parameters & 0x0F];
  rio_device_describe(self->dev, ", the serial port, at %d 8%c%d", baud ? baud : 115200,
                      "NOEN"[parameters >> 4 & 3], parameters & 0x40 ? 2 : 1);
  return rio_device_offer_serial(self->dev);
}

/* ---- Finding the modules --------------------------------------------------------------------- */

/* The coupler answers for one such register at a time. */
static outcome locate(coupler *self, int block, bool output, int least_bits, field *found) {
  uint16_t word, bit, bits;
  const int place = block + (output ? OUTPUT_PLACE : INPUT_PLACE);
  TRY(read_register(self, place, &word));
  TRY(read_register(self, place + 1, &bit));
  TRY(read_register(self, block + (output ? OUTPUT_BITS : INPUT_BITS), &bits));
  *found = (field){16 * (word - (output ? OUTPUT_IMAGE : 0)) + bit, bits};
  const int end = found->at + bits;
  if (found->at < 0 || end > 8 * IMAGE_SIZE || bits < least_bits)
    return rio_link_fail(&self->dev->link, GONE, "it puts a module outside its image");
  int *extent = output ? &self->output_bits : &self->input_bits;
  if (end > *extent) *extent = end;
  return DONE;
}

/* DENIED past the last slot. */
static outcome discover_slot(coupler *self, int number) {
  const int block = SLOT_BLOCKS + BLOCK_SIZE * (number - 1);
  slot *s = &self->slots[number];
  const product *p = NULL;
  uint16_t id;
  TRY(read_register(self, block + MODULE_ID, &id));
  if (id == 0) return DENIED;
  for (int i = 0; i < COUNT_OF(products); i++)
    if (products[i].id == id) p = &products[i];
  if (self->dev->returning && s->product && s->product != p)
    return rio_link_fail(&self->dev->link, GONE, "slot %d has another module now", number);
  s->product = p;
  if (!p) {
    rio_device_describe(self->dev, "\nslot %d: module %04X (not supported)", number, id);
    return DONE;
  }
  rio_device_describe(self->dev, "\nslot %d: RIO3-%s", number, p->name);
  if (p->inputs || p->serial) TRY(locate(self, block, false, p->inputs, &s->input));
  if (p->outputs || p->serial) TRY(locate(self, block, true, p->outputs, &s->output));
  const int wanted = url_whole(&self->dev->url, "com");
  const bool chosen = wanted == number || (wanted < 0 && !self->serial);
  return p->serial && chosen ? adopt_slice(self, number) : DONE;
}

static outcome offer_kind(coupler *self, rio_io kind) {
  span spans[SLOTS];
  int count = 0, point = 0;
  for (int number = 1; number <= self->slot_count; number++) {
    const product *p = self->slots[number].product;
    if (!p) continue;
    spans[count] = (span){number * SLOT_STRIDE, kind == RIO_DI ? p->inputs : p->outputs, point};
    point += spans[count++].count;
  }
  return rio_device_offer(self->dev, kind, spans, count);
}

static outcome discover(coupler *self) {
  self->serial = NULL;
  self->input_bits = self->output_bits = 0;
  for (self->slot_count = 0; self->slot_count < SLOTS; self->slot_count++) {
    const int described = (int)strlen(self->dev->identity);
    const outcome result = discover_slot(self, self->slot_count + 1);
    if (result == DENIED && !self->dev->identity[described]) break; /* no module answered */
    TRY(result);
  }
  const int wanted = url_whole(&self->dev->url, "com");
  if (self->slot_count == 0)
    return rio_link_fail(&self->dev->link, GONE, "it is not an HX-RIO3 coupler, or has no modules");
  if (wanted > 0 && !self->serial)
    return rio_link_fail(&self->dev->link, DENIED, "slot %d has no serial module", wanted);
  TRY(offer_kind(self, RIO_DI));
  return offer_kind(self, RIO_DO);
}

/* ---- The driver ------------------------------------------------------------------------------ */

/* Writing the watchdog, even with the time that it had, clears the error of its running out. */
static outcome set_watchdog(coupler *self) {
  uint16_t tenths;
  TRY(read_register(self, WATCHDOG, &tenths));
  if (!self->has_watchdog) self->found_watchdog = tenths;
  self->has_watchdog = true;
  const int wanted = url_whole(&self->dev->url, "watchdog");
  if (wanted) tenths = (uint16_t)((wanted + 99) / 100);
  return rio_modbus_write(&self->client, HOLDING_REGISTERS, WATCHDOG, 1, &tenths);
}

static outcome open_coupler(device *dev) {
  coupler *self = dev->self;
  self->dev = dev;
  TRY(rio_modbus_open(&self->client, &dev->link));
  rio_device_describe(dev, "HX-RIO3 Modbus TCP coupler");
  TRY(discover(self));
  if (!dev->watching) TRY(set_watchdog(self));
  TRY(read_image(self, true));
  TRY(read_image(self, false));
  report_image(self, RIO_DO);
  if (dev->watching) self->serial = NULL;
  return self->serial ? open_slice(self) : DONE;
}

/* Fault values or another host can change the outputs, and with them the serial handshake. */
static outcome check_outputs(coupler *self) {
  TRY(read_image(self, true));
  report_image(self, RIO_DO);
  if (!self->serial || slice_is_ours(self)) return DONE;
  return rio_link_fail(&self->dev->link, WAS_RESET, "another host is using its serial module");
}

static outcome read_coupler(device *dev) {
  coupler *self = dev->self;
  uint16_t health;
  TRY(read_register(self, HEALTH, &health));
  if (health) return rio_link_fail(&dev->link, WAS_RESET, "it reports fault %04X", health);
  TRY(check_outputs(self));
  TRY(read_image(self, false));
  report_image(self, RIO_DI);
  return self->serial ? scan_slice(self) : DONE;
}

static outcome write_coupler(device *dev, const change *wanted) {
  coupler *self = dev->self;
  const int at =
      self->slots[wanted->channel / SLOT_STRIDE].output.at + wanted->channel % SLOT_STRIDE;
  self->outputs[at / 8] = (uint8_t)with_bit(self->outputs[at / 8], at % 8, wanted->value);
  return write_image(self, (field){at, 1});
}

static outcome close_coupler(device *dev, farewell how) {
  coupler *self = dev->self;
  outcome result = DONE;
  if (how != FAREWELL_LOST && self->has_watchdog && url_whole(&dev->url, "watchdog"))
    result = rio_modbus_write(&self->client, HOLDING_REGISTERS, WATCHDOG, 1, &self->found_watchdog);
  rio_modbus_close(&self->client);
  return result;
}

const driver rio_hxrio3_driver = {
    .scheme = "hxrio3",
    .link = LINK_TCP,
    .port = 502,
    .settings = {PERIOD_SETTING(10), LINK_SETTINGS(500, 2), UNIT_SETTING,
                 WHOLE("watchdog", 0, 0, 6553500), WHOLE("com", -1, 0, SLOTS)},
    .kinds = DIGITAL_KINDS,
    .hold_us = 2000, /* for the coupler's own cycle */
    .state_size = sizeof(coupler),
    .open = open_coupler,
    .read = read_coupler,
    .write = write_coupler,
    .close = close_coupler,
};
