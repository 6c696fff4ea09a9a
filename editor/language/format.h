/* The formatter. docs/editors.md describes its one style. */
#ifndef EDITOR_FORMAT_H
#define EDITOR_FORMAT_H

#include "editor/language/analysis.h"
#include "editor/language/edits.h"

/* The lines that were left alone because the model cannot read them. */
typedef struct unread_lines {
  int count, first;
  bool are_most; /* So it is no program for this model, and all of it was left alone. */
} unread_lines;

/* Adds the edits that format one file of a parsed program, in order. They change nothing but blanks
 * and needless semicolons, and each is within one line. */
unread_lines format_file(const analysis *program, const source_text *file, edit_list *edits);

#endif
