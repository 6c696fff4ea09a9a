/* gpio://: lines of a Linux GPIO chip, through version 2 of its character device. A digital
 * channel is a line's offset. */
#include "io_backends/gpio/iio.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { DEFAULT_LINES = 8, EVENT_BUFFER = 1024 };

typedef struct output_line {
  int fd;
  bool driven; /* a line becomes an output only when it is first written */
} output_line;

typedef struct chip {
  bool open, has_levels;
  /* The inputs are one request, so that their events come in order. */
  struct gpio_v2_line_request inputs;
  uint32_t counted_seqno;
  output_line outputs[MAX_POINTS];
  iio_device iio;
  int64_t next_conversion;
} chip;

static outcome line_flags(device *dev, int line, uint64_t *flags) {
  struct gpio_v2_line_info info = {.offset = (uint32_t)line};
  if (ioctl(dev->link.fd, GPIO_V2_GET_LINEINFO_IOCTL, &info) != 0)
    return rio_link_errno(&dev->link, "ask about a line, which needs Linux 5.10");
  *flags = info.flags;
  return DONE;
}

/* A board wires its lines as it likes, so once the URL names either kind, nothing is assumed of the
 * other. A default never takes a line that is in use, or turns an output into an input. */
static outcome offer_lines(device *dev, rio_io kind, int lines) {
  span spans[1 + DEFAULT_LINES] = {{0, lines, ONLY_IF_NAMED}};
  int count = 1;
  const bool by_default = !device_names(dev, RIO_DI) && !device_names(dev, RIO_DO);
  for (int point = 0; by_default && point < DEFAULT_LINES; point++) {
    const int line = point + (kind == RIO_DO ? DEFAULT_LINES : 0);
    uint64_t flags = GPIO_V2_LINE_FLAG_USED;
    if (line < lines) TRY(line_flags(dev, line, &flags));
    if (flags & GPIO_V2_LINE_FLAG_USED || (kind == RIO_DI && flags & GPIO_V2_LINE_FLAG_OUTPUT))
      continue;
    spans[count++] = (span){line, 1, point};
  }
  return rio_device_offer(dev, kind, spans, count);
}

static outcome request_lines(device *dev, struct gpio_v2_line_request *request) {
  memcpy(request->consumer, "riovm", sizeof "riovm");
  if (ioctl(dev->link.fd, GPIO_V2_GET_LINE_IOCTL, request) == 0) return DONE;
  const int error = errno;
  request->fd = -1;
  for (uint32_t i = 0; error == EBUSY && i < request->num_lines; i++) {
    struct gpio_v2_line_info info = {.offset = request->offsets[i]};
    if (ioctl(dev->link.fd, GPIO_V2_GET_LINEINFO_IOCTL, &info) == 0 &&
        info.flags & GPIO_V2_LINE_FLAG_USED)
      return rio_link_fail(&dev->link, GONE, "line %u is in use by %.32s", info.offset,
                           *info.consumer ? info.consumer : "the kernel");
  }
  errno = error;
  return rio_link_errno(&dev->link, "request its lines");
}

static outcome request_inputs(device *dev) {
  static const uint64_t biases[] = {0, GPIO_V2_LINE_FLAG_BIAS_PULL_UP,
                                    GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN,
                                    GPIO_V2_LINE_FLAG_BIAS_DISABLED};
  struct gpio_v2_line_request *request = &((chip *)dev->self)->inputs;
  const int counted = device_channel(dev, RIO_PULSES, 0);
  if (counted != NO_CHANNEL) request->offsets[request->num_lines++] = (uint32_t)counted;
  for (int point = 0; point < MAX_POINTS; point++) {
    const int line = device_channel(dev, RIO_DI, point);
    if (line == NO_CHANNEL || line == counted) continue;
    if (request->num_lines == GPIO_V2_LINES_MAX)
      return rio_link_fail(&dev->link, DENIED, "it can watch at most 64 lines");
    request->offsets[request->num_lines++] = (uint32_t)line;
  }
  if (request->num_lines == 0) return DONE;
  request->event_buffer_size = EVENT_BUFFER;
  request->config.flags = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING |
                          GPIO_V2_LINE_FLAG_EDGE_FALLING | biases[url_whole(&dev->url, "bias")];
  const uint32_t debounce = (uint32_t)url_whole(&dev->url, "debounce");
  request->config.num_attrs = debounce > 0;
  if (debounce)
    request->config.attrs[0] = (struct gpio_v2_line_config_attribute){
        {.id = GPIO_V2_LINE_ATTR_ID_DEBOUNCE, .debounce_period_us = 1000 * debounce},
        UINT64_MAX >> (64 - request->num_lines)};
  TRY(request_lines(dev, request));
  fcntl(request->fd, F_SETFL, O_NONBLOCK);
  dev->wake_fd = request->fd;
  return DONE;
}

static outcome get_values(device *dev, int fd, uint32_t count, uint64_t *bits) {
  struct gpio_v2_line_values values = {.mask = UINT64_MAX >> (64 - count)};
  if (ioctl(fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) != 0)
    return rio_link_errno(&dev->link, "read its lines");
  *bits = values.bits & values.mask;
  return DONE;
}

/* A request with no direction leaves the line as it is. */
static outcome request_output(device *dev, int point) {
  output_line *output = &((chip *)dev->self)->outputs[point];
  const int line = device_channel(dev, RIO_DO, point);
  struct gpio_v2_line_request request = {.offsets = {(uint32_t)line}, .num_lines = 1};
  uint64_t flags = 0, bits = 0;
  TRY(line_flags(dev, line, &flags));
  TRY(request_lines(dev, &request));
  output->fd = request.fd;
  if (flags & GPIO_V2_LINE_FLAG_OUTPUT) TRY(get_values(dev, output->fd, 1, &bits));
  rio_device_report(dev, RIO_DO, line, bits != 0);
  return DONE;
}

