/* This uses Linux's termios2, since <termios.h> has no 14400 or 28800 baud. */
#include "io_backends/driver.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>

outcome rio_serial_configure(io_link *link) {
  const url *address = link->url;
  struct termios2 line;
  if (ioctl(link->fd, TCGETS2, &line) != 0)
    return rio_link_fail(link, GONE, "%s is not a serial port", address->target);

  const bool seven_bits = address->driver->data_bits == 7;
  const int checking = (int)rio_url_setting(address, "parity", seven_bits ? PARITY_EVEN : 0);
  line.c_iflag = INPCK; /* a damaged character reads as NUL */
  line.c_oflag = line.c_lflag = 0;
  line.c_cflag = CLOCAL | CREAD | BOTHER | (seven_bits ? CS7 : CS8);
  if (checking != PARITY_NONE) line.c_cflag |= PARENB;
  if (checking == PARITY_ODD) line.c_cflag |= PARODD;
  if (url_whole(address, "stop") == 2) line.c_cflag |= CSTOPB;
  if (url_whole(address, "rtscts")) line.c_cflag |= CRTSCTS;
  line.c_ispeed = line.c_ospeed = (speed_t)url_whole(address, "baud");
  line.c_cc[VMIN] = 1;
  line.c_cc[VTIME] = 0;
  if (ioctl(link->fd, TCSETS2, &line) != 0) return rio_link_errno(link, "set up the port");
  return DONE;
}

void rio_serial_discard(io_link *link) { ioctl(link->fd, TCFLSH, TCOFLUSH); }
