#include "editor/language/outline.h"

#include <stdlib.h>

/* The file's statement after one, or with NULL its first. A file that is included twice has its
 * statements twice, and only the first of each is given. */
static const statement *next_statement(file_view view, const statement *previous) {
  const statement *all = view.program->statements.items;
  for (size_t i = previous ? (size_t)(previous - all) + 1 : 0; i < view.program->statements.count;
       i++) {
    if (all[i].file != view.file) continue;
    if (previous && all[i].parts->line < previous->parts->line) return NULL;
    return &all[i];
  }
  return NULL;
}

#define EACH_STATEMENT(each, view)                                                                 \
  for (const statement *each = NULL; ((each) = next_statement(view, each));)

void list_routines(file_view view, routine_list *routines) {
  EACH_STATEMENT(each, view) {
    if (statement_is_label(each))
      *LIST_ADD(routines) = (routine){each->parts, statement_range(each)};
    else if (routines->count > 0 && !statement_is_comment(each))
      routines->items[routines->count - 1].range.end = statement_range(each).end;
  }
}

/* ---- Folds ----------------------------------------------------------------------------------- */

static void add_fold(fold_list *folds, int first_line, int last_line, bool is_comment) {
  if (last_line > first_line) *LIST_ADD(folds) = (fold){first_line, last_line, is_comment};
}

/* The statement that ends a part of a block is the next at the depth of the one that began it, and
 * its line stays in sight. */
static void fold_blocks(file_view view, fold_list *folds) {
  LIST_OF(const statement *) open = {0};
  const statement *previous = NULL;
  EACH_STATEMENT(each, view) {
    while (open.count > 0 && open.items[open.count - 1]->depth >= each->depth) {
      open.count--;
      add_fold(folds, open.items[open.count]->parts->line, each->parts->line - 1, false);
    }
    if (previous && previous->depth < each->depth) *LIST_ADD(&open) = previous;
    previous = each;
  }
  free(open.items);
}

static void fold_comments(file_view view, fold_list *folds) {
  rio_lexer lexer = analysis_lexer(view.program, view.file);
  int line = 1, first = 0;
  bool is_fresh_line = true;
  for (const rio_token *token = NULL; !token || token->kind != RIO_TOKEN_END;) {
    token = rio_lexer_next(&lexer);
    if (token->kind == RIO_TOKEN_BLANK) continue;
    const bool is_comment = token->kind == RIO_TOKEN_REMARK ||
                            (token->kind == RIO_TOKEN_COMMENT && *token->text == '\'');
    if (is_fresh_line && is_comment && !first) first = line;
    if (first && (is_fresh_line ? !is_comment : token->kind == RIO_TOKEN_END)) {
      add_fold(folds, first, is_fresh_line ? line - 1 : line, true);
      first = 0;
    }
    is_fresh_line = token->length > 0 && token->text[token->length - 1] == '\n';
    if (is_fresh_line) line++;
  }
}

void list_folds(file_view view, fold_list *folds) {
  routine_list routines = {0};
  list_routines(view, &routines);
  for (size_t i = 0; i < routines.count; i++)
    add_fold(folds, routines.items[i].range.start.line, routines.items[i].range.end.line, false);
  free(routines.items);
  fold_blocks(view, folds);
  fold_comments(view, folds);
}

/* ---- Colours --------------------------------------------------------------------------------- */

/* Of a word that a backtick cuts, the first piece is coloured. */
static void add_parts(file_view view, coloured_words *words) {
  EACH_STATEMENT(each, view) {
    for (const rio_part *part = each->parts; part < each->parts + each->part_count; part++) {
      if (part->kind == RIO_PART_MARK || part->kind == RIO_PART_UNKNOWN || part->is_expanded)
        continue;
      text_range range = part_range(part);
      if (part->end_line != part->line)
        range.end =
            (text_position){part->line, span_characters(source_line(view.file, part->line))};
      *LIST_ADD(words) = (coloured_word){part->kind, part->is_set, range};
    }
  }
}

/* The download has dropped these, so they are no parts. Each runs to its line's end. */
static void add_remarks(file_view view, coloured_words *words) {
  rio_lexer lexer = analysis_lexer(view.program, view.file);
  int number = 1;
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    if (token->text[token->length - 1] == '\n') number++;
    if (token->kind != RIO_TOKEN_REMARK && token->kind != RIO_TOKEN_DIRECTIVE) continue;
    const int width = span_characters(source_line(view.file, number));
    const int length = span_characters((text_span){token->text, token->length});
    *LIST_ADD(words) =
        (coloured_word){token->kind == RIO_TOKEN_REMARK ? RIO_PART_COMMENT : RIO_PART_FORMATTER,
                        false, range_on_line(number, width + 1 - length, length)};
  }
}

static int compare_words(const void *first, const void *second) {
  const coloured_word *one = first, *other = second;
  return position_compare(one->range.start, other->range.start);
}

void list_coloured_words(file_view view, coloured_words *words) {
  add_parts(view, words);
  add_remarks(view, words);
  if (words->count > 0) qsort(words->items, words->count, sizeof *words->items, compare_words);
  size_t kept = 0;
  for (size_t i = 0; i < words->count; i++) {
    const text_range range = words->items[i].range;
    if (range.end.column <= range.start.column) continue;
    if (kept == 0 || position_compare(words->items[kept - 1].range.end, range.start) <= 0)
      words->items[kept++] = words->items[i];
  }
  words->count = kept;
}
