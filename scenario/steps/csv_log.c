#include "scenario/steps/csv_log.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "host/duration.h"

enum { MOST_INPUTS = 64, LATEST_BARE_START = 10000 };

/* 01/03/2024 is read both ways, for as long as they agree on the time since the first row. */
enum { DAY_FIRST, MONTH_FIRST, READINGS };

typedef struct column {
  size_t place;
  point input;
  double scale;
} column;

typedef struct reader {
  char *unread;
  int line;
  char separator;
  LIST_OF(char *) cells; /* of the present row */
  size_t time_column;
  rio_time unit; /* 0 if it is not one that we know */
  bool has_unit;
  column inputs[MOST_INPUTS];
  size_t input_count;
  char decimal_mark; /* the first one met */
  bool has_origin;   /* times of day count from the first of them */
  double origin[READINGS];
  bool is_ruled_out[READINGS];
  rio_time latest;
  text_buffer why;
} reader;

/* Cuts one cell off the row in place, undoing its quotes. Returns what ended it. */
static char cut_cell(reader *self, char **text) {
  char *from = *text, *to = from;
  bool quotable = from[strspn(from, " ")] == '"', quoted = false;
  for (; *from && (quoted || (*from != self->separator && *from != '\n')); from++) {
    self->line += *from == '\n';
    if (*from != '"' || !quotable)
      *to++ = *from;
    else if (quoted && from[1] == '"')
      *to++ = *from++;
    else
      quoted = !quoted;
  }
  char ending = *from;
  *to = '\0';
  *LIST_ADD(&self->cells) = trim_blanks(*text);
  *text = ending ? from + 1 : from;
  if (quoted) text_printf(&self->why, "a quote is never closed");
  return ending;
}

static void cut_row(reader *self, char **text) {
  self->cells.count = 0;
  while (cut_cell(self, text) == self->separator) continue;
}

/* Times of day need no unit, so one that is not known matters only for plain numbers. */
static void take_time_unit(reader *self, const char *name) {
  name += strspn(name, " _([/-");
  if (!*name) return;
  char span[16] = "1";
  for (size_t i = 0; i < sizeof span - 2 && name[i] && !strchr(" )]", name[i]); i++)
    span[i + 1] = (char)tolower((unsigned char)name[i]);
  if (starts_with(span, "1sec")) span[2] = '\0';
  if (!duration_parse(span, &self->unit)) self->unit = 0;
  self->has_unit = true;
}

/* Takes `time`, `t`, `Time (ms)`, `time_s`, `timestamp [min]` and the like. */
static bool take_time_title(reader *self, const char *title) {
  size_t letters = 0;
  while (isalpha((unsigned char)title[letters])) letters++;
  if (strncasecmp(title, "time", 4) != 0 &&
      !(letters == 1 && tolower((unsigned char)*title) == 't'))
    return false;
  self->unit = RIO_SECOND;
  self->has_unit = false;
  take_time_unit(self, title + letters);
  return true;
}

static double scale_of(const char *title) { return strstr(title, "mV") ? 0.001 : 1; }

static bool is_input_title(const char *title, point *input) {
  size_t length = point_parse(title, input);
  return length > 0 && !isalnum((unsigned char)title[length]) && input->kind != RIO_DO &&
         input->kind != RIO_AO;
}

static bool take_titles(reader *self) {
  bool timed = false;
  self->input_count = 0;
  for (size_t i = 0; i < self->cells.count; i++) {
    point input;
    if (!timed && take_time_title(self, self->cells.items[i])) {
      timed = true;
      self->time_column = i;
    } else if (self->input_count < MOST_INPUTS && is_input_title(self->cells.items[i], &input)) {
      self->inputs[self->input_count++] = (column){i, input, scale_of(self->cells.items[i])};
    }
  }
  return timed && self->input_count > 0;
}

/* The row of titles is the first that reads as one under some separator. */
static bool find_titles(reader *self) {
  for (const char *line; (line = strsep(&self->unread, "\n"));) {
    self->line++;
    for (const char *separator = ";\t,"; *separator; separator++) {
      char *copy = host_copy(line, strlen(line)), *cursor = copy;
      self->separator = *separator;
      cut_row(self, &cursor);
      bool found = take_titles(self);
      free(copy);
      text_clear(&self->why);
      if (found) return true;
    }
  }
  self->line = 1;
  text_printf(&self->why, "no row has titles such as `time,DI2,AI0`");
  return false;
}