static outcome open_chip(device *dev) {
  chip *self = dev->self;
  *self = (chip){.open = true, .inputs.fd = -1};
  for (int point = 0; point < MAX_POINTS; point++) self->outputs[point].fd = -1;
  struct gpiochip_info info = {0};
  if (ioctl(dev->link.fd, GPIO_GET_CHIPINFO_IOCTL, &info) != 0)
    return errno == ENOTTY ? rio_link_fail(&dev->link, GONE, "it is not a GPIO chip")
                           : rio_link_errno(&dev->link, "ask about the chip");
  rio_device_describe(dev, "%.32s [%.32s], %u lines", info.name, info.label, info.lines);
  const int lines = (int)(info.lines & MAX_CHANNEL);
  TRY(offer_lines(dev, RIO_DI, lines));
  TRY(offer_lines(dev, RIO_DO, lines));
  const int third = device_channel(dev, RIO_DI, 3); /* where a RIO counts */
  TRY(rio_device_offer(dev, RIO_PULSES,
                       (span[]){{0, lines, ONLY_IF_NAMED}, {third, third != NO_CHANNEL, 0}}, 2));
  TRY(request_inputs(dev));
  for (int point = 0; point < MAX_POINTS; point++)
    if (device_channel(dev, RIO_DO, point) != NO_CHANNEL) TRY(request_output(dev, point));
  return rio_iio_open(dev, &self->iio);
}

/* The kernel numbers each line's events, so those that overflowed its buffer are still counted. */
static void take_event(device *dev, const struct gpio_v2_line_event *event) {
  chip *self = dev->self;
  const bool rising = event->id == GPIO_V2_LINE_EVENT_RISING_EDGE;
  if ((int)event->offset == device_channel(dev, RIO_PULSES, 0)) {
    const uint32_t edges = event->line_seqno - self->counted_seqno;
    rio_device_count_pulses(dev, (edges + (rising != url_whole(&dev->url, "edge"))) / 2);
    self->counted_seqno = event->line_seqno;
  }
  rio_device_report(dev, RIO_DI, (int)event->offset, rising);
  rio_device_publish(dev);
}

static outcome read_events(device *dev, int fd, size_t *count) {
  struct gpio_v2_line_event events[64];
  const ssize_t length = read(fd, events, sizeof events);
  if (length == 0) errno = ENODEV;
  if (length <= 0 && errno != EAGAIN) return rio_link_errno(&dev->link, "read its lines");
  *count = length > 0 ? (size_t)length / sizeof *events : 0;
  for (size_t i = 0; i < *count; i++) take_event(dev, &events[i]);
  return DONE;
}

/* The levels mend whatever events were lost. They are newer than any event that is waiting, so they
 * are used only when there is none: else a pulse would be seen twice. */
static outcome read_lines(device *dev) {
  chip *self = dev->self;
  const struct gpio_v2_line_request *request = &self->inputs;
  uint64_t bits = 0;
  size_t events = 0;
  TRY(get_values(dev, request->fd, request->num_lines, &bits));
  if (self->has_levels) TRY(read_events(dev, request->fd, &events));
  for (uint32_t i = 0; !events && i < request->num_lines; i++)
    rio_device_report(dev, RIO_DI, (int)request->offsets[i], (bits >> i & 1) != 0);
  self->has_levels = true;
  return DONE;
}

static outcome read_chip(device *dev) {
  chip *self = dev->self;
  if (self->inputs.fd >= 0) TRY(read_lines(dev));
  /* A conversion takes time, so a busy line does not bring one on at each edge. */
  if (rio_clock_ms() < self->next_conversion) return DONE;
  self->next_conversion = rio_clock_ms() + url_whole(&dev->url, "period") / 2;
  return rio_iio_read(dev, &self->iio, RIO_AI);
}

static outcome write_chip(device *dev, const change *wanted) {
  chip *self = dev->self;
  if (wanted->kind == RIO_AO) return rio_iio_write(dev, &self->iio, wanted);
  output_line *output = &self->outputs[wanted->point];
  struct gpio_v2_line_values values = {.bits = wanted->value != 0, .mask = 1};
  struct gpio_v2_line_config config = {
      .flags = GPIO_V2_LINE_FLAG_OUTPUT,
      .num_attrs = 1,
      .attrs = {{{.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = values.bits}, 1}}};
  if (output->driven ? ioctl(output->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values)
                     : ioctl(output->fd, GPIO_V2_LINE_SET_CONFIG_IOCTL, &config))
    return rio_link_errno(&dev->link, "write a line");
  output->driven = true;
  return DONE;
}

static outcome close_chip(device *dev, farewell how) {
  chip *self = dev->self;
  (void)how;
  if (!self->open) return DONE;
  if (self->inputs.fd >= 0) close(self->inputs.fd);
  for (int point = 0; point < MAX_POINTS; point++)
    if (self->outputs[point].fd >= 0) close(self->outputs[point].fd);
  self->open = false;
  return DONE;
}

const driver rio_gpio_driver = {
    .scheme = "gpio",
    .link = LINK_CHIP,
    .settings = {PERIOD_SETTING(10), EDGE_SETTING, CHOICE("bias", 0, "as-is|up|down|off"),
                 WHOLE("debounce", 0, 0, 1000), TEXT("iio")},
    .kinds = DIGITAL_KINDS | ANALOG_KINDS | KIND_BIT(RIO_PULSES),
    .shared_pins = true,
    .state_size = sizeof(chip),
    .open = open_chip,
    .read = read_chip,
    .write = write_chip,
    .close = close_chip,
};
