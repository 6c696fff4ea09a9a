/* The latch and output compare, which tie an encoder's position to an edge. */
#include "stdlib/motion/engine.h"

#include <math.h>

/* Four axes share an output. An interval of -65536 is one pulse in reverse. */
enum { BANK_AXES = 4, FARTHEST_COMPARE = 65535, ONCE_IN_REVERSE = -65536 };

/* ---- The latch ------------------------------------------------------------------------------- */

/* An S or a T says what the axis after it latches. */
rio_error rioM_do_arm_latch(rio_call *call) {
  enum { MOST_LETTERS = 2 * RIO_MAX_AXES };
  rio_motion_state *state = &rioM_motion_of(call->vm)->state;
  int letters[MOST_LETTERS];
  int count = (int)rioM_least(rioM_read_ordered(call, letters, MOST_LETTERS), MOST_LETTERS);
  if (count > 0 && rioC_is_plane(letters[count - 1]))
    return rioV_fail(call->vm, RIO_E_PLANE, "in AL, an axis must follow S or T");
  RIO_EACH_AXIS(axis, call->given & ~RIO_PLANE_AXES)
  state->axes[axis].status.latch = RIO_LATCH_MAIN;
  for (int i = 0; i + 1 < count; i++) {
    if (!rioC_is_plane(letters[i]) || !rioC_is_real_axis(letters[i + 1])) continue;
    state->axes[letters[i + 1]].status.latch =
        letters[i] == RIO_AXIS_S ? RIO_LATCH_AUXILIARY : RIO_LATCH_ON_INDEX;
  }
  return RIO_E_NONE;
}

/* The hardware catches the position between samples, so it is carried on at the latest speed. */
void rioM_fire_latch(rio_vm *vm, int index) {
  rio_axis *axis = &rioM_motion_of(vm)->state.axes[index];
  if (axis->status.latch != RIO_LATCH_MAIN && axis->status.latch != RIO_LATCH_AUXILIARY) return;
  rio_master_kind kind = axis->status.latch == RIO_LATCH_MAIN ? RIO_TP : RIO_TD;
  axis->latched =
      rioM_wrap(axis->positions[kind] + llround(axis->moved[kind] * rioM_sample_phase(vm)));
  axis->status.latch = RIO_LATCH_IDLE;
}

/* ---- Output compare -------------------------------------------------------------------------- */

void rioM_run_compare(const rio_mover *m) {
  rio_axis *axis = m->axis;
  int64_t past = axis->compare_direction *
                 (int64_t)rioM_wrap((int64_t)axis->positions[RIO_TP] - axis->compare_at);
  if (past < 0 || past >= axis->compare_direction * (int64_t)axis->moved[RIO_TP]) return;
  int64_t pulses = axis->compare_step ? past / rioC_abs(axis->compare_step) + 1 : 1;
  axis->compare_pulses += (uint32_t)pulses;
  axis->compare_at = rioM_wrap(axis->compare_at + pulses * axis->compare_step);
  axis->awaits_first_pulse = false;
  if (!axis->compare_step) axis->compare_direction = 0;
}

static bool turns_off(const rio_call *call) { return call->values[0] == 0 && call->values[1] == 0; }

static rio_error check_compare(const rio_call *call, const rio_mover *m) {
  char letter = rioC_axis_letter(m->index);
  if (turns_off(call)) return RIO_E_NONE;
  if (rioM_is_stepper(m->tuning))
    return rioV_fail(call->vm, RIO_E_STEPPER, "axis %c is a stepper", letter);
  if (rioC_abs((int64_t)rioV_integer(call, 0) - m->axis->positions[RIO_TP]) <= FARTHEST_COMPARE)
    return RIO_E_NONE;
  return rioV_fail(call->vm, RIO_E_RANGE, "the first position is over %d counts from axis %c",
                   FARTHEST_COMPARE, letter);
}

static void set_compare(const rio_call *call, const rio_mover *m) {
  int32_t interval = rioV_integer(call, 1);
  int first = m->index / BANK_AXES * BANK_AXES;
  for (int i = first; i < first + BANK_AXES; i++) {
    if (i != m->index && turns_off(call)) continue;
    m->state->axes[i].compare_direction = 0;
    m->state->axes[i].awaits_first_pulse = false;
  }
  if (turns_off(call)) return;
  m->axis->compare_at = rioV_integer(call, 0);
  m->axis->compare_step = interval == ONCE_IN_REVERSE ? 0 : interval;
  m->axis->compare_direction = interval < 0 ? -1 : 1;
  m->axis->awaits_first_pulse = true;
}

rio_error rioM_do_compare(rio_call *call) { return rioM_apply(call, check_compare, set_compare); }

rio_num rioM_read_compare(const rio_motion *motion, const rio_motion_state *state,
                          rio_operand operand) {
  (void)operand;
  for (int i = 0; i < motion->model->axes; i++)
    if (state->axes[i].awaits_first_pulse) return 0;
  return RIO_NUM_ONE;
}
