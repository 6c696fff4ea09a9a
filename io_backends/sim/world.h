/* The inside of a world. A kind of driver is a file with a sim_behaviour, its state in the union
 * below, and a public function that checks its arguments and calls rio_sim_attach. That state must
 * hold no pointer, since a snapshot copies it as it is. */
#ifndef RIO_SIM_WORLD_H
#define RIO_SIM_WORLD_H

#include <riovm_sim.h>

/* Changes that are on their way to one input, in order of time. It is empty when zeroed. */
typedef struct sim_queue {
  rio_sim_change *items;
  size_t first, end, capacity;
  size_t *owners; /* NULL until it is sealed, and then how many queues share `items` */
} sim_queue;

typedef struct sim_ramp {
  rio_time start, span;
  double from, to;
} sim_ramp;

typedef struct sim_pulse {
  rio_time period;
  int64_t edges_left;
  bool rests_high;
} sim_pulse;

typedef struct sim_plant {
  rio_sim_pin output;
  double gain, offset;
  rio_time lag;
  double level, goal; /* The level is that at `since`, and the goal has held from then on. */
  rio_time since;
} sim_plant;

typedef struct sim_wire {
  rio_sim_pin output;
  rio_time delay;
  bool inverted;
} sim_wire;

typedef struct sim_flow {
  bool has_output, is_drain;
  rio_sim_pin output;
  double rate; /* in volts a second, and so negated for a drain */
  double off, on;
} sim_flow;

typedef struct sim_tank {
  double lowest, highest;
  double level, rate; /* The level is that at `since`, and the rate has held from then on. */
  rio_time since;
} sim_tank;

typedef struct sim_switch {
  rio_sim_pin analog;
  rio_num lower, upper; /* Between these it stays as it is. */
  bool is_high_above, is_above;
} sim_switch;

typedef struct sim_driver sim_driver;

typedef struct sim_behaviour {
  /* Makes the change that is due, and sets `due` to the time of the next or to RIO_FOREVER. */
  void (*advance)(rio_sim *sim, sim_driver *driver);
  /* Hears of each change of any output, and may bring a `due` forward. May be NULL. */
  void (*follow)(rio_sim *sim, sim_driver *driver, const rio_sim_change *output);
  /* Takes a level that the host has forced. If this is NULL, the driver is removed instead. */
  void (*disturb)(sim_driver *driver, rio_time time, double level);
  /* Hears of each change that the world makes to an analog input. May be NULL. */
  void (*sense)(rio_sim *sim, sim_driver *driver, rio_sim_pin analog);
  /* It only adds to the input's driver, as a flow does to a tank, and is removed with that. */
  bool is_part;
} sim_behaviour;

struct sim_driver {
  const sim_behaviour *behaviour;
  rio_sim_pin input;
  rio_time due;
  sim_queue queue; /* The world frees it. */
  union {
    sim_ramp ramp;
    sim_pulse pulse;
    sim_plant plant;
    sim_wire wire;
    sim_tank tank;
    sim_flow flow;
    sim_switch contact;
  };
};

struct rio_sim {
  rio_vm *vm;
  sim_driver *drivers; /* Those that are due at one instant act in this order. */
  size_t count, capacity;
  bool is_stepping; /* Then the array must not move. */
  void (*tell)(void *user, const rio_sim_change *change);
  void *user;
  rio_status failure;
  rio_sim_pin failed_input;
};

#define SIM_KIND(kind) (1U << (kind))
#define SIM_INPUTS (SIM_KIND(RIO_DI) | SIM_KIND(RIO_AI) | SIM_KIND(RIO_ENCODER))

static inline rio_time sim_earlier(rio_time a, rio_time b) { return a < b ? a : b; }
static inline rio_time sim_later(rio_time a, rio_time b) { return a > b ? a : b; }

static inline bool sim_same_pin(rio_sim_pin a, rio_sim_pin b) {
  return a.kind == b.kind && a.index == b.index;
}

/* Within these bounds no sum of times overflows. */
static inline bool sim_is_start(rio_time start) { return start >= 0 && start <= RIO_FOREVER / 2; }
static inline bool sim_is_span(rio_time span) { return span >= 0 && span <= RIO_SIM_LONGEST; }

/* Whether a rio_num can hold the whole part. NaN fails. */
static inline bool sim_is_level(double level) { return level >= INT32_MIN && level <= INT32_MAX; }

/* pins.c */

/* RIO_OK if the pin is of one of these SIM_KINDs, and the controller has it. */
rio_status rio_sim_check_pin(const rio_sim *sim, rio_sim_pin pin, unsigned kinds);
rio_num rio_sim_read(const rio_sim *sim, rio_sim_pin pin);

/* An output's level. One under PWM counts for its mean. */
double rio_sim_drive_of(const rio_sim *sim, rio_sim_pin output);

/* Both tell the listener, unless the input already has that value. */
void rio_sim_drive(rio_sim *sim, rio_sim_pin input, rio_num value);
void rio_sim_drive_level(rio_sim *sim, rio_sim_pin input, double level);

/* world.c */

/* NULL if the input has none. The result lasts until a driver is attached or removed. */
sim_driver *rio_sim_driver_of(const rio_sim *sim, rio_sim_pin input);

/* Frees an array of drivers, with their queues. */
void rio_sim_free_drivers(sim_driver *drivers, size_t count);

/* Makes space for so many more drivers, so that attaching them cannot fail. */
bool rio_sim_reserve(rio_sim *sim, size_t more);

/* Replaces the input's driver, or adds a part to it. The world takes the queue over only if this is
 * RIO_OK. */
rio_status rio_sim_attach(rio_sim *sim, const sim_driver *driver);

/* Records the first failure, and ends the run. */
void rio_sim_fail(rio_sim *sim, const sim_driver *driver, rio_status why);

/* queue.c */

/* Adds a change to the driver's queue, and brings `due` forward to it. False if memory ran out. */
bool rio_sim_enqueue(sim_driver *driver, rio_time time, rio_num value);

/* Promises that no change will be added, so that copies can share the items. False if memory ran
 * out. */
bool rio_sim_seal_queue(sim_queue *queue);

/* Makes a queue of the changes that have yet to be played. False if memory ran out. */
bool rio_sim_copy_queue(const sim_queue *queue, sim_queue *copy);
void rio_sim_free_queue(const sim_queue *queue);

/* The `advance` of a driver that does nothing but play its queue. */
void rio_sim_play_queue(rio_sim *sim, sim_driver *driver);

#endif
