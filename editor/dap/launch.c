/* The start of a session: what each side can do, and the controller that the client asks for. */
#include <stdlib.h>
#include <string.h>

#include "editor/dap/state.h"
#include "editor/language/source.h"
#include "editor/protocol/uri.h"
#include "host/axes.h"

json_t *on_initialize(adapter *self, const json_t *arguments) {
  static const char *const FEATURES[] = {"supportsConfigurationDoneRequest",
                                         "supportsConditionalBreakpoints",
                                         "supportsFunctionBreakpoints",
                                         "supportsEvaluateForHovers",
                                         "supportsStepBack",
                                         "supportsSetVariable",
                                         "supportsValueFormattingOptions",
                                         "supportsExceptionInfoRequest",
                                         "supportsTerminateRequest"};
  const char *paths = json_text_at(arguments, "pathFormat");
  self->first_line = json_flag_at(arguments, "linesStartAt1", true);
  self->first_column = json_flag_at(arguments, "columnsStartAt1", true);
  self->uses_uris = paths && strcmp(paths, "uri") == 0;
  self->takes_invalidation = json_flag_at(arguments, "supportsInvalidatedEvent", false);
  self->phase = BEFORE_LAUNCH;
  json_t *body =
      json_pack("{s[{ss ss sb} {ss ss sb}]}", "exceptionBreakpointFilters", "filter", "unhandled",
                "label", "Errors that stop the program", "default", true, "filter", "handled",
                "label", "Errors that #CMDERR or #TCPERR takes", "default", false);
  for (size_t i = 0; i < COUNT_OF(FEATURES); i++)
    json_object_set_new(body, FEATURES[i], json_true());
  return body;
}

void launch_free(launch *self) {
  script_free(self->script);
  program_close(&self->program);
  free(self->program_path);
  free(self->names.items);
  json_decref(self->arguments);
  *self = (launch){0};
}

/* ---- The files ------------------------------------------------------------------------------- */

/* The path of a file that the arguments name, for the caller to free, or NULL if they name none.
 * One that is relative starts from their `cwd`. */
static char *path_named(adapter *self, const char *key) {
  const char *given = json_text_at(self->launch.arguments, key);
  const char *folder = json_text_at(self->launch.arguments, "cwd");
  if (!given) return NULL;
  char *own = path_of_uri(given);
  char *joined = host_format("%s/%s", folder ? folder : ".", own);
  char *path = path_tidied(path_is_absolute(own) ? own : joined);
  free(joined);
  free(own);
  if (self->host.may_read(path)) return path;
  refuse(self, "the %s %s is not a file that can be read", key, path);
  free(path);
  return NULL;
}

static void read_program(adapter *self) {
  launch *it = &self->launch;
  it->program_path = path_named(self, "program");
  if (it->program_path && !program_read(&it->program, it->program_path))
    refuse(self, "cannot read %s: %s", it->program_path, file_problem());
}

static const program_file *given_program(const launch *self) {
  return self->program_path ? &self->program : NULL;
}

static void read_scenario(adapter *self) {
  char *path = path_named(self, "scenario");
  if (!path) return;
  text_buffer findings = {0};
  const script_options options = {.reads_files = true,
                                  .model = json_text_at(self->launch.arguments, "model"),
                                  .program = given_program(&self->launch),
                                  .report = script_write_finding,
                                  .user = &findings};
  self->launch.script = script_from_file(path, &options);
  if (!self->launch.script) refuse(self, "the scenario has a mistake:\n%s", text_of(&findings));
  text_free(&findings);
  free(path);
}

/* One with just that name is taken before one that only has it in its name. */
static const script_case *choose_case(adapter *self) {
  const scenario_script *script = self->launch.script;
  const char *wanted = json_text_at(self->launch.arguments, "case");
  if (!wanted) return script->cases.items;
  for (size_t i = 0; i < script->cases.count; i++)
    if (strcmp(script->cases.items[i].name, wanted) == 0) return &script->cases.items[i];
  for (size_t i = 0; i < script->cases.count; i++)
    if (strstr(script->cases.items[i].name, wanted)) return &script->cases.items[i];
  refuse(self, "%s has no case with `%s` in its name", script->name, wanted);
  return NULL;
}

