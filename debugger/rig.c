#include "debugger/rig.h"

#include <assert.h>
#include <stdlib.h>

#include "host/duration.h"

/* ---- A network with nobody on it ------------------------------------------------------------- */

static void send_nowhere(void *user, int handle, const void *bytes, size_t length) {
  (void)user, (void)handle, (void)bytes, (void)length;
}

/* As under `riovm run`, the program learns of it at the end of the line. */
static void connect_nowhere(void *user, int handle, const rio_peer *peer) {
  rig *self = user;
  self->connecting |= UINT32_C(1) << handle;
  if (!self->is_replay && self->options.on_unreachable)
    self->options.on_unreachable(self->options.config.user, peer);
  rio_pause(self->vm);
}

static void close_handle(void *user, int handle) {
  rig *self = user;
  self->connecting &= ~(UINT32_C(1) << handle);
}

static void swap_handles(void *user, int first, int second) {
  rig *self = user;
  if ((self->connecting >> first ^ self->connecting >> second) & 1)
    self->connecting ^= UINT32_C(1) << first | UINT32_C(1) << second;
}

/* A typed command that waited for one handle may go on to ask for another. */
static void refuse_connections(rig *self) {
  while (self->connecting) {
    int handle = 0;
    while (!(self->connecting >> handle & 1)) handle++;
    close_handle(self, handle);
    rio_port_notify(self->vm, handle, RIO_PORT_UNREACHABLE);
  }
}

/* ---- Making and running ---------------------------------------------------------------------- */

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  rig *self = user;
  const rio_config *host = &self->options.config;
  if (!self->vm) return;
  if (self->player) player_notice(self->player, event);
  if (self->listen) self->listen(self->listener, event);
  if (!self->is_replay && host->on_event) host->on_event(host->user, vm, event);
}

rig *rig_new(const rig_options *options, text_buffer *problem) {
  static const rio_network nobody = {sizeof nobody, send_nowhere, connect_nowhere, close_handle,
                                     swap_handles};
  rig *self = host_alloc(sizeof *self);
  *self = (rig){.options = *options, .due = RIO_FOREVER};
  rio_config config = options->config;
  config.on_event = on_event;
  config.user = self;
  if (!options->is_live) {
    config.network = &nobody;
    config.network_self = self;
  }
  if (options->script) self->peers = peers_new(options->script, options->chosen, &config);
  self->vm = controller_try(&config, problem);
  if (!self->vm) {
    rig_free(self);
    return NULL;
  }
  /* The caller's copy of the name need not last. */
  self->options.config.model = rio_inspect(self->vm)->model->name;
  const player_options playing = {
      .keep_program = options->keeps_program, .start = options->start, .peers = self->peers};
  if (options->script)
    self->player = player_new(options->script, options->chosen, self->vm, &playing);
  return self;
}

void rig_free(rig *self) {
  if (!self) return;
  rio_vm *vm = self->vm;
  self->vm = NULL; /* so that its last events are not listened to */
  if (vm) rio_free(vm);
  peers_free(self->peers);
  player_free(self->player);
  free(self);
}

void rig_serve(rig *self) {
  refuse_connections(self);
  if (!self->player) return;
  if (rio_now(self->vm) >= self->due) self->acts++;
  self->due = player_serve(self->player);
  if (!player_step(self->player)) player_start(self->player);
  refuse_connections(self);
}

rio_status rig_run(rig *self, rio_time until, uint64_t budget) {
  const rio_status status = rio_run_until(self->vm, earlier(until, self->due), budget);
  self->is_unsettled = status == RIO_PAUSED || status == RIO_FAILED;
  rig_serve(self);
  return status;
}

void rig_settle(rig *self) {
  while (self->is_unsettled) rig_run(self, rio_now(self->vm), 0);
}

bool rig_is_playing(const rig *self) { return self->player && player_is_busy(self->player); }

/* ---- Snapshots ------------------------------------------------------------------------------- */

bool rig_save(const rig *self, rig_snapshot *snapshot) {
  assert(!self->options.is_live && self->connecting == 0);
  *snapshot =
      (rig_snapshot){.due = self->due, .acts = self->acts, .is_unsettled = self->is_unsettled};
  if (rio_save_with_handles(self->vm, &snapshot->controller) != RIO_OK) return false;
  if (self->player) snapshot->scenario = player_save(self->player);
  return true;
}

rig *rig_restore(const rig_options *options, const rig_snapshot *snapshot) {
  text_buffer problem = {0};
  rig *self = rig_new(options, &problem);
  text_free(&problem);
  if (!self || rio_restore(self->vm, snapshot->controller) != RIO_OK) {
    rig_free(self);
    return NULL;
  }
  self->is_replay = true;
  self->due = snapshot->due;
  self->acts = snapshot->acts;
  self->is_unsettled = snapshot->is_unsettled;
  if (self->player) player_restore(self->player, snapshot->scenario);
  return self;
}

size_t rig_snapshot_size(const rig_snapshot *snapshot) {
  return rio_snapshot_size(snapshot->controller) + player_snapshot_size(snapshot->scenario);
}

void rig_snapshot_free(rig_snapshot *snapshot) {
  rio_snapshot_free(snapshot->controller);
  player_snapshot_free(snapshot->scenario);
}
