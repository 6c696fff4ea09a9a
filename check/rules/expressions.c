/* Expressions: literals that the number type spoils, and constants that go wrong. One walk judges
 * each node and folds the constants, so that no part of an expression is worked out twice. */
#include <math.h>
#include <string.h>

#include "check/rules/rules.h"
#include "core/maths.h"

/* Rounding is at most half a step, which is over 1% only of a number under 50 steps. */
enum { COARSE_STEPS = 50 };

/* The value of a small decimal literal, whatever the locale. It is less than 1, so only its
 * decimals are read. */
static double written_value(const char *text) {
  const char *point = strchr(text, '.');
  if (!point) return 0;
  double value = 0, scale = 1;
  for (const char *digit = point + 1; rioL_is_digit(*digit); digit++) {
    scale /= 10;
    value += (*digit - '0') * scale;
  }
  return value;
}

/* Reports a literal that is stored more than 1% off. If it is the reciprocal of a whole number,
 * dividing by that is exact. */
RIO_COLD static void judge_small_literal(rio_checker *c, const rio_node *node) {
  if (!memchr(c->input.text + node->span.begin, '.', node->span.end - node->span.begin)) return;
  rio_text text = rioA_quote(c, node->span);
  double meant = written_value(text.text);
  if (strchr(text.text, '$') || meant == 0) return;
  int steps = (int)rioC_magnitude(node->number);
  double percent = 100 * fabs(steps / (meant * (double)RIO_NUM_ONE) - 1);
  if (percent <= 1) return;
  rio_text fix = rioA_say("work in smaller units");
  if (1 / meant < INT32_MAX && fabs(1 / meant - round(1 / meant)) < 1e-3)
    fix = rioA_say("to scale by it, divide by %ld", lround(1 / meant));
  if (steps == 0)
    rioA_flag(c, RIO_RULE_INEXACT_LITERAL, RIO_E_NONE, node->span, fix.text,
              "`%s` is stored as 0, since numbers go in steps of 1/65536", text.text);
  else
    rioA_flag(c, RIO_RULE_INEXACT_LITERAL, RIO_E_NONE, node->span, fix.text,
              "`%s` is stored as %d/65536, which is %ld%% off", text.text, steps, lround(percent));
}

/* An IP address may be written as one integer, and is then meant as a bit pattern. */
static bool takes_address(unsigned id) {
  return id == RIO_CMD_IA || id == RIO_CMD_IH || id == RIO_CMD_SM || id == RIO_CMD_MA;
}

/* Reports are kept out of line, so that their texts do not swell the recursive frames. */
RIO_COLD static void report_overflow(rio_checker *c, const rio_node *node, rio_num value,
                                     const char *fix) {
  rioA_flag(c, RIO_RULE_OVERFLOW, RIO_E_NONE, node->span, fix,
            "`%s` is too large for a number, and wraps to %s", rioA_quote(c, node->span).text,
            rioC_shown(value).text);
}

static void judge_literal(rio_checker *c, const rio_node *node) {
  if (node->overflowed && !takes_address(c->statement->command))
    report_overflow(c, node, node->number,
                    "if a bit pattern is meant, write it in hexadecimal, with `$`");
  else if (rioC_magnitude(node->number) <= COARSE_STEPS)
    judge_small_literal(c, node);
}

/* A constant index is held to the array's largest DM. On a model whose subroutines take arguments,
 * `a[-1]` is the length. */
RIO_COLD static void judge_index(rio_checker *c, const rio_node *node, rio_num value) {
  uint32_t length = rioA_known_length(c, node->name);
  int32_t index = rioC_whole(value);
  rio_name_text name = rioC_spelled(node->name);
  if (index == -1 && rioC_has(c->model, RIO_HAS_ARGUMENTS)) return;
  if (index < 0) {
    rioA_flag(c, RIO_RULE_INDEX, RIO_E_INDEX, node->left->span,
              index == -1 ? "index -1 gives the length only on newer motion controllers" : NULL,
              "index %d is outside `%s`: indexes start at 0", (int)index, name.text);
  } else if ((uint32_t)index >= length) {
    rio_text fix =
        rioA_say("use a lower index, or enlarge it with `DM %s[%lld]`", name.text, index + 1LL);
    rioA_flag(c, RIO_RULE_INDEX, RIO_E_INDEX, node->left->span, fix.text,
              "index %d is outside `%s`, whose elements are 0 to %u", (int)index, name.text,
              (unsigned)length - 1);
  }
}

