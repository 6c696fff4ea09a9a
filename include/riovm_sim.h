/* riovm's simulated world: the wires, plants and stages around a controller that has no real I/O.
 * Link with libriovm_sim, which is plain C11 and needs only libriovm and libm.
 *
 * Each input has at most one driver, and a new one replaces the old. A driver keeps a timetable of
 * its own, so the way in which the host cuts time into runs makes no difference:
 *
 *     rio_sim_new(vm, &sim);                       on_event calls rio_sim_notice(sim, event)
 *     rio_sim_plant(sim, rio_now(vm), heater, thermometer, 0.8, 60 * RIO_SECOND);
 *     for (;;) {
 *       while (rio_sim_step(sim)) continue;
 *       if (rio_now(vm) >= end) break;
 *       rio_run_until(vm, rio_sim_next(sim) < end ? rio_sim_next(sim) : end, 0);
 *     }
 *
 * A world is used by the thread that uses its controller. It is no part of that one's snapshots,
 * and has its own. */
#ifndef RIOVM_SIM_H
#define RIOVM_SIM_H

#include "riovm.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rio_sim rio_sim;

/* A point of the controller, numbered as for rio_get_io. This and the next never gain fields. */
typedef struct rio_sim_pin {
  rio_io kind;
  int index;
} rio_sim_pin;

typedef struct rio_sim_change {
  rio_time time;
  rio_sim_pin pin;
  rio_num value;
} rio_sim_change;

/* ---- Worlds ---------------------------------------------------------------------------------- */

/* The controller must outlive every call but rio_sim_free, which allows NULL. */
RIO_API rio_status rio_sim_new(rio_vm *vm, rio_sim **sim);
RIO_API void rio_sim_free(rio_sim *sim);

/* Has `tell` called after each change that the world makes to an input, since the controller sends
 * no event for one. NULL ends that. During a step, the functions for drivers are RIO_IN_CALLBACK.
 */
RIO_API void rio_sim_listen(rio_sim *sim, void (*tell)(void *user, const rio_sim_change *change),
                            void *user);

/* Takes each of the controller's events, and so RIO_WATCH_NO_OUTPUTS must be off. If an output
 * brings rio_sim_next forward, this ends the run with rio_pause. It is the one function
 * here that a callback of the controller may call. */
RIO_API void rio_sim_notice(rio_sim *sim, const rio_event *event);

/* When a driver is next due, or RIO_FOREVER. */
RIO_API rio_time rio_sim_next(const rio_sim *sim);

/* Makes together all the changes that fall at rio_sim_next, if the controller's clock has come that
 * far. Returns whether it had. */
RIO_API bool rio_sim_step(rio_sim *sim);

#define RIO_SIM_WIRE_CAPACITY 1000000

/* RIO_OK until a wire has had to drop a change, which also ends the run. From then on it is
 * RIO_BUSY if the wire was full, or else RIO_NO_MEMORY, and `input`, unless NULL, is set to that
 * wire's. */
RIO_API rio_status rio_sim_failure(const rio_sim *sim, rio_sim_pin *input);

/* ---- Drivers --------------------------------------------------------------------------------- */

/* `start` is when a driver begins. It is usually rio_now, but a host whose run has passed its goal
 * by the rest of a line gives that goal, so that its timetable does not drift. Spans are from 0 to
 * RIO_SIM_LONGEST, and levels are volts, counts, or 0 and 1.
 *
 * A pin of the wrong kind or a number out of range is RIO_INVALID, and a pin that the model lacks
 * is RIO_NOT_FOUND. After any failure nothing has changed. */
#define RIO_SIM_LONGEST (RIO_SECOND * 3600 * 24 * 3650)

/* Sets a digital input, an analog input or an encoder at once, and removes its driver. A plant
 * stays, and recovers from that level as from a disturbance. A tank stays, and goes on from it. */
RIO_API rio_status rio_sim_set(rio_sim *sim, rio_time start, rio_sim_pin input, double level);

/* Moves an analog input or an encoder steadily. It moves every millisecond, but in no fewer than
 * 100 and no more than 100,000 steps. */
RIO_API rio_status rio_sim_ramp(rio_sim *sim, rio_time start, rio_sim_pin input, double from,
                                double to, rio_time span);

/* Flips a digital input for the first half of each of `count` periods, of 2 ns or more. */
RIO_API rio_status rio_sim_pulse(rio_sim *sim, rio_time start, rio_sim_pin input, int32_t count,
                                 rio_time period);

/* A first-order process: from its present voltage, an analog input approaches `gain` times an
 * output. A digital output counts as 0 or 1, or under PWM as its duty cycle. The input is brought
 * up to date 1,000 times in each lag, but at most every 100 us. */
RIO_API rio_status rio_sim_plant(rio_sim *sim, rio_time start, rio_sim_pin output,
                                 rio_sim_pin input, double gain, rio_time lag);

/* The same, but the input approaches `offset` plus `gain` times the output. */
RIO_API rio_status rio_sim_offset_plant(rio_sim *sim, rio_time start, rio_sim_pin output,
                                        rio_sim_pin input, double gain, double offset,
                                        rio_time lag);

/* A process that integrates: from its present voltage, an analog input moves by the sum of its
 * flows, and stops at either end. It begins with no flow. The input is brought up to date at each
 * 1/10,000 of the way between the ends, but at most every 100 us. */
RIO_API rio_status rio_sim_tank(rio_sim *sim, rio_time start, rio_sim_pin input, double lowest,
                                double highest);

/* These give a tank a flow, which adds `rate` volts each second, or takes them if it is a drain. It
 * replaces the flow, if any, that has the same direction and the same output or none. An input that
 * is no tank is RIO_NOT_FOUND.
 *
 * A driven flow is nothing when its output is at `off` or beyond, `rate` when it is at `on`, and in
 * proportion elsewhere. The output counts as it does for a plant. */
