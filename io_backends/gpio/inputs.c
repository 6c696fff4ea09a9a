/* A chip's inputs and its pulse counter: from edge events, or by polling if it has no interrupts.
 */
#include "io_backends/gpio/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum {
  EVENT_BUFFER = 1024,
  EVENT_BATCH = 64,
  SAME_PULSE_NS = 1000000 /* far longer than the kernel takes to label an edge */
};

static outcome list_lines(device *dev, struct gpio_v2_line_request *request) {
  const int counted = device_channel(dev, RIO_PULSES, 0);
  if (counted != NO_CHANNEL) request->offsets[request->num_lines++] = (uint32_t)counted;
  for (int point = 0; point < MAX_POINTS; point++) {
    const int line = device_channel(dev, RIO_DI, point);
    if (line == NO_CHANNEL || line == counted) continue;
    if (request->num_lines == GPIO_V2_LINES_MAX)
      return rio_link_fail(&dev->link, DENIED, "it can watch at most 64 lines");
    request->offsets[request->num_lines++] = (uint32_t)line;
  }
  return DONE;
}

static void ask_for_events(device *dev, struct gpio_v2_line_request *request) {
  const uint32_t debounce = (uint32_t)url_whole(&dev->url, "debounce");
  request->event_buffer_size = EVENT_BUFFER;
  request->config.flags |= GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING;
  request->config.num_attrs = debounce > 0;
  if (debounce)
    request->config.attrs[0] = (struct gpio_v2_line_config_attribute){
        {.id = GPIO_V2_LINE_ATTR_ID_DEBOUNCE, .debounce_period_us = 1000 * debounce},
        UINT64_MAX >> (64 - request->num_lines)};
}

outcome rio_gpio_request_inputs(device *dev, input_lines *inputs) {
  static const uint64_t biases[] = {0, GPIO_V2_LINE_FLAG_BIAS_PULL_UP,
                                    GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN,
                                    GPIO_V2_LINE_FLAG_BIAS_DISABLED};
  struct gpio_v2_line_request plain = {.fd = -1};
  plain.config.flags = GPIO_V2_LINE_FLAG_INPUT | biases[url_whole(&dev->url, "bias")];
  TRY(list_lines(dev, &plain));
  *inputs = (input_lines){.request = plain};
  if (plain.num_lines == 0) return DONE;
  ask_for_events(dev, &inputs->request);
  const outcome result = rio_gpio_request(dev, &inputs->request);
  inputs->is_polled = result != DONE && (errno == ENXIO || errno == EOPNOTSUPP);
  if (inputs->is_polled) {
    inputs->request = plain;
    return rio_gpio_request(dev, &inputs->request);
  }
  TRY(result);
  fcntl(inputs->request.fd, F_SETFL, O_NONBLOCK);
  dev->wake_fd = inputs->request.fd;
  return DONE;
}

/* The line has changed so many times, and has come to this level. */
static void take_changes(device *dev, input_lines *inputs, uint32_t index, uint32_t changes,
                         bool level) {
  const int offset = (int)inputs->request.offsets[index];
  const bool is_counted_level = level != url_whole(&dev->url, "edge");
  inputs->lines[index].level = level;
  if (offset == device_channel(dev, RIO_PULSES, 0))
    rio_device_count_pulses(dev, (changes + is_counted_level) / 2);
  if (changes > 1) {
    rio_device_report(dev, RIO_DI, offset, !level);
    rio_device_publish(dev);
  }
  rio_device_report(dev, RIO_DI, offset, level);
}

/* ---- Events ---------------------------------------------------------------------------------- */

/* The kernel numbers each line's events, so those that overflowed its buffer are still counted. It
 * labels an edge by reading the line afterwards, so a short pulse gives one or two events that are
 * labelled with the level at rest. The first is taken for the whole pulse, and a second that comes
 * straight after it for nothing. */
