/* Comparisons whose result is known beforehand, because one side has few values that it can take.
 */
#include "check/rules/rules.h"

/* The values that an expression can have: from `least` to `most`, and with no bits but `bits`. */
typedef struct extent {
  rio_num least, most;
  uint64_t bits;
} extent;

#define ANY_BITS UINT64_MAX

static extent whole_numbers(int32_t most) {
  return (extent){0, RIO_NUM(most), ~(uint64_t)RIO_FRACTION};
}

static bool is_constant(const rio_checker *c, const rio_node *node, rio_num *value) {
  rio_result result;
  if (!rioP_constant(c->model, node, &result) || result.error || result.overflowed) return false;
  *value = result.value;
  return true;
}

/* A point of a Modbus device may hold any number. */
static bool function_extent(const rio_checker *c, const rio_node *node, extent *found) {
  rio_num point;
  switch (node->index) {
  case RIO_FN_IN:
  case RIO_FN_OUT: *found = whole_numbers(1); return true;
  case RIO_FN_SIN:
  case RIO_FN_COS: *found = (extent){-RIO_NUM_ONE, RIO_NUM_ONE, ANY_BITS}; return true;
  case RIO_FN_ABS:
  case RIO_FN_SQR: *found = (extent){0, RIO_NUM_MAX, ANY_BITS}; return true;
  case RIO_FN_AN:
    *found = rioC_has(c->model, RIO_HAS_AQ_RANGES) ? (extent){RIO_NUM(-10), RIO_NUM(10), ANY_BITS}
                                                   : (extent){RIO_NUM(-5), RIO_NUM(5), ANY_BITS};
    return is_constant(c, node->left, &point) && point < RIO_NUM(RIO_MODBUS_HANDLE);
  default: return false;
  }
}

static bool operand_extent(rio_operand operand, extent *found) {
  switch (operand.id) {
  case RIO_OP_BG:
  case RIO_OP_LF:
  case RIO_OP_LR:
  case RIO_OP_MO:
  case RIO_OP_HM: *found = whole_numbers(1); return true;
  case RIO_OP_TI:
  case RIO_OP_TS: *found = whole_numbers(UINT8_MAX); return true;
  default: return false;
  }
}

/* A chain with no brackets is for precedence.c to judge, unless it is a mask. */
static bool extent_of(const rio_checker *c, const rio_node *node, extent *found) {
  rio_num mask;
  if (node->kind == RIO_NODE_FUNCTION) return function_extent(c, node, found);
  if (node->kind == RIO_NODE_OPERAND) return operand_extent(node->operand, found);
  if (node->kind != RIO_NODE_BINARY) return false;
  *found = whole_numbers(1);
  if (rioC_is_comparison(node->op)) return node->bracketed;
  bool is_plain = node->bracketed || node->left->kind != RIO_NODE_BINARY;
  if (node->op != RIO_AND || !is_plain || !is_constant(c, node->right, &mask) || mask < 0)
    return false;
  *found = (extent){0, mask, (uint64_t)mask};
  return true;
}

static bool is_true(rio_operator op, rio_num value, rio_num constant, bool constant_is_first) {
  return (constant_is_first ? rioC_apply(op, constant, value) : rioC_apply(op, value, constant))
             .value != 0;
}

static rio_text describe(extent values) {
  if (values.least == 0 && values.most == RIO_NUM_ONE) return rioA_say("is 0 or 1");
  if (values.most == RIO_NUM_MAX) return rioA_say("is never negative");
  if (values.bits != (uint64_t)values.most)
    return rioA_say("is from %s to %s", rioC_shown(values.least).text,
                    rioC_shown(values.most).text);
  bool is_one_bit = (values.bits & (values.bits - 1)) == 0;
  return rioA_say(is_one_bit ? "is 0 or %s" : "has only the bits of %s",
                  rioC_shown(values.most).text);
}

/* `@IN[0]>=0` is always true too, but only `<>` says that its author thought otherwise. */
static void judge_against_constant(rio_checker *c, const rio_node *node, bool constant_is_first) {
  const rio_node *side = constant_is_first ? node->right : node->left;
  rio_num constant, ignored;
  extent values;
  if (!is_constant(c, constant_is_first ? node->left : node->right, &constant) ||
      !extent_of(c, side, &values) || is_constant(c, side, &ignored))
    return;
  bool is_possible = constant >= values.least && constant <= values.most &&
                     ((uint64_t)constant & ~values.bits) == 0;
  if (node->op != RIO_EQ && node->op != RIO_NE)
    is_possible = is_true(node->op, values.least, constant, constant_is_first) ||
                  is_true(node->op, values.most, constant, constant_is_first);
  if (is_possible) return;
  rioA_flag(c, RIO_RULE_FIXED_COMPARISON, RIO_E_NONE, node->span, NULL,
            "this is %s true, since `%s` %s", node->op == RIO_NE ? "always" : "never",
            rioA_quote(c, side->span).text, describe(values).text);
}

/* Whether a node is `(name OP constant)`. */
static bool tests_variable(const rio_checker *c, const rio_node *node, rio_num *constant) {
  return node->kind == RIO_NODE_BINARY && node->bracketed && rioC_is_comparison(node->op) &&
         node->left->kind == RIO_NODE_VARIABLE && is_constant(c, node->right, constant);
}

/* `(n=1)&(n=2)` and `(n<>1)|(n<>2)`. Each test changes its result only at its constant, so the
 * values at and beside the two constants stand for all. */
static void judge_pair(rio_checker *c, const rio_node *node) {
  const rio_node *first = node->left, *second = node->right;
  rio_num constants[2];
  if (!tests_variable(c, first, &constants[0]) || !tests_variable(c, second, &constants[1]) ||
      first->left->name != second->left->name)
    return;
  bool is_both = node->op == RIO_AND;
  for (int i = 0; i < 6; i++) {
    rio_num value = rioC_clamp(constants[i / 3] + i % 3 - 1, RIO_NUM_MIN, RIO_NUM_MAX);
    if (is_true(first->op, value, constants[0], false) == is_both &&
        is_true(second->op, value, constants[1], false) == is_both)
      return;
  }
  rioA_flag(c, RIO_RULE_FIXED_COMPARISON, RIO_E_NONE, node->span,
            is_both ? "for either of them, write `|`" : "for both of them, write `&`",
            "this is %s true, whatever `%s` is", is_both ? "never" : "always",
            rioC_spelled(first->left->name).text);
}

void rioA_judge_comparison(rio_checker *c, const rio_node *node) {
  if (node->op == RIO_AND || node->op == RIO_OR) judge_pair(c, node);
  if (!rioC_is_comparison(node->op)) return;
  judge_against_constant(c, node, false);
  judge_against_constant(c, node, true);
}
