/* The inside of a proof. The scene is the steps above the first `free`. A story is what the world
 * does after that. It is always played as the text of a scenario, so what was confirmed is what the
 * user gets. */
#ifndef SCENARIO_PROVING_H
#define SCENARIO_PROVING_H

#include "scenario/prove/proof.h"
#include "scenario/trial.h"

/* A rio_freedom, as the scenario wrote it. */
typedef struct freedom {
  const scenario_step *step;
  text_span written;
  point_name input;
  char variable[LONGEST_NAME + 1]; /* empty for an input */
  LIST_OF(rio_num) values;
  bool is_unset; /* the scene has left the variable so */
} freedom;

static inline bool freedom_is_analog(const freedom *self) {
  return !self->variable[0] && self->input.at.kind == RIO_AI;
}

typedef struct story {
  LIST_OF(rio_action) actions; /* in order of time */
  rio_time command_time, end;
  bool splits_lines;
} story;

typedef struct kept_remark {
  rio_remark_kind kind;
  int index;
  char *text;
  uint64_t count;
} kept_remark;

typedef struct proving {
  const scenario_script *script;
  const script_case *chosen;
  const proof_options *options;
  proof_result result;

  /* What the scene has left. */
  char *model_name; /* NULL unless it was played to its end */
  int threads;
  rio_time began;     /* by the controller's clock */
  rio_time overshoot; /* of that, past the end of the scene's last `wait` */
  rio_time command_time;
  LIST_OF(freedom) freedoms;
  LIST_OF(const scenario_step *) claims;

  rio_proof proof;
  text_buffer obstacle; /* its place and reason, in whole lines */
  LIST_OF(kept_remark) remarks;
  rio_time deadline; /* of the present stage, in time spent */
  story found;
  bool has_found;
} proving;

/* ---- scene.c ---- */

/* Plays the scene, and then has the library search if `searches`. False if the case is refused, and
 * the report then says why. */
bool scene_explore(proving *self, bool searches);

/* What is assumed of timing. It covers all that `riovm test --shake` does. */
rio_time scene_fastest(const proving *self);
rio_time scene_slowest(const proving *self);
rio_time scene_lateness(const proving *self);

/* ---- story.c ---- */

story story_copy(const story *original);
void story_write(const proving *self, const story *told, const char *way_back, text_buffer *out);

/* Appends an action as a step, without its line end. */
void story_write_action(const proving *self, const rio_action *action, text_buffer *out);

/* Gives whether a claim was broken or an error went unhandled, and when. The trial's options and
 * the failure may be NULL. */
player_breach story_play(proving *self, const story *told, const trial_options *listening,
                         text_buffer *failure);

/* Whether the present stage has time left. */
bool proving_has_time(proving *self);

/* The same, as the `goes_on` of a trial whose user is the proof. */
bool proving_trial_goes_on(void *user, rio_time now);

/* ---- hunt.c ---- */

/* Each keeps in `found` a story that has failed. The first is rio_question's `confirm`. */
bool hunt_confirm(void *user, const rio_counterexample *example);
void hunt_at_random(proving *self, uint32_t most_runs);
void hunt_shorten(proving *self);

/* ---- narrative.c, verdict.c ---- */

void narrate(proving *self);
void report_proved(proving *self);
void report_undecided(proving *self);

#endif
