#include "scenario/trial.h"

#include <math.h>

#include "host/duration.h"
#include "scenario/player.h"

typedef struct trial {
  scenario_player *player;
  coverage *coverage;
} trial;

rio_time trial_command_time(uint32_t seed) {
  const rio_config usual = RIO_CONFIG_INIT;
  if (seed == 0) return usual.command_time;
  /* Multiples of the golden ratio spread evenly, however few seeds are tried. */
  double share = (double)(uint32_t)(seed * UINT32_C(2654435769)) / 4294967296.0;
  return (rio_time)((double)usual.command_time * exp2(2 * share - 1));
}

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  trial *self = user;
  if (self->player) player_notice(self->player, event);
  if (self->coverage) coverage_notice(self->coverage, vm, event);
}

/* Returns false if the work ran out first. */
static bool play(scenario_player *player, rio_vm *vm, uint64_t most_work) {
  for (uint64_t runs = 0;; runs++) {
    rio_time next = player_serve(player);
    if (!player_is_busy(player)) return true;
    if (most_work && runs + rio_inspect(vm)->commands > most_work) return false;
    /* Control loops work without commands, so a bounded run is also a short one. */
    rio_run_until(vm, most_work ? earlier(next, rio_now(vm) + RIO_SECOND) : next, most_work);
  }
}

bool trial_run(const scenario_script *script, const script_case *chosen,
               const trial_options *options, text_buffer *failure) {
  trial self = {.coverage = options->coverage};
  rio_config config = RIO_CONFIG_INIT;
  config.model = script_model(script, chosen, options->model, options->program);
  config.command_time = trial_command_time(options->seed);
  config.jitter_seed = options->seed;
  config.on_event = on_event;
  config.user = &self;
  peer_set *peers = peers_new(script, chosen, &config);
  rio_vm *vm = controller_try(&config, failure);
  if (!vm) {
    text_printf(failure, "\n");
    peers_free(peers);
    return false;
  }

  player_options playing = {
      .program = options->program ? &options->program->source : NULL,
      .watch = options->coverage ? COVERAGE_WATCH : 0,
      .peers = peers,
      .blame = options->blame,
      .caused = options->caused,
  };
  self.player = player_new(script, chosen, vm, &playing);
  size_t before = failure->length;
  if (!play(self.player, vm, options->most_work))
    player_give_up(self.player, "the case takes more work than is allowed here");
  if (player_finish(self.player)) text_printf(failure, "%s", player_failure(self.player));
  rio_free(vm);
  peers_free(peers);
  player_free(self.player);
  return failure->length == before;
}
