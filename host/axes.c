#include "host/axes.h"

#include <inttypes.h>
#include <riovm_sim.h>

#include "host/report.h"

bool machine_build(rio_vm *vm, machine_kind kind) {
  if (kind == MACHINE_NONE) return true;
  const rio_model *model = rio_inspect(vm)->model;
  if (model->axes == 0) {
    complain("--machine needs axes, and the %s has none. Name a motion controller, as in "
             "--model DMC-4143.",
             model->name);
    return false;
  }
  if (rio_sim_stages(vm) != RIO_OK) host_out_of_memory();
  return true;
}

bool any_axis_is_active(rio_vm *vm) {
  const rio_axis_info *axis;
  for (int i = 0; (axis = rio_axis_at(vm, i)); i++)
    if (axis->is_active) return true;
  return false;
}

void describe_active_axes(rio_vm *vm, text_buffer *out) {
  const rio_axis_info *axis;
  for (int i = 0; (axis = rio_axis_at(vm, i)); i++)
    if (axis->is_active)
      text_printf(out, "  axis %c is at %" PRId32 ", and moving at %.0f counts/s\n", axis_letter(i),
                  axis->command, axis->speed);
}
