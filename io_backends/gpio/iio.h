/* Analog points from Linux's Industrial I/O, through its files. Channel n is voltage n, and channel
 * 1000 + 100p + n is the difference between voltages p and n. */
#ifndef RIO_IO_GPIO_IIO_H
#define RIO_IO_GPIO_IIO_H

#include "io_backends/driver.h"

enum { IIO_NAME_SIZE = 96 };

/* Volts are (the number in the file + offset) * scale. */
typedef struct iio_channel {
  char file[IIO_NAME_SIZE]; /* empty until the channel has been found */
  double offset, scale;
  bool has_range; /* of an output's codes */
  double least, most;
} iio_channel;

typedef struct iio_device {
  char folder[URL_SIZE + 32];
  iio_channel inputs[MAX_POINTS], outputs[MAX_POINTS]; /* by point */
} iio_device;

outcome rio_iio_open(device *dev, iio_device *iio);

/* A channel that fails is missed and the others are still read. True if none failed. */
bool rio_iio_read(device *dev, iio_device *iio);

outcome rio_iio_write(device *dev, iio_device *iio, const change *wanted);

#endif
