#include <stdlib.h>
#include <string.h>

#include "cli/subcommand.h"
#include "editor/disk.h"
#include "editor/language/format.h"
#include "host/file.h"
#include "host/program.h"
#include "platform/writer.h"

static const char *model;
static bool only_checks;

static void tell_unread(const char *name, unread_lines unread, const rio_model *reader) {
  if (unread.are_most)
    complain("%s: left alone, since the %s cannot read most of it; `riovm check` says why", name,
             reader->name);
  else if (unread.count > 0)
    complain("%s:%d: left alone %d line%s that the %s cannot read; `riovm check` says why", name,
             unread.first, unread.count, unread.count > 1 ? "s" : "", reader->name);
}

/* Complains and is false if the model is unknown. */
static bool format_program(const program_file *file, text_buffer *formatted) {
  const rio_source *source = &file->source;
  const analysis_options options = {.read = read_from_disk, .model = model};
  analysis *program = analysis_new(source->name, source->bytes, source->length, &options);
  const bool is_known = program->model_problem.length == 0;
  if (!is_known) {
    complain("%s: %s", source->name, text_of(&program->model_problem));
  } else {
    edit_list edits = {0};
    analysis_parse(program);
    const unread_lines unread = format_file(program, program->files.items[0], &edits);
    if (rio_source_edit(source, edits.items, edits.count, text_append, formatted) != RIO_OK)
      text_append(formatted, source->bytes, source->length);
    tell_unread(source->name, unread, program->model);
    edits_free(&edits);
  }
  analysis_free(program);
  return is_known;
}

static exit_status deliver(const char *path, const program_file *file, const text_buffer *result) {
  const bool is_same = result->length == file->contents.length &&
                       memcmp(text_of(result), text_of(&file->contents), result->length) == 0;
  if (only_checks) {
    if (!is_same) printf("%s would change\n", file->source.name);
    return is_same ? STATUS_FINE : STATUS_FAILED;
  }
  if (strcmp(path, "-") == 0) {
    fwrite(text_of(result), 1, result->length, stdout);
    return STATUS_FINE;
  }
  if (is_same || file_replace(path, text_of(result), result->length)) return STATUS_FINE;
  complain("cannot write %s: %s", path, write_problem());
  return STATUS_USAGE;
}

static exit_status format_one(const char *path) {
  if (ends_with(path, ".scenario")) {
    complain("%s is a scenario, and only programs are formatted", path);
    return STATUS_USAGE;
  }
  program_file file;
  if (!program_open(&file, path)) return STATUS_USAGE;
  text_buffer formatted = {0};
  const exit_status status =
      format_program(&file, &formatted) ? deliver(path, &file, &formatted) : STATUS_USAGE;
  text_free(&formatted);
  program_close(&file);
  return status;
}

static exit_status worse(exit_status first, exit_status second) {
  return first > second ? first : second;
}

static exit_status format_path(const char *path) {
  path_list paths = {0};
  const bool is_listed = paths_collect(&paths, path, ".dmc");
  if (is_listed && paths.count == 0) complain("there is no .dmc file in %s", path);
  exit_status status = is_listed && paths.count > 0 ? STATUS_FINE : STATUS_USAGE;
  for (size_t i = 0; i < paths.count; i++) status = worse(status, format_one(paths.items[i]));
  paths_free(&paths);
  return status;
}

static exit_status fmt_main(int count, char **operands) {
  rio_vm *trial = controller_for_download(NULL, model);
  if (!trial) return STATUS_USAGE;
  rio_free(trial);
  exit_status status = STATUS_FINE;
  for (int i = 0; i < count; i++) status = worse(status, format_path(operands[i]));
  return status;
}

const subcommand fmt_subcommand = {
    .name = "fmt",
    .summary = "indent and space programs in one style",
    .operands = "PATH...",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .description =
        "Rewrites programs in place. A folder means the .dmc files in and below it, and `-` goes "
        "from standard input to standard output.\n"
        "Only blanks and needless semicolons change. Every line and comment stays, and so do the "
        "encoding and the line ends. No line is made too wide for the model, and one that the "
        "model cannot read is left alone.",
    .options = (const cli_option[]){MODEL_OPTION(&model),
                                    {"check", NULL,
                                     "write nothing; name each file that would change, and exit "
                                     "with 1 if there is one",
                                     .flag = &only_checks},
                                    {0}},
    .examples = (const cli_example[]){{"riovm fmt tank.dmc", "Format one program."},
                                      {"riovm fmt --check programs/",
                                       "See whether a folder's programs are formatted."},
                                      {0}},
    .run = fmt_main,
};
