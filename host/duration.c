#include "host/duration.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "host/text.h"

typedef struct unit {
  const char *name;
  rio_time span;
} unit;

static const unit units[] = {
    {"d", 24 * DURATION_HOUR},
    {"h", DURATION_HOUR},
    {"min", DURATION_MINUTE},
    {"s", RIO_SECOND},
    {"ms", RIO_MILLISECOND},
    {"us", RIO_MICROSECOND},
    {"ns", 1},
};

static bool scale(const char *digits, rio_time worth, rio_time *span) {
  rio_time total = 0;
  for (; isdigit((unsigned char)*digits); digits++) {
    total = total * 10 + (*digits - '0') * worth;
    if (total > DURATION_LIMIT) return false;
  }
  if (*digits == '.')
    for (digits++; isdigit((unsigned char)*digits); digits++)
      total += (*digits - '0') * (worth /= 10);
  *span = total;
  return *digits != '.' && total <= DURATION_LIMIT;
}

bool duration_parse(const char *text, rio_time *span) {
  bool forever = strcmp(text, "forever") == 0;
  if (forever || strcmp(text, "0") == 0) {
    *span = forever ? RIO_FOREVER : 0;
    return true;
  }
  size_t length = strspn(text, "0123456789.");
  if (length == strspn(text, ".")) return false;
  for (size_t i = 0; i < COUNT_OF(units); i++)
    if (strcmp(text + length, units[i].name) == 0) return scale(text, units[i].span, span);
  return false;
}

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
