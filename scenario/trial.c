#include "scenario/trial.h"

#include <math.h>

#include "host/duration.h"

typedef struct trial {
  scenario_player *player;
  const trial_options *options;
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
  const trial_options *options = self->options;
  if (options->on_event && self->player && !player_failure(self->player))
    options->on_event(options->user, vm, event);
  if (self->player) player_notice(self->player, event);
  if (options->coverage) coverage_notice(options->coverage, vm, event);
}

/* Runs grow with the time so far, so that there are few of them and yet progress is seen. Control
 * loops work without commands, so where the work is bounded a run is also short. */
static rio_time longest_run(rio_time now, const trial_options *options) {
  enum { SHARE = 64 };
  return options->most_work ? RIO_SECOND : later(RIO_SECOND, now / SHARE);
}

static void play(scenario_player *player, rio_vm *vm, const trial_options *options) {
  for (uint64_t runs = 0;; runs++) {
    const rio_time next = player_serve(player), now = rio_now(vm);
    if (options->goes_on && !options->goes_on(options->user, now))
      player_give_up(player, "the case was given up");
    if (!player_is_busy(player) || (options->takes_over && !player_step(player))) return;
    const rio_time until = earlier(next, now + longest_run(now, options));
    if (options->before_run) options->before_run(options->user, vm, until);
    if (options->most_work && runs + rio_inspect(vm)->commands > options->most_work)
      player_give_up(player, "the case takes more work than is allowed here");
    else
      rio_run_until(vm, until, options->most_work);
  }
}

bool trial_run(const scenario_script *script, const script_case *chosen,
               const trial_options *options, text_buffer *failure) {
  trial self = {.options = options};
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
      .peers = peers,
      .blame = options->blame,
      .caused = options->caused,
      .is_for_proof = options->breach != NULL,
  };
  if (options->coverage) rio_watch(vm, RIO_WATCH_COUNTS);
  self.player = player_new(script, chosen, vm, &playing);
  size_t before = failure->length;
  play(self.player, vm, options);
  if (!options->takes_over)
    player_finish(self.player);
  else if (!player_failure(self.player))
    options->takes_over(options->user, self.player);
  if (player_failure(self.player)) text_printf(failure, "%s", player_failure(self.player));
  if (options->breach) *options->breach = player_breach_of(self.player);
  if (options->coverage) rio_watch(vm, 0); /* which sends the counts */
  rio_free(vm);
  peers_free(peers);
  player_free(self.player);
  return failure->length == before;
}
