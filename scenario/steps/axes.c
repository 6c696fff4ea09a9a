/* The steps that build and disturb a motion controller's axes. The parts are <riovm_sim.h>'s. */
#include "scenario/playing.h"
#include "scenario/reader/reading.h"

static const char *model_name(const scenario_player *self) {
  return rio_inspect(self->vm)->model->name;
}

static bool fail_without_axes(scenario_player *self, const scenario_step *step) {
  return player_fail(self, step,
                     "the %s has no axes; name a motion controller, as in `model DMC-4143`",
                     model_name(self));
}

bool play_machine(scenario_player *self, const scenario_step *step) {
  return rio_sim_stages(self->vm) == RIO_OK || fail_without_axes(self, step);
}

bool play_abort(scenario_player *self, const scenario_step *step) {
  return rio_set_abort(self->vm, step->numbers[0] != 0) == RIO_OK || fail_without_axes(self, step);
}

/* The first number is the axis. */
bool play_axis(scenario_player *self, const scenario_step *step) {
  const int axis = (int)step->numbers[0];
  const rio_status status =
      rio_sim_axis(self->vm, axis, step->form->part, step->numbers[1], step->numbers[2]);
  if (status == RIO_OK) return true;
  if (!rio_axis_at(self->vm, 0)) return fail_without_axes(self, step);
  if (status == RIO_NOT_FOUND)
    return player_fail(self, step, "the %s has no axis %c", model_name(self), 'A' + axis);
  return player_fail(self, step, "this cannot be simulated: %s", rio_status_text(status));
}

bool prepare_limits(script_reader *reader, scenario_step *step) {
  return step->numbers[1] < step->numbers[2] ||
         reader_refuse(reader, step->last_value,
                       "the reverse limit comes first, and must be below the forward one");
}

bool prepare_jam(script_reader *reader, scenario_step *step) {
  (void)reader;
  step->numbers[1] = 1;
  return true;
}
