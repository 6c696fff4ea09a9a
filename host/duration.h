/* Spans of time as people write them: 40us, 250ms, 1.5s, 2min, 24h. */
#ifndef HOST_DURATION_H
#define HOST_DURATION_H

#include <riovm.h>

#define DURATION_MINUTE (60 * RIO_SECOND)
#define DURATION_HOUR (60 * DURATION_MINUTE)
#define DURATION_EXAMPLES "250ms, 10s, 2min or 24h"

/* Ten years. Sums of a few such spans still fit in a rio_time. */
#define DURATION_LIMIT (87600 * DURATION_HOUR)

/* Takes a number with a unit (ns, us, ms, s, min, h, d) up to DURATION_LIMIT, `0` or `forever`. */
bool duration_parse(const char *text, rio_time *span);

typedef struct duration_text {
  char text[32];
} duration_text;

/* Exact, and in a form that duration_parse takes. Use it in place: `duration_show(t).text`. */
duration_text duration_show(rio_time span);

static inline rio_time earlier(rio_time a, rio_time b) { return a < b ? a : b; }
static inline rio_time later(rio_time a, rio_time b) { return a > b ? a : b; }

#endif