static uint32_t changes_shown(input_line *line, const struct gpio_v2_line_event *event,
                              bool level) {
  const uint32_t events = event->line_seqno - line->seqno;
  const bool adds_up = events % 2 == (level != line->level);
  const bool was_counted =
      events > 0 && line->is_ahead && event->timestamp_ns - line->event_time < SAME_PULSE_NS;
  line->seqno = event->line_seqno;
  line->event_time = event->timestamp_ns;
  line->is_ahead = !adds_up && !was_counted;
  return adds_up ? events : was_counted ? events - 1 : events + 1;
}

static void take_event(device *dev, input_lines *inputs, const struct gpio_v2_line_event *event) {
  const bool level = event->id == GPIO_V2_LINE_EVENT_RISING_EDGE;
  for (uint32_t i = 0; i < inputs->request.num_lines; i++) {
    if (inputs->request.offsets[i] != event->offset) continue;
    const uint32_t changes = changes_shown(&inputs->lines[i], event, level);
    if (!inputs->has_levels) continue; /* it is from before the program started */
    take_changes(dev, inputs, i, changes, level);
    rio_device_publish(dev);
  }
}

static outcome read_events(device *dev, input_lines *inputs, size_t *count) {
  struct gpio_v2_line_event events[EVENT_BATCH];
  const ssize_t length = read(inputs->request.fd, events, sizeof events);
  if (length == 0) errno = ENODEV;
  if (length <= 0 && errno != EAGAIN) return rio_gpio_fail(dev, "read its lines");
  *count = length > 0 ? (size_t)length / sizeof *events : 0;
  for (size_t i = 0; i < *count; i++) take_event(dev, inputs, &events[i]);
  return DONE;
}

/* ---- Levels ---------------------------------------------------------------------------------- */

static void report_levels(device *dev, const input_lines *inputs, uint64_t bits) {
  for (uint32_t i = 0; i < inputs->request.num_lines; i++)
    rio_device_report(dev, RIO_DI, (int)inputs->request.offsets[i], (bits >> i & 1) != 0);
}

static outcome read_first_levels(device *dev, input_lines *inputs) {
  size_t events = 0;
  uint64_t bits = 0;
  if (!inputs->is_polled) TRY(read_events(dev, inputs, &events));
  TRY(rio_gpio_values(dev, inputs->request.fd, inputs->request.num_lines, &bits));
  for (uint32_t i = 0; i < inputs->request.num_lines; i++) {
    inputs->lines[i].level = bits >> i & 1;
    inputs->lines[i].is_ahead = false;
  }
  report_levels(dev, inputs, bits);
  inputs->has_levels = true;
  return DONE;
}

/* The kernel's debouncing needs interrupts too, so it is done here. */
static void poll_line(device *dev, input_lines *inputs, uint32_t index, bool level) {
  input_line *line = &inputs->lines[index];
  const int64_t now = rio_clock_ms();
  if (level == line->level)
    line->differs_since = 0;
  else if (!line->differs_since)
    line->differs_since = now;
  const bool has_changed =
      line->differs_since && now - line->differs_since >= url_whole(&dev->url, "debounce");
  if (has_changed) line->differs_since = 0;
  take_changes(dev, inputs, index, has_changed, has_changed ? level : line->level);
}

/* The levels mend whatever events were lost. They are newer than any event that is waiting, so they
 * are used only when there is none: else a pulse would be seen twice. */
outcome rio_gpio_read_inputs(device *dev, input_lines *inputs) {
  const struct gpio_v2_line_request *request = &inputs->request;
  uint64_t bits = 0;
  size_t events = 0;
  if (request->num_lines == 0) return DONE;
  if (request->fd < 0) TRY(rio_gpio_request_inputs(dev, inputs));
  if (!inputs->has_levels) return read_first_levels(dev, inputs);
  const outcome result = rio_gpio_values(dev, request->fd, request->num_lines, &bits);
  if (!inputs->is_polled) TRY(read_events(dev, inputs, &events));
  TRY(result);
  for (uint32_t i = 0; inputs->is_polled && i < request->num_lines; i++)
    poll_line(dev, inputs, i, bits >> i & 1);
  if (!inputs->is_polled && !events) report_levels(dev, inputs, bits);
  return DONE;
}
