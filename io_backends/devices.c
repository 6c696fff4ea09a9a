/* The public functions of rio_devices. */
#include "io_backends/scanner.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The URL `sim` has no device and no scanner. Beside real devices it keeps the points that they
 * leave, for the host to drive with rio_set_io or with the world in sim/. */
const driver rio_sim_driver = {.scheme = "sim", .link = LINK_NONE};

static rio_status refuse(rio_devices *devices, rio_status status, const char *subject,
                         const char *why) {
  snprintf(devices->error, MESSAGE_SIZE, "%.400s: %s", subject, why);
  return status;
}

rio_status rio_devices_new(rio_devices **devices) {
  rio_devices *made = calloc(1, sizeof *made);
  *devices = NULL;
  if (!made) return RIO_NO_MEMORY;
  made->wakeup = rio_sys_wakeup_new();
  if (made->wakeup < 0) {
    free(made);
    return RIO_NO_MEMORY;
  }
  pthread_mutex_init(&made->lock, NULL);
  pthread_cond_init(&made->changed, NULL);
  *devices = made;
  return RIO_OK;
}

static void free_scanner(scanner *s) {
  if (s->wakeup >= 0) rio_sys_close(s->wakeup);
  free(s->device.self);
  free(s);
}

void rio_devices_free(rio_devices *devices) {
  if (!devices) return;
  rio_devices_close(devices, RIO_OUTPUTS_HOLD);
  for (int i = 0; i < devices->count; i++) free_scanner(devices->scanners[i]);
  rio_sys_close(devices->wakeup);
  pthread_cond_destroy(&devices->changed);
  pthread_mutex_destroy(&devices->lock);
  free(devices->outgoing);
  free(devices);
}

const char *rio_devices_error(const rio_devices *devices) { return devices->error; }
bool rio_devices_are_real(const rio_devices *devices) { return devices->count > 0; }
int rio_devices_fd(const rio_devices *devices) { return devices->wakeup; }

static bool clashes(rio_devices *devices, const url *added) {
  for (int i = 0; i < devices->count; i++) {
    const device *other = &devices->scanners[i]->device;
    EACH_POINT(kind, point) {
      if (added->map.channel[kind][point] == NO_CHANNEL) continue;
      if (device_channel(other, kind, point) == NO_CHANNEL) continue;
      snprintf(devices->error, MESSAGE_SIZE, "%.300s: %s %d is also on %.300s", added->text,
               rio_point_kinds[kind].noun, point, other->url.text);
      return true;
    }
  }
  return false;
}

static void share_line(const rio_devices *devices, scanner *s) {
  s->turns = &s->own_turns;
  for (int i = 0; s->device.url.driver->link == LINK_SERIAL && i < devices->count; i++) {
    scanner *other = devices->scanners[i];
    if (strcmp(other->device.url.target, s->device.url.target) != 0) continue;
    s->turns = other->turns;
    s->device.shares_line = other->device.shares_line = true;
  }
}

static scanner *new_scanner(rio_devices *devices, const url *address) {
  scanner *s = calloc(1, sizeof *s);
  if (!s) return NULL;
  s->group = devices;
  s->wakeup = rio_sys_wakeup_new();
  s->device.url = *address;
  s->device.self = calloc(1, address->driver->state_size);
  s->device.wake_fd = -1;
  if (s->wakeup < 0 || !s->device.self) {
    free_scanner(s);
    return NULL;
  }
  rio_link_init(&s->device.link, &s->device.url);
  s->device.link.on_delay = rio_writer_note_delay;
  s->device.link.owner = s;
  share_line(devices, s);
  s->settled = address->map.named;
  forget(s->values);
  rio_queue_init(&s->writes);
  forget(s->told);
  s->told[RIO_PULSES][0] = 0;
  return s;
}

rio_status rio_devices_add(rio_devices *devices, const char *text) {
  url address;
  if (devices->connected) return refuse(devices, RIO_INVALID, text, "added after connecting");
  if (!rio_url_parse(&address, text, devices->error) || clashes(devices, &address))
    return RIO_INVALID;
  if (address.driver == &rio_sim_driver) {
    devices->simulating = true;
    return RIO_OK;
  }
  if (devices->count == MAX_DEVICES)
    return refuse(devices, RIO_INVALID, address.text, "a controller has at most 32 devices");
  scanner *s = new_scanner(devices, &address);
  if (!s) return refuse(devices, RIO_NO_MEMORY, address.text, errno_text(errno));
  devices->scanners[devices->count++] = s;
  return RIO_OK;
}

/* One at a time, so that errors and defaults do not depend on which device is the quicker. */
rio_status rio_devices_connect(rio_devices *devices, rio_devices_use use) {
  if (devices->connected) return refuse(devices, RIO_INVALID, "devices", "already connected");
  devices->connected = devices->released = true;
  rio_status status = RIO_OK;
  for (int i = 0; i < devices->count && status != RIO_INVALID; i++) {
    scanner *s = devices->scanners[i];
    s->device.watching = use == RIO_DEVICES_WATCH;
    const int error = rio_sys_start_thread(&s->thread, rio_scanner_run, s);
    s->started = error == 0;
    if (error) return refuse(devices, RIO_NO_MEMORY, s->device.url.text, errno_text(error));
    lock(devices);
    while (!s->tried) pthread_cond_wait(&devices->changed, &devices->lock);
    if (s->lost) {
      status = s->misfit ? RIO_INVALID : RIO_DEVICE_LOST;
      memcpy(devices->error, devices->loss, MESSAGE_SIZE);
    }
    unlock(devices);
  }
  return status;
}

