#include "cli/fixes.h"

#include <stdlib.h>
#include <string.h>

#include "host/file.h"

/* One fix may uncover another, though few lines need more than two. */
enum { MOST_ROUNDS = 10 };

typedef struct planned_edit {
  rio_edit edit;
  char *file, *text; /* that the edit points at */
  char *account;     /* what to say once it is made; only a finding's first edit has one */
} planned_edit;

typedef LIST_OF(planned_edit) plan;

static void plan_fix(void *user, const rio_diagnostic *finding) {
  const rio_correction *correction = finding->correction;
  for (int i = 0; correction && correction->is_certain && i < correction->edit_count; i++) {
    planned_edit *planned = LIST_ADD((plan *)user);
    const rio_edit *edit = &correction->edits[i];
    *planned =
        (planned_edit){*edit, host_format("%s", edit->file), host_format("%s", edit->text), NULL};
    planned->edit.file = planned->file;
    planned->edit.text = planned->text;
    if (i == 0)
      planned->account =
          host_format(":%d:%d: fixed: %s (%s) [%s]\n", finding->place.line, finding->place.column,
                      finding->message, correction->title, finding->rule);
  }
}

static void free_plan(plan *edits) {
  for (size_t i = 0; i < edits->count; i++) {
    free(edits->items[i].file);
    free(edits->items[i].text);
    free(edits->items[i].account);
  }
  free(edits->items);
}

static int compare_places(int line, int column, int other_line, int other_column) {
  return line != other_line ? line - other_line : column - other_column;
}

static int compare_edits(const void *first, const void *second) {
  const rio_edit *a = &((const planned_edit *)first)->edit,
                 *b = &((const planned_edit *)second)->edit;
  int order = strcmp(a->file, b->file);
  if (order == 0) order = compare_places(a->line, a->column, b->line, b->column);
  return order ? order : compare_places(a->end_line, a->end_column, b->end_line, b->end_column);
}

/* The edits are sorted. Of two that touch, the second is left for the next round. So is the second
 * of a pair from a file that is included twice. Gives how many there are to make. */
static size_t choose_edits(planned_edit *planned, size_t count, rio_edit *chosen) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    const rio_edit *edit = &planned[i].edit, *last = kept ? &chosen[kept - 1] : NULL;
    if (!last || compare_places(edit->line, edit->column, last->end_line, last->end_column) > 0) {
      chosen[kept++] = *edit;
    } else {
      free(planned[i].account);
      planned[i].account = NULL;
    }
  }
  return kept;
}

/* The program's own file is edited as it was checked, whatever has become of it since. */
static bool rewrite(const program_file *program, const rio_edit *edits, size_t count) {
  const char *path = edits->file;
  bool is_own = strcmp(path, program->source.name) == 0;
  program_file included;
  if (!is_own && !program_open(&included, path)) return false;
  text_buffer text = {0};
  const rio_source *source = is_own ? &program->source : &included.source;
  bool is_edited = rio_source_edit(source, edits, count, text_append, &text) == RIO_OK;
  bool is_written = is_edited && file_replace(path, text_of(&text), text.length);
  if (!is_written)
    complain("cannot fix %s: %s", path,
             is_edited ? write_problem() : "it has changed since it was checked");
  text_free(&text);
  if (!is_own) program_close(&included);
  return is_written;
}

/* The edits are all of one file. */
static bool fix_file(const program_file *program, planned_edit *planned, size_t count, FILE *log,
                     int *made) {
  rio_edit *chosen = host_alloc(count * sizeof *chosen);
  size_t kept = choose_edits(planned, count, chosen);
  bool is_fixed = rewrite(program, chosen, kept);
  free(chosen);
  for (size_t i = 0; is_fixed && i < count; i++) {
    if (!planned[i].account) continue;
    print_name(log, planned[i].edit.file);
    print_harmless(log, planned[i].account);
  }
  if (is_fixed) *made += (int)kept;
  return is_fixed;
}

static bool carry_out(const program_file *program, plan *edits, FILE *log, int *made) {
  planned_edit *all = edits->items;
  qsort(all, edits->count, sizeof *all, compare_edits);
  for (size_t first = 0, end; first < edits->count; first = end) {
    end = first + 1;
    while (end < edits->count && strcmp(all[end].edit.file, all[first].edit.file) == 0) end++;
    if (!fix_file(program, all + first, end - first, log, made)) return false;
  }
  return true;
}

bool fix_program(rio_vm *vm, program_file *program, const char *const *definitions, FILE *log,
                 int *made) {
  const char *path = program->source.name;
  for (int round = 0; round < MOST_ROUNDS; round++) {
    plan edits = {0};
    rio_check_file(vm, &program->source, definitions, plan_fix, &edits, NULL);
    bool is_done = edits.count == 0;
    bool has_failed = !is_done && !carry_out(program, &edits, log, made);
    free_plan(&edits);
    if (is_done || has_failed) return is_done;
    program_close(program);
    if (!program_open(program, path)) return false;
  }
  return true;
}
