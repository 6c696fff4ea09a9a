#include "io_backends/gpio/iio.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct attribute {
  char path[URL_SIZE + 80];
} attribute;

/* With NO_CHANNEL, it is the one that the channels share. */
static attribute attribute_of(const iio_device *iio, rio_io kind, int channel, const char *name) {
  attribute found;
  char number[12] = "";
  if (channel != NO_CHANNEL) snprintf(number, sizeof number, "%d", channel);
  snprintf(found.path, sizeof found.path, "%s/%s_voltage%s_%s", iio->folder,
           kind == RIO_AI ? "in" : "out", number, name);
  return found;
}

static bool read_number(const char *path, double *value) {
  char text[64] = "", *end;
  const int fd = open(path, O_RDONLY | O_CLOEXEC);
  if (fd < 0) return false;
  const ssize_t length = read(fd, text, sizeof text - 1);
  close(fd);
  if (length < 0) return false;
  *value = strtod(text, &end);
  errno = EINVAL;
  return end > text && isfinite(*value);
}

static bool read_setting(const iio_device *iio, rio_io kind, int channel, const char *name,
                         double *value) {
  return read_number(attribute_of(iio, kind, channel, name).path, value) ||
         read_number(attribute_of(iio, kind, NO_CHANNEL, name).path, value);
}

static outcome open_kind(device *dev, iio_device *iio, rio_io kind) {
  span spans[MAX_POINTS];
  int count = 0;
  for (int channel = 0; *dev->url.path && channel < MAX_POINTS; channel++)
    if (access(attribute_of(iio, kind, channel, "raw").path, F_OK) == 0)
      spans[count++] = (span){channel, 1, channel};
  TRY(rio_device_offer(dev, kind, spans, count));
  for (int channel = 0; channel < MAX_POINTS; channel++) {
    if (!device_uses(dev, kind, channel)) continue;
    iio_channel *scaling = kind == RIO_AI ? &iio->inputs[channel] : &iio->outputs[channel];
    double millivolts;
    if (!read_setting(iio, kind, channel, "scale", &millivolts) || millivolts <= 0)
      return rio_link_fail(&dev->link, DENIED, "%.200s has no scale for voltage %d", iio->folder,
                           channel);
    scaling->scale = millivolts / 1000;
    if (!read_setting(iio, kind, channel, "offset", &scaling->offset)) scaling->offset = 0;
  }
  return DONE;
}

outcome rio_iio_open(device *dev, iio_device *iio) {
  const char *name = dev->url.path;
  snprintf(iio->folder, sizeof iio->folder, "%s%s",
           strchr(name, '/') ? "" : "/sys/bus/iio/devices/", name);
  if (*name && access(iio->folder, F_OK) != 0)
    return rio_link_fail(&dev->link, GONE, "cannot open %.200s: %s", iio->folder, strerror(errno));
  if (*name) rio_device_describe(dev, "\nanalog points from %s", iio->folder);
  TRY(open_kind(dev, iio, RIO_AI));
  TRY(open_kind(dev, iio, RIO_AO));
  rio_iio_read(dev, iio, RIO_AO); /* many converters cannot be read back */
  return DONE;
}

outcome rio_iio_read(device *dev, const iio_device *iio, rio_io kind) {
  for (int point = 0; point < MAX_POINTS; point++) {
    const int channel = device_channel(dev, kind, point);
    if (channel == NO_CHANNEL) continue;
    const attribute file = attribute_of(iio, kind, channel, "raw");
    const iio_channel *scaling = kind == RIO_AI ? &iio->inputs[channel] : &iio->outputs[channel];
    double raw;
    if (!read_number(file.path, &raw))
      return rio_link_fail(&dev->link, GONE, "cannot read %.200s: %s", file.path, strerror(errno));
    rio_device_report(dev, kind, channel, (raw + scaling->offset) * scaling->scale);
  }
  return DONE;
}

outcome rio_iio_write(device *dev, const iio_device *iio, const change *wanted) {
  const attribute file = attribute_of(iio, RIO_AO, wanted->channel, "raw");
  const iio_channel *scaling = &iio->outputs[wanted->channel];
  const double volts = rio_num_to_double(wanted->value);
  const int fd = open(file.path, O_WRONLY | O_TRUNC | O_CLOEXEC);
  const bool written =
      fd >= 0 && dprintf(fd, "%lld\n", llround(volts / scaling->scale - scaling->offset)) > 0;
  const int error = errno;
  if (fd >= 0) close(fd);
  if (written) return DONE;
  return rio_link_fail(&dev->link, error == EINVAL ? DENIED : GONE,
                       "cannot write %.4f V to %.150s: %s", volts, file.path, strerror(error));
}
