/* gpio://: a Linux GPIO chip, with analog points from IIO. */
#include "io_backends/gpio/iio.h"
#include "io_backends/gpio/lines.h"

#include <errno.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { DEFAULT_LINES = 8 };

typedef struct output_line {
  int fd;      /* or -1 until it has been granted */
  bool driven; /* a line becomes an output only when it is first written */
} output_line;

typedef struct chip {
  bool open;
  input_lines inputs;
  output_line outputs[MAX_POINTS];
  iio_device iio;
  int64_t next_conversion;
  bool conversion_has_failed;
} chip;

/* A board wires its lines as it likes, so once the URL names either kind, nothing is assumed of the
 * other. A default never takes a line that is in use, or turns an output into an input. */
static outcome offer_lines(device *dev, rio_io kind, int lines) {
  span spans[1 + DEFAULT_LINES] = {{0, lines, ONLY_IF_NAMED}};
  int count = 1;
  const bool by_default = !device_names(dev, RIO_DI) && !device_names(dev, RIO_DO);
  for (int point = 0; by_default && point < DEFAULT_LINES; point++) {
    const int line = point + (kind == RIO_DO ? DEFAULT_LINES : 0);
    uint64_t flags = GPIO_V2_LINE_FLAG_USED;
    if (line < lines) TRY(rio_gpio_flags(dev, line, &flags));
    if (flags & GPIO_V2_LINE_FLAG_USED || (kind == RIO_DI && flags & GPIO_V2_LINE_FLAG_OUTPUT))
      continue;
    spans[count++] = (span){line, 1, point};
  }
  return rio_device_offer(dev, kind, spans, count);
}

/* A request with no direction leaves the line as it is. */
static outcome request_output(device *dev, int point) {
  output_line *output = &((chip *)dev->self)->outputs[point];
  const int line = device_channel(dev, RIO_DO, point);
  if (line == NO_CHANNEL || output->fd >= 0) return DONE;
  struct gpio_v2_line_request request = {.offsets = {(uint32_t)line}, .num_lines = 1};
  uint64_t flags = 0, bits = 0;
  TRY(rio_gpio_flags(dev, line, &flags));
  TRY(rio_gpio_request(dev, &request));
  output->fd = request.fd;
  if (flags & GPIO_V2_LINE_FLAG_OUTPUT) TRY(rio_gpio_values(dev, output->fd, 1, &bits));
  rio_device_report(dev, RIO_DO, line, bits != 0);
  return DONE;
}

/* Once the chip has been online, a line that cannot be had is asked for again at each scan. */
static outcome tolerate(const device *dev, outcome result) {
  return result == BUSY && dev->returning ? DONE : result;
}

static outcome offer_points(device *dev, int lines) {
  TRY(offer_lines(dev, RIO_DI, lines));
  TRY(offer_lines(dev, RIO_DO, lines));
  const int third = device_channel(dev, RIO_DI, 3); /* where a RIO counts */
  return rio_device_offer(dev, RIO_PULSES,
                          (span[]){{0, lines, ONLY_IF_NAMED}, {third, third != NO_CHANNEL, 0}}, 2);
}

static outcome open_chip(device *dev) {
  chip *self = dev->self;
  *self = (chip){.open = true, .inputs.request.fd = -1};
  for (int point = 0; point < MAX_POINTS; point++) self->outputs[point].fd = -1;
  struct gpiochip_info info = {0};
  if (ioctl(dev->link.fd, GPIO_GET_CHIPINFO_IOCTL, &info) != 0)
    return errno == ENOTTY ? rio_link_fail(&dev->link, GONE, "it is not a GPIO chip")
                           : rio_link_errno(&dev->link, "ask about the chip");
  rio_device_describe(dev, "%.32s [%.32s], %u lines", info.name, info.label, info.lines);
  if (!dev->returning) TRY(offer_points(dev, (int)(info.lines & MAX_CHANNEL)));
  TRY(tolerate(dev, rio_gpio_request_inputs(dev, &self->inputs)));
  if (self->inputs.is_polled) rio_device_describe(dev, "; it has no interrupts, so it is polled");
  for (int point = 0; point < MAX_POINTS; point++) TRY(tolerate(dev, request_output(dev, point)));
  return rio_iio_open(dev, &self->iio);
}

