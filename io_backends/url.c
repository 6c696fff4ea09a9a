#include "io_backends/driver.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const point_kind rio_point_kinds[KIND_COUNT] = {
    [RIO_DI] = {"di", "digital input", MAX_POINTS, false},
    [RIO_DO] = {"do", "digital output", MAX_POINTS, true},
    [RIO_AI] = {"ai", "analog input", MAX_POINTS, false},
    [RIO_AO] = {"ao", "analog output", MAX_POINTS, true},
    [RIO_ENCODER] = {"encoder", "encoder", 2, false},
    [RIO_ENCODER_FAULT] = {NULL, "encoder status", 0, false},
    [RIO_PULSES] = {"pulses", "pulse counter", 1, false},
    [RIO_PWM_DUTY] = {"pwm", "PWM output", 2, true},
    [RIO_PWM_FREQUENCY] = {NULL, "PWM output", 2, true},
};

static const driver *const drivers[] = {
    &rio_sim_driver,    &rio_galil_driver,      &rio_galil_serial_driver,
    &rio_modbus_driver, &rio_modbus_rtu_driver, &rio_gpio_driver,
    &rio_s2600_driver,  &rio_riod24_driver,     &rio_hxrio3_driver,
};

typedef struct parser {
  url *url;
  char *error;
} parser;

PRINTF_LIKE(2, 3) static bool complain(const parser *p, const char *format, ...) {
  const size_t used = strlen(p->error);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(p->error + used, MESSAGE_SIZE - used, format, arguments);
  va_end(arguments);
  return false;
}

/* Reads a whole number and moves past it. It is -1 if there is none, or it is too large. */
static int take_number(const char **text) {
  if (!isdigit((unsigned char)**text)) return -1;
  char *end;
  const long number = strtol(*text, &end, 10);
  *text = end;
  return number > MAX_CHANNEL ? -1 : (int)number;
}

static bool take_char(const char **text, char wanted) {
  if (**text != wanted) return false;
  ++*text;
  return true;
}

/* Undoes %XX in place. */
static void unescape(char *text) {
  char *out = text;
  for (const char *in = text; *in; in++) {
    if (in[0] == '%' && isxdigit((unsigned char)in[1]) && isxdigit((unsigned char)in[2])) {
      *out++ = (char)strtol((char[]){in[1], in[2], 0}, NULL, 16);
      in += 2;
    } else {
      *out++ = *in;
    }
  }
  *out = 0;
}

static bool find_driver(const parser *p, const char *scheme) {
  for (int i = 0; i < COUNT_OF(drivers); i++) {
    if (strcasecmp(scheme, drivers[i]->scheme) != 0) continue;
    p->url->driver = drivers[i];
    return true;
  }
  complain(p, "a URL starts with one of");
  for (int i = 0; i < COUNT_OF(drivers); i++)
    complain(p, "%s %s%s", i ? "," : "", drivers[i]->scheme, drivers[i]->open ? "://" : "");
  return false;
}

static bool parse_host(const parser *p, char *text) {
  const size_t length = strlen(text);
  if (length && text[length - 1] == '/') text[length - 1] = 0;
  const bool bracketed = *text == '[' && strchr(text, ']');
  char *host = text + bracketed;
  char *end = host + strcspn(host, bracketed ? "]" : ":/");
  const char *rest = end + bracketed;
  p->url->port = take_char(&rest, ':') ? take_number(&rest) : p->url->driver->port;
  if (end == host || *rest || p->url->port < 1)
    return complain(p, "expected %s://HOST[:PORT], with a port from 1 to 65535",
                    p->url->driver->scheme);
  *end = 0;
  snprintf(p->url->target, URL_SIZE, "%s", host);
  return true;
}