const char *rio_devices_model(rio_devices *devices) {
  lock(devices);
  const bool known = *devices->model;
  unlock(devices);
  return known ? devices->model : NULL;
}

static bool reserve_outgoing(rio_devices *devices, size_t length) {
  const size_t needed = devices->outgoing_length + length;
  if (needed <= devices->outgoing_size) return true;
  uint8_t *grown = realloc(devices->outgoing, 2 * needed);
  if (!grown) return false;
  devices->outgoing = grown;
  devices->outgoing_size = 2 * needed;
  return true;
}

bool rio_devices_send(rio_devices *devices, const void *bytes, size_t length) {
  lock(devices);
  scanner *s = devices->serial;
  if (s && !reserve_outgoing(devices, length)) {
    rio_scanner_lose(s, "there is no memory left for its serial port");
  } else if (s && length) {
    if (devices->outgoing_length == 0) rio_sys_wake(s->wakeup);
    memcpy(devices->outgoing + devices->outgoing_length, bytes, length);
    devices->outgoing_length += length;
  }
  unlock(devices);
  return s;
}

static void send_serial(void *self, int handle, const void *bytes, size_t length) {
  if (handle == RIO_PORT_SERIAL) rio_devices_send(self, bytes, length);
}

void rio_devices_configure(rio_devices *devices, rio_config *config) {
  static const rio_network serial_only = {sizeof(rio_network), send_serial, NULL, NULL, NULL};
  if (!rio_devices_are_real(devices)) return;
  config->backend = &rio_scanner_backend;
  config->backend_self = devices;
  if (config->network) return;
  config->network = &serial_only;
  config->network_self = devices;
}

static void pass_serial_input(rio_devices *devices, rio_vm *vm) {
  uint8_t bytes[SERIAL_SIZE];
  lock(devices);
  const size_t length = devices->incoming_length;
  memcpy(bytes, devices->incoming, length);
  unlock(devices);
  size_t taken = 0;
  if (length) rio_port_receive(vm, RIO_PORT_SERIAL, bytes, length, &taken);
  lock(devices);
  devices->incoming_length -= taken;
  memmove(devices->incoming, devices->incoming + taken, devices->incoming_length);
  unlock(devices);
}

void rio_devices_service(rio_devices *devices, rio_vm *vm,
                         void (*tell)(void *user, const char *news), void *user) {
  char news[NEWS_SIZE][MESSAGE_SIZE];
  lock(devices);
  const bool woken = devices->woken;
  const int count = devices->news_count;
  memcpy(news, devices->news, (size_t)count * sizeof *news);
  devices->news_count = 0;
  devices->released |= woken;
  unlock(devices);
  for (int i = 0; tell && i < count; i++) tell(user, news[i]);
  if (woken) pass_serial_input(devices, vm);
}

rio_status rio_devices_close(rio_devices *devices, rio_safe_outputs outputs) {
  if (devices->closing) return RIO_OK;
  lock(devices);
  devices->safe_outputs = outputs;
  devices->closing = true;
  devices->is_unclean = outputs == RIO_OUTPUTS_WATCHDOG;
  for (int i = 0; i < devices->count; i++) {
    scanner *s = devices->scanners[i];
    devices->flushing += s->started;
    if (outputs == RIO_OUTPUTS_OFF) rio_writer_turn_off_written(s);
    if (outputs == RIO_OUTPUTS_WATCHDOG && s->writes.is_held_up)
      rio_queue_keep_only_offs(&s->writes);
  }
  unlock(devices);
  for (int i = 0; i < devices->count; i++) rio_sys_wake(devices->scanners[i]->wakeup);
  bool lost = false;
  for (int i = 0; i < devices->count; i++) {
    scanner *s = devices->scanners[i];
    if (s->started) pthread_join(s->thread, NULL);
    lock(devices);
    s->online = false;
    lost |= s->lost;
    unlock(devices);
  }
  if (lost) memcpy(devices->error, devices->loss, MESSAGE_SIZE);
  return lost ? RIO_DEVICE_LOST : RIO_OK;
}

const rio_device_info *rio_device_at(rio_devices *devices, size_t index) {
  if (index >= (size_t)devices->count) return NULL;
  const scanner *s = devices->scanners[index];
  int count = 0;
  lock(devices);
  EACH_POINT(kind, point) {
    const int channel = scanner_channel(s, kind, point);
    const rio_num value = kind == RIO_PULSES ? RIO_NUM(s->pulses) : s->values[kind][point];
    if (channel != NO_CHANNEL)
      devices->info_points[count++] =
          (rio_point){kind, point, channel, s->online ? value : RIO_STALE};
  }
  memcpy(devices->info_identity, s->identity, sizeof s->identity);
  devices->info = (rio_device_info){s->device.url.text, devices->info_identity, s->online,
                                    devices->info_points, count};
  unlock(devices);
  return &devices->info;
}
