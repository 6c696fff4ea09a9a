/* The outline, folds and colours of a file. */
#include <stdlib.h>

#include "editor/language/outline.h"
#include "editor/lsp/state.h"

json_t *lsp_symbols(const request *asked) {
  enum { FUNCTION = 12 };
  const language_server *self = asked->server;
  const source_text *file = asked->view.file;
  const bool takes_ranges = json_flag_at(
      self->client, "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport", false);
  routine_list routines = {0};
  list_routines(asked->view, &routines);
  json_t *result = json_array();
  for (size_t i = 0; i < routines.count; i++) {
    const routine *each = &routines.items[i];
    json_t *symbol = json_pack("{so si}", "name", json_text(each->label->text), "kind", FUNCTION);
    if (takes_ranges) {
      json_object_set_new(symbol, "range", range_as_json(self, file, each->range));
      json_object_set_new(symbol, "selectionRange",
                          range_as_json(self, file, part_range(each->label)));
    } else {
      json_object_set_new(symbol, "location", location_as_json(self, file, each->range));
    }
    json_array_append_new(result, symbol);
  }
  free(routines.items);
  return result;
}

json_t *lsp_folding(const request *asked) {
  fold_list folds = {0};
  list_folds(asked->view, &folds);
  json_t *result = json_array();
  for (size_t i = 0; i < folds.count; i++) {
    const fold *each = &folds.items[i];
    json_array_append_new(result, json_pack("{si si ss*}", "startLine", each->first_line - 1,
                                            "endLine", each->last_line - 1, "kind",
                                            each->is_comment ? "comment" : NULL));
  }
  free(folds.items);
  return result;
}

/* ---- Semantic tokens ------------------------------------------------------------------------- */

enum { KEYWORD, CONSTANT, VARIABLE, ROUTINE, PARAMETER, NUMBER, STRING, MACRO, OPERATOR, COMMENT };

static const char *const TYPE_NAMES[] = {
    [KEYWORD] = "keyword",  [CONSTANT] = "enumMember", [VARIABLE] = "variable",
    [ROUTINE] = "function", [PARAMETER] = "parameter", [NUMBER] = "number",
    [STRING] = "string",    [MACRO] = "macro",         [OPERATOR] = "operator",
    [COMMENT] = "comment"};

enum { IS_DEFINITION = 1 << 0, IS_MODIFICATION = 1 << 1, IS_BUILT_IN = 1 << 2 };

static const struct {
  int type, modifiers, when_set;
} STYLES[] = {[RIO_PART_COMMAND] = {KEYWORD, 0, 0},
              [RIO_PART_LETTERS] = {CONSTANT, 0, 0},
              [RIO_PART_VARIABLE] = {VARIABLE, 0, IS_MODIFICATION},
              [RIO_PART_ARRAY] = {VARIABLE, 0, IS_MODIFICATION},
              [RIO_PART_LABEL] = {ROUTINE, 0, IS_DEFINITION},
              [RIO_PART_LOCAL] = {PARAMETER, 0, IS_MODIFICATION},
              [RIO_PART_OPERAND] = {CONSTANT, IS_BUILT_IN, 0},
              [RIO_PART_FUNCTION] = {ROUTINE, IS_BUILT_IN, 0},
              [RIO_PART_NUMBER] = {NUMBER, 0, 0},
              [RIO_PART_STRING] = {STRING, 0, 0},
              [RIO_PART_FORMATTER] = {MACRO, 0, 0},
              [RIO_PART_OPERATOR] = {OPERATOR, 0, 0},
              [RIO_PART_COMMENT] = {COMMENT, 0, 0}};

json_t *token_legend(void) {
  json_t *types = json_array();
  for (size_t i = 0; i < COUNT_OF(TYPE_NAMES); i++)
    json_array_append_new(types, json_string(TYPE_NAMES[i]));
  return json_pack("{so s[sss]}", "tokenTypes", types, "tokenModifiers", "definition",
                   "modification", "defaultLibrary");
}

/* Each token is five numbers, and its place is counted from the one before. Counting columns starts
 * anew for each, so a line is coloured only as far as any editor would show it. */
json_t *lsp_semantic_tokens(const request *asked) {
  enum { LAST_COLUMN = 1000 };
  const source_text *file = asked->view.file;
  coloured_words words = {0};
  list_coloured_words(asked->view, &words);
  json_t *data = json_array();
  int line = 1, previous = 0;
  for (size_t i = 0; i < words.count; i++) {
    const coloured_word *each = &words.items[i];
    if (each->range.start.column > LAST_COLUMN) continue;
    const int start = column_for_client(asked->server, file, each->range.start);
    const int end = column_for_client(asked->server, file, each->range.end);
    const int lines = each->range.start.line - line;
    const int numbers[] = {
        lines, lines ? start : start - previous, end - start, STYLES[each->kind].type,
        STYLES[each->kind].modifiers | (each->is_set ? STYLES[each->kind].when_set : 0)};
    for (size_t j = 0; j < COUNT_OF(numbers); j++)
      json_array_append_new(data, json_integer(numbers[j]));
    line = each->range.start.line;
    previous = start;
  }
  free(words.items);
  return json_pack("{so}", "data", data);
}
