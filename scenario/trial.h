/* Plays one case from start to end, on a fresh controller and in virtual time. */
#ifndef SCENARIO_TRIAL_H
#define SCENARIO_TRIAL_H

#include "scenario/player.h"
#include "scenario/report/coverage.h"

/* All may be left zero. */
typedef struct trial_options {
  const char *model;           /* overrides the scenario's */
  const program_file *program; /* in place of the scenario's own */
  uint32_t seed;               /* varies the command time and the threads' phase */
  uint64_t most_work;          /* fails the case after about this many commands and events */
  coverage *coverage;          /* adds to this */
  blame_fn *blame;             /* writes what is wrong with a step, in place of script_blame */
  bool *caused;                /* as in player_options */
  /* Is told the controller's time now and then, and at the end. False gives the case up. */
  bool (*goes_on)(void *user, rio_time now);
  /* The rest are for proofs. One that `takes_over` is given the player once its steps are played.
   */
  player_breach *breach;
  void (*takes_over)(void *user, scenario_player *player);
  void (*before_run)(void *user, rio_vm *vm, rio_time until);
  void (*on_event)(void *user, rio_vm *vm, const rio_event *event);
  void *user;
} trial_options;

/* Returns whether the case passed. If it did not, appends the report to `failure`. */
bool trial_run(const scenario_script *script, const script_case *chosen,
               const trial_options *options, text_buffer *failure);

/* What a command costs under a seed: from half to twice the usual. */
rio_time trial_command_time(uint32_t seed);

#endif
