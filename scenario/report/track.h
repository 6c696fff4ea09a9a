/* The track that the axes leave, in bounded memory, and a drawing of one axis against another. */
#ifndef SCENARIO_REPORT_TRACK_H
#define SCENARIO_REPORT_TRACK_H

#include <stdio.h>

#include "host/axes.h"

typedef struct track_point {
  int32_t at[MOST_AXES];
} track_point;

/* All zeroes is an empty track of whichever axes move. */
typedef struct track {
  const char *letters; /* of the two axes to draw, across and then up; or NULL */
  LIST_OF(track_point) points;
  track_point latest, least, most;
  int64_t spacing;  /* a point is kept once it is further than this from the one before */
  rio_time full_at; /* when it had no room for more, or 0 */
} track;

void track_add(track *self, rio_time time, track_point point);
void track_free(track *self);

/* xy.c: the track must have a point, and the model `axis_count` axes, at least two. */
void track_write_svg(const track *drawn, int axis_count, const char *title, FILE *stream);

#endif
