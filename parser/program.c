/* A whole program: its backtick groups, its labels and its IF blocks. */
#include "parser/builder.h"

#include <stdio.h>
#include <string.h>

typedef struct reader {
  rio_tree *tree;
  rio_heap *heap;
  const rio_language *language;
  const rio_listing *listing;
  rio_reporter reporter;
  rio_statement_fn *visit;        /* NULL unless only an outline is kept */
  rio_group group;                /* the line being read */
  RIO_LIST(uint32_t) open_blocks; /* the statements of the IFs that await their ENDIFs */
  int faults;
  bool refused;
} reader;

/* The name of the label that a line starts with, or 0 if it has none that is valid as a name. */
static rio_name label_on(const rio_listing *listing, uint32_t line) {
  rio_input input = rioL_listing_input(listing);
  uint32_t start = listing->line_starts.items[line];
  if (rioL_next_byte(&input, start) != '#') return 0;
  rio_lexeme first = rioL_scan_first(&input, start);
  char label[RIO_NAME_LENGTH + 3] = ""; /* the `#`, a name that is one too long, and a NUL */
  uint32_t length = rioL_spell(&input, (rio_span){first.begin, first.end}, RIO_CONTEXT_START, label,
                               sizeof label);
  return rioC_name_from(label + 1, length - 1);
}

/* Labels are gathered first, so that a jump forward finds its line. Whether each is well formed is
 * judged with its statement. */
static bool gather_labels(reader *r) {
  rio_labels *labels = &r->tree->labels;
  for (uint32_t line = 0; line < rioL_listing_lines(r->listing);
       line = rioL_listing_next_group(r->listing, line)) {
    rio_name name = label_on(r->listing, line);
    if (!name || rioC_names_find(&labels->names, name) != RIO_ABSENT) continue;
    if (rioC_names_add(r->heap, &labels->names, name) == RIO_ABSENT) return false;
    if (!RIO_PUSH(r->heap, &labels->lines, line)) return false;
  }
  return true;
}

/* Finds what only the whole program can show: a label that is defined twice, or one too many. */
static void judge_label(const reader *r, rio_builder *b) {
  const rio_labels *labels = &r->tree->labels;
  const rio_node *label = b->statement->target;
  uint32_t index = rioC_names_find(&labels->names, label->name);
  RIO_ASSERT(index != RIO_ABSENT);
  uint32_t first = labels->lines.items[index];
  uint32_t origin = rioL_listing_origin(r->listing, r->listing->line_starts.items[first]);
  if (first != b->statement->line)
    rioP_fault(b, RIO_RULE_LABEL, RIO_E_BAD_LABEL, label->span,
               "`#%s` is already defined, on line %d", rioC_spelled(label->name).text,
               rioL_files_place(&r->listing->files, (rio_span){origin, origin}).line);
  else if (index == (uint32_t)b->model->labels)
    rioP_fault(b, RIO_RULE_LIMIT, RIO_E_LABELS, label->span,
               "the program has %u labels, and the %s holds %d", labels->lines.count,
               b->model->name, b->model->labels);
}

static void refuse(reader *r, const rio_finding *finding) {
  r->refused = true;
  r->reporter.report(r->reporter.self, finding);
}

/* The device reads labels as it downloads, so a bad one is the only fault that stops a download. */
static void take_label(reader *r, rio_builder *b) {
  if (!b->statement->fault) judge_label(r, b);
  if (b->statement->fault) refuse(r, b->statement->fault);
}

/* While a block is open, its IF's partner is its latest ELSE, and each ELSE's is the one before.
 * This turns that list round, so that each part leads to the next and the last to the ENDIF. With
 * an `endif` of RIO_ABSENT, no part has a partner. */
static void close_innermost_block(reader *r, uint32_t endif) {
  RIO_ASSERT(r->open_blocks.count > 0);
  rio_statement *all = r->tree->statements.items;
  r->open_blocks.count--;
  uint32_t opener = r->open_blocks.items[r->open_blocks.count];
  uint32_t following = endif;
  for (uint32_t part = all[opener].partner; part != RIO_ABSENT;) {
    RIO_ASSERT(all[part].command == RIO_CMD_ELSE && opener < part && part < endif);
    uint32_t earlier = all[part].partner;
    all[part].partner = following;
    if (endif != RIO_ABSENT) following = part;
    part = earlier;
  }
  all[opener].partner = following;
  if (endif != RIO_ABSENT) all[endif].partner = opener;
}

