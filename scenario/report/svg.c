/* Draws a plot from the top down: panels of curves, digital lanes, messages, and the time axis.
 * Waves that never changed are left out. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "scenario/report/canvas.h"
#include "scenario/report/waveform.h"

enum {
  WIDTH = 960,
  LEAST_LEFT = 92,
  LONGEST_LABEL = 32,
  RIGHT = WIDTH - 28,
  TOP = 40,
  LINE_HEIGHT = 16,
  LETTER_WIDTH = 7,
  PANEL_HEIGHT = 150,
  LANE_HEIGHT = 16,
  GAP = 12,
  CAPTION_ROWS = 4,
  AXIS_HEIGHT = 44
};

typedef struct drawing {
  const plot *plot;
  const wave_list *waves;
  rio_time end;
  text_buffer body;
  int left; /* where time begins */
  int y;    /* the top of what is drawn next */
} drawing;

/* Maps values onto a band of the picture. */
typedef struct scale {
  double least, most;
  int top, height;
} scale;

static double x_of(const drawing *self, double time) {
  return self->left + (RIGHT - self->left) * time / (double)self->end;
}

static double y_of(const scale *band, double value) {
  return band->top + band->height * (band->most - value) / (band->most - band->least);
}

static void add_label(drawing *self, double middle, const char *text) {
  canvas_text(&self->body, self->left - 8, middle + 4, "text-anchor=\"end\"", text);
}

static void add_column(drawing *self, const scale *band, const plot_column *column,
                       rio_num before) {
  const rio_num stops[] = {column->least, column->most, column->last};
  for (size_t i = 0; i < COUNT_OF(stops); i++) {
    bool is_spike = (stops[i] < before && stops[i] < column->last) ||
                    (stops[i] > before && stops[i] > column->last);
    if (is_spike || i == COUNT_OF(stops) - 1)
      text_printf(&self->body, "V%.1f", y_of(band, rio_num_to_double(stops[i])));
  }
}

/* Opens a path element that follows the trace in steps, and leaves its `d` attribute open. Gives
 * the x at which it starts. */
static double open_path(drawing *self, const plot_trace *trace, const scale *band) {
  rio_num level = trace->start;
  bool has_begun = trace->has_start;
  double start = self->left;
  text_printf(&self->body, "<path d=\"");
  if (has_begun)
    text_printf(&self->body, "M%d %.1f", self->left, y_of(band, rio_num_to_double(level)));
  for (size_t i = 0; i < PLOT_COLUMNS; i++) {
    const plot_column *column = &trace->columns[i];
    if (!column->has_change || (has_begun && column->least == level && column->most == level))
      continue;
    const double x = x_of(self, (double)i * (double)self->plot->column_width);
    if (has_begun) {
      text_printf(&self->body, "H%.1f", x);
    } else {
      start = x;
      level = column->least;
      text_printf(&self->body, "M%.1f %.1f", x, y_of(band, rio_num_to_double(level)));
    }
    add_column(self, band, column, level);
    has_begun = true;
    level = column->last;
  }
  text_printf(&self->body, "H%d", RIGHT);
  return start;
}

static void widen(scale *band, rio_num value) {
  band->least = fmin(band->least, rio_num_to_double(value));
  band->most = fmax(band->most, rio_num_to_double(value));
}

static void fit(scale *band, const plot_trace *trace) {
  if (trace->has_start) widen(band, trace->start);
  for (size_t i = 0; i < PLOT_COLUMNS; i++) {
    if (!trace->columns[i].has_change) continue;
    widen(band, trace->columns[i].least);
    widen(band, trace->columns[i].most);
  }
}

static void draw_value_axis(drawing *self, scale *band, const char *unit) {
  if (band->most == band->least) {
    band->least -= 1;
    band->most += 1;
  }
  double step = canvas_step(band->most - band->least, 5);
  int64_t first = (int64_t)floor(band->least / step), last = (int64_t)ceil(band->most / step);
  band->least = (double)first * step;
  band->most = (double)last * step;
  for (int64_t i = first; i <= last; i++) {
    char label[48];
    double y = y_of(band, (double)i * step);
    snprintf(label, sizeof label, "%.11g%s", (double)i * step, unit);
    canvas_rule(&self->body, self->left, y, RIGHT, y, "#ddd");
    add_label(self, y, label);
  }
}

