#include "host/duration.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "host/text.h"

typedef struct unit {
  const char *name;
  rio_time span;
  const char *spellings[3]; /* others, which may be in any letter case and take an `s` */
} unit;

static const unit units[] = {
    {"d", 24 * DURATION_HOUR, {"day"}},
    {"h", DURATION_HOUR, {"hr", "hour"}},
    {"min", DURATION_MINUTE, {"min", "minute"}},
    {"s", RIO_SECOND, {"sec", "second"}},
    {"ms", RIO_MILLISECOND, {"msec", "millisecond"}},
    {"us", RIO_MICROSECOND, {"\xC2\xB5s", "\xCE\xBCs", "microsecond"}},
    {"ns", 1, {"nanosecond"}},
};

static bool is_spelt(const unit *self, const char *word, size_t length) {
  const bool is_plural = length > 1 && tolower((unsigned char)word[length - 1]) == 's';
  for (size_t i = 0; i < COUNT_OF(self->spellings) && self->spellings[i]; i++)
    if (text_equals_in_any_case(self->spellings[i], word, length) ||
        (is_plural && text_equals_in_any_case(self->spellings[i], word, length - 1)))
      return true;
  return text_equals(self->name, word, length);
}

rio_time duration_unit(const char *word, size_t length) {
  for (size_t i = 0; i < COUNT_OF(units); i++)
    if (is_spelt(&units[i], word, length)) return units[i].span;
  return 0;
}

/* Gives a span past DURATION_LIMIT if the number is too large, and -1 if it is no number. */
static rio_time scale(const char *digits, rio_time worth) {
  rio_time total = 0;
  for (; isdigit((unsigned char)*digits); digits++)
    total = earlier(total * 10 + (*digits - '0') * worth, DURATION_LIMIT + 1);
  if (*digits == '.')
    for (digits++; isdigit((unsigned char)*digits); digits++)
      total += (*digits - '0') * (worth /= 10);
  return *digits == '.' ? -1 : total;
}

/* Gives what `scale` does. */
static rio_time read_span(const char *text) {
  const size_t length = strspn(text, "0123456789.");
  const char *word = text + length + strspn(text + length, " \t");
  const rio_time worth = duration_unit(word, strlen(word));
  return worth == 0 || length == strspn(text, ".") ? -1 : scale(text, worth);
}

bool duration_parse(const char *text, rio_time *span) {
  if (strcmp(text, "forever") == 0) {
    *span = RIO_FOREVER;
    return true;
  }
  const rio_time found = strcmp(text, "0") == 0 ? 0 : read_span(text);
  if (found < 0 || found > DURATION_LIMIT) return false;
  *span = found;
  return true;
}

bool duration_is_too_long(const char *text) { return read_span(text) > DURATION_LIMIT; }

/* Hours and minutes serve only where they are whole. */
static const unit *unit_for(rio_time span) {
  const unit *best = &units[1];
  while (span < best->span || (best->span > RIO_SECOND && span % best->span != 0)) best++;
  return best;
}

duration_text duration_show(rio_time span) {
  if (span == RIO_FOREVER) return (duration_text){"forever"};
  if (span <= 0) return (duration_text){"0s"};
  const unit *chosen = unit_for(span);
  duration_text shown;
  int length = snprintf(shown.text, sizeof shown.text, "%" PRId64, span / chosen->span);
  rio_time rest = span % chosen->span;
  if (rest > 0) shown.text[length++] = '.';
  for (rio_time worth = chosen->span / 10; rest > 0; rest %= worth, worth /= 10)
    shown.text[length++] = (char)('0' + rest / worth);
  snprintf(shown.text + length, sizeof shown.text - (size_t)length, "%s", chosen->name);
  return shown;
}

duration_text duration_as_clock(rio_time span) {
  duration_text shown;
  snprintf(shown.text, sizeof shown.text, "%" PRId64 ":%02d:%02d", span / DURATION_HOUR,
           (int)(span / DURATION_MINUTE % 60), (int)(span / RIO_SECOND % 60));
  return shown;
}
