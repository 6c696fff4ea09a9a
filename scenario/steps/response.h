/* The state of `after CAUSE within LIMIT EFFECT`. It is plain data, and knows no controller. */
#ifndef SCENARIO_RESPONSE_H
#define SCENARIO_RESPONSE_H

#include <riovm.h>

typedef struct response {
  rio_time began, limit;
  rio_time deadline; /* of the oldest cause that has had no effect yet, or RIO_FOREVER */
  bool cause_holds;  /* as last told */
  bool has_fallen;   /* the cause has been false at some time */
  bool was_caused;
} response;

response response_begin(rio_time now, rio_time limit);

/* Takes the truth of both conditions: first at `began`, and then whenever either may have changed.
 * The owner fails the response once the deadline has come. */
void response_update(response *self, rio_time now, bool cause, bool effect);

#endif
