/* A train of pulses, which leaves its input as it found it. */
#include "io_backends/sim/world.h"

static void advance(rio_sim *sim, sim_driver *driver) {
  sim_pulse *pulse = &driver->pulse;
  const bool is_leading = pulse->edges_left % 2 == 0;
  rio_sim_drive(sim, driver->input, RIO_NUM(is_leading != pulse->rests_high));
  const rio_time half = pulse->period / 2;
  driver->due += is_leading ? half : pulse->period - half;
  pulse->edges_left--;
  if (pulse->edges_left == 0) driver->due = RIO_FOREVER;
}

rio_status rio_sim_pulse(rio_sim *sim, rio_time start, rio_sim_pin input, int32_t count,
                         rio_time period) {
  static const sim_behaviour behaviour = {.advance = advance};
  if (!sim_is_start(start) || !sim_is_span(period) || period < 2 || count < 1) return RIO_INVALID;
  const rio_status status = rio_sim_check_pin(sim, input, SIM_KIND(RIO_DI));
  if (status != RIO_OK) return status;
  const sim_pulse pulse = {period, 2 * (int64_t)count, rio_sim_read(sim, input) != 0};
  const sim_driver driver = {&behaviour, input, start, .pulse = pulse};
  return rio_sim_attach(sim, &driver);
}