static bool parse_target(const parser *p, char *text) {
  const driver *chosen = p->url->driver;
  if (chosen->absence) return complain(p, "%s", chosen->absence);
  if (chosen->link == LINK_TCP || chosen->link == LINK_UDP) return parse_host(p, text);
  if (chosen->link == LINK_NONE) return !*text || complain(p, "sim has no address");
  const bool chip = chosen->link == LINK_CHIP;
  if (!*text)
    return complain(p, "expected a device, as in %s://%s", chosen->scheme,
                    chip ? "gpiochip0" : rio_sys_serial_example);
  const char *prefix = isdigit((unsigned char)*text) ? "/dev/gpiochip" : "/dev/";
  if (chip)
    snprintf(p->url->target, URL_SIZE, "%s%s", strchr(text, '/') ? "" : prefix, text);
  else
    rio_sys_serial_path(text, p->url->target, URL_SIZE);
  return true;
}

/* A map is `none`, or a list of [POINT:]CHANNEL[-CHANNEL]. The points count on from 0. */
static bool parse_map(const parser *p, rio_io kind, const char *text) {
  const point_kind *about = &rio_point_kinds[kind];
  int *channels = p->url->map.channel[kind];
  p->url->map.named |= KIND_BIT(kind);
  if (strcmp(text, "none") == 0) return true;
  int point = 0;
  do {
    int first = take_number(&text);
    if (take_char(&text, ':')) {
      point = first;
      first = take_number(&text);
    }
    const int last = take_char(&text, '-') ? take_number(&text) : first;
    if (point < 0 || first < 0 || last < first || (*text && *text != ','))
      return complain(p, "%s takes `none`, or channels as in 4-7,12; 8:0-3 starts at point 8",
                      about->key);
    for (int channel = first; channel <= last; channel++, point++) {
      if (point >= about->points)
        return complain(p, "%s goes past the last %s, which is %d", about->key, about->noun,
                        about->points - 1);
      if (channels[point] != NO_CHANNEL || rio_map_find(&p->url->map, kind, channel) >= 0)
        return complain(p, "%s uses point %d or channel %d twice", about->key, point, channel);
      channels[point] = channel;
    }
  } while (take_char(&text, ','));
  return true;
}

static int choice_index(const char *choices, const char *text) {
  for (int index = 0; *choices; index++) {
    const size_t length = strcspn(choices, "|");
    if (length == strlen(text) && strncasecmp(choices, text, length) == 0) return index;
    choices += length + (choices[length] == '|');
  }
  return -1;
}

/* The text has a point even where the thread cannot leave the host's locale, as on Windows. */
static bool parse_number(const char *text, double *value) {
  char local[URL_SIZE], *end;
  snprintf(local, sizeof local, "%s", text);
  char *point = strchr(local, '.'), sample[8];
  snprintf(sample, sizeof sample, "%.1f", 0.0);
  if (point) *point = sample[1];
  *value = strtod(local, &end);
  return end > local && !*end;
}

static bool parse_setting(const parser *p, const setting *wanted, const char *text, double *value) {
  if (wanted->type == SETTING_TEXT) {
    snprintf(p->url->path, URL_SIZE, "%s", text);
    return *text || complain(p, "%s needs a value", wanted->name);
  }
  if (wanted->type == SETTING_CHOICE) {
    *value = choice_index(wanted->choices, text);
    return *value >= 0 || complain(p, "%s is one of %s", wanted->name, wanted->choices);
  }
  const bool whole = wanted->type == SETTING_WHOLE;
  if (parse_number(text, value) && *value >= wanted->least && *value <= wanted->most &&
      (!whole || *value == floor(*value)))
    return true;
  return complain(p, "%s is a %snumber from %.10g to %.10g", wanted->name, whole ? "whole " : "",
                  wanted->least, wanted->most);
}

static bool has_map(const driver *chosen, int kind) { return chosen->kinds & KIND_BIT(kind); }

static bool has_setting(const driver *chosen, int index) {
  return index < MAX_SETTINGS && chosen->settings[index].name;
}

