/* The stages of a proof, and how they share the time. */
#include <stdlib.h>

#include "host/duration.h"
#include "scenario/prove/proving.h"

/* A story is shortened even when the limit has passed, but for no longer than this. */
#define SHORTENING_TIME (2 * RIO_SECOND)

static void conclude(proving *self) {
  const proof_options *options = self->options;
  proof_result *result = &self->result;
  if (self->has_found) {
    self->deadline = options->spent(options->user, &result->progress) + SHORTENING_TIME;
    hunt_shorten(self);
    narrate(self);
    story_write(self, &self->found, options->way_back, &result->story);
    result->verdict = PROOF_VIOLATED;
  } else if (self->proof.verdict == RIO_PROVED) {
    report_proved(self);
    result->verdict = PROOF_PROVED;
  } else {
    report_undecided(self);
    result->verdict = PROOF_UNDECIDED;
  }
}

static void close_proving(proving *self) {
  for (size_t i = 0; i < self->freedoms.count; i++) free(self->freedoms.items[i].values.items);
  for (size_t i = 0; i < self->remarks.count; i++) free(self->remarks.items[i].text);
  free(self->freedoms.items);
  free(self->remarks.items);
  free(self->claims.items);
  free(self->model_name);
  free(self->found.actions.items);
  text_free(&self->obstacle);
}

/* The search has three quarters of the time, so that some is left for random runs. */
static proof_result run(proving *self, bool searches, uint32_t most_runs) {
  const rio_time limit = self->options->time_limit;
  self->deadline = limit - limit / 4;
  if (scene_explore(self, searches)) {
    self->deadline = limit;
    if (self->proof.verdict != RIO_PROVED && self->model_name) hunt_at_random(self, most_runs);
    conclude(self);
  }
  close_proving(self);
  return self->result;
}

proof_result proof_run(const scenario_script *script, const script_case *chosen,
                       const proof_options *options) {
  return run(&(proving){.script = script, .chosen = chosen, .options = options}, true, UINT32_MAX);
}

proof_result proof_run_at_random(const scenario_script *script, const script_case *chosen,
                                 const proof_options *options, uint32_t runs) {
  return run(&(proving){.script = script, .chosen = chosen, .options = options}, false, runs);
}

void proof_free(proof_result *result) {
  text_free(&result->report);
  text_free(&result->warnings);
  text_free(&result->story);
}
