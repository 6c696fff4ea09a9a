/* Finds a log's row of titles, chooses its columns, and reads its rows. */
#include "scenario/log/log.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scenario/log/titles.h"

enum { MOST_COLUMNS = 16384, MOST_LINES_ABOVE = 10000, MOST_NAMED = 50 };

/* No input takes more, so a column that does is probably not in volts. */
#define MOST_VOLTS 12

typedef struct log_column {
  size_t place;
  input_title title;
  bool has_input; /* it has had a value, and so has an entry in log->inputs */
  uint16_t input;
  bool is_doubted; /* a note says that its unit is a guess */
} log_column;

typedef struct reader {
  csv_log *log;
  const point_names *names;
  csv_table table;
  char *unread;
  int title_line;
  LIST_OF(char *) titles;
  LIST_OF(log_column) columns;
  log_clock clock;
} reader;

/* ---- The row of titles ----------------------------------------------------------------------- */

static void forget_titles(reader *self) {
  for (size_t i = 0; i < self->titles.count; i++) free(self->titles.items[i]);
  self->titles.count = 0;
  self->columns.count = 0;
}

static bool is_input_title(const reader *self, const time_columns *times, size_t place,
                           input_title *found) {
  return place != times->time && place != times->date &&
         read_input_title(self->table.cells.items[place], self->names, found);
}

/* Takes the present row in place of any earlier titles, if it has a time and an input. */
static bool take_titles(reader *self) {
  const csv_table *table = &self->table;
  time_columns times;
  input_title title;
  if (table->cells.count > MOST_COLUMNS || !find_time_columns(table, &times)) return false;
  size_t first = 0;
  while (first < table->cells.count && !is_input_title(self, &times, first, &title)) first++;
  if (first == table->cells.count) return false;
  forget_titles(self);
  self->clock.columns = times;
  for (size_t i = 0; i < table->cells.count; i++) {
    *LIST_ADD(&self->titles) = host_format("%s", table->cells.items[i]);
    if (is_input_title(self, &times, i, &title))
      *LIST_ADD(&self->columns) = (log_column){.place = i, .title = title};
  }
  return true;
}

static bool has_time(reader *self) {
  const char *cell = table_cell(&self->table, self->clock.columns.time);
  return cell_starts_as_number(cell) || read_date(cell, DAY_FIRST, &(double){0});
}

/* Cuts a copy of a line, and says whether the test holds for that row. */
static bool try_line(reader *self, const char *line, char separator, bool (*test)(reader *self)) {
  char *copy = host_copy(line, strcspn(line, "\n")), *cursor = copy;
  self->table.separator = separator;
  table_cut_row(&self->table, &cursor);
  const bool holds = test(self);
  self->table.cells.count = 0;
  text_clear(&self->table.why);
  free(copy);
  return holds;
}

/* The titles are the last row that reads as such, under some separator, before the first time. */
static bool find_titles(reader *self, char *text) {
  char separator = '\0';
  for (int line = 1; *text && line <= MOST_LINES_ABOVE; line++) {
    if (separator && try_line(self, text, separator, has_time)) break;
    char *next = text + strcspn(text, "\n");
    next += *next == '\n';
    for (const char *each = ";\t,|"; *each; each++) {
      if (!try_line(self, text, *each, take_titles)) continue;
      separator = *each;
      self->title_line = line;
      self->unread = next;
      break;
    }
    text = next;
  }
  self->table.separator = separator;
  self->table.line = separator ? self->title_line : 1;
  if (!separator) text_printf(&self->table.why, "no row has titles such as `time,DI2,AI0`");
  return separator;
}

/* Some loggers put the units in a row of their own, under the titles. */
static bool take_units(reader *self) {
  const csv_table *table = &self->table;
  if (has_time(self)) return false;
  for (size_t i = 0; i < self->columns.count; i++)
    if (cell_starts_as_number(table_cell(table, self->columns.items[i].place))) return false;
  time_columns *times = &self->clock.columns, before = *times;
  take_time_unit(times, table_cell(table, times->time));
  if (times->unit == 0 && before.has_unit) times->unit = before.unit;
  for (size_t i = 0; i < self->columns.count; i++) {
    log_column *each = &self->columns.items[i];
    take_input_unit(&each->title, table_cell(table, each->place));
  }
  return true;
}

/* ---- Choosing columns ------------------------------------------------------------------------ */

static const char *title_of(const reader *self, const log_column *column) {
  return self->titles.items[column->place];
}

