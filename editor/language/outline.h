/* The shape of one file: its routines, what can be folded, and what each word is. */
#ifndef EDITOR_OUTLINE_H
#define EDITOR_OUTLINE_H

#include "editor/language/workspace.h"

/* From a label to the last code before the next. */
typedef struct routine {
  const rio_part *label;
  text_range range;
} routine;

typedef LIST_OF(routine) routine_list;

void list_routines(file_view view, routine_list *routines);

/* A routine, a part of an IF block, or comments on neighbouring lines. */
typedef struct fold {
  int first_line, last_line;
  bool is_comment;
} fold;

typedef LIST_OF(fold) fold_list;

void list_folds(file_view view, fold_list *folds);

/* A word on one line. A REM line is a comment, and a `##` line a formatter. */
typedef struct coloured_word {
  rio_part_kind kind;
  bool is_set;
  text_range range;
} coloured_word;

typedef LIST_OF(coloured_word) coloured_words;

/* They are in order, and none overlaps another. Marks are left out. */
void list_coloured_words(file_view view, coloured_words *words);

#endif
