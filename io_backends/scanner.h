/* What a device's thread and the host's thread share. One lock guards it all, and nobody holds
 * that lock while waiting for a device. */
#ifndef RIO_IO_SCANNER_H
#define RIO_IO_SCANNER_H

#include "io_backends/driver.h"
#include "io_backends/edges.h"
#include "io_backends/write_queue.h"

#include <pthread.h>
#include <riovm_io.h>

enum { MAX_DEVICES = 32, NEWS_SIZE = 8, SERIAL_SIZE = 1024 };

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
  image staged; /* reported, and not yet published */
  uint32_t staged_pulses;
  bool is_away;    /* and the host has been told so */
  bool has_rested; /* its watchdog has been given time to act during this loss */
  bool has_begun_closing, has_flushed;
  int64_t scan_time;                   /* when the latest read began */
  int64_t next_repeat;                 /* of the writes that were set aside */
  point_set missed_now, missed_before; /* in this read, and in the one before it */
  int64_t missed_since[KIND_COUNT][MAX_POINTS];
  point_set failing, faulty; /* likewise, those missed for so long that they have no value */
  char new_fault[WHY_SIZE];  /* why some have become so in this read */
  int64_t complained;        /* when the latest such fault was seen */

  /* Shared. */
  unsigned settled; /* KIND_BITs of the maps that are final */
  bool tried, online, misfit;
  bool lost;    /* and the controller has yet to hear of it */
  bool renewed; /* it has come or gone, so every input must be passed on again */
  image values;
  edge_queue edges;
  int64_t pulses;
  write_queue writes;
  bool is_delayed; /* retries have taken longer than the link's grace, in this turn */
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
  int flushing;    /* how many devices have yet to be sent their last writes */
  bool is_unclean; /* the run or some device has failed, so no watchdog may be stopped */
  int wakeup;      /* wakes the host */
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

static inline scanner *scanner_of(device *dev) { return (scanner *)dev; }
static inline void lock(rio_devices *group) { pthread_mutex_lock(&group->lock); }
static inline void unlock(rio_devices *group) { pthread_mutex_unlock(&group->lock); }

static inline int scanner_channel(const scanner *s, rio_io kind, int point) {
  return device_channel(&s->device, mapped_kind(kind), point);
}

static inline const driver *driver_of(const scanner *s) { return s->device.url.driver; }

/* The body of a device's thread. */
void *rio_scanner_run(void *self);

/* These need the lock. */
void rio_wake_host(rio_devices *group);
void rio_scanner_publish(scanner *s);
void rio_scanner_tell(scanner *s, const char *news);
void rio_scanner_lose(scanner *s, const char *why);

/* faults.c: these go before a read, and after one that was DONE. The second needs the lock, and
 * tells of the points that have gone or returned. */
void rio_faults_begin(scanner *s);
void rio_faults_review(scanner *s);

/* writer.c: sends the writes that are due, but at most so many, and none after the deadline. */
outcome rio_writer_send(scanner *s, int most, int64_t deadline);

/* A link's `on_delay`. */
void rio_writer_note_delay(void *self);

/* The rest need the lock. This one decides whether the queue is held up. */
void rio_writer_review(scanner *s);

/* When there will be a write to send: 0 if there is one now, and INT64_MAX if none is waiting. */
int64_t rio_writer_next_due(scanner *s);

/* Queues the writes that were set aside, unless they have come true. */
void rio_writer_repeat(scanner *s);

/* These queue the "off"s of RIO_OUTPUTS_OFF. The second is for the device's thread alone. */
void rio_writer_turn_off_written(scanner *s);
void rio_writer_turn_off_unwritten(scanner *s);

extern const rio_backend rio_scanner_backend;

#endif
