/* Draws a prompt and a line on one row of the screen, which slides to keep the cursor in view.
 * Consoles differ in when they wrap, and one row never does. */
#ifndef PLATFORM_WINDOWS_ROW_H
#define PLATFORM_WINDOWS_ROW_H

#include <stdio.h>

/* `cursor` is an offset into the line. `first_column` is kept from one call to the next. */
void row_draw(FILE *out, const char *prompt, const char *line, size_t cursor, int *first_column);

/* Draws them whole, on as many rows as that takes, with the cursor at the end. */
void row_draw_whole(FILE *out, const char *prompt, const char *line);

void row_clear(FILE *out);

#endif
