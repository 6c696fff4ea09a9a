/* What a timeline shares with the two formats that it writes. */
#ifndef SCENARIO_REPORT_WAVEFORM_H
#define SCENARIO_REPORT_WAVEFORM_H

#include <stdio.h>

#include "host/names.h"

typedef enum wave_kind {
  WAVE_DIGITAL,
  WAVE_THREAD, /* its value is a rio_thread_state, not a number of the language */
  WAVE_VOLTS,
  WAVE_NUMBER,
  /* Each axis has these three. */
  WAVE_POSITION,
  WAVE_SPEED,
  WAVE_ERROR
} wave_kind;

typedef struct wave {
  wave_kind kind;
  const char *group;
  char *name;
  point_name point; /* of an input or an output, whose value is in the units of this name */
  bool is_expression;
  bool is_known; /* an expression is not until its variables exist */
  rio_num value;
  int axis;
} wave;

typedef LIST_OF(wave) wave_list;

/* vcd.c: a Value Change Dump, written as it happens. */
typedef struct vcd {
  FILE *stream;
  rio_time tick, stamp;
} vcd;

void vcd_begin(vcd *self, const wave_list *waves);
void vcd_change(vcd *self, rio_time time, size_t index, const wave *changed);
void vcd_end(vcd *self, rio_time time);

/* plot.c: a picture that takes the same memory however long the run. Time is cut into columns,
 * which keep the extremes of each wave, and merge in pairs whenever they run out. */
enum { PLOT_COLUMNS = 2048, PLOT_CAPTION_SIZE = 40 };

typedef struct plot_column {
  bool has_change;
  rio_num least, most, last;
} plot_column;

typedef struct plot_caption {
  rio_time time;
  char text[PLOT_CAPTION_SIZE];
} plot_caption;

typedef struct plot_trace {
  bool has_start; /* an expression starts only at its first value */
  rio_num start;
  bool has_other_values; /* than 0 and 1 */
  plot_column *columns;  /* NULL for a wave that has never changed */
} plot_trace;

typedef struct plot {
  rio_time column_width;
  LIST_OF(plot_trace) traces;     /* one for each wave */
  LIST_OF(plot_caption) captions; /* the first message in each column */
  uint64_t message_count;
} plot;

void plot_begin(plot *self, const wave_list *waves);
void plot_change(plot *self, rio_time time, size_t index, const wave *changed);
void plot_message(plot *self, rio_time time, const char *text, size_t length);
void plot_free(plot *self);

/* svg.c */
void plot_write_svg(const plot *thinned, const wave_list *waves, const char *title, rio_time end,
                    FILE *stream);

#endif
