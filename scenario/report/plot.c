/* Thins waves and messages to what a picture can show. */
#include <stdlib.h>
#include <string.h>

#include "scenario/report/waveform.h"

void plot_begin(plot *self, const wave_list *waves) {
  *self = (plot){.column_width = 1};
  for (size_t i = 0; i < waves->count; i++)
    *LIST_ADD(&self->traces) =
        (plot_trace){.has_start = waves->items[i].is_known, .start = waves->items[i].value};
}

static plot_column join(plot_column first, plot_column second) {
  if (!first.has_change) return second;
  if (!second.has_change) return first;
  if (first.least < second.least) second.least = first.least;
  if (first.most > second.most) second.most = first.most;
  return second;
}

static bool has_caption_at(const plot *self, size_t count, rio_time time) {
  return count > 0 &&
         self->captions.items[count - 1].time / self->column_width == time / self->column_width;
}

static void halve_resolution(plot *self) {
  self->column_width *= 2;
  for (size_t trace = 0; trace < self->traces.count; trace++) {
    plot_column *columns = self->traces.items[trace].columns;
    for (size_t i = 0; columns && i < PLOT_COLUMNS; i++)
      columns[i] =
          i < PLOT_COLUMNS / 2 ? join(columns[2 * i], columns[2 * i + 1]) : (plot_column){0};
  }
  size_t kept = 0;
  for (size_t i = 0; i < self->captions.count; i++)
    if (!has_caption_at(self, kept, self->captions.items[i].time))
      self->captions.items[kept++] = self->captions.items[i];
  self->captions.count = kept;
}

static size_t column_for(plot *self, rio_time time) {
  while (time / self->column_width >= PLOT_COLUMNS) halve_resolution(self);
  return (size_t)(time / self->column_width);
}

void plot_change(plot *self, rio_time time, size_t index, const wave *changed) {
  size_t place = column_for(self, time);
  plot_trace *trace = &self->traces.items[index];
  rio_num value = changed->kind == WAVE_THREAD ? RIO_NUM(changed->value != 0) : changed->value;
  if (!trace->columns) trace->columns = host_alloc(PLOT_COLUMNS * sizeof(plot_column));
  trace->has_other_values |= value != 0 && value != RIO_NUM_ONE;
  if (time == 0) {
    trace->has_start = true;
    trace->start = value;
  } else {
    trace->columns[place] = join(trace->columns[place], (plot_column){true, value, value, value});
  }
}

void plot_message(plot *self, rio_time time, const char *text, size_t length) {
  self->message_count++;
  column_for(self, time);
  if (has_caption_at(self, self->captions.count, time)) return;
  while (length > 0 && (text[length - 1] == '\n' || text[length - 1] == '\r')) length--;
  plot_caption *caption = LIST_ADD(&self->captions);
  caption->time = time;
  bool fits = length < PLOT_CAPTION_SIZE;
  snprintf(caption->text, PLOT_CAPTION_SIZE, "%.*s%s", fits ? (int)length : PLOT_CAPTION_SIZE - 4,
           text, fits ? "" : "...");
}

void plot_free(plot *self) {
  for (size_t i = 0; i < self->traces.count; i++) free(self->traces.items[i].columns);
  free(self->traces.items);
  free(self->captions.items);
}
