#include "server/pty.h"

#include <stdlib.h>
#include <string.h>

#include "host/report.h"
#include "platform/pty.h"
#include "server/log.h"

enum { INBOX_SIZE = 256, MOST_UNSENT = 64 * 1024 };

struct pty {
  pty_line *line;
  bool logs;
  const rio_network *other;
  void *other_self;
  network *net;
  rio_vm *vm;

  bool may_have_input, has_written;
  char inbox[INBOX_SIZE];
  size_t inbox_length;
  text_buffer outbox;
};

static void flush(pty *self) {
  if (self->outbox.length == 0) return;
  text_remove_front(&self->outbox,
                    pty_line_write(self->line, self->outbox.bytes, self->outbox.length));
  self->has_written = true;
}

/* As on a wire, what is sent while nobody listens is lost. */
static void send_bytes(void *user, int port, const void *bytes, size_t length) {
  pty *self = user;
  if (self->other) self->other->send(self->other_self, port, bytes, length);
  if (self->outbox.length > MOST_UNSENT || !pty_line_has_client(self->line)) return;
  if (self->logs && self->vm) log_traffic(self->vm, port, OUTBOUND, bytes, length);
  text_append(&self->outbox, bytes, length);
  flush(self);
}

static void forget_client(pty *self) {
  if (!pty_line_reset(self->line)) return;
  text_clear(&self->outbox);
  self->has_written = false;
}

pty *pty_open(const char *link, bool logs, rio_config *config) {
  static const rio_network serial_only = {sizeof serial_only, send_bytes, NULL, NULL, NULL};
  pty *self = host_alloc(sizeof *self);
  *self = (pty){.logs = logs, .other = config->network, .other_self = config->network_self};
  const char *problem;
  self->line = pty_line_open(link, &problem);
  if (!self->line) {
    complain("cannot make the serial port %s: %s", link, problem);
    pty_close(self);
    return NULL;
  }
  config->network = &serial_only;
  config->network_self = self;
  return self;
}

void pty_attach(pty *self, network *net, rio_vm *vm) {
  self->net = net;
  self->vm = vm;
  if (!pty_line_watch(self->line, network_loop(net))) host_out_of_memory();
}

static void take_input(pty *self) {
  if (self->inbox_length == 0) {
    self->inbox_length = pty_line_read(self->line, self->inbox, sizeof self->inbox);
    self->may_have_input = self->inbox_length > 0;
    if (!self->may_have_input) return;
    if (self->logs)
      log_traffic(self->vm, RIO_PORT_SERIAL, INBOUND, self->inbox, self->inbox_length);
  }
  size_t taken = 0;
  rio_port_receive(self->vm, RIO_PORT_SERIAL, self->inbox, self->inbox_length, &taken);
  self->inbox_length -= taken;
  memmove(self->inbox, self->inbox + taken, self->inbox_length);
  if (taken > 0) network_wake(self->net);
}

void pty_serve(pty *self) {
  if (pty_line_has_changed(self->line)) {
    self->may_have_input = true;
    if (self->has_written && !pty_line_has_client(self->line)) forget_client(self);
    flush(self);
  }
  /* A client that does not read is not heard, until it does. */
  if (self->may_have_input && self->outbox.length < MOST_UNSENT / 2) take_input(self);
}

void pty_close(pty *self) {
  if (!self) return;
  if (self->line) pty_line_close(self->line);
  text_free(&self->outbox);
  free(self);
}
