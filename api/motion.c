/* Looking at axes, and giving them mechanisms. */
#include "api/api.h"

static bool has_axis(const rio_vm *vm, int axis) {
  return axis >= 0 && axis < rioV_model_of(vm)->axes;
}

const rio_axis_info *rio_axis_at(rio_vm *vm, int axis) {
  rio_visit visit;
  if (rioI_may_look(vm) != RIO_OK || !has_axis(vm, axis) ||
      rioI_enter(vm, &visit, RIO_TO_READ) != RIO_OK)
    return NULL;
  const rio_axis_info *info = rioM_describe_axis(vm, axis);
  rioI_leave(&visit, RIO_OK);
  return info;
}

rio_mechanism_fn *rio_mechanism_of(const rio_vm *vm, int axis) {
  return rioI_may_look(vm) == RIO_OK && has_axis(vm, axis) ? rioM_mechanism_of(vm, axis) : NULL;
}

rio_status rio_set_mechanism(rio_vm *vm, int axis, rio_mechanism_fn *step, const void *state,
                             size_t size) {
  rio_visit visit;
  if (size > RIO_MECHANISM_SIZE || (size > 0 && !state)) return RIO_INVALID;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_COMMAND);
  if (status != RIO_OK) return status;
  if (!has_axis(vm, axis)) return rioI_leave(&visit, RIO_NOT_FOUND);
  rioM_set_mechanism(vm, axis, step, state, size);
  return rioI_leave(&visit, RIO_OK);
}

rio_status rio_set_abort(rio_vm *vm, bool is_active) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_COMMAND);
  if (status != RIO_OK) return status;
  if (!has_axis(vm, 0)) return rioI_leave(&visit, RIO_NOT_FOUND);
  rioM_set_abort(vm, is_active);
  return rioI_leave(&visit, RIO_OK);
}
