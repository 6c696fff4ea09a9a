/* Inputs that follow a log. Each gets a driver of its own, so each can be replaced alone. */
#include <assert.h>

#include "io_backends/sim/world.h"

static rio_status check_log(const rio_sim *sim, const rio_sim_change *changes, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (!sim_is_span(changes[i].time)) return RIO_INVALID;
    if (i > 0 && changes[i].time < changes[i - 1].time) return RIO_INVALID;
    if (changes[i].value == RIO_STALE) return RIO_INVALID;
    const rio_status status = rio_sim_check_pin(sim, changes[i].pin, SIM_INPUTS);
    if (status != RIO_OK) return status;
  }
  return RIO_OK;
}

static bool add_change(rio_sim *draft, rio_time start, const rio_sim_change *change) {
  static const sim_behaviour behaviour = {.advance = rio_sim_play_queue};
  if (!rio_sim_driver_of(draft, change->pin)) {
    const sim_driver added = {&behaviour, change->pin, .due = RIO_FOREVER};
    if (rio_sim_attach(draft, &added) != RIO_OK) return false;
  }
  return rio_sim_enqueue(rio_sim_driver_of(draft, change->pin), start + change->time,
                         change->value);
}

static bool move_drivers(rio_sim *from, rio_sim *to) {
  if (!rio_sim_reserve(to, from->count)) return false;
  for (size_t i = 0; i < from->count; i++) {
    const rio_status status = rio_sim_attach(to, &from->drivers[i]);
    assert(status == RIO_OK);
    (void)status;
  }
  from->count = 0;
  return true;
}

/* The drivers are put together in a world of their own, so that a failure changes nothing. */
rio_status rio_sim_replay(rio_sim *sim, rio_time start, const rio_sim_change *changes,
                          size_t count) {
  if (sim->is_stepping) return RIO_IN_CALLBACK;
  if (!sim_is_start(start)) return RIO_INVALID;
  rio_sim *draft = NULL;
  rio_status status = check_log(sim, changes, count);
  if (status == RIO_OK) status = rio_sim_new(sim->vm, &draft);
  for (size_t i = 0; status == RIO_OK && i < count; i++)
    if (!add_change(draft, start, &changes[i])) status = RIO_NO_MEMORY;
  for (size_t i = 0; status == RIO_OK && i < draft->count; i++)
    if (!rio_sim_seal_queue(&draft->drivers[i].queue)) status = RIO_NO_MEMORY;
  if (status == RIO_OK && !move_drivers(draft, sim)) status = RIO_NO_MEMORY;
  rio_sim_free(draft);
  return status;
}
