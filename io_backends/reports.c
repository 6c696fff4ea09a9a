/* What drivers call: settling the map, reporting values, and moving serial data. */
#include "io_backends/scanner.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void rio_wake_host(rio_devices *group) {
  if (!group->woken) rio_sys_wake(group->wakeup);
  group->woken = true;
}

void rio_scanner_tell(scanner *s, const char *news) {
  rio_devices *group = s->group;
  if (group->news_count == NEWS_SIZE) group->news_count--; /* the latest is the one that holds */
  snprintf(group->news[group->news_count++], MESSAGE_SIZE, "%s: %s", s->device.url.text, news);
  rio_wake_host(group);
}

void rio_scanner_lose(scanner *s, const char *why) {
  s->lost = true;
  snprintf(s->group->loss, MESSAGE_SIZE, "%s: %s", s->device.url.text, why);
  rio_scanner_tell(s, why);
}

void rio_device_warn(device *dev, const char *format, ...) {
  char news[256];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(news, sizeof news, format, arguments);
  va_end(arguments);
  lock(scanner_of(dev)->group);
  rio_scanner_tell(scanner_of(dev), news);
  unlock(scanner_of(dev)->group);
}

void rio_device_describe(device *dev, const char *format, ...) {
  const size_t used = strlen(dev->identity);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(dev->identity + used, sizeof dev->identity - used, format, arguments);
  va_end(arguments);
  /* Some of this came from the device, and it is bound for a terminal. */
  for (char *c = dev->identity + used; *c; c++)
    if (*c != '\n' && (*c < ' ' || *c > '~')) *c = '?';
}

void rio_device_set_model(device *dev, const char *model) {
  rio_devices *group = scanner_of(dev)->group;
  lock(group);
  if (!*group->model) snprintf(group->model, sizeof group->model, "%s", model);
  unlock(group);
}

/* ---- Maps ------------------------------------------------------------------------------------ */

static const device *other_holder(const scanner *s, rio_io kind, int point) {
  for (int i = 0; i < s->group->count; i++) {
    const scanner *other = s->group->scanners[i];
    if (other != s && scanner_channel(other, kind, point) != NO_CHANNEL) return &other->device;
  }
  return NULL;
}

static bool pin_is_taken(const device *dev, rio_io kind, int channel) {
  if (!dev->url.driver->shared_pins || (kind != RIO_DI && kind != RIO_DO)) return false;
  return device_uses(dev, kind == RIO_DI ? RIO_DO : RIO_DI, channel);
}

/* A named point wins over a default one. Two defaults clash, since any rule that chose between
 * them would move a wire whenever a device was missing. */
static outcome map_by_default(scanner *s, rio_io kind, const span *spans, int count) {
  const point_kind *about = &rio_point_kinds[kind];
  for (const span *run = spans; run < spans + count; run++) {
    if (run->point == ONLY_IF_NAMED) continue;
    for (int i = 0; i < run->count && run->point + i < about->points; i++) {
      const device *other = other_holder(s, kind, run->point + i);
      if (other && !device_names(other, kind))
        return rio_link_fail(
            &s->device.link, DENIED,
            "%s %d is also on %s; give each device its points with %s=, or %s=none", about->noun,
            run->point + i, other->url.text, about->key, about->key);
      if (!other && !pin_is_taken(&s->device, kind, run->first + i))
        s->device.url.map.channel[kind][run->point + i] = run->first + i;
    }
  }
  return DONE;
}

static outcome check_map(device *dev, rio_io kind, const span *spans, int count) {
  for (int point = 0; point < MAX_POINTS; point++) {
    const int channel = device_channel(dev, kind, point);
    bool found = channel == NO_CHANNEL;
    for (const span *run = spans; run < spans + count; run++)
      found |= channel >= run->first && channel < run->first + run->count;
    if (!found)
      return rio_link_fail(&dev->link, DENIED, "it has no channel %d for %s %d", channel,
                           rio_point_kinds[kind].noun, point);
  }
  return DONE;
}

outcome rio_device_offer(device *dev, rio_io kind, const span *spans, int count) {
  scanner *s = scanner_of(dev);
  lock(s->group);
  const outcome result = s->settled & KIND_BIT(kind) ? check_map(dev, kind, spans, count)
                                                     : map_by_default(s, kind, spans, count);
  if (result == DONE) s->settled |= KIND_BIT(kind);
  unlock(s->group);
  return result;
}

