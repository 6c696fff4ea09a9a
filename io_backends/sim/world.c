/* The set of drivers, and when each one acts. */
#include "io_backends/sim/world.h"

#include <assert.h>
#include <stdlib.h>

rio_status rio_sim_new(rio_vm *vm, rio_sim **sim) {
  *sim = NULL;
  if (!vm) return RIO_INVALID;
  *sim = malloc(sizeof **sim);
  if (!*sim) return RIO_NO_MEMORY;
  **sim = (rio_sim){.vm = vm};
  return RIO_OK;
}

void rio_sim_free_drivers(sim_driver *drivers, size_t count) {
  for (size_t i = 0; i < count; i++) rio_sim_free_queue(&drivers[i].queue);
  free(drivers);
}

void rio_sim_free(rio_sim *sim) {
  if (!sim) return;
  rio_sim_free_drivers(sim->drivers, sim->count);
  free(sim);
}

void rio_sim_listen(rio_sim *sim, void (*tell)(void *user, const rio_sim_change *change),
                    void *user) {
  sim->tell = tell;
  sim->user = user;
}

sim_driver *rio_sim_driver_of(const rio_sim *sim, rio_sim_pin input) {
  for (size_t i = 0; i < sim->count; i++)
    if (sim_same_pin(sim->drivers[i].input, input) && !sim->drivers[i].behaviour->is_part)
      return &sim->drivers[i];
  return NULL;
}

static void detach(rio_sim *sim, rio_sim_pin input) {
  assert(!sim->is_stepping);
  for (size_t i = sim->count; i-- > 0;) {
    if (!sim_same_pin(sim->drivers[i].input, input)) continue;
    rio_sim_free_queue(&sim->drivers[i].queue);
    sim->count--;
    sim->drivers[i] = sim->drivers[sim->count];
  }
}

bool rio_sim_reserve(rio_sim *sim, size_t more) {
  assert(!sim->is_stepping);
  if (sim->count + more <= sim->capacity) return true;
  const size_t capacity = 2 * (sim->count + more);
  sim_driver *grown = realloc(sim->drivers, capacity * sizeof *grown);
  if (!grown) return false;
  sim->drivers = grown;
  sim->capacity = capacity;
  return true;
}

rio_status rio_sim_attach(rio_sim *sim, const sim_driver *driver) {
  if (sim->is_stepping) return RIO_IN_CALLBACK;
  if (!rio_sim_reserve(sim, 1)) return RIO_NO_MEMORY;
  if (!driver->behaviour->is_part) detach(sim, driver->input);
  sim->drivers[sim->count++] = *driver;
  return RIO_OK;
}

rio_status rio_sim_set(rio_sim *sim, rio_time start, rio_sim_pin input, double level) {
  if (sim->is_stepping) return RIO_IN_CALLBACK;
  if (!sim_is_start(start) || !sim_is_level(level)) return RIO_INVALID;
  if (input.kind == RIO_DI && level != 0 && level != 1) return RIO_INVALID;
  const rio_status status = rio_sim_check_pin(sim, input, SIM_INPUTS);
  if (status != RIO_OK) return status;
  sim_driver *driver = rio_sim_driver_of(sim, input);
  if (driver && driver->behaviour->disturb)
    driver->behaviour->disturb(driver, start, level);
  else
    detach(sim, input);
  rio_sim_drive_level(sim, input, level);
  return RIO_OK;
}

rio_time rio_sim_next(const rio_sim *sim) {
  rio_time next = RIO_FOREVER;
  for (size_t i = 0; i < sim->count; i++) next = sim_earlier(next, sim->drivers[i].due);
  return next;
}

bool rio_sim_step(rio_sim *sim) {
  const rio_time due = rio_sim_next(sim);
  if (sim->is_stepping || due == RIO_FOREVER || due > rio_now(sim->vm)) return false;
  sim->is_stepping = true;
  for (size_t i = 0; i < sim->count; i++) {
    sim_driver *driver = &sim->drivers[i];
    if (driver->due != due) continue;
    driver->behaviour->advance(sim, driver);
    assert(driver->due >= due);
  }
  sim->is_stepping = false;
  return true;
}

void rio_sim_notice(rio_sim *sim, const rio_event *event) {
  if (event->kind != RIO_EVENT_OUTPUT) return;
  const rio_sim_change output = {event->time, {event->io, event->index}, event->value};
  const rio_time was_due = rio_sim_next(sim);
  for (size_t i = 0; i < sim->count; i++) {
    sim_driver *driver = &sim->drivers[i];
    if (driver->behaviour->follow) driver->behaviour->follow(sim, driver, &output);
  }
  if (rio_sim_next(sim) < was_due) rio_pause(sim->vm);
}

void rio_sim_fail(rio_sim *sim, const sim_driver *driver, rio_status why) {
  if (sim->failure != RIO_OK) return;
  sim->failure = why;
  sim->failed_input = driver->input;
  rio_pause(sim->vm);
}

rio_status rio_sim_failure(const rio_sim *sim, rio_sim_pin *input) {
  if (input && sim->failure != RIO_OK) *input = sim->failed_input;
  return sim->failure;
}
