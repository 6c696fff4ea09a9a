/* The event loop, and the controller's calls into it. */
#include <stdlib.h>

#include "host/duration.h"
#include "host/report.h"
#include "platform/signals.h"
#include "server/log.h"
#include "server/sockets.h"

static connection *find(const network *self, int handle) {
  connection *each = self->connections;
  while (each && each->handle != handle) each = each->next;
  return each;
}

static void send_bytes(void *user, int handle, const void *bytes, size_t length) {
  network *self = user;
  connection *target = find(self, handle);
  if (target) connection_send(target, bytes, length);
  if (handle == RIO_PORT_SERIAL && self->serial)
    self->serial->send(self->serial_self, handle, bytes, length);
}

static void close_handle(void *user, int handle) {
  network *self = user;
  connection *target = find(self, handle);
  if (!target) return;
  if (self->options->logs) log_port(self->vm, handle, "closed by the controller");
  target->handle = NO_PORT;
  network_wake(self);
}

static void swap_handles(void *user, int first, int second) {
  connection *one = find(user, first), *other = find(user, second);
  if (one) one->handle = second;
  if (other) other->handle = first;
}

network *network_new(const network_options *options, rio_config *config) {
  static const rio_network wires = {sizeof wires, send_bytes, connect_outward, close_handle,
                                    swap_handles};
  network *self = host_alloc(sizeof *self);
  self->options = options;
  for (size_t i = 0; i < options->routes.count; i++) {
    if (routes_add(&self->routes, options->routes.items[i])) continue;
    network_free(self);
    return NULL;
  }
  self->serial = config->network;
  self->serial_self = config->network_self;
  config->network = &wires;
  config->network_self = self;
  return self;
}

uv_loop_t *network_loop(network *self) {
  if (self->has_loop) return &self->loop;
  int error = loop_open(&self->loop);
  if (!error) error = uv_async_init(&self->loop, &self->wakeup, NULL);
  if (error) {
    complain("cannot start the network: %s", uv_strerror(error));
    exit(STATUS_USAGE);
  }
  signals_ignore_broken_pipes(); /* libuv writes to sockets with write */
  self->has_loop = true;
  self->loop.data = self;
  uv_run(&self->loop, UV_RUN_NOWAIT); /* only now does a wake-up reach the descriptor */
  return &self->loop;
}

void network_wake(network *self) {
  if (self->has_loop) uv_async_send(&self->wakeup);
}

static void free_holder(uv_handle_t *handle) { free(handle); }

void socket_close(any_socket *socket) { uv_close(&socket->handle, free_holder); }

void socket_reset(any_socket *socket) {
  if (uv_tcp_close_reset(&socket->tcp, free_holder) != 0) socket_close(socket);
}

static void sweep(network *self) {
  for (connection **link = &self->connections, *each; (each = *link);) {
    if (each->handle == NO_PORT) {
      *link = each->next;
      connection_free(each);
      network_wake(self);
    } else {
      link = &each->next;
    }
  }
}

rio_time network_serve(void *user, rio_vm *vm) {
  network *self = user;
  self->vm = vm;
  if (self->has_loop) uv_run(&self->loop, UV_RUN_NOWAIT);
  bool has_moved = false, has_more = false;
  for (connection *each = self->connections; each; each = each->next)
    has_moved |= connection_serve(each);
  sweep(self);
  for (listener *each = self->listeners; each; each = each->next) listener_serve(each);
  rio_time next = RIO_FOREVER;
  for (const connection *each = self->connections; each; each = each->next) {
    has_more |= each->inbox_length > 0 || each->has_ended;
    next = earlier(next, each->has_news ? rio_now(vm) : connection_deadline(each));
    next = earlier(next, each->next_burst);
  }
  if (has_moved && has_more) network_wake(self);
  return next;
}

int network_descriptor(void *user) {
  network *self = user;
  const bool can_have_news = self->has_loop && (self->connections || self->listeners);
  return can_have_news ? loop_descriptor(&self->loop) : -1;
}

bool network_is_sending_mail(void *user) {
  for (const connection *each = ((network *)user)->connections; each; each = each->next)
    if (each->carries_mail) return true;
  return false;
}

static void close_remaining(uv_handle_t *handle, void *user) {
  (void)user;
  if (!uv_is_closing(handle)) uv_close(handle, handle->type == UV_ASYNC ? NULL : free_holder);
}

void network_free(network *self) {
  if (!self) return;
  for (connection *each = self->connections; each; each = each->next) each->handle = NO_PORT;
  sweep(self);
  if (self->has_loop) {
    uv_walk(&self->loop, close_remaining, NULL);
    loop_close(&self->loop);
  }
  free(self->routes.items);
  free(self->refused.items);
  free(self);
}
