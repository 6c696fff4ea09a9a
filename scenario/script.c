#include "scenario/script.h"

#include <stdlib.h>
#include <string.h>

#include "host/file.h"
#include "host/tokens.h"
#include "scenario/reading.h"

enum { MOST_STEPS = 200000, LONGEST_LINE = 4096 };

static char *next_line(scenario_script *self) {
  if (!self->unread || *self->unread == '\0') return NULL;
  self->line++;
  return strsep(&self->unread, "\n");
}

bool prepare_case(scenario_script *owner, scenario_step *step, text_buffer *problem) {
  (void)problem;
  if (owner->cases.count == 0) owner->shared_steps = owner->steps.count - 1;
  *LIST_ADD(&owner->cases) = (script_case){text_of(&step->text), step->line, owner->steps.count, 0};
  return true;
}

bool prepare_model(scenario_script *owner, scenario_step *step, text_buffer *problem) {
  (void)owner;
  rio_config config = RIO_CONFIG_INIT;
  config.model = text_of(&step->text);
  rio_vm *vm = controller_try(&config, problem);
  if (vm) rio_free(vm);
  return vm;
}

static bool read_named_file(const scenario_script *owner, scenario_step *step,
                            text_buffer *contents, text_buffer *problem) {
  const char *name = text_of(&step->text);
  step->path = path_beside(owner->name, strcmp(name, "-") == 0 ? "./-" : name);
  if (owner->reads_files && file_read(step->path, contents)) return true;
  text_printf(problem, "cannot read %s: %s", step->path,
              owner->reads_files ? file_problem() : "this scenario may not open files");
  return false;
}

static void keep_program(const scenario_script *owner, scenario_step *step, const char *name,
                         text_buffer *text) {
  step->program = host_alloc(sizeof *step->program);
  program_from_text(step->program, name, text_of(text), text->length);
  if (!owner->reads_files) step->program->source.read = NULL;
}

bool prepare_program_file(scenario_script *owner, scenario_step *step, text_buffer *problem) {
  text_buffer contents = {0};
  bool read = read_named_file(owner, step, &contents, problem);
  if (read) keep_program(owner, step, step->path, &contents);
  text_free(&contents);
  return read;
}

static bool closes_program(const char *line) {
  line += strspn(line, " \t");
  return strncmp(line, ">>", 2) == 0 && line[2 + strspn(line + 2, " \t")] == '\0';
}

bool prepare_program_text(scenario_script *owner, scenario_step *step, text_buffer *problem) {
  text_buffer contents = {0};
  const char *line;
  while ((line = next_line(owner)) && !closes_program(line)) text_printf(&contents, "%s\n", line);
  if (line)
    keep_program(owner, step, owner->name, &contents);
  else
    text_printf(problem, "this program has no closing `>>`");
  text_free(&contents);
  return line;
}

bool prepare_replay(scenario_script *owner, scenario_step *step, text_buffer *problem) {
  text_buffer contents = {0};
  bool read = read_named_file(owner, step, &contents, problem) &&
              csv_log_parse(&step->log, step->path, text_of(&contents), contents.length, problem);
  text_free(&contents);
  return read;
}

static bool read_step(scenario_script *self, scenario_step *step, text_buffer *why) {
  if (self->steps.count > MOST_STEPS)
    text_printf(why, "a scenario holds at most %d steps", MOST_STEPS);
  else if (strlen(step->source) > LONGEST_LINE)
    text_printf(why, "a step is at most %d bytes long", LONGEST_LINE);
  else if (step_parse(step, why))
    return !step->form->prepare || step->form->prepare(self, step, why);
  return false;
}

/* Text that is copied from a web page may have these between its words. */
static void replace_no_break_spaces(char *line) {
  char *to = line;
  for (; *line && *line != '"'; line++, to++) {
    bool is_no_break = starts_with(line, "\xC2\xA0");
    *to = is_no_break ? ' ' : *line;
    line += is_no_break;
  }
  memmove(to, line, strlen(line) + 1);
}

static bool read_steps(scenario_script *self, text_buffer *problem) {
  for (char *line; (line = next_line(self));) {
    replace_no_break_spaces(line);
    line = trim_blanks(line);
    if (line[0] == '\0' || line[0] == '#') continue;
    scenario_step *added = LIST_ADD(&self->steps);
    *added = (scenario_step){.line = self->line, .source = line};
    text_buffer why = {0};
    bool sound = read_step(self, added, &why);
    if (!sound) script_blame(self, added, RIO_ERROR, text_of(&why), problem);
    text_free(&why);
    if (!sound) return false;
  }
  if (self->steps.count == 0) text_printf(problem, "%s: error: it has no steps\n", self->name);
  return self->steps.count > 0;
}

static void measure_cases(scenario_script *self) {
  if (self->cases.count == 0) *LIST_ADD(&self->cases) = (script_case){self->name, 1, 0, 0};
  for (size_t i = 0; i < self->cases.count; i++) {
    script_case *each = &self->cases.items[i];
    size_t end = i + 1 < self->cases.count ? each[1].first - 1 : self->steps.count;
    each->count = end - each->first;
  }
}

