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
  BYTE_COUNT = BITS / 8,
  MOST_PULSES_PER_MS = 1, /* inputs are sampled at 1 kHz at most */
  SETTLE_MS = 300         /* a pin follows its latch within this, even at the slowest time base */
};

typedef struct pod {
  device *dev;
  char command[16];
  pod_reply expected;
  char line[256];
  uint32_t value;
  uint32_t outputs; /* the bits that are mapped as such */
  uint32_t latches; /* the outputs that we have turned on, which pulls their pins low */
  uint32_t unsure;  /* whole bytes, whose directions and latches were left as they were found */
  uint32_t waving;  /* bits that make a square wave */
  int64_t agreed;   /* when each output that is on was last seen to be */
  uint16_t count;
  int64_t count_time; /* when that count was asked for, or 0 before the first */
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
    return rio_link_fail(link, BUSY, "it answers `%.*s` with `%.80s`",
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

static uint32_t byte_mask(int byte) { return UINT32_C(0xFF) << 8 * byte; }

static outcome clear_latches(pod *self, int byte) {
  return ask(self, POD_DONE, "O%c00", "LMH"[byte]);
}

static outcome set_directions(pod *self, int byte) {
  return ask(self, POD_DONE, "M%c%02X", "LMH"[byte], self -> outputs >> 8 * byte & 0xFF);
}

/* Neither latches nor directions can be read, and a low pin may be an output that is on, or one
 * whose load has no supply. So a byte with such a pin is left alone until a write needs it. In the
 * others every output is off, and clearing the latches before setting directions moves no pin. */
static outcome configure(pod *self, uint32_t low_outputs) {
  self->latches = self->unsure = 0;
  if (!low_outputs) TRY(ask(self, POD_DONE, "O000000"));
  for (int byte = 0; byte < BYTE_COUNT; byte++) {
    if (low_outputs & byte_mask(byte)) {
      self->unsure |= byte_mask(byte);
      continue;
    }
    if (low_outputs) TRY(clear_latches(self, byte));
    TRY(set_directions(self, byte));
  }
  return DONE;
}

static outcome read_count(pod *self, int bit) {
  const int64_t asked = rio_clock_ms();
  TRY(ask(self, POD_COUNT, "C%02X", bit));
  self->count = (uint16_t)self->value;
  self->count_time = asked;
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

  uint32_t pins = 0;
  const outcome result = read_pins(self, &pins);
  if (result != BUSY || !dev->returning) TRY(result); /* else its outputs may still obey */
  self->count_time = 0;
  self->outputs = bits_of(dev, RIO_DO) | bits_of(dev, RIO_PWM_DUTY);
  self->waving = bits_of(dev, RIO_PWM_DUTY); /* as an earlier run may have left them */
  self->agreed = rio_clock_ms();
  /* With no pin high, the supply may be dead. A program that took those outputs to be on could
   * write that back. */
  rio_device_report_bits(dev, RIO_DO, 0, BITS, pins & self->outputs ? ~pins : 0);
  return dev->watching ? DONE : configure(self, ~pins & self->outputs);
}

/* The pod has no flag for a restart, but after one its outputs have let go of their pins. */
static outcome check_outputs(pod *self, uint32_t pins) {
  const uint32_t released = self->latches & ~self->waving & pins;
  if (!released) self->agreed = rio_clock_ms();
  if (rio_clock_ms() - self->agreed < SETTLE_MS) return DONE;
  return rio_link_fail(&self->dev->link, WAS_RESET, "bit %d is on, yet its pin is high",
                       __builtin_ctz(released));
}

/* A count goes down when it wraps, and when the pod restarts. A restart also makes every bit an
 * input, so turning off an output that is off tells which. With no such output, it is a wrap if
 * there has been time for one. */
static outcome check_wrap(pod *self, uint16_t step, int64_t elapsed) {
  const uint32_t idle = self->outputs & ~(self->latches | self->waving | self->unsure);
  if (idle && !self->dev->watching) return ask(self, POD_DONE, "O%02X-", __builtin_ctz(idle));
  if (step <= (elapsed + 1) * MOST_PULSES_PER_MS) return DONE;
  return rio_link_fail(&self->dev->link, WAS_RESET, "its pulse counter has been cleared");
}

static outcome start_counter(pod *self, int bit) {
  const device *dev = self->dev;
  if (!dev->watching) TRY(ask(self, POD_DONE, "D%02X%c", bit, "+-"[url_whole(&dev->url, "edge")]));
  return read_count(self, bit);
}

static outcome count_pulses(pod *self, int bit) {
  if (!self->count_time) return start_counter(self, bit);
  const uint16_t before = self->count;
  const int64_t then = self->count_time;
  TRY(read_count(self, bit));
  const uint16_t step = (uint16_t)(self->count - before);
  if (self->count < before) TRY(check_wrap(self, step, rio_clock_ms() - then));
  rio_device_count_pulses(self->dev, step);
  return DONE;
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
  return counter == NO_CHANNEL ? DONE : count_pulses(self, counter);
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
    return set_bit(self, bit, duty == 0); /* the duty is the time that the pin is high */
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

static outcome write_point(pod *self, const change *wanted) {
  if (wanted->kind == RIO_DO) return set_bit(self, wanted->channel, wanted->value);
  const double value = rio_num_to_double(wanted->value);
  const double duty = wanted->kind == RIO_PWM_DUTY ? value : self->duty[wanted->point];
  const double frequency = wanted->kind == RIO_PWM_DUTY ? self->frequency[wanted->point] : value;
  if (wanted->kind == RIO_PWM_DUTY || duty == 50)
    TRY(set_wave(self, wanted->channel, duty, frequency));
  self->duty[wanted->point] = duty;
  self->frequency[wanted->point] = frequency;
  return DONE;
}

/* If a byte that was left alone turns out to need its directions, its outputs start from off. */
static outcome write_pod(device *dev, const change *wanted) {
  pod *self = dev->self;
  const int byte = wanted->channel / 8;
  TRY(begin_turn(self));
  const outcome result = write_point(self, wanted);
  if (result != WAS_RESET || !(self->unsure & byte_mask(byte))) return result;
  TRY(clear_latches(self, byte));
  TRY(set_directions(self, byte));
  self->unsure &= ~byte_mask(byte);
  if (self->latches & byte_mask(byte)) return WAS_RESET; /* which has those put back */
  return write_point(self, wanted);
}

const driver rio_riod24_driver = {
    .scheme = "riod24",
    .link = LINK_SERIAL,
    .data_bits = 7,
    .settings = {PERIOD_SETTING(20), LINK_SETTINGS(250, 2), WHOLE("baud", 9600, 1200, 57600),
                 WHOLE("address", 0, 0, 255), EDGE_SETTING, REAL("tick", 100, 14, 1000),
                 ONES_SETTING},
    .kinds = DIGITAL_KINDS | COUNTING_KINDS,
    .shared_pins = true,
    .state_size = sizeof(pod),
    .open = open_pod,
    .read = read_pod,
    .write = write_pod,
};
