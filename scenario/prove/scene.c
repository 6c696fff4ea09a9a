/* From a case to the library's question: plays the scene, and reads what is free and what is
 * claimed. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "host/threads.h"
#include "scenario/playing.h"
#include "scenario/prove/proving.h"

/* Under --shake a thread is late by up to seven commands. */
enum { LATE_COMMANDS = 7 };

rio_time scene_fastest(const proving *self) { return self->command_time / 2; }
rio_time scene_slowest(const proving *self) { return self->command_time * 2; }
rio_time scene_lateness(const proving *self) { return LATE_COMMANDS * scene_slowest(self); }

static bool refuse(proving *self, const scenario_step *step, text_span words, const char *why) {
  script_blame(self->script, step, words, RIO_ERROR, why, &self->result.report);
  self->result.verdict = PROOF_REFUSED;
  return false;
}

/* ---- The steps ------------------------------------------------------------------------------- */

static bool is_claim(step_kind kind) { return kind >= STEP_ALWAYS && kind <= STEP_AFTER; }

static bool may_follow_free(step_kind kind) {
  return is_claim(kind) || kind == STEP_FREE || kind == STEP_NAME || kind == STEP_MODEL ||
         kind == STEP_WAIT;
}

static bool read_steps(proving *self) {
  bool is_free = false;
  const scenario_step *step;
  for (size_t i = 0; (step = script_step(self->script, self->chosen, i)); i++) {
    const step_kind kind = step->form->kind;
    is_free |= kind == STEP_FREE;
    if (is_free && !may_follow_free(kind))
      return refuse(self, step, WHOLE_STEP,
                    "a proof cannot have this below its first `free`\n"
                    "Move it above, to set the scene. Below, write `never`, `always` or `after`");
    if (is_claim(kind)) *LIST_ADD(&self->claims) = step;
    if (self->claims.count > RIO_MOST_CLAIMS)
      return refuse(self, step, WHOLE_STEP, "a proof holds at most 16 properties");
    if (step->form->play == play_command_time) self->command_time = step->time;
  }
  return true;
}

/* ---- Freedoms -------------------------------------------------------------------------------- */

static bool is_same(const freedom *a, const freedom *b) {
  return strcmp(a->variable, b->variable) == 0 &&
         (a->variable[0] || point_equals(a->input.at, b->input.at));
}

/* Gives the one that it has already, if it has. */
static freedom *add_freedom(proving *self, const freedom *added) {
  for (size_t i = 0; i < self->freedoms.count; i++)
    if (is_same(&self->freedoms.items[i], added)) return &self->freedoms.items[i];
  if (self->freedoms.count == RIO_MOST_FREEDOMS) {
    refuse(self, added->step, added->written, "at most 64 inputs and variables can be free");
    return NULL;
  }
  freedom *kept = LIST_ADD(&self->freedoms);
  *kept = *added;
  return kept;
}

static bool free_inputs(proving *self, const scenario_player *player, const scenario_step *step) {
  freedom added = {.step = step};
  for (text_span rest = step->last_value; list_take(&rest, &added.written);)
    if (names_resolve(&player->scope.names, added.written, &added.input) &&
        !add_freedom(self, &added))
      return false;
  return true;
}

static bool free_variable(proving *self, rio_vm *vm, const scenario_step *step) {
  freedom added = {.step = step, .written = step->declared};
  memcpy(added.variable, step->declared.start, step->declared.length);
  added.is_unset = rio_get_variable(vm, added.variable, &(rio_num){0}) != RIO_OK;
  freedom *kept = add_freedom(self, &added);
  if (!kept) return false;
  for (text_span rest = step->last_value, item; list_take(&rest, &item);)
    *LIST_ADD(&kept->values) = rio_num_from_double(strtod(item.start, NULL));
  assert(kept->values.count > 0);
  if (!kept->is_unset || rio_set_variable(vm, kept->variable, kept->values.items[0]) == RIO_OK)
    return true;
  return refuse(self, step, step->declared, "the controller cannot have a variable of this name");
}

static bool find_freedoms(proving *self, const scenario_player *player) {
  const scenario_step *step;
  for (size_t i = 0; (step = script_step(self->script, self->chosen, i)); i++) {
    if (step->form->kind != STEP_FREE) continue;
    const bool is_variable = step->declared.start;
    if (!(is_variable ? free_variable(self, player->vm, step) : free_inputs(self, player, step)))
      return false;
  }
  return true;
}

/* ---- The question ---------------------------------------------------------------------------- */

static rio_freedom freedom_for(const freedom *own) {
  return (rio_freedom){own->input.at.kind, own->input.at.index,
                       own->variable[0] ? own->variable : NULL, own->values.items,
                       own->values.count};
}

static rio_claim claim_for(const guard *each) {
  const step_kind kind = each->step->form->kind;
  const rio_time deadline = each->response.deadline;
  return (rio_claim){kind == STEP_AFTER   ? RIO_AFTER
                     : kind == STEP_NEVER ? RIO_NEVER
                                          : RIO_ALWAYS,
                     text_of(&each->watches[0].condition.text),
                     text_of(&each->watches[1].condition.text),
                     each->step->time,
                     each->response.cause_holds,
                     deadline == RIO_FOREVER ? 0 : deadline};
}

