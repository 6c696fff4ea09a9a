/* Cuts a scenario into steps and cases, and opens the files that they name. */
#include <stdlib.h>
#include <string.h>

#include "host/file.h"
#include "scenario/reader/placeholders.h"

enum { MOST_STEPS = 200000, LONGEST_LINE = 4096, MOST_MISTAKES = 100 };

static char *next_line(script_reader *self) {
  if (!self->unread || *self->unread == '\0') return NULL;
  self->line++;
  return text_split(&self->unread, '\n');
}

bool reader_refuse(script_reader *self, text_span culprit, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_clear(&self->problem);
  text_vprintf(&self->problem, format, arguments);
  va_end(arguments);
  self->culprit = culprit;
  return false;
}

/* ---- The steps that shape a scenario, or name a file ----------------------------------------- */

bool prepare_case(script_reader *reader, scenario_step *step) {
  scenario_script *script = reader->script;
  if (script->cases.count == 0) {
    script->shared_steps = script->steps.count - 1;
    reader->shared_names = reader->names.count;
  }
  reader->names.count = reader->shared_names;
  *LIST_ADD(&script->cases) =
      (script_case){text_of(&step->text), step->line, script->steps.count, 0};
  return true;
}

bool prepare_model(script_reader *reader, scenario_step *step) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = text_of(&step->text);
  rio_vm *vm = controller_try(&config, &reader->problem);
  if (vm) rio_free(vm);
  return vm;
}

static bool read_named_file(script_reader *self, scenario_step *step, text_buffer *contents) {
  const char *name = text_of(&step->text);
  const bool may_read = self->options->reads_files;
  step->path = path_beside(self->script->name, strcmp(name, "-") == 0 ? "./-" : name);
  file_reader *read = self->options->read;
  if (may_read && read)
    return read(self->options->user, step->path, contents) ||
           reader_refuse(self, step->last_value, "cannot read %s", step->path);
  if (may_read && file_read(step->path, contents)) return true;
  return reader_refuse(self, step->last_value, "cannot read %s: %s", step->path,
                       may_read ? file_problem() : "this scenario may not open files");
}

static bool keep_program(script_reader *self, scenario_step *step, text_buffer *text) {
  step->program = host_alloc(sizeof *step->program);
  program_from_text(step->program, step->path ? step->path : self->script->name, text_of(text),
                    text->length);
  if (!self->options->reads_files) step->program->source.read = NULL;
  step->program->read = self->options->read;
  step->program->reader = self->options->user;
  point_names declared = {0};
  program_file view;
  step_program_view(step, &view);
  const bool is_sound = program_names(&view, &declared, &self->problem);
  program_close(&view);
  /* The scenario's own names count for more, and so do those of a program in this one's place. */
  for (size_t i = 0; i < declared.count; i++) {
    const point_name *each = &declared.items[i];
    if (!names_find(&self->names, each->text, strlen(each->text))) *LIST_ADD(&step->names) = *each;
  }
  names_append(&self->names, &step->names);
  free(declared.items);
  return is_sound;
}

bool prepare_program_file(script_reader *reader, scenario_step *step) {
  text_buffer contents = {0};
  const bool read =
      read_named_file(reader, step, &contents) && keep_program(reader, step, &contents);
  text_free(&contents);
  return read;
}

static bool closes_program(const char *line) {
  line = skip(line, 0);
  return starts_with(line, ">>") && is_line_end(skip(line, 2));
}

bool prepare_program_text(script_reader *reader, scenario_step *step) {
  text_buffer contents = {0};
  const char *line;
  while ((line = next_line(reader)) && !closes_program(line)) text_printf(&contents, "%s\n", line);
  const bool read = line ? keep_program(reader, step, &contents)
                         : reader_refuse(reader, WHOLE_STEP, "this program has no closing `>>`");
  text_free(&contents);
  return read;
}

bool prepare_replay(script_reader *reader, scenario_step *step) {
  text_buffer contents = {0};
  bool read = read_named_file(reader, step, &contents);
  const rio_source source = RIO_SOURCE_INIT(step->path, text_of(&contents), contents.length);
  read = read && csv_log_parse(&step->log, &source, &reader->names, &reader->problem);
  text_free(&contents);
  return read;
}

/* ---- Lines ----------------------------------------------------------------------------------- */

