/* The order of the passes. A program is downloaded and parsed just as for a load, and then each
 * family of rules reads the tree. */
#include <string.h>

#include "check/rules/rules.h"

/* About a thousand hints, or a tenth of a second. */
enum { HINT_BUDGET = 1000000 };

static rio_checker start(const rio_check_job *job) {
  return (rio_checker){.job = job,
                       .heap = job->heap,
                       .language = job->language,
                       .model = &job->language->model,
                       .tree.arena.heap = job->heap,
                       .words.heap = job->heap,
                       .budget = HINT_BUDGET};
}

/* Reports and frees. It must come before the listing is freed, since places point into that. */
static rio_status finish(rio_checker *c) {
  if (!c->heap->failed) rioA_deliver(c);
  rioP_tree_free(c->heap, &c->tree);
  rioA_symbol_table_free(c->heap, &c->variables);
  rioA_symbol_table_free(c->heap, &c->arrays);
  RIO_CLEAR(c->heap, &c->findings);
  rioC_arena_free(&c->words);
  rioC_release(c->heap, c->allowed_by_line);
  if (c->heap->failed) return RIO_NO_MEMORY;
  return c->usage.errors ? RIO_REFUSED : RIO_OK;
}

/* Faults come last, since their hints need every name. */
static void judge_statements(rio_checker *c) {
  const rio_statement *all = c->tree.statements.items;
  rioA_find_dimensions(c);
  for (uint32_t i = 0; i < c->tree.statements.count && !c->heap->failed; i++) {
    c->statement = &all[i];
    rioA_judge_statement(c);
  }
  rioA_explain_faults(c);
  if (!c->heap->failed) rioA_judge_symbols(c);
}

static void judge_flow(rio_checker *c) {
  rio_graph graph;
  if (rioA_graph_build(&graph, c)) {
    rioA_judge_reach(&graph);
    rioA_judge_stack(&graph);
    rioA_judge_handlers(&graph);
    rioA_judge_threads(&graph);
  }
  rioA_graph_free(&graph);
}

/* Hears the download. */
static void keep_finding(void *self, const rio_finding *finding) {
  rio_checker *c = self;
  rioA_keep(c, finding);
  /* What a missing include would have defined is not worth a finding each. */
  if (finding->rule == RIO_RULE_PREPROCESSOR || finding->rule == RIO_RULE_INPUT)
    c->allowed |= RIO_RULE_BIT(RIO_RULE_UNKNOWN_LABEL) | RIO_RULE_BIT(RIO_RULE_UNSET_VARIABLE) |
                  RIO_RULE_BIT(RIO_RULE_UNSET_ARRAY);
}

/* The parser's other findings also stay with their statements, and are reported from there. This
 * one says that it gave up, and stands for them all. */
static void hear_parser(void *self, const rio_finding *finding) {
  rio_checker *c = self;
  if (finding->rule != RIO_RULE_INPUT) return;
  c->findings.count = 0;
  c->abandoned = true;
  rioA_keep(c, finding);
}

/* It runs even if the download was refused, on as much as could be read, so that one run finds all
 * that is wrong. */
static void judge_program(rio_checker *c) {
  c->input = rioL_files_input(&c->listing->files);
  c->labels = &c->tree.labels;
  c->usage.lines = (int)rioL_listing_lines(c->listing);
  c->usage.width = c->listing->width;
  c->usage.compression = c->listing->compression;
  c->usage.labels = (int)c->labels->lines.count;
  rioA_read_directives(c);
  if (c->abandoned || rioA_is_foreign(c)) return;
  judge_statements(c);
  rioA_judge_blocks(c);
  if (!c->heap->failed) judge_flow(c);
}

rio_status rioA_check_program(const rio_check_job *job, const rio_source *source,
                              rio_usage *usage) {
  rio_checker c = start(job);
  rio_listing listing = {0};
  rio_download download = {.heap = c.heap, .model = c.model, .reporter = {keep_finding, &c}};
  c.listing = &listing;
  rioL_listing_make(&listing, source, &download);
  if (!c.heap->failed)
    rioP_parse_program(&c.tree, c.heap, c.language, &listing, (rio_reporter){hear_parser, &c});
  if (!c.heap->failed) judge_program(&c);
  rio_status status = finish(&c);
  rioL_listing_free(c.heap, &listing);
  *usage = c.usage;
  return status;
}

/* Takes in a variable or an array that the controller holds now. */
static void adopt_name(void *user, rio_name name, uint32_t length) {
  rio_checker *c = user;
  rio_symbol *symbol = rioA_symbol_for(c, length ? &c->arrays : &c->variables, name);
  if (symbol) *symbol = (rio_symbol){.length = length, .given = true};
}

rio_status rioA_check_line(const rio_check_job *job, const char *line,
                           const rio_surroundings *surroundings) {
  rio_checker c = start(job);
  c.input = rioL_line_input(line);
  c.labels = surroundings->labels;
  surroundings->each_name(surroundings->self, adopt_name, &c);
  rio_parser parser = {
      .language = c.language, .labels = c.labels, .arena = &c.tree.arena, .text = line};
  rio_statement statement;
  while (rioP_parse_within(&parser, c.input.length, &statement) && !c.heap->failed)
    (void)RIO_PUSH(c.heap, &c.tree.statements, statement);
  judge_statements(&c);
  return finish(&c);
}
