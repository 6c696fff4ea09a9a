/* Gives the session a controller, and that the editor's program or a case of its scenario. */
#include <stdlib.h>
#include <string.h>

#include "web/playground/engine/session.h"

typedef struct input_level {
  point at;
  rio_num value;
} input_level;

/* What the user has set outside the program, and expects to find again on a fresh controller. */
typedef struct surroundings {
  char *model;
  LIST_OF(input_level) inputs;
} surroundings;

static surroundings note_surroundings(const repl *self) {
  static const rio_io kinds[] = {RIO_DI, RIO_AI};
  surroundings noted = {.model = host_format("%s", self->model)};
  /* A scenario's inputs were not the user's doing. */
  for (size_t i = 0; i < COUNT_OF(kinds) && !session.script; i++)
    for (point at = {kinds[i], -1}; point_next(self->vm, &at);)
      *LIST_ADD(&noted.inputs) = (input_level){at, point_read(self->vm, at)};
  return noted;
}

static void restore_surroundings(repl *self, const surroundings *noted) {
  if (strcmp(noted->model, self->model) != 0) return;
  for (size_t i = 0; i < noted->inputs.count; i++) {
    const input_level *each = &noted->inputs.items[i];
    if (point_read(self->vm, each->at) != each->value)
      debugger_set_point(&self->debugger, each->at, each->value);
  }
}

/* The session takes the script, which may be NULL, unless this fails. */
static bool renew_controller(const char *model, scenario_script *script,
                             const script_case *chosen) {
  repl *self = session.repl;
  surroundings noted = note_surroundings(self);
  screen_end_line(self);
  const bool is_renewed = repl_change_scene(self, model, script, chosen);
  if (is_renewed) {
    script_free(session.script);
    session.script = script;
    session.has_told_outcome = false;
    session.is_hurrying = false;
    if (!script) restore_surroundings(self, &noted);
  }
  free(noted.model);
  free(noted.inputs.items);
  return is_renewed;
}

/* Makes a file the REPL's program, without downloading it. A wrong name of a point is no reason not
 * to run. */
static bool read_program(repl *self, const char *path) {
  document *it = &self->document;
  document_free(it);
  *it = (document){.path = host_format("%s", path)};
  session.names.count = 0;
  if (!program_open(&it->file, it->path)) return false;
  text_buffer problem = {0};
  if (!program_names(&it->file, &session.names, &problem)) say(self, "%s\n", text_of(&problem));
  text_free(&problem);
  return true;
}

static const char *wanted_model(const json_t *request) {
  const char *own = program_model(&session.repl->document.file, NULL);
  return own ? own : json_text_at(request, "usual_model");
}

json_t *answer_open(json_t *request) {
  session_open();
  if (read_program(session.repl, json_text_at(request, "program")))
    renew_controller(wanted_model(request), NULL, NULL);
  return session_view();
}

/* A lesson's test sets a variable before the program starts, with an assignment such as `c=100`.
 * This gives the same, but with any value that the variable has now. The caller frees it. */
static char *assignment_to_keep(rio_vm *vm, const char *given) {
  char *name = host_copy(given, strcspn(given, "="));
  rio_num value;
  char *assignment = rio_get_variable(vm, name, &value) == RIO_OK
                         ? host_format("%s=%s", name, number_show(value).text)
                         : host_format("%s", given);
  free(name);
  return assignment;
}

static bool load_program(repl *self, const json_t *request) {
  const char *model = wanted_model(request);
  const char *given = json_text_at(request, "given");
  const bool has_other_model = model && strcasecmp(model, self->model) != 0;
  const bool renews = json_flag_at(request, "is_fresh", true) || has_other_model;
  char *assignment = given ? assignment_to_keep(self->vm, given) : NULL;
  const bool is_loaded = (!renews || renew_controller(model, NULL, NULL)) &&
                         debugger_load(&self->debugger, &self->document.file.source) == RIO_OK;
  if (is_loaded && assignment) {
    say(self, "Given %s. To try another value, set it here and run again.\n", assignment);
    debugger_command(&self->debugger, assignment);
  }
  free(assignment);
  return is_loaded;
}

static bool load_case(repl *self, const char *path, size_t index) {
  text_buffer problem = {0};
  scenario_script *script = script_read(path, &problem);
  const script_case *chosen =
      script && index < script->cases.count ? &script->cases.items[index] : NULL;
  if (script && !chosen) text_printf(&problem, "%s has no case %zu.\n", path, index + 1);
  say(self, "%s", text_of(&problem));
  text_free(&problem);
  if (!chosen || !renew_controller(script_model(script, chosen, NULL, NULL), script, chosen)) {
    script_free(script);
    return false;
  }
  session.names.count = 0;
  script_names(script, chosen, &session.names);
  say(self, "Playing the case: %s\n", chosen->name);
  return true;
}

json_t *answer_load(json_t *request) {
  repl *self = session.repl;
  const char *scenario = json_text_at(request, "scenario");
  const bool is_loaded =
      read_program(self, json_text_at(request, "program")) &&
      (scenario ? load_case(self, scenario, (size_t)json_int_at(request, "case", 0))
                : load_program(self, request));
  json_t *view = session_view();
  json_object_set_new(view, "is_loaded", json_boolean(is_loaded));
  return view;
}
