/* Turns the time of each row of a log into a time from the start of the log. */
#ifndef SCENARIO_LOG_CLOCK_H
#define SCENARIO_LOG_CLOCK_H

#include <riovm.h>

#include "scenario/log/moment.h"
#include "scenario/log/table.h"

/* What the titles say of the time. */
typedef struct time_columns {
  size_t time, date, milliseconds; /* the last two may be NO_COLUMN */
  bool has_unit;
  rio_time unit; /* of plain numbers; 0 if it is not one that we know */
  pair_meaning pair;
} time_columns;

/* The log as it would be if its dates were in one order. */
typedef struct clock_reading {
  bool is_ruled_out;
  double date;   /* the latest that a date column gave */
  double origin; /* in seconds, as is `date` */
  LIST_OF(rio_time) times;
} clock_reading;

/* Set `columns`, and leave the rest zero. */
typedef struct log_clock {
  time_columns columns;
  size_t rows;
  bool is_of_day; /* the rows have times of day or dates, and not plain numbers */
  time_of_day first;
  clock_reading readings[DATE_ORDERS];
  int doubtful_line; /* the first on which two readings differ, or 0 */
  text_buffer doubtful_date;
} log_clock;

/* Takes the table's present row. */
bool log_clock_read(log_clock *self, csv_table *table);

/* The one reading that fits every row, or NULL if several do that differ. */
const clock_reading *log_clock_settle(log_clock *self, csv_table *table);
void log_clock_free(log_clock *self);

#endif
