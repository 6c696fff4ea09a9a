/* A job is one case under one seed, or the end of a file. A worker reads only its job, and a script
 * that nothing changes. All else, and all printing, is on the main thread. */
#include "cli/testing/suite.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "host/progress.h"
#include "platform/pipeline.h"
#include "scenario/remote/trial.h"
#include "scenario/trial.h"

typedef struct case_state {
  /* The first round that is known to have failed. Later ones are not wanted. */
  _Atomic int64_t failed_round;
} case_state;

typedef struct test_file {
  const char *path;
  size_t number;           /* from 1 */
  scenario_script *script; /* NULL if it could not be read */
  text_buffer problem;
  case_state *cases;
  bool *caused; /* as in player_options, over the jobs that have finished */
} test_file;

typedef struct job {
  const struct suite *suite;
  test_file *file;
  const script_case *chosen; /* NULL for the end of the file */
  int64_t round;             /* 0, and then one for each of --shake */
  _Atomic rio_time reached;  /* by its controller's clock */
  const char *obstacle;      /* to playing it here */
  case_outcome outcome;
  coverage *coverage;
  bool *caused;
} job;

typedef struct suite {
  const test_settings *settings;
  const path_list *paths;
  remote_target *real;
  /* Where the next job begins. */
  size_t next_path;
  test_file *file;
  size_t next_case;
  int64_t next_round;
  /* What has finished. */
  case_outcome outcome; /* of the present case's rounds so far */
  test_results results;
  progress_line progress;
} suite;

static bool is_cut_short(const suite *self) {
  return self->real && !remote_target_is_usable(self->real);
}

static _Atomic int64_t *failed_round_of(const job *self) {
  return &self->file->cases[self->chosen - self->file->script->cases.items].failed_round;
}

static bool is_wanted(const job *self) { return self->round <= *failed_round_of(self); }

/* ---- Beginning ------------------------------------------------------------------------------- */

static test_file *open_file(const suite *self, size_t index) {
  test_file *file = host_alloc(sizeof *file);
  *file = (test_file){.path = self->paths->items[index], .number = index + 1};
  const script_options options = {.reads_files = true,
                                  .model = self->settings->model,
                                  .report = script_write_finding,
                                  .user = &file->problem};
  if (ends_with(file->path, ".dmc"))
    text_printf(&file->problem,
                "riovm: %s is a program. A test is a .scenario file that names it.\n", file->path);
  else
    file->script = script_from_file(file->path, &options);
  if (!file->script) return file;
  file->cases = host_alloc(file->script->cases.count * sizeof *file->cases);
  for (size_t i = 0; i < file->script->cases.count; i++) file->cases[i].failed_round = INT64_MAX;
  file->caused = host_alloc(file->script->steps.count * sizeof *file->caused);
  return file;
}

static void close_file(test_file *file) {
  script_free(file->script);
  text_free(&file->problem);
  free(file->cases);
  free(file->caused);
  free(file);
}

/* The case that has a round to play, or NULL if the file has no more. */
static const script_case *next_case(suite *self) {
  const scenario_script *script = self->file->script;
  const char *only = self->settings->only;
  for (; script && self->next_case < script->cases.count; self->next_case++) {
    const script_case *each = &script->cases.items[self->next_case];
    const bool has_rounds = self->next_round <= self->settings->shakes &&
                            self->next_round <= self->file->cases[self->next_case].failed_round;
    if (has_rounds && (!only || strstr(each->name, only)) && !is_cut_short(self)) return each;
    self->next_round = 0;
  }
  return NULL;
}

static void *begin_job(void *user) {
  suite *self = user;
  if (!self->file) {
    if (self->next_path == self->paths->count) return NULL;
    self->file = open_file(self, self->next_path++);
    self->next_case = 0;
  }
  job *begun = host_alloc(sizeof *begun);
  begun->suite = self;
  begun->file = self->file;
  begun->chosen = next_case(self);
  if (begun->chosen) begun->round = self->next_round++;
  if (!begun->chosen) self->file = NULL;
  return begun;
}

/* ---- Working --------------------------------------------------------------------------------- */

static uint32_t seed_of(const job *self) {
  return (uint32_t)(self->suite->settings->seed + self->round);
}

static bool goes_on(void *user, rio_time now) {
  job *self = user;
  self->reached = now;
  return is_wanted(self);
}

/* Keeps the lowest, whichever thread gets there first. */
static void note_failed_round(const job *self) {
  int64_t known = *failed_round_of(self);
  while (self->round < known &&
         !atomic_compare_exchange_weak(failed_round_of(self), &known, self->round))
    continue;
}

static void simulate(job *self) {
  const test_settings *settings = self->suite->settings;
  const scenario_script *script = self->file->script;
  if (settings->coverage) self->coverage = coverage_new();
  if (self->round == 0 && script_uses(script, self->chosen, STEP_AFTER))
    self->caused = host_alloc(script->steps.count * sizeof *self->caused);
  const trial_options options = {.model = settings->model,
                                 .seed = seed_of(self),
                                 .coverage = self->coverage,
                                 .caused = self->caused,
                                 .goes_on = goes_on,
                                 .user = self};
  if (trial_run(script, self->chosen, &options, &self->outcome.failure)) return;
  note_failed_round(self);
  if (options.seed != 0)
    text_printf(&self->outcome.failure,
                "This was under seed %" PRIu32 ", where a command takes %s. To see it again, add "
                "--seed %" PRIu32 "\n",
                options.seed, duration_show(trial_command_time(options.seed)).text, options.seed);
}