static bool refuse(reader *self, const char *cell, const char *reason) {
  text_printf(&self->why, "`%.40s` %s", cell, reason);
  return false;
}

/* In a file of commas, "1,250" may have a decimal comma or a thousands separator. */
static bool may_be_thousands(const reader *self, const char *cell, const char *mark) {
  const char *digits = cell + strspn(cell, "+-");
  return self->separator == ',' && *mark == ',' && self->decimal_mark != ',' && *digits != '0' &&
         mark - digits <= 3 && strlen(mark + 1) == 3;
}

static bool read_number(reader *self, const char *cell, double *number) {
  char plain[64], *end;
  bool has_minus_sign = starts_with(cell, "\xE2\x88\x92"); /* U+2212 */
  int length = snprintf(plain, sizeof plain, "%s%s", has_minus_sign ? "-" : "",
                        has_minus_sign ? cell + 3 : cell);
  char *mark = strpbrk(plain, ".,");
  if (mark && may_be_thousands(self, plain, mark))
    return refuse(self, cell, "is ambiguous: save the log without thousands separators");
  if (mark && self->decimal_mark && *mark != self->decimal_mark)
    return refuse(self, cell, "has another decimal mark than the numbers above it");
  if (mark) {
    self->decimal_mark = *mark;
    *mark = '.';
  }
  *number = strtod(plain, &end);
  if (end > plain && end - plain == length && fabs(*number) <= INT32_MAX) return true;
  return refuse(self, cell, "is not a number");
}

/* Gives what follows the date, and the date in seconds; or NULL. */
static const char *read_date(const char *cell, int reading, double *seconds) {
  const char *const forms[] = {"%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %b %Y",
                               reading == DAY_FIRST ? "%d/%m/%Y" : "%m/%d/%Y"};
  for (size_t i = 0; i < COUNT_OF(forms); i++) {
    struct tm date = {0};
    const char *rest = strptime(cell, forms[i], &date);
    if (!rest || date.tm_year < 0 || (*rest != ' ' && *rest != 'T')) continue;
    *seconds = (double)timegm(&date);
    return rest + strspn(rest, " T");
  }
  return NULL;
}

/* Reads 14:05:09.25 or 2:05:09 PM. After a date, 14:05 cannot be minutes and seconds. */
static bool read_moment(const char *cell, int reading, double *seconds) {
  *seconds = 0;
  struct tm clock = {0};
  const char *after_date = read_date(cell, reading, seconds);
  const char *rest = strptime(after_date ? after_date : cell, "%T", &clock);
  if (!rest && after_date) rest = strptime(after_date, "%R", &clock);
  if (!rest) return false;
  double fraction = 0, worth = 1;
  if (*rest == '.' || *rest == ',')
    while (isdigit((unsigned char)*++rest)) fraction += (*rest - '0') * (worth /= 10);
  rest += strspn(rest, " ");
  bool is_afternoon = strcasecmp(rest, "PM") == 0;
  if (is_afternoon || strcasecmp(rest, "AM") == 0)
    clock.tm_hour = clock.tm_hour % 12 + (is_afternoon ? 12 : 0);
  else if (*rest && strcmp(rest, "Z") != 0)
    return false;
  *seconds += (clock.tm_hour * 60 + clock.tm_min) * 60 + clock.tm_sec + fraction;
  return true;
}

static bool read_time_of_day(reader *self, const char *cell, double *seconds) {
  int readings = 0;
  for (int i = 0; i < READINGS; i++) {
    double moment;
    if (self->is_ruled_out[i] || (self->is_ruled_out[i] = !read_moment(cell, i, &moment))) continue;
    if (!self->has_origin) self->origin[i] = moment;
    double since = round((moment - self->origin[i]) * 1e6) / 1e6;
    if (readings++ > 0 && since != *seconds)
      return refuse(self, cell, "may have its day or its month first: save dates as 2024-03-01");
    *seconds = since;
  }
  self->has_origin = true;
  return readings > 0 ||
         refuse(self, cell, "is not a time such as 2.5, 14:05:09 or 2024-03-01 14:05:09");
}

