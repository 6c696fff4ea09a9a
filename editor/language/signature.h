/* The fields of the command or the function that a cursor is in. */
#ifndef EDITOR_SIGNATURE_H
#define EDITOR_SIGNATURE_H

#include "editor/language/workspace.h"

enum { MOST_SHOWN_FIELDS = 12 };

typedef struct signature_field {
  size_t begin, end;   /* of its name, in the signature's `label`, which is ASCII */
  text_buffer meaning; /* its name, and its range on this model */
} signature_field;

typedef struct signature {
  const rio_help *help;
  text_buffer label; /* such as "XQ line, thread, keep choice" */
  signature_field fields[MOST_SHOWN_FIELDS];
  int field_count, active; /* With no fields, the label is the command's syntax. */
} signature;

/* False if there is none, and then nothing to free. */
bool signature_at(file_view view, text_position at, signature *found);
void signature_free(signature *self);

#endif
