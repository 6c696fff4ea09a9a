/* The steps that simulate a process: plants, tanks, their flows, and float switches. */
#include <math.h>

#include "scenario/playing.h"
#include "scenario/reader/reading.h"

static const rio_model *model_of(const scenario_player *self) {
  return rio_inspect(self->vm)->model;
}

/* The input approaches the gain times the output, each in the units of its name. In volts that is a
 * straight line, which two outputs fix. */
bool play_plant(scenario_player *self, const scenario_step *step) {
  if (!player_has_points(self, step)) return true;
  const point_name *input = &step->points[0].name, *output = &step->points[1].name;
  const rio_model *model = model_of(self);
  double goals[2];
  for (int volts = 0; volts < 2; volts++)
    goals[volts] =
        name_to_volts(input, model, step->numbers[0] * name_from_volts(output, model, volts));
  return player_simulated(self, step,
                          rio_sim_offset_plant(self->world, self->clock, output->at, input->at,
                                               goals[1] - goals[0], goals[0], step->time));
}

bool play_tank(scenario_player *self, const scenario_step *step) {
  if (!player_has_points(self, step)) return true;
  const double first = player_level(self, step, 0, 0), second = player_level(self, step, 0, 1);
  if (first == second) return player_fail(self, step, "a tank's two ends are at the same level");
  return player_simulated(self, step,
                          rio_sim_tank(self->world, self->clock, step_point_at(step, 0),
                                       fmin(first, second), fmax(first, second)));
}

/* ---- Flows ----------------------------------------------------------------------------------- */

/* A scaled output runs over its range. Any other gives the rate for each volt, or while it is on.
 */
static rio_status add_driven_flow(scenario_player *self, const scenario_step *step, bool is_drain,
                                  double rate) {
  const point_name *output = &step->points[1].name;
  double ends[2] = {0, 1};
  for (int i = 0; i < 2 && name_is_scaled(output); i++)
    ends[i] = name_to_volts(output, model_of(self), output->scale.range[i]);
  return rio_sim_driven_flow(self->world, self->clock, step_point_at(step, 0), is_drain, rate,
                             output->at, ends[0], ends[1]);
}

static bool add_flow(scenario_player *self, const scenario_step *step, bool is_drain) {
  if (!player_has_points(self, step)) return true;
  const double zero = level_to_volts(&step->points[0].name, model_of(self), 0, step->units[0]);
  const double volts = player_level(self, step, 0, 0) - zero;
  const double rate = volts * (double)RIO_SECOND / (double)step->time;
  const rio_status status =
      step->points[1].written.start
          ? add_driven_flow(self, step, is_drain, rate)
          : rio_sim_steady_flow(self->world, self->clock, step_point_at(step, 0), is_drain, rate);
  const text_span tank = step->points[0].written;
  if (status == RIO_NOT_FOUND)
    return player_fail(self, step, "%.*s is not a tank\nMake it one first: `tank %.*s from 0 to 5`",
                       SPAN_ARGUMENTS(tank), SPAN_ARGUMENTS(tank));
  return player_simulated(self, step, status);
}

bool play_fill(scenario_player *self, const scenario_step *step) {
  return add_flow(self, step, false);
}

bool play_drain(scenario_player *self, const scenario_step *step) {
  return add_flow(self, step, true);
}

/* ---- Floats ---------------------------------------------------------------------------------- */

/* A float's numbers. */
enum { TRIPPED_LEVEL, IS_ABOVE, TRIP, RESET };

/* A float with no level to reset at does so where it trips. */
bool prepare_plain_float(script_reader *reader, scenario_step *step) {
  (void)reader;
  step->numbers[RESET] = step->numbers[TRIP];
  step->units[RESET] = step->units[TRIP];
  return true;
}

/* Above and below are of the quantity, and a sensor that looks down gives less signal for more. */
bool play_float(scenario_player *self, const scenario_step *step) {
  if (!player_has_points(self, step)) return true;
  const point_name *analog = &step->points[1].name;
  const bool is_reversed =
      name_is_scaled(analog) && analog->scale.range[1] < analog->scale.range[0];
  const bool is_above = step->numbers[IS_ABOVE] != 0, trips_above = is_above != is_reversed;
  const double trip = player_level(self, step, 1, TRIP), reset = player_level(self, step, 1, RESET);
  if (trips_above ? reset > trip : reset < trip)
    return player_fail(self, step, "a float that trips %s a level resets at a %s one",
                       is_above ? "above" : "below", is_above ? "lower" : "higher");
  return player_simulated(self, step,
                          rio_sim_switch(self->world, self->clock, analog->at,
                                         step_point_at(step, 0), trips_above,
                                         step->numbers[TRIPPED_LEVEL] != 0, trip, reset));
}
