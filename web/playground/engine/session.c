#include "web/playground/engine/session.h"

#include <stdlib.h>
#include <string.h>

page_session session;

/* These are about files, the editor and the lessons, which the page has. */
static bool takes_dot_command(void *owner, const char *name, const char *argument) {
  static const char *const names[] = {"load",  "save", "edit",     "quit",
                                      "learn", "hint", "solution", "judge"};
  (void)owner;
  bool is_taken = *argument && strcmp(name, "model") == 0;
  for (size_t i = 0; i < COUNT_OF(names); i++) is_taken |= strcmp(name, names[i]) == 0;
  if (is_taken) session.wish = json_pack("{ss so}", "name", name, "argument", json_text(argument));
  return is_taken;
}

void session_open(void) {
  const repl_options options = {RIO_CONFIG_INIT, .takes_dot_command = takes_dot_command,
                                .out = stdout};
  /* A line that the old controller has left open belongs to the old transcript. */
  if (session.repl) text_clear(&session.repl->screen.open_line);
  repl_free(session.repl);
  script_free(session.script);
  free(session.names.items);
  session = (page_session){.repl = repl_new(&options)};
  if (!session.repl) host_out_of_memory();
  session.repl->options.machine = MACHINE_STAGE;
  session.repl->screen.is_terminal = true;
}

static void set_input(void *user, point at, rio_num value) { debugger_set_point(user, at, value); }

api session_api(void) {
  return (api){session.repl->vm, .names = &session.names, .set_input = set_input,
               .user = &session.repl->debugger};
}

/* Where each thread that has not stopped is, in the user's files. */
static json_t *places_of_threads(const repl *self) {
  json_t *places = json_array();
  const rio_thread_info *thread;
  for (int i = 0; (thread = rio_thread_at(self->vm, i)); i++) {
    if (thread->state == RIO_THREAD_STOPPED) continue;
    json_array_append_new(places,
                          json_pack("{si so si}", "thread", i, "file",
                                    json_text(thread->place.file), "line", thread->place.line));
  }
  return places;
}

static json_t *lines_of_breakpoints(const debugger *self) {
  json_t *lines = json_array();
  for (size_t i = 0; i < self->breakpoints.count; i++)
    if (self->breakpoints.items[i].file_line > 0)
      json_array_append_new(lines, json_integer(self->breakpoints.items[i].file_line));
  return lines;
}

json_t *session_view(void) {
  repl *self = session.repl;
  api backing = session_api();
  const bool is_busy = any_thread_runs(self->vm) || any_axis_is_active(self->vm) ||
                       rig_is_playing(self->debugger.present) || session.is_hurrying;
  const bool takes_text = self->document.is_typing || is_collecting(self) || waits_for_entry(self);
  json_t *view = json_object();
  json_object_set_new(view, "state", api_state(&backing, NULL).body);
  json_object_set_new(view, "prompt", json_text(screen_prompt(self)));
  json_object_set_new(view, "takes_text", json_boolean(takes_text));
  json_object_set_new(view, "has_program", json_boolean(rio_line_at(self->vm, 0)));
  json_object_set_new(view, "is_busy", json_boolean(is_busy));
  json_object_set_new(view, "is_held", json_boolean(self->debugger.is_held));
  json_object_set_new(view, "speed", json_real(self->pace.speed));
  json_object_set_new(view, "places", places_of_threads(self));
  json_object_set_new(view, "breakpoints", lines_of_breakpoints(&self->debugger));
  return view;
}
