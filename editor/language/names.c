#include "editor/language/names.h"

#include <stdlib.h>
#include <string.h>

bool is_same_name(const occurrence *first, const occurrence *second) {
  return first->kind == second->kind && first->name.length == second->name.length &&
         memcmp(first->name.start, second->name.start, first->name.length) == 0;
}

static bool has_array(const occurrence_list *all, size_t count, text_span name) {
  const occurrence array = {RIO_PART_ARRAY, name, .use = USE_READS};
  for (size_t i = 0; i < count; i++)
    if (is_same_name(&all->items[i], &array)) return true;
  return false;
}

/* `skipped` characters at its start and `dropped` at its end are not of the name. */
static occurrence occurrence_of(const statement *holder, const rio_part *part, int skipped,
                                int dropped) {
  occurrence found = {.kind = part->kind,
                      .name = {part->text + skipped, part->length - (size_t)(skipped + dropped)},
                      .file = holder->file,
                      .range = part_range(part),
                      .is_expanded = part->is_expanded};
  if (!part->is_expanded) {
    found.range.start.column += skipped;
    found.range.end.column -= dropped;
  }
  if (part->is_set)
    found.use =
        part->kind == RIO_PART_ARRAY && !statement_is(holder, "DM") ? USE_SETS : USE_DEFINES;
  return found;
}

static void add_written_names(const statement *each, occurrence_list *found) {
  for (const rio_part *part = each->parts; part < each->parts + each->part_count; part++) {
    if (part->kind == RIO_PART_VARIABLE || part->kind == RIO_PART_ARRAY)
      *LIST_ADD(found) = occurrence_of(each, part, 0, 0);
    if (part->kind == RIO_PART_LABEL && part->length > 1)
      *LIST_ADD(found) = occurrence_of(each, part, 1, 0);
  }
}

/* A text is the name of an array only if the program has one of that name. */
static void add_passed_arrays(const statement *call, size_t written, occurrence_list *found) {
  for (int i = 1; i + 1 < call->part_count; i++) {
    const rio_part *part = &call->parts[i];
    if (part->kind != RIO_PART_STRING || !strchr("(,", *part[-1].text) ||
        !strchr(",)", *part[1].text))
      continue;
    occurrence passed = occurrence_of(call, part, 1, 1);
    passed.kind = RIO_PART_ARRAY;
    if (has_array(found, written, passed.name)) *LIST_ADD(found) = passed;
  }
}

const rio_subroutine *automatic_subroutine(const analysis *program, text_span label) {
  const rio_subroutine *each;
  for (size_t i = 0; (each = rio_subroutine_at(i)); i++)
    if ((each->dialects & program->model->features) &&
        text_equals(each->label, label.start, label.length))
      return each;
  return NULL;
}

const char *after_directive(text_span line, const char *word) {
  const char *const words[] = {"REM", "riovm:", word};
  const char *at = line.start;
  for (size_t i = 0; i < COUNT_OF(words); i++) {
    at += strspn(at, " \t");
    if (!starts_with(at, words[i])) return NULL;
    at += strlen(words[i]);
  }
  return at <= line.start + line.length ? at : NULL;
}

/* What follows a `;` or a `(` is a remark. */
static void add_host_names(const source_text *file, int number, size_t written,
                           occurrence_list *found) {
  const text_span line = source_line(file, number);
  const char *at = after_directive(line, "host");
  if (!at || !strchr(" \t", *at)) return;
  for (size_t length; at += strspn(at, " \t,[]"), (length = strspn(at, WORD_CHARACTERS)) > 0;
       at += length) {
    const text_span name = {at, length};
    const rio_part_kind kind = has_array(found, written, name) ? RIO_PART_ARRAY : RIO_PART_VARIABLE;
    const text_range range = range_on_line(number, 1 + (int)(at - line.start), (int)length);
    *LIST_ADD(found) = (occurrence){kind, name, file, range, USE_DEFINES, false};
  }
}

