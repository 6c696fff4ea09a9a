/* What a device's thread and the host's thread share. One lock guards it all, and nobody holds
 * that lock while waiting for a device. */
#ifndef RIO_IO_SCANNER_H
#define RIO_IO_SCANNER_H

#include "io_backends/driver.h"
#include "io_backends/edges.h"

#include <pthread.h>
#include <riovm_io.h>

enum { MAX_DEVICES = 32, QUEUE_SIZE = 64, NEWS_SIZE = 8, SERIAL_SIZE = 1024 };

typedef rio_num image[KIND_COUNT][MAX_POINTS];

/* Devices on one serial line take numbered turns, so that a busy one cannot starve the rest. */
typedef struct turns {
  unsigned next, serving;
} turns;

typedef struct scanner {
  device device; /* first, so that the driver's pointer is also ours */
  rio_devices *group;
  pthread_t thread;
  bool started;
  int wakeup; /* wakes the thread */
  turns own_turns, *turns;

  /* The thread's alone. */
  image staged;  /* reported, and not yet published */
  image written; /* what the program last wrote, to put back after a loss */
  uint32_t staged_pulses;
  bool missed; /* the host has been told that it is away */

  /* Shared. */
  unsigned settled; /* KIND_BITs of the maps that are final */
  bool tried, online, misfit;
  bool lost;    /* and the controller has yet to hear of it */
  bool renewed; /* it has come or gone, so every input must be passed on again */
  image values;
  edge_queue edges;
  int64_t pulses;
  change queue[QUEUE_SIZE];
  int queue_first, queue_count;
  uint8_t queued[KIND_COUNT][MAX_POINTS]; /* how many of them are for each point */
  char identity[sizeof((device *)0)->identity];

  /* The host's alone. */
  image told;                    /* what the controller has */
  uint64_t presumed[KIND_COUNT]; /* the inputs that were taken to be its own at the last scan */
  rio_time next_edge;
} scanner;

struct rio_devices {
  pthread_mutex_t lock;
  pthread_cond_t changed;
  scanner *scanners[MAX_DEVICES];
  int count;
  bool simulating, connected, closing;
  rio_safe_outputs safe_outputs;
  int wakeup; /* wakes the host */
  bool woken, released;
  char model[64];
  char loss[MESSAGE_SIZE];
  char news[NEWS_SIZE][MESSAGE_SIZE];
  int news_count;

  scanner *serial; /* the one that has the program's serial port */
  uint8_t *outgoing;
  size_t outgoing_length, outgoing_size;
  uint8_t incoming[SERIAL_SIZE];
  size_t incoming_length;

  /* The host's alone. */
  char error[MESSAGE_SIZE];
  rio_device_info info;
  char info_identity[sizeof((device *)0)->identity];
  rio_point info_points[KIND_COUNT * MAX_POINTS];
};

#define EACH_POINT(kind, point)                                                                    \
  for (rio_io kind = 0; (int)kind < KIND_COUNT; kind++)                                            \
    for (int point = 0; point < rio_point_kinds[kind].points; point++)

static inline scanner *scanner_of(device *dev) { return (scanner *)dev; }
static inline void lock(rio_devices *group) { pthread_mutex_lock(&group->lock); }
static inline void unlock(rio_devices *group) { pthread_mutex_unlock(&group->lock); }

static inline int scanner_channel(const scanner *s, rio_io kind, int point) {
  return device_channel(&s->device, mapped_kind(kind), point);
}

static inline void forget(image values) { EACH_POINT(kind, point) values[kind][point] = RIO_STALE; }

/* The body of a device's thread. */
void *rio_scanner_run(void *self);

/* These need the lock. */
void rio_wake_host(rio_devices *group);
void rio_scanner_tell(scanner *s, const char *news);
void rio_scanner_lose(scanner *s, const char *why);

extern const rio_backend rio_scanner_backend;

#endif
