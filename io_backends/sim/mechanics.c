/* One sample of a simulated axis: how its shaft moves, and what its sensors make of that. */
#include <math.h>

#include "io_backends/sim/stage.h"

#define TURN (2 * 3.14159265358979323846)

/* A motor that runs away is held to this many counts a second, which is over any controller's. */
#define TOP_SPEED 1e8

/* ---- The shaft ------------------------------------------------------------------------------- */

/* Moves at a steady acceleration for a time, or until the speed comes to 0. Gives the time left. */
static double coast(sim_stage *stage, double acceleration, double seconds) {
  bool stops = stage->speed * (stage->speed + acceleration * seconds) < 0;
  double taken = stops ? -stage->speed / acceleration : seconds;
  double speed = stops ? 0 : stage->speed + acceleration * seconds;
  if (fabs(speed) > TOP_SPEED) speed = copysign(TOP_SPEED, speed);
  stage->position += (stage->speed + speed) / 2 * taken;
  stage->speed = speed;
  return seconds - taken;
}

/* A current amplifier makes torque of volts. Friction is of one size, and holds a shaft at rest
 * against any lesser torque. The output is steady through a sample, so this is exact. */
static void run_motor(sim_stage *stage, const rio_drive *drive) {
  double per_torque = stage->counts_per_turn / TURN / stage->inertia;
  double torque = stage->load + (drive->is_enabled ? drive->volts * stage->torque_per_volt : 0);
  double left = drive->seconds;
  if (stage->speed != 0)
    left = coast(stage, (torque - copysign(stage->friction, stage->speed)) * per_torque, left);
  if (left > 0 && fabs(torque) > stage->friction)
    coast(stage, (torque - copysign(stage->friction, torque)) * per_torque, left);
}

static void move_shaft(sim_stage *stage, const rio_drive *drive) {
  bool has_physics = stage->inertia > 0 && !drive->is_stepper;
  stage->position += stage->pushed;
  stage->pushed = 0;
  if (stage->is_jammed || !has_physics) stage->speed = 0;
  if (stage->is_jammed) return;
  if (has_physics)
    run_motor(stage, drive);
  else if (drive->is_enabled)
    stage->position += drive->counts;
}

/* ---- The sensors ----------------------------------------------------------------------------- */

/* The nearest count, with a half going up. A count too far out to be exact no longer changes. */
static int64_t count_at(double position) {
  double half_up = fabs(position) < 0x1p52 ? position + 0.5 : copysign(0x1p52, position);
  int64_t toward_zero = (int64_t)half_up;
  return toward_zero - ((double)toward_zero > half_up);
}

/* The counts that an encoder of this scale gives between two positions. */
static int32_t counts_between(double from, double to, double scale) {
  int64_t counts = count_at(to * scale) - count_at(from * scale);
  return counts > INT32_MAX ? INT32_MAX : counts < INT32_MIN ? INT32_MIN : (int32_t)counts;
}

static double encoder_scale(const sim_stage *stage, const rio_drive *drive) {
  if (!drive->is_stepper) return 1;
  if (!stage->has_encoder) return 0;
  return stage->counts_per_step != 0 ? stage->counts_per_step : drive->counts_per_pulse;
}

/* Finds the pulses on either side of a position. One that is just there counts as neither. */
static void bracket_index(sim_stage *stage, double position) {
  double turns = (position - stage->index_origin) / stage->index_spacing;
  stage->index_behind = stage->index_origin + (ceil(turns) - 1) * stage->index_spacing;
  stage->index_ahead = stage->index_origin + (floor(turns) + 1) * stage->index_spacing;
}

/* The first pulse that the shaft has come to. Between pulses the last bracket still holds. */
static void find_index(sim_stage *stage, double from, double scale, rio_sense *sense) {
  double behind = stage->index_behind, ahead = stage->index_ahead;
  if (from <= behind || from >= ahead || ahead - behind > 1.5 * stage->index_spacing)
    bracket_index(stage, from);
  sense->has_index =
      stage->position >= stage->index_ahead || stage->position <= stage->index_behind;
  if (sense->has_index)
    sense->index = counts_between(
        from, stage->position > from ? stage->index_ahead : stage->index_behind, scale);
}

/* A normally open switch pulls its input low when it is struck. A normally closed one lets it go.
 */
static void read_switches(const sim_stage *stage, const rio_drive *drive, rio_sense *sense) {
  bool is_high_when_struck =
      stage->limits_suit ? drive->limits_active_high : stage->is_normally_closed;
  sense->forward_pin = (stage->position >= stage->forward_limit) == is_high_when_struck;
  sense->reverse_pin = (stage->position <= stage->reverse_limit) == is_high_when_struck;
  if (stage->wired & RIO_WIRED_HOME)
    sense->home_pin =
        (stage->position >= stage->home) != (stage->home_suits && drive->home_inverted);
  sense->faults = stage->faults;
  sense->wired = stage->wired;
}

void rio_sim_run_stage(void *state, const rio_drive *drive, rio_sense *sense) {
  sim_stage *stage = state;
  double from = stage->position;
  if (drive->seconds > 0) move_shaft(stage, drive);
  read_switches(stage, drive, sense);
  sense->encoder = 0;
  if (stage->position == from) return;
  double scale = encoder_scale(stage, drive);
  sense->encoder = counts_between(from, stage->position, scale);
  if (stage->auxiliary_ratio != 0)
    sense->auxiliary = counts_between(from, stage->position, stage->auxiliary_ratio);
  if (stage->wired & RIO_WIRED_INDEX) find_index(stage, from, scale, sense);
}
