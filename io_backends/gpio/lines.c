#include "io_backends/gpio/lines.h"

#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

outcome rio_gpio_fail(device *dev, const char *doing) {
  const int error = errno;
  return rio_link_fail(&dev->link, error == ENODEV ? GONE : BUSY, "cannot %s: %s", doing,
                       strerror(error));
}

outcome rio_gpio_flags(device *dev, int line, uint64_t *flags) {
  struct gpio_v2_line_info info = {.offset = (uint32_t)line};
  if (ioctl(dev->link.fd, GPIO_V2_GET_LINEINFO_IOCTL, &info) != 0)
    return rio_gpio_fail(dev, "ask about a line, which needs Linux 5.10");
  *flags = info.flags;
  return DONE;
}

static bool names_its_user(device *dev, uint32_t line) {
  struct gpio_v2_line_info info = {.offset = line};
  if (ioctl(dev->link.fd, GPIO_V2_GET_LINEINFO_IOCTL, &info) != 0 ||
      !(info.flags & GPIO_V2_LINE_FLAG_USED))
    return false;
  rio_link_fail(&dev->link, BUSY, "line %u is in use by %.32s", line,
                *info.consumer ? info.consumer : "the kernel");
  return true;
}

outcome rio_gpio_request(device *dev, struct gpio_v2_line_request *request) {
  memcpy(request->consumer, "riovm", sizeof "riovm");
  if (ioctl(dev->link.fd, GPIO_V2_GET_LINE_IOCTL, request) == 0) return DONE;
  const int error = errno;
  const outcome result = rio_gpio_fail(dev, "request its lines");
  request->fd = -1;
  for (uint32_t i = 0; error == EBUSY && i < request->num_lines; i++)
    if (names_its_user(dev, request->offsets[i])) break;
  errno = error;
  return result;
}

outcome rio_gpio_values(device *dev, int fd, uint32_t count, uint64_t *bits) {
  struct gpio_v2_line_values values = {.mask = UINT64_MAX >> (64 - count)};
  if (ioctl(fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) != 0)
    return rio_gpio_fail(dev, "read its lines");
  *bits = values.bits & values.mask;
  return DONE;
}
