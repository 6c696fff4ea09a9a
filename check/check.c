/* One pass over a text. A program is downloaded and parsed just as for a load, and then each family
 * of rules reads the tree. */
#include "check/rules/rules.h"

void rioA_begin_pass(rio_checker *c, const rio_check_job *job, rio_arena *words) {
  *c = (rio_checker){.job = job,
                     .heap = job->heap,
                     .language = job->language,
                     .model = &job->language->model,
                     .tree.arena.heap = job->heap,
                     .words = words,
                     .budget = RIO_HINT_BUDGET};
}

void rioA_end_pass(rio_checker *c) {
  rioP_tree_free(c->heap, &c->tree);
  rioA_symbol_table_free(c->heap, &c->variables);
  rioA_symbol_table_free(c->heap, &c->arrays);
  rioC_names_free(c->heap, &c->spoiled_labels);
  rioC_names_free(c->heap, &c->missing_labels);
  RIO_CLEAR(c->heap, &c->near_labels);
  RIO_CLEAR(c->heap, &c->findings);
  rioC_release(c->heap, c->allowed_by_line);
  rioL_listing_free(c->heap, &c->download);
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

static void find_dimensions(void *self, const rio_statement *statement) {
  rioA_find_dimensions(self, statement);
}

static void judge_statement(void *self, const rio_statement *statement) {
  rio_checker *c = self;
  c->statement = statement;
  rioA_judge_statement(c);
  c->statement = NULL;
}

static void visit_tree(rio_checker *c, rio_statement_fn *visit) {
  for (uint32_t i = 0; i < c->tree.statements.count && !c->heap->failed; i++)
    visit(c, &c->tree.statements.items[i]);
}

/* Parses the program anew for each walk, and keeps little of it. */
static void visit_outline(rio_checker *c, rio_statement_fn *visit) {
  rioP_tree_free(c->heap, &c->tree);
  rioP_parse_outline(&c->tree, c->heap, c->language, c->listing, (rio_reporter){hear_parser, c},
                     visit);
}

/* Faults come after the other statements, since their hints need every name. */
static void judge_faults_and_names(rio_checker *c) {
  if (!c->heap->failed) rioA_explain_faults(c);
  if (!c->heap->failed) rioA_judge_unset(c);
  if (!c->heap->failed) rioA_judge_unread(c);
}

static void judge_flow(rio_checker *c) {
  rio_graph graph;
  if (rioA_graph_build(&graph, c)) {
    rioA_judge_reach(&graph);
    rioA_judge_stack(&graph);
    rioA_judge_handlers(&graph);
    rioA_judge_threads(&graph);
    rioA_judge_counters(&graph);
    rioA_judge_locals(&graph);
  }
  rioA_graph_free(&graph);
}

static void parse(rio_checker *c, bool is_large) {
  if (is_large) {
    visit_outline(c, find_dimensions);
    return;
  }
  rioP_parse_program(&c->tree, c->heap, c->language, c->listing, (rio_reporter){hear_parser, c});
  visit_tree(c, find_dimensions);
}

static void note_large(rio_checker *c) {
  c->statement = NULL;
  rioA_flag(c, RIO_RULE_LARGE, RIO_E_NONE, (rio_span){0, 0}, NULL,
            "the program is over %d MiB, so the rules that follow its jumps and threads have not "
            "been run",
            RIO_LARGE_PROGRAM >> 20);
}

/* It runs even if the download was refused, on as much as could be read, so that one run finds all
 * that is wrong. */
static void judge_listing(rio_checker *c) {
  bool is_large = c->listing->text.count > RIO_LARGE_PROGRAM;
  c->input = rioL_files_input(&c->listing->files);
  c->labels = &c->tree.labels;
  c->usage.lines = (int)rioL_listing_lines(c->listing);
  c->usage.width = c->listing->width;
  c->usage.compression = c->listing->compression;
  parse(c, is_large);
  if (c->heap->failed) return;
  c->usage.labels = (int)c->labels->lines.count;
  rioA_read_directives(c);
  if (c->abandoned || rioA_is_foreign(c)) return;
  rioA_judge_download(c);
  (is_large ? visit_outline : visit_tree)(c, judge_statement);
  judge_faults_and_names(c);
  rioA_judge_blocks(c);
  if (c->heap->failed) return;
  (is_large ? note_large : judge_flow)(c);
}

void rioA_judge_source(rio_checker *c, const rio_source *source, bool verbatim) {
  rio_download download = {.heap = c->heap,
                           .model = c->model,
                           .reporter = {keep_finding, c},
                           .verbatim = verbatim,
                           .tells_all = true};
  c->listing = &c->download;
  rioL_listing_make(&c->download, source, &download);
  if (!c->heap->failed) judge_listing(c);
  if (!c->heap->failed) rioA_settle_findings(c);
}

/* Takes in a variable or an array that the controller holds now. */
static void adopt_name(void *user, rio_name name, uint32_t length) {
  rio_checker *c = user;
  rio_symbol *symbol = rioA_symbol_for(c, length ? &c->arrays : &c->variables, name);
  if (symbol) *symbol = (rio_symbol){.length = length, .given = true};
}

void rioA_judge_line(rio_checker *c, const char *line, const rio_surroundings *surroundings) {
  c->input = rioL_line_input(line);
  c->labels = surroundings->labels;
  surroundings->each_name(surroundings->self, adopt_name, c);
  rio_parser parser = {
      .language = c->language, .labels = c->labels, .arena = &c->tree.arena, .text = line};
  rio_statement statement;
  while (rioP_parse_within(&parser, c->input.length, &statement) && !c->heap->failed)
    (void)RIO_PUSH(c->heap, &c->tree.statements, statement);
  visit_tree(c, find_dimensions);
  visit_tree(c, judge_statement);
  judge_faults_and_names(c);
  if (!c->heap->failed) rioA_settle_findings(c);
}