static void play_on_real(job *self, remote_target *real) {
  self->obstacle = remote_trial_obstacle(real, self->file->script, self->chosen);
  if (self->obstacle) return;
  remote_target_freshen(real);
  remote_trial_run(real, self->file->script, self->chosen, &self->outcome.failure);
}

static void work_on_job(void *user) {
  job *self = user;
  if (!self->chosen || !is_wanted(self)) return;
  const script_options review = {
      .model = self->suite->settings->model, .report = remarks_add, .user = &self->outcome.remarks};
  if (script_uses(self->file->script, self->chosen, STEP_FREE)) {
    self->obstacle = "has a `free` step, and so is for `riovm prove`";
    note_failed_round(self);
    return;
  }
  if (self->round == 0) script_review(self->file->script, self->chosen, &review);
  if (self->suite->real)
    play_on_real(self, self->suite->real);
  else
    simulate(self);
}

/* ---- Finishing ------------------------------------------------------------------------------- */

/* An `after` above the cases may be meant for only some of them, so it is judged with the last. */
static void warn_of_idle_responses(suite *self, const job *done) {
  const scenario_script *script = done->file->script;
  const bool is_last = done->chosen == &script->cases.items[script->cases.count - 1] &&
                       !self->settings->only && self->results.in_file.failed == 0;
  const script_options options = {.report = remarks_add, .user = &self->outcome.remarks};
  const scenario_step *step;
  for (size_t i = is_last ? 0 : script->shared_steps; (step = script_step(script, done->chosen, i));
       i++)
    if (step->form->kind == STEP_AFTER && !done->file->caused[step - script->steps.items])
      script_report(&options, script_place(script, step, step->conditions[0]), RIO_WARNING,
                    "this never became true, so the `after` has tested nothing");
}

static void finish_round(suite *self, job *done) {
  const scenario_script *script = done->file->script;
  const bool has_failed = done->outcome.failure.length > 0;
  for (size_t i = 0; done->caused && i < script->steps.count; i++)
    done->file->caused[i] |= done->caused[i];
  results_add_coverage(&self->results, done->coverage);
  done->coverage = NULL;
  if (done->round == 0) {
    self->outcome.remarks = done->outcome.remarks;
    done->outcome.remarks = (remark_list){0};
  }
  text_append(&self->outcome.failure, done->outcome.failure.bytes, done->outcome.failure.length);
  self->outcome.simulated = earlier(self->outcome.simulated + done->reached, DURATION_LIMIT);
  if (!has_failed && done->round < self->settings->shakes) return;
  if (!has_failed) warn_of_idle_responses(self, done);
  progress_clear(&self->progress);
  results_add_case(&self->results, script, done->chosen, &self->outcome);
  outcome_free(&self->outcome);
}

static void show_progress(void *user, const void *next) {
  suite *self = user;
  const job *first = next;
  if (!first->chosen || !progress_is_due(&self->progress)) return;
  const scenario_script *script = first->file->script;
  text_buffer text = {0};
  text_printf(&text, "file %zu of %zu, case %td of %zu", first->file->number, self->paths->count,
              first->chosen - script->cases.items + 1, script->cases.count);
  if (first->round > 0)
    text_printf(&text, ", shake %" PRId64 " of %" PRId64, first->round, self->settings->shakes);
  text_printf(&text, ", simulated %s", duration_as_clock(first->reached).text);
  progress_show(&self->progress, text_of(&text));
  text_free(&text);
}

static void finish_job(void *user, void *finished) {
  suite *self = user;
  job *done = finished;
  if (!self->real) show_progress(self, done);
  if (!done->chosen) {
    progress_clear(&self->progress);
    results_end_file(&self->results, done->file->path,
                     done->file->script ? NULL : text_of(&done->file->problem));
    close_file(done->file);
  } else if (done->obstacle) {
    if (done->round == 0)
      results_skip_case(&self->results, done->file->script, done->chosen, done->obstacle);
  } else if (is_wanted(done) && !is_cut_short(self)) {
    finish_round(self, done);
  }
  outcome_free(&done->outcome);
  coverage_free(done->coverage);
  free(done->caused);
  free(done);
}

exit_status suite_run(const test_settings *settings, const path_list *paths, remote_target *real) {
  static const pipeline_stages stages = {begin_job, work_on_job, finish_job, show_progress};
  suite self = {settings, paths, real, .results = {.settings = settings, .is_on_real = real},
                .progress = progress_begin()};
  const size_t workers = settings->jobs ? (size_t)settings->jobs : processor_count();
  pipeline_run(&stages, &self, real ? 0 : workers);
  return results_finish(&self.results, is_cut_short(&self));
}
