/* Completion in a scenario. The words of a line are fitted to the patterns of the steps, and what
 * comes next in each pattern that fits is offered. */
#include <stdlib.h>
#include <string.h>

#include "editor/language/completion.h"
#include "scenario/reader/placeholders.h"

/* ---- The rest of the file -------------------------------------------------------------------- */

/* Appends the lines from `first` to `last` but for one, with empty lines in place of all others. */
static void copy_lines(const source_text *file, int first, int last, int left_out,
                       text_buffer *out) {
  for (int number = 1; number <= last; number++) {
    const text_span line = source_line(file, number);
    if (number >= first && number != left_out) text_append(out, line.start, line.length);
    text_append(out, "\n", 1);
  }
}

static bool opens_program(text_span line) {
  const char *at = skip(line.start, 0);
  return starts_with(at, "program") && starts_with(skip(at, strlen("program")), "<<");
}

static bool closes_program(text_span line) { return starts_with(skip(line.start, 0), ">>"); }

/* The first line of the program that a line is inside, or 0. */
static int program_around(const source_text *file, int number) {
  if (closes_program(source_line(file, number))) return 0;
  while (--number > 0 && !closes_program(source_line(file, number)))
    if (opens_program(source_line(file, number))) return number + 1;
  return 0;
}

static void ignore_finding(void *user, const rio_diagnostic *finding) { (void)user, (void)finding; }

/* The scenario without the line that is being typed. NULL if it has other mistakes. */
static scenario_script *read_without(workspace *files, const source_text *file, int number) {
  text_buffer text = {0};
  copy_lines(file, 1, source_line_count(file), number, &text);
  const script_options options = {
      .reads_files = true, .read = workspace_read, .report = ignore_finding, .user = files};
  scenario_script *script = script_from_source(
      &(rio_source)RIO_SOURCE_INIT(file->path, text.bytes, text.length), &options);
  text_free(&text);
  return script;
}

static const script_case *case_around(const scenario_script *script, int number) {
  const script_case *found = script->cases.items;
  for (size_t i = 0; i < script->cases.count; i++)
    if (script->cases.items[i].line < number) found = &script->cases.items[i];
  return found;
}

/* The case's last program, on its model. The script may be NULL. */
static analysis *analyse_case(workspace *files, const scenario_script *script, int number) {
  analysis_options options = {workspace_read, files, NULL, NULL};
  rio_source source = RIO_SOURCE_INIT("", "", 0);
  const script_case *chosen = script ? case_around(script, number) : NULL;
  const scenario_step *step;
  for (size_t i = 0; script && (step = script_step(script, chosen, i)); i++)
    if (step->program) source = step->program->source;
  if (script) options.model = script_model(script, chosen, NULL, NULL);
  analysis *program = analysis_new(source.name, source.bytes, source.length, &options);
  analysis_parse(program);
  return program;
}

/* ---- Offering -------------------------------------------------------------------------------- */

typedef struct step_completer {
  completer words;
  point_names names;
  path_list offered; /* placeholders, since many patterns share each */
  bool has_offered_values;
} step_completer;

/* `kinds` is a placeholder such as "AOn|DOn", or NULL for every point. */
static void offer_points(const step_completer *self, const char *kinds) {
  for (rio_io kind = RIO_DI; kind <= RIO_ENCODER; kind++) {
    if (kinds && !strstr(kinds, point_prefix(kind))) continue;
    for (point at = {kind, -1}; point_next(self->words.program->vm, &at);) {
      const point_name *own = names_of(&self->names, at);
      offer_word(&self->words, COMPLETES_WORD, point_show(at).text, own ? own->text : NULL, NULL);
      if (own) offer_word(&self->words, COMPLETES_VARIABLE, own->text, point_show(at).text, NULL);
    }
  }
}

