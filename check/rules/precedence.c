/* A chain of operators runs left to right. This finds those that a reader would group otherwise.
 *
 * Each operator gets the rank that it has in school arithmetic. The two readings can differ only if
 * the rank rises somewhere along the chain. Even then there is no finding if they can be shown to
 * give the same value. */
#include "check/rules/rules.h"

enum { MOST_TERMS = RIO_LONGEST_STATEMENT / 2 + 1, MOST_TRIED_BITS = 4, LONGEST_SHOWN = 120 };

/* The usual order, loosest first. `&` and `|` bind loosely when they join conditions, as in
 * `a>1&b>2`, and tightly when they mask, as in `flags&4>0`. */
typedef enum rank { EITHER, BOTH, COMPARISON, MERGE, MASK, SUM, PRODUCT } rank;

/* Operator i stands before term i; the first has none. */
typedef struct chain {
  const rio_checker *checker;
  int count;
  const rio_node *terms[MOST_TERMS];
  uint8_t ops[MOST_TERMS], ranks[MOST_TERMS];
  rio_num values[MOST_TERMS]; /* of the terms, in the case that is being tried */
} chain;

/* Whether it is a comparison, or several that are joined, and so gives 0 or 1. */
static bool is_condition(const rio_node *node) {
  if (node->kind != RIO_NODE_BINARY) return false;
  if (node->op != RIO_AND && node->op != RIO_OR) return rioC_is_comparison(node->op);
  return is_condition(node->right);
}

static rank rank_of(rio_operator op, bool after_condition) {
  if (rioC_is_comparison(op)) return COMPARISON;
  if (op == RIO_AND) return after_condition ? BOTH : MASK;
  if (op == RIO_OR) return after_condition ? EITHER : MERGE;
  return op == RIO_ADD || op == RIO_SUB ? SUM : PRODUCT;
}

/* The tree leans left, so its top is the chain's last operator. */
static void read_chain(chain *ch, const rio_node *top) {
  RIO_ASSERT(top->kind == RIO_NODE_BINARY);
  const rio_node *node = top->left;
  ch->count = 2;
  while (node->kind == RIO_NODE_BINARY && !node->bracketed) {
    node = node->left;
    ch->count++;
  }
  RIO_ASSERT(ch->count <= MOST_TERMS);
  ch->terms[0] = node;
  node = top;
  for (int i = ch->count - 1; i > 0; i--) {
    ch->terms[i] = node->right;
    ch->ops[i] = node->op;
    node = node->left;
  }
}

/* In a chain that compares, `&` and `|` join conditions from the first condition on. */
static void rank_chain(chain *ch) {
  bool compares = false;
  for (int i = 1; i < ch->count; i++)
    if (rioC_is_comparison(ch->ops[i])) compares = true;
  bool after_condition = false;
  for (int i = 1; i < ch->count; i++) {
    if (compares && is_condition(ch->terms[i - 1])) after_condition = true;
    ch->ranks[i] = (uint8_t)rank_of(ch->ops[i], after_condition);
    if (ch->ranks[i] == COMPARISON) after_condition = true;
  }
}

/* Whether a reader would do operator i before the one on its left. */
static bool rises(const chain *ch, int i) { return i > 1 && ch->ranks[i] > ch->ranks[i - 1]; }

/* The operator that the usual reading does last, among terms `first` to `last`. */
static int loosest(const chain *ch, int first, int last) {
  int found = last;
  for (int i = last; i > first; i--)
    if (ch->ranks[i] < ch->ranks[found]) found = i;
  return found;
}

static rio_num usual_value(const chain *ch, int first, int last) {
  if (first == last) return ch->values[first];
  int split = loosest(ch, first, last);
  rio_num left = usual_value(ch, first, split - 1), right = usual_value(ch, split, last);
  return rioC_apply(ch->ops[split], left, right).value;
}

static rio_num actual_value(const chain *ch) {
  rio_num value = ch->values[0];
  for (int i = 1; i < ch->count; i++) value = rioC_apply(ch->ops[i], value, ch->values[i]).value;
  return value;
}

