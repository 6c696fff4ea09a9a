/* What the title of a log's column says: that it is a time or an input, and in what unit. */
#ifndef SCENARIO_LOG_TITLES_H
#define SCENARIO_LOG_TITLES_H

#include "host/names.h"
#include "scenario/log/clock.h"

/* Finds the columns of time in the table's present row. False if it has none. */
bool find_time_columns(const csv_table *table, time_columns *found);

/* Takes a unit from a title, or from a row of units. Text that has none changes nothing. */
void take_time_unit(time_columns *columns, const char *text);

/* How to make a level of a number: times `factor`, it is in `unit`. */
typedef struct log_unit {
  level_unit unit;
  double factor; /* 0 if no unit was given */
} log_unit;

/* Whether the word is a unit of this input's. */
bool read_log_unit(const point_name *input, text_span word, log_unit *found);

/* Of several columns for one input, the one that is latest here holds its values. */
typedef enum title_rank {
  TITLE_ASIDE,     /* `AI0 status`: it tells of the input, and is not its value */
  TITLE_FOREIGN,   /* `AI0 (bar)`: it has a unit that the input has no scale for */
  TITLE_DESCRIBED, /* `AI0 level`: it has words that we do not know */
  TITLE_PLAIN      /* `AI0`, `AI0 (mV)` */
} title_rank;

typedef struct input_title {
  point_name input; /* with the scale of the point's name, if it has one */
  bool is_by_name;  /* and so in the name's units, unless it gives others */
  title_rank rank;
  log_unit unit;
} input_title;

/* False if the title is not an input's. */
bool read_input_title(const char *title, const point_names *names, input_title *found);

/* Takes what a row of units has under the title. */
void take_input_unit(input_title *self, const char *cell);

#endif
