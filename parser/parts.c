/* The tree says what kind of statement each is, and the scanner cuts it up. The nodes would not do
 * for that, since a statement that is half typed has none, and its names must still be found. */
#include "parser/parts.h"

#include <string.h>

#include "core/compiler.h"

/* An offset in the files, with its line and its column. */
typedef struct position {
  uint32_t offset, line;
  int column;
} position;

typedef struct cutter {
  const rio_parts_job *job;
  rio_listing listing;
  rio_tree tree;
  rio_group group; /* the line being cut */
  position latest; /* from which the next column is counted, so that a long line is counted once */
  /* The statement being cut. */
  const rio_statement *statement;
  rio_input input; /* the group, up to the statement's end */
  uint32_t file;
  RIO_LIST(rio_part) parts;
} cutter;

/* ---- Places ---------------------------------------------------------------------------------- */

static position locate(cutter *c, uint32_t offset) {
  const rio_files *files = &c->listing.files;
  position from = c->latest;
  uint32_t next_line = from.line + 1 < files->line_starts.count
                           ? files->line_starts.items[from.line + 1]
                           : files->text.count;
  if (offset < from.offset || offset >= next_line) {
    uint32_t line = rioL_files_line(files, offset);
    from = (position){files->line_starts.items[line], line, 1};
  }
  int between = rioL_characters(files->text.items + from.offset, offset - from.offset);
  c->latest = (position){offset, from.line, from.column + between};
  return c->latest;
}

static int line_in_file(const cutter *c, position at) {
  return (int)(at.line - c->listing.files.files.items[c->file].first_line) + 1;
}

/* A tab has become a space, which is no expansion. */
static bool is_spelled_out(const cutter *c, uint32_t begin, uint32_t end) {
  const char *written = c->listing.files.text.items;
  for (uint32_t at = begin; at < end; at++) {
    char byte = c->group.text.items[at];
    if (byte != ' ' && written[c->group.origins.items[at]] != byte) return false;
  }
  return true;
}

/* Adds the group's bytes from `begin` to `end`. NULL if memory ran out. */
static rio_part *add(cutter *c, rio_part_kind kind, uint32_t begin, uint32_t end) {
  RIO_ASSERT(begin < end);
  const rio_files *files = &c->listing.files;
  position first = locate(c, c->group.origins.items[begin]);
  position last = locate(c, c->group.origins.items[end - 1] + 1);
  if (c->parts.count == 0) c->file = rioL_files_file(files, first.line);
  /* A backtick may carry a statement on into an included file. */
  bool strays = (files->files.count > 1 && (rioL_files_file(files, first.line) != c->file ||
                                            rioL_files_file(files, last.line) != c->file)) ||
                last.offset < first.offset;
  rio_part part = {.kind = kind,
                   .text = c->group.text.items + begin,
                   .length = end - begin,
                   .line = line_in_file(c, first),
                   .column = first.column,
                   .end_line = line_in_file(c, last),
                   .end_column = last.column,
                   .is_expanded = strays || !is_spelled_out(c, begin, end)};
  if (strays && c->parts.count > 0) {
    const rio_part *before = &c->parts.items[c->parts.count - 1];
    part.line = before->end_line;
    part.column = before->end_column;
  }
  if (strays) {
    part.end_line = part.line;
    part.end_column = part.column;
  }
  return RIO_PUSH(c->job->heap, &c->parts, part) ? &c->parts.items[c->parts.count - 1] : NULL;
}

/* ---- Cutting --------------------------------------------------------------------------------- */

static rio_part_kind kind_of_name(const cutter *c, rio_lexeme name) {
  rio_operand keyword;
  const char *text = c->input.text + name.begin;
  if (rioL_next_byte(&c->input, name.end) == '[') return RIO_PART_ARRAY;
  bool is_keyword = rioL_is_upper(*text) &&
                    rioC_find_operand(c->job->language, text, name.end - name.begin, &keyword);
  return is_keyword ? RIO_PART_OPERAND : RIO_PART_VARIABLE;
}

static rio_part_kind kind_of(const cutter *c, rio_lexeme lexeme) {
  switch (lexeme.kind) {
  case RIO_TOKEN_NAME: return kind_of_name(c, lexeme);
  case RIO_TOKEN_NUMBER: return RIO_PART_NUMBER;
  case RIO_TOKEN_STRING:
  case RIO_TOKEN_UNCLOSED_STRING: return RIO_PART_STRING;
  case RIO_TOKEN_LABEL: return RIO_PART_LABEL;
  case RIO_TOKEN_OPERAND: return RIO_PART_OPERAND;
  case RIO_TOKEN_FUNCTION: return RIO_PART_FUNCTION;
  case RIO_TOKEN_LOCAL:
  case RIO_TOKEN_AXIS: return RIO_PART_LOCAL;
  case RIO_TOKEN_FORMATTER:
  case RIO_TOKEN_UNCLOSED_FORMATTER: return RIO_PART_FORMATTER;
  case RIO_TOKEN_LATE_COMMENT: return RIO_PART_COMMENT;
  case RIO_TOKEN_STRAY: return RIO_PART_UNKNOWN;
  default: return RIO_PART_MARK;
  }
}

