/* What the files of motion share.
 *
 * A function that takes a rio_mover may be working ahead of the clock, on a copy of the state. So
 * it changes nothing but that state, and leaves news in it for whatever else must follow. */
#ifndef RIO_STDLIB_MOTION_ENGINE_H
#define RIO_STDLIB_MOTION_ENGINE_H

#include "stdlib/board.h"
#include "stdlib/motion/state.h"

/* One axis or plane, within one state. */
typedef struct rio_mover {
  const rio_motion *motion;
  rio_motion_state *state;
  rio_axis *axis;
  const rio_tuning *tuning;
  int index;
} rio_mover;

static inline rio_mover rioM_mover(const rio_motion *motion, rio_motion_state *state, int index) {
  RIO_ASSERT(index >= 0 && index < RIO_ALL_AXES);
  return (rio_mover){motion, state, &state->axes[index], &motion->tunings[index], index};
}

static inline rio_mover rioM_other(const rio_mover *m, int index) {
  return rioM_mover(m->motion, m->state, index);
}

static inline rio_motion *rioM_motion_of(const rio_vm *vm) { return rioV_board_of(vm)->motion; }

/* For a command, whose state has been brought up to date. */
static inline rio_mover rioM_commanded(const rio_call *call, int index) {
  rio_motion *motion = rioM_motion_of(call->vm);
  return rioM_mover(motion, &motion->state, index);
}

/* Takes the lowest axis out of a set, or gives RIO_NO_AXIS. */
static inline int rioM_take_axis(rio_axis_set *axes) {
  if (!*axes) return RIO_NO_AXIS;
  int axis = rioC_lowest_bit(*axes);
  *axes &= *axes - 1;
  return axis;
}

