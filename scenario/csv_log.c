#include "scenario/csv_log.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "host/duration.h"

enum { MOST_INPUTS = 64 };

typedef struct column {
  size_t place;
  point input;
} column;

typedef struct reader {
  char *unread;
  int line;
  char separator;
  LIST_OF(char *) cells; /* of the present row */
  size_t time_column;
  rio_time unit;
  column inputs[MOST_INPUTS];
  size_t input_count;
  char decimal_mark; /* the first one met */
  bool has_origin;   /* times of day count from the first of them */
  double origin;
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

/* Takes `time`, `t`, `Time (ms)`, `time_s`, `timestamp [min]` and the like. */
static bool is_time_title(const char *title, rio_time *unit) {
  size_t letters = 0;
  while (isalpha((unsigned char)title[letters])) letters++;
  if (strncasecmp(title, "time", 4) != 0 &&
      !(letters == 1 && tolower((unsigned char)*title) == 't'))
    return false;
  const char *name = title + letters + strspn(title + letters, " _([/");
  char span[16] = "1s";
  for (size_t i = 0; i < sizeof span - 2 && name[i] && !strchr(" )]", name[i]); i++)
    span[i + 1] = (char)tolower((unsigned char)name[i]);
  /* Times of day need no unit, so one that is not known matters only for plain numbers. */
  if (!duration_parse(span, unit)) *unit = 0;
  return true;
}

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
    if (!timed && is_time_title(self->cells.items[i], &self->unit)) {
      timed = true;
      self->time_column = i;
    } else if (self->input_count < MOST_INPUTS && is_input_title(self->cells.items[i], &input)) {
      self->inputs[self->input_count++] = (column){i, input};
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
  snprintf(plain, sizeof plain, "%s", cell);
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
  if (end > plain && (size_t)(end - plain) == strlen(cell) && fabs(*number) <= INT32_MAX)
    return true;
  return refuse(self, cell, "is not a number");
}

/* Reads 14:05:09.25, with or without 2024-03-01 before it, as seconds since the first row. */
static bool read_time_of_day(reader *self, const char *cell, double *seconds) {
  struct tm date = {0}, clock = {0};
  const char *after_date = strptime(cell, "%Y-%m-%d", &date);
  const char *rest =
      strptime(after_date ? after_date + strspn(after_date, " T") : cell, "%T", &clock);
  double fraction = 0;
  if (!rest || (*rest && *rest != '.' && *rest != ','))
    return refuse(self, cell, "is not a time such as 2.5, 14:05:09 or 2024-03-01 14:05:09");
  for (double worth = 0.1; *rest && isdigit((unsigned char)*++rest); worth /= 10)
    fraction += (*rest - '0') * worth;
  if (*rest) return refuse(self, cell, "has more after its seconds");

  double whole = (after_date ? (double)timegm(&date) : 0) +
                 (clock.tm_hour * 60 + clock.tm_min) * 60 + clock.tm_sec;
  if (!self->has_origin) self->origin = whole + fraction;
  self->has_origin = true;
  *seconds = round((whole + fraction - self->origin) * 1e6) / 1e6;
  return true;
}

static bool read_time(reader *self, const char *cell) {
  bool of_day = strchr(cell, ':');
  double count;
  if (!*cell) return refuse(self, "time", "is empty in this row");
  if (!of_day && !self->unit)
    return refuse(self, cell, "has no known unit: title its column `time (s)` or `time (ms)`");
  if (!(of_day ? read_time_of_day : read_number)(self, cell, &count)) return false;
  double time = round(count * (double)(of_day ? RIO_SECOND : self->unit));
  if (time < (double)self->latest) return refuse(self, cell, "is earlier than the row above");
  if (time > (double)DURATION_LIMIT) return refuse(self, cell, "is more than ten years on");
  self->latest = (rio_time)time;
  return true;
}

static bool read_value(reader *self, const char *cell, point input, rio_num *value) {
  double number = strcasecmp(cell, "true") == 0;
  bool is_word = input.kind == RIO_DI && (number == 1 || strcasecmp(cell, "false") == 0);
  if (!is_word && !read_number(self, cell, &number)) return false;
  if (input.kind == RIO_DI && number != 0 && number != 1)
    return refuse(self, cell, "is not 0 or 1, as a digital input must be");
  *value = rio_num_from_double(number);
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
    if (!read_value(self, cell, self->inputs[i].input, &value)) return false;
    timed = true;
    *LIST_ADD(log) = (change){self->latest, self->inputs[i].input, value};
  }
  return true;
}

static bool read_rows(reader *self, csv_log *log) {
  size_t width = self->cells.count;
  while (self->unread && *self->unread) {
    self->line++;
    cut_row(self, &self->unread);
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
