/* An input that moves steadily from one level to another. */
#include "io_backends/sim/world.h"

enum { FEWEST_STEPS = 100, MOST_STEPS = 100000 };

static rio_time step_length(rio_time span) {
  const rio_time usual = sim_earlier(RIO_MILLISECOND, span / FEWEST_STEPS);
  return sim_later(sim_later(usual, span / MOST_STEPS), 1);
}

static void advance(rio_sim *sim, sim_driver *driver) {
  const sim_ramp *ramp = &driver->ramp;
  const rio_time elapsed = driver->due - ramp->start;
  const bool is_over = elapsed >= ramp->span;
  const double part = is_over ? 1 : (double)elapsed / (double)ramp->span;
  rio_sim_drive_level(sim, driver->input, ramp->from + (ramp->to - ramp->from) * part);
  const rio_time next = driver->due + step_length(ramp->span);
  driver->due = is_over ? RIO_FOREVER : sim_earlier(next, ramp->start + ramp->span);
}

rio_status rio_sim_ramp(rio_sim *sim, rio_time start, rio_sim_pin input, double from, double to,
                        rio_time span) {
  static const sim_behaviour behaviour = {.advance = advance};
  if (!sim_is_start(start) || !sim_is_span(span)) return RIO_INVALID;
  if (!sim_is_level(from) || !sim_is_level(to)) return RIO_INVALID;
  const rio_status status = rio_sim_check_pin(sim, input, SIM_KIND(RIO_AI) | SIM_KIND(RIO_ENCODER));
  if (status != RIO_OK) return status;
  const sim_driver driver = {&behaviour, input, start, .ramp = {start, span, from, to}};
  return rio_sim_attach(sim, &driver);
}