/* The set is read once. `break` would not leave the whole loop, so use `return`. */
#define RIO_EACH_AXIS(axis, set)                                                                   \
  for (rio_axis_set rest_of_##axis = (set); rest_of_##axis;)                                       \
    for (int axis; (axis = rioM_take_axis(&rest_of_##axis)) != RIO_NO_AXIS;)

#define RIO_EVERY_AXIS (RIO_AXIS_BIT(RIO_ALL_AXES) - 1)

/* The names of the positions of an axis. */
#define RIO_RP RIO_MASTER_COMMAND
#define RIO_TP RIO_MASTER_ENCODER
#define RIO_TD RIO_MASTER_AUXILIARY

/* Positions roll over at 32 bits. */
static inline int32_t rioM_wrap(int64_t counts) {
  return (int32_t)(((int64_t)(uint32_t)counts ^ INT64_C(0x80000000)) - INT64_C(0x80000000));
}

static inline int rioM_sign(int64_t value) { return (value > 0) - (value < 0); }
static inline int64_t rioM_least(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t rioM_most(int64_t a, int64_t b) { return a > b ? a : b; }
static inline rio_fine rioM_fine(int64_t counts) { return counts * RIO_FINE_COUNT; }
static inline int64_t rioM_counts(rio_fine distance) {
  return rioC_divide_nearest(distance, RIO_FINE_COUNT);
}

static inline bool rioM_is_stepper(const rio_tuning *tuning) { return tuning->drive.is_stepper; }

/* TE. A stepper has none. */
static inline int32_t rioM_error_of(const rio_axis *axis, const rio_tuning *tuning) {
  if (rioM_is_stepper(tuning)) return 0;
  return rioM_wrap((int64_t)axis->positions[RIO_RP] - axis->positions[RIO_TP]);
}

/* The position that trippoints watch: the encoder's, a stepper's pulses, or a virtual axis's own.
 */
static inline int32_t rioM_actual_position(const rio_axis *axis, const rio_tuning *tuning,
                                           int index) {
  if (!rioC_is_real_axis(index)) return axis->positions[RIO_RP];
  return axis->positions[rioM_is_stepper(tuning) ? RIO_TD : RIO_TP];
}

static inline const rio_num *rioM_settings(const rio_motion *motion, unsigned id) {
  RIO_ASSERT(id >= RIO_BOARD_COMMANDS && id < RIO_BOARD_COMMANDS + RIO_MOTION_SETTINGS);
  return motion->control.settings[id - RIO_BOARD_COMMANDS];
}

/* By axis, or for a setting of the whole controller by field. */
static inline int32_t rioM_setting(const rio_motion *motion, unsigned id, int index) {
  return rioC_whole(rioM_settings(motion, id)[index]);
}

static inline void rioM_keep(rio_motion *motion, unsigned id, int index, rio_num value) {
  RIO_ASSERT(id >= RIO_BOARD_COMMANDS && id < RIO_BOARD_COMMANDS + RIO_MOTION_SETTINGS);
  motion->control.settings[id - RIO_BOARD_COMMANDS][index] = value;
}

/* The fields of CN. */
enum { RIO_CN_LIMITS, RIO_CN_HOME, RIO_CN_LATCH, RIO_CN_SELECTIVE, RIO_CN_SPARES };

/* The bits of OE. */
enum { RIO_OFF_ON_ERROR = 1, RIO_OFF_AT_LIMIT = 2 };

/* The recorder and the data record have TV times this. */
enum { RIO_RECORDED_SPEED = 64 };

/* A speed along a path, under VR. */
static inline rio_speed rioM_paced(const rio_tuning *plane, rio_speed speed) {
  return speed * plane->speed_ratio / RIO_NUM_ONE;
}

/* A follower's is known only from its latest sample. */
static inline rio_speed rioM_command_speed(const rio_motion_state *state, int index) {
  const rio_axis *axis = &state->axes[index];
  bool is_follower = state->followers & RIO_AXIS_BIT(index);
  return is_follower ? (rio_speed)axis->moved[RIO_RP] * RIO_COUNT_A_SAMPLE : axis->profile.speed;
}

/* TT, in counts of the converter. MT's sign reverses it, and a motor is wired to suit. */
static inline int32_t rioM_torque(const rio_motion *motion, const rio_axis *axis, int index) {
  return rioM_settings(motion, RIO_CMD_MT)[index] < 0 ? -axis->servo.output : axis->servo.output;
}

/* ---- engine/timeline.c ---- */

/* The state now, or at an instant that has passed. It lasts until the next use of the timeline. The
 * first reads the clock only if an axis is awake. */
const rio_motion_state *rioM_present(rio_vm *vm);
const rio_motion_state *rioM_state_at(rio_vm *vm, rio_time at);

/* These go round every change from outside a sample. The first brings the state up to the clock.
 * The second wakes the axes that were changed, and passes on any news. */
void rioM_begin_change(rio_vm *vm);
void rioM_end_change(rio_vm *vm, rio_axis_set axes);

/* How much of the present sample has passed, from 0 up to 1. */
double rioM_sample_phase(rio_vm *vm);
rio_time rioM_time_of(const rio_motion *motion, int64_t sample);

/* ---- engine/tuning.c ---- */

void rioM_tune(rio_motion *motion, rio_axis_set axes);

/* Between a setting and the units of a sample, at the present TM. */
rio_speed rioM_speed_from(const rio_motion *motion, rio_num counts_a_second);
rio_speed rioM_ramp_from(const rio_motion *motion, rio_num counts_a_second_squared);
rio_num rioM_speed_setting(const rio_motion *motion, rio_speed speed);
rio_num rioM_ramp_setting(const rio_motion *motion, rio_speed ramp);

/* The samples in a second, as speeds are set; a 21x3 takes no account of TM. */
double rioM_nominal_rate(const rio_motion *motion);

static inline int32_t rioM_dac_counts(rio_num volts) {
  return (int32_t)rioC_divide_nearest(volts * RIO_DAC_VOLT, RIO_NUM_ONE);
}

static inline rio_num rioM_volts(int32_t counts) {
  return rioC_divide_nearest(RIO_NUM(counts), RIO_DAC_VOLT);
}

/* ---- engine/sample.c ---- */

/* Takes a state through one sample. */
void rioM_run_sample(const rio_motion *motion, rio_motion_state *state);

static inline void rioM_wake(const rio_mover *m) { m->state->awake |= RIO_AXIS_BIT(m->index); }

/* ---- engine/profile.c: each takes a profile through one sample, and gives the distance ---- */

/* Toward a signed speed. */
rio_fine rioM_ramp_to(const rio_mover *m, rio_speed wanted);

/* Toward rest, at this deceleration. */
rio_fine rioM_brake(const rio_mover *m, rio_speed deceleration);

/* Toward the profile's target, at no more than a speed, so as to stop exactly there. */
rio_fine rioM_seek_target(const rio_mover *m, rio_speed top);

static inline bool rioM_is_on_target(const rio_profile *profile) {
  return profile->speed == 0 && profile->position == profile->target;
}

/* The highest speed up to `wanted` that a profile at `speed` may have after this sample, if it is
 * to be down to `final` within `distance`. If it is too late for that, the lowest that it can. */
rio_speed rioM_safe_speed(rio_speed speed, rio_speed wanted, rio_speed deceleration,
                          rio_fine distance, rio_speed final);

/* ---- engine/moves.c ---- */

void rioM_begin_move(const rio_mover *m, rio_move_mode mode, int direction, rio_stop_code code);

/* Moves a profile by a distance in this sample, for a mode that has no ramps of its own. */
void rioM_push(const rio_mover *m, rio_fine distance);

/* Adds to the command position, and to the one that is meant to follow it. Nothing moves. */
void rioM_shift(const rio_mover *m, int64_t counts);

/* The profile has given its last distance. The move ends when that has come through the filter. */
void rioM_end_profile(const rio_mover *m);
void rioM_come_to_rest(const rio_mover *m);

/* Ramps down whatever the axis is doing, with the others of its plane or contour. */
void rioM_halt(const rio_mover *m, rio_stop_code code, rio_braking why);

/* The same with no ramp. */
void rioM_freeze(const rio_mover *m, rio_stop_code code);

/* Stops a profile where its motor has got to, and leaves its mode running. */
void rioM_stop_dead(const rio_mover *m);

/* A fault turns a motor off. */
void rioM_trip(const rio_mover *m, rio_stop_code code);

/* Freezes axes, and turns off those whose OE says so. */
void rioM_abort_axes(const rio_motion *motion, rio_motion_state *state, rio_axis_set axes,
                     rio_stop_code code);

/* ---- engine/drive.c, servo.c, faults.c: for real axes ---- */

/* Moves the motor, and reads its encoders and switches. `uncounted` are YR's pulses. */
void rioM_drive(const rio_mover *m, int32_t uncounted);

/* Reads the switches and judges the errors afresh, with no time passing. */
void rioM_review(const rio_mover *m);

void rioM_run_servo(const rio_mover *m);

/* `heading` is the sign of the way that the axis is being sent. */
void rioM_watch_faults(const rio_mover *m, int heading);
void rioM_judge_errors(const rio_mover *m);

/* Whether a limit switch that LD heeds, or a soft limit, stands in the way. */
bool rioM_switch_blocks(const rio_mover *m, int heading);
bool rioM_soft_limit_blocks(const rio_mover *m, int heading);

/* QS */
int32_t rioM_lost_steps(const rio_axis *axis, const rio_tuning *tuning);

/* ---- modes/: each `run` takes its mode through one sample ---- */

rio_fine rioM_run_independent(const rio_mover *m);
rio_fine rioM_run_homing(const rio_mover *m);
rio_fine rioM_run_plane(const rio_mover *m);
rio_fine rioM_run_pvt(const rio_mover *m);
void rioM_run_contour(const rio_motion *motion, rio_motion_state *state);
void rioM_run_compare(const rio_mover *m);

/* The master's move in this sample. */
typedef struct rio_cam_move {
  int64_t from, to; /* `to` may be outside the cycle */
  int32_t wraps;
} rio_cam_move;

rio_cam_move rioM_run_cam_master(const rio_motion *motion, rio_motion_state *state);

/* Each gives the counts that it adds to the axis's command position. */
int64_t rioM_run_cam(const rio_mover *m, rio_cam_move master);
int64_t rioM_run_gear(const rio_mover *m);

/* Sets the profile's target so many counts from the command position. */
void rioM_aim(const rio_mover *m, int64_t distance);
void rioM_begin_positioning(const rio_mover *m, rio_move_mode mode, int64_t distance);

/* The way that the chosen search sets out. Beginning one that could never end gives a warning. */
int rioM_homing_direction(const rio_mover *m);
void rioM_begin_homing(const rio_call *call, const rio_mover *m);

/* The plane that CA has chosen. */
rio_mover rioM_chosen_plane(const rio_call *call);

/* Fails unless this BG may start the plane. In these functions, `m` is a plane's mover. */
rio_error rioM_require_path(const rio_call *call, const rio_mover *m);
void rioM_begin_path(const rio_mover *m);
void rioM_set_factory_plane(const rio_model *model, rio_plane *plane);

static inline rio_plane *rioM_plane_of(const rio_mover *m) {
  RIO_ASSERT(rioC_is_plane(m->index));
  return &m->state->planes[m->index - RIO_AXIS_S];
}

/* Finds the next ending speed that a running path must meet. */
void rioM_find_goal(const rio_mover *m);

/* Takes up the starting speed of the segment at the head of the buffer. */
void rioM_enter_segment(const rio_mover *m);

/* Each ends its mode, and drops what was queued. */
void rioM_end_path(const rio_mover *m);
void rioM_end_contour(const rio_mover *m);
void rioM_end_pvt(const rio_mover *m);

void rioM_set_ratio(const rio_mover *m, rio_num ratio);

/* Ends a cam's hold on the axis, and gearing's unless it is a gantry's. */
void rioM_stop_following(const rio_mover *m);

/* Brings the axis's bit of `followers` into line with its gear and its cam. */
void rioM_list_follower(const rio_mover *m);

/* Makes space at the end of a queue, whose items before `*head` have been used. */
#define RIO_RESERVE_QUEUE(vm, list, head)                                                          \
  (rioM_compact((list)->items, &(list)->count, sizeof *(list)->items, head),                       \
   RIO_RESERVE(rioV_heap_of(vm), list, 1))
void rioM_compact(void *items, uint32_t *count, size_t size, uint32_t *head);

/* ---- commands/ ---- */

/* Reads an operand from a state. */
typedef rio_num rio_motion_reader(const rio_motion *motion, const rio_motion_state *state,
                                  rio_operand operand);

#define HANDLER(id, function) rio_command_handler function;
#define READER(id, function) rio_motion_reader function;
#include "stdlib/motion/handlers.def"

/* When a handler runs, `given` and `asked` are sets of axes, and `values` is by axis, unless its
 * row is a plain list. Those of a mask are `given`. Each `?` that the row's operand answers has
 * been taken out, and any axis that must be at rest is so. */
#define RIO_EACH_GIVEN(axis, call) RIO_EACH_AXIS(axis, (call)->given &RIO_EVERY_AXIS)

rio_axis_set rioM_lettered_axes(const rio_call *call);

typedef rio_error rio_axis_check(const rio_call *call, const rio_mover *m);
typedef void rio_axis_action(const rio_call *call, const rio_mover *m);

/* Checks every axis of a command, and only if all pass acts on each. Either may be NULL. */
rio_error rioM_apply(const rio_call *call, rio_axis_check *check, rio_axis_action *act);

/* Adds a value to the command's line of answers, in the row's own format. */
void rioM_answer(const rio_call *call, rio_num value, int position);

/* True once for each command and real axis, in the life of the controller. */
bool rioM_is_first_warning(const rio_call *call, unsigned id, int axis);

/* Rounds and keeps the fields that were given. It cannot fail. */
rio_command_handler rioM_do_setting;
void rioM_set_factory_settings(rio_motion *motion);

/* The ticks in a sample, by TM. */
int64_t rioM_ticks_of_setting(const rio_motion *motion);

/* Has changed settings take effect, on the switches and errors too. */
void rioM_retune(rio_motion *motion, rio_axis_set axes);

/* Each fails unless the axis: is not moving; is in no path, contour or cam; is both, and may be
 * given a move of its own; may be started by BG. */
rio_axis_check rioM_require_rest, rioM_require_own_mode, rioM_require_free, rioM_require_unbegun;

/* Each fails unless the axis may set out that way, or go so far. */
rio_error rioM_require_passage(const rio_call *call, const rio_mover *m, int heading);
rio_error rioM_require_reach(const rio_call *call, const rio_mover *m, int64_t distance);

/* SH, but for the brake. */
void rioM_turn_on(const rio_mover *m);

/* Sets the outputs of those axes that BW has given a brake. */
rio_error rioM_set_brakes(rio_vm *vm, rio_axis_set axes, bool are_released);

/* Whether a profile is at its set speed. */
bool rioM_is_slewing(const rio_motion *motion, const rio_motion_state *state, int index);

/* An edge has come on the axis's latch input. */
void rioM_fire_latch(rio_vm *vm, int index);

/* The axes that the command's text names, in their order. Gives their number. */
int rioM_read_ordered(const rio_call *call, int axes[], int most);

/* Reads a master from part of the command's text. */
rio_error rioM_read_master(const rio_call *call, const char *text, size_t length,
                           rio_master *master);

static inline rio_num rioM_packed_master(rio_master master) {
  return RIO_NUM((int)master.kind * RIO_ALL_AXES + master.axis);
}

static inline rio_master rioM_master_of(const rio_motion *motion, int axis) {
  int packed = rioM_setting(motion, RIO_CMD_GA, axis);
  return (rio_master){(rio_master_kind)(packed / RIO_ALL_AXES), packed % RIO_ALL_AXES};
}

/* Whether a motion trippoint would pass in this state. */
bool rioM_has_passed(const rio_motion *motion, const rio_motion_state *state,
                     const rio_trippoint *trippoint);

/* Whether it can pass only at a sample that changes a status, which is an event anyway. */
bool rioM_waits_for_status(const rio_trippoint *trippoint);

/* Every motion trippoint that a thread is in, or would go back to from a handler. */
enum { RIO_MOST_TRIPPOINTS = RIO_MAX_THREADS * (RIO_STACK_DEPTH + 1) };
int rioM_list_trippoints(const rio_vm *vm, const rio_trippoint *found[RIO_MOST_TRIPPOINTS]);

/* Feeds a digest the positions that MF and MR wait for. */
void rioM_digest_awaited(const rio_vm *vm, rio_digest *digest);

/* The axes that some thread waits for in MC. */
rio_axis_set rioM_awaited_arrivals(const rio_vm *vm);

unsigned rioM_switch_byte(const rio_axis *axis); /* TS */
unsigned rioM_amplifier_byte(const rio_motion *motion, const rio_motion_state *state,
                             int byte);                                              /* TA */
unsigned rioM_hall_state(const rio_motion *motion, const rio_axis *axis, int index); /* QH */

/* TV, times a factor, to the nearest whole number. */
int32_t rioM_encoder_speed(const rio_axis *axis, int factor);

/* The index of the digital input that an axis's latch is on. */
static inline int rioM_latch_input(int axis) {
  return axis < RIO_BANK / 2 ? axis : axis + RIO_BANK / 2;
}

/* ---- alerts.c ---- */

/* Acts on the news in the state, and raises or lowers the automatic subroutines. */
void rioM_deliver_news(rio_vm *vm);

/* Tells EI's handle of each chosen input that is low. */
void rioM_report_inputs(rio_vm *vm);

#endif
