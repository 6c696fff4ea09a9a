/* Whatever bounds are given must hold every result, or a wait for TIME would be skipped too far. */
#include "tests/support/dice.h"
#include "tests/support/rig.h"
#include "vm/interpreter/idle/interval.h"

enum { TRIES = 20000, POINTS = 12 };

static rio_interval any_interval(uint64_t *dice) {
  rio_num one = any_number(dice), near = one + (any_number(dice) >> below(dice, 48));
  rio_num other = below(dice, 3) ? rioC_clamp(near, RIO_NUM_MIN, RIO_NUM_MAX) : one;
  return one < other ? (rio_interval){one, other} : (rio_interval){other, one};
}

static rio_num any_within(uint64_t *dice, rio_interval x) {
  if (below(dice, 3) == 0) return below(dice, 2) ? x.least : x.most;
  return x.least + (rio_num)(roll(dice) % (uint64_t)(x.most - x.least + 1));
}

static bool holds(rio_interval bounds, rio_result result) {
  return !result.error && !result.overflowed && result.value >= bounds.least &&
         result.value <= bounds.most;
}

Test(interval, holds_every_result_of_an_operator) {
  uint64_t dice = 1;
  for (rio_operator op = RIO_ADD; op <= RIO_NE; op++) {
    int bounded = 0;
    for (int i = 0; i < TRIES; i++) {
      rio_interval a = any_interval(&dice), b = any_interval(&dice), bounds;
      if (!rioV_bound_operator(op, a, b, &bounds)) continue;
      bounded++;
      for (int j = 0; j < POINTS; j++)
        if (!holds(bounds, rioC_apply(op, any_within(&dice, a), any_within(&dice, b))))
          cr_assert_fail("%s, try %d", rioC_operator_text(op), i);
    }
    cr_expect_gt(bounded, TRIES / 10, "%s", rioC_operator_text(op));
  }
}

Test(interval, holds_every_result_of_a_function) {
  const rio_function_id functions[] = {RIO_FN_ABS, RIO_FN_INT, RIO_FN_RND, RIO_FN_FRAC};
  uint64_t dice = 2;
  for (size_t f = 0; f < sizeof functions / sizeof *functions; f++) {
    int bounded = 0;
    for (int i = 0; i < TRIES; i++) {
      rio_interval x = any_interval(&dice), bounds;
      if (!rioV_bound_function(functions[f], x, &bounds)) continue;
      bounded++;
      for (int j = 0; j < POINTS; j++)
        if (!holds(bounds, rioC_maths(functions[f], any_within(&dice, x))))
          cr_assert_fail("function %d, try %d", functions[f], i);
    }
    cr_expect_gt(bounded, TRIES / 2);
  }
}
