/* modbus:// and modbus+rtu://: any Modbus device. A channel is an address, counted from 0. */
#include "io_backends/driver.h"
#include "io_backends/modbus/client.h"

#include <math.h>

typedef struct state {
  modbus_client client;
  int32_t holding[MAX_POINTS]; /* each analog output's register as last seen, or -1 */
} state;

static const struct {
  data_table table;
  int most; /* by default */
} kinds[] = {
    [RIO_DI] = {DISCRETE_INPUTS, MAX_POINTS},
    [RIO_DO] = {COILS, MAX_POINTS},
    [RIO_AI] = {INPUT_REGISTERS, 8},
    [RIO_AO] = {HOLDING_REGISTERS, 8},
};

/* Modbus cannot ask how many there are, so this looks for the longest read that is accepted. */
static outcome count_channels(state *self, rio_io kind, int *count) {
  uint16_t values[MAX_POINTS];
  int accepted = 0, refused = kinds[kind].most + 1;
  for (int length = refused - 1; length > accepted; length = (accepted + refused) / 2) {
    const outcome result = rio_modbus_read(&self->client, kinds[kind].table, 0, length, values);
    if (result != DONE && result != DENIED) return result;
    *(result == DONE ? &accepted : &refused) = length;
  }
  *count = accepted;
  return DONE;
}

static outcome open_device(device *dev) {
  state *self = dev->self;
  TRY(rio_modbus_open(&self->client, &dev->link));
  rio_device_describe(dev, "Modbus %s unit %d", self->client.gap_us ? "RTU" : "TCP",
                      url_whole(&dev->url, "unit"));
  for (int point = 0; point < MAX_POINTS; point++) self->holding[point] = -1;
  for (rio_io kind = RIO_DI; kind <= RIO_AO; kind++) {
    int count = MAX_CHANNEL + 1; /* a map that is settled is checked by the first read */
    if (!device_names(dev, kind) && !dev->returning) TRY(count_channels(self, kind, &count));
    TRY(rio_device_offer_first(dev, kind, count));
  }
  return DONE;
}

static bool is_unsigned(const device *dev) { return url_whole(&dev->url, "registers"); }

static double scale_of(const device *dev, rio_io kind) {
  return rio_url_setting(&dev->url, kind == RIO_AI ? "ai-scale" : "ao-scale", 1);
}

static void report(device *dev, rio_io kind, int point, uint16_t raw) {
  state *self = dev->self;
  double value = kind == RIO_DI && url_whole(&dev->url, "ones") ? !raw : raw;
  if (kind == RIO_AI || kind == RIO_AO)
    value = (is_unsigned(dev) ? raw : (int16_t)raw) * scale_of(dev, kind);
  if (kind == RIO_AO) {
    /* The program keeps the volts that it wrote, and not our rounding of them. */
    if (self->holding[point] == raw) return;
    self->holding[point] = raw;
  }
  rio_device_report(dev, kind, device_channel(dev, kind, point), value);
}

/* The first read is the check of the map, so what it cannot get is no passing fault. */
static outcome read_run(device *dev, rio_io kind, int point, int count) {
  state *self = dev->self;
  const int first = device_channel(dev, kind, point);
  uint16_t values[MAX_POINTS];
  const outcome result = (dev->returning ? rio_modbus_poll : rio_modbus_read)(
      &self->client, kinds[kind].table, first, count, values);
  if (result != DONE && !(is_refusal(result) && dev->returning)) return result;
  for (int i = 0; i < count; i++) {
    if (result == DONE)
      report(dev, kind, point + i, values[i]);
    else if (rio_device_miss(dev, kind, first + i, result) && kind == RIO_AO)
      self->holding[point + i] = -1;
  }
  return DONE;
}

/* One request for each run of addresses, since the gaps between runs may not be readable. */
static outcome read_kind(device *dev, rio_io kind) {
  for (int point = 0, count; point < MAX_POINTS; point += count) {
    const int first = device_channel(dev, kind, point);
    count = 1;
    if (first == NO_CHANNEL) continue;
    while (point + count < MAX_POINTS && device_channel(dev, kind, point + count) == first + count)
      count++;
    TRY(read_run(dev, kind, point, count));
  }
  return DONE;
}

/* The outputs are read too, since another master or a restart can change them. */
static outcome read_device(device *dev) {
  for (rio_io kind = RIO_DI; kind <= RIO_AO; kind++) TRY(read_kind(dev, kind));
  return DONE;
}

static outcome write_device(device *dev, const change *wanted) {
  state *self = dev->self;
  if (wanted->kind == RIO_DO)
    return rio_modbus_write(&self->client, COILS, wanted->channel, 1,
                            &(uint16_t){wanted->value != 0});
  const double volts = rio_num_to_double(wanted->value);
  const double counts = round(volts / scale_of(dev, RIO_AO));
  const double least = is_unsigned(dev) ? 0 : INT16_MIN;
  if (counts < least || counts > least + UINT16_MAX)
    return rio_link_fail(&dev->link, DENIED,
                         "%.4f V is %.0f counts, which no %ssigned register holds", volts, counts,
                         is_unsigned(dev) ? "un" : "");
  const uint16_t raw = (uint16_t)(int32_t)counts;
  TRY(rio_modbus_write(&self->client, HOLDING_REGISTERS, wanted->channel, 1, &raw));
  self->holding[wanted->point] = raw;
  return DONE;
}

static outcome close_device(device *dev, farewell how) {
  (void)how;
  rio_modbus_close(&((state *)dev->self)->client);
  return DONE;
}

#define VALUE_SETTINGS                                                                             \
  REAL("ai-scale", 0.001, 1e-9, 1000), REAL("ao-scale", 0.001, 1e-9, 1000),                        \
      CHOICE("registers", 0, "signed|unsigned"), ONES_SETTING

/* Holding registers often hold a device's settings, so the default map of them is a guess. */
#define MODBUS_DRIVER                                                                              \
  .kinds = DIGITAL_KINDS | ANALOG_KINDS, .reads_back = KIND_BIT(RIO_DO) | KIND_BIT(RIO_AO),        \
  .guessed = KIND_BIT(RIO_AO), .state_size = sizeof(state), .open = open_device,                   \
  .read = read_device, .write = write_device, .close = close_device

const driver rio_modbus_driver = {
    .scheme = "modbus",
    .link = LINK_TCP,
    .port = 502,
    .settings = {PERIOD_SETTING(10), LINK_SETTINGS(500, 2), UNIT_SETTING, VALUE_SETTINGS},
    MODBUS_DRIVER,
};

const driver rio_modbus_rtu_driver = {
    .scheme = "modbus+rtu",
    .link = LINK_SERIAL,
    .settings = {PERIOD_SETTING(50), LINK_SETTINGS(500, 2), WHOLE("unit", 1, 1, 247),
                 WHOLE("baud", 19200, 300, 4000000), PARITY_SETTING(PARITY_EVEN),
                 WHOLE("stop", 1, 1, 2), VALUE_SETTINGS},
    MODBUS_DRIVER,
};
