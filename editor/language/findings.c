#include "editor/language/findings.h"

#include <stdlib.h>
#include <string.h>

#include "scenario/script.h"

/* Each is reviewed on a controller of its own, at every keystroke. */
enum { MOST_REVIEWED_CASES = 50 };

typedef struct checking {
  workspace *files;
  const document *checked;
  check_depth depth;
  finding_fn *tell;
  void *user;
  check_summary *summary;
  int counts[2]; /* of errors, and of the other findings */
  int left_out;
  text_range first_left_out;
  analysis *program; /* or NULL for a scenario */
  path_list told;    /* a scenario's findings, since its cases share steps */
} checking;

static bool read_and_note(void *user, const char *path, text_buffer *bytes) {
  checking *self = user;
  *LIST_ADD(&self->summary->files) = path_tidied(path);
  return workspace_read(self->files, path, bytes);
}

static void pass_on(checking *self, finding found) {
  int *count = &self->counts[found.diagnostic->severity != RIO_ERROR];
  if (*count == MOST_FINDINGS) {
    if (self->left_out++ == 0) self->first_left_out = found.range;
    return;
  }
  ++*count;
  found.program = self->program;
  self->tell(self->user, &found);
}

static bool is_own(const checking *self, const rio_place *place) {
  char *path = path_tidied(place->file ? place->file : "");
  const bool is_same = path_compare(path, self->checked->text->path) == 0;
  free(path);
  return is_same;
}

/* ---- Programs -------------------------------------------------------------------------------- */

/* The whole of the first line that has both texts. Failing that it is the last line that has the
 * first text, or else the file's first line. */
static text_range find_line(const source_text *file, const char *start, const char *text) {
  int found = 0;
  for (int number = source_line_count(file); number > 0; number--) {
    char *line = span_copy(source_line(file, number));
    const bool is_wanted = strstr(line, start) && (!found || strstr(line, text));
    free(line);
    if (is_wanted) found = number;
  }
  if (!found) found = 1;
  return range_on_line(found, 1, span_characters(source_line(file, found)));
}

static void tell_in_program(void *user, const rio_diagnostic *diagnostic) {
  checking *self = user;
  const source_text *main_file = self->program->files.items[0];
  bool is_repeat = false;
  for (int i = -1; i < diagnostic->repeat_count; i++) {
    const rio_place *place = i < 0 ? &diagnostic->place : &diagnostic->repeats[i];
    if (!is_own(self, place)) continue;
    pass_on(self, (finding){diagnostic, place_range(place), .is_repeat = is_repeat});
    is_repeat = true;
  }
  const source_text *file = analysis_file(self->program, diagnostic->place.file);
  const bool is_main = path_compare(main_file->path, self->checked->text->path) == 0;
  if (!is_main || !file || file == main_file || diagnostic->severity != RIO_ERROR) return;
  const char *name = file->path + path_folder_length(file->path);
  pass_on(self, (finding){diagnostic, find_line(main_file, "##include", name), .elsewhere = file});
}

static void tell_unknown_model(checking *self) {
  const source_text *main_file = self->program->files.items[0];
  if (path_compare(main_file->path, self->checked->text->path) != 0) return;
  const rio_diagnostic unknown = {RIO_ERROR, "model", text_of(&self->program->model_problem),
                                  .thread = -1};
  pass_on(self, (finding){&unknown, .range = find_line(main_file, "riovm:", "model")});
}

/* Only a file that another includes needs the statements, to tell whether that still does. */
static analysis *open_program(checking *self) {
  const document *checked = self->checked;
  if (checked->main_path && path_compare(checked->main_path, checked->text->path) != 0)
    return workspace_view(self->files, checked).program;
  const analysis_options options = {read_and_note, self, .usual_model = self->files->usual_model};
  return analysis_new(checked->text->path, text_of(&checked->text->text),
                      checked->text->text.length, &options);
}

static void check_program(checking *self) {
  analysis *program = open_program(self);
  const rio_usage *usage;
  self->program = program;
  if (program->model_problem.length > 0) tell_unknown_model(self);
  const rio_status status =
      self->depth == FOR_CORRECTIONS
          ? rio_check_file(program->vm, &program->source, NULL, tell_in_program, self, &usage)
          : rio_check_quickly(program->vm, &program->source, tell_in_program, self, &usage);
  if (status == RIO_NO_MEMORY) host_out_of_memory();
  self->summary->model = *program->model;
  self->summary->usage = *usage;
  for (size_t i = 0; i < program->files.count; i++)
    paths_add(&self->summary->files, program->files.items[i]->path);
  analysis_free(program);
}

/* ---- Scenarios ------------------------------------------------------------------------------- */

/* A program in a file of its own shows its findings there. */
static void tell_in_scenario(void *user, const rio_diagnostic *diagnostic) {
  checking *self = user;
  const rio_place *place = &diagnostic->place;
  if (!is_own(self, place) || self->told.count == (size_t)2 * MOST_FINDINGS) return;
  char *key = host_format("%d:%d %s", place->line, place->column, diagnostic->message);
  for (size_t i = 0; i < self->told.count; i++) {
    if (strcmp(self->told.items[i], key) != 0) continue;
    free(key);
    return;
  }
  *LIST_ADD(&self->told) = key;
  pass_on(self, (finding){diagnostic, .range = place_range(place)});
}

static void check_scenario(checking *self) {
  const source_text *text = self->checked->text;
  const rio_source source = RIO_SOURCE_INIT(text->path, text_of(&text->text), text->text.length);
  const script_options options = {
      .reads_files = true, .read = read_and_note, .report = tell_in_scenario, .user = self};
  scenario_script *script = script_from_source(&source, &options);
  for (size_t i = 0; script && i < script->cases.count && i < MOST_REVIEWED_CASES; i++)
    script_review(script, &script->cases.items[i], &options);
  script_free(script);
  paths_free(&self->told);
}

static void tell_left_out(const checking *self) {
  char *message = host_format("from here on, %d more findings are not shown", self->left_out);
  const rio_diagnostic note = {RIO_NOTE, "limit", message,
                               "`riovm check --max-findings 0` shows them all", .thread = -1};
  self->tell(self->user, &(finding){&note, .range = self->first_left_out});
  free(message);
}

void check_document(workspace *files, const document *checked, check_depth depth, finding_fn *tell,
                    void *user, check_summary *summary) {
  *summary = (check_summary){0};
  checking self = {.files = files,
                   .checked = checked,
                   .depth = depth,
                   .tell = tell,
                   .user = user,
                   .summary = summary};
  if (checked->is_scenario)
    check_scenario(&self);
  else
    check_program(&self);
  if (self.left_out > 0) tell_left_out(&self);
}