static outcome scan_inputs(device *dev) {
  input_lines *inputs = &((chip *)dev->self)->inputs;
  const outcome result = rio_gpio_read_inputs(dev, inputs);
  for (uint32_t i = 0; result == BUSY && i < inputs->request.num_lines; i++) {
    rio_device_miss(dev, RIO_DI, (int)inputs->request.offsets[i], BUSY);
    rio_device_miss(dev, RIO_PULSES, (int)inputs->request.offsets[i], BUSY);
  }
  return result == BUSY ? DONE : result;
}

static outcome scan_output(device *dev, int point) {
  const outcome result = request_output(dev, point);
  if (result != BUSY) return result;
  rio_device_miss(dev, RIO_DO, device_channel(dev, RIO_DO, point), BUSY);
  return DONE;
}

static outcome read_chip(device *dev) {
  chip *self = dev->self;
  TRY(scan_inputs(dev));
  for (int point = 0; point < MAX_POINTS; point++) TRY(scan_output(dev, point));
  /* A conversion takes time, so a busy line does not bring one on at each edge. But a channel that
   * has failed must be missed by every read until it works. */
  if (rio_clock_ms() < self->next_conversion && !self->conversion_has_failed) return DONE;
  self->next_conversion = rio_clock_ms() + url_whole(&dev->url, "period") / 2;
  self->conversion_has_failed = !rio_iio_read(dev, &self->iio);
  return DONE;
}

static outcome write_chip(device *dev, const change *wanted) {
  chip *self = dev->self;
  if (wanted->kind == RIO_AO) return rio_iio_write(dev, &self->iio, wanted);
  TRY(request_output(dev, wanted->point));
  output_line *output = &self->outputs[wanted->point];
  struct gpio_v2_line_values values = {.bits = wanted->value != 0, .mask = 1};
  struct gpio_v2_line_config config = {
      .flags = GPIO_V2_LINE_FLAG_OUTPUT,
      .num_attrs = 1,
      .attrs = {{{.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = values.bits}, 1}}};
  if (output->driven ? ioctl(output->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values)
                     : ioctl(output->fd, GPIO_V2_LINE_SET_CONFIG_IOCTL, &config))
    return rio_gpio_fail(dev, "write a line");
  output->driven = true;
  return DONE;
}

static outcome close_chip(device *dev, farewell how) {
  chip *self = dev->self;
  (void)how;
  if (!self->open) return DONE;
  if (self->inputs.request.fd >= 0) close(self->inputs.request.fd);
  for (int point = 0; point < MAX_POINTS; point++)
    if (self->outputs[point].fd >= 0) close(self->outputs[point].fd);
  self->open = false;
  return DONE;
}

const driver rio_gpio_driver = {
    .scheme = "gpio",
    .link = LINK_CHIP,
    .settings = {PERIOD_SETTING(10), LINK_SETTINGS(100, 2), EDGE_SETTING,
                 CHOICE("bias", 0, "as-is|up|down|off"), WHOLE("debounce", 0, 0, 1000), TEXT("iio"),
                 WHOLE("ao-bits", 0, 1, 32)},
    .kinds = DIGITAL_KINDS | ANALOG_KINDS | KIND_BIT(RIO_PULSES),
    .reads_back = KIND_BIT(RIO_DO), /* nobody else can write a line that we hold */
    .shared_pins = true,
    .state_size = sizeof(chip),
    .open = open_chip,
    .read = read_chip,
    .write = write_chip,
    .close = close_chip,
};