static bool goes_on(void *user, const rio_proof *so_far) {
  proving *self = user;
  self->result.progress.states = so_far->states;
  self->result.progress.memory = so_far->memory;
  return proving_has_time(self);
}

static void keep_remark(void *user, const rio_remark *remark) {
  proving *self = user;
  char *text = host_copy(remark->text, strlen(remark->text));
  *LIST_ADD(&self->remarks) = (kept_remark){remark->kind, remark->index, text, remark->count};
}

static void keep_obstacle(proving *self, rio_vm *vm) {
  const rio_line *line = rio_line_at(vm, self->proof.program_line);
  if (line) describe_source(&line->place, &self->obstacle);
  text_printf(&self->obstacle, "%s%s\n", line ? "    " : "", self->proof.obstacle);
}

static void ask(proving *self, const scenario_player *player) {
  rio_freedom freedoms[RIO_MOST_FREEDOMS];
  rio_claim claims[RIO_MOST_CLAIMS];
  for (size_t i = 0; i < self->freedoms.count; i++)
    freedoms[i] = freedom_for(&self->freedoms.items[i]);
  for (size_t i = 0; i < self->claims.count; i++) claims[i] = claim_for(&player->guards.items[i]);
  const rio_question question = {.size = sizeof question,
                                 .freedoms = freedoms,
                                 .freedom_count = self->freedoms.count,
                                 .claims = claims,
                                 .claim_count = self->claims.count,
                                 .fastest = scene_fastest(self),
                                 .slowest = scene_slowest(self),
                                 .lateness = scene_lateness(self),
                                 .memory_limit = self->options->memory_limit,
                                 .is_exact = self->options->is_exact,
                                 .confirm = hunt_confirm,
                                 .goes_on = goes_on,
                                 .note = keep_remark,
                                 .user = self};
  const rio_proof *proof;
  const rio_status status = rio_prove(player->vm, &question, &proof);
  self->proof =
      status == RIO_OK
          ? *proof
          : (rio_proof){RIO_UNEXPLORABLE, .obstacle = rio_status_text(status), .program_line = -1};
  self->result.progress.states = self->proof.states;
  self->result.progress.memory = self->proof.memory;
  if (self->proof.verdict == RIO_UNEXPLORABLE) keep_obstacle(self, player->vm);
}

/* ---- The world ------------------------------------------------------------------------------- */

static bool is_passing(const scenario_step *step) {
  step_fn *const play = step->form->play;
  return play == play_set || play == play_fault || play == play_ramp || play == play_pulse ||
         play == play_replay;
}

/* The library explores the controller alone, so nothing else may be at work. */
static bool world_is_still(proving *self, const scenario_player *player) {
  const scenario_step *step;
  for (size_t i = 0; (step = script_step(self->script, self->chosen, i)); i++) {
    if (step->form->kind != STEP_DRIVE || is_passing(step)) continue;
    const rio_place place = script_place(self->script, step, WHOLE_STEP);
    describe_source(&place, &self->obstacle);
    text_printf(&self->obstacle, "    a proof cannot follow a wire, a plant or a tank. Make its "
                                 "input `free` instead\n");
    return false;
  }
  if (rio_sim_next(player->world) == RIO_FOREVER &&
      peers_next(player->options.peers) == RIO_FOREVER)
    return true;
  text_printf(&self->obstacle, "a ramp, a pulse, a log or a peer is still at work when the scene "
                               "ends. Add a `wait` above the first `free`\n");
  return false;
}

static void take_stock(void *user, scenario_player *player) {
  proving *self = user;
  const rio_model *model = rio_inspect(player->vm)->model;
  self->model_name = host_format("%s", model->name);
  self->threads = model->threads;
  self->began = rio_now(player->vm);
  self->overshoot = self->began - player->clock;
  if (find_freedoms(self, player)) player_start(player);
}

static void take_stock_and_ask(void *user, scenario_player *player) {
  proving *self = user;
  take_stock(self, player);
  if (self->result.verdict == PROOF_REFUSED || player_failure(player)) return;
  if (world_is_still(self, player)) ask(self, player);
}

/* A property may be broken in the scene itself. The story is then an empty one. */
bool scene_explore(proving *self, bool searches) {
  self->command_time = trial_command_time(0);
  self->proof.verdict = RIO_UNEXPLORABLE;
  if (!read_steps(self)) return false;
  player_breach breach = {0};
  text_buffer failure = {0};
  const trial_options options = {.model = self->options->model,
                                 .goes_on = proving_trial_goes_on,
                                 .breach = &breach,
                                 .takes_over = searches ? take_stock_and_ask : take_stock,
                                 .user = self};
  const bool has_played = trial_run(self->script, self->chosen, &options, &failure);
  if (breach.has_happened) {
    self->began = breach.time;
    self->found.command_time = self->command_time;
    self->has_found = true;
  } else if (!has_played && !self->model_name && !proving_has_time(self)) {
    text_printf(&self->obstacle, "the time ran out while the scene was being played\n");
  } else if (!has_played) {
    text_append(&self->result.report, failure.bytes, failure.length);
    self->result.verdict = PROOF_REFUSED;
  }
  text_free(&failure);
  return self->result.verdict != PROOF_REFUSED;
}
