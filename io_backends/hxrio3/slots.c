/* Finding the modules, and finding them again when some have been pulled out. */
#include "io_backends/hxrio3/coupler.h"

/* Each slot has a block of registers. */
enum { SLOT_BLOCKS = 0x2000, BLOCK_SIZE = 0x20 };
enum { INPUT_PLACE = 0x02, OUTPUT_PLACE = 0x04, INPUT_BITS = 0x08, OUTPUT_BITS = 0x09 };
enum { MODULE_ID = 0x0E, PARAMETERS = 0x11, TXD_PROCESS = 0x80 };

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

static const product *product_of(uint16_t id) {
  for (int i = 0; i < COUNT_OF(products); i++)
    if (products[i].id == id) return &products[i];
  return NULL;
}

static int block_of(int number) { return SLOT_BLOCKS + BLOCK_SIZE * (number - 1); }

/* It is 0 for an empty slot, and on a return also for one that cannot be read. */
static outcome read_id(coupler *self, int number, uint16_t *id) {
  const bool returning = self->dev->returning;
  const outcome result = (returning ? rio_modbus_poll : rio_modbus_read)(
      &self->client, HOLDING_REGISTERS, block_of(number) + MODULE_ID, 1, id);
  if (result != DENIED && !(result == BUSY && returning)) return result;
  *id = 0;
  return DONE;
}

/* The coupler answers for one such register at a time. */
static outcome locate(coupler *self, int number, bool output, int least_bits, field *found) {
  uint16_t word, bit, bits;
  const int block = block_of(number), place = block + (output ? OUTPUT_PLACE : INPUT_PLACE);
  TRY(read_register(self, place, &word));
  TRY(read_register(self, place + 1, &bit));
  TRY(read_register(self, block + (output ? OUTPUT_BITS : INPUT_BITS), &bits));
  *found = (field){16 * (word - (output ? OUTPUT_IMAGE : 0)) + bit, bits};
  const int end = found->at + bits;
  if (found->at < 0 || end > 8 * IMAGE_SIZE || bits < least_bits)
    return rio_link_fail(&self->dev->link, BUSY, "it puts a module outside its image");
  int *extent = output ? &self->output_bits : &self->input_bits;
  if (end > *extent) *extent = end;
  return DONE;
}

static outcome read_serial_settings(coupler *self, const slot *s, int number) {
  static const int bauds[16] = {0, 1200, 2400, 4800, 9600, 19200, 38400, 57600};
  uint16_t parameters;
  TRY(read_register(self, block_of(number) + PARAMETERS, &parameters));
  const size_t size = (size_t)s->input.bits / 8;
  if (size < SLICE_LEAST || size > SLICE_MOST || s->input.bits % 8 ||
      s->output.bits != s->input.bits || s->input.at % 8 || s->output.at % 8)
    return rio_link_fail(&self->dev->link, BUSY, "its serial module's image makes no sense");
  self->slice.size = size;
  self->slice.stores = parameters & TXD_PROCESS;
  const int baud = bauds[parameters & 0x0F];
  rio_device_describe(self->dev, ", the serial port, at %d 8%c%d", baud ? baud : 115200,
                      "NOEN"[parameters >> 4 & 3], parameters & 0x40 ? 2 : 1);
  return rio_device_offer_serial(self->dev);
}

/* The module is now in the slot that has this number. */
static outcome place_module(coupler *self, slot *s, int number) {
  const product *p = s->product;
  if (!p) {
    rio_device_describe(self->dev, "\nslot %d: module %04X (not supported)", number, s->id);
    return DONE;
  }
  rio_device_describe(self->dev, "\nslot %d: RIO3-%s", number, p->name);
  if (p->inputs || p->serial) TRY(locate(self, number, false, p->inputs, &s->input));
  if (p->outputs || p->serial) TRY(locate(self, number, true, p->outputs, &s->output));
  return s == &self->slots[self->serial_slot] ? read_serial_settings(self, s, number) : DONE;
}