/* An overflowed result is not called constant, so that it is reported once. */
static bool settle(rio_checker *c, const rio_node *node, rio_result result, rio_num *value) {
  if (result.overflowed)
    report_overflow(c, node, result.value, "divide first, or work in larger units");
  *value = result.value;
  return !result.overflowed && !result.error;
}

/* A function of the host's declares no range, and only a maths function has a constant result. */
static bool judge_function(rio_checker *c, const rio_node *node, rio_num *value) {
  rio_num argument;
  if (!rioA_judge_expression(c, node->left, &argument)) return false;
  if (node->index >= RIO_FN_COUNT) return false;
  const rio_field *field = &rioC_function_row(node->index)->argument;
  if (!rioA_judge_value(c, field, node->left, argument)) return false;
  if (!rioC_function_is_maths(node->index)) return false;
  return settle(c, node, rioC_maths(node->index, argument), value);
}

/* An operator has no span of its own, so it is looked for between its two sides. */
RIO_COLD static void report_double_equals(rio_checker *c, const rio_node *node) {
  uint32_t at = node->left->span.end;
  while (at < node->right->span.begin && c->input.text[at] != '=') at++;
  rio_text left = rioA_quote(c, node->left->span), right = rioA_quote(c, node->right->span);
  rio_text fix = rioA_say("write `%s=%s`", left.text, right.text);
  rio_span span = {at, at + 2};
  rio_kept_finding *kept = rioA_flag(c, RIO_RULE_DOUBLE_EQUALS, RIO_E_NONE, span, fix.text,
                                     "equality is written `=`; the manuals know no `==`");
  rioA_offer(c, kept, RIO_CERTAIN, span, "=");
}

static bool continues_chain(const rio_node *node) {
  return node->kind == RIO_NODE_BINARY && !node->bracketed;
}

/* Goes down a chain by itself, so that precedence is judged once, at the chain's top. */
static bool judge_binary(rio_checker *c, const rio_node *node, rio_num *value) {
  rio_num left = 0, right = 0;
  bool left_known = continues_chain(node->left) ? judge_binary(c, node->left, &left)
                                                : rioA_judge_expression(c, node->left, &left);
  bool right_known = rioA_judge_expression(c, node->right, &right);
  if (node->doubled) report_double_equals(c, node);
  if (!left_known || !right_known) rioA_judge_comparison(c, node);
  if (right_known && right == 0 && (node->op == RIO_DIV || node->op == RIO_MOD))
    rioA_flag(c, RIO_RULE_DIVIDE_BY_ZERO, RIO_E_RANGE, node->right->span, NULL,
              "this divisor is always zero");
  if (!left_known || !right_known) return false;
  return settle(c, node, rioC_apply(node->op, left, right), value);
}

bool rioA_judge_expression(rio_checker *c, const rio_node *node, rio_num *value) {
  RIO_ASSERT(rioP_is_expression(node));
  *value = node->number;
  switch (node->kind) {
  case RIO_NODE_NUMBER: judge_literal(c, node); return true;
  case RIO_NODE_LABEL: return true;
  case RIO_NODE_STRING:
    if (node->length > RIO_STRING_LENGTH)
      rioA_flag(c, RIO_RULE_LONG_STRING, RIO_E_NONE, node->span,
                "shorten it, or split it over two variables",
                "this string has %d characters, and a value holds only %d", node->length,
                RIO_STRING_LENGTH);
    return true;
  case RIO_NODE_VARIABLE: rioA_note_read(c, &c->variables, node); return false;
  case RIO_NODE_ELEMENT:
    rioA_note_read(c, &c->arrays, node);
    if (rioA_judge_expression(c, node->left, value)) judge_index(c, node, *value);
    return false;
  case RIO_NODE_LOCAL:
    if (node->left) rioA_judge_expression(c, node->left, value);
    return false;
  case RIO_NODE_FUNCTION: return judge_function(c, node, value);
  case RIO_NODE_NEGATE:
    if (!rioA_judge_expression(c, node->left, value)) return false;
    return settle(c, node, rioC_apply(RIO_SUB, 0, *value), value);
  case RIO_NODE_BINARY:
    if (continues_chain(node->left)) rioA_judge_precedence(c, node);
    return judge_binary(c, node, value);
  default: return false;
  }
}
