/* Spans of time as people write them: 40us, 250ms, 1.5s, 2min, 24h. */
#ifndef HOST_DURATION_H
#define HOST_DURATION_H

#include <riovm.h>

#define DURATION_MINUTE (60 * RIO_SECOND)
#define DURATION_HOUR (60 * DURATION_MINUTE)
#define DURATION_EXAMPLES "250ms, 10s, 2min or 24h"

/* Ten years. Sums of a few such spans still fit in a rio_time. */
#define DURATION_LIMIT (87600 * DURATION_HOUR)
#define DURATION_LIMIT_TEXT "3650d, which is ten years"

/* Takes a number with a unit (ns, us, ms, s, min, h, d) up to DURATION_LIMIT, `0` or `forever`.
 * Blanks may come before the unit, and it may be spelt out. */
bool duration_parse(const char *text, rio_time *span);

/* Whether duration_parse refuses the text only because it is past DURATION_LIMIT. */
bool duration_is_too_long(const char *text);

/* The span of a unit such as `ms` or `minutes`, or 0 if the word is none. */
rio_time duration_unit(const char *word, size_t length);

typedef struct duration_text {
  char text[32];
} duration_text;

/* Exact, and in a form that duration_parse takes. Use it in place: `duration_show(t).text`. */
duration_text duration_show(rio_time span);

/* In whole seconds, as in `26:03:09`. */
duration_text duration_as_clock(rio_time span);

static inline rio_time earlier(rio_time a, rio_time b) { return a < b ? a : b; }
static inline rio_time later(rio_time a, rio_time b) { return a > b ? a : b; }

#endif
