/* What the SVG pictures have in common. */
#ifndef SCENARIO_REPORT_CANVAS_H
#define SCENARIO_REPORT_CANVAS_H

#include <stdio.h>

#include "host/text.h"

/* Any index has a colour, since they repeat. */
const char *canvas_colour(size_t index);

/* The 1, 2 or 5 times a power of ten that cuts a span into at most that many parts. */
double canvas_step(double span, int parts);

/* The style is attributes, and is trusted. The text is not. */
void canvas_text(text_buffer *out, double x, double y, const char *style, const char *text);
void canvas_title(text_buffer *out, double x, const char *text);
void canvas_rule(text_buffer *out, double x1, double y1, double x2, double y2, const char *colour);

/* Writes the whole file. The grid lies under the body. */
void canvas_write(FILE *stream, int width, int height, const text_buffer *grid,
                  const text_buffer *body);

#endif
