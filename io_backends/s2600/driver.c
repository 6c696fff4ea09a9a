/* s2600://: the gateway, finding its modules, and sharing out their channels. */
#include "io_backends/s2600/rack.h"

#include <string.h>

enum {
  GET_LINK_STATUS = 0x00,
  RESET_FLAGS = 0xF2,
  SET_WATCHDOG = 0xF3,
  GET_PRODUCT_ID = 0xF5,
  GET_VERSION = 0xF6,
  NO_OPERATION = 0xFF,
  GATEWAY_MODEL = 2601
};

static int word_at(const block *answer, size_t at) {
  return answer->data[at] << 8 | answer->data[at + 1];
}

static outcome identify(rack *r, int port, int *model, bool *fresh) {
  TRY(rio_s2600_act(r, port, BYTES(GET_PRODUCT_ID), 2));
  *model = word_at(&r->answer, 0);
  *fresh = r->answer.status & STATUS_RESET;
  TRY(rio_s2600_act(r, port, BYTES(GET_VERSION), 2));
  if (port != GATEWAY) rio_device_describe(r->dev, "\nport %d: ", port);
  rio_device_describe(r->dev, "Sensoray %d, firmware %d.%02d", *model, r->answer.data[0],
                      r->answer.data[1]);
  return DONE;
}

static outcome discover_module(rack *r, int port, bool linked) {
  module *m = &r->modules[port];
  int model = 0;
  if (linked) TRY(identify(r, port, &model, &m->fresh));
  const module_type *type = rio_s2600_module_type(model);
  if (linked && !type) rio_device_describe(r->dev, " (not supported)");
  if (r->dev->returning && m->type && m->type != type)
    return rio_link_fail(&r->dev->link, GONE, "the %d on port %d is gone", m->type->model, port);
  m->type = type;
  m->port = port;
  if (!type) return DONE;
  memcpy(m->channels, type->channels, sizeof m->channels);
  return type->discover ? type->discover(r, m) : DONE;
}

/* By default the points run on from one module to the next, in the order of the ports. */
static outcome offer_kind(rack *r, rio_io kind) {
  span spans[2 * PORTS];
  int count = 0, point = 0;
  for (const module *m = r->modules; m < r->modules + PORTS; m++) {
    if (!m->type) continue;
    const span usual = m->type->defaults[kind];
    const int base = m->port * PORT_STRIDE, fitted = m->channels[kind] - usual.first;
    const int length = usual.count < fitted ? usual.count : fitted;
    spans[count++] = (span){base, m->channels[kind], ONLY_IF_NAMED};
    spans[count++] = (span){base + usual.first, length, point};
    point += length;
  }
  return rio_device_offer(r->dev, kind, spans, count);
}

static bool is_used(const rack *r, const module *m) {
  for (int kind = 0; m->type && kind < KIND_COUNT; kind++)
    for (int channel = 0; channel < m->channels[kind]; channel++)
      if (device_uses(r->dev, (rio_io)kind, m->port * PORT_STRIDE + channel)) return true;
  return false;
}

/* A reset flag is cleared last, so that a module is never left half configured without it. One who
 * only watches leaves it for the host that is driving. */
static outcome configure(rack *r) {
  const bool driving = !r->dev->watching;
  for (module *m = r->modules; m < r->modules + PORTS; m++) {
    if (!is_used(r, m)) m->type = NULL;
    if (!m->type) continue;
    TRY(m->type->open(r, m));
    if (driving) TRY(rio_s2600_act(r, m->port, BYTES(RESET_FLAGS, STATUS_RESET | STATUS_ERROR), 0));
  }
  if (!driving) return DONE;
  const uint8_t tenths = (uint8_t)((url_whole(&r->dev->url, "watchdog") + 99) / 100);
  TRY(rio_s2600_act(r, GATEWAY, BYTES(SET_WATCHDOG, tenths, RESET_FLAGS, STATUS_RESET), 0));
  r->configured = true;
  return DONE;
}

static outcome open_rack(device *dev) {
  rack *r = dev->self;
  r->dev = dev;
  r->gateway.link = &dev->link;
  r->configured = false;
  rio_link_init(&r->com_link, &dev->url);
  /* Our first sequence number may be the one in the cache, so its reply is not to be believed. */
  rio_s2600_request(&r->gateway.request, GATEWAY, BYTES(NO_OPERATION));
  TRY(rio_s2600_exchange(&r->gateway, NULL, NULL));

  int model;
  bool reset;
  TRY(identify(r, GATEWAY, &model, &reset));
  if (model != GATEWAY_MODEL) return rio_link_fail(&dev->link, GONE, "it is not a 2601 gateway");
  TRY(rio_s2600_act(r, GATEWAY, BYTES(GET_LINK_STATUS), 2));
  const int links = word_at(&r->answer, 0);
  if (!links && !url_whole(&dev->url, "com")) /* as for a moment after it starts */
    return rio_link_fail(&dev->link, GONE, "no module is linked to it");
  for (int port = 0; port < PORTS; port++) TRY(discover_module(r, port, links >> port & 1));
  for (int kind = 0; kind < KIND_COUNT; kind++)
    if (dev->url.driver->kinds & KIND_BIT(kind)) TRY(offer_kind(r, (rio_io)kind));
  if (!dev->watching) TRY(rio_s2600_open_com(r, reset));
  return configure(r);
}

/* The gateway is always spoken to, since that is what feeds its watchdog. */
static outcome read_rack(device *dev) {
  rack *r = dev->self;
  TRY(rio_s2600_act(r, GATEWAY, BYTES(GET_LINK_STATUS), 2));
  for (module *m = r->modules; m < r->modules + PORTS; m++)
    if (m->type) TRY(m->type->read(r, m));
  return r->com_link.fd < 0 ? DONE : rio_s2600_scan_com(r);
}

static outcome write_rack(device *dev, const change *wanted) {
  rack *r = dev->self;
  module *m = &r->modules[wanted->channel / PORT_STRIDE];
  return m->type->write(r, m, wanted->channel % PORT_STRIDE, wanted);
}

/* Left running, the watchdog would turn off the outputs that are to be held. */
static outcome close_rack(device *dev, farewell how) {
  rack *r = dev->self;
  if (r->dev) rio_link_close(&r->com_link);
  if (how != FAREWELL_HOLD || dev->watching) return DONE;
  return rio_s2600_act(r, GATEWAY, BYTES(SET_WATCHDOG, 0), 0);
}

const driver rio_s2600_driver = {
    .scheme = "s2600",
    .link = LINK_UDP,
    .port = 10000,
    .settings = {PERIOD_SETTING(10), LINK_SETTINGS(100, 9), WHOLE("watchdog", 10000, 0, 25500),
                 EDGE_SETTING, CHOICE("excitation", 0, "1.25|2|3|5"),
                 REAL("bridge-gain", 1, 1e-6, 1e6), WHOLE("com", 0, 0, 4),
                 WHOLE("baud", 9600, 300, 115200), PARITY_SETTING(PARITY_NONE),
                 WHOLE("stop", 1, 1, 2), CHOICE("line", 0, "rs232|rs422|rs485")},
    .kinds = DIGITAL_KINDS | ANALOG_KINDS | COUNTING_KINDS | KIND_BIT(RIO_ENCODER),
    .shared_pins = true,
    .hold_us = 2500, /* a module acts on a write within 2 ms */
    .state_size = sizeof(rack),
    .open = open_rack,
    .read = read_rack,
    .write = write_rack,
    .close = close_rack,
};