static bool is_bit(const rio_node *node) {
  if (node->kind == RIO_NODE_BINARY) return rioC_is_comparison(node->op);
  return node->kind == RIO_NODE_FUNCTION && (node->index == RIO_FN_IN || node->index == RIO_FN_OUT);
}

/* If every term is a constant or a bit, all cases can be tried. This sets the constants' values,
 * and lists the terms that are bits. It gives their number, or -1 if the cases are too many. */
static int find_bits(chain *ch, int bits[MOST_TRIED_BITS]) {
  int count = 0;
  for (int i = 0; i < ch->count; i++) {
    rio_result result;
    if (rioP_constant(ch->checker->model, ch->terms[i], &result))
      ch->values[i] = result.value;
    else if (is_bit(ch->terms[i]) && count < MOST_TRIED_BITS)
      bits[count++] = i;
    else
      return -1;
  }
  return count;
}

static bool always_agree(chain *ch, const int *bits, int count) {
  for (unsigned pattern = 0; pattern < 1U << count; pattern++) {
    for (int i = 0; i < count; i++) ch->values[bits[i]] = RIO_NUM(pattern >> i & 1);
    if (actual_value(ch) != usual_value(ch, 0, ch->count - 1)) return false;
  }
  return true;
}

RIO_COLD static void write_term(const chain *ch, int i, rio_text *out) {
  rioA_add(out, "%s", rioA_quote(ch->checker, ch->terms[i]->span).text);
}

/* Writes terms `first` to `last` with the brackets that make the controller read them the usual
 * way. */
static void write_usual(const chain *ch, int first, int last, bool bracketed, rio_text *out) {
  if (first == last) {
    write_term(ch, first, out);
    return;
  }
  int split = loosest(ch, first, last);
  bool mixed = split - 1 > first && ch->ranks[loosest(ch, first, split - 1)] != ch->ranks[split];
  if (bracketed) rioA_add(out, "(");
  write_usual(ch, first, split - 1, mixed, out);
  rioA_add(out, "%s", rioC_operator_text(ch->ops[split]));
  write_usual(ch, split, last, true, out);
  if (bracketed) rioA_add(out, ")");
}

/* Writes the chain with brackets that change nothing, and show how the controller reads it. */
static void write_actual(const chain *ch, rio_text *out) {
  for (int i = 1; i < ch->count; i++)
    if (rises(ch, i)) rioA_add(out, "(");
  for (int i = 0; i < ch->count; i++) {
    if (i > 0) rioA_add(out, "%s%s", rises(ch, i) ? ")" : "", rioC_operator_text(ch->ops[i]));
    write_term(ch, i, out);
  }
}

/* `t>hi+2` is 2 or 3. */
static bool is_always_true(const chain *ch) {
  int last = ch->count - 1;
  return ch->ranks[last - 1] == COMPARISON && ch->ops[last] == RIO_ADD &&
         ch->terms[last]->kind == RIO_NODE_NUMBER && ch->terms[last]->number > 0;
}

/* The edit leaves any brackets around the whole chain as they are. */
static void offer(rio_checker *c, rio_kept_finding *kept, const chain *ch, rio_text meant) {
  rio_span terms = {ch->terms[0]->span.begin, ch->terms[ch->count - 1]->span.end};
  rioA_offer(c, kept, RIO_LIKELY, terms, meant.text);
}

/* Shows both readings, unless the chain is too long for a message to hold them. */
RIO_COLD static void report_grouping(rio_checker *c, chain *ch, rio_span span) {
  int bits[MOST_TRIED_BITS], bit_count = find_bits(ch, bits);
  if (bit_count >= 0 && always_agree(ch, bits, bit_count)) return;
  if (span.end - span.begin > LONGEST_SHOWN) {
    rioA_flag(c, RIO_RULE_PRECEDENCE, RIO_E_NONE, span, "bracket what is meant to be done first",
              "operators run left to right, which is not how this would usually be read");
    return;
  }
  rio_text actual = {""}, usual = {""}, outcome = {""};
  write_actual(ch, &actual);
  write_usual(ch, 0, ch->count - 1, false, &usual);
  if (bit_count == 0)
    outcome = rioA_say(": it gives %s, not %s", rioC_shown(actual_value(ch)).text,
                       rioC_shown(usual_value(ch, 0, ch->count - 1)).text);
  else if (is_always_true(ch))
    outcome = rioA_say(", and is always true");
  rio_kept_finding *kept = rioA_flag(
      c, RIO_RULE_PRECEDENCE, RIO_E_NONE, span,
      rioA_say("write `%s`, or `%s` if that is what you mean", usual.text, actual.text).text,
      "operators run left to right, so this is `%s`, not `%s`%s", actual.text, usual.text,
      outcome.text);
  offer(c, kept, ch, usual);
}