static bool parse_pair(const parser *p, char *value) {
  const driver *chosen = p->url->driver;
  const char *key = strsep(&value, "=");
  if (value) unescape(value);
  const char *text = value ? value : "";
  for (int kind = 0; kind < KIND_COUNT; kind++)
    if (has_map(chosen, kind) && strcmp(key, rio_point_kinds[kind].key) == 0)
      return parse_map(p, (rio_io)kind, text);
  for (int i = 0; has_setting(chosen, i); i++)
    if (strcmp(key, chosen->settings[i].name) == 0)
      return parse_setting(p, &chosen->settings[i], text, &p->url->values[i]);

  complain(p, "there is no setting `%.40s`; %s has%s", key, chosen->scheme,
           chosen->kinds ? "" : " none");
  for (int kind = 0; kind < KIND_COUNT; kind++)
    if (has_map(chosen, kind)) complain(p, "%s %s", kind ? "," : "", rio_point_kinds[kind].key);
  for (int i = 0; has_setting(chosen, i); i++) complain(p, ", %s", chosen->settings[i].name);
  return false;
}

static bool check_whole(const parser *p) {
  const url *parsed = p->url;
  for (int point = 0; parsed->driver->shared_pins && point < MAX_POINTS; point++) {
    const int channel = parsed->map.channel[RIO_DI][point];
    if (channel != NO_CHANNEL && rio_map_find(&parsed->map, RIO_DO, channel) >= 0)
      return complain(p, "channel %d cannot be both an input and an output", channel);
  }
  const int watchdog = url_whole(parsed, "watchdog");
  if (watchdog && watchdog < 3 * url_whole(parsed, "period"))
    return complain(p, "the watchdog must last at least three periods");
  return true;
}

static bool parse_url(url *parsed, const char *text, char error[MESSAGE_SIZE]) {
  const parser p = {parsed, error};
  *parsed = (url){0};
  for (int kind = 0; kind < KIND_COUNT; kind++)
    for (int point = 0; point < MAX_POINTS; point++) parsed->map.channel[kind][point] = NO_CHANNEL;
  snprintf(parsed->text, URL_SIZE, "%.*s", (int)strcspn(text, "?"), text);
  snprintf(error, MESSAGE_SIZE, "%.200s: ", parsed->text);
  if (strlen(text) >= URL_SIZE) return complain(&p, "a URL has at most %d bytes", URL_SIZE - 1);

  char copy[URL_SIZE];
  snprintf(copy, sizeof copy, "%s", text);
  char *query = copy;
  char *scheme = strsep(&query, "?");
  char *divider = strstr(scheme, "://");
  char *target = divider ? divider + 3 : scheme + strlen(scheme);
  if (divider) *divider = 0;
  unescape(target);
  if (!find_driver(&p, scheme) || !parse_target(&p, target)) return false;

  for (int i = 0; has_setting(parsed->driver, i); i++)
    parsed->values[i] = parsed->driver->settings[i].initial;
  while (query) {
    char *pair = strsep(&query, "&");
    if (*pair && !parse_pair(&p, pair)) return false;
  }
  if (!check_whole(&p)) return false;
  *error = 0;
  return true;
}

typedef struct parse_call {
  parser target;
  const char *text;
  bool is_valid;
} parse_call;

static void call_parser(void *user) {
  parse_call *call = user;
  call->is_valid = parse_url(call->target.url, call->text, call->target.error);
}

/* A URL means the same in every locale. */
bool rio_url_parse(url *parsed, const char *text, char error[MESSAGE_SIZE]) {
  parse_call call = {{parsed, error}, text, false};
  if (!rio_sys_in_plain_locale(call_parser, &call))
    snprintf(error, MESSAGE_SIZE, "%.200s: there is no memory to read it", text);
  return call.is_valid;
}

double rio_url_setting(const url *parsed, const char *name, double otherwise) {
  for (int i = 0; has_setting(parsed->driver, i); i++)
    if (strcmp(name, parsed->driver->settings[i].name) == 0) return parsed->values[i];
  return otherwise;
}

int rio_map_find(const point_map *map, rio_io kind, int channel) {
  for (int point = 0; point < rio_point_kinds[kind].points; point++)
    if (map->channel[kind][point] == channel) return point;
  return -1;
}
