/* Dates and times of day, as loggers and spreadsheets write them. */
#ifndef SCENARIO_LOG_MOMENT_H
#define SCENARIO_LOG_MOMENT_H

#include "host/text.h"

/* The ways to read a date such as 01/03/24. One that can be read only one way is so under each. */
typedef enum date_order { DAY_FIRST, MONTH_FIRST, YEAR_FIRST, DATE_ORDERS } date_order;

/* Gives what follows the date that a text starts with, and its midnight in seconds from some fixed
 * day; or NULL if it starts with none. */
const char *read_date(const char *text, date_order order, double *seconds);

/* What two fields alone are, as in 14:05. With a fraction they are always minutes and seconds. */
typedef enum pair_meaning { PAIR_UNKNOWN, HOURS_AND_MINUTES, MINUTES_AND_SECONDS } pair_meaning;

typedef struct time_of_day {
  double seconds; /* less the zone's offset, if it gave one */
  char zone[8];   /* "UTC" if it did, else the zone's letters, such as "CET", or "" */
} time_of_day;

/* Reads the whole of a text such as 14:05:09.25, 2:05 PM, 00:02.0 or 14:05:09+01:00. */
bool read_time_of_day(const char *text, pair_meaning pair, time_of_day *time);

#endif
