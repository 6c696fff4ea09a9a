/* Where a program's labels, variables and arrays are written. */
#ifndef EDITOR_NAMES_H
#define EDITOR_NAMES_H

#include "editor/language/edits.h"
#include "editor/language/workspace.h"

#define WORD_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"

/* From the least to the most fit to be called a name's definition. */
typedef enum name_use { USE_READS, USE_SETS, USE_DEFINES } name_use;

typedef struct occurrence {
  rio_part_kind kind; /* a label, a variable or an array */
  text_span name;     /* without a `#`, which is outside the range too */
  const source_text *file;
  text_range range;
  name_use use;
  bool is_expanded;
} occurrence;

typedef LIST_OF(occurrence) occurrence_list;

/* Adds them all, in the order of the download. They point into the program, which is parsed. Among
 * them are an array that JS is passed in quotes, and the names in a `REM riovm: host` line. */
void list_occurrences(const analysis *program, occurrence_list *found);

bool is_same_name(const occurrence *first, const occurrence *second);

/* Each gives NULL if there is none. A variable is defined where it is first set. */
const occurrence *occurrence_at(const occurrence_list *all, const source_text *file,
                                text_position at);
const occurrence *definition_of(const occurrence_list *all, const occurrence *name);

/* The model's automatic subroutine with this label, or NULL. */
const rio_subroutine *automatic_subroutine(const analysis *program, text_span label);

/* What follows `REM riovm: WORD` in a line of a source_text, or NULL if it is no such line. */
const char *after_directive(text_span line, const char *word);

/* One name, in every program that shares a file in which it is written. */
typedef struct name_search {
  program_list programs;
  text_range range;      /* of the one at the cursor */
  occurrence_list found; /* by file and place, each once; empty if the cursor is on no name */
} name_search;

name_search search_for_name(workspace *files, const document *start, text_position at);
void search_free(name_search *self);

/* rename.c. Both are false, and explain, if the name cannot be changed, or not to that. */
bool may_rename(const name_search *search, text_buffer *problem);
bool rename_name(const name_search *search, const char *wanted, edit_list *edits,
                 text_buffer *problem);

#endif
