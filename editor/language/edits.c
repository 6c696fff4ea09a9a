#include "editor/language/edits.h"

#include <stdlib.h>
#include <string.h>

/* Neighbouring edits tend to have the same file and the same text, and then share one copy. */
static const char *keep(edit_list *edits, const char *text, const char *previous) {
  if (previous && strcmp(previous, text) == 0) return previous;
  char *copy = host_copy(text, strlen(text));
  *LIST_ADD(&edits->texts) = copy;
  return copy;
}

void edits_add(edit_list *edits, const char *path, text_range range, const char *text) {
  const rio_edit last = edits->count > 0 ? edits->items[edits->count - 1] : (rio_edit){0};
  const rio_edit edit = {.file = keep(edits, path, last.file),
                         .line = range.start.line,
                         .column = range.start.column,
                         .end_line = range.end.line,
                         .end_column = range.end.column,
                         .text = keep(edits, text, last.text)};
  *LIST_ADD(edits) = edit;
}

void edits_free(edit_list *edits) {
  for (size_t i = 0; i < edits->texts.count; i++) free(edits->texts.items[i]);
  free(edits->texts.items);
  free(edits->items);
  *edits = (edit_list){0};
}
