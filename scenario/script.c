/* Questions about a scenario that has been read, and findings about its steps. */
#include "scenario/script.h"

#include <stdlib.h>
#include <string.h>

#include "host/tokens.h"

void script_free(scenario_script *self) {
  if (!self) return;
  for (size_t i = 0; i < self->steps.count; i++) {
    scenario_step *each = &self->steps.items[i];
    if (each->program) program_close(each->program);
    free(each->program);
    free(each->path);
    free(each->names.items);
    csv_log_free(&each->log);
    text_free(&each->text);
  }
  free(self->steps.items);
  free(self->cases.items);
  free(self->given_names.items);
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

bool list_take(text_span *rest, text_span *item) {
  static const char SEPARATORS[] = ", \t";
  const size_t length = strcspn(rest->start, SEPARATORS);
  const size_t used = length + strspn(rest->start + length, SEPARATORS);
  *item = (text_span){rest->start, length < rest->length ? length : rest->length};
  *rest = (text_span){rest->start + used, used < rest->length ? rest->length - used : 0};
  return item->length > 0;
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

/* REM lines are not downloaded, so a run of them moves a program down to where it stands in the
 * scenario. Two opening `##` lines turn on the preprocessor, and have to stay first. */
void step_program_view(const scenario_step *step, program_file *view) {
  program_share(step->program, view);
  if (step->path) return;
  const char *text = text_of(&step->program->contents), *rest = text;
  for (int i = 0; i < 2 && starts_with(rest, "##"); i++) rest = strchr(rest, '\n') + 1;
  text_buffer *placed = &view->contents;
  text_append(placed, text, (size_t)(rest - text));
  for (int i = 0; i < step->line; i++) text_append(placed, "REM\n", 4);
  text_append(placed, rest, strlen(rest));
  view->source.bytes = placed->bytes;
  view->source.length = placed->length;
}

void script_names(const scenario_script *self, const script_case *chosen, point_names *names) {
  const scenario_step *each;
  names_append(names, &self->given_names);
  for (size_t i = 0; (each = script_step(self, chosen, i)); i++) names_append(names, &each->names);
}

static bool reads_error_code(const rio_token *token) {
  return token_is(token, RIO_TOKEN_COMMAND, "TC") || token_is_operand(token, "_TC");
}

static bool asks_for_error_code(const scenario_step *step) {
  char *condition = span_copy(step->conditions[0]);
  const bool asks = expression_has(condition, reads_error_code);
  free(condition);
  return asks;
}

bool script_looks_at_refusal(const scenario_script *self, const script_case *chosen, size_t index) {
  const scenario_step *step = script_step(self, chosen, index);
  if (!step) return false;
  switch (step->form->kind) {
  case STEP_EXPECT_ERROR:
  case STEP_EXPECT_REPLY: return true;
  case STEP_SEND:
  case STEP_SERIAL: return line_has(text_of(&step->text), reads_error_code);
  default: return asks_for_error_code(step);
  }
}

static size_t without_ending(const char *text, size_t length, const char *ending) {
  size_t cut = strlen(ending);
  return length >= cut && memcmp(text + length - cut, ending, cut) == 0 ? length - cut : length;
}

bool step_matches(const scenario_step *step, const char *found, size_t length) {
  const size_t wanted = step->text.length;
  if (length < wanted || (length > wanted && !step->form->takes_part)) return false;
  for (size_t at = 0; at + wanted <= length; at++)
    if (memcmp(found + at, text_of(&step->text), wanted) == 0) return true;
  return false;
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

/* ---- Findings -------------------------------------------------------------------------------- */

static int count_characters(const char *text, size_t length) {
  int characters = 0;
  for (size_t i = 0; i < length; i++) characters += !is_utf8_tail(text[i]);
  return characters;
}

rio_place script_place(const scenario_script *self, const scenario_step *step, text_span words) {
  const char *line = step->source - step->indent;
  if (!words.start) words = span_of(step->source);
  return (rio_place){
      .file = self->name,
      .line = step->line,
      .column = 1 + count_characters(line, (size_t)(words.start - line)),
      .length = count_characters(words.start, words.length),
      .program_line = -1,
      .text = line,
      .text_length = strlen(line),
  };
}

rio_place script_case_place(const scenario_script *self, const script_case *chosen) {
  if (chosen->first == 0) return (rio_place){.file = self->name, .program_line = -1};
  return script_place(self, &self->steps.items[chosen->first - 1], WHOLE_STEP);
}

void script_report(const script_options *options, rio_place place, rio_severity severity,
                   const char *message) {
  const size_t heading_length = strcspn(message, "\n");
  char *heading = host_copy(message, heading_length);
  const rio_diagnostic finding = {
      .severity = severity,
      .rule = SCENARIO_RULE,
      .message = heading,
      .fix = message[heading_length] ? message + heading_length + 1 : NULL,
      .place = place,
      .thread = -1,
  };
  options->report(options->user, &finding);
  free(heading);
}

void script_write_finding(void *user, const rio_diagnostic *diagnostic) {
  rio_diagnostic heading = *diagnostic;
  const bool has_details = diagnostic->fix && strcmp(diagnostic->rule, SCENARIO_RULE) == 0;
  if (has_details) heading.fix = NULL;
  rio_diagnostic_write(&heading, false, text_append, user);
  if (has_details) text_printf(user, "%s\n", diagnostic->fix);
}

void script_blame(const scenario_script *self, const scenario_step *culprit, text_span words,
                  rio_severity severity, const char *message, text_buffer *out) {
  const script_options to_text = {.report = script_write_finding, .user = out};
  script_report(&to_text, script_place(self, culprit, words), severity, message);
}
