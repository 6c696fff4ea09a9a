/* A whole program: its statements in order, the table of its lines, and its jumps. */
#include "vm/compiler/compiler.h"

#include <string.h>

static void note_call(rio_vocabulary *uses, const rio_node *call) {
  unsigned local = 1;
  uses->passes_arguments = true;
  for (const rio_node *passed = call->right; passed; passed = passed->next, local <<= 1)
    if (passed->kind == RIO_NODE_REFERENCE) uses->references |= (uint8_t)local;
}

/* Finds each line's first statement, and what the program's calls pass. */
static void survey(rio_compiler *c, uint32_t line_count) {
  const rio_statement *all = c->tree->statements.items;
  uint32_t count = c->tree->statements.count, next = 0;
  for (uint32_t line = 0; line < line_count; line++) {
    while (next < count && all[next].line < line) next++;
    (void)RIO_PUSH(c->heap, &c->line_statements, next);
  }
  for (uint32_t i = 0; i < count; i++)
    if (!all[i].fault && all[i].fields && all[i].fields->kind == RIO_NODE_CALL)
      note_call(&c->uses, all[i].fields);
}

/* A label needs an instruction only if it is all that its line holds. */
static bool needs_instruction(const rio_tree *tree, uint32_t index) {
  const rio_statement *statement = &tree->statements.items[index];
  return statement->kind != RIO_STATEMENT_LABEL || index + 1 == tree->statements.count ||
         statement[1].line != statement->line;
}

/* What follows an ELSE is reached only by a jump, which may be from another line. */
static bool starts_line(const rio_tree *tree, uint32_t index) {
  const rio_statement *all = tree->statements.items;
  uint32_t first = index;
  while (first > 0 && all[first - 1].line == all[index].line &&
         (all[first - 1].kind == RIO_STATEMENT_LABEL || all[first - 1].command == RIO_CMD_ELSE))
    first--;
  return first == 0 || all[first - 1].line != all[index].line;
}

static void add_site(rio_compiler *c, rio_program *program, uint32_t instruction, rio_role role,
                     uint32_t origin) {
  (void)RIO_PUSH(c->heap, &program->sites, (rio_site){instruction & 0x3FFFFFFF, role & 3, origin});
}

/* Most lines stand in the user's file as they are, and need no second copy. */
static void find_text(rio_compiler *c, rio_program *program, uint32_t line, rio_line_entry *entry) {
  const rio_listing *listing = c->listing;
  uint32_t start = listing->line_starts.items[line];
  const char *text = listing->text.items + start;
  entry->text = entry->origin = rioL_listing_origin(listing, start);
  entry->length = listing->line_starts.items[line + 1] - start - 1;
  if (entry->origin + entry->length <= listing->files.text.count &&
      memcmp(listing->files.text.items + entry->origin, text, entry->length) == 0)
    return;
  entry->is_rewritten = true;
  entry->text = program->rewritten.count;
  rioC_bytes_append(c->heap, &program->rewritten, text, entry->length);
}

/* Enters the lines up to this one. The next site is their first. */
static void add_lines(rio_compiler *c, rio_program *program, uint32_t last) {
  for (uint32_t line = program->lines.count; line <= last; line++) {
    rio_line_entry entry = {.site = program->sites.count & 0x7FFFFFFF};
    if (line < rioL_listing_lines(c->listing)) find_text(c, program, line, &entry);
    if (!RIO_PUSH(c->heap, &program->lines, entry)) return;
  }
}

/* Fills `addresses` with where each statement begins, and then where the program ends. */
static void compile_statements(rio_compiler *c, rio_program *program, uint32_t *addresses) {
  const rio_tree *tree = c->tree;
  for (c->index = 0; c->index < tree->statements.count && !c->heap->failed; c->index++) {
    const rio_statement *statement = &tree->statements.items[c->index];
    uint32_t first = c->code->instructions.count;
    addresses[c->index] = first;
    if (!needs_instruction(tree, c->index)) continue;
    add_lines(c, program, statement->line);
    add_site(c, program, first, rioK_compile_statement(c, statement), statement->span.begin);
    if (!c->heap->failed && starts_line(tree, c->index))
      c->code->instructions.items[first].head |= RIO_STARTS_LINE;
  }
  add_lines(c, program, rioL_listing_lines(c->listing));
  c->first_instruction = c->code->instructions.count;
  addresses[tree->statements.count] = c->first_instruction;
  c->cost = 0;
  add_site(c, program, rioK_emit(c, RIO_DO_END, 0, 0, 0), RIO_ROLE_NONE, 0);
  /* Every instruction that runs has one after it, to take a tick from. */
  rioK_emit(c, RIO_DO_DATA, 0, 0, 0);
}

/* A thread that runs alone has no turn to give up at a label's line, and so jumps past it. A JS
 * that is too far away to aim still has its line to go by. */
static void aim_jump(rio_compiler *c, rio_address from, rio_address to) {
  rio_instruction *jump = &c->code->instructions.items[from];
  const rio_instruction *target = &c->code->instructions.items[to];
  bool is_near = rioC_magnitude((int64_t)to - from) < INT16_MAX / RIO_INSTRUCTION_UNITS;
  if (rioK_opcode_of(jump) == RIO_DO_COMMAND && !is_near) return;
  bool is_label = rioK_opcode_of(target) == RIO_DO_NOP && target[1].tick == target->tick;
  if (is_label) jump->head |= RIO_PAST_LABEL;
  rioK_aim(c, from, is_label ? to + 1 : to);
}

static void aim_jumps(rio_compiler *c, const uint32_t *addresses) {
  for (uint32_t i = 0; i < c->patches.count; i++)
    aim_jump(c, c->patches.items[i].instruction, addresses[c->patches.items[i].statement]);
}

rio_status rioK_compile_program(rio_compiler *c, rio_program *program, const rio_tree *tree,
                                rio_reporter reporter) {
  c->program = program;
  c->tree = tree;
  survey(c, rioL_listing_lines(c->listing));
  uint32_t *addresses =
      rioC_alloc(c->heap, ((size_t)tree->statements.count + 1) * sizeof *addresses);
  if (!c->heap->failed) compile_statements(c, program, addresses);
  if (!c->heap->failed) aim_jumps(c, addresses);
  program->uses = c->uses;
  c->symbols->program_variables = c->symbols->variable_slots.count;
  c->symbols->program_arrays = c->symbols->arrays.count;

  rioC_release(c->heap, addresses);
  rioC_names_free(c->heap, &c->constants);
  RIO_CLEAR(c->heap, &c->constant_slots);
  RIO_CLEAR(c->heap, &c->patches);
  RIO_CLEAR(c->heap, &c->line_statements);
  RIO_TRIM(c->heap, &c->code->instructions);
  RIO_TRIM(c->heap, &c->code->texts);
  RIO_TRIM(c->heap, &program->rewritten);
  RIO_TRIM(c->heap, &program->sites);
  RIO_TRIM(c->heap, &program->lines);
  if (c->heap->failed) return RIO_NO_MEMORY;
  if (!c->out_of_names) return RIO_OK;
  reporter.report(
      reporter.self,
      &(rio_finding){
          RIO_RULE_LIMIT, RIO_E_NAMES, {0, 0}, "the program mentions over 41,000 names", NULL});
  return RIO_REFUSED;
}
