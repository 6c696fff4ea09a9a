/* The controller's points, as the world reads and drives them. */
#include <math.h>

#include "io_backends/sim/world.h"

enum { FIRST_PWM_OUTPUT = 14 };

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

double rio_sim_drive_of(const rio_sim *sim, rio_sim_pin output) {
  rio_num duty = -1;
  if (output.kind == RIO_DO && output.index >= FIRST_PWM_OUTPUT)
    rio_get_io(sim->vm, RIO_PWM_DUTY, output.index - FIRST_PWM_OUTPUT, &duty);
  return duty >= 0 ? rio_num_to_double(duty) / 100 : rio_num_to_double(rio_sim_read(sim, output));
}

void rio_sim_drive(rio_sim *sim, rio_sim_pin input, rio_num value) {
  if (rio_sim_read(sim, input) == value) return;
  rio_set_io(sim->vm, input.kind, input.index, value);
  const rio_sim_change made = {rio_now(sim->vm), input, value};
  if (sim->tell) sim->tell(sim->user, &made);
  for (size_t i = 0; input.kind == RIO_AI && i < sim->count; i++) {
    sim_driver *driver = &sim->drivers[i];
    if (driver->behaviour->sense) driver->behaviour->sense(sim, driver, input);
  }
}

void rio_sim_drive_level(rio_sim *sim, rio_sim_pin input, double level) {
  rio_sim_drive(sim, input, rio_num_from_double(input.kind == RIO_ENCODER ? round(level) : level));
}
