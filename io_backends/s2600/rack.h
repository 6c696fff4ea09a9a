/* A 2601 gateway and its modules. Channel c of the module on port p is channel 100p + c. */
#ifndef RIO_IO_S2600_RACK_H
#define RIO_IO_S2600_RACK_H

#include "io_backends/driver.h"
#include "io_backends/s2600/packet.h"

enum { PORTS = 16, PORT_STRIDE = 100, COUNTERS = 4, MAX_DACS = 8 };

/* One of the gateway's UDP ports. */
typedef struct conversation {
  io_link *link;
  int sequence;
  bool is_unanswered; /* so the gateway may or may not have the latest request in its cache */
  packet request, reply;
} conversation;

typedef struct module module;
typedef struct rack rack;

typedef struct module_type {
  int model;
  int channels[KIND_COUNT];
  /* Which channels have points by default; `point` is not used. */
  span defaults[KIND_COUNT];
  uint8_t get_inputs, get_outputs, set_outputs; /* a digital module's opcodes */
  outcome (*discover)(rack *r, module *m);      /* before the points are mapped; may be NULL */
  outcome (*open)(rack *r, module *m);
  outcome (*read)(rack *r, module *m);
  outcome (*write)(rack *r, module *m, int channel, const change *wanted);
} module_type;

struct module {
  const module_type *type; /* NULL for an empty port */
  int port;
  int channels[KIND_COUNT];
  bool fresh;          /* it has been reset since it was last configured */
  bool is_in_doubt;    /* a write to it got no answer, and may or may not have been done */
  bool is_away;        /* it has stopped answering, and must be configured again when it returns */
  unsigned overloaded; /* a 2612's channels that were out of range at the last scan */
  struct {
    double reference; /* volts, or 0 if it has no calibration */
    double zero, volts_per_count;
    double offsets[MAX_DACS], gains[MAX_DACS];
  } analog;
  struct {
    uint32_t raw, total;
    double duty, frequency;
    bool waving;
  } counters[COUNTERS];
};

struct rack {
  device *dev;
  conversation gateway;
  bool configured; /* so that a reset flag is news */
  module modules[PORTS];
  block answer;
  io_link com_link;
  conversation com;
  bool com_is_away;
  int64_t next_probe; /* of the parts that are away */
};

/* NULL if riovm has no driver for it. */
const module_type *rio_s2600_module_type(int model);

/* Sends `request` under a new sequence number, and again under the same one until `sound` likes the
 * reply. The gateway answers a repeat from its cache, so nothing is done twice. */
outcome rio_s2600_exchange(conversation *c, bool (*sound)(const packet *reply, void *context),
                           void *context);

enum { ANY_LENGTH = -1 };

/* Runs actions that are safe to repeat, and leaves what they return in `answer`. BUSY if the
 * gateway answers and the module does not. */
outcome rio_s2600_act(rack *r, int port, const uint8_t *actions, size_t length, int expected);

#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})
#define BYTE_OF(value, index) ((uint8_t)((value) >> 8 * (index)))

/* A COM port that fails while the gateway answers is a fault of its own, and these are then DONE.
 */
outcome rio_s2600_open_com(rack *r, bool reset);
outcome rio_s2600_scan_com(rack *r);

#endif
