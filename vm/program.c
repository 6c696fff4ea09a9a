#include "vm/program.h"

#include "vm/compiler/compiler.h"

static void find_routines(rio_program *program, const rio_model *model) {
  static const char LABELS[][RIO_LABEL_LENGTH + 1] = {
#define ROUTINE(id, label) label,
      RIO_ROUTINES(ROUTINE)
#undef ROUTINE
  };
  for (int i = 0; i < RIO_ROUTINE_COUNT; i++) {
    const char *label = i == RIO_ININT0 && rio_is_dmc(model) ? "ININT" : LABELS[i];
    uint32_t line = rio_label_line(&program->labels, rio_name_of(label));
    program->routines[i] = line == RIO_ABSENT ? NULL : rio_line_cell(program, line);
  }
}

static rio_status compile(rio_program *program, rio_compiler *compiler, rio_reporter reporter) {
  rio_tree tree = {0};
  rio_status status =
      rio_parse_program(&tree, compiler->heap, compiler->language, compiler->listing, reporter);
  if (status == RIO_OK) status = rio_compile_program(compiler, program, &tree, reporter);
  program->labels = tree.labels;
  tree.labels = (rio_labels){0};
  rio_tree_free(compiler->heap, &tree);
  return status;
}

rio_status rio_program_make(rio_program *program, rio_listing *listing, rio_symbols *symbols,
                            const rio_source *source, const rio_download *download,
                            const rio_language *language, bool optimize) {
  rio_heap *heap = download->heap;
  rio_compiler compiler = {.heap = heap,
                           .language = language,
                           .symbols = symbols,
                           .code = &program->code,
                           .optimize = optimize,
                           .listing = listing};
  rio_status status =
      rio_symbols_init(heap, symbols) ? rio_listing_make(listing, source, download) : RIO_NO_MEMORY;
  if (status == RIO_OK) status = compile(program, &compiler, download->reporter);
  if (status != RIO_OK) return status;

  program->width = listing->width;
  program->compression = listing->compression;
  program->files = listing->files;
  listing->files = (rio_files){0};
  RIO_TRIM(heap, &program->files.text);
  RIO_TRIM(heap, &program->files.line_starts);
  find_routines(program, &language->model);
  return heap->failed ? RIO_NO_MEMORY : RIO_OK;
}

void rio_program_free(rio_heap *heap, rio_program *program) {
  rio_files_free(heap, &program->files);
  RIO_CLEAR(heap, &program->rewritten);
  rio_labels_free(heap, &program->labels);
  rio_code_free(heap, &program->code);
  RIO_CLEAR(heap, &program->sites);
  RIO_CLEAR(heap, &program->lines);
}

uint32_t rio_site_of(const rio_program *program, const rio_cell *cell) {
  uint32_t found = 0;
  for (uint32_t left = program->sites.count; left > 1; left -= left / 2)
    if (rio_site_cell(program, found + left / 2) <= cell) found += left / 2;
  return found;
}

uint32_t rio_cell_line(const rio_program *program, const rio_cell *cell) {
  uint32_t found = 0;
  for (uint32_t left = program->lines.count; left > 1; left -= left / 2)
    if (rio_line_cell(program, found + left / 2) <= cell) found += left / 2;
  return found;
}

const char *rio_line_text(const rio_program *program, uint32_t line, size_t *length) {
  const rio_line_entry *entry = &program->lines.items[line];
  *length = entry->length;
  return (entry->is_rewritten ? &program->rewritten : &program->files.text)->items + entry->text;
}

bool rio_copy_lines(rio_heap *heap, const rio_program *program, uint32_t count, rio_bytes *to) {
  for (uint32_t line = 0; line < count; line++) {
    size_t length;
    const char *text = rio_line_text(program, line, &length);
    if (!rio_bytes_append(heap, to, text, length) || !rio_bytes_append(heap, to, "\n", 1))
      return false;
  }
  return true;
}

rio_span rio_statement_span(const char *text, uint32_t origin) {
  rio_span span = {origin, origin};
  bool quoted = false;
  for (uint32_t at = origin; text[at] && text[at] != '\n' && (quoted || text[at] != ';'); at++) {
    quoted ^= text[at] == '"';
    if (text[at] != ' ' && text[at] != '\t') span.end = at + 1;
  }
  return span;
}

static rio_place place_of(const rio_program *program, uint32_t origin, uint32_t line) {
  const rio_files *files = &program->files;
  if (line >= rio_line_count(program)) return (rio_place){.file = "", .program_line = -1};
  rio_place place = rio_files_place(files, rio_statement_span(files->text.items, origin));
  place.program_line = (int)line;
  return place;
}

rio_place rio_cell_place(const rio_program *program, const rio_cell *cell) {
  /* A thread that is about to run off the end is shown at the last statement. */
  if (rio_opcode_of(cell) == RIO_DO_END && cell > program->code.cells.items) cell--;
  return place_of(program, program->sites.items[rio_site_of(program, cell)].origin,
                  rio_cell_line(program, cell));
}

rio_place rio_line_place(const rio_program *program, uint32_t line) {
  return place_of(program, program->lines.items[line].origin, line);
}
