#include "scenario/log/titles.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"

#define OPENING "([{<"
#define CLOSING ")]}>"
#define GAPS " \t\n_-.,:;=#@'\"" OPENING CLOSING

/* A larger number is part of an instrument's tag, as in AI-101. */
enum { HIGHEST_LOOSE_INDEX = 63, LONGEST_TITLE = 200 };

/* ---- Words ----------------------------------------------------------------------------------- */

typedef struct title_word {
  text_span text; /* empty after the last */
  bool is_bracketed;
} title_word;

/* Outside brackets a slash parts words, as in `time/s`. Inside them it is part of a unit. */
static title_word word_after(title_word previous) {
  title_word word = {{previous.text.start + previous.text.length, 0}, previous.is_bracketed};
  const char *at = word.text.start;
  for (; *at && (strchr(GAPS, *at) || *at == '/' || starts_with(at, "\xC2\xA0")); at++) {
    if (strchr(OPENING CLOSING, *at)) word.is_bracketed = strchr(OPENING, *at);
    if (*at == '\xC2') at++;
  }
  size_t length = strcspn(at, word.is_bracketed ? GAPS : GAPS "/");
  const char *no_break = strstr(at, "\xC2\xA0");
  if (no_break && (size_t)(no_break - at) < length) length = (size_t)(no_break - at);
  word.text = (text_span){at, length};
  return word;
}

static title_word first_word(const char *text, bool is_bracketed) {
  return word_after((title_word){{text, 0}, is_bracketed});
}

/* The list has a blank after each word. */
static bool is_in(const char *list, text_span word) {
  for (size_t length; *list; list += length + 1) {
    length = strcspn(list, " ");
    size_t same = 0;
    while (length == word.length && same < length &&
           tolower((unsigned char)list[same]) == tolower((unsigned char)word.start[same]))
      same++;
    if (same == length) return true;
  }
  return false;
}

static bool has_word(const char *title, const char *list) {
  for (title_word word = first_word(title, false); word.text.length; word = word_after(word))
    if (is_in(list, word.text)) return true;
  return false;
}

/* ---- Time ------------------------------------------------------------------------------------ */

#define TIME_WORDS "time timestamp datetime "
#define OTHER_TIME_WORDS "elapsed epoch unix unixtime utc zeit stamp "
#define MILLISECOND_WORDS "ms msec millis millitm millisecond milliseconds "

/* Times of day need no unit, so one that is not known matters only for plain numbers. */
void take_time_unit(time_columns *columns, const char *text) {
  static const char *const harmless = TIME_WORDS OTHER_TIME_WORDS "t date local in since start ";
  if (has_word(text, "mm "))
    columns->pair = has_word(text, "hh h ") ? HOURS_AND_MINUTES : MINUTES_AND_SECONDS;
  for (title_word word = first_word(text, false); word.text.length; word = word_after(word)) {
    if (is_in(harmless, word.text)) continue;
    char *lower = span_copy(word.text);
    for (char *at = lower; *at; at++) *at = (char)tolower((unsigned char)*at);
    const char *unit = lower + (starts_with(lower, "time") ? strlen("time") : 0);
    const bool is_part_of_name = unit > lower;
    const rio_time span = duration_unit(unit, strlen(unit));
    free(lower);
    if (span == 0 && is_part_of_name) continue;
    columns->has_unit = true;
    columns->unit = span;
    if (span > 0) return;
  }
}

/* How surely a column is the time, or 0 if it is not. */
static int time_rank(const char *title) {
  const title_word first = first_word(title, false);
  time_columns probe = {0};
  take_time_unit(&probe, title);
  if (is_in(TIME_WORDS, first.text) && !has_word(title, "zone ")) return 5;
  /* `T (°C)` is a temperature. */
  if (is_in("t ", first.text)) return probe.has_unit && probe.unit == 0 ? 1 : 5;
  if (has_word(title, "date ") && has_word(title, "time ")) return 4;
  if (text_equals_in_any_case("time", title, strlen("time"))) return 3;
  if (has_word(title, TIME_WORDS OTHER_TIME_WORDS)) return 2;
  if (probe.unit > 0 && first.text.length > 2 && word_after(first).text.length == 0) return 2;
  return has_word(title, "date datum ") ? 1 : 0;
}