RIO_API rio_status rio_sim_steady_flow(rio_sim *sim, rio_time start, rio_sim_pin tank,
                                       bool is_drain, double rate);
RIO_API rio_status rio_sim_driven_flow(rio_sim *sim, rio_time start, rio_sim_pin tank,
                                       bool is_drain, double rate, rio_sim_pin output, double off,
                                       double on);

/* A float or pressure switch. A digital input goes to `tripped_level` when the world takes an
 * analog input past `trip`, upward if `trips_above` and else downward. It goes back when that comes
 * back past `reset`, which must not lie beyond `trip`. Between the two it begins as not tripped. */
RIO_API rio_status rio_sim_switch(rio_sim *sim, rio_time start, rio_sim_pin analog,
                                  rio_sim_pin input, bool trips_above, bool tripped_level,
                                  double trip, double reset);

/* An input takes an output's present level, and then each of its changes `delay` later. Both are
 * digital or both analog, and only a digital wire can be inverted. */
RIO_API rio_status rio_sim_wire(rio_sim *sim, rio_time start, rio_sim_pin output, rio_sim_pin input,
                                bool inverted, rio_time delay);

/* Drives each input that a log names. The changes are copied. They are in order of time, which
 * counts from `start`. */
RIO_API rio_status rio_sim_replay(rio_sim *sim, rio_time start, const rio_sim_change *changes,
                                  size_t count);

/* ---- Axes ------------------------------------------------------------------------------------ */

/* These give a motion controller's axes a mechanism, as rio_set_mechanism does. So they need no
 * world, and what they build is part of the controller's own snapshots.
 *
 * A position here is a true one, in a servo's counts or a stepper's steps. It starts at 0, and DP
 * does not move it. Each part says what it makes of two numbers, and ignores any that it does not
 * name. */
typedef enum rio_sim_part {
  /* Limits at -100,000 and 2,400,000, home at 5000, an index every 4000 from 300, and an encoder,
   * all wired to suit whatever CN, MT, YA, YB and YC say. */
  RIO_SIM_STAGE,
  RIO_SIM_LIMITS,    /* the positions of the reverse and the forward switch */
  RIO_SIM_SWITCHES,  /* 1 if the limit switches are normally closed, and 0 if normally open */
  RIO_SIM_HOME,      /* the home input is low below this position, and high from it up */
  RIO_SIM_INDEX,     /* the spacing of the index pulses, and the position of one */
  RIO_SIM_ENCODER,   /* a stepper's encoder counts for each step */
  RIO_SIM_AUXILIARY, /* a servo's auxiliary encoder counts for each main one */
  /* Any of the next four makes a servo a real motor under its filter, and no longer a perfect one.
   */
  RIO_SIM_MOTOR,     /* its inertia in kg m^2, or 0 for the usual 2e-5 */
  RIO_SIM_AMPLIFIER, /* its N m for each volt, usually 0.2; and counts in a turn, usually 4000 */
  RIO_SIM_FRICTION,  /* N m, against any motion */
  RIO_SIM_LOAD,      /* N m, forward, as from gravity */
  RIO_SIM_JAM,       /* 1 stops the shaft, and 0 frees it */
  RIO_SIM_PUSH,      /* moves the shaft so far by hand, in the next sample */
  RIO_SIM_FAULTS     /* the rio_amplifier_fault bits that are present from now on */
} rio_sim_part;

/* Adds a part to an axis, or changes it, and keeps the rest. A mechanism of the host's own is
 * replaced. A number out of range is RIO_INVALID, and an axis that the model lacks RIO_NOT_FOUND.
 */
RIO_API rio_status rio_sim_axis(rio_vm *vm, int axis, rio_sim_part part, double first,
                                double second);

/* Makes every axis a RIO_SIM_STAGE. */
RIO_API rio_status rio_sim_stages(rio_vm *vm);

/* For drawing an axis. A limit that is not wired is infinite, and such a home is NaN. This never
 * gains fields. */
typedef struct rio_sim_layout {
  double position, reverse_limit, forward_limit, home;
} rio_sim_layout;

/* RIO_NOT_FOUND if the axis has been given no part. A callback may call this. */
RIO_API rio_status rio_sim_layout_of(rio_vm *vm, int axis, rio_sim_layout *layout);

/* ---- Snapshots ------------------------------------------------------------------------------- */

/* A world's state at one instant: each driver and how far it has come, the changes that are on
 * their way along wires, and any failure. The listener is no part of it. Nor are the pins and the
 * clock, which are the controller's: save the two between the same runs, and restore both. */
typedef struct rio_sim_snapshot rio_sim_snapshot;

/* A snapshot may outlive its world. It shares that one's logs in place of copying them, so a world,
 * its snapshots and the worlds that they are restored to are used by one thread at a time. During a
 * step this and the next are RIO_IN_CALLBACK. */
RIO_API rio_status rio_sim_save(const rio_sim *sim, rio_sim_snapshot **snapshot);

/* Replaces every driver with the saved ones. It changes no pin, and tells the listener nothing. Any
 * world will do whose controller is of the same model, and another is RIO_INVALID. A snapshot may
 * be restored many times. After a failure nothing has changed. */
RIO_API rio_status rio_sim_restore(rio_sim *sim, const rio_sim_snapshot *snapshot);

/* Both take NULL. The size is in bytes, and leaves out the shared logs. */
RIO_API void rio_sim_snapshot_free(rio_sim_snapshot *snapshot);
RIO_API size_t rio_sim_snapshot_size(const rio_sim_snapshot *snapshot);

#ifdef __cplusplus
}
#endif

#endif
