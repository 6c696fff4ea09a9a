/* The report of a case that has failed: the step, what was found, and the state of the board. */
#include <ctype.h>
#include <stdlib.h>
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

void player_note_breach(scenario_player *self, const scenario_step *step) {
  if (!player_failure(self)) self->breach = (player_breach){true, step, rio_now(self->vm)};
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
  if (self->options.is_for_proof) return;
  if (self->history_count > 0) text_printf(out, "The last I/O changes:\n");
  for (size_t i = 0; i < self->history_count; i++) {
    const rio_sim_change *each = &self->history[i];
    const point_name *name = names_of(&self->scope.names, each->pin);
    text_printf(out, "  %12s  ", duration_show(each->time).text);
    if (name) text_printf(out, "%s (%s) = ", name->text, point_show(each->pin).text);
    if (!name) text_printf(out, "%s = ", point_show(each->pin).text);
    name_describe_value(name, rio_inspect(self->vm)->model, each->value, out);
    text_printf(out, "\n");
  }
}

static void blame(scenario_player *self, const scenario_step *culprit, text_span words,
                  rio_severity severity, const char *message) {
  if (culprit)
    self->options.blame(self->script, culprit, words, severity, message, &self->failure);
  else
    text_printf(&self->failure, "%s: %s\n", self->script->name, message);
}

/* Takes the details over. */
static bool report(scenario_player *self, const scenario_step *culprit, text_span words,
                   const char *message, text_buffer details) {
  if (!player_failure(self)) {
    blame(self, culprit, words, RIO_ERROR, message);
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
  report(self, culprit, WHOLE_STEP, text_of(&message), (text_buffer){0});
  text_free(&message);
  return true;
}

void player_give_up(scenario_player *self, const char *why) {
  if (!player_failure(self)) blame(self, player_step(self), WHOLE_STEP, RIO_ERROR, why);
}

bool player_has_point(scenario_player *self, const scenario_step *step, text_span words, point at) {
  if (point_exists(self->vm, at)) return true;
  char *what =
      host_format("the %s has no %s", rio_inspect(self->vm)->model->name, point_show(at).text);
  report(self, step, words, what, (text_buffer){0});
  free(what);
  return false;
}

bool player_mismatch(scenario_player *self, const scenario_step *culprit, const char *what,
                     const char *found, size_t length) {
  text_buffer details = {0};
  text_printf(&details, culprit->form->takes_part ? "  expected one with " : "  expected ");
  if (culprit->form->kind != STEP_EXPECT_NO_MESSAGE)
    text_append_quoted(&details, text_of(&culprit->text), culprit->text.length);
  else
    text_printf(&details, "nothing");
  text_printf(&details, "\n  found    ");
  if (found)
    text_append_quoted(&details, found, length < LONGEST_EXCERPT ? length : LONGEST_EXCERPT);
  text_printf(&details, "%s\n", !found ? "nothing" : length > LONGEST_EXCERPT ? "..." : "");
  return report(self, culprit, WHOLE_STEP, what, details);
}

typedef struct explanation {
  const condition *failed;
  text_buffer lines;
} explanation;

static void add_found(explanation *self, text_span what, rio_num value, const char *unit) {
  char *line = host_format("  found %.*s = %s%s%s\n", SPAN_ARGUMENTS(what), number_show(value).text,
                           *unit ? " " : "", unit);
  if (!strstr(text_of(&self->lines), line)) text_printf(&self->lines, "%s", line);
  free(line);
}

/* The first and last terms of a part of the translation, without brackets of the user's round it.
 * False if it holds only some of a term, as the steps of scaling a point do. */
static bool find_terms(const condition *failed, const rio_step *part, const condition_term **first,
                       const condition_term **last) {
  const size_t at = (size_t)(part->text - failed->text.bytes), end = at + part->length;
  *first = condition_term_at(failed, at);
  *last = condition_term_at(failed, end - 1);
  const bool is_bracketed = part->text[0] == '(' && part->text[part->length - 1] == ')';
  /* Those that a tolerance has added lie before a term, or inside one. */
  if (is_bracketed && (*last)->role != TERM_POINT && *last > *first) {
    if (at >= (*first)->at) ++*first;
    --*last;
    return *first <= *last;
  }
  /* A scaled point is in brackets of its own, which the part may leave out. */
  const size_t bracket =
      *first == *last && (*first)->role == TERM_POINT && (*first)->name.scale.unit[0];
  return at >= (*first)->at && at <= (*first)->at + bracket &&
         end + bracket >= (*last)->at + (*last)->length;
}

/* Tells each value that the user wrote. A point is told by its name, in its own units. */
static void tell_value(void *user, const rio_step *part) {
  explanation *self = user;
  const condition_term *first, *last;
  if (part->length == 0 || !find_terms(self->failed, part, &first, &last)) return;
  const char *start = first->written.start;
  const text_span words = {start, (size_t)(last->written.start - start) + last->written.length};
  const bool is_point = first == last && first->role == TERM_POINT;
  const bool is_value = part->operation[0] == '\0' || part->operation[0] == '@';
  if (is_point || (is_value && (isalpha((unsigned char)*start) || strchr("@_^~", *start))))
    add_found(self, words, part->result, is_point ? first->name.scale.unit : "");
}

bool player_fail_condition(scenario_player *self, const scenario_step *culprit, text_span words,
                           const condition *failed, const char *what) {
  explanation values = {.failed = failed};
  if (rio_explain(self->vm, text_of(&failed->text), tell_value, &values) != RIO_OK) {
    const rio_diagnostic *error = rio_last_error(self->vm);
    text_printf(&values.lines, "  it cannot be worked out: %s\n", error ? error->message : "");
    const text_span meant = condition_guess_name(&self->scope, failed);
    if (meant.start) text_printf(&values.lines, "  did you mean `%.*s`?\n", SPAN_ARGUMENTS(meant));
  }
  return report(self, culprit, words, what, values.lines);
}

void player_fail_on_error(scenario_player *self, const char *what) {
  const scenario_step *culprit = player_step(self);
  if (player_failure(self)) return;
  text_append(&self->failure, self->findings.bytes, self->findings.length);
  blame(self, culprit, WHOLE_STEP, RIO_NOTE, what);
  describe_board(self);
}
