/* Renaming. Whether a name would be misread is not worked out from rules: the edits are made on a
 * copy, and the controller must read that as it read the original. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "editor/language/names.h"

enum { LONGEST_VARIABLE = RIO_NAME_SIZE - 1, LONGEST_LABEL = LONGEST_VARIABLE - 1 };

HOST_PRINTF(2, 3) static bool refuse(text_buffer *problem, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(problem, format, arguments);
  va_end(arguments);
  return false;
}

static const char *file_name(const source_text *file) {
  return file->path + path_folder_length(file->path);
}

bool may_rename(const name_search *search, text_buffer *problem) {
  if (search->found.count == 0)
    return refuse(problem, "Only a label, a variable or an array can be renamed.");
  const occurrence *first = search->found.items;
  if (first->kind == RIO_PART_LABEL && automatic_subroutine(search->programs.items[0], first->name))
    return refuse(problem, "The controller starts `#%.*s` by that name.",
                  SPAN_ARGUMENTS(first->name));
  for (const occurrence *each = first; each < first + search->found.count; each++) {
    if (!each->is_expanded && each->range.start.line == each->range.end.line) continue;
    return refuse(problem, "On line %d of %s, `%.*s` %s.", each->range.start.line,
                  file_name(each->file), SPAN_ARGUMENTS(each->name),
                  each->is_expanded ? "comes from a definition" : "is cut by a backtick");
  }
  return true;
}

/* ---- The name itself ------------------------------------------------------------------------- */

static bool is_well_formed(const occurrence *wanted, text_buffer *problem) {
  const char *name = wanted->name.start;
  const int most = wanted->kind == RIO_PART_LABEL ? LONGEST_LABEL : LONGEST_VARIABLE;
  if (!isalpha((unsigned char)*name) || name[strspn(name, WORD_CHARACTERS)])
    return refuse(problem, "A name is a letter, and then letters, digits or underscores.");
  if (wanted->name.length > (size_t)most)
    return refuse(problem, "`%s` has %d characters, and a %s may have %d.", name,
                  (int)wanted->name.length, wanted->kind == RIO_PART_LABEL ? "label" : "name",
                  most);
  return true;
}

static bool is_free(const analysis *program, const occurrence *wanted, text_buffer *problem) {
  const char *name = wanted->name.start;
  if (wanted->kind == RIO_PART_LABEL && automatic_subroutine(program, wanted->name))
    return refuse(problem, "`#%s` is taken: the controller starts it by itself.", name);
  occurrence_list all = {0};
  list_occurrences(program, &all);
  const occurrence *other = NULL;
  for (size_t i = 0; i < all.count && !other; i++)
    if (is_same_name(&all.items[i], wanted)) other = &all.items[i];
  if (other)
    refuse(problem, "`%s` is taken, on line %d of %s.", name, other->range.start.line,
           file_name(other->file));
  free(all.items);
  return !other;
}

/* The program may never assign to it, but a host or a later change will. */
static bool can_be_set(const analysis *program, const occurrence *wanted, text_buffer *problem) {
  if (wanted->kind == RIO_PART_LABEL) return true;
  const char *name = wanted->name.start;
  char *line = host_format("%s%s=1", name, wanted->kind == RIO_PART_ARRAY ? "[0]" : "");
  analysis *trial =
      analysis_new("", line, strlen(line), &(analysis_options){.model = program->model->name});
  analysis_parse(trial);
  const rio_part_kind kind = trial->parts.count > 0 ? trial->parts.items->kind : RIO_PART_COMMENT;
  const rio_help *help = rio_help_find(program->vm, name);
  if (kind == RIO_PART_COMMAND || (help && help->topic == RIO_TOPIC_COMMAND))
    refuse(problem, "`%s` would read as a command on the %s.", name, program->model->name);
  else if (kind == RIO_PART_COMMENT)
    refuse(problem, "`%s` would read as a comment.", line);
  else if (kind != wanted->kind)
    refuse(problem, "`%s` is taken: it is a word of the %s.", name, program->model->name);
  analysis_free(trial);
  free(line);
  return problem->length == 0;
}

/* ---- Trying it ------------------------------------------------------------------------------- */

typedef struct trial_files {
  const analysis *original;
  const edit_list *edits; /* Those of one file stand together. */
} trial_files;

static bool read_edited(void *user, const char *path, text_buffer *bytes) {
  const trial_files *self = user;
  const source_text *file = analysis_file(self->original, path);
  if (!file) return false;
  const rio_edit *first = self->edits->items, *end = first + self->edits->count;
  while (first < end && path_compare(first->file, file->path) != 0) first++;
  size_t count = 0;
  while (first + count < end && path_compare(first[count].file, file->path) == 0) count++;
  const rio_source source = RIO_SOURCE_INIT(path, text_of(&file->text), file->text.length);
  return rio_source_edit(&source, first, count, text_append, bytes) == RIO_OK;
}

static bool is_read_alike(const statement *before, const statement *after) {
  if (before->part_count != after->part_count || before->parts->line != after->parts->line)
    return false;
  for (int i = 0; i < before->part_count; i++) {
    const rio_part *part = &before->parts[i];
    if (part->kind != after->parts[i].kind) return false;
    if (part->kind == RIO_PART_COMMAND && strcmp(part->text, after->parts[i].text) != 0)
      return false;
  }
  return true;
}

static const statement *first_misread(const analysis *before, const analysis *after) {
  for (size_t i = 0; i < before->statements.count; i++)
    if (i == after->statements.count ||
        !is_read_alike(&before->statements.items[i], &after->statements.items[i]))
      return &before->statements.items[i];
  return NULL;
}

static void discard(void *user, const char *bytes, size_t length) {
  (void)user, (void)bytes, (void)length;
}

static bool fits(const analysis *program) {
  return rio_pack(program->vm, &program->source, 0, discard, NULL) == RIO_OK;
}

static bool survives(const analysis *before, const edit_list *edits, const char *name,
                     text_buffer *problem) {
  trial_files files = {before, edits};
  text_buffer text = {0};
  read_edited(&files, before->source.name, &text);
  const analysis_options options = {read_edited, &files, .model = before->model->name};
  analysis *after = analysis_new(before->source.name, text_of(&text), text.length, &options);
  analysis_parse(after);
  const statement *misread = first_misread(before, after);
  if (misread)
    refuse(problem, "On line %d of %s, `%s` would read as a command, or as part of one.",
           misread->parts->line, file_name(misread->file), name);
  else if (fits(before) && !fits(after))
    refuse(problem, "With `%s`, %s would no longer fit the %s.", name,
           file_name(before->files.items[0]), before->model->name);
  analysis_free(after);
  text_free(&text);
  return problem->length == 0;
}

bool rename_name(const name_search *search, const char *wanted, edit_list *edits,
                 text_buffer *problem) {
  if (!may_rename(search, problem)) return false;
  occurrence renamed = search->found.items[0];
  if (renamed.kind == RIO_PART_LABEL && *wanted == '#') wanted++;
  renamed.name = span_of(wanted);
  if (is_same_name(&renamed, search->found.items)) return true;
  if (!is_well_formed(&renamed, problem)) return false;
  for (size_t i = 0; i < search->found.count; i++)
    edits_add(edits, search->found.items[i].file->path, search->found.items[i].range, wanted);
  for (size_t i = 0; i < search->programs.count; i++) {
    const analysis *program = search->programs.items[i];
    if (!is_free(program, &renamed, problem) || !can_be_set(program, &renamed, problem) ||
        !survives(program, edits, wanted, problem))
      return false;
  }
  return true;
}
