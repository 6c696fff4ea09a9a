#include "editor/language/analysis.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

const source_text *analysis_file(const analysis *self, const char *path) {
  char *tidy = path_tidied(path);
  const source_text *found = NULL;
  for (size_t i = 0; i < self->files.count && !found; i++)
    if (path_compare(self->files.items[i]->path, tidy) == 0) found = self->files.items[i];
  free(tidy);
  return found;
}

/* A file is read once, so that every question about it is asked of the same text. */
static const source_text *include(analysis *self, const char *path) {
  const source_text *known = analysis_file(self, path);
  if (known || !self->options.read) return known;
  text_buffer bytes = {0};
  source_text *file = NULL;
  if (self->options.read(self->options.user, path, &bytes)) {
    file = source_new(path, text_of(&bytes), bytes.length);
    *LIST_ADD(&self->files) = file;
  }
  text_free(&bytes);
  return file;
}

static bool lend_include(void *user, const char *path, const void **bytes, size_t *length) {
  const source_text *file = include(user, path);
  if (!file) return false;
  *bytes = text_of(&file->text);
  *length = file->text.length;
  return true;
}

static void make_controller(analysis *self) {
  char own[sizeof self->model->name];
  rio_config config = RIO_CONFIG_INIT;
  config.model = self->options.model;
  if (!config.model)
    config.model =
        rio_source_model(&self->source, own, sizeof own) ? own : self->options.usual_model;
  self->vm = controller_try(&config, &self->model_problem);
  if (!self->vm && rio_new(NULL, &self->vm) != RIO_OK) host_out_of_memory();
  self->model = rio_inspect(self->vm)->model;
}

analysis *analysis_new(const char *path, const char *bytes, size_t length,
                       const analysis_options *options) {
  analysis *self = host_alloc(sizeof *self);
  source_text *file = source_new(path, bytes, length);
  *LIST_ADD(&self->files) = file;
  self->options = *options;
  self->source = (rio_source)RIO_SOURCE_INIT(file->path, text_of(&file->text), file->text.length);
  self->source.read = lend_include;
  self->source.user = self;
  /* So that even an empty list has an address to count from. */
  self->statements.items = host_grow(NULL, &self->statements.capacity, 1, sizeof(statement));
  make_controller(self);
  return self;
}

void analysis_free(analysis *self) {
  if (!self) return;
  rio_free(self->vm);
  for (size_t i = 0; i < self->files.count; i++) source_free(self->files.items[i]);
  free(self->files.items);
  free(self->statements.items);
  free(self->parts.items);
  text_free(&self->spellings);
  text_free(&self->model_problem);
  free(self);
}

/* ---- Statements ------------------------------------------------------------------------------ */

typedef struct parsing {
  analysis *owner;
  const char *name; /* the library's for `file` */
  const source_text *file;
} parsing;

static void keep_statement(void *user, const rio_parsed *parsed) {
  parsing *job = user;
  analysis *self = job->owner;
  if (parsed->file != job->name) job->file = analysis_file(self, parsed->file);
  job->name = parsed->file;
  assert(job->file);
  *LIST_ADD(&self->statements) = (statement){job->file,     NULL,          parsed->part_count,
                                             parsed->fault, parsed->depth, parsed->is_joined};
  for (int i = 0; i < parsed->part_count; i++) {
    *LIST_ADD(&self->parts) = parsed->parts[i];
    text_append(&self->spellings, parsed->parts[i].text, parsed->parts[i].length);
    text_append(&self->spellings, "", 1);
  }
}

/* The lists move as they grow, so what points into them is set last. */
void analysis_parse(analysis *self) {
  assert(self->statements.count == 0);
  if (rio_parse(self->vm, &self->source, keep_statement, &(parsing){.owner = self}) != RIO_OK)
    host_out_of_memory();
  const char *spelling = self->spellings.bytes;
  for (size_t i = 0; i < self->parts.count; i++) {
    self->parts.items[i].text = spelling;
    spelling += self->parts.items[i].length + 1;
  }
  const rio_part *parts = self->parts.items;
  for (size_t i = 0; i < self->statements.count; i++) {
    self->statements.items[i].parts = parts;
    parts += self->statements.items[i].part_count;
  }
}

bool part_is(const rio_part *part, rio_part_kind kind, const char *text) {
  return part->kind == kind && strcmp(part->text, text) == 0;
}

const rio_part *analysis_part_at(const analysis *self, const source_text *file, text_position at,
                                 const statement **holder) {
  const rio_part *found = NULL;
  for (size_t i = 0; i < self->statements.count && !found; i++) {
    const statement *each = &self->statements.items[i];
    if (each->file != file || !range_touches(statement_range(each), at)) continue;
    *holder = each;
    for (const rio_part *part = each->parts; part < each->parts + each->part_count; part++)
      if (range_touches(part_range(part), at) && (!found || part->kind != RIO_PART_MARK))
        found = part;
  }
  return found;
}

rio_lexer analysis_lexer(const analysis *self, const source_text *file) {
  unsigned options = RIO_LEX_FILE;
  if (self->model->features & RIO_HAS_BACKTICK) options |= RIO_LEX_BACKTICK;
  if (file != self->files.items[0]) options |= RIO_LEX_PREPROCESSED;
  rio_lexer lexer;
  rio_lexer_start(&lexer, text_of(&file->text), file->text.length, options);
  return lexer;
}
