#include "vm/program.h"

#include "vm/compiler/compiler.h"

static void find_routines(rio_program *program, const rio_model *model) {
  for (rio_routine_id id = 0; id < RIO_ROUTINE_COUNT; id++) {
    const rio_subroutine *row = rio_subroutine_at(id);
    uint32_t line = rioP_label_line(&program->labels, rioC_name_of(row->label));
    bool exists = line != RIO_ABSENT && rioC_has(model, row->dialects);
    program->routines[id] = exists ? rioV_line_address(program, line) : RIO_NO_ADDRESS;
  }
}

static rio_status compile(rio_program *program, rio_compiler *compiler, rio_reporter reporter) {
  rio_tree tree = {0};
  rio_status status =
      rioP_parse_program(&tree, compiler->heap, compiler->language, compiler->listing, reporter);
  if (status == RIO_OK) status = rioK_compile_program(compiler, program, &tree, reporter);
  program->labels = tree.labels;
  tree.labels = (rio_labels){0};
  rioP_tree_free(compiler->heap, &tree);
  return status;
}

rio_status rioV_program_make(rio_program *program, rio_listing *listing, rio_symbols *symbols,
                             const rio_source *source, const rio_download *download,
                             const rio_language *language, bool optimize) {
  rio_heap *heap = download->heap;
  rio_compiler compiler = {.heap = heap,
                           .language = language,
                           .symbols = symbols,
                           .code = &program->code,
                           .optimize = optimize,
                           .listing = listing};
  rio_status status = rioV_symbols_init(heap, symbols)
                          ? rioL_listing_make(listing, source, download)
                          : RIO_NO_MEMORY;
  if (status == RIO_OK) status = compile(program, &compiler, download->reporter);
  if (status != RIO_OK) return status;

  program->width = listing->width;
  program->compression = listing->compression;
  program->files = listing->files;
  listing->files = (rio_files){0};
  RIO_TRIM(heap, &program->files.text);
  RIO_TRIM(heap, &program->files.line_starts);
  rioC_names_sort(&program->labels.names);
  find_routines(program, &language->model);
  return heap->failed ? RIO_NO_MEMORY : RIO_OK;
}

bool rioV_program_copy(rio_heap *heap, rio_program *to, const rio_program *from) {
  *to = *from;
  to->labels.names = (rio_names){0};
  RIO_COPY(heap, &to->files.text, &from->files.text);
  RIO_COPY(heap, &to->files.names, &from->files.names);
  RIO_COPY(heap, &to->files.files, &from->files.files);
  RIO_COPY(heap, &to->files.line_starts, &from->files.line_starts);
  RIO_COPY(heap, &to->rewritten, &from->rewritten);
  RIO_COPY(heap, &to->labels.lines, &from->labels.lines);
  RIO_COPY(heap, &to->code.instructions, &from->code.instructions);
  RIO_COPY(heap, &to->code.texts, &from->code.texts);
  RIO_COPY(heap, &to->sites, &from->sites);
  RIO_COPY(heap, &to->lines, &from->lines);
  rioC_names_copy(heap, &to->labels.names, &from->labels.names);
  rioK_unspecialise(&to->code);
  return !heap->failed;
}

void rioV_program_free(rio_heap *heap, rio_program *program) {
  rioL_files_free(heap, &program->files);
  RIO_CLEAR(heap, &program->rewritten);
  rioP_labels_free(heap, &program->labels);
  rioK_code_free(heap, &program->code);
  RIO_CLEAR(heap, &program->sites);
  RIO_CLEAR(heap, &program->lines);
}

/* Both are binary searches for the last that begins at or before the address. */
uint32_t rioV_site_holding(const rio_program *program, rio_address address) {
  uint32_t found = 0;
  for (uint32_t left = program->sites.count; left > 1; left -= left / 2)
    if (rioV_site_address(program, found + left / 2) <= address) found += left / 2;
  return found;
}

uint32_t rioV_line_holding(const rio_program *program, rio_address address) {
  uint32_t found = 0;
  for (uint32_t left = program->lines.count; left > 1; left -= left / 2)
    if (rioV_line_address(program, found + left / 2) <= address) found += left / 2;
  return found;
}

const char *rioV_line_text(const rio_program *program, uint32_t line, size_t *length) {
  const rio_line_entry *entry = &program->lines.items[line];
  *length = entry->length;
  return (entry->is_rewritten ? &program->rewritten : &program->files.text)->items + entry->text;
}

bool rioV_copy_lines(rio_heap *heap, const rio_program *program, uint32_t count, rio_bytes *to) {
  for (uint32_t line = 0; line < count; line++) {
    size_t length;
    const char *text = rioV_line_text(program, line, &length);
    if (!rioC_bytes_append(heap, to, text, length) || !rioC_bytes_append(heap, to, "\n", 1))
      return false;
  }
  return true;
}

/* A place is a stretch of one line, so a statement's continuations need not be followed. */
rio_span rioV_source_span(const rio_program *program, uint32_t origin) {
  const rio_bytes *text = &program->files.text;
  rio_input input = {text->items, text->count, RIO_LEX_FILE};
  if (rioL_is_preprocessed(text->items, text->count)) input.options |= RIO_LEX_PREPROCESSED;
  return rioL_statement_at(&input, origin);
}

static rio_place place_at(const rio_program *program, uint32_t origin, uint32_t line) {
  if (line >= rioV_line_count(program)) return (rio_place){.file = "", .program_line = -1};
  rio_place place = rioL_files_place(&program->files, rioV_source_span(program, origin));
  place.program_line = (int)line;
  return place;
}

rio_place rioV_place_of(const rio_program *program, rio_address address) {
  /* A thread that is about to run off the end is shown at the last statement. */
  if (address > 0 && rioK_opcode_of(rioV_instruction_at(program, address)) == RIO_DO_END) address--;
  uint32_t origin = program->sites.items[rioV_site_holding(program, address)].origin;
  return place_at(program, origin, rioV_line_holding(program, address));
}

rio_place rioV_line_place(const rio_program *program, uint32_t line) {
  return place_at(program, program->lines.items[line].origin, line);
}