bool find_time_columns(const csv_table *table, time_columns *found) {
  *found = (time_columns){NO_COLUMN, NO_COLUMN, NO_COLUMN, .unit = RIO_SECOND};
  int best = 0;
  for (size_t i = 0; i < table->cells.count; i++) {
    const char *title = table->cells.items[i];
    const int rank = strlen(title) <= LONGEST_TITLE ? time_rank(title) : 0;
    if (rank <= best) continue;
    best = rank;
    found->time = i;
  }
  if (best == 0) return false;
  for (size_t i = 0; i < table->cells.count; i++) {
    const char *title = table->cells.items[i];
    const bool is_date = is_in("date datum ", first_word(title, false).text) ||
                         (i + 1 == found->time && has_word(title, "date "));
    if (i != found->time && found->date == NO_COLUMN && is_date && !has_word(title, "time "))
      found->date = i;
  }
  if (is_in(MILLISECOND_WORDS, span_of(table_cell(table, found->time + 1))))
    found->milliseconds = found->time + 1;
  take_time_unit(found, table->cells.items[found->time]);
  return true;
}

/* ---- Points ---------------------------------------------------------------------------------- */

/* The length of a spelling at the start of a text, where its blanks stand for any gap or none. */
static size_t match_loosely(const char *text, const char *spelling) {
  const char *at = text;
  for (; *spelling; spelling++) {
    if (*spelling == ' ' || *spelling == '_')
      at += strspn(at, " _-.#[");
    else if (tolower((unsigned char)*at) == tolower((unsigned char)*spelling))
      at++;
    else
      return 0;
  }
  return (size_t)(at - text);
}

/* The length of the point that a text starts with, or 0. */
static size_t match_point(const char *text, point *found) {
  static const struct {
    const char *spelling;
    rio_io kind;
  } spellings[] = {
      {"AI ", RIO_AI},          {"AIN ", RIO_AI},
      {"AN[", RIO_AI},          {"AN", RIO_AI},
      {"analog in ", RIO_AI},   {"analog input ", RIO_AI},
      {"analogue in ", RIO_AI}, {"analogue input ", RIO_AI},
      {"DI ", RIO_DI},          {"DIN ", RIO_DI},
      {"IN[", RIO_DI},          {"IN", RIO_DI},
      {"digital in ", RIO_DI},  {"digital input ", RIO_DI},
      {"ENC ", RIO_ENCODER},    {"encoder ", RIO_ENCODER},
      {"QE", RIO_ENCODER},
  };
  size_t length = point_parse(text, found);
  for (size_t i = 0; length == 0 && i < COUNT_OF(spellings); i++) {
    const size_t letters = match_loosely(text, spellings[i].spelling);
    const size_t digits = letters ? strspn(text + letters, "0123456789") : 0;
    const long index = digits > 0 && digits <= 2 ? strtol(text + letters, NULL, 10) : -1;
    if (index < 0 || index > HIGHEST_LOOSE_INDEX) continue;
    *found = (point){spellings[i].kind, (int)index};
    length = letters + digits;
  }
  /* In `DI1.2` and `AI 0-10V` the number is not the point's. */
  const char *rest = text + length;
  const bool goes_on = isalnum((unsigned char)*rest) ||
                       ((*rest == '.' || *rest == '-') && isdigit((unsigned char)rest[1]));
  return goes_on ? 0 : length;
}

static bool is_input(point at) { return at.kind != RIO_DO && at.kind != RIO_AO; }