/* An expression that has only been 0 or 1 is drawn as a digital point is. */
static bool is_drawn(const drawing *self, size_t index, wave_kind kind) {
  const wave *each = &self->waves->items[index];
  const plot_trace *trace = &self->plot->traces.items[index];
  const bool is_bit = each->is_expression && !trace->has_other_values;
  return (is_bit ? WAVE_DIGITAL : each->kind) == kind && trace->columns;
}

/* It leaves space for the longest name of a lane. */
static int left_margin(const drawing *self) {
  size_t longest = 0;
  for (size_t i = 0; i < self->waves->count; i++)
    if (is_drawn(self, i, WAVE_DIGITAL) && strlen(self->waves->items[i].name) > longest)
      longest = strlen(self->waves->items[i].name);
  const int needed = (int)(longest < LONGEST_LABEL ? longest : LONGEST_LABEL) * (LETTER_WIDTH + 1);
  return needed + GAP > LEAST_LEFT ? needed + GAP : LEAST_LEFT;
}

/* One panel for the waves of this kind from `first` up to `end`. */
static void draw_panel(drawing *self, wave_kind kind, size_t first, size_t end) {
  scale band = {INFINITY, -INFINITY, self->y + LINE_HEIGHT + 4, PANEL_HEIGHT};
  for (size_t i = first; i < end; i++)
    if (is_drawn(self, i, kind)) fit(&band, &self->plot->traces.items[i]);
  if (band.least > band.most) return;
  draw_value_axis(self, &band, kind == WAVE_VOLTS ? " V" : "");
  const bool is_of_axis = kind >= WAVE_POSITION; /* it keeps its colour in every panel */
  size_t drawn = 0, legend = (size_t)self->left + 4;
  for (size_t i = first; i < end; i++) {
    if (!is_drawn(self, i, kind)) continue;
    const char *colour = canvas_colour(is_of_axis ? (size_t)self->waves->items[i].axis : drawn++),
               *name = self->waves->items[i].name;
    char style[64];
    open_path(self, &self->plot->traces.items[i], &band);
    text_printf(&self->body, "\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\"/>\n", colour);
    snprintf(style, sizeof style, "fill=\"%s\" font-weight=\"bold\"", colour);
    canvas_text(&self->body, (double)legend, self->y + 12, style, name);
    legend += (strlen(name) + 3) * LETTER_WIDTH;
  }
  const char *unit = kind == WAVE_NUMBER ? self->waves->items[first].point.scale.unit : "";
  if (is_of_axis) unit = kind == WAVE_SPEED ? "counts/s" : "counts";
  if (*unit) canvas_text(&self->body, RIGHT, self->y + 12, "text-anchor=\"end\"", unit);
  self->y = band.top + band.height + GAP + 4;
}

static void draw_lanes(drawing *self, wave_kind kind) {
  for (size_t i = 0; i < self->waves->count; i++) {
    if (!is_drawn(self, i, kind)) continue;
    const wave *lane = &self->waves->items[i];
    const char *colour =
        kind == WAVE_THREAD
            ? "#777"
            : canvas_colour(lane->is_expression ? 2 : lane->point.at.kind == RIO_DO);
    scale band = {0, 1, self->y, LANE_HEIGHT};
    const double start = open_path(self, &self->plot->traces.items[i], &band);
    text_printf(&self->body, "V%dH%.1fZ\" fill=\"%s\" fill-opacity=\".2\"/>\n",
                self->y + LANE_HEIGHT, start, colour);
    open_path(self, &self->plot->traces.items[i], &band);
    text_printf(&self->body, "\" fill=\"none\" stroke=\"%s\"/>\n", colour);
    const bool is_long = strlen(lane->name) > LONGEST_LABEL;
    char *label = host_format("%.*s%s", is_long ? LONGEST_LABEL - 3 : LONGEST_LABEL, lane->name,
                              is_long ? "..." : "");
    add_label(self, self->y + LANE_HEIGHT / 2.0, label);
    free(label);
    self->y += LANE_HEIGHT + GAP;
  }
}

