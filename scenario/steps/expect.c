/* The steps that test what the controller says: messages, replies and errors. */
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "host/report.h"
#include "scenario/playing.h"

static bool keep_listening(scenario_player *self) {
  self->listening = true;
  return false;
}

static bool fail_unprinted(scenario_player *self, const scenario_step *step, const char *thing) {
  char *what = host_format("no %s came within %s", thing, duration_show(step->time).text);
  player_mismatch(self, step, what, self->printed.length ? self->printed.bytes : NULL,
                  self->printed.length);
  free(what);
  return true;
}

bool play_expect_message(scenario_player *self, const scenario_step *step) {
  bool is_late = player_time_is_up(self, step);
  const char *printed = text_of(&self->printed), *end = memchr(printed, '\n', self->printed.length);
  if (!end) return is_late ? fail_unprinted(self, step, "whole line") : keep_listening(self);
  size_t whole = (size_t)(end + 1 - printed), length = line_length(printed, whole);
  if (!step_matches(step, printed, length))
    return player_mismatch(self, step, "the program printed another line", printed, length);
  text_remove_front(&self->printed, whole);
  return true;
}

bool play_expect_output(scenario_player *self, const scenario_step *step) {
  bool is_late = player_time_is_up(self, step);
  const char *printed = text_of(&self->printed);
  size_t wanted = step->text.length, length = self->printed.length;
  if (memcmp(printed, text_of(&step->text), length < wanted ? length : wanted) != 0)
    return player_mismatch(self, step, "the program printed other text", printed, length);
  if (length < wanted) return is_late ? fail_unprinted(self, step, "more") : keep_listening(self);
  text_remove_front(&self->printed, wanted);
  return true;
}

bool play_expect_no_message(scenario_player *self, const scenario_step *step) {
  return self->printed.length == 0 || player_mismatch(self, step, "the program printed more",
                                                      self->printed.bytes, self->printed.length);
}

bool play_expect_reply(scenario_player *self, const scenario_step *step) {
  if (!self->has_sent) return player_fail(self, step, "no `send` comes before this");
  size_t length;
  const char *reply = rio_reply(self->vm, &length);
  length = reply_length(reply, length);
  if (step_matches(step, reply, length)) return true;
  if (!self->refusal) return player_mismatch(self, step, "the reply differs", reply, length);
  char *what = host_format("the command was refused: %s", rio_last_error(self->vm)->message);
  player_mismatch(self, step, what, reply, length);
  free(what);
  return true;
}

bool play_expect_report(scenario_player *self, const scenario_step *step) {
  const char *report = self->report.bytes;
  size_t length = report ? line_length(report, self->report.length) : 0;
  return (report && step_matches(step, report, length)) ||
         player_mismatch(self, step, "the controller's report differs", report, length);
}

static const char *error_text(int code) {
  const rio_help *help = help_for_error(code);
  return help ? help->syntax : "not a device error";
}

bool play_expect_error(scenario_player *self, const scenario_step *step) {
  int wanted = (int)step->numbers[0], found = self->refusal;
  if (!found) {
    bool is_late = player_time_is_up(self, step);
    if (self->errors.count == 0 && !is_late) return keep_listening(self);
    if (self->errors.count == 0)
      return player_fail(self, step, "expected error %d (%s), found none within %s", wanted,
                         error_text(wanted), duration_show(step->time).text);
    found = self->errors.items[0];
  }
  if (found != wanted)
    return player_fail(self, step, "expected error %d (%s), found error %d (%s)", wanted,
                       error_text(wanted), found, error_text(found));
  if (!self->refusal)
    memmove(self->errors.items, self->errors.items + 1, --self->errors.count * sizeof found);
  self->refusal = 0;
  self->errors_expected--;
  /* A refusal has used up the step that a run-time error was being kept for. */
  if (self->errors.count > self->errors_expected && self->findings.length > 0)
    player_fail_on_error(self, "this error was neither expected nor handled");
  return true;
}
