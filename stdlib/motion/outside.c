/* What acts on the axes from outside their commands: aborts, inputs, and the host's own calls. */
#include "stdlib/motion/engine.h"

#include <string.h>

/* ---- Aborts ---------------------------------------------------------------------------------- */

static void abort_all(rio_vm *vm, rio_stop_code code) {
  rio_motion *motion = rioM_motion_of(vm);
  rioM_begin_change(vm);
  rioM_abort_axes(motion, &motion->state, rioC_model_axes(motion->model), code);
  rioM_end_change(vm, 0);
}

void rioM_abort(rio_vm *vm) {
  if (rioM_motion_of(vm)) abort_all(vm, RIO_SC_ABORTED);
}

bool rioM_is_aborting(const rio_vm *vm) {
  return rioM_motion_of(vm) && rioM_motion_of(vm)->control.is_aborting;
}

void rioM_set_abort(rio_vm *vm, bool is_active) {
  rio_motion *motion = rioM_motion_of(vm);
  if (is_active == rioM_is_aborting(vm)) return;
  rioM_begin_change(vm);
  motion->control.is_aborting = is_active;
  rioM_end_change(vm, 0);
  if (!is_active) return;
  abort_all(vm, RIO_SC_ABORT_INPUT);
  if (!rioM_setting(motion, RIO_CMD_CN, RIO_CN_SPARES)) rioV_stop_all(vm);
}

/* ---- Inputs ---------------------------------------------------------------------------------- */

/* In each bank of inputs, the first four are the latches of four axes, and the rest their aborts.
 */
void rioM_note_edge(rio_vm *vm, int index, bool level) {
  enum { BANK_AXES = RIO_BANK / 2 };
  rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return;
  rioM_report_inputs(vm);
  int axis = index / RIO_BANK * BANK_AXES + index % BANK_AXES;
  if (axis >= motion->model->axes) return;
  bool is_latch = index == rioM_latch_input(axis);
  bool latches = is_latch && motion->state.axes[axis].status.latch != RIO_LATCH_IDLE &&
                 level == (rioM_setting(motion, RIO_CMD_CN, RIO_CN_LATCH) > 0);
  bool aborts = !is_latch && !level && rioM_setting(motion, RIO_CMD_CN, RIO_CN_SELECTIVE);
  if (!latches && !aborts) return;
  rioM_begin_change(vm);
  if (latches) rioM_fire_latch(vm, axis);
  if (aborts) {
    rioM_abort_axes(motion, &motion->state, RIO_AXIS_BIT(axis), RIO_SC_SELECTIVE_ABORT);
    motion->state.news |= RIO_NEWS_POSITION_ERROR;
  }
  rioM_end_change(vm, 0);
}

/* ---- The host's calls ------------------------------------------------------------------------ */

void rioM_set_mechanism(rio_vm *vm, int axis, rio_mechanism_fn *step, const void *state,
                        size_t size) {
  rio_motion *motion = rioM_motion_of(vm);
  rio_mechanism mechanism = {.width = 0};
  RIO_ASSERT(size <= sizeof mechanism.state);
  mechanism.step = step;
  /* The state may be the one that rio_axis_at lent, which is about to go. */
  if (step && size > 0) memcpy(mechanism.state, state, size);
  rioM_begin_change(vm);
  motion->state.mechanisms[axis] = mechanism;
  rioM_retune(motion, RIO_AXIS_BIT(axis));
  rioM_end_change(vm, RIO_AXIS_BIT(axis));
}

rio_mechanism_fn *rioM_mechanism_of(const rio_vm *vm, int axis) {
  return rioM_motion_of(vm)->state.mechanisms[axis].step;
}

static bool is_active(const rio_motion_state *state, int index) {
  const rio_axis *axis = &state->axes[index];
  rio_axis_set drivers =
      RIO_AXIS_BIT(index) |
      (axis->profile.plane ? RIO_AXIS_BIT(axis->profile.plane) : RIO_CONTOUR_AWAKE);
  return (axis->status.is_moving && (state->awake & drivers)) || axis->moved[RIO_RP] != 0 ||
         axis->stepper.lag != 0;
}

const rio_axis_info *rioM_describe_axis(rio_vm *vm, int index) {
  rio_motion *motion = rioM_motion_of(vm);
  const rio_motion_state *state = rioM_present(vm);
  const rio_axis *axis = &state->axes[index];
  const rio_tuning *tuning = &motion->tunings[index];
  motion->shown = state->mechanisms[index];
  motion->info = (rio_axis_info){.command = axis->positions[RIO_RP],
                                 .encoder = axis->positions[RIO_TP],
                                 .auxiliary = axis->positions[RIO_TD],
                                 .speed = (double)rioM_command_speed(state, index) /
                                          RIO_COUNT_A_SAMPLE / tuning->drive.seconds,
                                 .volts = (double)rioM_torque(motion, axis, index) / RIO_DAC_VOLT,
                                 .stop_code = axis->status.stop_code,
                                 .is_moving = axis->status.is_moving,
                                 .is_active = is_active(state, index),
                                 .is_enabled = !axis->status.is_off,
                                 .is_stepper = rioM_is_stepper(tuning),
                                 .forward_blocked = !(axis->status.switches & RIO_TS_FORWARD_CLEAR),
                                 .reverse_blocked = !(axis->status.switches & RIO_TS_REVERSE_CLEAR),
                                 .home = axis->status.switches & RIO_TS_HOME,
                                 .has_excess_error = axis->status.troubles & RIO_OVER_ERROR,
                                 .compare_pulses = axis->compare_pulses,
                                 .mechanism = motion->shown.step ? motion->shown.state : NULL};
  return &motion->info;
}
