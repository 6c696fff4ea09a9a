/* Contour mode: each step's counts are spread evenly over its samples, with no ramps. */
#include "stdlib/motion/engine.h"

/* ---- Running --------------------------------------------------------------------------------- */

void rioM_end_contour(const rio_mover *m) {
  rio_contour *contour = &m->state->contour;
  contour->axes = 0;
  contour->head = m->motion->steps.count;
  contour->elapsed = 0;
}

static void finish(const rio_motion *motion, rio_motion_state *state) {
  RIO_EACH_AXIS(index, state->contour.axes) {
    rio_mover m = rioM_mover(motion, state, index);
    m.axis->status.stop_code = RIO_SC_CONTOUR_ENDED;
    rioM_end_contour(&m);
    rioM_end_profile(&m);
    rioM_wake(&m);
  }
}

/* The step to run in this sample, or NULL if the contour is starved, paused or over. */
static const rio_contour_step *find_step(const rio_motion *motion, rio_motion_state *state) {
  rio_contour *contour = &state->contour;
  if (contour->head == motion->steps.count || contour->exponent == RIO_CONTOUR_PAUSE) return NULL;
  const rio_contour_step *step = &motion->steps.items[contour->head];
  if (step->exponent == RIO_CONTOUR_END) {
    finish(motion, state);
    return NULL;
  }
  if (step->exponent == RIO_CONTOUR_PAUSE) {
    contour->exponent = RIO_CONTOUR_PAUSE;
    contour->head++;
    return NULL;
  }
  int32_t exponent = step->exponent == RIO_CONTOUR_LATER ? contour->exponent : step->exponent;
  if (contour->elapsed == 0) contour->samples = (uint16_t)(1 << exponent);
  return step;
}

void rioM_run_contour(const rio_motion *motion, rio_motion_state *state) {
  rio_contour *contour = &state->contour;
  const rio_contour_step *step = find_step(motion, state);
  RIO_EACH_AXIS(index, contour->axes) {
    rio_mover m = rioM_mover(motion, state, index);
    rioM_push(&m, step ? rioM_fine(step->counts[index]) / contour->samples : 0);
  }
  if (!step) {
    state->awake &= ~RIO_CONTOUR_AWAKE;
    return;
  }
  contour->elapsed++;
  if (contour->elapsed < contour->samples) return;
  contour->elapsed = 0;
  contour->head++;
  contour->done++;
}

/* ---- Commands -------------------------------------------------------------------------------- */

static bool is_under_way(const rio_motion_state *state) {
  return state->contour.axes && state->axes[rioC_lowest_bit(state->contour.axes)].status.is_moving;
}

static rio_error check_joining(const rio_call *call, const rio_mover *m) {
  return m->state->contour.axes & RIO_AXIS_BIT(m->index) ? RIO_E_NONE : rioM_require_free(call, m);
}

rio_error rioM_do_contour_mode(rio_call *call) {
  rio_mover m = rioM_commanded(call, 0);
  rio_contour *contour = &m.state->contour;
  if (is_under_way(m.state))
    return contour->axes == call->given
               ? RIO_E_NONE
               : rioV_fail(call->vm, RIO_E_CONTOURING, "a contour of other axes is under way");
  rio_error error = rioM_apply(call, check_joining, NULL);
  if (error) return error;
  rioM_end_contour(&m);
  contour->axes = call->given;
  contour->done = 0;
  return RIO_E_NONE;
}

rio_error rioM_do_contour_time(rio_call *call) {
  rio_motion_state *state = &rioM_motion_of(call->vm)->state;
  if (!rioV_given(call, 0)) return RIO_E_NONE;
  state->contour.exponent = rioV_integer(call, 0);
  state->contour.is_timed = true;
  if (state->contour.axes) state->awake |= RIO_CONTOUR_AWAKE;
  return RIO_E_NONE;
}

/* A step that is given during a pause takes the time that ends the pause. */
static rio_error read_step(const rio_call *call, const rio_contour *contour,
                           rio_contour_step *step) {
  int time = rioC_marked_position(call->row, RIO_AFTER_EQUALS);
  bool has_counts = false;
  *step = (rio_contour_step){
      .exponent = contour->exponent == RIO_CONTOUR_PAUSE ? RIO_CONTOUR_LATER : contour->exponent};
  if (rioV_given(call, time)) step->exponent = rioV_integer(call, time);
  RIO_EACH_GIVEN(index, call) {
    step->counts[index] = (int16_t)rioV_integer(call, index);
    has_counts = has_counts || step->counts[index] != 0;
    if (step->counts[index] != 0 && !(contour->axes & RIO_AXIS_BIT(index)))
      return rioV_fail(call->vm, RIO_E_NOT_MOVING, "axis %c is not in contour mode",
                       rioC_axis_letter(index));
  }
  if (step->exponent > 0 || (!has_counts && (contour->is_timed || rioV_given(call, time))))
    return RIO_E_NONE;
  return rioV_fail(call->vm, RIO_E_NO_TIME,
                   "this step needs a time from 1 to 8, from DT or after an `=`");
}

static rio_error begin_contour(const rio_call *call, const rio_contour *contour) {
  RIO_EACH_AXIS(index, contour->axes) {
    rio_mover m = rioM_commanded(call, index);
    rio_error error = rioM_require_passage(call, &m, rioM_sign(call->values[index]));
    if (error) return error;
  }
  RIO_EACH_AXIS(index, contour->axes) {
    rio_mover m = rioM_commanded(call, index);
    rioM_begin_move(&m, RIO_MODE_CONTOUR, rioM_sign(call->values[index]), RIO_SC_CONTOUR);
  }
  return RIO_E_NONE;
}

rio_error rioM_do_contour_step(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  rio_contour *contour = &motion->state.contour;
  rio_contour_step step;
  rio_error error = read_step(call, contour, &step);
  if (error || !contour->axes) return error;
  if (motion->steps.count - contour->head >= rioC_family_of(motion->model)->contour_slots)
    return rioV_fail(call->vm, RIO_E_QUEUE_FULL, "there is no free slot for a contour step");
  if (!RIO_RESERVE_QUEUE(call->vm, &motion->steps, &contour->head))
    return rioV_fail_memory(call->vm);
  if (!is_under_way(&motion->state)) error = begin_contour(call, contour);
  if (error) return error;
  (void)RIO_PUSH(rioV_heap_of(call->vm), &motion->steps, step);
  motion->state.awake |= RIO_CONTOUR_AWAKE;
  return RIO_E_NONE;
}

rio_num rioM_read_contour(const rio_motion *motion, const rio_motion_state *state,
                          rio_operand operand) {
  uint32_t queued = motion->steps.count - state->contour.head;
  if (operand.id == RIO_OP_DT) return RIO_NUM(state->contour.exponent);
  return RIO_NUM(
      rioC_is_21x3(motion->model) ? queued : rioC_family_of(motion->model)->contour_slots - queued);
}
