/* Looking at a motion controller's axes, and disturbing them. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"
#include "scenario/reader/reading.h"

static const char *activity_of(const rio_axis_info *axis) {
  if (axis->is_active || axis->is_moving) return "moving";
  return axis->is_enabled ? "at rest" : "off";
}

static const char *limits_of(const rio_axis_info *axis) {
  if (axis->forward_blocked) return axis->reverse_blocked ? "both" : "forward";
  return axis->reverse_blocked ? "reverse" : "clear";
}

void draw_axes(repl *self, text_buffer *out) {
  if (self->options.remote || !rio_axis_at(self->vm, 0)) return;
  text_printf(out, "axis  %-7s %11s %11s %10s  %-7s %4s %4s\n", "state", "RP", "TP", "counts/s",
              "limits", "home", "SC");
  const rio_axis_info *axis;
  for (int i = 0; (axis = rio_axis_at(self->vm, i)); i++)
    text_printf(out, "%c     %-7s %11" PRId32 " %11" PRId32 " %10.0f  %-7s %4d %4d\n",
                axis_letter(i), activity_of(axis), axis->command, axis->encoder, axis->speed,
                limits_of(axis), axis->home, axis->stop_code);
}

static bool has_axes(repl *self) {
  if (rio_axis_at(self->vm, 0)) return true;
  say(self, "The %s has no axes. .model DMC-4143 starts a motion controller.\n", self->model);
  return false;
}

static void change_axis(repl *self, const scenario_step *step) {
  const axis_change change = {(int)step->numbers[0], step->form->part, step->numbers[1],
                              step->numbers[2]};
  const rio_status status = debugger_change_axis(&self->debugger, change);
  if (status == RIO_NOT_FOUND)
    say(self, "The %s has no axis %c.\n", self->model, axis_letter(change.axis));
  else if (status != RIO_OK)
    say(self, "That cannot be simulated: %s.\n", rio_status_text(status));
}

/* It is the scenario step of the same name. */
void dot_axis(repl *self, char *argument) {
  if (!has_axes(self)) return;
  char *line = host_format("axis %s", argument);
  scenario_step step = {.source = line};
  script_reader reader = {0};
  if (step_read(&reader, &step))
    change_axis(self, &step);
  else
    say(self, "%s\n", text_of(&reader.problem));
  text_free(&reader.problem);
  text_free(&step.text);
  free(line);
}

void dot_abort(repl *self, char *argument) {
  if (!has_axes(self)) return;
  const bool is_active = strcmp(argument, "on") == 0;
  if (is_active || strcmp(argument, "off") == 0)
    debugger_set_abort(&self->debugger, is_active);
  else
    say(self, "Write .abort on or .abort off.\n");
}
