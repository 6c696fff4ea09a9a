/* What is wrong in one document, whether it is a program or a scenario. */
#ifndef EDITOR_FINDINGS_H
#define EDITOR_FINDINGS_H

#include "editor/language/workspace.h"

enum { MOST_FINDINGS = 200 };

/* It lasts until the callback returns. */
typedef struct finding {
  const rio_diagnostic *diagnostic;
  text_range range; /* in the document */
  /* An error in an included file is shown at the ##include, and this is then its own file. */
  const source_text *elsewhere;
  bool is_repeat;          /* the finding before this one had the same diagnostic */
  const analysis *program; /* whose files the correction edits; NULL for a scenario */
} finding;

typedef void finding_fn(void *user, const finding *found);

typedef struct check_summary {
  rio_model model;
  rio_usage usage;
  path_list files; /* that it read, or tried to; the caller frees them */
} check_summary;

/* Most corrections are tried on a copy of the program, which is too slow for each keystroke. */
typedef enum check_depth { FOR_FINDINGS, FOR_CORRECTIONS } check_depth;

/* Tells up to MOST_FINDINGS errors, as many others, and then how many are left out. Only a program
 * has a model and a usage. */
void check_document(workspace *files, const document *checked, check_depth depth, finding_fn *tell,
                    void *user, check_summary *summary);

static inline text_range place_range(const rio_place *place) {
  return place->line > 0 ? range_on_line(place->line, place->column, place->length)
                         : range_on_line(1, 1, 0);
}

#endif
