/* A serial module, as the program's serial port. */
#include "io_backends/hxrio3/coupler.h"

#include <string.h>

static const slot *serial_of(const coupler *self) { return &self->slots[self->serial_slot]; }

static const uint8_t *slice_input(const coupler *self) {
  return self->inputs + serial_of(self)->input.at / 8;
}

static bool slice_is_ours(const coupler *self) {
  const uint8_t *shown = self->outputs + serial_of(self)->output.at / 8;
  return memcmp(shown, self->slice.output, self->slice.size) == 0;
}

static outcome write_slice(coupler *self) {
  if (slice_is_ours(self)) return DONE;
  return rio_hxrio3_write_field(self, serial_of(self)->output, self->slice.output);
}

static outcome take_from_slice(coupler *self) {
  slice_news news;
  if (!rio_slice_take(&self->slice, slice_input(self), &news)) {
    rio_slice_align(&self->slice, *slice_input(self));
    return rio_link_fail(&self->dev->link, BUSY, "its serial module gives a length that cannot be");
  }
  if (news.sent) rio_device_serial_sent(self->dev, news.sent);
  rio_device_serial_received(self->dev, news.received, news.received_length);
  return DONE;
}

/* Fault values or another host can change the outputs, and with them the handshake. */
static outcome move_bytes(coupler *self) {
  const uint8_t status = *slice_input(self);
  uint8_t bytes[SLICE_MOST];
  if (!slice_is_ours(self))
    return rio_link_fail(&self->dev->link, WAS_RESET, "another host is using its serial module");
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
    rio_sys_sleep_us(2000);
    TRY(rio_hxrio3_read_image(self, RIO_DI, true));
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

static outcome scan_slice(coupler *self) {
  if (serial_of(self)->presence != PRESENT)
    return rio_link_fail(&self->dev->link, DENIED, "its serial module, in slot %d, is missing",
                         self->serial_slot);
  return self->slice_is_open ? move_bytes(self) : open_slice(self);
}

outcome rio_hxrio3_scan_serial(coupler *self) {
  if (!self->serial_slot || self->dev->watching) return DONE;
  if (self->slice_has_failed && rio_clock_ms() < self->next_check) return DONE;
  const outcome result = scan_slice(self);
  if (result != DONE && !(is_refusal(result) && self->dev->returning)) return result;
  if (result != DONE && !self->slice_has_failed) rio_device_complain(self->dev);
  if (result == DONE && self->slice_has_failed)
    rio_device_warn(self->dev, "its serial port answers again");
  self->slice_is_open = result == DONE;
  self->slice_has_failed = result != DONE;
  return DONE;
}
