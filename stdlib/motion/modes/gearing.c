/* Gearing: a slave's command position gains a ratio of each move of its master. */
#include "stdlib/motion/engine.h"

#include <string.h>

void rioM_list_follower(const rio_mover *m) {
  const rio_axis *axis = m->axis;
  bool follows = axis->gear.ratio != 0 || axis->gear.left > 0 || axis->is_cammed ||
                 axis->cam_wait != RIO_CAM_STEADY;
  m->state->followers = (rio_axis_set)rioS_with_bit(m->state->followers, m->index, follows);
}

/* ---- Running --------------------------------------------------------------------------------- */

/* What the present ramp has cost so far, against a change of ratio that was instant. */
static rio_num lost_in_ramp(const rio_gear *gear) {
  int64_t done = gear->span - gear->left, twice_span = 2 * (int64_t)gear->span;
  return (gear->ratio - gear->old_ratio) * done * (twice_span - done) / twice_span;
}

static void run_ramp(const rio_mover *m, int64_t moved) {
  rio_gear *gear = &m->axis->gear;
  rio_num before = lost_in_ramp(gear);
  gear->left = (int32_t)rioM_most(gear->left - rioC_abs(moved), 0);
  rio_num lost = rioM_sign(moved) * (lost_in_ramp(gear) - before);
  gear->fraction -= lost;
  gear->slip = rioC_wrap((uint64_t)(gear->slip + lost));
  rioM_list_follower(m);
}

int64_t rioM_run_gear(const rio_mover *m) {
  rio_gear *gear = &m->axis->gear;
  rio_master master = m->tuning->master;
  int64_t moved = m->state->axes[master.axis].moved[master.kind];
  if (moved == 0) return 0;
  gear->fraction += gear->ratio * moved;
  if (gear->left > 0) run_ramp(m, moved);
  int64_t counts = rioC_divide_nearest(gear->fraction, RIO_NUM_ONE);
  gear->fraction -= RIO_NUM(counts);
  return counts;
}

void rioM_stop_following(const rio_mover *m) {
  rio_axis *axis = m->axis;
  if (!(m->state->followers & RIO_AXIS_BIT(m->index))) return;
  axis->is_cammed = false;
  axis->cam_wait = RIO_CAM_STEADY;
  if (!m->tuning->is_gantry) axis->gear = (rio_gear){.slip = axis->gear.slip};
  m->state->news |= RIO_NEWS_SETTINGS;
  rioM_list_follower(m);
}

/* ---- Commands -------------------------------------------------------------------------------- */

/* A ramp starts from the ratio that the last one had come to. */
void rioM_set_ratio(const rio_mover *m, rio_num ratio) {
  rio_gear *gear = &m->axis->gear;
  if (ratio == gear->ratio) return;
  gear->old_ratio = gear->left > 0
                        ? gear->ratio - (gear->ratio - gear->old_ratio) * gear->left / gear->span
                        : gear->ratio;
  gear->ratio = ratio;
  gear->span = rioM_setting(m->motion, RIO_CMD_GD, m->index);
  gear->left = gear->span;
  rioM_list_follower(m);
}

static void set_ratio(const rio_call *call, const rio_mover *m) {
  rioM_set_ratio(m, call->values[m->index]);
}

rio_error rioM_do_gear_ratio(rio_call *call) {
  rioM_do_setting(call);
  return rioM_apply(call, NULL, set_ratio);
}

static void tell_master(rio_vm *vm, rio_master master) {
  bool has_prefix = master.kind != RIO_MASTER_ENCODER && rioC_is_real_axis(master.axis);
  rioS_begin_answer(vm);
  rioS_say_text(vm, " ", 1);
  if (master.kind && has_prefix)
    rioS_say_text(vm, master.kind == RIO_MASTER_COMMAND ? "C" : "D", 1);
  rioS_say_text(vm, master.kind ? &(char){rioC_axis_letter(master.axis)} : "0", 1);
}

/* Reads one of GA's fields into the call, for these axes. */
static rio_error read_field(rio_call *call, const char *text, size_t length, rio_axis_set axes) {
  rio_master_word word = rioC_read_master_word(text, length);
  rio_master master = {RIO_MASTER_NONE, 0};
  if (word == RIO_MASTER_ASKED) call->asked |= axes;
  if (word == RIO_MASTER_ASKED || word == RIO_MASTER_LEFT_OUT) return RIO_E_NONE;
  rio_error error =
      word == RIO_MASTER_LETTERS ? rioM_read_master(call, text, length, &master) : RIO_E_NONE;
  if (error) return error;
  if ((axes & RIO_AXIS_BIT(master.axis)) &&
      (master.kind == RIO_MASTER_ENCODER || master.kind == RIO_MASTER_COMMAND))
    return rioV_fail(call->vm, RIO_E_GEAR_LOOP, "axis %c cannot follow itself",
                     rioC_axis_letter(master.axis));
  RIO_EACH_AXIS(axis, axes) call->values[axis] = rioM_packed_master(master);
  call->given |= axes;
  return RIO_E_NONE;
}

rio_error rioM_do_gear_master(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  const char *text = rioV_text_of(call, call->arguments);
  call->given = 0;
  for (int field = 0; field < motion->model->axes; field++) {
    size_t length = strcspn(text, ",");
    rio_error error = read_field(call, text, length,
                                 call->letters ? rioM_lettered_axes(call) : RIO_AXIS_BIT(field));
    if (error) return error;
    text += length + (text[length] == ',');
  }
  RIO_EACH_GIVEN(axis, call) rioM_keep(motion, RIO_CMD_GA, axis, call->values[axis]);
  rioM_tune(motion, call->given);
  RIO_EACH_AXIS(axis, call->asked) tell_master(call->vm, rioM_master_of(motion, axis));
  return RIO_E_NONE;
}

rio_num rioM_read_slip(const rio_motion *motion, const rio_motion_state *state,
                       rio_operand operand) {
  (void)motion;
  return rioC_from_bits(
      (uint32_t)rioC_divide_nearest(state->axes[operand.letter].gear.slip, RIO_NUM_ONE));
}
