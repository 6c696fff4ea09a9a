/* The steps that drive inputs. The drivers themselves are those of <riovm_sim.h>. */
#include <assert.h>
#include <stdlib.h>

#include "host/duration.h"
#include "scenario/playing.h"

_Static_assert(DURATION_LIMIT <= RIO_SIM_LONGEST, "the world takes any time that a step can give");

bool player_simulated(scenario_player *self, const scenario_step *step, rio_status status) {
  if (status == RIO_NO_MEMORY) host_out_of_memory();
  if (status == RIO_OK) return true;
  return player_fail(self, step, "this cannot be simulated: %s", rio_status_text(status));
}

bool player_has_points(scenario_player *self, const scenario_step *step) {
  for (int i = 0; i < (int)COUNT_OF(step->points) && step->points[i].written.start; i++)
    if (!player_has_point(self, step, step->points[i].written, step_point_at(step, i)))
      return false;
  return true;
}

double player_level(scenario_player *self, const scenario_step *step, int point_index,
                    int number_index) {
  return level_to_volts(&step->points[point_index].name, rio_inspect(self->vm)->model,
                        step->numbers[number_index], step->units[number_index]);
}

bool play_set(scenario_player *self, const scenario_step *step) {
  if (!player_has_points(self, step)) return true;
  const double level = player_level(self, step, 0, 0);
  return player_simulated(self, step,
                          rio_sim_set(self->world, self->clock, step_point_at(step, 0), level));
}

bool play_fault(scenario_player *self, const scenario_step *step) {
  const rio_num bits = rio_num_from_double(step->numbers[0]);
  const int encoder = step_point_at(step, 0).index;
  if (rio_set_io(self->vm, RIO_ENCODER_FAULT, encoder, bits) == RIO_OK) return true;
  return player_fail(self, step, "the %s has no such serial encoder",
                     rio_inspect(self->vm)->model->name);
}

bool play_ramp(scenario_player *self, const scenario_step *step) {
  if (!player_has_points(self, step)) return true;
  const point input = step_point_at(step, 0);
  const double from = player_level(self, step, 0, 0), to = player_level(self, step, 0, 1);
  return player_simulated(self, step,
                          rio_sim_ramp(self->world, self->clock, input, from, to, step->time));
}

bool play_pulse(scenario_player *self, const scenario_step *step) {
  if (!player_has_points(self, step)) return true;
  const point input = step_point_at(step, 0);
  const int32_t count = (int32_t)step->numbers[0];
  return player_simulated(self, step,
                          rio_sim_pulse(self->world, self->clock, input, count, step->time));
}

static bool add_wire(scenario_player *self, const scenario_step *step, bool inverted) {
  if (!player_has_points(self, step)) return true;
  const point output = step_point_at(step, 0), input = step_point_at(step, 1);
  return player_simulated(
      self, step, rio_sim_wire(self->world, self->clock, output, input, inverted, step->time));
}

bool play_wire(scenario_player *self, const scenario_step *step) {
  return add_wire(self, step, false);
}

bool play_inverted_wire(scenario_player *self, const scenario_step *step) {
  return add_wire(self, step, true);
}

bool play_replay(scenario_player *self, const scenario_step *step) {
  const csv_log *log = &step->log;
  for (size_t i = 0; i < log->inputs.count; i++)
    if (!player_has_point(self, step, step->last_value, log->inputs.items[i].at)) return true;
  const rio_model *model = rio_inspect(self->vm)->model;
  const size_t count = log->entries.count;
  rio_sim_change *changes = host_alloc(count * sizeof *changes);
  for (size_t i = 0; i < count; i++) changes[i] = csv_log_change(log, i, model);
  const rio_status status = rio_sim_replay(self->world, self->clock, changes, count);
  free(changes);
  return player_simulated(self, step, status);
}

/* Changes that fall at one instant are made together, before any condition sees them. */
static bool make_next_change(scenario_player *self) {
  self->is_stimulating = true;
  const bool was_due = rio_sim_step(self->world);
  self->is_stimulating = false;
  return was_due;
}

void stimuli_serve(scenario_player *self) {
  while (!player_failure(self) && make_next_change(self)) check_conditions(self);
}

/* The step that laid the wire which now drives this input. */
static const scenario_step *wire_to(const scenario_player *self, point input) {
  const scenario_step *found = NULL;
  for (size_t i = 0; i < self->position; i++) {
    const scenario_step *step = script_step(self->script, self->chosen, i);
    const bool is_wire = step->form->play == play_wire || step->form->play == play_inverted_wire;
    if (is_wire && point_equals(step_point_at(step, 1), input)) found = step;
  }
  assert(found);
  return found;
}

void stimuli_notice(scenario_player *self, const rio_event *event) {
  player_remember(self, &(rio_sim_change){event->time, {event->io, event->index}, event->value});
  rio_sim_notice(self->world, event);
  point input;
  const rio_status failure = rio_sim_failure(self->world, &input);
  if (failure == RIO_NO_MEMORY) host_out_of_memory();
  if (failure != RIO_OK)
    player_fail(self, wire_to(self, input), "a wire holds at most %d changes on their way",
                RIO_SIM_WIRE_CAPACITY);
}
