/* The report of a case that has failed: the step, what was found, and the state of the board. */
#include <ctype.h>
#include <string.h>

#include "host/axes.h"
#include "host/duration.h"
#include "host/threads.h"
#include "scenario/playing.h"

enum { LONGEST_EXCERPT = 200 };

void player_remember(void *user, const rio_sim_change *latest) {
  scenario_player *self = user;
  if (!point_prefix(latest->pin.kind)) return;
  /* An analog point keeps only its latest change, or a ramp would crowd out all else. */
  size_t dropped = self->history_count == HISTORY_LENGTH ? 0 : self->history_count;
  for (size_t i = 0; i < self->history_count && !point_is_digital(latest->pin); i++)
    if (point_equals(self->history[i].pin, latest->pin)) dropped = i;
  if (dropped < self->history_count) {
    self->history_count--;
    memmove(&self->history[dropped], &self->history[dropped + 1],
            (self->history_count - dropped) * sizeof *latest);
  }
  self->history[self->history_count++] = *latest;
}

static void describe_board(scenario_player *self) {
  text_buffer *out = &self->failure;
  text_printf(out, "At %s:\n", duration_show(rio_now(self->vm)).text);
  if (!self->error) describe_threads(self->vm, out);
  const rio_thread_info *thread;
  for (int i = 0; self->error && (thread = rio_thread_at(self->vm, i)); i++) {
    if (i == self->error->thread)
      text_printf(out, "  thread %d has failed\n", i);
    else if (thread->state != RIO_THREAD_STOPPED)
      describe_thread(i, thread, out);
  }
  if (self->error) describe_active_axes(self->vm, out);
  if (self->unwired.length > 0)
    text_printf(out, "There had been a warning:\n%s", text_of(&self->unwired));
  if (self->history_count > 0) text_printf(out, "The last I/O changes:\n");
  for (size_t i = 0; i < self->history_count; i++) {
    const rio_sim_change *each = &self->history[i];
    text_printf(out, "  %12s  %s = %s\n", duration_show(each->time).text,
                point_show(each->pin).text, number_show(each->value).text);
  }
}

static void blame(scenario_player *self, const scenario_step *culprit, rio_severity severity,
                  const char *message) {
  if (culprit)
    self->options.blame(self->script, culprit, severity, message, &self->failure);
  else
    text_printf(&self->failure, "%s: %s\n", self->script->name, message);
}

/* Takes the details over. */
static bool report(scenario_player *self, const scenario_step *culprit, const char *message,
                   text_buffer details) {
  if (!player_failure(self)) {
    blame(self, culprit, RIO_ERROR, message);
    text_append(&self->failure, details.bytes, details.length);
    if (self->errors.count > 0 && self->findings.length > 0)
      text_printf(&self->failure, "The program had stopped:\n%s", text_of(&self->findings));
    describe_board(self);
  }
  text_free(&details);
  return true;
}

bool player_fail(scenario_player *self, const scenario_step *culprit, const char *format, ...) {
  text_buffer message = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&message, format, arguments);
  va_end(arguments);
  report(self, culprit, text_of(&message), (text_buffer){0});
  text_free(&message);
  return true;
}

bool player_mismatch(scenario_player *self, const scenario_step *culprit, const char *what,
                     const char *found, size_t length) {
  text_buffer details = {0};
  text_printf(&details, "  expected ");
  if (culprit->form->kind != STEP_EXPECT_NO_MESSAGE)
    text_append_quoted(&details, text_of(&culprit->text), culprit->text.length);
  else
    text_printf(&details, "nothing");
  text_printf(&details, "\n  found    ");
  if (found)
    text_append_quoted(&details, found, length < LONGEST_EXCERPT ? length : LONGEST_EXCERPT);
  text_printf(&details, "%s\n", !found ? "nothing" : length > LONGEST_EXCERPT ? "..." : "");
  return report(self, culprit, what, details);
}

static void tell_value(void *user, const rio_step *part) {
  bool is_value = part->operation[0] == '\0' || part->operation[0] == '@';
  if (!is_value || part->length == 0) return;
  if (!isalpha((unsigned char)part->text[0]) && !strchr("@_^~", part->text[0])) return;
  text_buffer line = {0};
  text_printf(&line, "  found %.*s = %s\n", (int)part->length, part->text,
              number_show(part->result).text);
  if (!strstr(text_of(user), line.bytes)) text_append(user, line.bytes, line.length);
  text_free(&line);
}

bool player_fail_condition(scenario_player *self, const scenario_step *culprit, const char *what) {
  text_buffer details = {0};
  if (rio_explain(self->vm, text_of(&culprit->text), tell_value, &details) != RIO_OK) {
    const rio_diagnostic *error = rio_last_error(self->vm);
    text_printf(&details, "  it cannot be worked out: %s\n", error ? error->message : "");
  }
  return report(self, culprit, what, details);
}

void player_fail_on_error(scenario_player *self, const char *what) {
  const scenario_step *culprit = player_step(self);
  if (player_failure(self)) return;
  text_append(&self->failure, self->findings.bytes, self->findings.length);
  blame(self, culprit, RIO_NOTE, what);
  describe_board(self);
}