/* Matches the tree's last statement with the open blocks, if it is an IF, an ELSE or an ENDIF. */
static void track_block(reader *r, rio_builder *b) {
  rio_statement *all = r->tree->statements.items;
  uint32_t index = r->tree->statements.count - 1, depth = r->open_blocks.count;
  unsigned id = b->statement->command;
  if (id == RIO_CMD_IF && depth >= RIO_IF_DEPTH)
    rioP_fault(b, RIO_RULE_LIMIT, RIO_E_RANGE, b->statement->span, "IF blocks nest only %d deep",
               RIO_IF_DEPTH);
  /* An ELSE with no IF still skips to an ENDIF, so it opens a block of its own. */
  if (id == RIO_CMD_IF || (id == RIO_CMD_ELSE && depth == 0)) {
    (void)RIO_PUSH(r->heap, &r->open_blocks, index);
  } else if (id == RIO_CMD_ELSE) {
    rio_statement *opener = &all[r->open_blocks.items[depth - 1]];
    all[index].partner = opener->partner;
    opener->partner = index;
  } else if (id == RIO_CMD_ENDIF && depth > 0) {
    close_innermost_block(r, index);
  }
}

static void give_up(reader *r, rio_span span) {
  char message[RIO_MESSAGE_SIZE];
  snprintf(message, sizeof message, "%d statements are wrong, so the rest of the file is not read",
           r->faults);
  refuse(r, &(rio_finding){RIO_RULE_INPUT, RIO_E_NONE, span, message, NULL});
}

/* How many of the tree's last statements are a sound block with nothing left inside it. */
static uint32_t closed_block_length(const rio_tree *tree) {
  const rio_statement *all = tree->statements.items;
  uint32_t last = tree->statements.count - 1, opener = all[last].partner;
  if (opener == RIO_ABSENT || all[opener].command != RIO_CMD_IF || last - opener > 2) return 0;
  for (uint32_t i = opener; i < last; i++)
    if (all[i].fault) return 0;
  return last - opener == 1 || all[opener].partner == last - 1 ? last - opener + 1 : 0;
}

/* Shows the tree's last statement, and drops what an outline does not keep. `before` is the arena
 * as it was before the statement. */
static void outline(reader *r, const rio_arena *before) {
  rio_tree *tree = r->tree;
  rio_statement *last = &tree->statements.items[tree->statements.count - 1];
  r->visit(r->reporter.self, last);
  if (last->fault) return;
  last->target = NULL;
  last->fields = NULL;
  rioC_arena_rewind(&tree->arena, before);
  if (last->command == RIO_CMD_ENDIF)
    tree->statements.count -= closed_block_length(tree);
  else if (last->command != RIO_CMD_IF && last->command != RIO_CMD_ELSE)
    tree->statements.count--;
}

/* Adds the statements of the group that has just been read. False if parsing must stop. */
static bool read_group(reader *r, uint32_t line) {
  rio_tree *tree = r->tree;
  rio_parser parser = {.language = r->language,
                       .labels = &tree->labels,
                       .arena = &tree->arena,
                       .text = r->group.text.items,
                       .origins = r->group.origins.items,
                       .in_program = true};
  rio_builder b = {.parser = &parser, .model = &r->language->model};
  uint32_t length = r->group.text.count;
  while (RIO_RESERVE(r->heap, &tree->statements, 1)) {
    b.statement = &tree->statements.items[tree->statements.count];
    const rio_arena before = tree->arena;
    if (!rioP_parse_within(&parser, length, b.statement) || r->heap->failed) break;
    tree->statements.count++;
    b.statement->line = line;
    if (b.statement->kind == RIO_STATEMENT_LABEL) take_label(r, &b);
    track_block(r, &b);
    if (b.statement->fault) r->faults++;
    if (r->faults == RIO_MOST_FAULTS) {
      give_up(r, b.statement->span);
      return false;
    }
    if (r->visit) outline(r, &before);
  }
  return !r->heap->failed;
}

rio_status rioP_parse_outline(rio_tree *tree, rio_heap *heap, const rio_language *language,
                              const rio_listing *listing, rio_reporter reporter,
                              rio_statement_fn *visit) {
  reader r = {.tree = tree,
              .heap = heap,
              .language = language,
              .listing = listing,
              .reporter = reporter,
              .visit = visit};
  tree->arena.heap = heap;
  bool going = gather_labels(&r);
  for (uint32_t line = 0; going && line < rioL_listing_lines(listing);
       line = rioL_listing_next_group(listing, line))
    going = rioL_group_read(heap, &r.group, listing, line) && read_group(&r, line);
  while (r.open_blocks.count > 0) close_innermost_block(&r, RIO_ABSENT);
  rioL_group_free(heap, &r.group);
  RIO_CLEAR(heap, &r.open_blocks);
  if (heap->failed) return RIO_NO_MEMORY;
  return r.refused ? RIO_REFUSED : RIO_OK;
}

rio_status rioP_parse_program(rio_tree *tree, rio_heap *heap, const rio_language *language,
                              const rio_listing *listing, rio_reporter reporter) {
  return rioP_parse_outline(tree, heap, language, listing, reporter, NULL);
}
