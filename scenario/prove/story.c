/* Writes a story as a scenario, and plays that. */
#include <string.h>

#include "host/duration.h"
#include "host/file.h"
#include "host/threads.h"
#include "scenario/prove/proving.h"

bool proving_has_time(proving *self) {
  return self->options->spent(self->options->user, &self->result.progress) < self->deadline;
}

story story_copy(const story *original) {
  story copy = *original;
  memset(&copy.actions, 0, sizeof copy.actions);
  for (size_t i = 0; i < original->actions.count; i++)
    *LIST_ADD(&copy.actions) = original->actions.items[i];
  return copy;
}

/* ---- Writing --------------------------------------------------------------------------------- */

static void write_step(const scenario_step *step, const char *way_back, text_buffer *out) {
  const char *file = text_of(&step->text);
  if (step->path && way_back && !path_is_absolute(file))
    text_printf(out, "%.*s\"%s%s\"\n", (int)(step->last_value.start - step->source), step->source,
                way_back, file);
  else
    text_printf(out, "%s\n", step->source);
  if (step->program && !step->path) text_printf(out, "%s>>\n", text_of(&step->program->contents));
}

static int count_lines(const char *text) {
  int count = 0;
  for (; (text = strchr(text, '\n')); text++) count++;
  return count;
}

/* Each step keeps its line number, so that a report of the story points into the user's file. */
static void write_scene(const proving *self, const char *way_back, text_buffer *out) {
  int line = 1;
  bool is_free = false;
  const scenario_step *step;
  for (size_t i = 0; (step = script_step(self->script, self->chosen, i)); i++) {
    const step_kind kind = step->form->kind;
    for (; line < step->line; line++) text_printf(out, "\n");
    const size_t before = out->length;
    is_free |= kind == STEP_FREE;
    if (kind == STEP_FREE || (is_free && kind == STEP_WAIT)) text_printf(out, "# ");
    write_step(step, way_back, out);
    line += count_lines(out->bytes + before);
  }
}

void story_write_action(const proving *self, const rio_action *action, text_buffer *out) {
  if (action->freedom < 0) {
    text_printf(out, "delay thread %d by %s", action->thread, duration_show(action->delay).text);
    return;
  }
  const freedom *changed = &self->freedoms.items[action->freedom];
  text_printf(out, "%s %.*s %s%s", changed->variable[0] ? "assign" : "set",
              SPAN_ARGUMENTS(changed->written), number_show(action->value).text,
              freedom_is_analog(changed) ? "V" : "");
}

static void write_first_values(const proving *self, text_buffer *out) {
  for (size_t i = 0; i < self->freedoms.count; i++) {
    const freedom *each = &self->freedoms.items[i];
    if (!each->is_unset) continue;
    story_write_action(self, &(rio_action){.freedom = (int)i, .value = each->values.items[0]}, out);
    text_printf(out, "\n");
  }
}

void story_write(const proving *self, const story *told, const char *way_back, text_buffer *out) {
  write_scene(self, way_back, out);
  text_printf(out, "\n" STORY_HEADING "\n");
  write_first_values(self, out);
  if (self->overshoot > 0) text_printf(out, "wait %s\n", duration_show(self->overshoot).text);
  if (told->command_time != self->command_time)
    text_printf(out, "command time %s\n", duration_show(told->command_time).text);
  if (told->splits_lines) text_printf(out, "split lines\n");
  rio_time now = 0;
  for (size_t i = 0; i < told->actions.count; i++) {
    const rio_action *action = &told->actions.items[i];
    if (action->time > now) text_printf(out, "wait %s\n", duration_show(action->time - now).text);
    now = action->time;
    story_write_action(self, action, out);
    text_printf(out, "\n");
  }
  const rio_time rest = later(told->end - now, 0) + RIO_MILLISECOND;
  text_printf(out, "wait %s\n", duration_show(rest - rest % RIO_MILLISECOND).text);
}

/* ---- Playing --------------------------------------------------------------------------------- */

bool proving_trial_goes_on(void *user, rio_time now) {
  (void)now;
  return proving_has_time(user);
}

static void ignore_finding(void *user, const rio_diagnostic *finding) {
  (void)user;
  (void)finding;
}

/* The note on a run-time error would point at a step of the story, which the user's file lacks. */
static void blame_own_steps(const scenario_script *script, const scenario_step *culprit,
                            text_span words, rio_severity severity, const char *message,
                            text_buffer *out) {
  if (severity != RIO_NOTE) script_blame(script, culprit, words, severity, message, out);
}

static const scenario_step *claim_on_line(const proving *self, int line) {
  for (size_t i = 0; i < self->claims.count; i++)
    if (self->claims.items[i]->line == line) return self->claims.items[i];
  return NULL;
}

player_breach story_play(proving *self, const story *told, const trial_options *listening,
                         text_buffer *failure) {
  const char *model = self->options->model;
  text_buffer text = {0}, unwanted = {0};
  story_write(self, told, NULL, &text);
  const rio_source source = RIO_SOURCE_INIT(self->script->name, text_of(&text), text.length);
  scenario_script *script = script_from_source(
      &source, &(script_options){.reads_files = true, .model = model, .report = ignore_finding});
  player_breach breach = {0};
  trial_options options =
      listening ? *listening : (trial_options){.goes_on = proving_trial_goes_on, .user = self};
  options.model = model;
  options.blame = blame_own_steps;
  options.breach = &breach;
  if (script) trial_run(script, script->cases.items, &options, failure ? failure : &unwanted);
  if (breach.step) breach.step = claim_on_line(self, breach.step->line);
  script_free(script);
  text_free(&text);
  text_free(&unwanted);
  return breach;
}