static bool refuse_unit(reader *self, const log_column *column) {
  const point_text name = point_show(column->title.input.at);
  self->table.line = self->title_line;
  if (column->title.input.at.kind == RIO_ENCODER)
    return table_refuse(&self->table, title_of(self, column), "is not in counts");
  table_refuse(&self->table, title_of(self, column),
               "is in a unit that the input has no scale for");
  text_printf(&self->table.why,
              "\nTitle it with V, mV or mA, or give the unit above this step, as in\n"
              "`name level %s 4-20mA as 0 to 5 m`",
              name.text);
  return false;
}

/* Refuses a column that is the best for its input, if that is not good enough or not the only. */
static bool check_choice(reader *self, const log_column *chosen, const log_column *rival) {
  if (chosen->title.rank == TITLE_FOREIGN) return refuse_unit(self, chosen);
  if (!rival) return true;
  self->table.line = self->title_line;
  table_refuse(&self->table, title_of(self, chosen), "and ");
  table_refuse(&self->table, title_of(self, rival), "could both be ");
  text_printf(&self->table.why, "%s: take that out of one title",
              point_show(chosen->title.input.at).text);
  return false;
}

/* Whether no column for its input ranks higher. `rival` is then a later one that ranks as high. */
static bool is_best(const reader *self, const log_column *column, const log_column **rival) {
  *rival = NULL;
  for (size_t i = 0; i < self->columns.count; i++) {
    const log_column *other = &self->columns.items[i];
    if (!point_equals(other->title.input.at, column->title.input.at)) continue;
    if (other->title.rank > column->title.rank) return false;
    if (other->title.rank == column->title.rank && other > column) *rival = other;
  }
  return column->title.rank != TITLE_ASIDE;
}

static bool choose_columns(reader *self) {
  for (size_t i = 0; i < self->columns.count; i++) {
    log_column *each = &self->columns.items[i];
    const log_column *rival;
    if (!is_best(self, each, &rival))
      each->title.rank = TITLE_ASIDE;
    else if (!check_choice(self, each, rival))
      return false;
  }
  size_t kept = 0;
  for (size_t i = 0; i < self->columns.count; i++) {
    const log_column each = self->columns.items[i];
    if (each.title.rank == TITLE_ASIDE) continue;
    self->columns.items[kept++] = each;
  }
  if (kept == 0) {
    self->table.line = self->title_line;
    return table_refuse(&self->table, title_of(self, self->columns.items),
                        "tells of an input, and no column holds the value of one");
  }
  self->columns.count = kept;
  return true;
}

static bool is_used(const reader *self, size_t place) {
  const time_columns *times = &self->clock.columns;
  const bool is_part_of_time = place == times->date || place == times->milliseconds;
  if (place == times->time || (is_part_of_time && self->clock.is_of_day)) return true;
  for (size_t i = 0; i < self->columns.count; i++)
    if (self->columns.items[i].place == place) return true;
  return false;
}

static void note_ignored_columns(const reader *self) {
  text_buffer names = {0};
  size_t count = 0;
  for (size_t i = 0; i < self->titles.count; i++) {
    if (is_used(self, i) || !*self->titles.items[i] || ++count > MOST_NAMED) continue;
    text_printf(&names, "%s`", count > 1 ? ", " : "");
    text_append_harmless(&names, span_of(self->titles.items[i]));
    text_printf(&names, "`");
  }
  if (count > MOST_NAMED) text_printf(&names, " and %zu more", count - MOST_NAMED);
  if (count > 0)
    text_printf(&self->log->notes, "ignored the %s %s\n", count > 1 ? "columns" : "column",
                text_of(&names));
  text_free(&names);
}

/* ---- Values ---------------------------------------------------------------------------------- */

static bool read_bit(csv_table *table, const char *cell, double *value) {
  static const char *const words[] = {"false", "true", "off", "on", "low", "high", "no", "yes"};
  for (size_t i = 0; i < COUNT_OF(words); i++) {
    *value = (double)(i % 2);
    if (text_equals_in_any_case(words[i], cell, strlen(cell))) return true;
  }
  const char *rest = cell;
  if (cell_starts_as_number(cell) && !table_read_number(table, cell, value, &rest)) return false;
  return (!*rest && (*value == 0 || *value == 1)) ||
         table_refuse(table, cell, "is not 0 or 1, or off or on, as a digital input must be");
}

static void doubt_volts(reader *self, log_column *column, double value) {
  const bool is_large = fabs(value) > MOST_VOLTS;
  if (column->is_doubted || (!is_large && column->title.rank == TITLE_PLAIN)) return;
  column->is_doubted = true;
  text_buffer *notes = &self->log->notes;
  text_printf(notes, "took `");
  text_append_harmless(notes, span_of(title_of(self, column)));
  text_printf(notes, "` for %s in volts", point_show(column->title.input.at).text);
  if (is_large) text_printf(notes, ", though it holds %g", value);
  text_printf(notes, "\n");
}

