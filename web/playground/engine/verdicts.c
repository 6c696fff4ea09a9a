/* Plays a scenario as `riovm test` does, and judges the answer to a lesson. */
#include <stdlib.h>

#include "host/duration.h"
#include "host/file.h"
#include "platform/clock.h"
#include "repl/tutor/lesson.h"
#include "scenario/trial.h"
#include "web/playground/engine/engine.h"

#define PROGRESS_PERIOD (200 * RIO_MILLISECOND)

/* The page lists them all, and could not show many more without a pause. */
enum { MOST_CASES = 1000 };

typedef struct progress {
  rio_time reached; /* by the controller's clock */
  rio_time due;     /* on the wall clock */
} progress;

/* It never gives a case up: the page does that, by ending the worker. */
static bool tell_progress(void *user, rio_time now) {
  progress *self = user;
  self->reached = now;
  if (wall_clock() < self->due) return true;
  self->due = wall_clock() + PROGRESS_PERIOD;
  send_news(json_pack("{ss ss}", "kind", "progress", "time", duration_as_clock(now).text));
  return true;
}

static void tell_cases(const scenario_script *script) {
  json_t *names = json_array();
  for (size_t i = 0; i < script->cases.count; i++)
    json_array_append_new(names, json_text(script->cases.items[i].name));
  send_news(json_pack("{ss so}", "kind", "cases", "names", names));
}

/* Returns whether it passed. `caused` is as in trial_options. */
static bool play_case(const scenario_script *script, const script_case *chosen, bool *caused) {
  progress so_far = {.due = wall_clock() + PROGRESS_PERIOD};
  const trial_options options = {.caused = caused, .goes_on = tell_progress, .user = &so_far};
  text_buffer report = {0};
  const char *verdict = "skipped";
  if (script_uses(script, chosen, STEP_FREE))
    text_printf(&report, "It has a `free` step, and so is for `riovm prove`.\n");
  else
    verdict = trial_run(script, chosen, &options, &report) ? "passed" : "failed";
  send_news(json_pack("{ss ss so sf}", "kind", "verdict", "verdict", verdict, "report",
                      json_text(text_of(&report)), "seconds",
                      (double)so_far.reached / (double)RIO_SECOND));
  const bool has_passed = report.length == 0;
  text_free(&report);
  return has_passed;
}

static void warn_of_idle_responses(const scenario_script *script, const bool *caused,
                                   text_buffer *warnings) {
  for (size_t i = 0; i < script->steps.count; i++) {
    const scenario_step *step = &script->steps.items[i];
    if (step->form->kind != STEP_AFTER || caused[i]) continue;
    script_blame(script, step, step->conditions[0], RIO_WARNING,
                 "this never became true, so the `after` has tested nothing", warnings);
  }
}

static void play_script(const scenario_script *script, text_buffer *warnings) {
  bool *caused = host_alloc(script->steps.count * sizeof *caused);
  bool have_all_passed = true;
  for (size_t i = 0; i < script->cases.count; i++)
    have_all_passed &= play_case(script, &script->cases.items[i], caused);
  if (have_all_passed) warn_of_idle_responses(script, caused, warnings);
  free(caused);
}

static json_t *answer_script(const scenario_script *script, bool plays, text_buffer *warnings) {
  if (script->cases.count > MOST_CASES)
    return refusal("%s has more than the playground's limit of %d cases.", script->name,
                   MOST_CASES);
  tell_cases(script);
  if (plays) play_script(script, warnings);
  return json_pack("{so}", "warnings", json_text(text_of(warnings)));
}

json_t *answer_test(json_t *request) {
  text_buffer findings = {0};
  scenario_script *script = script_read(json_text_at(request, "scenario"), &findings);
  json_t *answer = script ? answer_script(script, json_flag_at(request, "plays", true), &findings)
                          : refusal("%s", text_of(&findings));
  script_free(script);
  text_free(&findings);
  return answer;
}

json_t *answer_judge(json_t *request) {
  const char *path = json_text_at(request, "program");
  const int number = json_int_at(request, "lesson", 0);
  program_file program;
  if (number < 1 || number > lesson_count()) return refusal("there is no lesson %d", number);
  if (!program_read(&program, path)) return refusal("cannot read %s: %s", path, file_problem());
  text_buffer report = {0};
  const bool has_passed = lesson_judge(number, &program, &report);
  json_t *answer =
      json_pack("{sb so}", "has_passed", has_passed, "report", json_text(text_of(&report)));
  text_free(&report);
  program_close(&program);
  return answer;
}
