/* Inputs over time, from a CSV file as a logger or a spreadsheet saves it. */
#ifndef SCENARIO_LOG_LOG_H
#define SCENARIO_LOG_LOG_H

#include "host/names.h"

typedef struct log_entry {
  uint32_t row;   /* in `times` */
  uint16_t input; /* in `inputs` */
  level_unit unit;
  double value;
} log_entry;

/* Empty when zeroed. Its levels become volts only on a known model, since a current needs that. */
typedef struct csv_log {
  point_names inputs;      /* each with its scale, if it has one */
  LIST_OF(rio_time) times; /* in order, from the start of the log */
  LIST_OF(log_entry) entries;
  text_buffer notes; /* a line for the columns that were ignored, and one for each guess */
} csv_log;

/* `names` may be NULL. On a mistake, appends its line and cause to `problem`. The log is to be
 * freed either way. */
bool csv_log_parse(csv_log *log, const rio_source *source, const point_names *names,
                   text_buffer *problem);
void csv_log_free(csv_log *log);

rio_sim_change csv_log_change(const csv_log *log, size_t index, const rio_model *model);

#endif
