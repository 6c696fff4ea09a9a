/* What each kind of module is told, and how its answers are read. */
#include "io_backends/s2600/rack.h"

#include <math.h>
#include <string.h>

static int base(const module *m) { return m->port * PORT_STRIDE; }

/* ---- Digital: 2610, 2650, 2652 and 2653 ------------------------------------------------------ */

static int image_size(const module *m) { return m->channels[RIO_DO] / 8; }

static outcome read_outputs(rack *r, const module *m, uint64_t *outputs) {
  TRY(rio_s2600_act(r, m->port, BYTES(m->type->get_outputs), image_size(m)));
  *outputs = little_endian(r->answer.data, image_size(m));
  return DONE;
}

static outcome open_digital(rack *r, module *m) {
  uint64_t outputs;
  TRY(read_outputs(r, m, &outputs));
  rio_device_report_bits(r->dev, RIO_DO, base(m), m->channels[RIO_DO], outputs);
  return DONE;
}

/* An active channel is a 1 here and a pin that is low, which a RIO reads as 0. */
static outcome read_digital(rack *r, module *m) {
  TRY(rio_s2600_act(r, m->port, BYTES(m->type->get_inputs), image_size(m)));
  rio_device_report_bits(r->dev, RIO_DI, base(m), m->channels[RIO_DI],
                         ~little_endian(r->answer.data, image_size(m)));
  return r->dev->watching || m->is_in_doubt ? open_digital(r, m) : DONE;
}

static outcome write_digital(rack *r, module *m, int channel, const change *wanted) {
  uint64_t outputs;
  TRY(read_outputs(r, m, &outputs));
  outputs = with_bit(outputs, channel, wanted->value);
  uint8_t action[1 + sizeof outputs] = {m->type->set_outputs};
  for (int i = 0; i < image_size(m); i++) action[1 + i] = BYTE_OF(outputs, i);
  return rio_s2600_act(r, m->port, action, 1 + (size_t)image_size(m), 0);
}

/* ---- Analog: 2608 ---------------------------------------------------------------------------- */

enum { SET_DAC, GET_DAC, SET_RANGES, GET_SNAPSHOTS = 4, GET_INTERNALS = 0x0B, READ_EEPROM = 0x0D };
enum { DAC_COUNT_AT = 0, REFERENCE_AT = 12, DAC_TRIMS_AT = 20, CHECKSUM_AT = 84, EEPROM_SIZE = 88 };

#define COUNTS_PER_VOLT 3276.8

static double signed_word(const uint8_t *bytes) { return (int16_t)little_endian(bytes, 2); }
static double millionths(const uint8_t *bytes) { return (double)little_endian(bytes, 4) / 1e6; }

static outcome read_eeprom(rack *r, const module *m, uint8_t eeprom[EEPROM_SIZE]) {
  for (size_t at = 0; at < EEPROM_SIZE; at += 8) {
    uint8_t actions[16];
    for (size_t i = 0; i < 8; i++) {
      actions[2 * i] = READ_EEPROM;
      actions[2 * i + 1] = (uint8_t)(at + i);
    }
    TRY(rio_s2600_act(r, m->port, actions, sizeof actions, 8));
    memcpy(eeprom + at, r->answer.data, 8);
  }
  return DONE;
}

/* The manual leaves the EEPROM's layout out, so a figure is used only if it is believable. */
static outcome discover_2608(rack *r, module *m) {
  uint8_t eeprom[EEPROM_SIZE] = {0}, sum = 0;
  TRY(read_eeprom(r, m, eeprom));
  for (int i = 0; i < CHECKSUM_AT; i++) sum = (uint8_t)(sum + eeprom[i]);
  const double reference = millionths(eeprom + REFERENCE_AT);
  const bool calibrated = sum == eeprom[CHECKSUM_AT] && fabs(reference - 10) < 1;
  const int fitted = eeprom[DAC_COUNT_AT];
  m->channels[RIO_AO] = fitted == 8 || (fitted == 0 && calibrated) ? fitted : 4;
  m->analog.reference = calibrated ? reference : 0;
  for (size_t dac = 0; dac < MAX_DACS; dac++) {
    const uint8_t *trim = eeprom + DAC_TRIMS_AT + 6 * dac;
    const bool trimmed = calibrated && fabs(millionths(trim + 2) - 1) < 0.1;
    m->analog.offsets[dac] = trimmed ? signed_word(trim) : 0;
    m->analog.gains[dac] = COUNTS_PER_VOLT * (trimmed ? millionths(trim + 2) : 1);
  }
  if (!calibrated) rio_device_describe(r->dev, " (not calibrated)");
  return DONE;
}

