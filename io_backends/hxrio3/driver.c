/* hxrio3://: Hitachi's HX-RIO3 modules behind their Modbus TCP coupler. */
#include "io_backends/hxrio3/coupler.h"

enum { WATCHDOG = 0x1020, HEALTH = 0x1119, WATCHDOG_HAS_RUN_OUT = 0x8000 };

static outcome say_missing(coupler *self, outcome result, int number) {
  return rio_link_fail(&self->dev->link, result,
                       self->slots[number].presence == MISSING
                           ? "the module in slot %d is missing"
                           : "the module in slot %d, or another like it, is missing",
                       number);
}

/* An "off" is safe on whichever of two alike modules it reaches. An "on" is not. */
static outcome write_channel(coupler *self, int channel, bool is_on) {
  const int number = channel / SLOT_STRIDE, bit = channel % SLOT_STRIDE;
  const slot *s = &self->slots[number];
  const uint8_t level = is_on;
  if (s->presence == MISSING || (s->presence == UNCERTAIN && is_on))
    return say_missing(self, BUSY, number);
  if (s->presence == UNCERTAIN)
    TRY(rio_hxrio3_write_field(self, (field){s->other_output.at + bit, 1}, &level));
  return rio_hxrio3_write_field(self, (field){s->output.at + bit, 1}, &level);
}

/* ---- The watchdog ---------------------------------------------------------------------------- */

/* The image may have kept what the watchdog turned off, and would apply again with the error gone.
 */
static outcome clear_outputs(coupler *self) {
  for (int point = 0; point < MAX_POINTS; point++) {
    const int channel = device_channel(self->dev, RIO_DO, point);
    const outcome result = channel == NO_CHANNEL ? DONE : write_channel(self, channel, false);
    if (!is_refusal(result)) TRY(result);
  }
  return DONE;
}

/* Writing the watchdog, even with the time that it had, clears the error of its running out. */
static outcome arm_watchdog(coupler *self) {
  uint16_t tenths, health;
  TRY(read_register(self, HEALTH, &health));
  if (health & WATCHDOG_HAS_RUN_OUT) TRY(clear_outputs(self));
  TRY(read_register(self, WATCHDOG, &tenths));
  if (!self->has_watchdog) self->found_watchdog = tenths;
  self->has_watchdog = true;
  const int wanted = url_whole(&self->dev->url, "watchdog");
  self->armed_watchdog = wanted ? (uint16_t)((wanted + 99) / 100) : tenths;
  self->dev->watchdog_ms = 100 * self->armed_watchdog;
  return rio_modbus_write(&self->client, HOLDING_REGISTERS, WATCHDOG, 1, &self->armed_watchdog);
}

/* A restart that the retries have ridden out leaves no other sign. */
static outcome check_watchdog(coupler *self) {
  uint16_t tenths;
  if (self->dev->watching || !url_whole(&self->dev->url, "watchdog")) return DONE;
  TRY(read_register(self, WATCHDOG, &tenths));
  if (tenths == self->armed_watchdog) return DONE;
  return rio_link_fail(&self->dev->link, WAS_RESET, "its watchdog's time keeps changing");
}

/* ---- Scanning -------------------------------------------------------------------------------- */

static outcome read_health(coupler *self, uint16_t *health) {
  TRY(read_register(self, HEALTH, health));
  if (self->dev->watching) *health &= (uint16_t)~WATCHDOG_HAS_RUN_OUT; /* it is not ours to clear */
  return DONE;
}

static bool has_every_module(const coupler *self) {
  for (int number = 1; number <= self->slot_count; number++)
    if (self->slots[number].presence != PRESENT) return false;
  return true;
}

static outcome say_unhealthy(coupler *self, outcome result, uint16_t health) {
  return rio_link_fail(&self->dev->link, result, "it reports fault %04X", health);
}

