/* Plays one case of a scenario on a controller that someone else owns and paces:
 *
 *   while (running) {
 *     rio_time next = player_serve(player);
 *     rio_run_until(vm, next < limit ? next : limit, budget);   // on_event calls player_notice
 *   }
 *   const char *failure = player_finish(player);
 *
 * The player adds monitors, and ends a run early with rio_pause when it has something to do. */
#ifndef SCENARIO_PLAYER_H
#define SCENARIO_PLAYER_H

#include "scenario/steps/peers.h"

typedef struct player_options {
  bool keep_program;         /* the host has seen to the program: skip `program` steps */
  const rio_source *program; /* or load this one in their place */
  const char *start;         /* a label that overrides the set-up's `start` */
  peer_set *peers;           /* from peers_new */
  blame_fn *blame;           /* NULL is script_blame */
  /* A flag for each of the script's steps, or NULL. player_finish sets that of each `after` whose
   * first condition has come true. */
  bool *caused;
  bool is_for_proof; /* `free` is allowed, and a failure leaves out the last I/O changes */
} player_options;

/* The script must outlive the player. */
scenario_player *player_new(const scenario_script *script, const script_case *chosen, rio_vm *vm,
                            const player_options *options);
void player_free(scenario_player *self);

/* Takes each of the controller's events. */
void player_notice(scenario_player *self, const rio_event *event);

/* Between runs: does all that is due. Returns when more will be, or RIO_FOREVER. */
rio_time player_serve(scenario_player *self);

/* The step that it waits in, or NULL once all are played or one has failed. Stimuli, `always`,
 * `never` and `after` go on for as long as it is served. */
const scenario_step *player_step(const scenario_player *self);

/* Whether the case needs more time: it has steps to play, or an `after` that was caused before they
 * ended has yet to be settled. */
bool player_is_busy(const scenario_player *self);

/* The report of the failure, in whole lines, or NULL if there has been none. */
const char *player_failure(const scenario_player *self);

/* The kind of failure that a proof is about. */
typedef struct player_breach {
  bool has_happened;
  const scenario_step *step; /* the `always`, `never` or `after`, or NULL for a run-time error */
  rio_time time;
} player_breach;

player_breach player_breach_of(const scenario_player *self);

/* Starts the program if no step has yet. For a host that runs on after the last step. */
void player_start(scenario_player *self);

/* Fails the case at the step that it waits in. */
void player_give_up(scenario_player *self, const char *why);

/* Makes the checks that belong to the end of a case, and gives player_failure. */
const char *player_finish(scenario_player *self);

/* A player's state between runs, with that of its world and its peers. The controller's is no part
 * of it: save that with rio_save_with_handles, between the same runs. */
typedef struct player_snapshot player_snapshot;

player_snapshot *player_save(const scenario_player *self);

/* The player is a new one of the same case, whose controller has been restored. */
void player_restore(scenario_player *self, const player_snapshot *snapshot);

/* Both take NULL. The size is in bytes, and counts only what can be large. */
size_t player_snapshot_size(const player_snapshot *snapshot);
void player_snapshot_free(player_snapshot *snapshot);

#endif
