/* galil:// and galil+serial://: a remote RIO, read by data record and written by command. A
 * channel is the remote's own number for a point. */
#include "io_backends/driver.h"
#include "io_backends/galil/session.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { COUNTED_INPUT = 3, EXPANSION_POINTS = 24, PWM_CHANNELS = 2 };
enum { MOST_PULSES_PER_MS = 3000, LEAST_DAC_STEPS = 4096 };

/* Volts are `zero` plus `span` for the whole of the 16 bits. */
typedef struct range {
  double zero, span;
  bool is_signed;
} range;

/* By the mode of AQ, and of DQ. Mode 0 is the fixed range. */
static const range input_ranges[] = {
    {0, 5, false}, {0, 10, true}, {0, 20, true}, {0, 5, false}, {0, 10, false}};
static const range output_ranges[] = {
    {0, 5, false}, {0, 5, false}, {0, 10, false}, {-5, 10, false}, {-10, 20, false}};

typedef struct remote_rio {
  galil_session session;
  const galil_layout *layout;
  galil_record record;
  range inputs[GALIL_ANALOGS], outputs[GALIL_ANALOGS];
  uint64_t inverted;                 /* by its IQ */
  double known_volts[GALIL_ANALOGS]; /* each analog output as written or reported, or NAN */
  uint32_t pulses;
  int64_t pulses_time; /* when the record of that count was asked for, or 0 before the first */
  bool pwm_on[PWM_CHANNELS];
} remote_rio;

static double volts(range scale, uint16_t raw) {
  return scale.zero + scale.span * (scale.is_signed ? (int16_t)raw : raw) / 65536;
}

static outcome read_ranges(remote_rio *self, const char *command, int count, const range *choices,
                           range *ranges) {
  char text[16];
  snprintf(text, sizeof text, "(%s)", command);
  const bool programmable = strstr(self->session.id, text);
  for (int channel = 0; channel < count; channel++) {
    int64_t mode = 0;
    snprintf(text, sizeof text, "_%s%d", command, channel);
    if (programmable) TRY(rio_galil_operand(&self->session, text, &mode));
    if (mode < -4 || mode > 4)
      return rio_link_fail(self->session.link, GONE, "its %s is no range", text);
    ranges[channel] = choices[llabs(mode)];
  }
  return DONE;
}

static outcome read_polarity(remote_rio *self) {
  int64_t low = 0, high = 0;
  TRY(rio_galil_operand(&self->session, "_IQ0", &low));
  if (self->layout->inputs > 24 || self->layout->expansion_at)
    if (rio_galil_operand(&self->session, "_IQ1", &high) == GONE) return GONE;
  self->inverted = (uint64_t)low | (uint64_t)high << 24;
  return DONE;
}

static outcome attempt_record(void *context) {
  remote_rio *self = context;
  galil_session *session = &self->session;
  TRY(rio_galil_settle(session));
  TRY(rio_link_send(session->link, "QR\r", 3));
  galil_reply reply = GALIL_PARTIAL;
  while (reply == GALIL_PARTIAL) {
    TRY(rio_galil_receive(session, true, session->link->timeout));
    reply =
        rio_galil_record((uint8_t *)session->reply, session->length, self->layout, &self->record);
  }
  return reply == GALIL_ACCEPTED ? DONE : rio_link_damaged(session->link);
}

static int analogs(int count) { return count < GALIL_ANALOGS ? count : GALIL_ANALOGS; }

/* Counting takes input 3 from the remote's other uses, so it is started only if the URL asks. */
static outcome offer_counter(device *dev) {
  remote_rio *self = dev->self;
  TRY(rio_device_offer(dev, RIO_PULSES, &(span){COUNTED_INPUT, 1, ONLY_IF_NAMED}, 1));
  if (!device_uses(dev, RIO_PULSES, COUNTED_INPUT) || dev->watching) return DONE;
  return rio_galil_ask(&self->session, GALIL_PROMPT, "PC%d", url_whole(&dev->url, "edge") ? -1 : 1);
}

