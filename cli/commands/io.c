#include <string.h>

#include "cli/devices.h"
#include "host/duration.h"
#include "platform/clock.h"

#define REFRESH_PERIOD (50 * RIO_MILLISECOND)

enum { VALUES_WIDTH = 36 };

static rio_time span = -1;

static const struct {
  const char *name;
  int decimals, per_row;
} kinds[] = {
    [RIO_DI] = {"DI", 0, 8},           [RIO_DO] = {"DO", 0, 8},
    [RIO_AI] = {"AI", 4, 4},           [RIO_AO] = {"AO", 4, 4},
    [RIO_ENCODER] = {"encoder", 0, 1}, [RIO_PULSES] = {"pulses", 0, 1},
    [RIO_PWM_DUTY] = {"PWM", 0, 2},    [RIO_PWM_FREQUENCY] = {"PWM", 0, 2},
};

static void add_range(text_buffer *out, int first, int count) {
  text_printf(out, "%d", first);
  if (count > 1) text_printf(out, "-%d", first + count - 1);
}

static void pad_to(text_buffer *out, size_t length) {
  text_printf(out, "%*s", length > out->length ? (int)(length - out->length) : 1, "");
}

static void add_row(text_buffer *out, const rio_point *points, int count) {
  const size_t start = out->length;
  const rio_io kind = points->kind;
  text_printf(out, "  %s ", kinds[kind].name);
  add_range(out, points->index, count);
  pad_to(out, start + 12);
  for (int i = 0; i < count; i++) {
    const int width = kinds[kind].decimals ? 8 : 1;
    if (points[i].value == RIO_STALE)
      text_printf(out, " %*s", width, "?");
    else
      text_printf(out, " %*.*f", width, kinds[kind].decimals, rio_num_to_double(points[i].value));
  }
  pad_to(out, start + 15 + VALUES_WIDTH);
  text_printf(out, "channel%s ", count > 1 ? "s" : "");
  add_range(out, points->channel, count);
  text_printf(out, "\n");
}

static bool continues(const rio_point *first, int offset) {
  const rio_point *next = first + offset;
  return next->kind == first->kind && next->index == first->index + offset &&
         next->channel == first->channel + offset && next->index % kinds[next->kind].per_row != 0;
}

/* Returns whether every device is online. */
static bool add_table(text_buffer *out, rio_devices *devices) {
  bool online = true;
  const rio_device_info *info;
  for (size_t i = 0; (info = rio_device_at(devices, i)); i++) {
    online &= info->online;
    text_printf(out, "%s: %s\n", info->url, info->online ? "online" : "NOT ANSWERING");
    for (int at = 0, count; at < info->point_count; at += count) {
      count = 1;
      if (info->points[at].kind == RIO_PWM_FREQUENCY) continue;
      while (at + count < info->point_count && continues(info->points + at, count)) count++;
      add_row(out, info->points + at, count);
    }
  }
  return online;
}

/* A terminal is drawn over. Anything else gets the rows that have changed, with the time. */
static void show_changes(const char *before, const char *after, rio_time elapsed) {
  const bool redraw = is_terminal(stdout);
  for (const char *c = before; redraw && *c; c++)
    if (*c == '\n') fputs("\033[A", stdout);
  while (*after) {
    const size_t old_length = strcspn(before, "\n"), length = strcspn(after, "\n");
    if (redraw)
      printf("%.*s\033[K\n", (int)length, after);
    else if (length != old_length || memcmp(before, after, length) != 0)
      printf("%9.3fs %.*s\n", (double)elapsed / (double)RIO_SECOND, (int)length, after);
    before += old_length + (before[old_length] != 0);
    after += length + 1;
  }
}

static exit_status watch(rio_devices *devices) {
  const rio_device_info *info;
  for (size_t i = 0; (info = rio_device_at(devices, i)); i++) printf("%s\n\n", info->identity);
  if (span < 0) span = is_terminal(stdout) ? RIO_FOREVER : 0;
  text_buffer shown = {0};
  bool online = add_table(&shown, devices);
  fputs(text_of(&shown), stdout);
  for (const rio_time start = wall_clock(); fflush(stdout) == 0 && wall_clock() - start < span;) {
    sleep_for(REFRESH_PERIOD);
    text_buffer table = {0};
    online = add_table(&table, devices);
    if (strcmp(text_of(&shown), text_of(&table)) != 0)
      show_changes(text_of(&shown), text_of(&table), wall_clock() - start);
    text_free(&shown);
    shown = table;
  }
  text_free(&shown);
  return online ? STATUS_FINE : STATUS_DEVICE;
}

static exit_status io_main(int count, char **operands) {
  rio_devices *devices;
  rio_status status = rio_devices_new(&devices);
  if (status != RIO_OK) return device_failure(status, "");
  for (int i = 0; i < count && status == RIO_OK; i++)
    status = rio_devices_add(devices, operands[i]);
  if (status == RIO_OK) status = rio_devices_connect(devices, RIO_DEVICES_WATCH);
  exit_status result = STATUS_FINE;
  if (status != RIO_OK)
    result = device_failure(status, rio_devices_error(devices));
  else if (rio_devices_are_real(devices))
    result = watch(devices);
  else
    puts("sim has no device: its inputs rest at 1 and 0 V until a scenario or the REPL sets them.");
  rio_devices_free(devices);
  return result;
}

static void print_urls(FILE *stream) {
  static const char *const urls[][2] = {
      {"sim", "no device; beside others, it has the points that they leave"},
      {"galil://HOST[:PORT]", "a Galil RIO on Ethernet"},
      {"galil+serial://DEVICE", "a Galil RIO on a serial port"},
      {"modbus://HOST[:PORT]", "a Modbus TCP device"},
      {"modbus+rtu://DEVICE", "a Modbus RTU device on a serial port"},
      {"gpio://CHIP", "Linux GPIO lines, and analog points from IIO"},
      {"s2600://HOST[:PORT]", "a Sensoray 2601 gateway and its modules"},
      {"riod24://DEVICE", "an ACCES RIOD24 on RS-485"},
      {"hxrio3://HOST[:PORT]", "Hitachi HX-RIO3 modules behind a Modbus TCP coupler"},
      {"?di=4-7,12&do=8:0-3",
       "inputs 0 to 4 are channels 4 to 7 and 12, and outputs from 8 are channels 0 to 3. "
       "docs/backends.md has each device's settings."},
  };
  fputs("\nURLs:\n", stream);
  for (size_t i = 0; i < COUNT_OF(urls); i++) print_entry(stream, urls[i][0], urls[i][1]);
}

const subcommand io_subcommand = {
    .name = "io",
    .summary = "identify a device and show its inputs and outputs",
    .operands = "URL...",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .description = "Says what a device is, and shows each point as a program would find it, with "
                   "the channel that it is on. It changes no output. On a terminal the display is "
                   "live until Ctrl-C.",
    .options = (const cli_option[]){{"for", "TIME",
                                     "watch for this long; by default forever on a terminal, "
                                     "else 0, for one look",
                                     .time = &span},
                                    {0}},
    .examples = (const cli_example[]){{"riovm io modbus://plc", "Check the wiring."},
                                      {"riovm io 'gpio://gpiochip0?di=17,27&do=22'",
                                       "Try a map before a program uses it."},
                                      {0}},
    .print_more = print_urls,
    .run = io_main,
};