static outcome measure_references(rack *r, module *m) {
  m->analog.zero = 0;
  m->analog.volts_per_count = 1 / COUNTS_PER_VOLT;
  if (m->analog.reference == 0) return DONE;
  if (m->fresh) rio_sys_sleep_us(32000); /* until they have been measured once */
  TRY(rio_s2600_act(r, m->port, BYTES(GET_INTERNALS), ANY_LENGTH));
  if (r->answer.length < 4) return DONE;
  /* The sources differ on whether 0 V or 10 V comes first. */
  const double first = signed_word(r->answer.data), second = signed_word(r->answer.data + 2);
  if (fabs(first - second) < 8 * COUNTS_PER_VOLT) return DONE;
  m->analog.zero = fmin(first, second);
  m->analog.volts_per_count = m->analog.reference / fabs(first - second);
  return DONE;
}

static outcome read_dacs(rack *r, const module *m) {
  for (int dac = 0; dac < m->channels[RIO_AO]; dac++) {
    if (!device_uses(r->dev, RIO_AO, base(m) + dac)) continue;
    TRY(rio_s2600_act(r, m->port, BYTES(GET_DAC, (uint8_t)dac), 2));
    rio_device_report(r->dev, RIO_AO, base(m) + dac,
                      (signed_word(r->answer.data) - m->analog.offsets[dac]) /
                          m->analog.gains[dac]);
  }
  return DONE;
}

static outcome open_2608(rack *r, module *m) {
  if (!r->dev->watching) TRY(rio_s2600_act(r, m->port, BYTES(SET_RANGES, 0, 0), 0));
  TRY(measure_references(r, m));
  return read_dacs(r, m);
}

static outcome read_2608(rack *r, module *m) {
  TRY(rio_s2600_act(r, m->port, BYTES(GET_SNAPSHOTS), 2 * m->channels[RIO_AI]));
  for (int i = 0; i < m->channels[RIO_AI]; i++)
    rio_device_report(r->dev, RIO_AI, base(m) + i,
                      (signed_word(&r->answer.data[2 * i]) - m->analog.zero) *
                          m->analog.volts_per_count);
  return r->dev->watching || m->is_in_doubt ? read_dacs(r, m) : DONE;
}

static outcome write_2608(rack *r, module *m, int dac, const change *wanted) {
  const double exact =
      rio_num_to_double(wanted->value) * m->analog.gains[dac] + m->analog.offsets[dac];
  const uint16_t code = (uint16_t)lround(fmax(-INT16_MAX, fmin(INT16_MAX, exact)));
  return rio_s2600_act(r, m->port, BYTES(SET_DAC, (uint8_t)dac, BYTE_OF(code, 0), BYTE_OF(code, 1)),
                       0);
}

/* ---- Bridges: 2612 --------------------------------------------------------------------------- */

enum { SET_BRIDGE_MODE, GET_BRIDGES, SET_EXCITATION, BRIDGES = 4 };
enum { BRIDGE_ZERO = 1 << 29, BRIDGE_FULL_SCALE = 1 << 28 };

static outcome open_2612(rack *r, module *m) {
  if (r->dev->watching && !m->fresh) return DONE;
  for (int i = 0; i < BRIDGES; i++) /* oversampling by 2048, for 110 readings a second */
    TRY(rio_s2600_act(r, m->port, BYTES(SET_BRIDGE_MODE, (uint8_t)i, 0x00, 0x00, 0x60, 0xA0), 0));
  const uint8_t four_times = (uint8_t)(url_whole(&r->dev->url, "excitation") * 0x55);
  TRY(rio_s2600_act(r, m->port, BYTES(SET_EXCITATION, four_times), 0));
  rio_sys_sleep_us(20000); /* for a reading that was made this way */
  return DONE;
}

/* Bits 29 and 28 are equal when the input is out of range, and the rest then mean nothing. Such an
 * input reads as full scale, as a RIO's does. */
