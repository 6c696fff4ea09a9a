/* An analog input that is the sum over time of several flows. */
#include <math.h>

#include "io_backends/sim/world.h"

#define SHORTEST_STEP (100 * RIO_MICROSECOND)

enum { STEPS_FROM_EMPTY_TO_FULL = 10000 };

static double clamp(const sim_tank *tank, double level) {
  return fmin(fmax(level, tank->lowest), tank->highest);
}

/* This is exact, since the rate has been constant. */
static void fill_until(sim_tank *tank, rio_time time) {
  if (time < tank->since) return;
  const double seconds = (double)(time - tank->since) / (double)RIO_SECOND;
  tank->level = clamp(tank, tank->level + tank->rate * seconds);
  tank->since = time;
}

static double rate_of(const rio_sim *sim, const sim_flow *flow) {
  if (!flow->has_output) return flow->rate;
  const double share = (rio_sim_drive_of(sim, flow->output) - flow->off) / (flow->on - flow->off);
  return flow->rate * fmax(share, 0);
}

static bool is_flow_of(const sim_driver *driver, rio_sim_pin tank) {
  return driver->behaviour->is_part && sim_same_pin(driver->input, tank);
}

/* A tank sleeps while its level is still. */
static rio_time next_sample(const sim_tank *tank) {
  const double end = tank->rate > 0 ? tank->highest : tank->lowest;
  if (tank->rate == 0 || tank->level == end) return RIO_FOREVER;
  const double step = (tank->highest - tank->lowest) / STEPS_FROM_EMPTY_TO_FULL;
  const double span = fmin(step / fabs(tank->rate) * (double)RIO_SECOND, (double)RIO_SIM_LONGEST);
  return tank->since + sim_later((rio_time)span, SHORTEST_STEP);
}

static void advance(rio_sim *sim, sim_driver *driver) {
  sim_tank *tank = &driver->tank;
  fill_until(tank, driver->due);
  rio_sim_drive_level(sim, driver->input, tank->level);
  driver->due = next_sample(tank);
}

static void disturb(sim_driver *driver, rio_time time, double level) {
  driver->tank.level = clamp(&driver->tank, level);
  driver->tank.since = time;
  driver->due = time;
}

static const sim_behaviour tank_behaviour = {.advance = advance, .disturb = disturb};

rio_status rio_sim_tank(rio_sim *sim, rio_time start, rio_sim_pin input, double lowest,
                        double highest) {
  if (!sim_is_start(start) || !sim_is_level(lowest) || !sim_is_level(highest) || lowest >= highest)
    return RIO_INVALID;
  const rio_status status = rio_sim_check_pin(sim, input, SIM_KIND(RIO_AI));
  if (status != RIO_OK) return status;
  sim_driver driver = {&tank_behaviour, input, start, .tank = {lowest, highest, .since = start}};
  driver.tank.level = clamp(&driver.tank, rio_num_to_double(rio_sim_read(sim, input)));
  return rio_sim_attach(sim, &driver);
}

/* ---- Flows ----------------------------------------------------------------------------------- */

/* The old rate holds until `time`, and the present flows from then on. */
static void add_up_flows(rio_sim *sim, rio_sim_pin input, rio_time time) {
  sim_driver *driver = rio_sim_driver_of(sim, input);
  sim_tank *tank = &driver->tank;
  fill_until(tank, time);
  tank->rate = 0;
  for (size_t i = 0; i < sim->count; i++)
    if (is_flow_of(&sim->drivers[i], input)) tank->rate += rate_of(sim, &sim->drivers[i].flow);
  driver->due = sim_earlier(driver->due, next_sample(tank));
}

static void follow(rio_sim *sim, sim_driver *driver, const rio_sim_change *output) {
  const sim_flow *flow = &driver->flow;
  const bool is_own = sim_same_pin(flow->output, output->pin) || output->pin.kind == RIO_PWM_DUTY;
  if (flow->has_output && is_own) add_up_flows(sim, driver->input, output->time);
}

static bool is_same_flow(const sim_flow *a, const sim_flow *b) {
  if (a->has_output != b->has_output || a->is_drain != b->is_drain) return false;
  return !a->has_output || sim_same_pin(a->output, b->output);
}

static sim_driver *find_flow(const rio_sim *sim, rio_sim_pin tank, const sim_flow *like) {
  for (size_t i = 0; i < sim->count; i++)
    if (is_flow_of(&sim->drivers[i], tank) && is_same_flow(&sim->drivers[i].flow, like))
      return &sim->drivers[i];
  return NULL;
}

static rio_status add_flow(rio_sim *sim, rio_time start, rio_sim_pin input, sim_flow flow) {
  static const sim_behaviour behaviour = {.follow = follow, .is_part = true};
  if (sim->is_stepping) return RIO_IN_CALLBACK;
  if (!sim_is_start(start) || !sim_is_level(flow.rate)) return RIO_INVALID;
  const sim_driver *tank = rio_sim_driver_of(sim, input);
  if (!tank || tank->behaviour != &tank_behaviour) return RIO_NOT_FOUND;
  if (flow.is_drain) flow.rate = -flow.rate;
  sim_driver *old = find_flow(sim, input, &flow);
  const sim_driver added = {&behaviour, input, RIO_FOREVER, .flow = flow};
  if (old) *old = added;
  const rio_status status = old ? RIO_OK : rio_sim_attach(sim, &added);
  if (status == RIO_OK) add_up_flows(sim, input, start);
  return status;
}

rio_status rio_sim_steady_flow(rio_sim *sim, rio_time start, rio_sim_pin tank, bool is_drain,
                               double rate) {
  return add_flow(sim, start, tank, (sim_flow){.is_drain = is_drain, .rate = rate});
}

rio_status rio_sim_driven_flow(rio_sim *sim, rio_time start, rio_sim_pin tank, bool is_drain,
                               double rate, rio_sim_pin output, double off, double on) {
  if (!sim_is_level(off) || !sim_is_level(on) || fabs(on - off) < 1.0 / RIO_NUM_ONE)
    return RIO_INVALID;
  const rio_status status = rio_sim_check_pin(sim, output, SIM_KIND(RIO_DO) | SIM_KIND(RIO_AO));
  if (status != RIO_OK) return status;
  return add_flow(sim, start, tank, (sim_flow){true, is_drain, output, rate, off, on});
}