static bool read_step(script_reader *self, scenario_step *step) {
  if (self->script->steps.count > MOST_STEPS)
    return reader_refuse(self, WHOLE_STEP, "a scenario holds at most %d steps", MOST_STEPS);
  if (strlen(step->source) > LONGEST_LINE)
    return reader_refuse(self, WHOLE_STEP, "a step is at most %d bytes long", LONGEST_LINE);
  return step_read(self, step);
}

void replace_no_break_spaces(char *line) {
  char *to = line;
  for (; *line && *line != '"'; line++, to++) {
    bool is_no_break = starts_with(line, "\xC2\xA0");
    *to = is_no_break ? ' ' : *line;
    line += is_no_break;
  }
  memmove(to, line, strlen(line) + 1);
}

static void read_line(script_reader *self, char *line) {
  replace_no_break_spaces(line);
  const char *source = trim_blanks(line);
  if (is_line_end(source)) return;
  scenario_step *step = LIST_ADD(&self->script->steps);
  *step = (scenario_step){.line = self->line, .source = source, .indent = (size_t)(source - line)};
  if (read_step(self, step)) return;
  script_report(self->options, script_place(self->script, step, self->culprit), RIO_ERROR,
                text_of(&self->problem));
  self->mistakes++;
  /* It stays as a step that does nothing, so that the others can still be looked into. */
  static const step_form mistaken = {.kind = STEP_KIND_COUNT};
  step->form = &mistaken;
  memset(step->conditions, 0, sizeof step->conditions);
}

static void measure_cases(scenario_script *self) {
  if (self->cases.count == 0) *LIST_ADD(&self->cases) = (script_case){self->name, 1, 0, 0};
  for (size_t i = 0; i < self->cases.count; i++) {
    script_case *each = &self->cases.items[i];
    size_t end = i + 1 < self->cases.count ? each[1].first - 1 : self->steps.count;
    each->count = end - each->first;
  }
}

static void refuse_file(script_reader *self, const char *message) {
  const rio_place file = {.file = self->script->name, .program_line = -1};
  script_report(self->options, file, RIO_ERROR, message);
  self->mistakes++;
}

static void read_lines(script_reader *self) {
  scenario_script *script = self->script;
  for (char *line; (line = next_line(self));) {
    read_line(self, line);
    if (self->mistakes == MOST_MISTAKES || script->steps.count > MOST_STEPS) return;
  }
  if (script->steps.count == 0) refuse_file(self, "it has no steps");
  measure_cases(script);
  self->mistakes +=
      refuse_unreadable_conditions(script, self->options, MOST_MISTAKES - self->mistakes);
}

scenario_script *script_from_source(const rio_source *source, const script_options *options) {
  scenario_script *script = host_alloc(sizeof *script);
  script->name = host_copy(source->name, strlen(source->name));
  rio_source_decode(source, text_append, &script->text);
  script_reader reader = {.script = script, .options = options, .unread = script->text.bytes};
  if (options->program && !program_names(options->program, &script->given_names, &reader.problem))
    refuse_file(&reader, text_of(&reader.problem));
  names_append(&reader.names, &script->given_names);
  if (strlen(text_of(&script->text)) == script->text.length)
    read_lines(&reader);
  else
    refuse_file(&reader, "it is not a text file");
  free(reader.names.items);
  text_free(&reader.problem);
  if (reader.mistakes == 0) return script;
  script_free(script);
  return NULL;
}

scenario_script *script_from_file(const char *path, const script_options *options) {
  program_file file;
  if (!program_read(&file, path)) {
    char *message = host_format("cannot read %s: %s", path, file_problem());
    script_report(options, (rio_place){.program_line = -1}, RIO_ERROR, message);
    free(message);
    return NULL;
  }
  scenario_script *script = script_from_source(&file.source, options);
  program_close(&file);
  return script;
}

scenario_script *script_parse(const char *name, const char *bytes, size_t length,
                              text_buffer *problem) {
  const script_options options = {.report = script_write_finding, .user = problem};
  return script_from_source(&(rio_source)RIO_SOURCE_INIT(name, bytes, length), &options);
}

scenario_script *script_read(const char *path, text_buffer *problem) {
  const script_options options = {true, .report = script_write_finding, .user = problem};
  return script_from_file(path, &options);
}