static double bridge_counts(rack *r, module *m, int channel, uint64_t reading) {
  const bool is_positive = reading & BRIDGE_ZERO;
  const bool is_overloaded = is_positive == ((reading & BRIDGE_FULL_SCALE) != 0);
  if (is_overloaded && !(m->overloaded >> channel & 1) &&
      device_uses(r->dev, RIO_AI, base(m) + channel))
    rio_device_warn(r->dev, "channel %d is %s its range, and reads as full scale",
                    base(m) + channel, is_positive ? "above" : "below");
  m->overloaded = (unsigned)with_bit(m->overloaded, channel, is_overloaded);
  if (is_overloaded) return is_positive ? BRIDGE_FULL_SCALE : -BRIDGE_FULL_SCALE;
  return (double)(reading % (2U * BRIDGE_ZERO)) - BRIDGE_ZERO;
}

/* A reading is a fraction of the reference, which is taken to be the excitation. */
static outcome read_2612(rack *r, module *m) {
  static const double excitations[] = {1.25, 2, 3, 5};
  const double scale = excitations[url_whole(&r->dev->url, "excitation")] *
                       rio_url_setting(&r->dev->url, "bridge-gain", 1) / BRIDGE_ZERO;
  TRY(rio_s2600_act(r, m->port, BYTES(GET_BRIDGES), 5 * BRIDGES));
  for (int i = 0; i < BRIDGES; i++) {
    const uint64_t reading = little_endian(&r->answer.data[4 * i], 4);
    rio_device_report(r->dev, RIO_AI, base(m) + i, bridge_counts(r, m, i, reading) * scale);
  }
  return DONE;
}

/* ---- Counters: 2620 -------------------------------------------------------------------------- */

/* These are the opcodes of table 27. The manual's text swaps the first two. */
enum { TRIGGER, SET_COUNTER_MODE, SET_PRELOAD_0 = 3, SET_PRELOAD_1, GET_COUNTS };
enum { LOAD = 1, LATCH = 2 };
enum {
  RUN = 0x8000,
  INVERT = 0x80,
  QUADRATURE = 0x30,
  RISING = 0x40,
  FALLING = 0x50,
  PWM = 0x2872
};

#define ON(channel, opcode) ((uint8_t)((channel) << 4 | (opcode)))
#define SET_MODE(channel, mode) ON(channel, SET_COUNTER_MODE), BYTE_OF(mode, 0), BYTE_OF(mode, 1)
#define START(channel, mode)                                                                       \
  SET_MODE(channel, mode), SET_MODE(channel, (mode) | RUN), ON(channel, TRIGGER), LOAD
#define LONG_WORD(value) BYTE_OF(value, 0), BYTE_OF(value, 1), BYTE_OF(value, 2), BYTE_OF(value, 3)

static bool counts(const rack *r, const module *m, rio_io kind, int channel) {
  return device_uses(r->dev, kind, base(m) + channel);
}

static outcome latch(rack *r, const module *m, int channel, uint32_t *raw) {
  TRY(rio_s2600_act(r, m->port, BYTES(ON(channel, TRIGGER), LATCH, ON(channel, GET_COUNTS)), 4));
  *raw = (uint32_t)little_endian(r->answer.data, 4);
  return DONE;
}

/* Setting a mode clears the count, so a counter that has kept running is left alone. */
static outcome open_2620(rack *r, module *m) {
  const bool start = m->fresh || (!r->dev->returning && !r->dev->watching);
  for (int i = 0; i < COUNTERS; i++) {
    const bool encoder = counts(r, m, RIO_ENCODER, i), pulses = counts(r, m, RIO_PULSES, i);
    if (encoder + pulses + counts(r, m, RIO_PWM_DUTY, i) > 1)
      return rio_link_fail(&r->dev->link, DENIED,
                           "channel %d is wanted for more than one of encoder, pulses and pwm",
                           base(m) + i);
    if (m->fresh) m->counters[i].waving = false;
    if (!start || !(encoder || pulses)) continue;
    const int mode = encoder ? QUADRATURE : url_whole(&r->dev->url, "edge") ? FALLING : RISING;
    TRY(rio_s2600_act(r, m->port, BYTES(ON(i, SET_PRELOAD_0), LONG_WORD(0)), 0));
    TRY(rio_s2600_act(r, m->port, BYTES(START(i, mode)), 0));
    m->counters[i].raw = 0;
  }
  return DONE;
}

