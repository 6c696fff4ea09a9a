/* Lines of a Linux GPIO chip, through version 2 of its character device. A digital channel is a
 * line's offset. Only a chip that has vanished is GONE. Any other failure is BUSY, since closing
 * the chip would let go of every output. */
#ifndef RIO_IO_GPIO_LINES_H
#define RIO_IO_GPIO_LINES_H

#include "io_backends/driver.h"

#include <linux/gpio.h>

typedef struct input_line {
  bool level;            /* as the events, or the polls, have left it */
  uint32_t seqno;        /* of its latest event */
  bool is_ahead;         /* that event was taken for both edges of a pulse */
  uint64_t event_time;   /* in nanoseconds */
  int64_t differs_since; /* while polling: since when it has read as the other level, or 0 */
} input_line;

/* The inputs are one request, so that their events come in order. */
typedef struct input_lines {
  struct gpio_v2_line_request request; /* its `fd` is -1 until it has been granted */
  input_line lines[GPIO_V2_LINES_MAX];
  bool is_polled; /* the chip has no interrupts */
  bool has_levels;
} input_lines;

/* lines.c */
outcome rio_gpio_fail(device *dev, const char *doing);
outcome rio_gpio_flags(device *dev, int line, uint64_t *flags);
outcome rio_gpio_request(device *dev, struct gpio_v2_line_request *request); /* leaves errno set */
outcome rio_gpio_values(device *dev, int fd, uint32_t count, uint64_t *bits);

/* inputs.c */
outcome rio_gpio_request_inputs(device *dev, input_lines *inputs);
outcome rio_gpio_read_inputs(device *dev, input_lines *inputs);

#endif
