#include "platform/pty.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "platform/posix/loop.h"

struct pty_line {
  const char *link; /* once it has been made */
  char path[64];
  int master;
  /* A master with no client is always readable, so only changes are watched, through this. */
  int changes;
  bool has_changed;
};

bool pty_line_reset(pty_line *self) {
  const int slave = open(self->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (slave < 0) return false;
  struct termios line;
  tcgetattr(slave, &line);
  cfmakeraw(&line);
  cfsetspeed(&line, B115200);
  tcsetattr(slave, TCSANOW, &line);
  tcflush(slave, TCIFLUSH);
  close(slave);
  return true;
}

static bool make_terminal(pty_line *self) {
  self->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  self->changes = epoll_create1(EPOLL_CLOEXEC);
  struct epoll_event any_change = {.events = EPOLLIN | EPOLLOUT | EPOLLET};
  return self->master >= 0 && self->changes >= 0 && grantpt(self->master) == 0 &&
         unlockpt(self->master) == 0 &&
         ptsname_r(self->master, self->path, sizeof self->path) == 0 && pty_line_reset(self) &&
         epoll_ctl(self->changes, EPOLL_CTL_ADD, self->master, &any_change) == 0;
}

static bool leads_to(const char *link, const char *start, bool wholly) {
  char target[64] = {0};
  if (readlink(link, target, sizeof target - 1) < 0) return false;
  return wholly ? strcmp(target, start) == 0 : strncmp(target, start, strlen(start)) == 0;
}

/* Only what a server that was killed leaves behind is replaced: a link to a terminal that is gone,
 * or whose number has now come to us. */
static bool make_link(pty_line *self, const char *link) {
  struct stat status;
  if (leads_to(link, self->path, true) ||
      (leads_to(link, "/dev/pts/", false) && stat(link, &status) != 0))
    unlink(link);
  if (symlink(self->path, link) != 0) return false;
  self->link = link;
  return true;
}

pty_line *pty_line_open(const char *link, const char **problem) {
  pty_line *self = calloc(1, sizeof *self);
  if (self && make_terminal(self) && make_link(self, link)) return self;
  *problem = strerror(errno);
  if (self) pty_line_close(self);
  return NULL;
}

bool pty_line_watch(pty_line *self, uv_loop_t *loop) {
  return loop_watch(loop, self->changes, &self->has_changed);
}

bool pty_line_has_changed(pty_line *self) {
  if (!self->has_changed) return false;
  self->has_changed = false;
  epoll_wait(self->changes, &(struct epoll_event){0}, 1, 0);
  return true;
}

bool pty_line_has_client(const pty_line *self) {
  struct pollfd state = {self->master, 0, 0};
  return poll(&state, 1, 0) == 0;
}

size_t pty_line_read(pty_line *self, char *bytes, size_t size) {
  const ssize_t count = read(self->master, bytes, size);
  return count > 0 ? (size_t)count : 0;
}

size_t pty_line_write(pty_line *self, const char *bytes, size_t length) {
  const ssize_t count = write(self->master, bytes, length);
  return count > 0 ? (size_t)count : 0;
}

void pty_line_close(pty_line *self) {
  if (self->link && leads_to(self->link, self->path, true)) unlink(self->link);
  if (self->master >= 0) close(self->master);
  if (self->changes >= 0) close(self->changes);
  free(self);
}
