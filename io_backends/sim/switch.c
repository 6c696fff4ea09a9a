/* A digital input that follows the level of an analog one, as a float switch does. */
#include "io_backends/sim/world.h"

static void advance(rio_sim *sim, sim_driver *driver) {
  sim_switch *contact = &driver->contact;
  const rio_num level = rio_sim_read(sim, contact->analog);
  if (level > contact->upper) contact->is_above = true;
  if (level < contact->lower) contact->is_above = false;
  rio_sim_drive(sim, driver->input, RIO_NUM(contact->is_above == contact->is_high_above));
  driver->due = RIO_FOREVER;
}

/* It changes with the level, so that nothing can see the one without the other. */
static void sense(rio_sim *sim, sim_driver *driver, rio_sim_pin analog) {
  if (sim_same_pin(analog, driver->contact.analog)) advance(sim, driver);
}

rio_status rio_sim_switch(rio_sim *sim, rio_time start, rio_sim_pin analog, rio_sim_pin input,
                          bool trips_above, bool tripped_level, double trip, double reset) {
  static const sim_behaviour behaviour = {.advance = advance, .sense = sense};
  const double upper = trips_above ? trip : reset, lower = trips_above ? reset : trip;
  if (!sim_is_start(start) || !sim_is_level(upper) || !sim_is_level(lower) || lower > upper)
    return RIO_INVALID;
  rio_status status = rio_sim_check_pin(sim, analog, SIM_KIND(RIO_AI));
  if (status == RIO_OK) status = rio_sim_check_pin(sim, input, SIM_KIND(RIO_DI));
  if (status != RIO_OK) return status;
  const sim_switch contact = {analog, rio_num_from_double(lower), rio_num_from_double(upper),
                              .is_high_above = tripped_level == trips_above,
                              .is_above = !trips_above};
  return rio_sim_attach(sim, &(sim_driver){&behaviour, input, start, .contact = contact});
}
