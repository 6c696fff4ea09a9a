/* What the page's buttons, board and terminal do to the session's controller. */
#include <stdlib.h>

#include "web/playground/engine/session.h"

/* A worker hears nothing while it works, so no typed line may keep it for longer than this. */
#define PATIENCE (2 * RIO_SECOND)

static void hurry(repl *self) {
  const rio_time deadline = wall_clock() + LONGEST_BURST;
  while (session.is_hurrying && wall_clock() < deadline) {
    session.is_hurrying = rio_now(self->vm) < self->wait_goal && !self->debugger.is_held;
    if (session.is_hurrying) clock_run(self, self->wait_goal);
  }
  clock_anchor(self);
}

static void tell_outcome(repl *self) {
  const rig *present = self->debugger.present;
  if (rig_is_playing(present)) session.has_told_outcome = false;
  if (!present->player || rig_is_playing(present) || session.has_told_outcome) return;
  session.has_told_outcome = true;
  const char *failure = player_finish(present->player);
  if (failure)
    say(self, "%sThe case has failed.\n", failure);
  else
    say(self, "The case has passed.\n");
}

json_t *answer_poll(json_t *request) {
  (void)request;
  if (session.is_hurrying)
    hurry(session.repl);
  else
    clock_catch_up(session.repl);
  tell_outcome(session.repl);
  return session_view();
}

/* A program starts at #AUTO if it has that label, as under `riovm run`. */
json_t *answer_start(json_t *request) {
  repl *self = session.repl;
  if (debugger_start(&self->debugger) != RIO_OK) say(self, "The program has no command to run.\n");
  if (json_flag_at(request, "holds", false)) debugger_hold(&self->debugger);
  clock_anchor(self);
  return session_view();
}

json_t *answer_pause(json_t *request) {
  (void)request;
  session.is_hurrying = false;
  debugger_hold(&session.repl->debugger);
  return session_view();
}

json_t *answer_resume(json_t *request) {
  (void)request;
  session.repl->debugger.is_held = false;
  clock_anchor(session.repl);
  return session_view();
}

json_t *answer_interrupt(json_t *request) {
  (void)request;
  console_allow(PATIENCE);
  session.is_hurrying = false;
  repl_interrupt(session.repl);
  return answer_resume(request);
}

json_t *answer_speed(json_t *request) {
  const double speed = json_number_value(json_object_get(request, "speed"));
  if (speed != 0 && (speed < SLOWEST_PACE || speed > FASTEST_PACE))
    return refusal("a speed is 0, or from %g to %g", SLOWEST_PACE, FASTEST_PACE);
  session.repl->pace.speed = speed;
  clock_anchor(session.repl);
  return session_view();
}

static bool lists_line(const json_t *lines, int line) {
  for (size_t i = 0; i < json_array_size(lines); i++)
    if (json_integer_value(json_array_get(lines, i)) == line) return true;
  return false;
}

/* A breakpoint that is there already keeps its condition. */
json_t *answer_breakpoints(json_t *request) {
  debugger *it = &session.repl->debugger;
  const json_t *lines = json_object_get(request, "lines");
  for (size_t i = it->breakpoints.count; i-- > 0;)
    if (!lists_line(lines, it->breakpoints.items[i].file_line)) debugger_remove_breakpoint(it, i);
  for (size_t i = 0; i < json_array_size(lines); i++) {
    const int line = (int)json_integer_value(json_array_get(lines, i));
    char *where = host_format("%d", line);
    if (!has_breakpoint_at(session.repl, line)) debugger_add_breakpoint(it, NULL, where, NULL);
    free(where);
  }
  return session_view();
}

static void take_line(repl *self, const char *line) {
  console_allow(PATIENCE);
  screen_prompt(self);
  screen_leave_prompt(self);
  /* A download or a reset before now was the page's or a scenario's, and needs no remark. */
  if (!is_collecting(self)) self->program_changed = self->was_reset = false;
  const rio_time old_goal = self->wait_goal;
  repl_take(self, line);
  if (!is_interrupted()) return;
  session.is_hurrying =
      self->wait_goal != old_goal && self->wait_goal > rio_now(self->vm) + RIO_MILLISECOND;
  if (session.is_hurrying)
    say(self, "The wait goes on. Ctrl-C or Pause ends it.\n");
  else
    say(self, "That was cut short after %s.\n", duration_show(PATIENCE).text);
}

json_t *answer_type(json_t *request) {
  const char *line = json_text_at(request, "line");
  document *it = &session.repl->document;
  take_line(session.repl, line ? line : "");
  json_t *view = session_view();
  if (session.wish) json_object_set_new(view, "wish", session.wish);
  session.wish = NULL;
  /* A program that was typed here goes to the editor, which keeps it from then on. */
  if (it->is_unsaved)
    json_object_set_new(view, "typed_program", json_text(text_of(&it->file.contents)));
  it->is_unsaved = false;
  return view;
}

json_t *answer_inputs(json_t *request) {
  api backing = session_api();
  const api_answer answer =
      api_inputs(&backing, &(api_request){.body = json_object_get(request, "inputs")});
  if (answer.status != API_OK) return answer.body;
  json_decref(answer.body);
  watches_sample(session.repl, false);
  return session_view();
}

json_t *answer_array(json_t *request) {
  api backing = session_api();
  return api_array(&backing, &(api_request){.name = json_text_at(request, "name")}).body;
}
