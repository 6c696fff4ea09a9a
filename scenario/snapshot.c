/* Saving a player, so that a debugger can go back. A snapshot is a player with no controller. */
#include <stdlib.h>

#include "scenario/playing.h"

struct player_snapshot {
  scenario_player *player;
  rio_sim_snapshot *world;
  peer_set *peers;
};

static void unshare_watch(watch *self) {
  const condition shared = self->condition;
  self->condition.text = text_copy(&shared.text);
  self->condition.terms.items = NULL;
  self->condition.terms.count = 0;
  self->condition.terms.capacity = 0;
  for (size_t i = 0; i < shared.terms.count; i++)
    *LIST_ADD(&self->condition.terms) = shared.terms.items[i];
}

/* Copies how far the playing has come. `to` is new, and keeps what ties it to its controller. */
static void copy_progress(scenario_player *to, const scenario_player *from) {
  const scenario_player own = *to;
  *to = *from;
  to->vm = own.vm;
  to->options.peers = own.options.peers;
  to->scope = own.scope;
  to->world = own.world;
  to->guards = own.guards;
  to->errors = own.errors;
  for (size_t i = 0; i < from->guards.count; i++) {
    guard *each = LIST_ADD(&to->guards);
    *each = from->guards.items[i];
    for (int j = 0; j < MOST_STEP_CONDITIONS; j++) unshare_watch(&each->watches[j]);
  }
  for (size_t i = 0; i < from->errors.count; i++) *LIST_ADD(&to->errors) = from->errors.items[i];
  unshare_watch(&to->awaited);
  text_buffer *texts[] = {&to->printed, &to->report, &to->findings, &to->unwired, &to->failure};
  for (size_t i = 0; i < COUNT_OF(texts); i++) *texts[i] = text_copy(texts[i]);
}

player_snapshot *player_save(const scenario_player *self) {
  player_snapshot *snapshot = host_alloc(sizeof *snapshot);
  snapshot->player = host_alloc(sizeof *snapshot->player);
  copy_progress(snapshot->player, self);
  snapshot->peers = peers_copy(NULL, self->options.peers, NULL);
  if (rio_sim_save(self->world, &snapshot->world) != RIO_OK) host_out_of_memory();
  return snapshot;
}

void player_restore(scenario_player *self, const player_snapshot *snapshot) {
  copy_progress(self, snapshot->player);
  peers_copy(self->options.peers, snapshot->peers, self->vm);
  if (rio_sim_restore(self->world, snapshot->world) != RIO_OK) host_out_of_memory();
  conditions_monitor_again(self);
}

size_t player_snapshot_size(const player_snapshot *snapshot) {
  if (!snapshot) return 0;
  return rio_sim_snapshot_size(snapshot->world) + peers_size(snapshot->peers) +
         snapshot->player->printed.length;
}

void player_snapshot_free(player_snapshot *snapshot) {
  if (!snapshot) return;
  player_free(snapshot->player);
  rio_sim_snapshot_free(snapshot->world);
  peers_free(snapshot->peers);
  free(snapshot);
}
