/* Saving a world and putting it back. A driver is plain data but for its queue, so a snapshot is a
 * copy of the array of drivers. */
#include <stdlib.h>
#include <string.h>

#include "io_backends/sim/world.h"

struct rio_sim_snapshot {
  char model[sizeof((rio_model){0}.name)]; /* whose pins the drivers were checked against */
  sim_driver *drivers;
  size_t count;
  rio_status failure;
  rio_sim_pin failed_input;
};

static const char *model_of(const rio_sim *sim) { return rio_inspect(sim->vm)->model->name; }

/* The order is kept, since it decides among drivers that are due at one instant. False if memory
 * ran out. A copy of no drivers is NULL. */
static bool copy_drivers(const sim_driver *drivers, size_t count, sim_driver **copy) {
  *copy = NULL;
  if (count == 0) return true;
  sim_driver *made = malloc(count * sizeof *made);
  if (!made) return false;
  for (size_t i = 0; i < count; i++) {
    made[i] = drivers[i];
    if (rio_sim_copy_queue(&drivers[i].queue, &made[i].queue)) continue;
    rio_sim_free_drivers(made, i);
    return false;
  }
  *copy = made;
  return true;
}

rio_status rio_sim_save(const rio_sim *sim, rio_sim_snapshot **snapshot) {
  *snapshot = NULL;
  if (sim->is_stepping) return RIO_IN_CALLBACK;
  rio_sim_snapshot *made = malloc(sizeof *made);
  if (!made) return RIO_NO_MEMORY;
  *made = (rio_sim_snapshot){
      .count = sim->count, .failure = sim->failure, .failed_input = sim->failed_input};
  memcpy(made->model, model_of(sim), sizeof made->model);
  if (!copy_drivers(sim->drivers, sim->count, &made->drivers)) {
    free(made);
    return RIO_NO_MEMORY;
  }
  *snapshot = made;
  return RIO_OK;
}

rio_status rio_sim_restore(rio_sim *sim, const rio_sim_snapshot *snapshot) {
  if (sim->is_stepping) return RIO_IN_CALLBACK;
  if (!snapshot || strcmp(snapshot->model, model_of(sim)) != 0) return RIO_INVALID;
  sim_driver *drivers;
  if (!copy_drivers(snapshot->drivers, snapshot->count, &drivers)) return RIO_NO_MEMORY;
  rio_sim_free_drivers(sim->drivers, sim->count);
  sim->drivers = drivers;
  sim->count = snapshot->count;
  sim->capacity = snapshot->count;
  sim->failure = snapshot->failure;
  sim->failed_input = snapshot->failed_input;
  return RIO_OK;
}

void rio_sim_snapshot_free(rio_sim_snapshot *snapshot) {
  if (!snapshot) return;
  rio_sim_free_drivers(snapshot->drivers, snapshot->count);
  free(snapshot);
}

size_t rio_sim_snapshot_size(const rio_sim_snapshot *snapshot) {
  if (!snapshot) return 0;
  size_t size = sizeof *snapshot + snapshot->count * sizeof *snapshot->drivers;
  for (size_t i = 0; i < snapshot->count; i++) {
    const sim_queue *queue = &snapshot->drivers[i].queue;
    if (!queue->owners) size += queue->capacity * sizeof *queue->items;
  }
  return size;
}
