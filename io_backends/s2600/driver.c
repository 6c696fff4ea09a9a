/* s2600://: the gateway, finding its modules, and sharing out their channels. */
#include "io_backends/s2600/rack.h"

#include <string.h>

enum {
  GET_LINK_STATUS = 0x00,
  RESET_FLAGS = 0xF2,
  SET_WATCHDOG = 0xF3,
  GET_PRODUCT_ID = 0xF5,
  GET_VERSION = 0xF6,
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

static outcome discover_module(rack *r, int port) {
  module *m = &r->modules[port];
  int model = 0;
  TRY(identify(r, port, &model, &m->fresh));
  m->type = rio_s2600_module_type(model);
  m->port = port;
  if (!m->type) {
    rio_device_describe(r->dev, " (not supported)");
    return DONE;
  }
  memcpy(m->channels, m->type->channels, sizeof m->channels);
  return m->type->discover ? m->type->discover(r, m) : DONE;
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

/* Modules that no point is on are forgotten. */
static outcome survey(rack *r, int links) {
  for (int port = 0; port < PORTS; port++) {
    r->modules[port].type = NULL;
    if (links >> port & 1) TRY(discover_module(r, port));
  }
  for (int kind = 0; kind < KIND_COUNT; kind++)
    if (r->dev->url.driver->kinds & KIND_BIT(kind)) TRY(offer_kind(r, (rio_io)kind));
  for (module *m = r->modules; m < r->modules + PORTS; m++)
    if (!is_used(r, m)) m->type = NULL;
  return DONE;
}

/* ---- One module at a time -------------------------------------------------------------------- */

typedef struct visit {
  rack *r;
  module *m;
} visit;

static outcome say_away(const rack *r, const module *m) {
  return rio_link_fail(&r->dev->link, BUSY, "the module on port %d does not answer", m->port);
}

/* A reset flag is cleared last, so that a module is never left half configured without it. One who
 * only watches leaves it for the host that is driving. */
static outcome configure_module(rack *r, module *m) {
  TRY(m->type->open(r, m));
  if (r->dev->watching) return DONE;
  return rio_s2600_act(r, m->port, BYTES(RESET_FLAGS, STATUS_RESET | STATUS_ERROR), 0);
}

static outcome recognize_module(void *context) {
  const visit *v = context;
  TRY(rio_s2600_act(v->r, v->m->port, BYTES(GET_PRODUCT_ID), 2));
  return word_at(&v->r->answer, 0) == v->m->type->model ? DONE : say_away(v->r, v->m);
}

static outcome reopen_module(void *context) {
  const visit *v = context;
  int model;
  TRY(identify(v->r, v->m->port, &model, &v->m->fresh));
  if (model != v->m->type->model) return say_away(v->r, v->m);
  if (v->m->type->discover) TRY(v->m->type->discover(v->r, v->m));
  return configure_module(v->r, v->m);
}

static outcome read_module(void *context) {
  const visit *v = context;
  TRY(v->m->type->read(v->r, v->m));
  v->m->is_in_doubt = false;
  return DONE;
}

static outcome visit_module(rack *r, module *m, outcome (*step)(void *context)) {
  return rio_link_retry_unless_busy(&r->dev->link, step, &(visit){r, m});
}

/* Gives whether its points have been given up on. */
static bool miss_module(rack *r, const module *m) {
  bool is_given_up = false;
  say_away(r, m);
  for (int kind = 0; kind < KIND_COUNT; kind++)
    for (int channel = 0; channel < m->channels[kind]; channel++)
      is_given_up |= rio_device_miss(r->dev, (rio_io)kind, m->port * PORT_STRIDE + channel, BUSY);
  return is_given_up;
}

/* ---- The driver ------------------------------------------------------------------------------ */

/* Once the rack has been online, a module that is missing does not keep the others from working. */
static outcome configure(rack *r) {
  for (module *m = r->modules; m < r->modules + PORTS; m++) {
    if (!m->type) continue;
    const outcome result =
        r->dev->returning ? visit_module(r, m, reopen_module) : configure_module(r, m);
    m->is_away = result == BUSY && r->dev->returning;
    if (!m->is_away) TRY(result);
  }
  if (r->dev->watching) return DONE;
  const uint8_t tenths = (uint8_t)((url_whole(&r->dev->url, "watchdog") + 99) / 100);
  TRY(rio_s2600_act(r, GATEWAY, BYTES(SET_WATCHDOG, tenths, RESET_FLAGS, STATUS_RESET), 0));
  r->dev->watchdog_ms = 100 * tenths;
  r->configured = true;
  return DONE;
}

static outcome open_rack(device *dev) {
  rack *r = dev->self;
  r->dev = dev;
  r->gateway.link = &dev->link;
  r->configured = false;
  rio_link_init(&r->com_link, &dev->url);
  r->com_link.on_delay = dev->link.on_delay;
  r->com_link.owner = dev->link.owner;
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
  if (!dev->returning) TRY(survey(r, links));
  if (!dev->watching) TRY(rio_s2600_open_com(r, reset));
  return configure(r);
}

/* A module that has come back is configured as after a reset. */
static outcome scan_module(rack *r, module *m, bool may_probe) {
  outcome result = BUSY;
  if (!m->is_away)
    result = visit_module(r, m, read_module);
  else if (may_probe)
    result = visit_module(r, m, recognize_module);
  if (result == DONE && m->is_away)
    return rio_link_fail(&r->dev->link, WAS_RESET, "the module on port %d comes and goes", m->port);
  if (result != BUSY) return result;
  m->is_away |= miss_module(r, m);
  return DONE;
}

/* The gateway is always spoken to, since that is what feeds its watchdog. */
static outcome read_rack(device *dev) {
  rack *r = dev->self;
  const bool may_probe = rio_clock_ms() >= r->next_probe;
  TRY(rio_s2600_act(r, GATEWAY, BYTES(GET_LINK_STATUS), 2));
  for (module *m = r->modules; m < r->modules + PORTS; m++)
    if (m->type) TRY(dev->returning ? scan_module(r, m, may_probe) : m->type->read(r, m));
  if (r->com_link.fd >= 0 && (may_probe || !r->com_is_away)) TRY(rio_s2600_scan_com(r));
  if (may_probe) r->next_probe = rio_clock_ms() + RECONNECT_MS;
  return DONE;
}

static outcome write_rack(device *dev, const change *wanted) {
  rack *r = dev->self;
  module *m = &r->modules[wanted->channel / PORT_STRIDE];
  if (m->is_away) return say_away(r, m);
  const outcome result = m->type->write(r, m, wanted->channel % PORT_STRIDE, wanted);
  m->is_in_doubt |= result != DONE;
  return result;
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
