#include "scenario/log/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"

/* A spreadsheet's number for a date is over the first. Unix time has lain between the other two
 * since 1980, which is also when it passed the longest log. */
#define LATEST_BARE_START 1e4
#define EARLIEST_EPOCH 3.2e8
#define LATEST_EPOCH 1e10

/* Gives what is wrong with a time, or NULL once it has been added. */
static const char *add_time(clock_reading *reading, double nanoseconds) {
  const rio_time latest = reading->times.count ? reading->times.items[reading->times.count - 1] : 0;
  if (nanoseconds < (double)latest) return "is earlier than the row above";
  if (nanoseconds > (double)DURATION_LIMIT) return "is more than ten years on";
  *LIST_ADD(&reading->times) = (rio_time)nanoseconds;
  return NULL;
}

/* A double holds a time of this century only to about a microsecond. */
static double since_origin(const clock_reading *reading, double seconds) {
  if (fabs(reading->origin) < LATEST_BARE_START) return round((seconds - reading->origin) * 1e9);
  return round((seconds - reading->origin) * 1e6) * 1e3;
}

/* ---- Plain numbers --------------------------------------------------------------------------- */

static bool is_epoch(double seconds) { return seconds >= EARLIEST_EPOCH && seconds < LATEST_EPOCH; }

/* Unix time without a unit shows its own by its size. */
static bool choose_unit(log_clock *self, csv_table *table, const char *cell, double first) {
  for (rio_time unit = RIO_SECOND; unit > 0; unit /= 1000) {
    if (!is_epoch(first * (double)unit / 1e9)) continue;
    self->columns.unit = unit;
    return true;
  }
  const bool may_be_part_of_day = self->columns.date != NO_COLUMN && first > 0 && first < 1;
  if (first <= LATEST_BARE_START && !may_be_part_of_day) return true;
  return table_refuse(table, cell,
                      "may be a date: format it as one, or title its column `time (s)`");
}

static bool read_count(log_clock *self, csv_table *table, const char *cell) {
  double count;
  const char *word;
  if (!table_read_number(table, cell, &count, &word)) return false;
  if (self->rows == 0 && !*word && !self->columns.has_unit &&
      !choose_unit(self, table, cell, count))
    return false;
  const rio_time unit = *word ? duration_unit(word, strlen(word)) : self->columns.unit;
  if (unit == 0 && *word) return table_refuse(table, cell, "is not a number");
  if (unit == 0)
    return table_refuse(table, cell,
                        "has no known unit: title its column `time (s)` or `time (ms)`");
  clock_reading *only = &self->readings[0];
  const double seconds = count * (double)unit / 1e9;
  if (self->rows == 0 && (seconds < 0 || is_epoch(seconds))) only->origin = seconds;
  const char *fault =
      add_time(only, only->origin == 0 ? round(count * (double)unit) : since_origin(only, seconds));
  return !fault || table_refuse(table, cell, fault);
}

/* ---- Dates and times of day ------------------------------------------------------------------ */

#define NO_TIME "is not a time such as 2.5, 14:05:09 or 2024-03-01 14:05:09"

/* A date of the time's own counts for more than a column of dates. */
static const char *read_moment(const log_clock *self, const char *cell, date_order order,
                               double *date, time_of_day *time) {
  const char *rest = read_date(cell, order, date);
  *time = (time_of_day){0};
  if (rest && !*rest) return NULL;
  const bool has_date = rest || self->columns.date != NO_COLUMN;
  const pair_meaning pair = has_date ? HOURS_AND_MINUTES : self->columns.pair;
  const char *clock = rest ? rest + strspn(rest, " T,_-") : cell;
  if (read_time_of_day(clock, pair, time)) return NULL;
  if (!read_time_of_day(clock, HOURS_AND_MINUTES, time)) return NO_TIME;
  return "may be hours and minutes, or minutes and seconds: title its column `time (hh:mm)` or "
         "`time (mm:ss)`";
}