static scenario_script *parse(const rio_source *source, bool reads_files, text_buffer *problem) {
  scenario_script *self = host_alloc(sizeof *self);
  self->name = host_copy(source->name, strlen(source->name));
  self->reads_files = reads_files;
  rio_source_decode(source, text_append, &self->text);
  self->unread = self->text.bytes;
  bool is_text = strlen(text_of(&self->text)) == self->text.length;
  if (!is_text) text_printf(problem, "%s: error: it is not a text file\n", self->name);
  if (is_text && read_steps(self, problem)) {
    measure_cases(self);
    return self;
  }
  script_free(self);
  return NULL;
}

scenario_script *script_parse(const char *name, const char *bytes, size_t length,
                              text_buffer *problem) {
  return parse(&(rio_source)RIO_SOURCE_INIT(name, bytes, length), false, problem);
}

scenario_script *script_read(const char *path, text_buffer *problem) {
  program_file file;
  if (!program_read(&file, path)) {
    text_printf(problem, "riovm: cannot read %s: %s\n", path, file_problem());
    return NULL;
  }
  scenario_script *self = parse(&file.source, true, problem);
  program_close(&file);
  return self;
}

void script_free(scenario_script *self) {
  if (!self) return;
  for (size_t i = 0; i < self->steps.count; i++) {
    scenario_step *each = &self->steps.items[i];
    if (each->program) program_close(each->program);
    free(each->program);
    free(each->path);
    free(each->log.items);
    text_free(&each->text);
  }
  free(self->steps.items);
  free(self->cases.items);
  text_free(&self->text);
  free(self->name);
  free(self);
}

const scenario_step *script_step(const scenario_script *self, const script_case *chosen,
                                 size_t index) {
  if (index < self->shared_steps) return &self->steps.items[index];
  index -= self->shared_steps;
  return index < chosen->count ? &self->steps.items[chosen->first + index] : NULL;
}

static const scenario_step *last_step(const scenario_script *self, const script_case *chosen,
                                      step_kind kind) {
  const scenario_step *last = NULL, *each;
  for (size_t i = 0; (each = script_step(self, chosen, i)); i++)
    if (each->form->kind == kind) last = each;
  return last;
}

bool script_uses(const scenario_script *self, const script_case *chosen, step_kind kind) {
  return last_step(self, chosen, kind);
}

static bool reads_error_code(const rio_token *token) {
  return token_is(token, RIO_TOKEN_COMMAND, "TC") || token_is_operand(token, "_TC");
}

bool script_looks_at_refusal(const scenario_script *self, const script_case *chosen, size_t index) {
  const scenario_step *step = script_step(self, chosen, index);
  if (!step) return false;
  switch (step->form->kind) {
  case STEP_EXPECT_ERROR:
  case STEP_EXPECT_REPLY: return true;
  case STEP_SEND:
  case STEP_SERIAL: return line_has(text_of(&step->text), reads_error_code);
  case STEP_EXPECT:
  case STEP_EXPECT_WITHIN:
  case STEP_ALWAYS:
  case STEP_NEVER: return expression_has(text_of(&step->text), reads_error_code);
  default: return false;
  }
}

static size_t without_ending(const char *text, size_t length, const char *ending) {
  size_t cut = strlen(ending);
  return length >= cut && memcmp(text + length - cut, ending, cut) == 0 ? length - cut : length;
}

size_t line_length(const char *line, size_t whole) {
  return without_ending(line, without_ending(line, whole, "\n"), "\r");
}

size_t reply_length(const char *reply, size_t whole) {
  return without_ending(reply, without_ending(reply, whole, ":"), "\r\n");
}

const char *script_model(const scenario_script *self, const script_case *chosen, const char *flag,
                         const program_file *program) {
  const scenario_step *model = last_step(self, chosen, STEP_MODEL);
  const scenario_step *own = last_step(self, chosen, STEP_PROGRAM);
  if (!flag && model) return text_of(&model->text);
  return program_model(!program && own ? own->program : program, flag);
}

void script_blame(const scenario_script *self, const scenario_step *culprit, rio_severity severity,
                  const char *message, text_buffer *out) {
  size_t length = strnlen(culprit->source, LONGEST_LINE);
  int characters = 0;
  for (size_t i = 0; i < length; i++) characters += !is_utf8_tail(culprit->source[i]);
  size_t heading_length = strcspn(message, "\n");
  char *heading = host_copy(message, heading_length);
  rio_diagnostic finding = {
      .severity = severity,
      .rule = "scenario",
      .message = heading,
      .place = {self->name, culprit->line, 1, characters, -1, culprit->source, length},
      .thread = -1,
  };
  rio_diagnostic_write(&finding, false, text_append, out);
  if (message[heading_length]) text_printf(out, "%s\n", message + heading_length + 1);
  free(heading);
}
