/* Loop counters that two threads share. Variables are global, so each loop then spoils the other's
 * count. A counter is set just above a loop, and is both stepped and tested inside it. A count that
 * one thread raises and another lowers on purpose is not set anew for each loop. */
#include "check/rules/rules.h"

/* How many statements above a loop's label its counter may be set. */
enum { SETTING_UP = 8 };

/* The loops that have counted with a variable so far. */
typedef struct counter {
  const rio_statement *step; /* the first, or NULL */
  unsigned threads;
  bool reported;
} counter;

static bool assigns(const rio_statement *statement, rio_name name) {
  return !statement->fault && statement->kind == RIO_STATEMENT_ASSIGN &&
         statement->target->kind == RIO_NODE_VARIABLE && statement->target->name == name;
}

/* The variable of `n=n+1` or `n=n-k`, or 0. */
static rio_name stepped_by(const rio_statement *statement) {
  const rio_node *sum = statement->fields;
  if (statement->fault || statement->kind != RIO_STATEMENT_ASSIGN || sum->kind != RIO_NODE_BINARY ||
      (sum->op != RIO_ADD && sum->op != RIO_SUB) || sum->left->kind != RIO_NODE_VARIABLE)
    return 0;
  return assigns(statement, sum->left->name) ? sum->left->name : 0;
}

static bool tests(const rio_statement *statement, rio_name name) {
  if (statement->fault || (statement->command != RIO_CMD_IF && statement->command != RIO_CMD_JP))
    return false;
  const rio_node *condition = rioP_field_at(statement, statement->command == RIO_CMD_JP ? 1 : 0);
  return condition && rioA_reads(condition, name);
}

/* The loop runs from `top` to `bottom`. */
static bool is_counter(const rio_graph *graph, rio_name name, uint32_t top, uint32_t bottom) {
  bool is_set = false, is_tested = false;
  for (uint32_t at = top; at > 0 && top - at < SETTING_UP && graph->vertices[at - 1].next == at;
       at--)
    if (assigns(&graph->statements[at - 1], name)) is_set = true;
  for (uint32_t at = top; is_set && at <= bottom && rioA_afford(graph->checker, 1); at++)
    if (tests(&graph->statements[at], name)) is_tested = true;
  return is_tested;
}

static void note_counter(rio_checker *c, counter *uses, unsigned threads) {
  if (!uses->step) uses->step = c->statement;
  uses->threads |= threads;
  unsigned others = uses->threads & (uses->threads - 1);
  if (!others || uses->reported) return;
  uses->reported = true;
  rio_text where = uses->step == c->statement
                       ? rioA_say("here")
                       : rioA_say("here and on line %d", rioA_line_of(c, uses->step->span.begin));
  rioA_flag(c, RIO_RULE_SHARED_COUNTER, RIO_E_NONE, c->statement->target->span,
            "give each thread a counter of its own",
            "threads %d and %d both count a loop with `%s`, %s", rioA_first_thread(uses->threads),
            rioA_first_thread(others), rioC_spelled(c->statement->target->name).text, where.text);
}

static void judge_loop(rio_graph *graph, counter *counters, uint32_t top, uint32_t bottom) {
  rio_checker *c = graph->checker;
  for (uint32_t at = top; at < bottom && rioA_afford(c, 1); at++) {
    rio_name name = stepped_by(&graph->statements[at]);
    uint32_t index = name ? rioC_names_find(&c->variables.names, name) : RIO_ABSENT;
    if (index == RIO_ABSENT || !is_counter(graph, name, top, bottom)) continue;
    c->statement = &graph->statements[at];
    note_counter(c, &counters[index], rioA_rival_threads(&graph->vertices[bottom]));
  }
}

void rioA_judge_counters(rio_graph *graph) {
  rio_checker *c = graph->checker;
  counter *counters = rioC_alloc(c->heap, (c->variables.list.count + 1) * sizeof *counters);
  for (uint32_t at = 0; counters && at < graph->count; at++) {
    const rio_vertex *v = &graph->vertices[at];
    if (v->move == RIO_MOVE_JUMP && v->target < at && rioA_rival_threads(v))
      judge_loop(graph, counters, v->target, at);
  }
  rioC_release(c->heap, counters);
}