static bool read_time(reader *self, const char *cell) {
  bool of_day = strchr(cell, ':');
  double count = 0;
  if (!*cell) return refuse(self, "time", "is empty in this row");
  if (!of_day && !self->unit)
    return refuse(self, cell, "has no known unit: title its column `time (s)` or `time (ms)`");
  if (!(of_day ? read_time_of_day : read_number)(self, cell, &count)) return false;
  if (!of_day && !self->has_unit && self->latest == 0 && count > LATEST_BARE_START)
    return refuse(self, cell, "may be a date: format it as one, or title its column `time (s)`");
  double time = round(count * (double)(of_day ? RIO_SECOND : self->unit));
  if (time < (double)self->latest) return refuse(self, cell, "is earlier than the row above");
  if (time > (double)DURATION_LIMIT) return refuse(self, cell, "is more than ten years on");
  self->latest = (rio_time)time;
  return true;
}

static bool read_value(reader *self, const char *cell, const column *from, rio_num *value) {
  point input = from->input;
  double number = strcasecmp(cell, "true") == 0;
  bool is_word = input.kind == RIO_DI && (number == 1 || strcasecmp(cell, "false") == 0);
  if (!is_word && !read_number(self, cell, &number)) return false;
  if (input.kind == RIO_DI && number != 0 && number != 1)
    return refuse(self, cell, "is not 0 or 1, as a digital input must be");
  *value = rio_num_from_double(number * from->scale);
  return true;
}

static const char *cell_at(const reader *self, size_t place) {
  return place < self->cells.count ? self->cells.items[place] : "";
}

static bool read_row(reader *self, csv_log *log, size_t width) {
  for (size_t i = width; i < self->cells.count; i++)
    if (*self->cells.items[i])
      return refuse(self, self->cells.items[i], "is past the last title. Is a comma in a number?");
  bool timed = false;
  for (size_t i = 0; i < self->input_count; i++) {
    const char *cell = cell_at(self, self->inputs[i].place);
    rio_num value;
    if (!*cell) continue;
    if (!timed && !read_time(self, cell_at(self, self->time_column))) return false;
    if (!read_value(self, cell, &self->inputs[i], &value)) return false;
    timed = true;
    *LIST_ADD(log) = (rio_sim_change){self->latest, self->inputs[i].input, value};
  }
  return true;
}

/* Some loggers put the units in a row of their own, under the titles. */
static bool take_units(reader *self) {
  for (size_t i = 0; i < self->cells.count; i++)
    if (strpbrk(self->cells.items[i], "0123456789")) return false;
  take_time_unit(self, cell_at(self, self->time_column));
  for (size_t i = 0; i < self->input_count; i++)
    if (self->inputs[i].scale == 1)
      self->inputs[i].scale = scale_of(cell_at(self, self->inputs[i].place));
  return true;
}

static bool read_rows(reader *self, csv_log *log) {
  size_t width = self->cells.count;
  for (bool is_first = true; self->unread && *self->unread; is_first = false) {
    self->line++;
    cut_row(self, &self->unread);
    if (is_first && self->why.length == 0 && take_units(self)) continue;
    if (self->why.length > 0 || !read_row(self, log, width)) return false;
  }
  if (log->count == 0) text_printf(&self->why, "there are no values under the titles");
  return log->count > 0;
}

bool csv_log_parse(csv_log *log, const char *name, const char *bytes, size_t length,
                   text_buffer *problem) {
  text_buffer text = {0};
  rio_source_decode(&(rio_source)RIO_SOURCE_INIT(name, bytes, length), text_append, &text);
  reader self = {.unread = text.bytes};
  bool is_text = strlen(text_of(&text)) == text.length;
  bool sound = is_text && find_titles(&self) && read_rows(&self, log);
  if (!is_text)
    text_printf(problem, "%s is not a text file. Save it as CSV", name);
  else if (!sound)
    text_printf(problem, "%s:%d: %s", name, self.line, text_of(&self.why));
  free(self.cells.items);
  text_free(&self.why);
  text_free(&text);
  return sound;
}
