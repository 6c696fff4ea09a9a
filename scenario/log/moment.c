#include "scenario/log/moment.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR, LONGEST_FIELD = 8 };

/* A run of digits, or a month's name. */
typedef struct field {
  int value;
  size_t digits; /* 0 for a name */
} field;

static size_t count_letters(const char *text) {
  size_t count = 0;
  while (isalpha((unsigned char)text[count])) count++;
  return count;
}

/* Moves past the digits, and returns whether there were some and not too many. */
static bool read_digits(const char **text, field *found) {
  found->digits = strspn(*text, "0123456789");
  if (found->digits == 0 || found->digits > LONGEST_FIELD) return false;
  found->value = (int)strtol(*text, NULL, 10);
  *text += found->digits;
  return true;
}

/* Moves past a word that starts as one of these, and gives its place from 1; or gives 0. */
static int read_name(const char **text, const char *const *names) {
  for (int i = 0; count_letters(*text) >= 3 && names[i]; i++) {
    if (!text_equals_in_any_case(names[i], *text, 3)) continue;
    *text += count_letters(*text);
    return i + 1;
  }
  return 0;
}

/* ---- Dates ----------------------------------------------------------------------------------- */

static bool read_date_field(const char **text, field *found) {
  static const char *const months[] = {"jan", "feb", "mar", "apr", "may", "jun", "jul",
                                       "aug", "sep", "oct", "nov", "dec", NULL};
  *found = (field){read_name(text, months), 0};
  return found->value > 0 || read_digits(text, found);
}

static bool count_days(int year, int month, int day, double *seconds) {
  static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  const bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  if (year < 1900 || year > 9999 || month < 1 || month > 12) return false;
  if (day < 1 || day > lengths[month - 1] + (month == 2 && is_leap)) return false;
  const int past = year - 1;
  int days = 365 * (year - 2000) + past / 4 - past / 100 + past / 400 + day;
  for (int i = 1; i < month; i++) days += lengths[i - 1] + (i == 2 && is_leap);
  *seconds = (double)days * DAY;
  return true;
}

/* The order that a date's own shape shows, or else the one that is being tried. */
static date_order order_of(const field fields[3], char separator, date_order tried) {
  if (fields[0].digits == 4) return YEAR_FIRST;
  if (fields[0].digits == 0) return MONTH_FIRST;
  if (fields[1].digits == 0 || separator == '.') return DAY_FIRST;
  return tried == YEAR_FIRST && fields[2].digits == 4 ? DAY_FIRST : tried;
}

const char *read_date(const char *text, date_order order, double *seconds) {
  static const char *const weekdays[] = {"mon", "tue", "wed", "thu", "fri", "sat", "sun", NULL};
  static const struct {
    int year, month, day;
  } places[] = {[DAY_FIRST] = {2, 1, 0}, [MONTH_FIRST] = {2, 0, 1}, [YEAR_FIRST] = {0, 1, 2}};
  if (read_name(&text, weekdays)) text += strspn(text, ", ");
  field fields[3];
  if (!read_date_field(&text, &fields[0])) return NULL;
  const int packed = fields[0].value;
  if (fields[0].digits == strlen("20240301"))
    return count_days(packed / 10000, packed / 100 % 100, packed % 100, seconds) ? text : NULL;
  const char separator = *text;
  for (int i = 1; i < 3; i++) {
    const size_t gap = strspn(text, "-/., ");
    text += gap;
    if (gap == 0 || !read_date_field(&text, &fields[i])) return NULL;
  }
  order = order_of(fields, separator, order);
  const field year = fields[places[order].year], day = fields[places[order].day];
  if ((year.digits != 2 && year.digits != 4) || day.digits == 0 || *text == ':') return NULL;
  const int whole_year = year.value + (year.digits == 2 ? 2000 : 0);
  return count_days(whole_year, fields[places[order].month].value, day.value, seconds) ? text
                                                                                       : NULL;
}