outcome rio_device_offer_first(device *dev, rio_io kind, int count) {
  return rio_device_offer(dev, kind, &(span){0, count, 0}, 1);
}

/* ---- Values ---------------------------------------------------------------------------------- */

void rio_device_report(device *dev, rio_io kind, int channel, double value) {
  const int point = rio_map_find(&dev->url.map, kind, channel);
  if (point >= 0) scanner_of(dev)->staged[kind][point] = rio_num_from_double(value);
}

void rio_device_report_bits(device *dev, rio_io kind, int first, int count, uint64_t bits) {
  for (int bit = 0; bit < count; bit++)
    rio_device_report(dev, kind, first + bit, (bits >> bit & 1) != 0);
}

void rio_device_count_pulses(device *dev, uint32_t pulses) {
  scanner_of(dev)->staged_pulses += pulses;
}

static uint64_t counted_inputs(const device *dev) {
  const int channel = device_channel(dev, RIO_PULSES, 0);
  const int point = channel == NO_CHANNEL ? -1 : rio_map_find(&dev->url.map, RIO_DI, channel);
  return point < 0 ? 0 : UINT64_C(1) << point;
}

void rio_scanner_publish(scanner *s) {
  const device *dev = &s->device;
  uint64_t toggles = 0;
  bool changed = s->staged_pulses;
  s->pulses += s->staged_pulses;
  s->staged_pulses = 0;
  EACH_POINT(kind, point) {
    if (s->values[kind][point] == s->staged[kind][point]) continue;
    const bool is_edge = s->values[kind][point] != RIO_STALE && s->staged[kind][point] != RIO_STALE;
    s->values[kind][point] = s->staged[kind][point];
    if (kind == RIO_DI && is_edge) toggles |= UINT64_C(1) << point;
    if (kind == RIO_DI && !is_edge) s->renewed = true;
    changed = true;
  }
  if (s->renewed) rio_edges_clear(&s->edges);
  if (s->online && !s->renewed && !dev->watching)
    rio_edges_push(&s->edges, toggles, counted_inputs(dev));
  if (s->online && changed) rio_wake_host(s->group);
}

void rio_device_publish(device *dev) {
  lock(scanner_of(dev)->group);
  rio_scanner_publish(scanner_of(dev));
  unlock(scanner_of(dev)->group);
}

/* ---- The program's serial port --------------------------------------------------------------- */

outcome rio_device_offer_serial(device *dev) {
  rio_devices *group = scanner_of(dev)->group;
  lock(group);
  if (!group->serial) group->serial = scanner_of(dev);
  const device *holder = &group->serial->device;
  unlock(group);
  if (holder == dev) return DONE;
  return rio_link_fail(&dev->link, DENIED, "the serial port is also on %s; give one of them com=0",
                       holder->url.text);
}

size_t rio_device_serial_peek(device *dev, uint8_t *bytes, size_t size) {
  rio_devices *group = scanner_of(dev)->group;
  lock(group);
  const size_t length = group->outgoing_length < size ? group->outgoing_length : size;
  if (length) memcpy(bytes, group->outgoing, length);
  unlock(group);
  return length;
}

void rio_device_serial_sent(device *dev, size_t length) {
  rio_devices *group = scanner_of(dev)->group;
  lock(group);
  if (group->outgoing_length > SERIAL_SIZE) rio_wake_host(group); /* a thread may be waiting */
  group->outgoing_length -= length;
  memmove(group->outgoing, group->outgoing + length, group->outgoing_length);
  unlock(group);
}

size_t rio_device_serial_space(device *dev) {
  rio_devices *group = scanner_of(dev)->group;
  lock(group);
  const size_t space = SERIAL_SIZE - group->incoming_length;
  unlock(group);
  return space;
}

void rio_device_serial_received(device *dev, const uint8_t *bytes, size_t length) {
  rio_devices *group = scanner_of(dev)->group;
  lock(group);
  memcpy(group->incoming + group->incoming_length, bytes, length);
  group->incoming_length += length;
  if (length) rio_wake_host(group);
  unlock(group);
}
