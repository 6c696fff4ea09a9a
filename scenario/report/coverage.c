#include "scenario/report/coverage.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "host/report.h"
#include "platform/file.h"

enum { MOST_MISSES_SHOWN = 20 };

/* A line of the user's file. One too wide for the controller may become several program lines. */
typedef struct line_count {
  bool has_code;
  uint64_t runs;
  LIST_OF(uint64_t) outcomes; /* for each condition, how often it was true and then false */
} line_count;

typedef struct source_file {
  char *name, *full_path;
  LIST_OF(line_count) lines; /* by line number */
} source_file;

/* Where a program line is counted. A line of 0 is nowhere. */
typedef struct origin {
  size_t file, line, first_outcome, outcomes;
  bool opens_line;
} origin;

struct coverage {
  LIST_OF(source_file) files;
  LIST_OF(origin) origins; /* of the last program that came from files */
  text_buffer listing;     /* its text, by which it is known when it comes back from flash */
  bool is_loaded;
};

typedef struct tally {
  size_t lines, lines_run, branches, branches_taken;
} tally;

coverage *coverage_new(void) { return host_alloc(sizeof(coverage)); }

void coverage_free(coverage *self) {
  if (!self) return;
  for (size_t i = 0; i < self->files.count; i++) {
    source_file *file = &self->files.items[i];
    for (size_t line = 0; line < file->lines.count; line++)
      free(file->lines.items[line].outcomes.items);
    free(file->lines.items);
    free(file->name);
    free(file->full_path);
  }
  free(self->files.items);
  free(self->origins.items);
  text_free(&self->listing);
  free(self);
}

/* The index of the file that has this full path, which is added if it is new. */
static size_t file_at(coverage *self, const char *name, const char *full_path) {
  for (size_t i = 0; i < self->files.count; i++)
    if (strcmp(self->files.items[i].full_path, full_path) == 0) return i;
  *LIST_ADD(&self->files) =
      (source_file){host_format("%s", name), host_format("%s", full_path), {0}};
  return self->files.count - 1;
}

/* Returns false if the place is in no file, as when the program was typed or came from flash. */
static bool find_file(coverage *self, const rio_place *place, size_t *index) {
  if (!place->file || place->line <= 0) return false;
  for (*index = 0; *index < self->files.count; ++*index)
    if (strcmp(self->files.items[*index].name, place->file) == 0) return true;
  char *full_path = path_resolve(place->file);
  if (!full_path) return false;
  *index = file_at(self, place->file, full_path);
  free(full_path);
  return true;
}

/* Marks a line as having code with at least so many outcomes. */
static line_count *code_line(source_file *file, size_t line, size_t outcomes) {
  while (file->lines.count <= line) *LIST_ADD(&file->lines) = (line_count){0};
  line_count *count = &file->lines.items[line];
  count->has_code = true;
  while (count->outcomes.count < outcomes) *LIST_ADD(&count->outcomes) = 0;
  return count;
}

static origin place_line(coverage *self, const rio_line *line, origin previous) {
  origin found = {.line = (size_t)line->place.line, .outcomes = 2 * (size_t)line->conditions};
  if (line->commands == 0 || !find_file(self, &line->place, &found.file)) return (origin){0};
  found.opens_line = found.file != previous.file || found.line != previous.line;
  if (!found.opens_line) found.first_outcome = previous.first_outcome + previous.outcomes;
  code_line(&self->files.items[found.file], found.line, found.first_outcome + found.outcomes);
  return found;
}

static void notice_program(coverage *self, rio_vm *vm) {
  text_buffer listing = {0};
  const rio_line *line;
  for (int i = 0; (line = rio_line_at(vm, i)); i++)
    text_printf(&listing, "%.*s\n", (int)line->length, line->text);
  size_t file;
  if ((line = rio_line_at(vm, 0)) && find_file(self, &line->place, &file)) {
    origin previous = {0};
    self->origins.count = 0;
    for (int i = 0; (line = rio_line_at(vm, i)); i++)
      *LIST_ADD(&self->origins) = previous = place_line(self, line, previous);
    text_clear(&self->listing);
    text_append(&self->listing, listing.bytes, listing.length);
  }
  self->is_loaded = strcmp(text_of(&listing), text_of(&self->listing)) == 0;
  text_free(&listing);
}

