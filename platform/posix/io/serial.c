/* This uses Linux's termios2, since <termios.h> has no 14400 or 28800 baud. */
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "platform/io.h"

const char rio_sys_serial_example[] = "/dev/ttyUSB0";

bool rio_sys_is_serial_name(const char *name) { return *name == '/'; }

void rio_sys_serial_path(const char *name, char *path, size_t size) {
  snprintf(path, size, "%s%s", strchr(name, '/') ? "" : "/dev/", name);
}

int rio_sys_open_device(const char *path) {
  return open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
}

bool rio_sys_serial_configure(int descriptor, const serial_settings *settings) {
  struct termios2 line;
  if (ioctl(descriptor, TCGETS2, &line) != 0) {
    errno = ENOTTY;
    return false;
  }
  line.c_iflag = INPCK;
  line.c_oflag = line.c_lflag = 0;
  line.c_cflag = CLOCAL | CREAD | BOTHER | (settings->data_bits == 7 ? CS7 : CS8);
  if (settings->has_parity) line.c_cflag |= PARENB;
  if (settings->is_odd) line.c_cflag |= PARODD;
  if (settings->stop_bits == 2) line.c_cflag |= CSTOPB;
  if (settings->has_rtscts) line.c_cflag |= CRTSCTS;
  line.c_ispeed = line.c_ospeed = (speed_t)settings->baud;
  line.c_cc[VMIN] = 1;
  line.c_cc[VTIME] = 0;
  return ioctl(descriptor, TCSETS2, &line) == 0;
}

bool rio_sys_serial_send(int descriptor, const void *bytes, size_t length, int wait) {
  for (const char *next = bytes; length > 0;) {
    const ssize_t sent = write(descriptor, next, length);
    if (sent >= 0) {
      next += sent;
      length -= (size_t)sent;
    } else if (errno != EAGAIN && errno != EINTR) {
      return false;
    } else if (!rio_sys_await_space(descriptor, wait)) {
      errno = EAGAIN;
      return false;
    }
  }
  return true;
}

void rio_sys_serial_discard(int descriptor) { ioctl(descriptor, TCFLSH, TCOFLUSH); }