/* A unit in the cell counts for more than the column's. */
static bool read_level(reader *self, log_column *column, const char *cell, log_entry *entry) {
  const input_title *title = &column->title;
  log_unit unit = title->unit;
  const char *word;
  if (!table_read_number(&self->table, cell, &entry->value, &word)) return false;
  if (*word && !read_log_unit(&title->input, span_of(word), &unit))
    return table_refuse(&self->table, cell, "is not a number in a unit of this input's");
  if (unit.factor == 0) {
    const bool is_in_volts =
        title->input.at.kind == RIO_AI && !(title->is_by_name && name_is_scaled(&title->input));
    unit = (log_unit){is_in_volts ? UNIT_VOLTS : UNIT_OWN, 1};
    if (is_in_volts) doubt_volts(self, column, entry->value);
  }
  entry->value *= unit.factor;
  entry->unit = unit.unit;
  return fabs(entry->value) <= INT32_MAX || table_refuse(&self->table, cell, "is too large");
}

/* A column that stays empty drives nothing, and so may be of a point that the model lacks. */
static uint16_t input_of(reader *self, log_column *column) {
  if (!column->has_input) {
    column->input = (uint16_t)self->log->inputs.count;
    *LIST_ADD(&self->log->inputs) = column->title.input;
    column->has_input = true;
  }
  return column->input;
}

static bool read_row(reader *self) {
  csv_table *table = &self->table;
  for (size_t i = self->titles.count; i < table->cells.count; i++)
    if (*table->cells.items[i])
      return table_refuse(table, table->cells.items[i],
                          "is past the last title. Is a comma in a number?");
  const size_t row = self->clock.rows;
  for (size_t i = 0; i < self->columns.count; i++) {
    log_column *column = &self->columns.items[i];
    const char *cell = table_cell(table, column->place);
    if (!*cell) continue;
    if (self->clock.rows == row && !log_clock_read(&self->clock, table)) return false;
    log_entry entry = {(uint32_t)row, input_of(self, column), UNIT_OWN, 0};
    const bool is_digital = column->title.input.at.kind == RIO_DI;
    if (is_digital ? !read_bit(table, cell, &entry.value) : !read_level(self, column, cell, &entry))
      return false;
    *LIST_ADD(&self->log->entries) = entry;
  }
  return true;
}

static bool read_rows(reader *self) {
  csv_table *table = &self->table;
  bool has_begun = false;
  while (*self->unread) {
    table->line++;
    table_cut_row(table, &self->unread);
    if (table->why.length > 0) return false;
    if (!has_begun && take_units(self)) continue;
    if ((!has_begun && !choose_columns(self)) || !read_row(self)) return false;
    has_begun = true;
  }
  if (self->log->entries.count == 0)
    text_printf(&table->why, "there are no values under the titles");
  return self->log->entries.count > 0;
}

static bool read_log(reader *self, char *text) {
  if (!find_titles(self, text) || !read_rows(self)) return false;
  const clock_reading *reading = log_clock_settle(&self->clock, &self->table);
  if (!reading) return false;
  for (size_t i = 0; i < reading->times.count; i++)
    *LIST_ADD(&self->log->times) = reading->times.items[i];
  note_ignored_columns(self);
  return true;
}

bool csv_log_parse(csv_log *log, const rio_source *source, const point_names *names,
                   text_buffer *problem) {
  text_buffer text = {0};
  rio_source_decode(source, text_append, &text);
  reader self = {.log = log, .names = names};
  const bool is_text = strlen(text_of(&text)) == text.length;
  const bool is_sound = is_text && read_log(&self, text.bytes ? text.bytes : (char[]){""});
  if (!is_text)
    text_printf(problem, "%s is not a text file. Save it as CSV", source->name);
  else if (!is_sound)
    text_printf(problem, "%s:%d: %s", source->name, self.table.line, text_of(&self.table.why));
  forget_titles(&self);
  free(self.titles.items);
  free(self.columns.items);
  free(self.table.cells.items);
  text_free(&self.table.why);
  log_clock_free(&self.clock);
  text_free(&text);
  return is_sound;
}

void csv_log_free(csv_log *log) {
  free(log->inputs.items);
  free(log->times.items);
  free(log->entries.items);
  text_free(&log->notes);
}

rio_sim_change csv_log_change(const csv_log *log, size_t index, const rio_model *model) {
  const log_entry *entry = &log->entries.items[index];
  const point_name *input = &log->inputs.items[entry->input];
  const double level = level_to_volts(input, model, entry->value, entry->unit);
  return (rio_sim_change){log->times.items[entry->row], input->at, rio_num_from_double(level)};
}
