/* Inputs over time, from a CSV file as a logger or a spreadsheet saves it. */
#ifndef SCENARIO_CSV_LOG_H
#define SCENARIO_CSV_LOG_H

#include "host/point.h"
#include "host/text.h"

/* In order of time, which counts from the start of the log. */
typedef LIST_OF(rio_sim_change) csv_log;

/* On a mistake, appends its line and cause to `problem`. The caller frees log->items either way. */
bool csv_log_parse(csv_log *log, const char *name, const char *bytes, size_t length,
                   text_buffer *problem);

#endif
