/* The controller's points, as the world reads and drives them. */
#include <math.h>

#include "io_backends/sim/world.h"

rio_status rio_sim_check_pin(const rio_sim *sim, rio_sim_pin pin, unsigned kinds) {
  if ((unsigned)pin.kind > RIO_ENCODER || !(kinds & SIM_KIND(pin.kind))) return RIO_INVALID;
  rio_num value;
  const rio_status status = rio_get_io(sim->vm, pin.kind, pin.index, &value);
  /* A point whose device is away still exists. */
  return status == RIO_BUSY ? RIO_OK : status;
}

rio_num rio_sim_read(const rio_sim *sim, rio_sim_pin pin) {
  rio_num value = 0;
  rio_get_io(sim->vm, pin.kind, pin.index, &value);
  return value;
}

void rio_sim_drive(rio_sim *sim, rio_sim_pin input, rio_num value) {
  if (rio_sim_read(sim, input) == value) return;
  rio_set_io(sim->vm, input.kind, input.index, value);
  const rio_sim_change made = {rio_now(sim->vm), input, value};
  if (sim->tell) sim->tell(sim->user, &made);
}

void rio_sim_drive_level(rio_sim *sim, rio_sim_pin input, double level) {
  rio_sim_drive(sim, input, rio_num_from_double(input.kind == RIO_ENCODER ? round(level) : level));
}