static outcome offer_points(device *dev) {
  remote_rio *self = dev->self;
  const rio_model *model = &self->session.model;
  const int expansion = self->layout->expansion_at ? EXPANSION_POINTS : 0;
  TRY(rio_device_offer_first(dev, RIO_DI, self->layout->inputs + expansion));
  TRY(rio_device_offer_first(dev, RIO_DO, self->layout->outputs + expansion));
  TRY(rio_device_offer_first(dev, RIO_AI, analogs(model->analog_inputs)));
  TRY(rio_device_offer_first(dev, RIO_AO, analogs(model->analog_outputs)));
  TRY(rio_device_offer_first(dev, RIO_ENCODER, self->layout->encoders_at ? GALIL_ENCODERS : 0));
  /* ID does not tell of the PWM option. */
  const outcome pwm = rio_galil_operand(&self->session, "_PM0", &(int64_t){0});
  if (pwm == GONE) return GONE;
  TRY(rio_device_offer_first(dev, RIO_PWM_DUTY, pwm == DONE ? PWM_CHANNELS : 0));
  return offer_counter(dev);
}

static outcome open_rio(device *dev) {
  remote_rio *self = dev->self;
  galil_session *session = &self->session;
  int64_t serial;
  TRY(rio_galil_open(session, &dev->link));
  TRY(rio_galil_ask(session, GALIL_TEXT, "QZ"));
  self->layout = rio_galil_layout(session->firmware, session->reply);
  if (!self->layout || !*session->model.name)
    return rio_link_fail(&dev->link, DENIED, "riovm does not know the data record of a %s",
                         session->firmware);
  TRY(rio_galil_operand(session, "_BN", &serial));
  rio_device_describe(dev, "%s, firmware %s, serial number %lld", session->model.name,
                      session->firmware, (long long)serial);
  rio_device_set_model(dev, session->model.name);
  TRY(offer_points(dev));
  TRY(read_ranges(self, "AQ", analogs(session->model.analog_inputs), input_ranges, self->inputs));
  TRY(read_ranges(self, "DQ", analogs(session->model.analog_outputs), output_ranges,
                  self->outputs));
  self->pulses_time = 0;
  memset(self->pwm_on, 0, sizeof self->pwm_on);
  for (int i = 0; i < GALIL_ANALOGS; i++) self->known_volts[i] = NAN;
  return read_polarity(self);
}

/* The remote's own program may change an output. Ours keeps the volts that it wrote, and not the
 * converter's rounding of them. */
static void report_analog_output(device *dev, int channel) {
  remote_rio *self = dev->self;
  const double shown = volts(self->outputs[channel], self->record.analog_outputs[channel]);
  const double step = self->outputs[channel].span / LEAST_DAC_STEPS;
  if (!dev->watching && fabs(shown - self->known_volts[channel]) <= step) return;
  self->known_volts[channel] = shown;
  rio_device_report(dev, RIO_AO, channel, shown);
}

/* A count that has gone down has wrapped only if there was time for that. Else it was cleared. */
static void count_pulses(device *dev, int64_t asked) {
  remote_rio *self = dev->self;
  const uint32_t count = self->record.pulses, step = count - self->pulses;
  const int64_t most = (rio_clock_ms() - self->pulses_time + 1) * MOST_PULSES_PER_MS;
  if (self->pulses_time && device_uses(dev, RIO_PULSES, COUNTED_INPUT))
    rio_device_count_pulses(dev, count >= self->pulses || step <= most ? step : count);
  self->pulses = count;
  self->pulses_time = asked;
}