/* `result` is that of reading the image, and its reason is in the link. */
static void report_image(coupler *self, rio_io kind, outcome result) {
  const uint8_t *bytes = kind == RIO_DI ? self->inputs : self->outputs;
  for (int point = 0; point < MAX_POINTS; point++) {
    const int channel = device_channel(self->dev, kind, point);
    if (channel == NO_CHANNEL) continue;
    const slot *s = &self->slots[channel / SLOT_STRIDE];
    const outcome miss =
        s->presence == PRESENT ? result : say_missing(self, DENIED, channel / SLOT_STRIDE);
    if (miss != DONE) {
      rio_device_miss(self->dev, kind, channel, miss);
      continue;
    }
    const int at = (kind == RIO_DI ? s->input.at : s->output.at) + channel % SLOT_STRIDE;
    const bool active = bytes[at / 8] >> at % 8 & 1;
    /* On a RIO, an input reads 0 while current flows. */
    rio_device_report(self->dev, kind, channel, kind == RIO_DI ? !active : active);
  }
}

/* A fault that no missing module explains could be in any of them, so no input is believed. */
static outcome scan_image(coupler *self, rio_io kind, bool *is_read) {
  const bool returning = self->dev->returning;
  outcome result = rio_hxrio3_read_image(self, kind, !returning);
  if (result != DONE && !(is_refusal(result) && returning)) return result;
  if (kind == RIO_DI && self->health && has_every_module(self))
    result = say_unhealthy(self, DENIED, self->health);
  report_image(self, kind, result);
  *is_read &= result == DONE;
  return DONE;
}

/* Health is read after the images, so that nothing that a fault has done to them is published. */
static outcome read_coupler(device *dev) {
  coupler *self = dev->self;
  const bool is_check_due = rio_clock_ms() >= self->next_check;
  bool is_read = true;
  uint16_t health;
  TRY(scan_image(self, RIO_DO, &is_read));
  TRY(scan_image(self, RIO_DI, &is_read));
  TRY(read_health(self, &health));
  if (health != self->health) return say_unhealthy(self, WAS_RESET, health);
  if (is_check_due) TRY(check_watchdog(self));
  if (is_check_due && dev->returning) TRY(rio_hxrio3_check_slots(self));
  if (is_read) TRY(rio_hxrio3_scan_serial(self));
  if (is_check_due) self->next_check = rio_clock_ms() + RECONNECT_MS;
  return DONE;
}

/* ---- The driver ------------------------------------------------------------------------------ */

static outcome open_coupler(device *dev) {
  coupler *self = dev->self;
  const uint16_t old_health = self->health;
  self->dev = dev;
  self->slice_is_open = false;
  TRY(rio_modbus_open(&self->client, &dev->link));
  rio_device_describe(dev, "HX-RIO3 Modbus TCP coupler");
  TRY(rio_hxrio3_discover(self));
  if (!dev->watching) TRY(arm_watchdog(self));
  TRY(read_health(self, &self->health));
  if (self->health && !dev->returning) return say_unhealthy(self, GONE, self->health);
  if (self->health && !old_health && has_every_module(self)) {
    say_unhealthy(self, DENIED, self->health);
    rio_device_complain(dev);
  }
  return DONE;
}

static outcome write_coupler(device *dev, const change *wanted) {
  return write_channel(dev->self, wanted->channel, wanted->value != 0);
}

/* The coupler's own time may be "never", so it is put back only at a clean end. */
static outcome close_coupler(device *dev, farewell how) {
  coupler *self = dev->self;
  const bool is_clean = how == FAREWELL_HOLD || how == FAREWELL_OFF;
  outcome result = DONE;
  if (is_clean && self->has_watchdog && url_whole(&dev->url, "watchdog"))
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
    .reads_back = KIND_BIT(RIO_DO),
    .hold_us = 2000, /* for the coupler's own cycle */
    .state_size = sizeof(coupler),
    .open = open_coupler,
    .read = read_coupler,
    .write = write_coupler,
    .close = close_coupler,
};
