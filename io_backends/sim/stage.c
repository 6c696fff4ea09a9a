/* Building a simulated axis, a part at a time. */
#include "io_backends/sim/stage.h"

#include <math.h>
#include <string.h>

#include "io_backends/sim/world.h"

/* The ready-made stage, and the motor of the manuals' examples on a light load. */
enum {
  REVERSE_LIMIT = -100000,
  FORWARD_LIMIT = 2400000,
  HOME = 5000,
  COUNTS_PER_TURN = 4000,
  FIRST_INDEX = 300
};
#define USUAL_INERTIA 2e-5
#define USUAL_TORQUE_PER_VOLT 0.2

/* No inertia is less, so that no acceleration overflows. */
#define LEAST_INERTIA 1e-12

static bool find_stage(rio_vm *vm, int axis, sim_stage *stage) {
  if (rio_mechanism_of(vm, axis) != rio_sim_run_stage) return false;
  memcpy(stage, rio_axis_at(vm, axis)->mechanism, sizeof *stage);
  return true;
}

static sim_stage bare_stage(void) {
  return (sim_stage){.reverse_limit = -INFINITY,
                     .forward_limit = INFINITY,
                     .torque_per_volt = USUAL_TORQUE_PER_VOLT,
                     .counts_per_turn = COUNTS_PER_TURN};
}

static bool is_valid(rio_sim_part part, double first, double second) {
  if (!sim_is_level(first) || !sim_is_level(second)) return false;
  switch (part) {
  case RIO_SIM_LIMITS: return first < second;
  case RIO_SIM_INDEX: return first >= 1;
  case RIO_SIM_ENCODER: return first != 0;
  case RIO_SIM_MOTOR: return first == 0 || first >= LEAST_INERTIA;
  case RIO_SIM_AMPLIFIER: return first > 0 && second >= 1;
  case RIO_SIM_FRICTION: return first >= 0;
  case RIO_SIM_FAULTS: return first >= 0 && first < 2 * RIO_LOCK_OUT;
  default: return part >= RIO_SIM_STAGE && part <= RIO_SIM_FAULTS;
  }
}

static void fit_limits(sim_stage *stage, double reverse, double forward) {
  stage->reverse_limit = reverse;
  stage->forward_limit = forward;
  stage->wired |= RIO_WIRED_LIMITS;
}

static void fit_home(sim_stage *stage, double position) {
  stage->home = position;
  stage->wired |= RIO_WIRED_HOME;
}

/* An index is part of an encoder, so a stepper gets one too. */
static void fit_index(sim_stage *stage, double spacing, double origin) {
  stage->index_spacing = spacing;
  stage->index_origin = origin;
  stage->index_behind = 0;
  stage->index_ahead = 0;
  stage->has_encoder = true;
  stage->wired |= RIO_WIRED_INDEX;
}

static void fit_everything(sim_stage *stage) {
  fit_limits(stage, REVERSE_LIMIT, FORWARD_LIMIT);
  fit_home(stage, HOME);
  fit_index(stage, COUNTS_PER_TURN, FIRST_INDEX);
  stage->limits_suit = true;
  stage->home_suits = true;
}

static void fit_switches(sim_stage *stage, bool is_normally_closed) {
  stage->is_normally_closed = is_normally_closed;
  stage->limits_suit = false;
  stage->wired |= RIO_WIRED_LIMITS;
}

static void fit_encoder(sim_stage *stage, double counts_per_step) {
  stage->counts_per_step = counts_per_step;
  stage->has_encoder = true;
}

static void fit_amplifier(sim_stage *stage, double torque_per_volt, double counts_per_turn) {
  stage->torque_per_volt = torque_per_volt;
  stage->counts_per_turn = counts_per_turn;
}

static void fit(sim_stage *stage, rio_sim_part part, double first, double second) {
  switch (part) {
  case RIO_SIM_STAGE: fit_everything(stage); break;
  case RIO_SIM_LIMITS: fit_limits(stage, first, second); break;
  case RIO_SIM_SWITCHES: fit_switches(stage, first != 0); break;
  case RIO_SIM_HOME: fit_home(stage, first); break;
  case RIO_SIM_INDEX: fit_index(stage, first, second); break;
  case RIO_SIM_ENCODER: fit_encoder(stage, first); break;
  case RIO_SIM_AUXILIARY: stage->auxiliary_ratio = first; break;
  case RIO_SIM_MOTOR: stage->inertia = first != 0 ? first : USUAL_INERTIA; break;
  case RIO_SIM_AMPLIFIER: fit_amplifier(stage, first, second); break;
  case RIO_SIM_FRICTION: stage->friction = first; break;
  case RIO_SIM_LOAD: stage->load = first; break;
  case RIO_SIM_JAM: stage->is_jammed = first != 0; break;
  case RIO_SIM_PUSH: stage->pushed += first; break;
  case RIO_SIM_FAULTS: stage->faults = (uint16_t)first; break;
  }
  bool needs_motor = part == RIO_SIM_AMPLIFIER || part == RIO_SIM_FRICTION || part == RIO_SIM_LOAD;
  if (needs_motor && stage->inertia == 0) stage->inertia = USUAL_INERTIA;
}

rio_status rio_sim_axis(rio_vm *vm, int axis, rio_sim_part part, double first, double second) {
  if (!vm || !is_valid(part, first, second)) return RIO_INVALID;
  sim_stage stage;
  if (!find_stage(vm, axis, &stage)) stage = bare_stage();
  fit(&stage, part, first, second);
  return rio_set_mechanism(vm, axis, rio_sim_run_stage, &stage, sizeof stage);
}

rio_status rio_sim_stages(rio_vm *vm) {
  rio_status status = rio_sim_axis(vm, 0, RIO_SIM_STAGE, 0, 0);
  for (int axis = 1; status == RIO_OK && rio_axis_at(vm, axis); axis++)
    status = rio_sim_axis(vm, axis, RIO_SIM_STAGE, 0, 0);
  return status;
}

rio_status rio_sim_layout_of(rio_vm *vm, int axis, rio_sim_layout *layout) {
  sim_stage stage;
  if (!vm || !layout) return RIO_INVALID;
  if (!find_stage(vm, axis, &stage)) return RIO_NOT_FOUND;
  *layout = (rio_sim_layout){stage.position, stage.reverse_limit, stage.forward_limit,
                             stage.wired & RIO_WIRED_HOME ? stage.home : NAN};
  return RIO_OK;
}