/* Gives what is wrong with the row if its dates are in this order, and in which cell. */
static const char *try_order(log_clock *self, const csv_table *table, date_order order,
                             double extra, const char **cell) {
  clock_reading *reading = &self->readings[order];
  *cell = table_cell(table, self->columns.date);
  const bool needs_date = **cell || (self->rows == 0 && self->columns.date != NO_COLUMN);
  if (needs_date && !read_date(*cell, order, &reading->date))
    return "is not a date such as 2024-03-01";
  *cell = table_cell(table, self->columns.time);
  time_of_day time;
  const char *fault = read_moment(self, *cell, order, &reading->date, &time);
  if (fault) return fault;
  const double seconds = reading->date + time.seconds + extra;
  if (self->rows == 0) {
    self->first = time;
    reading->origin = seconds;
  }
  if (strcmp(time.zone, self->first.zone) != 0)
    return "is in another zone than the first row: save times in UTC, or with offsets like +01:00";
  return add_time(reading, since_origin(reading, seconds));
}

static bool readings_differ_at(const log_clock *self, size_t row) {
  const clock_reading *first = NULL;
  for (int i = 0; i < DATE_ORDERS; i++) {
    const clock_reading *each = &self->readings[i];
    if (each->is_ruled_out) continue;
    if (!first) first = each;
    if (each->times.items[row] != first->times.items[row]) return true;
  }
  return false;
}

static bool read_milliseconds(const log_clock *self, csv_table *table, double *seconds) {
  const char *cell = table_cell(table, self->columns.milliseconds), *rest = "";
  double count = 0;
  if (*cell && !table_read_number(table, cell, &count, &rest)) return false;
  *seconds = count / 1000;
  return (!*rest && count >= 0 && count < 1000) ||
         table_refuse(table, cell, "is not the milliseconds of a time, from 0 to 999");
}

static bool read_of_day(log_clock *self, csv_table *table) {
  const char *fault = NULL, *culprit = NULL;
  bool has_reading = false;
  double extra;
  if (!read_milliseconds(self, table, &extra)) return false;
  for (date_order order = 0; order < DATE_ORDERS; order++) {
    if (self->readings[order].is_ruled_out) continue;
    const char *cell, *own_fault = try_order(self, table, order, extra, &cell);
    self->readings[order].is_ruled_out = own_fault != NULL;
    has_reading |= !own_fault;
    if (!own_fault || fault) continue;
    fault = own_fault;
    culprit = cell;
  }
  if (!has_reading) return table_refuse(table, culprit, fault);
  if (self->doubtful_line == 0 && readings_differ_at(self, self->rows)) {
    const bool has_dates = self->columns.date != NO_COLUMN;
    self->doubtful_line = table->line;
    text_printf(&self->doubtful_date, "%s",
                table_cell(table, has_dates ? self->columns.date : self->columns.time));
  }
  return true;
}

/* ---- Rows ------------------------------------------------------------------------------------ */

/* Eight digits alone are a count. */
static bool is_of_day(const char *cell) {
  bool is_date = false;
  for (date_order order = 0; order < DATE_ORDERS; order++)
    is_date |= read_date(cell, order, &(double){0}) != NULL;
  return strchr(cell, ':') || (is_date && cell[strspn(cell, "0123456789")] != '\0');
}

bool log_clock_read(log_clock *self, csv_table *table) {
  const char *cell = table_cell(table, self->columns.time);
  if (!*cell) return table_refuse(table, "time", "is empty in this row");
  if (self->rows == 0) self->is_of_day = is_of_day(cell);
  if (!(self->is_of_day ? read_of_day(self, table) : read_count(self, table, cell))) return false;
  self->rows++;
  return true;
}

const clock_reading *log_clock_settle(log_clock *self, csv_table *table) {
  for (size_t row = 0; self->doubtful_line > 0 && row < self->rows; row++) {
    if (!readings_differ_at(self, row)) continue;
    table->line = self->doubtful_line;
    table_refuse(table, text_of(&self->doubtful_date),
                 "may have its day or its month first: save dates as 2024-03-01");
    return NULL;
  }
  const clock_reading *found = self->readings;
  while (found->is_ruled_out) found++;
  return found;
}

void log_clock_free(log_clock *self) {
  for (int i = 0; i < DATE_ORDERS; i++) free(self->readings[i].times.items);
  text_free(&self->doubtful_date);
}
