/* A controller with all that is simulated around it: its scenario and its peers. Two
 * rigs that are made alike and given the same calls do the same, which is what going back rests on.
 *
 * Between calls, all that was due has been done. */
#ifndef DEBUGGER_RIG_H
#define DEBUGGER_RIG_H

#include "scenario/player.h"

/* What these point to must outlive the rig. */
typedef struct rig_options {
  rio_config config;
  /* Real devices or peers take part, through the config. Otherwise its network is not used. */
  bool is_live;
  /* Hears, with the config's user, of a connection that fails for want of a peer. May be NULL. */
  void (*on_unreachable)(void *user, const rio_peer *peer);
  const scenario_script *script; /* or NULL */
  const script_case *chosen;
  bool keeps_program; /* as in player_options */
  const char *start;
} rig_options;

typedef void rig_listener(void *user, const rio_event *event);

typedef struct rig {
  rig_options options;
  rio_vm *vm;
  scenario_player *player; /* or NULL */
  peer_set *peers;
  rig_listener *listen; /* takes each event after the scenario has; may be NULL */
  void *listener;
  bool is_replay;      /* so the host is told nothing */
  rio_time due;        /* when the scenario next acts */
  uint64_t acts;       /* how often that time has come */
  uint32_t connecting; /* a bit for each handle that has yet to learn that it has no peer */
  bool is_unsettled;   /* a run was cut short, and has left timers unfired */
} rig;

/* Gives NULL, and explains, if it cannot be made. Its scenario begins at the first rig_serve. */
rig *rig_new(const rig_options *options, text_buffer *problem);
void rig_free(rig *self);

/* Does what is due. Call it after changing the controller. */
void rig_serve(rig *self);

/* Like rio_run_until, but it comes back when the scenario has acted. */
rio_status rig_run(rig *self, rio_time until, uint64_t budget);

/* Does what a run to the present time would have done, had it not been cut short. */
void rig_settle(rig *self);

/* Whether a scenario has steps left to play, or an `after` to settle. */
bool rig_is_playing(const rig *self);

typedef struct rig_snapshot {
  rio_snapshot *controller;
  player_snapshot *scenario; /* or NULL */
  rio_time due;
  uint64_t acts;
  bool is_unsettled;
} rig_snapshot;

/* False while a typed command waits for its answer. */
bool rig_save(const rig *self, rig_snapshot *snapshot);

/* Makes a rig in the saved state, as a replay. NULL if that fails. */
rig *rig_restore(const rig_options *options, const rig_snapshot *snapshot);

size_t rig_snapshot_size(const rig_snapshot *snapshot);
void rig_snapshot_free(rig_snapshot *snapshot);

#endif
