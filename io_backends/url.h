/* A device's URL: its driver, where it is, its settings, and the points that it names. */
#ifndef RIO_IO_URL_H
#define RIO_IO_URL_H

#include <riovm.h>

#include "platform/libc.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

enum {
  KIND_COUNT = RIO_PWM_FREQUENCY + 1,
  MAX_POINTS = 64,
  MAX_CHANNEL = 65535,
  NO_CHANNEL = -1,
  MAX_SETTINGS = 12,
  URL_SIZE = 512,
  MESSAGE_SIZE = 800
};

#define KIND_BIT(kind) (1U << (kind))

typedef struct point_kind {
  const char *key; /* in a URL, or NULL if the kind has no map of its own */
  const char *noun;
  int points;
  bool output;
} point_kind;

extern const point_kind rio_point_kinds[KIND_COUNT];

/* A PWM output's frequency goes where its duty does. */
static inline rio_io mapped_kind(rio_io kind) {
  return kind == RIO_PWM_FREQUENCY ? RIO_PWM_DUTY : kind;
}

typedef enum setting_type {
  SETTING_WHOLE,
  SETTING_REAL,
  SETTING_CHOICE,
  SETTING_TEXT
} setting_type;

typedef struct setting {
  const char *name;
  setting_type type;
  double initial, least, most; /* of a choice, `initial` is an index */
  const char *choices;         /* as in "none|odd|even" */
} setting;

#define WHOLE(name, initial, least, most)                                                          \
  { name, SETTING_WHOLE, initial, least, most, NULL }
#define REAL(name, initial, least, most)                                                           \
  { name, SETTING_REAL, initial, least, most, NULL }
#define CHOICE(name, initial, choices)                                                             \
  { name, SETTING_CHOICE, initial, 0, 0, choices }
#define TEXT(name)                                                                                 \
  { name, SETTING_TEXT, 0, 0, 0, NULL }

/* Times are in milliseconds. */
#define PERIOD_SETTING(initial) WHOLE("period", initial, 1, 1000)
#define LINK_SETTINGS(timeout, retries)                                                            \
  WHOLE("timeout", timeout, 1, 60000), WHOLE("retries", retries, 0, 100)

typedef enum parity { PARITY_NONE, PARITY_ODD, PARITY_EVEN } parity;
#define PARITY_SETTING(initial) CHOICE("parity", initial, "none|odd|even")
#define ONES_SETTING CHOICE("ones", 0, "high|low") /* what a 1 from the device means */
#define EDGE_SETTING CHOICE("edge", 0, "rising|falling")

typedef struct point_map {
  unsigned named; /* KIND_BITs of the maps that the URL gave */
  int channel[KIND_COUNT][MAX_POINTS];
} point_map;

typedef struct url {
  const struct driver *driver;
  char text[URL_SIZE];   /* up to the `?`, to name the device in messages */
  char target[URL_SIZE]; /* a host, or a path */
  int port;
  double values[MAX_SETTINGS];
  char path[URL_SIZE]; /* the value of the driver's one text setting */
  point_map map;
} url;

/* On failure, `error` says why. */
bool rio_url_parse(url *parsed, const char *text, char error[MESSAGE_SIZE]);

/* A setting, or the index of its choice. It is `otherwise` if the driver has no such setting. */
double rio_url_setting(const url *parsed, const char *name, double otherwise);

static inline int url_whole(const url *parsed, const char *name) {
  return (int)rio_url_setting(parsed, name, 0);
}

/* The first point that is on a channel, or -1. */
int rio_map_find(const point_map *map, rio_io kind, int channel);

#endif