static outcome read_2620(rack *r, module *m) {
  bool heard = false;
  for (int i = 0; i < COUNTERS; i++) {
    const bool pulses = counts(r, m, RIO_PULSES, i);
    if (!pulses && !counts(r, m, RIO_ENCODER, i)) continue;
    const uint32_t before = m->counters[i].raw;
    TRY(latch(r, m, i, &m->counters[i].raw));
    const uint32_t step = m->counters[i].raw - before;
    m->counters[i].total += step;
    /* Pin B chooses the direction, and a pulse is a pulse in either. */
    if (pulses) rio_device_count_pulses(r->dev, step <= INT32_MAX ? step : 0 - step);
    rio_device_report(r->dev, RIO_ENCODER, base(m) + i, (int32_t)m->counters[i].total);
    heard = true;
  }
  return heard ? DONE : latch(r, m, 0, &(uint32_t){0}); /* to hear of a reset all the same */
}

static outcome set_wave(rack *r, module *m, int i, double duty, double frequency) {
  const double period = frequency >= 1 ? round(1e7 / frequency) : 0;
  const double high = round(period * duty / 100);
  if (high < 1 || high >= period) {
    /* A halted counter holds its output still. */
    const int mode = duty >= 100 || (high >= 1 && high >= period) ? PWM | INVERT : PWM;
    m->counters[i].waving = false;
    return rio_s2600_act(r, m->port, BYTES(SET_MODE(i, mode)), 0);
  }
  /* The manual makes preload 0 the time on, but Sensoray's own software makes it preload 1. */
  const uint32_t on = (uint32_t)high - 1, off = (uint32_t)(period - high) - 1;
  TRY(rio_s2600_act(
      r, m->port, BYTES(ON(i, SET_PRELOAD_0), LONG_WORD(off), ON(i, SET_PRELOAD_1), LONG_WORD(on)),
      0));
  if (!m->counters[i].waving) TRY(rio_s2600_act(r, m->port, BYTES(START(i, PWM)), 0));
  m->counters[i].waving = true;
  return DONE;
}

static outcome write_2620(rack *r, module *m, int i, const change *wanted) {
  const double value = rio_num_to_double(wanted->value);
  const double duty = wanted->kind == RIO_PWM_DUTY ? value : m->counters[i].duty;
  const double frequency = wanted->kind == RIO_PWM_DUTY ? m->counters[i].frequency : value;
  TRY(set_wave(r, m, i, duty, frequency));
  m->counters[i].duty = duty;
  m->counters[i].frequency = frequency;
  return DONE;
}

/* ---- The table ------------------------------------------------------------------------------- */

/* Where a channel can be either, the lower half are inputs by default. */
#define DIGITAL(inputs, outputs, get_in, get_out, set_out)                                         \
  {[RIO_DI] = inputs, [RIO_DO] = outputs},                                                         \
      {[RIO_DI] = {0, (inputs) / 2, 0}, [RIO_DO] = {(inputs) / 2, (outputs) - (inputs) / 2, 0}},   \
      get_in, get_out, set_out, NULL, open_digital, read_digital, write_digital

static const module_type types[] = {
    {2610, DIGITAL(48, 48, 0x04, 0x05, 0x06)},
    {2650, DIGITAL(0, 8, 0x00, 0x01, 0x02)},
    {2652, DIGITAL(8, 8, 0x00, 0x01, 0x02)},
    {2653, DIGITAL(16, 16, 0x00, 0x01, 0x02)},
    {.model = 2608,
     .channels = {[RIO_AI] = 16},
     .defaults = {[RIO_AI] = {0, 16, 0}, [RIO_AO] = {0, MAX_DACS, 0}},
     .discover = discover_2608,
     .open = open_2608,
     .read = read_2608,
     .write = write_2608},
    {.model = 2612,
     .channels = {[RIO_AI] = BRIDGES},
     .defaults = {[RIO_AI] = {0, BRIDGES, 0}},
     .open = open_2612,
     .read = read_2612},
    {.model = 2620,
     .channels = {[RIO_ENCODER] = COUNTERS, [RIO_PULSES] = COUNTERS, [RIO_PWM_DUTY] = COUNTERS},
     .defaults = {[RIO_ENCODER] = {0, 2, 0}, [RIO_PULSES] = {2, 1, 0}, [RIO_PWM_DUTY] = {3, 1, 0}},
     .open = open_2620,
     .read = read_2620,
     .write = write_2620},
};

const module_type *rio_s2600_module_type(int model) {
  for (int i = 0; i < COUNT_OF(types); i++)
    if (types[i].model == model) return &types[i];
  return NULL;
}