/* ---- Times of day ---------------------------------------------------------------------------- */

static const char *skip_spaces(const char *text) {
  static const char *const spaces[] = {" ", "\xC2\xA0", "\xE2\x80\xAF"};
  for (size_t i = 0; i < COUNT_OF(spaces); i++)
    while (starts_with(text, spaces[i])) text += strlen(spaces[i]);
  return text;
}

static double read_fraction(const char **text) {
  double fraction = 0, worth = 1;
  for (++*text; isdigit((unsigned char)**text); ++*text) {
    worth /= 10;
    fraction += (**text - '0') * worth;
  }
  return fraction;
}

/* Gives 0 for AM, 12 for PM, and -1 for neither. */
static int read_half_of_day(const char **text) {
  static const char *const marks[] = {"AM", "PM", "a.m.", "p.m."};
  for (size_t i = 0; i < COUNT_OF(marks); i++) {
    const size_t length = strlen(marks[i]);
    if (!text_equals_in_any_case(marks[i], *text, length) || count_letters(*text + length))
      continue;
    *text = skip_spaces(*text + length);
    return i % 2 ? 12 : 0;
  }
  return -1;
}

/* Reads the whole of +01, +0100 or -05:30. */
static bool read_offset(const char *text, double *seconds) {
  const int sign = *text++ == '-' ? -1 : 1;
  field hours, minutes = {0};
  if (!read_digits(&text, &hours)) return false;
  if (hours.digits == 4) {
    minutes.value = hours.value % 100;
    hours.value /= 100;
  } else if (*text == ':') {
    text++;
    if (!read_digits(&text, &minutes)) return false;
  }
  if (*text || hours.value > 14 || minutes.value >= 60) return false;
  *seconds -= sign * (hours.value * HOUR + minutes.value * MINUTE);
  return true;
}

static bool read_zone(const char *text, time_of_day *time) {
  const size_t letters = count_letters(text);
  const bool is_universal = text_equals("Z", text, letters) || text_equals("UTC", text, letters) ||
                            text_equals("GMT", text, letters);
  const char *rest = skip_spaces(text + letters);
  const bool has_offset = *rest == '+' || *rest == '-';
  if (is_universal || (letters == 0 && has_offset)) {
    memcpy(time->zone, "UTC", sizeof "UTC");
    return has_offset ? read_offset(rest, &time->seconds) : *rest == '\0';
  }
  if (*rest || letters >= sizeof time->zone || strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") < letters)
    return false;
  memcpy(time->zone, text, letters);
  return true;
}

/* Gives how many fields there are between colons, or 0 if one is wrong. */
static int read_fields(const char **text, int values[3]) {
  for (int count = 0; count < 3; ++*text) {
    field each;
    /* A leap second is the 60th. */
    if (!read_digits(text, &each) || (count > 0 && (each.digits > 2 || each.value > 60))) return 0;
    values[count++] = each.value;
    if (**text != ':') return count;
  }
  return 0;
}

bool read_time_of_day(const char *text, pair_meaning pair, time_of_day *time) {
  int values[3] = {0};
  const int count = read_fields(&text, values);
  if (count < 2) return false;
  const bool has_fraction = *text == '.' || *text == ',';
  const double fraction = has_fraction ? read_fraction(&text) : 0;
  text = skip_spaces(text);
  const int half = read_half_of_day(&text);
  if (half >= 0) values[0] = values[0] % 12 + half;
  if (count == 3 || half >= 0) pair = HOURS_AND_MINUTES;
  if (count == 2 && has_fraction) pair = MINUTES_AND_SECONDS;
  *time = (time_of_day){.seconds = fraction + (double)values[0] * MINUTE + values[1]};
  if (pair == HOURS_AND_MINUTES)
    time->seconds = fraction + (double)values[0] * HOUR + values[1] * MINUTE + values[2];
  return pair != PAIR_UNKNOWN && read_zone(text, time);
}