/* ---- The first time -------------------------------------------------------------------------- */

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

static outcome survey(coupler *self) {
  const int wanted = url_whole(&self->dev->url, "com");
  self->slot_count = self->serial_slot = 0;
  for (int number = 1; number <= SLOTS; number++) {
    TRY(read_id(self, number, &self->ids[number]));
    if (!self->ids[number]) break;
    slot *s = &self->slots[number];
    *s = (slot){.id = self->ids[number], .product = product_of(self->ids[number])};
    const bool is_chosen = wanted == number || (wanted < 0 && !self->serial_slot);
    if (s->product && s->product->serial && is_chosen) self->serial_slot = number;
    TRY(place_module(self, s, number));
    self->slot_count = number;
  }
  if (self->slot_count == 0)
    return rio_link_fail(&self->dev->link, GONE, "it is not an HX-RIO3 coupler, or has no modules");
  if (wanted > 0 && !self->serial_slot)
    return rio_link_fail(&self->dev->link, DENIED, "slot %d has no serial module", wanted);
  TRY(offer_kind(self, RIO_DI));
  return offer_kind(self, RIO_DO);
}

/* ---- On a return ----------------------------------------------------------------------------- */

/* Pairs the modules that are there now with those that we know, in order, going up the rack if
 * `step` is 1 and down it if it is -1. Sets the present slot of each known module that it pairs. */
static void match_in_order(const coupler *self, int step, int *places) {
  const int count = self->slot_count, start = step > 0 ? 1 : count;
  int known = start;
  for (int number = start; number >= 1 && number <= count; number += step) {
    if (!self->ids[number]) continue;
    int match = known;
    while (match >= 1 && match <= count && self->slots[match].id != self->ids[number])
      match += step;
    if (match < 1 || match > count) continue;
    places[match] = number;
    known = match + step;
  }
}

static outcome find_again(coupler *self, slot *s, int upward, int downward) {
  s->presence = !upward && !downward ? MISSING : upward == downward ? PRESENT : UNCERTAIN;
  if (s->presence == MISSING) return DONE;
  TRY(place_module(self, s, upward ? upward : downward));
  s->other_output = s->output;
  if (s->presence == PRESENT || !downward || !s->product || !s->product->outputs) return DONE;
  return locate(self, downward, true, s->product->outputs, &s->other_output);
}

/* The coupler numbers the modules that it finds, so those after a gap may have moved down. They
 * have not if the last slot is still filled. */
static outcome resurvey(coupler *self) {
  int upward[1 + SLOTS] = {0}, downward[1 + SLOTS] = {0};
  for (int number = 1; number <= self->slot_count; number++)
    TRY(read_id(self, number, &self->ids[number]));
  if (self->ids[self->slot_count]) {
    for (int number = 1; number <= self->slot_count; number++)
      if (self->ids[number] == self->slots[number].id) upward[number] = downward[number] = number;
  } else {
    match_in_order(self, 1, upward);
    match_in_order(self, -1, downward);
  }
  for (int number = 1; number <= self->slot_count; number++) {
    slot *s = &self->slots[number];
    const outcome result = find_again(self, s, upward[number], downward[number]);
    if (!is_refusal(result)) TRY(result);
    if (result != DONE) s->presence = MISSING;
  }
  return DONE;
}

outcome rio_hxrio3_discover(coupler *self) {
  self->input_bits = self->output_bits = 0;
  return self->dev->returning ? resurvey(self) : survey(self);
}

outcome rio_hxrio3_check_slots(coupler *self) {
  for (int number = 1; number <= self->slot_count; number++) {
    uint16_t id;
    TRY(read_id(self, number, &id));
    if (id != self->ids[number])
      return rio_link_fail(&self->dev->link, WAS_RESET, "slot %d keeps changing", number);
  }
  return DONE;
}
