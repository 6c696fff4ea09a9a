/* Setting a plane up: its axes and its scales. */
#include "stdlib/motion/engine.h"

enum { VECTOR_AXES = 2, WITH_TANGENT = 3 };

rio_mover rioM_chosen_plane(const rio_call *call) {
  return rioM_commanded(call, rioM_motion_of(call->vm)->control.plane);
}

static void set_vector_axes(rio_plane *plane, const int axes[WITH_TANGENT]) {
  plane->is_linear = false;
  plane->members = 0;
  for (int i = 0; i < WITH_TANGENT; i++) {
    plane->order[i] = (int8_t)axes[i];
    if (axes[i] != RIO_NO_AXIS) plane->members |= RIO_AXIS_BIT(axes[i]);
  }
  plane->stretch[0] = 1;
  plane->stretch[1] = 1;
}

/* A controller with one axis pairs it with N. */
static void set_usual_axes(const rio_model *model, rio_plane *plane) {
  set_vector_axes(plane, (const int[]){0, model->axes > 1 ? 1 : RIO_AXIS_N, RIO_NO_AXIS});
}

void rioM_set_factory_plane(const rio_model *model, rio_plane *plane) {
  *plane = (rio_plane){.is_spent = true};
  set_usual_axes(model, plane);
}

rio_error rioM_do_choose_plane(rio_call *call) {
  if (!call->letters || (call->given & (call->given - 1)))
    return rioV_fail(call->vm, call->letters ? RIO_E_OPERAND : RIO_E_FIELDS, "CA takes S or T");
  rioM_motion_of(call->vm)->control.plane = rioC_lowest_bit(call->given);
  return RIO_E_NONE;
}

/* A running path may be told again of the axes that it has. */
rio_error rioM_do_linear_mode(rio_call *call) {
  rio_mover m = rioM_chosen_plane(call);
  rio_plane *plane = rioM_plane_of(&m);
  if (m.axis->status.is_moving)
    return plane->is_linear && plane->members == call->given ? RIO_E_NONE
                                                             : rioM_require_rest(call, &m);
  set_vector_axes(plane, (const int[]){RIO_NO_AXIS, RIO_NO_AXIS, RIO_NO_AXIS});
  plane->is_linear = true;
  plane->members = call->given;
  rioM_end_path(&m);
  return RIO_E_NONE;
}

/* A third letter of N says that there is no tangent axis. */
rio_error rioM_do_vector_mode(rio_call *call) {
  rio_mover m = rioM_chosen_plane(call);
  int axes[WITH_TANGENT] = {RIO_NO_AXIS, RIO_NO_AXIS, RIO_NO_AXIS};
  int count = rioM_read_ordered(call, axes, WITH_TANGENT);
  rio_error error = rioM_require_rest(call, &m);
  if (error) return error;
  if (axes[2] == RIO_AXIS_N) axes[2] = RIO_NO_AXIS;
  bool repeats = axes[0] == axes[1] || axes[2] == axes[0] || axes[2] == axes[1];
  if (count > 0 && (count < VECTOR_AXES || count > WITH_TANGENT || repeats))
    return rioV_fail(call->vm, count < VECTOR_AXES ? RIO_E_FIELDS : RIO_E_OPERAND,
                     "VM takes two different axes, and perhaps a third for the tangent");
  if (count == 0)
    set_usual_axes(m.motion->model, rioM_plane_of(&m));
  else
    set_vector_axes(rioM_plane_of(&m), axes);
  rioM_end_path(&m);
  return RIO_E_NONE;
}

static void clear_path(const rio_call *call, const rio_mover *m) {
  (void)call;
  rioM_end_path(m);
  rioM_plane_of(m)->length = 0;
}

rio_error rioM_do_clear_path(rio_call *call) {
  return rioM_apply(call, rioM_require_rest, clear_path);
}

rio_error rioM_do_stretch(rio_call *call) {
  rio_mover m = rioM_chosen_plane(call);
  rio_error error = rioM_require_rest(call, &m);
  for (int i = 0; i < VECTOR_AXES && !error; i++)
    if (rioV_given(call, i)) rioM_plane_of(&m)->stretch[i] = rioV_integer(call, i);
  return error;
}

rio_error rioM_do_tangent(rio_call *call) {
  rio_mover m = rioM_chosen_plane(call);
  if (rioV_given(call, 0)) rioM_plane_of(&m)->tangent_scale = call->values[0];
  if (rioV_given(call, 1)) rioM_plane_of(&m)->tangent_offset = rioV_integer(call, 1);
  return RIO_E_NONE;
}

rio_num rioM_read_plane(const rio_motion *motion, const rio_motion_state *state,
                        rio_operand operand) {
  const rio_axis *axis = &state->axes[operand.letter];
  if (operand.id == RIO_OP_VP) return RIO_NUM(axis->last_corner);
  int which = operand.letter - RIO_AXIS_S;
  const rio_plane *plane = &state->planes[which];
  switch (operand.id) {
  case RIO_OP_LM:
    return RIO_NUM(rioC_family_of(motion->model)->path_slots -
                   (motion->segments[which].count - plane->head));
  case RIO_OP_VM: return RIO_NUM(rioC_whole(rioM_speed_setting(motion, axis->profile.speed)));
  case RIO_OP_CS: return RIO_NUM(plane->done);
  case RIO_OP_AV: return RIO_NUM(rioM_counts(axis->profile.position));
  case RIO_OP_TN: return RIO_NUM(plane->tangent_start);
  default: return RIO_NUM(rioM_counts(plane->length));
  }
}
