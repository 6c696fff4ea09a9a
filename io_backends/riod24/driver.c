/* riod24://: the ACCES RIOD24, 24 bits of digital I/O on RS-485. A channel is a bit. Nothing here
 * sends a command that writes the pod's EEPROM. */
#include "io_backends/driver.h"
#include "io_backends/riod24/reply.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
  BITS = 24,
  ALL_BITS = 0xFFFFFF,
  SETTLE_MS = 300 /* a pin follows its latch within this, even at the slowest time base */
};

typedef struct pod {
  device *dev;
  char command[16];
  pod_reply expected;
  char line[256];
  uint32_t value;
  uint32_t latches; /* a 1 pulls its pin low */
  uint32_t waving;  /* bits that make a square wave */
  int64_t agreed;   /* when each output that is on was last seen to be */
  uint16_t count;
  double duty[2], frequency[2];
} pod;

static outcome receive_line(pod *self, size_t *length) {
  io_link *link = &self->dev->link;
  for (size_t used = 0, got; used < sizeof self->line; used += got) {
    TRY(rio_link_receive(link, self->line + used, sizeof self->line - used, &got, link->timeout));
    char *end = memchr(self->line + used, '\r', got);
    if (!end) continue;
    *end = 0;
    *length = (size_t)(end - self->line);
    return DONE;
  }
  return rio_link_damaged(link);
}

/* Every command that we use is safe to repeat, so `N`, which may resend a stale line, is not. */
static outcome attempt(void *context) {
  pod *self = context;
  io_link *link = &self->dev->link;
  size_t length = 0;
  rio_link_drain(link, 0);
  TRY(rio_link_send(link, self->command, strlen(self->command)));
  TRY(receive_line(self, &length));
  const pod_reply reply = rio_riod24_decode(self->line, length, &self->value);
  /* The manual is garbled on what answers a selection, and a sister pod sends an empty line. */
  if (reply == self->expected || (self->expected == POD_SELECTED && reply == POD_DONE)) return DONE;
  if (reply == POD_ERROR && self->value == POD_WRONG_DIRECTION)
    return rio_link_fail(link, WAS_RESET, "it has forgotten which bits are outputs");
  if (reply == POD_ERROR) /* the command may have been damaged on its way */
    return rio_link_fail(link, AGAIN, "it answers `%.*s` with `%.80s`",
                         (int)strlen(self->command) - 1, self->command, self->line);
  return rio_link_damaged(link);
}

PRINTF_LIKE(3, 4) static outcome ask(pod *self, pod_reply expected, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(self->command, sizeof self->command - 1, format, arguments);
  va_end(arguments);
  memcpy(self->command + length, "\r", 2);
  self->expected = expected;
  return rio_link_retry(&self->dev->link, attempt, self);
}

static outcome select_pod(pod *self) {
  const int address = url_whole(&self->dev->url, "address");
  return address ? ask(self, POD_SELECTED, "!%02X", address) : DONE;
}

static outcome begin_turn(pod *self) { return self->dev->shares_line ? select_pod(self) : DONE; }

/* A 1 is a pin that is high. */
static outcome read_pins(pod *self, uint32_t *pins) {
  TRY(ask(self, POD_PINS, "I"));
  *pins = url_whole(&self->dev->url, "ones") ? ~self->value & ALL_BITS : self->value;
  return DONE;
}

static uint32_t bits_of(const device *dev, rio_io kind) {
  uint32_t bits = 0;
  for (int bit = 0; bit < BITS; bit++) bits |= (uint32_t)device_uses(dev, kind, bit) << bit;
  return bits;
}

static outcome offer_points(device *dev) {
  const span any = {0, BITS, ONLY_IF_NAMED};
  TRY(rio_device_offer(dev, RIO_PWM_DUTY, &any, 1));
  TRY(rio_device_offer(dev, RIO_DI, (span[]){any, {0, 16, 0}}, 2));
  TRY(rio_device_offer(dev, RIO_DO, (span[]){any, {16, 8, 0}}, 2));
  const int third = device_channel(dev, RIO_DI, 3); /* where a RIO counts */
  TRY(rio_device_offer(dev, RIO_PULSES, (span[]){any, {third, third != NO_CHANNEL, 0}}, 2));
  const uint32_t both = (bits_of(dev, RIO_DI) | bits_of(dev, RIO_PULSES)) &
                        (bits_of(dev, RIO_DO) | bits_of(dev, RIO_PWM_DUTY));
  if (!both) return DONE;
  return rio_link_fail(&dev->link, DENIED, "bit %d cannot be both an input and an output",
                       __builtin_ctz(both));
}

/* Latches cannot be read, so they are taken from the pins. They are written before the directions,
 * so that no pin moves. */
static outcome set_directions(pod *self, uint32_t outputs) {
  TRY(ask(self, POD_DONE, "O%06X", self->latches));
  for (int byte = 0; byte < 3; byte++)
    TRY(ask(self, POD_DONE, "M%c%02X", "LMH"[byte], outputs >> 8 * byte & 0xFF));
  return DONE;
}