static void cut_lexemes(cutter *c, uint32_t at) {
  for (rio_lexeme next; (next = rioL_scan(&c->input, at)).kind != RIO_TOKEN_END; at = next.end) {
    rio_part *part = add(c, kind_of(c, next), next.begin, next.end);
    if (!part) return;
    if (next.kind == RIO_TOKEN_NUMBER)
      part->value = rioC_read_literal(part->text, part->length).value;
    if (next.kind == RIO_TOKEN_STRING)
      part->value = rioC_from_string(part->text + 1, part->length - 2);
  }
}

static uint32_t after_blanks(const cutter *c, uint32_t at) {
  while (at < c->input.length && rioL_is_blank(c->input.text[at])) at++;
  return at;
}

/* Takes the `A` and the `=` of `KPA=5`. A sign may stand in for the `=`. */
static uint32_t cut_assigned_letter(cutter *c, uint32_t at) {
  uint32_t end = at + (c->input.text[at] == '~' ? 2 : 1);
  rio_part *letter = add(c, RIO_PART_LETTERS, at, end);
  if (letter) letter->is_set = true;
  at = after_blanks(c, end);
  if (c->input.text[at] != '=') return at;
  add(c, RIO_PART_MARK, at, at + 1);
  return after_blanks(c, at + 1);
}

static void cut_command(cutter *c, rio_lexeme word) {
  const rio_statement *statement = c->statement;
  const rio_command_row *row = rioC_language_command(c->job->language, statement->command);
  uint32_t at = word.kind == RIO_TOKEN_COMMAND ? word.end : word.begin + 2;
  add(c, RIO_PART_COMMAND, word.begin, at);
  at = after_blanks(c, at);
  if (statement->letters && row->shape != RIO_SHAPE_MASK) at = cut_assigned_letter(c, at);
  bool is_raw = statement->fields && statement->fields->kind == RIO_NODE_RAW;
  if (row->shape != RIO_SHAPE_MASK && !is_raw)
    cut_lexemes(c, at);
  else if (at < c->input.length)
    add(c, RIO_PART_LETTERS, at, c->input.length);
}

/* What follows a word that is no command may still hold names, as in `mg total`. */
static void cut_statement(cutter *c, uint32_t begin) {
  rio_lexeme first;
  rioL_scan_opening(&c->input, begin, &first);
  switch ((rio_statement_kind)c->statement->kind) {
  case RIO_STATEMENT_COMMAND: cut_command(c, first); break;
  case RIO_STATEMENT_COMMENT: add(c, RIO_PART_COMMENT, begin, c->input.length); break;
  case RIO_STATEMENT_ASSIGN:
  case RIO_STATEMENT_PRINT: cut_lexemes(c, begin); break;
  case RIO_STATEMENT_LABEL:
  case RIO_STATEMENT_UNKNOWN:
    add(c, c->statement->kind == RIO_STATEMENT_LABEL ? RIO_PART_LABEL : RIO_PART_UNKNOWN,
        first.begin, first.end);
    cut_lexemes(c, first.end);
    break;
  }
}

/* ---- What the tree adds ---------------------------------------------------------------------- */

/* The outermost names are those that DM makes and that IN stores into. */
static void mark_set_names(cutter *c) {
  const rio_statement *statement = c->statement;
  if (statement->kind == RIO_STATEMENT_LABEL || statement->kind == RIO_STATEMENT_ASSIGN)
    c->parts.items[0].is_set = true;
  if (statement->command != RIO_CMD_DM && statement->command != RIO_CMD_IN) return;
  int depth = 0;
  for (uint32_t i = 0; i < c->parts.count; i++) {
    rio_part *part = &c->parts.items[i];
    if (part->kind == RIO_PART_MARK && *part->text == '[') depth++;
    if (part->kind == RIO_PART_MARK && *part->text == ']') depth--;
    if (depth == 0 && (part->kind == RIO_PART_ARRAY || part->kind == RIO_PART_VARIABLE))
      part->is_set = true;
  }
}

/* The index of the first part that begins at or after an offset in the group. */
static int part_from(const cutter *c, uint32_t offset) {
  uint32_t index = 0;
  while (index < c->parts.count && c->parts.items[index].text < c->input.text + offset) index++;
  return (int)index;
}

