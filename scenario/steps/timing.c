/* The steps of a proof, and those with which its counterexample is written. */
#include <stdio.h>

#include "scenario/playing.h"

bool play_free(scenario_player *self, const scenario_step *step) {
  if (!self->options.is_for_proof)
    return player_fail(self, step, "a case with `free` cannot be played. Give it to `riovm prove`");
  self->is_free = true;
  point_name input;
  for (text_span rest = step->last_value, item; !step->declared.start && list_take(&rest, &item);)
    if (names_resolve(&self->scope.names, item, &input))
      player_has_point(self, step, item, input.at);
  return true;
}

bool play_assign(scenario_player *self, const scenario_step *step) {
  char name[LONGEST_NAME + 1];
  snprintf(name, sizeof name, "%.*s", SPAN_ARGUMENTS(step->declared));
  const rio_status status = rio_set_variable(self->vm, name, rio_num_from_double(step->numbers[0]));
  return status == RIO_OK ||
         player_fail(self, step, "`%s` cannot be set: %s", name, rio_status_text(status));
}

bool play_command_time(scenario_player *self, const scenario_step *step) {
  return rio_set_command_time(self->vm, step->time) == RIO_OK ||
         player_fail(self, step, "a command takes at most 1s");
}

bool play_split_lines(scenario_player *self, const scenario_step *step) {
  return player_simulated(self, step, rio_split_lines(self->vm, true));
}

bool play_delay(scenario_player *self, const scenario_step *step) {
  const rio_model *model = rio_inspect(self->vm)->model;
  const int thread = (int)step->numbers[0];
  if (thread >= model->threads)
    return player_fail(self, step, "the %s has no thread %d", model->name, thread);
  return rio_delay_thread(self->vm, thread, step->time) == RIO_OK ||
         player_fail(self, step, "a delay is at most 1h");
}