static outcome read_rio(device *dev) {
  remote_rio *self = dev->self;
  const galil_record *record = &self->record;
  const int64_t asked = rio_clock_ms();
  TRY(rio_link_retry(&dev->link, attempt_record, self));
  /* A reset breaks an Ethernet connection. On the serial port its only sign is the echo. */
  if (dev->url.driver->link == LINK_SERIAL && record->status & GALIL_ECHO_IS_ON)
    return rio_link_fail(&dev->link, WAS_RESET, "its echo is on");
  rio_device_report_bits(dev, RIO_DI, 0, MAX_POINTS, record->inputs ^ self->inverted);
  rio_device_report_bits(dev, RIO_DO, 0, MAX_POINTS, record->outputs);
  for (int i = 0; i < GALIL_ANALOGS; i++) {
    rio_device_report(dev, RIO_AI, i, volts(self->inputs[i], record->analog_inputs[i]));
    report_analog_output(dev, i);
  }
  for (int i = 0; i < GALIL_ENCODERS; i++)
    rio_device_report(dev, RIO_ENCODER, i, record->encoders[i]);
  count_pulses(dev, asked);
  return DONE;
}

static outcome write_duty(remote_rio *self, int channel, double duty) {
  const char *skip = channel ? "," : "";
  const bool on = duty >= 0;
  if (on) TRY(rio_galil_ask(&self->session, GALIL_PROMPT, "DY%s%.0f", skip, duty));
  if (!on || !self->pwm_on[channel])
    TRY(rio_galil_ask(&self->session, GALIL_PROMPT, "PM%s%d", skip, on));
  self->pwm_on[channel] = on;
  return DONE;
}

/* This is `%.5f`, but with a point in every locale. */
static outcome write_volts(galil_session *session, int channel, double volts) {
  const long long steps = llrint(fabs(volts) * 100000);
  return rio_galil_ask(session, GALIL_PROMPT, "AO%d,%s%lld.%05lld", channel, volts < 0 ? "-" : "",
                       steps / 100000, steps % 100000);
}

static outcome write_rio(device *dev, const change *wanted) {
  remote_rio *self = dev->self;
  galil_session *session = &self->session;
  const double value = rio_num_to_double(wanted->value);
  const int channel = wanted->channel;
  outcome result = DONE;
  if (wanted->kind == RIO_DO)
    result = rio_galil_ask(session, GALIL_PROMPT, "%cB%d", wanted->value ? 'S' : 'C', channel);
  else if (wanted->kind == RIO_AO)
    result = write_volts(session, channel, value);
  else if (wanted->kind == RIO_PWM_DUTY)
    result = write_duty(self, channel, value);
  else if (value > 0)
    result = rio_galil_ask(session, GALIL_PROMPT, "FQ%s%.0f", channel ? "," : "", value);
  if (result == DONE && wanted->kind == RIO_AO) self->known_volts[channel] = value;
  return result;
}

static outcome close_rio(device *dev, farewell how) {
  remote_rio *self = dev->self;
  if (how != FAREWELL_LOST) rio_galil_undo(&self->session);
  rio_galil_free(&self->session);
  return DONE;
}

#define GALIL_DRIVER                                                                               \
  .kinds = DIGITAL_KINDS | ANALOG_KINDS | COUNTING_KINDS | KIND_BIT(RIO_ENCODER),                  \
  .reads_back = KIND_BIT(RIO_DO), .state_size = sizeof(remote_rio), .open = open_rio,              \
  .read = read_rio, .write = write_rio, .close = close_rio

const driver rio_galil_driver = {
    .scheme = "galil",
    .link = LINK_TCP,
    .port = 23,
    .settings = {PERIOD_SETTING(10), LINK_SETTINGS(500, 2), EDGE_SETTING},
    GALIL_DRIVER,
};

const driver rio_galil_serial_driver = {
    .scheme = "galil+serial",
    .link = LINK_SERIAL,
    .settings = {PERIOD_SETTING(20), LINK_SETTINGS(500, 2), EDGE_SETTING,
                 WHOLE("baud", 115200, 1200, 115200), CHOICE("rtscts", 1, "off|on")},
    GALIL_DRIVER,
};
