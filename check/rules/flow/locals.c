/* Locals that a subroutine reads, though no caller passes them and nothing in it sets them.
 *
 * Statements that lead to each other without a call are taken as one routine, since they may share
 * a level of the stack. A union-find over the graph's edges gives these routines. */
#include "check/rules/rules.h"

/* Besides a bit for each local that is passed or set. */
enum { IS_CALLED = 1 << RIO_LOCALS, EVERY_LOCAL = IS_CALLED - 1 };

typedef struct routines {
  rio_graph *graph;
  uint32_t *parents; /* the graph's scratch stack */
  uint16_t *facts;   /* of each routine, at its root */
} routines;

static uint32_t root_of(const routines *r, uint32_t at) {
  while (r->parents[at] != at) {
    r->parents[at] = r->parents[r->parents[at]];
    at = r->parents[at];
  }
  return at;
}

/* Running off the program's end joins nothing. */
static void join(const routines *r, uint32_t from, uint32_t to) {
  if (to < r->graph->count) r->parents[root_of(r, to)] = root_of(r, from);
}

static unsigned bit_of(const rio_node *node) {
  return node && node->kind == RIO_NODE_LOCAL && !node->left ? 1U << node->index : 0;
}

/* Notes what a call passes to its target, and what it lets that set by reference. */
static void note_call(const routines *r, uint32_t at) {
  const rio_vertex *v = &r->graph->vertices[at];
  const rio_node *call = r->graph->statements[at].fields;
  unsigned passed = v->move == RIO_MOVE_CALL ? IS_CALLED : 0, local = 0;
  for (const rio_node *node = call->kind == RIO_NODE_CALL ? call->right : NULL; node;
       node = node->next) {
    if (node->kind != RIO_NODE_EMPTY) passed |= 1U << local;
    if (node->kind == RIO_NODE_REFERENCE) r->facts[root_of(r, at)] |= (uint16_t)bit_of(node->left);
    local++;
  }
  if (v->target != RIO_ABSENT) r->facts[root_of(r, v->target)] |= (uint16_t)passed;
}

static void note_statement(const routines *r, uint32_t at) {
  const rio_statement *statement = &r->graph->statements[at];
  rio_move move = r->graph->vertices[at].move;
  if (statement->fault)
    r->facts[root_of(r, at)] |= EVERY_LOCAL;
  else if (statement->kind == RIO_STATEMENT_ASSIGN)
    r->facts[root_of(r, at)] |= (uint16_t)bit_of(statement->target);
  else if (move == RIO_MOVE_CALL || move == RIO_MOVE_JUMP)
    note_call(r, at);
}

/* A local is reported at its first read, and then counts as set. */
static void judge_reads(const routines *r, uint32_t at, const rio_node *node) {
  uint16_t *facts = &r->facts[root_of(r, at)];
  for (; node; node = node->next) {
    if (node->kind == RIO_NODE_LOCAL && !(*facts >> node->index & 1)) {
      *facts |= (uint16_t)(1U << node->index);
      rioA_flag(r->graph->checker, RIO_RULE_UNSET_LOCAL, RIO_E_NONE, node->span,
                rioA_say("pass it as argument %d, or set it first", node->index + 1).text,
                "`^%c` is read, but no caller passes it and nothing in the subroutine sets it",
                'a' + node->index);
    }
    judge_reads(r, at, node->left);
    judge_reads(r, at, node->right);
  }
}

/* A call that is at fault or computed might pass anything to any routine. */
static bool knows_every_call(const rio_graph *graph) {
  for (uint32_t at = 0; at < graph->count; at++) {
    const rio_statement *statement = &graph->statements[at];
    if (statement->fault && statement->command == RIO_CMD_JS &&
        statement->fault->rule != RIO_RULE_UNKNOWN_LABEL)
      return false;
  }
  return !graph->computed;
}

void rioA_judge_locals(rio_graph *graph) {
  rio_checker *c = graph->checker;
  if (!rioC_has(c->model, RIO_HAS_ARGUMENTS) || !knows_every_call(graph)) return;
  routines r = {graph, graph->stack, rioC_alloc(c->heap, (graph->count + 1) * sizeof *r.facts)};
  if (!r.facts) return;
  for (uint32_t at = 0; at <= graph->count; at++) r.parents[at] = at;
  for (uint32_t at = 0; at < graph->count; at++) {
    const rio_vertex *v = &graph->vertices[at];
    join(&r, at, v->next);
    if (v->move != RIO_MOVE_CALL && v->move != RIO_MOVE_START) join(&r, at, v->target);
  }
  for (uint32_t at = 0; at < graph->count; at++) note_statement(&r, at);
  for (uint32_t at = 0; at < graph->count; at++) {
    c->statement = &graph->statements[at];
    if (c->statement->fault || !(r.facts[root_of(&r, at)] & IS_CALLED)) continue;
    judge_reads(&r, at, c->statement->target);
    judge_reads(&r, at, c->statement->fields);
  }
  rioC_release(c->heap, r.facts);
}
