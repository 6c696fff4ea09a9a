#include "server/pty.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "host/report.h"
#include "server/log.h"

enum { INBOX_SIZE = 256, MOST_UNSENT = 64 * 1024 };

struct pty {
  const char *link; /* once it has been made */
  char path[64];
  bool logs;
  const rio_network *other;
  void *other_self;
  network *net;
  rio_vm *vm;

  int master;
  /* A master with no client is always readable, so only changes are watched, through this. */
  int changes;
  bool has_changed, may_have_input, has_written;
  char inbox[INBOX_SIZE];
  size_t inbox_length;
  text_buffer outbox;
};

static bool has_client(const pty *self) {
  struct pollfd state = {self->master, 0, 0};
  return poll(&state, 1, 0) == 0;
}

static void flush(pty *self) {
  if (self->outbox.length == 0) return;
  const ssize_t written = write(self->master, self->outbox.bytes, self->outbox.length);
  if (written > 0) text_remove_front(&self->outbox, (size_t)written);
  self->has_written = true;
}

/* As on a wire, what is sent while nobody listens is lost. */
static void send_bytes(void *user, int port, const void *bytes, size_t length) {
  pty *self = user;
  if (self->other) self->other->send(self->other_self, port, bytes, length);
  if (self->outbox.length > MOST_UNSENT || !has_client(self)) return;
  if (self->logs && self->vm) log_traffic(self->vm, port, OUTBOUND, bytes, length);
  text_append(&self->outbox, bytes, length);
  flush(self);
}

/* Empties the client's side and makes it raw, so that the next one does not echo us to ourselves.
 */
static bool reset_line(pty *self) {
  const int slave = open(self->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (slave < 0) return false;
  struct termios line;
  tcgetattr(slave, &line);
  cfmakeraw(&line);
  cfsetspeed(&line, B115200);
  tcsetattr(slave, TCSANOW, &line);
  tcflush(slave, TCIFLUSH);
  close(slave);
  text_clear(&self->outbox);
  self->has_written = false;
  return true;
}

static bool make_terminal(pty *self) {
  self->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  self->changes = epoll_create1(EPOLL_CLOEXEC);
  struct epoll_event any_change = {.events = EPOLLIN | EPOLLOUT | EPOLLET};
  return self->master >= 0 && self->changes >= 0 && grantpt(self->master) == 0 &&
         unlockpt(self->master) == 0 &&
         ptsname_r(self->master, self->path, sizeof self->path) == 0 && reset_line(self) &&
         epoll_ctl(self->changes, EPOLL_CTL_ADD, self->master, &any_change) == 0;
}

static bool leads_to(const char *link, const char *start, bool wholly) {
  char target[64] = {0};
  if (readlink(link, target, sizeof target - 1) < 0) return false;
  return wholly ? strcmp(target, start) == 0 : starts_with(target, start);
}

/* Only what a server that was killed leaves behind is replaced: a link to a terminal that is gone,
 * or whose number has now come to us. */
static bool make_link(pty *self, const char *link) {
  struct stat status;
  if (leads_to(link, self->path, true) ||
      (leads_to(link, "/dev/pts/", false) && stat(link, &status) != 0))
    unlink(link);
  if (symlink(self->path, link) != 0) return false;
  self->link = link;
  return true;
}

pty *pty_open(const char *link, bool logs, rio_config *config) {
  static const rio_network serial_only = {sizeof serial_only, send_bytes, NULL, NULL, NULL};
  pty *self = host_alloc(sizeof *self);
  *self = (pty){.logs = logs, .other = config->network, .other_self = config->network_self};
  if (!make_terminal(self) || !make_link(self, link)) {
    complain("cannot make the serial port %s: %s", link, strerror(errno));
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
  network_watch(net, self->changes, &self->has_changed);
}

static void take_input(pty *self) {
  if (self->inbox_length == 0) {
    const ssize_t count = read(self->master, self->inbox, sizeof self->inbox);
    self->may_have_input = count > 0;
    if (count <= 0) return;
    self->inbox_length = (size_t)count;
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
  if (self->has_changed) {
    self->has_changed = false;
    self->may_have_input = true;
    epoll_wait(self->changes, &(struct epoll_event){0}, 1, 0);
    if (self->has_written && !has_client(self)) reset_line(self);
    flush(self);
  }
  /* A client that does not read is not heard, until it does. */
  if (self->may_have_input && self->outbox.length < MOST_UNSENT / 2) take_input(self);
}

void pty_close(pty *self) {
  if (!self) return;
  if (self->link && leads_to(self->link, self->path, true)) unlink(self->link);
  if (self->master >= 0) close(self->master);
  if (self->changes >= 0) close(self->changes);
  text_free(&self->outbox);
  free(self);
}
