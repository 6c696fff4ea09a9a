/* The texts that an editor has open, in front of the files that it has not. */
#ifndef EDITOR_WORKSPACE_H
#define EDITOR_WORKSPACE_H

#include "editor/language/analysis.h"
#include "host/file.h"

typedef struct document {
  source_text *text; /* byte for byte as the editor has it */
  bool is_scenario;
  char *main_path; /* of a program that includes it, or NULL */
} document;

/* Either function may be NULL, where there is no disk. */
typedef struct workspace_disk {
  file_reader *read;
  /* Adds the paths of the .dmc files in a folder, and in those up to `depth` below it. */
  void (*list)(const char *folder, int depth, path_list *programs);
} workspace_disk;

/* It is empty when zeroed. */
typedef struct workspace {
  workspace_disk disk;
  path_list folders; /* that are searched for the programs which include a file */
  char *usual_model; /* for a program that names none, or NULL */
  LIST_OF(document *) documents;
} workspace;

void workspace_free(workspace *self);

/* Gives the path's document, which is empty if it is new. Fill it with source_splice. */
document *workspace_open(workspace *self, const char *path);
void workspace_close(workspace *self, document *closed);

/* NULL if it is not open. The path is as path_tidied gives it. */
document *workspace_find(const workspace *self, const char *path);

/* Its user is the workspace. */
file_reader workspace_read;

/* Sets each document's main_path. This reads the disk, and so is not for every keystroke. */
void workspace_find_mains(workspace *self);

/* The program that a document belongs to, and its own file in that. */
typedef struct file_view {
  analysis *program;
  const source_text *file;
} file_view;

/* The caller frees the program, which is parsed. */
file_view workspace_view(workspace *self, const document *viewed);

typedef LIST_OF(analysis *) program_list;

/* Adds, parsed, every program that includes a file, among the documents and near them. */
void workspace_list_includers(workspace *self, program_list *programs);
void programs_free(program_list *programs);

#endif
