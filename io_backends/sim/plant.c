/* A first-order process between an output and an analog input. */
#include <math.h>

#include "io_backends/sim/world.h"

#define SHORTEST_STEP (100 * RIO_MICROSECOND)

enum { STEPS_PER_LAG = 1000 };

/* A plant sleeps once it is nearer to its goal than a rio_num can tell. */
static const double SETTLED = 1e-6;

/* This is exact, since the goal has been constant. */
static void settle_until(sim_plant *plant, rio_time time) {
  if (time < plant->since) return;
  const double lags = plant->lag ? (double)(time - plant->since) / (double)plant->lag : INFINITY;
  plant->level = plant->goal + (plant->level - plant->goal) * exp(-lags);
  plant->since = time;
}

/* Samples fall on a fixed grid, however often the output changes. */
static rio_time next_sample(const sim_plant *plant, rio_time after) {
  const rio_time step = sim_later(plant->lag / STEPS_PER_LAG, SHORTEST_STEP);
  return after - after % step + step;
}

static void advance(rio_sim *sim, sim_driver *driver) {
  sim_plant *plant = &driver->plant;
  settle_until(plant, driver->due);
  rio_sim_drive_level(sim, driver->input, plant->level);
  const bool has_settled = fabs(plant->goal - plant->level) < SETTLED;
  driver->due = has_settled ? RIO_FOREVER : next_sample(plant, driver->due);
}

static void follow(rio_sim *sim, sim_driver *driver, const rio_sim_change *output) {
  sim_plant *plant = &driver->plant;
  if (!sim_same_pin(output->pin, plant->output) && output->pin.kind != RIO_PWM_DUTY) return;
  settle_until(plant, output->time);
  plant->goal = plant->offset + plant->gain * rio_sim_drive_of(sim, plant->output);
  driver->due = sim_earlier(driver->due, next_sample(plant, output->time));
}

static void disturb(sim_driver *driver, rio_time time, double level) {
  driver->plant.level = level;
  driver->plant.since = time;
  driver->due = time;
}

rio_status rio_sim_plant(rio_sim *sim, rio_time start, rio_sim_pin output, rio_sim_pin input,
                         double gain, rio_time lag) {
  return rio_sim_offset_plant(sim, start, output, input, gain, 0, lag);
}

rio_status rio_sim_offset_plant(rio_sim *sim, rio_time start, rio_sim_pin output, rio_sim_pin input,
                                double gain, double offset, rio_time lag) {
  static const sim_behaviour behaviour = {.advance = advance, .follow = follow, .disturb = disturb};
  if (!sim_is_start(start) || !sim_is_span(lag) || !sim_is_level(gain) || !sim_is_level(offset))
    return RIO_INVALID;
  rio_status status = rio_sim_check_pin(sim, output, SIM_KIND(RIO_DO) | SIM_KIND(RIO_AO));
  if (status == RIO_OK) status = rio_sim_check_pin(sim, input, SIM_KIND(RIO_AI));
  if (status != RIO_OK) return status;
  const sim_plant plant = {
      .output = output,
      .gain = gain,
      .offset = offset,
      .lag = lag,
      .level = rio_num_to_double(rio_sim_read(sim, input)),
      .goal = offset + gain * rio_sim_drive_of(sim, output),
      .since = start,
  };
  const sim_driver driver = {&behaviour, input, start, .plant = plant};
  return rio_sim_attach(sim, &driver);
}
