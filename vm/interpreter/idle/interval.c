#include "vm/interpreter/idle/interval.h"

#include "core/compiler.h"

static const rio_interval NO_NUMBERS = {RIO_NUM_MAX, RIO_NUM_MIN};

static bool take_in(rio_interval *bounds, rio_result result) {
  if (result.value < bounds->least) bounds->least = result.value;
  if (result.value > bounds->most) bounds->most = result.value;
  return !result.error && !result.overflowed;
}

/* For an operator that only rises or only falls with each operand, while the other is held. */
static bool bound_by_corners(rio_operator op, rio_interval a, rio_interval b,
                             rio_interval *result) {
  *result = NO_NUMBERS;
  if (!take_in(result, rioC_apply(op, a.least, b.least)) ||
      !take_in(result, rioC_apply(op, a.most, b.most)))
    return false;
  return rioV_is_point(a) || rioV_is_point(b) ||
         (take_in(result, rioC_apply(op, a.least, b.most)) &&
          take_in(result, rioC_apply(op, a.most, b.least)));
}

static bool bound_remainder(rio_interval a, rio_interval b, rio_interval *result) {
  if (!rioV_is_point(b) || b.least <= 0 || a.least < 0) return false;
  if (a.least / b.least == a.most / b.least) return bound_by_corners(RIO_MOD, a, b, result);
  *result = (rio_interval){0, b.least - 1};
  return true;
}

/* Every number between the bounds has their common leading bits. This clears the other bits of the
 * one bound, and sets those of the other. */
static rio_interval widen_to_bits(rio_interval x) {
  rio_num varying = x.least ^ x.most;
  for (int shift = 1; shift < 64; shift *= 2) varying |= varying >> shift;
  return (rio_interval){x.least & ~varying, x.least | varying};
}

static bool changes_sign(rio_interval x) { return x.least < 0 && x.most >= 0; }

static bool bound_bits(rio_operator op, rio_interval a, rio_interval b, rio_interval *result) {
  if (changes_sign(a) || changes_sign(b)) return false;
  a = widen_to_bits(a);
  b = widen_to_bits(b);
  *result =
      (rio_interval){rioC_apply(op, a.least, b.least).value, rioC_apply(op, a.most, b.most).value};
  return true;
}

static bool bound_equality(rio_operator op, rio_interval a, rio_interval b, rio_interval *result) {
  if (a.most < b.least || b.most < a.least) return bound_by_corners(op, a, b, result);
  *result = (rio_interval){0, RIO_NUM_ONE};
  return true;
}

bool rioV_bound_operator(rio_operator op, rio_interval a, rio_interval b, rio_interval *result) {
  if (rioV_is_point(a) && rioV_is_point(b)) return bound_by_corners(op, a, b, result);
  switch (op) {
  case RIO_DIV: return (b.least > 0 || b.most < 0) && bound_by_corners(op, a, b, result);
  case RIO_MOD: return bound_remainder(a, b, result);
  case RIO_AND:
  case RIO_OR: return bound_bits(op, a, b, result);
  case RIO_EQ:
  case RIO_NE: return bound_equality(op, a, b, result);
  default: return bound_by_corners(op, a, b, result);
  }
}

/* Whether the function only rises or only falls between the bounds, leaving aside @ABS at 0. */
static bool is_monotonic(rio_function_id function, rio_interval x) {
  switch (function) {
  case RIO_FN_ABS:
  case RIO_FN_INT:
  case RIO_FN_RND: return true;
  case RIO_FN_FRAC: return rioC_whole(x.least) == rioC_whole(x.most);
  default: return false;
  }
}

bool rioV_bound_function(rio_function_id function, rio_interval x, rio_interval *result) {
  if (!is_monotonic(function, x)) return false;
  *result = function == RIO_FN_ABS && changes_sign(x) ? (rio_interval){0, 0} : NO_NUMBERS;
  return take_in(result, rioC_maths(function, x.least)) &&
         take_in(result, rioC_maths(function, x.most));
}
