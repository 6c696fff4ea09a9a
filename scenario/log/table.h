/* The cells of a CSV file, a row at a time, and the numbers in them. */
#ifndef SCENARIO_LOG_TABLE_H
#define SCENARIO_LOG_TABLE_H

#include <stdint.h>

#include "host/text.h"

#define NO_COLUMN SIZE_MAX

typedef struct csv_table {
  char separator;
  int line;              /* where the present row ends */
  LIST_OF(char *) cells; /* of the present row, without quotes or outer blanks */
  char decimal_mark;     /* the first one met */
  text_buffer why;       /* the first mistake */
} csv_table;

/* Cuts a row off the text, in place. */
void table_cut_row(csv_table *self, char **text);

/* Empty if the row is too short, or the place is NO_COLUMN. */
const char *table_cell(const csv_table *self, size_t place);

/* Says what is wrong with a cell, and returns false. */
bool table_refuse(csv_table *self, const char *cell, const char *reason);

bool cell_starts_as_number(const char *cell);

/* Reads the number that a cell starts with. `rest` is what follows it and any blanks. */
bool table_read_number(csv_table *self, const char *cell, double *number, const char **rest);

#endif