/* Finds the words of a title that say which point it is. A title with two inputs is neither's. */
static bool find_point(const char *title, text_span *words, point *found) {
  int count = 0;
  for (title_word word = first_word(title, false); word.text.length; word = word_after(word)) {
    point each;
    const bool is_inside = count > 0 && word.text.start < words->start + words->length;
    const size_t length = is_inside ? 0 : match_point(word.text.start, &each);
    if (length == 0 || (count > 0 && (point_equals(each, *found) || !is_input(each)))) continue;
    *words = (text_span){word.text.start, length};
    *found = each;
    count++;
  }
  return count == 1;
}

/* The longest name that a title starts with, in any letter case and with blanks for underscores. */
static const point_name *find_name(const char *title, const point_names *names, text_span *words) {
  const point_name *found = NULL;
  *words = (text_span){title, 0};
  for (size_t i = 0; names && i < names->count; i++) {
    const size_t length = match_loosely(title, names->items[i].text);
    if (length == 0 || length < words->length || isalnum((unsigned char)title[length])) continue;
    found = &names->items[i];
    words->length = length;
  }
  return found;
}

/* ---- Units ----------------------------------------------------------------------------------- */

#define MICRO "\xC2\xB5"
#define MU "\xCE\xBC"
#define DEGREE "\xC2\xB0"

/* Temperatures are written in many ways: this leaves the C of `°C` or `degC`. */
static text_span without_degrees(text_span word) {
  static const char *const marks[] = {DEGREE, "\xC2\xBA", "deg"};
  for (size_t i = 0; i < COUNT_OF(marks); i++) {
    const size_t length = strlen(marks[i]);
    if (word.length > length && text_equals_in_any_case(marks[i], word.start, length))
      return (text_span){word.start + length, word.length - length};
  }
  return word;
}

bool read_log_unit(const point_name *input, text_span word, log_unit *found) {
  static const struct {
    rio_io kind;
    const char *spellings;
    log_unit unit;
  } units[] = {
      {RIO_AI, "V VDC volt volts voltage ", {UNIT_VOLTS, 1}},
      {RIO_AI, "mV mVDC millivolt millivolts ", {UNIT_VOLTS, 1e-3}},
      {RIO_AI, "uV " MICRO "V " MU "V microvolt microvolts ", {UNIT_VOLTS, 1e-6}},
      {RIO_AI, "kV ", {UNIT_VOLTS, 1e3}},
      {RIO_AI, "mA mADC milliamp milliamps ", {UNIT_MILLIAMPS, 1}},
      {RIO_AI, "uA " MICRO "A " MU "A microamp microamps ", {UNIT_MILLIAMPS, 1e-3}},
      {RIO_ENCODER, "count counts cnt cts ticks pulses steps raw ", {UNIT_OWN, 1}},
  };
  const text_span own = without_degrees(span_of(input->scale.unit)), bare = without_degrees(word);
  if (name_is_scaled(input) && own.length == bare.length &&
      memcmp(own.start, bare.start, own.length) == 0) {
    *found = (log_unit){UNIT_OWN, 1};
    return true;
  }
  for (size_t i = 0; i < COUNT_OF(units); i++) {
    if (units[i].kind != input->at.kind || !is_in(units[i].spellings, word)) continue;
    *found = units[i].unit;
    return true;
  }
  return false;
}

/* Whether a word that is no unit of the input's looks like one of something else. */
static bool is_foreign_unit(title_word word, bool stands_alone) {
  static const char *const known =
      "mm cm km ft inch inches feet metre metres meter meters litre litres liter liters gallons "
      "gal bar barg mbar psi psig psia pa kpa mpa hpa torr mmhg inhg inh2o mmh2o deg degc degf "
      "degree degrees celsius fahrenheit kelvin percent pct rpm hz khz gpm lpm cfm scfm kg lb lbs "
      "cps ton nm kn kw kwh watts amp amps ohm ohms ppm ppb ntu lux raw counts cnt cts bits lsb "
      "adc ";
  for (size_t i = 0; i < word.text.length; i++)
    if (word.text.start[i] == '%' || word.text.start[i] == '/' ||
        starts_with(word.text.start + i, DEGREE))
      return true;
  const size_t longest_symbol = word.is_bracketed ? 2 : 1;
  if (is_in("pv sp ", word.text)) return false;
  return is_in(known, word.text) || (stands_alone && word.text.length <= longest_symbol);
}

