/* A first-order process between an output and an analog input. */
#include <math.h>

#include "io_backends/sim/world.h"

#define SHORTEST_STEP (100 * RIO_MICROSECOND)

enum { STEPS_PER_LAG = 1000, FIRST_PWM_OUTPUT = 14 };

/* A plant sleeps once it is nearer to its goal than a rio_num can tell. */
static const double SETTLED = 1e-6;

/* An output under PWM counts for its mean. */
static double drive_of(const rio_sim *sim, rio_sim_pin output) {
  rio_num duty = -1;
  if (output.kind == RIO_DO && output.index >= FIRST_PWM_OUTPUT)
    rio_get_io(sim->vm, RIO_PWM_DUTY, output.index - FIRST_PWM_OUTPUT, &duty);
  return duty >= 0 ? rio_num_to_double(duty) / 100 : rio_num_to_double(rio_sim_read(sim, output));
}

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
  plant->goal = plant->gain * drive_of(sim, plant->output);
  driver->due = sim_earlier(driver->due, next_sample(plant, output->time));
}

static void disturb(sim_driver *driver, rio_time time, double level) {
  driver->plant.level = level;
  driver->plant.since = time;
  driver->due = time;
}

rio_status rio_sim_plant(rio_sim *sim, rio_time start, rio_sim_pin output, rio_sim_pin input,
                         double gain, rio_time lag) {
  static const sim_behaviour behaviour = {advance, follow, disturb};
  if (!sim_is_start(start) || !sim_is_span(lag) || !sim_is_level(gain)) return RIO_INVALID;
  rio_status status = rio_sim_check_pin(sim, output, SIM_KIND(RIO_DO) | SIM_KIND(RIO_AO));
  if (status == RIO_OK) status = rio_sim_check_pin(sim, input, SIM_KIND(RIO_AI));
  if (status != RIO_OK) return status;
  const sim_plant plant = {
      .output = output,
      .gain = gain,
      .lag = lag,
      .level = rio_num_to_double(rio_sim_read(sim, input)),
      .goal = gain * drive_of(sim, output),
      .since = start,
  };
  const sim_driver driver = {&behaviour, input, start, .plant = plant};
  return rio_sim_attach(sim, &driver);
}