void coverage_notice(coverage *self, rio_vm *vm, const rio_event *event) {
  if (event->kind == RIO_EVENT_PROGRAM) notice_program(self, vm);
  if (event->kind != RIO_EVENT_COUNT) return;
  if (!self->is_loaded || (size_t)event->line >= self->origins.count) return;
  const origin *from = &self->origins.items[event->line];
  if (from->line == 0) return;
  line_count *count = &self->files.items[from->file].lines.items[from->line];
  size_t outcome = 2 * (size_t)event->index + (event->value == 0);
  if (event->index < 0 && from->opens_line) count->runs += event->count;
  if (event->index >= 0 && outcome < from->outcomes)
    count->outcomes.items[from->first_outcome + outcome] += event->count;
}

void coverage_add(coverage *self, const coverage *more) {
  for (size_t i = 0; i < more->files.count; i++) {
    const source_file *from = &more->files.items[i];
    const size_t index = file_at(self, from->name, from->full_path);
    for (size_t line = 0; line < from->lines.count; line++) {
      const line_count *added = &from->lines.items[line];
      if (!added->has_code) continue;
      line_count *sum = code_line(&self->files.items[index], line, added->outcomes.count);
      sum->runs += added->runs;
      for (size_t j = 0; j < added->outcomes.count; j++)
        sum->outcomes.items[j] += added->outcomes.items[j];
    }
  }
}

/* A line may be entered in its middle, as after an ELSE. Its conditions then show that it ran. */
static uint64_t runs_of(const line_count *count) {
  uint64_t runs = count->runs;
  for (size_t i = 0; runs == 0 && i < count->outcomes.count; i += 2)
    runs = count->outcomes.items[i] + count->outcomes.items[i + 1];
  return runs;
}

static tally add_up(const source_file *file) {
  tally sum = {0};
  for (size_t line = 0; line < file->lines.count; line++) {
    const line_count *count = &file->lines.items[line];
    sum.lines += count->has_code;
    sum.lines_run += runs_of(count) > 0;
    sum.branches += count->outcomes.count;
    for (size_t i = 0; i < count->outcomes.count; i++)
      sum.branches_taken += count->outcomes.items[i] > 0;
  }
  return sum;
}

/* lcov takes a `-` to mean that the line never ran. */
static void write_branches(size_t line, const line_count *count, FILE *stream) {
  const uint64_t *outcomes = count->outcomes.items;
  for (size_t i = 0; i < count->outcomes.count; i++) {
    fprintf(stream, "BRDA:%zu,%zu,%zu,", line, i / 2, i % 2);
    if (runs_of(count) > 0)
      fprintf(stream, "%" PRIu64 "\n", outcomes[i]);
    else
      fputs("-\n", stream);
  }
}

void coverage_write_lcov(const coverage *self, FILE *stream) {
  for (size_t i = 0; i < self->files.count; i++) {
    const source_file *file = &self->files.items[i];
    fprintf(stream, "TN:\nSF:%s\n", file->full_path);
    for (size_t line = 0; line < file->lines.count; line++) {
      const line_count *count = &file->lines.items[line];
      if (count->has_code) fprintf(stream, "DA:%zu,%" PRIu64 "\n", line, runs_of(count));
      write_branches(line, count, stream);
    }
    tally sum = add_up(file);
    fprintf(stream, "BRF:%zu\nBRH:%zu\nLF:%zu\nLH:%zu\nend_of_record\n", sum.branches,
            sum.branches_taken, sum.lines, sum.lines_run);
  }
}

/* Rounded down, so that 100% means all. */
static size_t percent(size_t part, size_t whole) { return whole ? 100 * part / whole : 100; }

static void write_misses(const source_file *file, FILE *stream) {
  int misses = 0;
  for (size_t line = 0; line < file->lines.count && misses <= MOST_MISSES_SHOWN; line++) {
    if (!file->lines.items[line].has_code || runs_of(&file->lines.items[line]) > 0) continue;
    fputs(misses == 0 ? "; never run: " : ", ", stream);
    if (misses++ < MOST_MISSES_SHOWN)
      fprintf(stream, "%zu", line);
    else
      fputs("...", stream);
  }
}

void coverage_write_summary(const coverage *self, FILE *stream) {
  for (size_t i = 0; i < self->files.count; i++) {
    const source_file *file = &self->files.items[i];
    tally sum = add_up(file);
    print_name(stream, file->name);
    fprintf(stream, ": %zu of %zu lines (%zu%%), %zu of %zu branches (%zu%%)", sum.lines_run,
            sum.lines, percent(sum.lines_run, sum.lines), sum.branches_taken, sum.branches,
            percent(sum.branches_taken, sum.branches));
    write_misses(file, stream);
    fputc('\n', stream);
  }
}
