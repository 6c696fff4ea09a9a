/* The steps that drive inputs. The drivers themselves are those of <riovm_sim.h>. */
#include <assert.h>

#include "host/duration.h"
#include "scenario/playing.h"

_Static_assert(DURATION_LIMIT <= RIO_SIM_LONGEST, "the world takes any time that a step can give");

/* Returns true, as a step that is over does. */
static bool finish(scenario_player *self, const scenario_step *step, rio_status status) {
  if (status == RIO_NO_MEMORY) host_out_of_memory();
  if (status == RIO_OK) return true;
  return player_fail(self, step, "this cannot be simulated: %s", rio_status_text(status));
}

bool play_set(scenario_player *self, const scenario_step *step) {
  const point input = step->points[0];
  if (!player_has_point(self, step, input)) return true;
  return finish(self, step, rio_sim_set(self->world, self->clock, input, step->numbers[0]));
}

bool play_fault(scenario_player *self, const scenario_step *step) {
  const rio_num bits = rio_num_from_double(step->numbers[0]);
  if (rio_set_io(self->vm, RIO_ENCODER_FAULT, step->points[0].index, bits) == RIO_OK) return true;
  return player_fail(self, step, "the %s has no such serial encoder",
                     rio_inspect(self->vm)->model->name);
}

bool play_ramp(scenario_player *self, const scenario_step *step) {
  const point input = step->points[0];
  const double from = step->numbers[0], to = step->numbers[1];
  if (!player_has_point(self, step, input)) return true;
  return finish(self, step, rio_sim_ramp(self->world, self->clock, input, from, to, step->time));
}

bool play_pulse(scenario_player *self, const scenario_step *step) {
  const point input = step->points[0];
  const int32_t count = (int32_t)step->numbers[0];
  if (!player_has_point(self, step, input)) return true;
  return finish(self, step, rio_sim_pulse(self->world, self->clock, input, count, step->time));
}

bool play_plant(scenario_player *self, const scenario_step *step) {
  const point input = step->points[0], output = step->points[1];
  const double gain = step->numbers[0];
  if (!player_has_point(self, step, output) || !player_has_point(self, step, input)) return true;
  return finish(self, step,
                rio_sim_plant(self->world, self->clock, output, input, gain, step->time));
}

static bool add_wire(scenario_player *self, const scenario_step *step, bool inverted) {
  const point output = step->points[0], input = step->points[1];
  if (!player_has_point(self, step, output) || !player_has_point(self, step, input)) return true;
  return finish(self, step,
                rio_sim_wire(self->world, self->clock, output, input, inverted, step->time));
}

bool play_wire(scenario_player *self, const scenario_step *step) {
  return add_wire(self, step, false);
}

bool play_inverted_wire(scenario_player *self, const scenario_step *step) {
  return add_wire(self, step, true);
}

bool play_replay(scenario_player *self, const scenario_step *step) {
  const csv_log *log = &step->log;
  for (size_t i = 0; i < log->count; i++)
    if (!player_has_point(self, step, log->items[i].pin)) return true;
  return finish(self, step, rio_sim_replay(self->world, self->clock, log->items, log->count));
}

/* Changes that fall at one instant are made together, before any condition sees them. */
void stimuli_serve(scenario_player *self) {
  while (!player_failure(self) && rio_sim_step(self->world)) check_conditions(self);
}

/* The step that laid the wire which now drives this input. */
static const scenario_step *wire_to(const scenario_player *self, point input) {
  const scenario_step *found = NULL;
  for (size_t i = 0; i < self->position; i++) {
    const scenario_step *step = script_step(self->script, self->chosen, i);
    const bool is_wire = step->form->play == play_wire || step->form->play == play_inverted_wire;
    if (is_wire && point_equals(step->points[1], input)) found = step;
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