/* `a&b|c` runs as it would in C, but its author may as well have meant `a&(b|c)`. With a number
 * among its terms it is packing bits, and is left alone. */
static int mixed_at(const chain *ch) {
  for (int i = 0; i < ch->count; i++)
    if (ch->terms[i]->kind == RIO_NODE_NUMBER) return 0;
  for (int i = 2; i < ch->count; i++)
    if (ch->ops[i - 1] == RIO_AND && ch->ops[i] == RIO_OR) return i;
  return 0;
}

/* Operator `at` is the first `|`. */
RIO_COLD static void report_mixing(rio_checker *c, const chain *ch, int at, rio_span span) {
  rio_text actual = {"("}, other = {""};
  for (int i = 0; i < ch->count; i++) {
    const char *op = i > 0 ? rioC_operator_text(ch->ops[i]) : "";
    rioA_add(&actual, "%s%s", i == at ? ")" : "", op);
    rioA_add(&other, "%s%s", op, i == at - 1 ? "(" : "");
    write_term(ch, i, &actual);
    write_term(ch, i, &other);
  }
  rioA_add(&other, ")");
  rio_text fix = rioA_say("bracket what is meant to be done first"), reading = {""};
  if (span.end - span.begin <= LONGEST_SHOWN) {
    fix = rioA_say("write `%s`, or `%s` if that is what you mean", other.text, actual.text);
    reading = rioA_say(", so this is `%s`, not `%s`", actual.text, other.text);
  }
  offer(c,
        rioA_flag(c, RIO_RULE_PRECEDENCE, RIO_E_NONE, span, fix.text,
                  "`&` and `|` are mixed with no brackets%s", reading.text),
        ch, other);
}

/* `1<x<5`, which mathematics reads as two comparisons. */
RIO_COLD static void report_between(rio_checker *c, const chain *ch, rio_span span) {
  rio_text low = rioA_quote(c, ch->terms[0]->span), middle = rioA_quote(c, ch->terms[1]->span),
           high = rioA_quote(c, ch->terms[2]->span);
  const char *first = rioC_operator_text(ch->ops[1]), *second = rioC_operator_text(ch->ops[2]);
  rio_text meant =
      rioA_say("(%s%s%s)&(%s%s%s)", low.text, first, middle.text, middle.text, second, high.text);
  rio_kept_finding *kept =
      rioA_flag(c, RIO_RULE_PRECEDENCE, RIO_E_NONE, span, rioA_say("write `%s`", meant.text).text,
                "operators run left to right, so this is `(%s%s%s)%s%s`, which compares a 0 or a 1",
                low.text, first, middle.text, second, high.text);
  offer(c, kept, ch, meant);
}

/* `a<b=0` is left alone, since it is a known way to write "not". */
static bool is_between(const chain *ch) {
  if (ch->count != 3 || ch->ranks[1] != COMPARISON || ch->ranks[2] != COMPARISON) return false;
  return ch->ops[2] != RIO_EQ && ch->ops[2] != RIO_NE;
}

void rioA_judge_precedence(rio_checker *c, const rio_node *top) {
  chain ch; /* It is large and most chains are short, so it is not cleared. */
  ch.checker = c;
  read_chain(&ch, top);
  rank_chain(&ch);
  bool regroups = false;
  for (int i = 2; i < ch.count; i++)
    if (rises(&ch, i)) regroups = true;
  if (regroups)
    report_grouping(c, &ch, top->span);
  else if (is_between(&ch))
    report_between(c, &ch, top->span);
  else if (mixed_at(&ch))
    report_mixing(c, &ch, mixed_at(&ch), top->span);
}
