/* Waiting for motion. */
#include "stdlib/motion/engine.h"

/* A trippoint's first term has the command, its axes and a direction. Its second is the point that
 * it waits for: for AV one in each half, and for MF and MR where theirs are in `awaited`. */
enum { WHAT, POINT };
enum { AXES_SHIFT = 16, REVERSE_SHIFT = 32, HALF = 32 };

static unsigned command_of(const rio_trippoint *trippoint) {
  return (uint16_t)trippoint->terms[WHAT];
}
static rio_axis_set axes_of(const rio_trippoint *trippoint) {
  return (uint16_t)(trippoint->terms[WHAT] >> AXES_SHIFT);
}
static int direction_of(const rio_trippoint *trippoint) {
  return trippoint->terms[WHAT] >> REVERSE_SHIFT ? -1 : 1;
}

/* ---- Whether one has passed ------------------------------------------------------------------ */

bool rioM_is_slewing(const rio_motion *motion, const rio_motion_state *state, int index) {
  const rio_axis *axis = &state->axes[index];
  const rio_profile *profile = &axis->profile;
  const rio_tuning *tuning = &motion->tunings[index];
  if (profile->braking || profile->is_in_final_ramp) return false;
  switch (profile->mode) {
  case RIO_MODE_PR:
  case RIO_MODE_PA:
  case RIO_MODE_HM:
  case RIO_MODE_FE:
  case RIO_MODE_FI: return rioC_abs(profile->speed) == tuning->speed;
  case RIO_MODE_JG: return profile->speed == axis->jog_sign * tuning->speed;
  case RIO_MODE_PLANE:
    return profile->speed == rioM_paced(tuning, state->planes[index - RIO_AXIS_S].pace);
  default: return false;
  }
}

static bool is_gaining_speed(const rio_motion *motion, const rio_motion_state *state, int index) {
  const rio_profile *profile = &state->axes[index].profile;
  if (profile->mode == RIO_MODE_MEMBER) return is_gaining_speed(motion, state, profile->plane);
  bool has_ramps = profile->mode != RIO_MODE_NONE && profile->mode < RIO_MODE_MEMBER;
  bool has_met_edge = profile->stage != RIO_SEEK_EDGE && profile->mode != RIO_MODE_FI;
  return has_ramps && !has_met_edge && !profile->braking && !profile->is_in_final_ramp &&
         !rioM_is_slewing(motion, state, index);
}

/* AD watches the profile. AR does too, but on a stepper the pulses. */
static bool has_covered(const rio_axis *axis, const rio_trippoint *trippoint) {
  const rio_profile *profile = &axis->profile;
  rio_fine position = profile->position;
  if (command_of(trippoint) == RIO_CMD_AR) position -= rioM_fine(axis->stepper.owed);
  if (profile->mode == RIO_MODE_NONE || profile->direction != direction_of(trippoint)) return true;
  return profile->direction * position >= (rio_fine)trippoint->terms[POINT];
}

static bool axis_has_passed(const rio_motion *motion, const rio_motion_state *state, int index,
                            const rio_trippoint *trippoint) {
  const rio_axis *axis = &state->axes[index];
  uint64_t point = trippoint->terms[POINT];
  int64_t position = rioM_actual_position(axis, &motion->tunings[index], index);
  switch (command_of(trippoint)) {
  case RIO_CMD_AM: return !axis->status.is_moving;
  case RIO_CMD_MC: return !axis->awaits_arrival;
  case RIO_CMD_AS: return !is_gaining_speed(motion, state, index);
  case RIO_CMD_AP:
    return !axis->status.is_moving || axis->profile.direction * (position - (int64_t)point) >= 0;
  case RIO_CMD_MF: return position >= motion->awaited.items[point + (unsigned)index];
  case RIO_CMD_MR: return position <= motion->awaited.items[point + (unsigned)index];
  case RIO_CMD_AV:
    return axis->profile.mode == RIO_MODE_NONE ||
           axis->profile.position >= rioM_fine((uint32_t)(point >> (index - RIO_AXIS_S) * HALF));
  default: return has_covered(axis, trippoint);
  }
}

/* For MF and MR any axis will do, and the rest wait for all. */
bool rioM_has_passed(const rio_motion *motion, const rio_motion_state *state,
                     const rio_trippoint *trippoint) {
  unsigned command = command_of(trippoint);
  if (command == RIO_CMD_WC) return state->contour.head == motion->steps.count;
  bool is_any = command == RIO_CMD_MF || command == RIO_CMD_MR;
  RIO_EACH_AXIS(index, axes_of(trippoint)) {
    if (axis_has_passed(motion, state, index, trippoint) == is_any) return is_any;
  }
  return !is_any;
}

bool rioM_waits_for_status(const rio_trippoint *trippoint) {
  return command_of(trippoint) == RIO_CMD_AM;
}

bool rioM_has_come(const rio_vm *vm, const rio_trippoint *trippoint) {
  const rio_motion *motion = rioM_motion_of(vm);
  return rioM_has_passed(motion, &motion->state, trippoint);
}

/* ---- Who is waiting -------------------------------------------------------------------------- */

int rioM_list_trippoints(const rio_vm *vm, const rio_trippoint *found[RIO_MOST_TRIPPOINTS]) {
  int count = 0;
  RIO_EACH_AXIS(index, rioV_live_threads(vm)) {
    const rio_thread *thread = rioV_thread_of(vm, index);
    for (int depth = 0; depth <= thread->depth; depth++) {
      const rio_trippoint *trippoint =
          depth == 0 ? &thread->trippoint : &thread->frames[depth].trippoint;
      if ((depth > 0 && !rioV_has_frame(thread, depth)) || trippoint->kind != RIO_WAIT_MOTION)
        continue;
      found[count] = trippoint;
      count++;
    }
  }
  return count;
}

