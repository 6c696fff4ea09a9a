#include "scenario/steps/response.h"

response response_begin(rio_time now, rio_time limit) {
  return (response){.began = now, .limit = limit, .deadline = RIO_FOREVER};
}

void response_update(response *self, rio_time now, bool cause, bool effect) {
  if (cause && !self->cause_holds) {
    self->was_caused = true;
    if (self->deadline == RIO_FOREVER) self->deadline = now + self->limit;
  }
  /* A cause that holds from the outset counts, unless the set-up ends it before any time passes. */
  if (!cause && !self->has_fallen && now == self->began) *self = response_begin(now, self->limit);
  if (effect) self->deadline = RIO_FOREVER;
  self->has_fallen |= !cause;
  self->cause_holds = cause;
}
