/* What could be typed at a cursor. The editor narrows the list by what has been typed already. */
#ifndef EDITOR_COMPLETION_H
#define EDITOR_COMPLETION_H

#include "editor/language/workspace.h"

typedef enum completion_kind {
  COMPLETES_COMMAND,
  COMPLETES_FUNCTION,
  COMPLETES_OPERAND,
  COMPLETES_VARIABLE,
  COMPLETES_ARRAY,
  COMPLETES_LABEL,
  COMPLETES_STEP, /* of a scenario; its text is a pattern, with placeholders in capitals */
  COMPLETES_WORD
} completion_kind;

/* It lasts until the callback returns. */
typedef struct completion {
  completion_kind kind;
  const char *text;
  const char *detail, *meaning; /* either may be NULL */
  int column;                   /* The text replaces what is between here and the cursor. */
} completion;

typedef void completion_fn(void *user, const completion *offered);

void complete_program(file_view view, text_position at, completion_fn *offer, void *user);
void complete_scenario(workspace *files, const document *typed, text_position at,
                       completion_fn *offer, void *user);

/* ---- For steps.c ---- */

typedef struct completer {
  const analysis *program;
  completion_fn *offer;
  void *user;
  int column;
} completer;

void offer_word(const completer *self, completion_kind kind, const char *text, const char *detail,
                const char *meaning);

/* Variables, arrays, functions and operands. */
void offer_values(const completer *self);
void offer_labels(const completer *self);
void offer_models(const completer *self);

/* The column at which the word that ends a text begins. */
int word_column(text_span typed);

#endif
