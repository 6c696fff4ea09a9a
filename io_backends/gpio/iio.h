/* Analog points from Linux's Industrial I/O, through its files. Channel n is voltage n. */
#ifndef RIO_IO_GPIO_IIO_H
#define RIO_IO_GPIO_IIO_H

#include "io_backends/driver.h"

/* Volts are (raw + offset) * scale. */
typedef struct iio_channel {
  double offset, scale;
} iio_channel;

typedef struct iio_device {
  char folder[URL_SIZE + 32];
  iio_channel inputs[MAX_POINTS], outputs[MAX_POINTS];
} iio_device;

outcome rio_iio_open(device *dev, iio_device *iio);
outcome rio_iio_read(device *dev, const iio_device *iio, rio_io kind);
outcome rio_iio_write(device *dev, const iio_device *iio, const change *wanted);

#endif