rio_axis_set rioM_awaited_arrivals(const rio_vm *vm) {
  const rio_trippoint *trippoints[RIO_MOST_TRIPPOINTS];
  rio_axis_set axes = 0;
  for (int i = rioM_list_trippoints(vm, trippoints); i > 0; i--)
    if (command_of(trippoints[i - 1]) == RIO_CMD_MC) axes |= axes_of(trippoints[i - 1]);
  return axes;
}

void rioM_name_awaited(const rio_trippoint *trippoint, char letters[RIO_ALL_AXES + 1]) {
  RIO_EACH_AXIS(axis, trippoint->kind == RIO_WAIT_MOTION ? axes_of(trippoint) : 0) {
    *letters = rioC_axis_letter(axis);
    letters++;
  }
  *letters = '\0';
}

/* ---- Commands -------------------------------------------------------------------------------- */

static rio_error await(const rio_call *call, rio_axis_set axes, int direction, uint64_t point) {
  rio_trippoint trippoint = {.kind = RIO_WAIT_MOTION, .wakes = RIO_FOREVER};
  trippoint.terms[WHAT] =
      call->id | (uint64_t)axes << AXES_SHIFT | (uint64_t)(direction < 0) << REVERSE_SHIFT;
  trippoint.terms[POINT] = point;
  rioV_wait_for(call->vm, trippoint);
  return RIO_E_NONE;
}

rio_error rioM_do_await(rio_call *call) {
  return await(call,
               call->id == RIO_CMD_WC ? rioM_motion_of(call->vm)->state.contour.axes : call->given,
               1, 0);
}

/* An axis that is not moving is not waited for, even if its motor has yet to arrive. */
rio_error rioM_do_await_arrival(rio_call *call) {
  rio_axis_set axes = 0;
  RIO_EACH_GIVEN(index, call) {
    rio_axis *axis = rioM_commanded(call, index).axis;
    if (!axis->status.is_moving) continue;
    axis->awaits_arrival = true;
    axes |= RIO_AXIS_BIT(index);
  }
  return await(call, axes, 1, 0);
}

static rio_error require_given(const rio_call *call) {
  if (call->given) return RIO_E_NONE;
  return rioV_fail(call->vm, RIO_E_FIELDS, "%s needs a value: %s", call->row->help.name,
                   call->row->help.syntax);
}

/* AD, AR and AP. */
rio_error rioM_do_await_point(rio_call *call) {
  rio_error error = require_given(call);
  if (error) return error;
  if (call->given & (call->given - 1))
    return rioV_fail(call->vm, RIO_E_OPERAND, "%s waits for one axis at a time",
                     call->row->help.name);
  int index = rioC_lowest_bit(call->given);
  rio_profile *profile = &rioM_commanded(call, index).axis->profile;
  int64_t counts = rioV_integer(call, index);
  if (call->id == RIO_CMD_AP) return await(call, call->given, 1, (uint64_t)counts);
  rio_fine point = rioM_fine(rioC_abs(counts)) + (call->id == RIO_CMD_AR ? profile->mark : 0);
  if (profile->mode != RIO_MODE_NONE) profile->mark = rioM_least(point, INT64_MAX / 2);
  return await(call, call->given, profile->direction, (uint64_t)point);
}

/* MF and MR. Each thread has a row of positions for each level of its stack, since a handler that
 * cuts one such wait short may make another. */
rio_error rioM_do_await_any(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  rio_error error = require_given(call);
  if (error) return error;
  uint32_t first =
      (uint32_t)(call->thread->depth * RIO_MAX_THREADS + call->thread->index) * RIO_ALL_AXES;
  while (motion->awaited.count < first + RIO_ALL_AXES)
    if (!RIO_PUSH(rioV_heap_of(call->vm), &motion->awaited, 0)) return rioV_fail_memory(call->vm);
  RIO_EACH_GIVEN(index, call)
  motion->awaited.items[first + (unsigned)index] = rioV_integer(call, index);
  return await(call, call->given, 1, first);
}

/* AV */
rio_error rioM_do_await_distance(rio_call *call) {
  rio_error error = require_given(call);
  if (error) return error;
  rio_axis_set planes = call->given << RIO_AXIS_S;
  if (planes & ~rioC_model_axes(rioV_model_of(call->vm)))
    return rioV_fail(call->vm, RIO_E_PLANE, "the %s has no plane T", rioV_model_of(call->vm)->name);
  uint64_t points = 0;
  RIO_EACH_AXIS(index, planes) {
    rio_profile *profile = &rioM_commanded(call, index).axis->profile;
    int64_t point =
        rioM_least(rioM_counts(profile->mark) + rioV_integer(call, index - RIO_AXIS_S), UINT32_MAX);
    if (profile->mode != RIO_MODE_NONE) profile->mark = rioM_fine(point);
    points |= (uint64_t)point << (index - RIO_AXIS_S) * HALF;
  }
  return await(call, planes, 1, points);
}

void rioM_digest_awaited(const rio_vm *vm, rio_digest *digest) {
  const rio_trippoint *trippoints[RIO_MOST_TRIPPOINTS];
  int count = rioM_list_trippoints(vm, trippoints);
  for (int i = 0; i < count; i++) {
    unsigned command = command_of(trippoints[i]);
    RIO_EACH_AXIS(index,
                  command == RIO_CMD_MF || command == RIO_CMD_MR ? axes_of(trippoints[i]) : 0) {
      uint64_t place = trippoints[i]->terms[POINT] + (unsigned)index;
      rioC_digest_word(digest, (uint32_t)rioM_motion_of(vm)->awaited.items[place]);
    }
  }
}