static void offer_placeholder(const step_completer *self, const placeholder *wanted) {
  if (wanted->is_point) offer_points(self, wanted->name);
  if (strcmp(wanted->name, "MODEL") == 0) offer_models(&self->words);
  if (strcmp(wanted->name, "LABEL") == 0) offer_labels(&self->words);
  for (size_t i = 0; i < wanted->choice_count; i++)
    offer_word(&self->words, COMPLETES_WORD, wanted->choices[i], NULL, NULL);
}

static bool is_new(step_completer *self, const char *pattern) {
  const size_t length = word_length(pattern);
  for (size_t i = 0; i < self->offered.count; i++)
    if (text_equals(self->offered.items[i], pattern, length)) return false;
  *LIST_ADD(&self->offered) = host_copy(pattern, length);
  return true;
}

/* What is left of a pattern after the words of `before`, or NULL if they do not fit it. A condition
 * may be any number of words. */
static const char *rest_of_pattern(const char *pattern, const char *before) {
  for (; *before && *pattern; before = skip(before, word_length(before))) {
    if (is_word(pattern, "COND", strlen("COND"))) return pattern;
    if (!find_placeholder(pattern) && !is_word(pattern, before, word_length(before))) return NULL;
    pattern = skip(pattern, word_length(pattern));
  }
  return *pattern ? pattern : NULL;
}

static void offer_rest(step_completer *self, const step_form *form, const char *rest,
                       text_span typed) {
  const placeholder *wanted = find_placeholder(rest);
  if (!wanted) {
    offer_word(&self->words, COMPLETES_STEP, rest, form->pattern, form->meaning);
  } else if (is_new(self, rest) && strcmp(wanted->name, "COND") != 0) {
    offer_placeholder(self, wanted);
  } else if (strcmp(wanted->name, "COND") == 0 && !self->has_offered_values) {
    step_completer inside = *self;
    self->has_offered_values = true;
    inside.words.column = word_column(typed);
    offer_points(&inside, NULL);
    offer_values(&inside.words);
  }
}

static void complete_step(step_completer *self, text_span typed) {
  size_t word = typed.length;
  while (word > 0 && typed.start[word - 1] != ' ' && typed.start[word - 1] != '\t') word--;
  char *line = host_copy(typed.start, word);
  self->words.column = span_characters(span_of(line)) + 1;
  const char *before = skip(line, 0), *opening = skip(typed.start, 0);
  for (const step_form *form = step_forms; form->pattern && *opening != '#'; form++) {
    const char *rest = rest_of_pattern(form->pattern, before);
    if (rest) offer_rest(self, form, rest, typed);
  }
  free(line);
}

static void complete_inner_program(const source_text *file, int first, const char *model,
                                   text_position at, completion_fn *offer, void *user) {
  int last = at.line;
  while (last < source_line_count(file) && !closes_program(source_line(file, last + 1))) last++;
  text_buffer text = {0};
  copy_lines(file, first, last, 0, &text);
  analysis *program =
      analysis_new(file->path, text_of(&text), text.length, &(analysis_options){.model = model});
  analysis_parse(program);
  complete_program((file_view){program, program->files.items[0]}, at, offer, user);
  analysis_free(program);
  text_free(&text);
}

void complete_scenario(workspace *files, const document *typed, text_position at,
                       completion_fn *offer, void *user) {
  const text_buffer *text = &typed->text->text;
  source_text *file = source_new(typed->text->path, text_of(text), text->length);
  if (at.line > source_line_count(file)) at.line = source_line_count(file);
  scenario_script *script = read_without(files, file, at.line);
  analysis *program = analyse_case(files, script, at.line);
  step_completer self = {.words = {program, offer, user, 1}};
  if (script) script_names(script, case_around(script, at.line), &self.names);
  const int first = program_around(file, at.line);
  if (first)
    complete_inner_program(file, first, program->model->name, at, offer, user);
  else
    complete_step(&self, span_before(source_line(file, at.line), at.column));
  free(self.names.items);
  paths_free(&self.offered);
  analysis_free(program);
  script_free(script);
  source_free(file);
}