/* Every message gets a tick, and its text too if some row has space for it. */
static void draw_messages(drawing *self) {
  if (self->plot->message_count == 0) return;
  double row_ends[CAPTION_ROWS] = {0};
  int rows = 0;
  for (size_t i = 0; i < self->plot->captions.count; i++) {
    const plot_caption *caption = &self->plot->captions.items[i];
    double x = x_of(self, (double)caption->time);
    double width = (double)(strlen(caption->text) * LETTER_WIDTH + 4);
    double from = x + width > WIDTH ? x - width : x;
    int row = 0;
    while (row < CAPTION_ROWS && row_ends[row] > from) row++;
    canvas_rule(&self->body, x, self->y, x, self->y + 6, "#333");
    if (row == CAPTION_ROWS) continue;
    canvas_text(&self->body, from == x ? x - 1 : x + 1, self->y + 19 + row * LINE_HEIGHT,
                from == x ? "" : "text-anchor=\"end\"", caption->text);
    row_ends[row] = from + width + GAP;
    if (row >= rows) rows = row + 1;
  }
  char label[48];
  snprintf(label, sizeof label, "%" PRIu64 " in all", self->plot->message_count);
  add_label(self, self->y + 3, "messages");
  add_label(self, self->y + 3 + LINE_HEIGHT, label);
  self->y += 10 + rows * LINE_HEIGHT + GAP;
}

/* The grid goes apart from the body, to lie under it. */
static void draw_time_axis(drawing *self, text_buffer *grid) {
  static const struct {
    rio_time from, unit;
    const char *title;
  } units[] = {{5 * DURATION_HOUR, DURATION_HOUR, "time (h)"},
               {10 * DURATION_MINUTE, DURATION_MINUTE, "time (min)"},
               {2 * RIO_SECOND, RIO_SECOND, "time (s)"},
               {0, RIO_MILLISECOND, "time (ms)"}};
  size_t chosen = 0;
  while (self->end < units[chosen].from) chosen++;
  double unit = (double)units[chosen].unit, span = (double)self->end / unit;
  double step = canvas_step(span, 12);
  for (int i = 0; i * step <= span * (1 + 1e-9); i++) {
    char label[32];
    double x = x_of(self, i * step * unit);
    snprintf(label, sizeof label, "%g", i * step);
    canvas_rule(grid, x, TOP, x, self->y + 4, "#e8e8e8");
    canvas_text(&self->body, x, self->y + 18, "text-anchor=\"middle\"", label);
  }
  canvas_rule(&self->body, self->left, self->y, RIGHT, self->y, "#333");
  canvas_text(&self->body, (self->left + RIGHT) / 2.0, self->y + 36, "text-anchor=\"middle\"",
              units[chosen].title);
  self->y += AXIS_HEIGHT;
}

void plot_write_svg(const plot *thinned, const wave_list *waves, const char *title, rio_time end,
                    FILE *stream) {
  drawing self = {thinned, waves, later(end, RIO_MICROSECOND), .y = TOP};
  text_buffer grid = {0};
  self.left = left_margin(&self);
  canvas_title(&self.body, self.left, title);
  for (wave_kind kind = WAVE_POSITION; kind <= WAVE_ERROR; kind++)
    draw_panel(&self, kind, 0, waves->count);
  for (size_t i = 0; i < waves->count; i++) draw_panel(&self, WAVE_NUMBER, i, i + 1);
  draw_panel(&self, WAVE_VOLTS, 0, waves->count);
  draw_lanes(&self, WAVE_DIGITAL);
  draw_lanes(&self, WAVE_THREAD);
  draw_messages(&self);
  draw_time_axis(&self, &grid);
  canvas_write(stream, WIDTH, self.y, &grid, &self.body);
  text_free(&grid);
  text_free(&self.body);
}
