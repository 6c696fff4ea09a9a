/* What a driver gives the scanner, and what it may ask of it. A driver's functions run on its
 * device's own thread, where they may wait. They speak of channels, never of a program's points. */
#ifndef RIO_IO_DRIVER_H
#define RIO_IO_DRIVER_H

#include "io_backends/link.h"

/* How often a device, or a part of one, that has failed is tried again. */
enum { RECONNECT_MS = 250 };

typedef struct device {
  url url;
  io_link link;     /* opened and closed by the scanner */
  void *self;       /* the driver's state: zeroed once, and kept across connections */
  int wake_fd;      /* if not -1, the next scan comes as soon as this is readable */
  bool watching;    /* RIO_DEVICES_WATCH */
  bool returning;   /* it has been online before */
  bool shares_line; /* other devices are on the same serial line, and take turns with this one */
  int watchdog_ms;  /* the time that the driver has given the device's watchdog, or 0 */
  char identity[1024];
} device;

typedef struct change {
  rio_io kind;
  int point, channel;
  rio_num value;
} change;

typedef enum farewell {
  FAREWELL_LOST,    /* only release what is held */
  FAREWELL_UNCLEAN, /* it still answers, but its watchdog must be left to act */
  FAREWELL_HOLD,    /* the outputs must outlast us */
  FAREWELL_OFF      /* they have been turned off */
} farewell;

typedef struct driver {
  const char *scheme;
  const char *absence; /* why this system cannot have it, or NULL */
  link_kind link;
  int port;      /* by default */
  int data_bits; /* on a serial line */
  setting settings[MAX_SETTINGS];
  unsigned kinds;      /* KIND_BITs of the points that it can have */
  unsigned reads_back; /* KIND_BITs of the outputs whose true state each read leaves known */
  unsigned guessed;    /* KIND_BITs of the default maps that may hold what are not outputs */
  bool shared_pins;    /* a channel is a digital input or an output, but not both */
  int hold_us;         /* how long the device needs to act on a write */
  size_t state_size;
  /* Identifies the device, offers each of `kinds`, configures it, and reports its outputs. */
  outcome (*open)(device *dev);
  /* Reports the inputs, and moves serial data. */
  outcome (*read)(device *dev);
  /* Makes one try, and may be called again. It must turn on no channel but the one that is wanted,
   * so a word that holds several is read from the device first, in the same try. */
  outcome (*write)(device *dev, const change *wanted);
  /* Follows every open, even one that failed. May be NULL. */
  outcome (*close)(device *dev, farewell how);
} driver;

#define DIGITAL_KINDS (KIND_BIT(RIO_DI) | KIND_BIT(RIO_DO))
#define ANALOG_KINDS (KIND_BIT(RIO_AI) | KIND_BIT(RIO_AO))
#define COUNTING_KINDS (KIND_BIT(RIO_PULSES) | KIND_BIT(RIO_PWM_DUTY))

extern const driver rio_sim_driver, rio_galil_driver, rio_galil_serial_driver, rio_modbus_driver,
    rio_modbus_rtu_driver, rio_gpio_driver, rio_s2600_driver, rio_riod24_driver, rio_hxrio3_driver;

/* Channels that a device has. Unless the URL says otherwise, they are the points from `point` on.
 */
typedef struct span {
  int first, count, point;
} span;

enum { ONLY_IF_NAMED = -1 };

/* Settles the map of one kind. It is DENIED if a point would be on a channel outside the spans. */
outcome rio_device_offer(device *dev, rio_io kind, const span *spans, int count);

/* The same for channels that count from 0, and by default have the points' numbers. */
outcome rio_device_offer_first(device *dev, rio_io kind, int count);

static inline bool device_names(const device *dev, rio_io kind) {
  return dev->url.map.named & KIND_BIT(kind);
}

static inline int device_channel(const device *dev, rio_io kind, int point) {
  return dev->url.map.channel[kind][point];
}

static inline bool device_uses(const device *dev, rio_io kind, int channel) {
  return rio_map_find(&dev->url.map, kind, channel) >= 0;
}

/* Adds to the device's identity. */
void rio_device_describe(device *dev, const char *format, ...) PRINTF_LIKE(2, 3);
void rio_device_set_model(device *dev, const char *model);

/* Reports take effect together, when `read` returns or at rio_device_publish. A channel that no
 * point is on is passed over. */
void rio_device_report(device *dev, rio_io kind, int channel, double value);
void rio_device_report_bits(device *dev, rio_io kind, int first, int count, uint64_t bits);
void rio_device_count_pulses(device *dev, uint32_t pulses);
void rio_device_publish(device *dev);

/* A read calls this for each channel that it could not get, with the reason in the link, and goes
 * on with the others. After BUSY the point keeps its value for as long as the link's patience, and
 * after DENIED not at all. Then this is true, the program hears of a loss, and the point has no
 * value until a read no longer misses it. */
bool rio_device_miss(device *dev, rio_io kind, int channel, outcome cause);

/* Tells the program of a loss that leaves the points working, with the reason in the link. */
void rio_device_complain(device *dev);

/* The program's serial port. Bytes to send stay queued until they are said to be sent. */
outcome rio_device_offer_serial(device *dev);
size_t rio_device_serial_peek(device *dev, uint8_t *bytes, size_t size);
void rio_device_serial_sent(device *dev, size_t length);
size_t rio_device_serial_space(device *dev);
void rio_device_serial_received(device *dev, const uint8_t *bytes, size_t length);

/* Passes a sentence on to the host. */
void rio_device_warn(device *dev, const char *format, ...) PRINTF_LIKE(2, 3);

static inline uint64_t little_endian(const uint8_t *bytes, int length) {
  uint64_t value = 0;
  while (length-- > 0) value = value << 8 | bytes[length];
  return value;
}

static inline uint64_t with_bit(uint64_t bits, int bit, bool on) {
  return (bits & ~(UINT64_C(1) << bit)) | (uint64_t)on << bit;
}

#endif
