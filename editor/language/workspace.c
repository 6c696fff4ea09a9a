#include "editor/language/workspace.h"

#include <stdlib.h>
#include <string.h>

/* How far below a workspace's folder, and below the folder above a document's, programs are sought.
 */
enum { FOLDER_DEPTH = 6, NEIGHBOUR_DEPTH = 1 };

document *workspace_find(const workspace *self, const char *path) {
  for (size_t i = 0; i < self->documents.count; i++)
    if (path_compare(self->documents.items[i]->text->path, path) == 0)
      return self->documents.items[i];
  return NULL;
}

document *workspace_open(workspace *self, const char *path) {
  source_text *text = source_new(path, "", 0);
  document *opened = workspace_find(self, text->path);
  if (opened) {
    source_free(text);
    return opened;
  }
  opened = host_alloc(sizeof *opened);
  *opened = (document){.text = text, .is_scenario = ends_with(path, ".scenario")};
  *LIST_ADD(&self->documents) = opened;
  return opened;
}

void workspace_close(workspace *self, document *closed) {
  size_t index = 0;
  while (self->documents.items[index] != closed) index++;
  self->documents.count--;
  self->documents.items[index] = self->documents.items[self->documents.count];
  source_free(closed->text);
  free(closed->main_path);
  free(closed);
}

void workspace_free(workspace *self) {
  while (self->documents.count > 0) workspace_close(self, self->documents.items[0]);
  free(self->documents.items);
  paths_free(&self->folders);
  free(self->usual_model);
}

/* A download also looks for an include in the folder that it is run from. An editor runs us from
 * wherever it likes, and a file with no whole path has no URI, so those are not read. */
bool workspace_read(void *user, const char *path, text_buffer *bytes) {
  const workspace *self = user;
  char *tidy = path_tidied(path);
  const document *open = workspace_find(self, tidy);
  if (open) text_append(bytes, text_of(&open->text->text), open->text->text.length);
  const bool is_read =
      open || (self->disk.read && path_is_absolute(tidy) && self->disk.read(NULL, tidy, bytes));
  free(tidy);
  return is_read;
}

/* NULL if the file cannot be read. */
static analysis *analyse(workspace *self, const char *path) {
  const analysis_options options = {workspace_read, self, .usual_model = self->usual_model};
  text_buffer bytes = {0};
  analysis *program = NULL;
  if (workspace_read(self, path, &bytes))
    program = analysis_new(path, text_of(&bytes), bytes.length, &options);
  text_free(&bytes);
  return program;
}

/* The main program may have dropped its ##include since it was found. */
file_view workspace_view(workspace *self, const document *viewed) {
  analysis *program = viewed->main_path ? analyse(self, viewed->main_path) : NULL;
  if (program) analysis_parse(program);
  if (!program || !analysis_file(program, viewed->text->path)) {
    analysis_free(program);
    program = analyse(self, viewed->text->path);
    analysis_parse(program);
  }
  return (file_view){program, analysis_file(program, viewed->text->path)};
}

/* ---- Who includes whom ----------------------------------------------------------------------- */

static int compare_paths(const void *first, const void *second) {
  return path_compare(*(char *const *)first, *(char *const *)second);
}

/* Sorts the paths, and leaves one of each. */
static void sort_paths(path_list *paths) {
  if (paths->count == 0) return;
  qsort(paths->items, paths->count, sizeof *paths->items, compare_paths);
  size_t kept = 1;
  for (size_t i = 1; i < paths->count; i++) {
    if (path_compare(paths->items[i], paths->items[kept - 1]) == 0)
      free(paths->items[i]);
    else
      paths->items[kept++] = paths->items[i];
  }
  paths->count = kept;
}

static bool is_in_a_folder(const workspace *self, const char *path) {
  for (size_t i = 0; i < self->folders.count; i++) {
    const char *folder = self->folders.items[i];
    if (starts_with(path, folder) && path[strlen(folder)] == '/') return true;
  }
  return false;
}

static void list_candidates(const workspace *self, path_list *paths) {
  path_list near = {0};
  for (size_t i = 0; i < self->documents.count; i++) {
    const char *path = self->documents.items[i]->text->path;
    if (self->documents.items[i]->is_scenario) continue;
    paths_add(paths, path);
    if (!path_is_absolute(path) || is_in_a_folder(self, path)) continue;
    char *above = host_format("%s/../..", path);
    *LIST_ADD(&near) = path_tidied(above);
    free(above);
  }
  sort_paths(&near);
  for (size_t i = 0; self->disk.list && i < near.count; i++)
    self->disk.list(near.items[i], NEIGHBOUR_DEPTH, paths);
  for (size_t i = 0; self->disk.list && i < self->folders.count; i++)
    self->disk.list(self->folders.items[i], FOLDER_DEPTH, paths);
  sort_paths(paths);
  paths_free(&near);
}

void workspace_list_includers(workspace *self, program_list *programs) {
  path_list paths = {0};
  list_candidates(self, &paths);
  for (size_t i = 0; i < paths.count; i++) {
    analysis *program = analyse(self, paths.items[i]);
    if (program && strstr(text_of(&program->files.items[0]->text), "##include"))
      analysis_parse(program);
    if (program && program->files.count > 1)
      *LIST_ADD(programs) = program;
    else
      analysis_free(program);
  }
  paths_free(&paths);
}

void programs_free(program_list *programs) {
  for (size_t i = 0; i < programs->count; i++) analysis_free(programs->items[i]);
  free(programs->items);
}

/* An included file may include others, so the program with the most files is the outermost. */
void workspace_find_mains(workspace *self) {
  program_list programs = {0};
  workspace_list_includers(self, &programs);
  for (size_t i = 0; i < self->documents.count; i++) {
    document *each = self->documents.items[i];
    const analysis *best = NULL;
    for (size_t j = 0; j < programs.count; j++) {
      const analysis *program = programs.items[j];
      if (analysis_file(program, each->text->path) &&
          (!best || program->files.count > best->files.count))
        best = program;
    }
    free(each->main_path);
    each->main_path = best ? host_format("%s", best->source.name) : NULL;
  }
  programs_free(&programs);
}