static outcome open_pod(device *dev) {
  pod *self = dev->self;
  self->dev = dev;
  TRY(select_pod(self));
  TRY(ask(self, POD_GREETING, "H"));
  if (!strstr(self->line, "RIOD-24"))
    return rio_link_fail(&dev->link, GONE, "it is not a RIOD24: %.100s", self->line + 1);
  rio_device_describe(dev, "%s", self->line + 1);
  TRY(offer_points(dev));

  const uint32_t outputs = bits_of(dev, RIO_DO) | bits_of(dev, RIO_PWM_DUTY);
  uint32_t pins;
  TRY(read_pins(self, &pins));
  if (!dev->returning) self->latches = ~pins & outputs;
  self->waving = bits_of(dev, RIO_PWM_DUTY); /* as an earlier run may have left them */
  self->agreed = rio_clock_ms();
  rio_device_report_bits(dev, RIO_DO, 0, BITS, self->latches);
  if (!dev->watching) TRY(set_directions(self, outputs));

  const int counter = device_channel(dev, RIO_PULSES, 0);
  if (counter == NO_CHANNEL) return DONE;
  if (!dev->watching)
    TRY(ask(self, POD_DONE, "D%02X%c", counter, "+-"[url_whole(&dev->url, "edge")]));
  TRY(ask(self, POD_COUNT, "C%02X", counter));
  self->count = (uint16_t)self->value;
  return DONE;
}

/* The pod has no flag for a restart, but after one its outputs have let go of their pins. */
static outcome check_outputs(pod *self, uint32_t pins) {
  const uint32_t released = self->latches & ~self->waving & pins;
  if (!released) self->agreed = rio_clock_ms();
  if (rio_clock_ms() - self->agreed < SETTLE_MS) return DONE;
  return rio_link_fail(&self->dev->link, WAS_RESET, "bit %d is on, yet its pin is high",
                       __builtin_ctz(released));
}

static outcome read_pod(device *dev) {
  pod *self = dev->self;
  uint32_t pins;
  TRY(begin_turn(self));
  TRY(read_pins(self, &pins));
  rio_device_report_bits(dev, RIO_DI, 0, BITS, pins);
  if (dev->watching) rio_device_report_bits(dev, RIO_DO, 0, BITS, ~pins);
  if (!dev->watching) TRY(check_outputs(self, pins));

  const int counter = device_channel(dev, RIO_PULSES, 0);
  if (counter == NO_CHANNEL) return DONE;
  TRY(ask(self, POD_COUNT, "C%02X", counter));
  /* At 1 kHz at most, a step of half the range is a counter that was cleared, not one that wrapped.
   */
  const uint16_t step = (uint16_t)(self->value - self->count);
  rio_device_count_pulses(dev, step < 0x8000 ? step : self->value);
  self->count = (uint16_t)self->value;
  return DONE;
}

static outcome set_bit(pod *self, int bit, bool on) {
  TRY(ask(self, POD_DONE, "O%02X%c", bit, on ? '+' : '-'));
  self->latches = (uint32_t)with_bit(self->latches, bit, on);
  self->agreed = rio_clock_ms();
  return DONE;
}

static outcome set_wave(pod *self, int bit, double duty, double frequency) {
  io_link *link = &self->dev->link;
  if (duty <= 0 || duty >= 100) {
    TRY(ask(self, POD_DONE, "R%02X", bit));
    self->waving = (uint32_t)with_bit(self->waving, bit, false);
    return set_bit(self, bit, duty >= 100);
  }
  if (duty != 50) return rio_link_fail(link, DENIED, "its only duty is 50%%, not %g%%", duty);
  if (frequency <= 0) return DONE;
  const double tick = rio_url_setting(&self->dev->url, "tick", 0);
  const double exact = tick / (2 * frequency), ticks = round(exact);
  if (ticks < 1 || ticks > 255 || fabs(ticks - exact) > exact / 50)
    return rio_link_fail(link, DENIED, "it cannot make %g Hz from a time base of %g Hz", frequency,
                         tick);
  TRY(ask(self, POD_DONE, "F%02X,%02X", bit, (unsigned)ticks));
  self->waving = (uint32_t)with_bit(self->waving, bit, true);
  return DONE;
}

static outcome write_pod(device *dev, const change *wanted) {
  pod *self = dev->self;
  TRY(begin_turn(self));
  if (wanted->kind == RIO_DO) return set_bit(self, wanted->channel, wanted->value);
  double *duty = &self->duty[wanted->point], *frequency = &self->frequency[wanted->point];
  *(wanted->kind == RIO_PWM_DUTY ? duty : frequency) = rio_num_to_double(wanted->value);
  if (wanted->kind == RIO_PWM_FREQUENCY && *duty != 50) return DONE;
  return set_wave(self, wanted->channel, *duty, *frequency);
}

const driver rio_riod24_driver = {
    .scheme = "riod24",
    .link = LINK_SERIAL,
    .data_bits = 7,
    .settings = {PERIOD_SETTING(20), LINK_SETTINGS(250, 2), WHOLE("baud", 9600, 1200, 57600),
                 WHOLE("address", 0, 0, 255), EDGE_SETTING, REAL("tick", 100, 14, 1000),
                 CHOICE("ones", 0, "high|low")},
    .kinds = DIGITAL_KINDS | COUNTING_KINDS,
    .shared_pins = true,
    .state_size = sizeof(pod),
    .open = open_pod,
    .read = read_pod,
    .write = write_pod,
};
