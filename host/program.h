/* Program files, and the controller that each one asks for. */
#ifndef HOST_PROGRAM_H
#define HOST_PROGRAM_H

#include <riovm.h>

#include "host/text.h"

/* Appends a file's bytes, or returns false. */
typedef bool file_reader(void *user, const char *path, text_buffer *bytes);

/* Its source points into it, so it must not be moved while that is in use. */
typedef struct program_file {
  rio_source source; /* for rio_load and the like; it reads ##include files */
  char model[64];    /* from its `REM riovm: model` line, or empty */
  text_buffer contents, included;
  file_reader *read; /* if it is set, includes come from here and not from the disk */
  void *reader;
} program_file;

/* `-` is standard input. The path must outlive the program. program_read leaves the reason for a
 * failure to file_problem, and program_open complains. After a failure there is nothing to close.
 */
bool program_read(program_file *program, const char *path);
bool program_open(program_file *program, const char *path);

/* Takes a copy of text that is already in memory. */
void program_from_text(program_file *program, const char *name, const char *bytes, size_t length);
void program_close(program_file *program);

/* Makes `view` the same program, but with its own space for included files, so that several threads
 * can load one at once. Close it before the original. */
void program_share(const program_file *program, program_file *view);

/* Gives the decoded text of the program, and then that of each file which it includes. */
typedef void program_text_fn(void *user, const char *name, const text_buffer *text);
void program_each_text(const program_file *program, program_text_fn *take, void *user);

/* The model that the user chose, else the program's own, else NULL for the default. Either argument
 * may be NULL. */
const char *program_model(const program_file *program, const char *chosen);

/* rio_new, with rio_advise on. It gives NULL on failure. An unknown model gets a list of the known
 * ones, appended to `problem` or as a complaint. */
rio_vm *controller_try(const rio_config *config, text_buffer *problem);
rio_vm *controller_new(const rio_config *config);

/* A controller that is not going to run, of the program_model, which prints what a download finds
 * to standard error. Complains if it fails. */
rio_vm *controller_for_download(const program_file *program, const char *chosen);

#endif
