/* What there is to say of the word under a cursor. */
#ifndef EDITOR_HOVER_H
#define EDITOR_HOVER_H

#include "editor/language/workspace.h"

/* Either text may be empty. Only `code` holds text of the user's. */
typedef struct hover_section {
  text_buffer prose;
  text_buffer code; /* whole lines, for a fixed-width font */
  bool is_program;  /* so it may be coloured */
} hover_section;

/* One section for the word, and one for the expression around it. */
typedef struct hover {
  text_range range;
  hover_section sections[2];
} hover;

/* False if there is nothing to say, and then nothing to free. */
bool hover_at(file_view view, text_position at, hover *found);
void hover_free(hover *self);

#endif
