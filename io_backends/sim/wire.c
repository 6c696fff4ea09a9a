/* An input that follows an output, some time later. */
#include "io_backends/sim/world.h"

static bool send(sim_driver *driver, rio_time arrival, rio_num value) {
  return rio_sim_enqueue(driver, arrival, driver->wire.inverted ? RIO_NUM(!value) : value);
}

static void follow(rio_sim *sim, sim_driver *driver, const rio_sim_change *output) {
  if (!sim_same_pin(output->pin, driver->wire.output)) return;
  if (driver->queue.end - driver->queue.first >= RIO_SIM_WIRE_CAPACITY)
    rio_sim_fail(sim, driver, RIO_BUSY);
  else if (!send(driver, output->time + driver->wire.delay, output->value))
    rio_sim_fail(sim, driver, RIO_NO_MEMORY);
}

rio_status rio_sim_wire(rio_sim *sim, rio_time start, rio_sim_pin output, rio_sim_pin input,
                        bool inverted, rio_time delay) {
  static const sim_behaviour behaviour = {.advance = rio_sim_play_queue, .follow = follow};
  const bool is_digital = output.kind == RIO_DO;
  if (!sim_is_start(start) || !sim_is_span(delay) || (inverted && !is_digital)) return RIO_INVALID;
  rio_status status = rio_sim_check_pin(sim, output, SIM_KIND(RIO_DO) | SIM_KIND(RIO_AO));
  if (status == RIO_OK)
    status = rio_sim_check_pin(sim, input, SIM_KIND(is_digital ? RIO_DI : RIO_AI));
  if (status != RIO_OK) return status;

  /* The present level arrives at once, as if the two had always been joined. */
  sim_driver driver = {&behaviour, input, RIO_FOREVER, .wire = {output, delay, inverted}};
  if (!send(&driver, start, rio_sim_read(sim, output))) return RIO_NO_MEMORY;
  status = rio_sim_attach(sim, &driver);
  if (status != RIO_OK) rio_sim_free_queue(&driver.queue);
  return status;
}