/* Leaves the mA of `4-20mA`. */
static text_span without_number(text_span word) {
  size_t digits = 0;
  while (digits < word.length && strchr("0123456789+", word.start[digits])) digits++;
  return (text_span){word.start + digits, word.length - digits};
}

static void lower_rank(input_title *self, title_rank rank) {
  if (rank < self->rank) self->rank = rank;
}

static void take_word(input_title *self, title_word word, bool stands_alone) {
  static const char *const asides = "status quality qual flag flags valid unit units marker ";
  word.text = without_number(word.text);
  log_unit unit;
  if (word.text.length == 0) return;
  if (self->input.at.kind == RIO_DI) {
    /* `DI0 alarm` may well be the input, if there is no plain `DI0`. */
    lower_rank(self,
               is_in("quality qual valid marker ", word.text) ? TITLE_ASIDE : TITLE_DESCRIBED);
  } else if (read_log_unit(&self->input, word.text, &unit)) {
    const bool is_second = self->unit.factor != 0;
    if (is_second && (unit.unit != self->unit.unit || unit.factor != self->unit.factor))
      lower_rank(self, TITLE_FOREIGN);
    self->unit = unit;
  } else if (is_in(asides, word.text)) {
    lower_rank(self, TITLE_ASIDE);
  } else {
    lower_rank(self, is_foreign_unit(word, stands_alone) ? TITLE_FOREIGN : TITLE_DESCRIBED);
  }
}

/* Whether a neighbour makes a short word part of a description, as in `(pump A)` but not `(m A)`.
 */
static bool is_company(title_word word, title_word neighbour) {
  if (!word.is_bracketed) return neighbour.text.length > 0;
  return neighbour.is_bracketed && neighbour.text.length > 2;
}

static void take_words(input_title *self, const char *text, bool is_bracketed) {
  title_word previous = {0};
  for (title_word word = first_word(text, is_bracketed); word.text.length;) {
    const title_word next = word_after(word);
    /* An `in` that ends the text is inches. */
    if (!is_in(next.text.length ? "in value dc " : "value dc ", word.text))
      take_word(self, word, !is_company(word, previous) && !is_company(word, next));
    previous = word;
    word = next;
  }
}

bool read_input_title(const char *title, const point_names *names, input_title *found) {
  if (strlen(title) > LONGEST_TITLE) return false;
  text_span words, name_words;
  point at;
  const point_name *name = find_name(title, names, &name_words);
  const bool has_point = find_point(title, &words, &at);
  if (has_point && name && !point_equals(name->at, at)) name = NULL;
  if (!has_point && !name) return false;
  if (name) at = name->at;
  if (!is_input(at)) return false;
  const point_name *scaled = name ? name : names_of(names, at);
  *found = (input_title){scaled ? *scaled : (point_name){.at = at}, name, .rank = TITLE_PLAIN};
  char *rest = host_format("%s", title);
  if (has_point) memset(rest + (words.start - title), ' ', words.length);
  if (name) memset(rest, ' ', name_words.length);
  take_words(found, rest, false);
  free(rest);
  /* `level high` is most likely something else than `level`. */
  if (!has_point && found->rank == TITLE_DESCRIBED) found->rank = TITLE_ASIDE;
  return true;
}

/* Only a unit counts there, since such a row may as well hold descriptions. */
void take_input_unit(input_title *self, const char *cell) {
  if (self->input.at.kind == RIO_DI || strlen(cell) > LONGEST_TITLE) return;
  input_title probe = *self;
  probe.rank = TITLE_PLAIN;
  take_words(&probe, cell, true);
  self->unit = probe.unit;
  if (probe.rank == TITLE_FOREIGN) lower_rank(self, TITLE_FOREIGN);
}