void list_occurrences(const analysis *program, occurrence_list *found) {
  const statement *all = program->statements.items;
  for (size_t i = 0; i < program->statements.count; i++) add_written_names(&all[i], found);
  const size_t written = found->count;
  for (size_t i = 0; i < program->statements.count; i++)
    if (statement_is(&all[i], "JS")) add_passed_arrays(&all[i], written, found);
  for (size_t i = 0; i < program->files.count; i++)
    for (int line = 1; line <= source_line_count(program->files.items[i]); line++)
      add_host_names(program->files.items[i], line, written, found);
}

/* A cursor on the `#` of a label is on the label. */
const occurrence *occurrence_at(const occurrence_list *all, const source_text *file,
                                text_position at) {
  for (size_t i = 0; i < all->count; i++) {
    text_range range = all->items[i].range;
    if (all->items[i].kind == RIO_PART_LABEL) range.start.column--;
    if (all->items[i].file == file && range_touches(range, at)) return &all->items[i];
  }
  return NULL;
}

const occurrence *definition_of(const occurrence_list *all, const occurrence *name) {
  const occurrence *best = NULL;
  for (size_t i = 0; i < all->count; i++) {
    const occurrence *each = &all->items[i];
    if (each->use > (best ? best->use : USE_READS) && is_same_name(each, name)) best = each;
  }
  return best;
}

/* ---- Across programs ------------------------------------------------------------------------- */

/* The search takes the program over. */
static void take_in(name_search *self, analysis *program, const occurrence *name) {
  occurrence_list all = {0};
  list_occurrences(program, &all);
  for (size_t i = 0; i < all.count; i++)
    if (is_same_name(&all.items[i], name)) *LIST_ADD(&self->found) = all.items[i];
  *LIST_ADD(&self->programs) = program;
  free(all.items);
}

static bool shares_a_file(const name_search *self, const analysis *program) {
  const source_text *asked = NULL;
  for (size_t i = 0; i < self->found.count; i++) {
    const source_text *file = self->found.items[i].file;
    if (file != asked && analysis_file(program, file->path)) return true;
    asked = file;
  }
  return false;
}

/* Each program that is taken in may bring files which yet others share. */
static void widen(name_search *self, workspace *files, const occurrence *name) {
  program_list others = {0};
  workspace_list_includers(files, &others);
  for (size_t i = 0; i < others.count;) {
    analysis *program = others.items[i];
    if (!shares_a_file(self, program)) {
      i++;
      continue;
    }
    others.count--;
    others.items[i] = others.items[others.count];
    take_in(self, program, name);
    i = 0;
  }
  programs_free(&others);
}

static int compare_places(const void *first, const void *second) {
  const occurrence *one = first, *other = second;
  const int order = path_compare(one->file->path, other->file->path);
  return order ? order : position_compare(one->range.start, other->range.start);
}

static void drop_repeats(occurrence_list *found) {
  qsort(found->items, found->count, sizeof *found->items, compare_places);
  size_t kept = 1;
  for (size_t i = 1; i < found->count; i++)
    if (compare_places(&found->items[i], &found->items[kept - 1]) != 0)
      found->items[kept++] = found->items[i];
  found->count = kept;
}

name_search search_for_name(workspace *files, const document *start, text_position at) {
  name_search self = {0};
  const file_view view = workspace_view(files, start);
  occurrence_list all = {0};
  list_occurrences(view.program, &all);
  const occurrence *name = occurrence_at(&all, view.file, at);
  if (name) {
    self.range = name->range;
    take_in(&self, view.program, name);
    widen(&self, files, name);
    drop_repeats(&self.found);
  } else {
    analysis_free(view.program);
  }
  free(all.items);
  return self;
}

void search_free(name_search *self) {
  programs_free(&self->programs);
  free(self->found.items);
}
