/* Interval arithmetic: bounds on a result, given bounds on its operands. The bounds may be wider
 * than need be, but never too narrow. */
#ifndef RIO_VM_INTERPRETER_IDLE_INTERVAL_H
#define RIO_VM_INTERPRETER_IDLE_INTERVAL_H

#include "core/maths.h"

typedef struct rio_interval {
  rio_num least, most;
} rio_interval;

static inline bool rioV_is_point(rio_interval x) { return x.least == x.most; }

/* Each gives false if it has no bounds: some operands may fail or overflow, or it cannot tell. */
bool rioV_bound_operator(rio_operator op, rio_interval a, rio_interval b, rio_interval *result);
bool rioV_bound_function(rio_function_id function, rio_interval x, rio_interval *result);

#endif