static void mark_operators(cutter *c, const rio_node *node) {
  for (; node; node = node->next) {
    mark_operators(c, node->left);
    mark_operators(c, node->right);
    if (node->kind != RIO_NODE_BINARY) continue;
    int index = part_from(c, node->left->span.end);
    RIO_ASSERT((uint32_t)index < c->parts.count);
    rio_part *part = &c->parts.items[index];
    if (part->kind != RIO_PART_MARK) continue;
    part->kind = RIO_PART_OPERATOR;
    part->first = part_from(c, node->left->span.begin);
    part->last = part_from(c, node->right->span.end) - 1;
  }
}

/* The tree's spans are of the files, where every byte of an expansion has one place. So the
 * statement is parsed again for spans of the group. */
static void find_operators(cutter *c, uint32_t begin) {
  bool has_marks = false;
  for (uint32_t i = 1; i < c->parts.count; i++) {
    const rio_part *part = &c->parts.items[i];
    bool assigns = i == 1 && *part->text == '=';
    if (part->kind == RIO_PART_MARK && !assigns && !strchr("()[],", *part->text)) has_marks = true;
  }
  if (!has_marks || c->statement->fault) return;
  uint64_t nodes[256];
  rio_arena arena = {c->job->heap, (char *)nodes, sizeof nodes, NULL};
  rio_parser parser = {.language = c->job->language,
                       .labels = &c->tree.labels,
                       .arena = &arena,
                       .text = c->group.text.items,
                       .offset = begin,
                       .in_program = true};
  rio_statement own;
  if (rioP_parse_within(&parser, c->group.text.count, &own) && !own.fault) {
    mark_operators(c, own.target);
    mark_operators(c, own.fields);
  }
  rioC_arena_free(&arena);
}

/* ---- The program ----------------------------------------------------------------------------- */

/* Cuts the next statement of the group, from `at` on, and gives the offset of its end. */
static uint32_t cut_next(cutter *c, uint32_t at) {
  rio_input whole = {c->group.text.items, c->group.text.count, 0};
  rio_span span = rioL_statement_at(&whole, at);
  while (span.begin == span.end) span = rioL_statement_at(&whole, span.end + 1);
  c->input = (rio_input){whole.text, span.end, 0};
  c->parts.count = 0;
  cut_statement(c, span.begin);
  if (c->job->heap->failed) return span.end;
  mark_set_names(c);
  find_operators(c, span.begin);
  return span.end;
}

/* The download has made a `'` of an empty line, and that is no statement of the user's. */
static bool is_filler(const cutter *c) {
  const rio_part *first = &c->parts.items[0];
  return first->kind == RIO_PART_COMMENT && first->length == 1 && first->is_expanded;
}

static void tell_statements(cutter *c) {
  const rio_files *files = &c->listing.files;
  const rio_statement *all = c->tree.statements.items;
  uint32_t at = 0;
  int depth = 0;
  for (uint32_t i = 0; i < c->tree.statements.count; i++) {
    c->statement = &all[i];
    if (i == 0 || all[i].line != all[i - 1].line) {
      if (!rioL_group_read(c->job->heap, &c->group, &c->listing, all[i].line)) return;
      at = 0;
    }
    at = cut_next(c, at);
    if (c->job->heap->failed) return;
    bool is_matched = all[i].partner != RIO_ABSENT;
    bool goes_on = is_matched && all[i].command != RIO_CMD_ENDIF;
    /* An ELSE with no IF opens a block of its own, and so has none to close. */
    if (is_matched && all[i].command != RIO_CMD_IF && depth > 0) depth--;
    rio_parsed parsed = {.file = files->names.items + files->files.items[c->file].name,
                         .parts = c->parts.items,
                         .part_count = (int)c->parts.count,
                         .fault = all[i].fault ? rio_rule_at(all[i].fault->rule)->name : NULL,
                         .depth = depth,
                         .is_joined = rioL_listing_continues(&c->listing, all[i].line)};
    if (!is_filler(c)) c->job->tell(c->job->user, &parsed);
    if (goes_on) depth++;
  }
}

static void ignore_finding(void *self, const rio_finding *finding) { (void)self, (void)finding; }

rio_status rioP_tell_parts(const rio_parts_job *job, const rio_source *source) {
  rio_heap *heap = job->heap;
  cutter c = {.job = job, .latest.column = 1};
  rio_download download = {.heap = heap, .model = &job->language->model, .stays_plain = true};
  rioL_listing_make(&c.listing, source, &download);
  if (!heap->failed)
    rioP_parse_program(&c.tree, heap, job->language, &c.listing,
                       (rio_reporter){ignore_finding, NULL});
  if (!heap->failed) tell_statements(&c);
  RIO_CLEAR(heap, &c.parts);
  rioL_group_free(heap, &c.group);
  rioP_tree_free(heap, &c.tree);
  rioL_listing_free(heap, &c.listing);
  return heap->failed ? RIO_NO_MEMORY : RIO_OK;
}