/* ---- The controller -------------------------------------------------------------------------- */

static void read_choices(adapter *self) {
  launch *it = &self->launch;
  const json_t *speed = json_object_get(it->arguments, "speed");
  const char *start = json_text_at(it->arguments, "start");
  it->ignores_stops = json_flag_at(it->arguments, "noDebug", false);
  it->stops_on_entry = json_flag_at(it->arguments, "stopOnEntry", false) && !it->ignores_stops;
  it->stays_open = json_flag_at(it->arguments, "stayOpen", start && !strcmp(start, "nothing"));
  it->has_speed = speed && !json_is_null(speed);
  self->pace.speed = it->has_speed ? json_number_value(speed) : 1;
  if (self->pace.speed < SLOWEST_PACE || self->pace.speed > FASTEST_PACE)
    refuse(self, "speed is a factor from %g to %g", SLOWEST_PACE, FASTEST_PACE);
}

/* A name that is wrong is no reason not to run. */
static void read_names(adapter *self, const script_case *chosen) {
  launch *it = &self->launch;
  text_buffer problem = {0};
  if (it->script)
    script_names(it->script, chosen, &it->names);
  else if (!program_names(&it->program, &it->names, &problem))
    say_in_console(self, "stderr", "%s\n", text_of(&problem));
  text_free(&problem);
}

static bool open_controller(adapter *self) {
  launch *it = &self->launch;
  const char *model = json_text_at(it->arguments, "model");
  debugger_options options = {.is_interrupted = wants_interruption};
  rig_options *wanted = &options.rig;
  *wanted = (rig_options){RIO_CONFIG_INIT, .on_unreachable = notice_unreachable,
                          .script = it->script, .keeps_program = given_program(it) != NULL,
                          .start = json_text_at(it->arguments, "start")};
  if (it->script && !(wanted->chosen = choose_case(self))) return false;
  wanted->config.model = it->script
                             ? script_model(it->script, wanted->chosen, model, given_program(it))
                             : program_model(given_program(it), model);
  if (!wanted->config.model && !it->script)
    wanted->config.model = json_text_at(it->arguments, "usualModel");
  wanted->config.on_event = notice_event;
  wanted->config.user = self;
  read_names(self, wanted->chosen);
  return debugger_open(&self->debugger, &options, &self->problem);
}

static bool build_machine(adapter *self) {
  const char *machine = json_text_at(self->launch.arguments, "machine");
  const rio_model *model = rio_inspect(vm_of(self))->model;
  if (!machine || strcmp(machine, "none") == 0) return true;
  if (strcmp(machine, "stage") != 0)
    refuse(self, "machine is one of " MACHINE_NAMES ", not `%s`", machine);
  else if (model->axes == 0)
    refuse(self, "a machine needs axes, and the %s has none. Name a model such as DMC-4143.",
           model->name);
  return self->problem.length == 0 && machine_build(vm_of(self), MACHINE_STAGE);
}

/* No line runs until the client has set its breakpoints. */
static void start_program(adapter *self) {
  const program_file *program = given_program(&self->launch);
  const char *label = self->debugger.options.rig.start;
  text_clear(&self->refusal);
  if (program && debugger_load(&self->debugger, &program->source) != RIO_OK)
    refuse(self, "the controller refuses the program: %s", text_of(&self->refusal));
  else if (debugger_start(&self->debugger) == RIO_OK)
    return;
  else if (label)
    refuse(self, "the program has no label `%s` to start at", label);
  else
    refuse(self, "the program is empty");
}

json_t *on_launch(adapter *self, const json_t *arguments) {
  launch *it = &self->launch;
  it->arguments = json_deep_copy(arguments);
  read_choices(self);
  read_program(self);
  if (self->problem.length == 0) read_scenario(self);
  if (!it->program_path && !it->script) refuse(self, "a launch needs a program or a scenario");
  if (self->problem.length == 0 && open_controller(self) && build_machine(self))
    start_program(self);
  if (self->problem.length > 0) {
    debugger_close(&self->debugger);
    launch_free(it);
    return NULL;
  }
  self->phase = CONFIGURING;
  send_event(self, "initialized", NULL);
  return NULL;
}
