/* A growing list of edits, which keeps their files' names and their texts. */
#ifndef EDITOR_EDITS_H
#define EDITOR_EDITS_H

#include "editor/language/source.h"

/* It is empty when zeroed. */
typedef struct edit_list {
  rio_edit *items;
  size_t count, capacity;
  LIST_OF(char *) texts;
} edit_list;

/* Copies the path and the text. */
void edits_add(edit_list *edits, const char *path, text_range range, const char *text);
void edits_free(edit_list *edits);

static inline text_range edit_range(const rio_edit *edit) {
  return (text_range){{edit->line, edit->column}, {edit->end_line, edit->end_column}};
}

#endif
