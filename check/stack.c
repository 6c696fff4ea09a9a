/* The call stack.
 *
 * Each statement has a level: the fewest calls that lead to it. A jump to a lower level has left a
 * subroutine, and it leaks if control can come round to the same jump again, that is, if both ends
 * are in one strongly connected component. ZS cuts the graph, since it forgets the stack. Any other
 * call within a component is recursion. The components have no cycles between them, so the deepest
 * nest of calls is a longest path. */
#include "check/graph.h"

typedef struct part {
  uint32_t order, low; /* Tarjan's numbers, from 1 */
  uint32_t component;  /* its first vertex, or RIO_ABSENT while it is open */
  uint32_t parent;
  uint32_t depth; /* these hold for a component, at its first vertex: calls that can follow, */
  bool loops;     /* whether a loop can, */
  bool reported;  /* and whether its leak or recursion has been told */
  bool guarded;   /* some condition leads out of the component */
  uint8_t edges_tried;
} part;

typedef struct analysis {
  rio_graph *graph;
  part *parts;
  uint32_t height, visited;
} analysis;

static uint32_t edge(const rio_vertex *v, int which) {
  if (v->move == RIO_MOVE_UNWIND || v->move == RIO_MOVE_UNSURE) return RIO_ABSENT;
  return which == 0 ? v->next : v->move == RIO_MOVE_START ? RIO_ABSENT : v->target;
}

static uint32_t calls_on(const rio_vertex *v, int which) {
  return which == 1 && v->move == RIO_MOVE_CALL;
}

/* ---- Levels ---- */

static uint32_t enqueue(rio_graph *graph, uint32_t at, uint32_t level, uint32_t end) {
  if (at == RIO_ABSENT || graph->vertices[at].level != RIO_ABSENT) return end;
  graph->vertices[at].level = level;
  graph->stack[end] = at;
  return end + 1;
}

static void find_levels(rio_graph *graph) {
  uint32_t end = 0;
  for (uint32_t i = 0; i < graph->entries.count; i++)
    end = enqueue(graph, graph->entries.items[i], 0, end);
  for (uint32_t level = 0, begin = 0; begin < end || level == 0; level++) {
    for (uint32_t i = begin; i < end; i++) {
      const rio_vertex *v = &graph->vertices[graph->stack[i]];
      if (v->next != RIO_ABSENT && !graph->vertices[v->next].handler)
        end = enqueue(graph, v->next, level, end);
      if (v->move == RIO_MOVE_ON || v->move == RIO_MOVE_JUMP)
        end = enqueue(graph, v->target, level, end);
    }
    for (uint32_t level_end = end; begin < level_end; begin++) {
      const rio_vertex *v = &graph->vertices[graph->stack[begin]];
      if (v->move == RIO_MOVE_CALL) end = enqueue(graph, v->target, level + 1, end);
    }
    for (uint32_t i = 0; level == 0 && i < graph->handlers.count; i++)
      end = enqueue(graph, graph->handlers.items[i], 1, end);
  }
}

/* ---- Components ---- */

static part *component_of(const analysis *a, uint32_t at) {
  return &a->parts[a->parts[at].component];
}

static bool is_conditional(const rio_statement *statement) {
  bool jumps = statement->command == RIO_CMD_JP || statement->command == RIO_CMD_JS;
  return statement->command == RIO_CMD_IF || (jumps && rio_field_at(statement, 1));
}

/* All that a component leads to has been closed before it. */
static void close_component(analysis *a, uint32_t root) {
  uint32_t top = a->height;
  do a->parts[a->graph->stack[--a->height]].component = root;
  while (a->graph->stack[a->height] != root);
  part *own = &a->parts[root];
  for (uint32_t i = a->height; i < top; i++) {
    uint32_t at = a->graph->stack[i];
    const rio_vertex *v = &a->graph->vertices[at];
    for (int which = 0; which < 2; which++) {
      if (edge(v, which) == RIO_ABSENT) continue;
      const part *other = component_of(a, edge(v, which));
      own->loops = own->loops || other == own || (other->loops && !calls_on(v, which));
      own->guarded = own->guarded || (other != own && is_conditional(&a->graph->statements[at]));
      if (other != own && other->depth + calls_on(v, which) > own->depth)
        own->depth = other->depth + calls_on(v, which);
    }
  }
}

static void open_vertex(analysis *a, uint32_t at, uint32_t parent) {
  a->visited++;
  a->parts[at] =
      (part){.order = a->visited, .low = a->visited, .component = RIO_ABSENT, .parent = parent};
  a->graph->stack[a->height++] = at;
}

/* Tarjan's algorithm, without recursion. */
static void find_components(analysis *a, uint32_t at) {
  for (open_vertex(a, at, RIO_ABSENT); at != RIO_ABSENT;) {
    part *here = &a->parts[at];
    if (here->edges_tried == 2) {
      if (here->low == here->order) close_component(a, at);
      at = here->parent;
      if (at != RIO_ABSENT && here->low < a->parts[at].low) a->parts[at].low = here->low;
      continue;
    }
    uint32_t to = edge(&a->graph->vertices[at], here->edges_tried++);
    if (to == RIO_ABSENT) continue;
    if (a->parts[to].order == 0) {
      open_vertex(a, to, at);
      at = to;
    } else if (a->parts[to].component == RIO_ABSENT && a->parts[to].order < here->low) {
      here->low = a->parts[to].order;
    }
  }
}

/* ---- Findings ---- */

static void judge_leak(const analysis *a, uint32_t at) {
  rio_graph *graph = a->graph;
  rio_checker *c = graph->checker;
  rio_vertex *v = &graph->vertices[at];
  bool jumps = v->move == RIO_MOVE_JUMP;
  uint32_t to = edge(v, jumps);
  if (to >= graph->count || v->level == RIO_ABSENT || graph->vertices[to].level >= v->level) return;
  bool comes_round = component_of(a, at) == component_of(a, to);
  bool leaves_handler = (v->marks & RIO_FROM_INTERRUPT) && graph->vertices[to].level == 0 &&
                        component_of(a, to)->loops;
  if (!comes_round && !leaves_handler) return;
  v->leaks = true;
  if (comes_round) component_of(a, at)->reported = true;
  c->statement = &graph->statements[jumps ? at : to];
  const char *routine = comes_round ? "subroutine" : "handler";
  if (jumps)
    rio_flag(c, RIO_RULE_STACK_LEAK, RIO_E_NONE, c->statement->span,
             "return in the usual way and let the caller decide, or put ZS before the jump",
             "this JP leaves a %s without returning; each time leaves a level on the stack, and "
             "the 17th is error 12",
             routine);
  else
    rio_flag(c, RIO_RULE_STACK_LEAK, RIO_E_NONE, c->statement->span,
             "end the routine above this line",
             "the %s above runs on into this code without returning; each time leaves a level on "
             "the stack, and the 17th is error 12",
             routine);
}

static void judge_recursion(const analysis *a, uint32_t at) {
  rio_checker *c = a->graph->checker;
  const rio_vertex *v = &a->graph->vertices[at];
  if (v->move != RIO_MOVE_CALL || v->target == RIO_ABSENT) return;
  part *component = component_of(a, at);
  if (component != component_of(a, v->target) || component->reported) return;
  /* Where subroutines have arguments and locals, recursion with a way out is a feature. */
  if (component->guarded && rio_has(c->model, RIO_HAS_ARGUMENTS)) return;
  component->reported = true;
  c->statement = &a->graph->statements[at];
  rio_flag(c, RIO_RULE_CALL_DEPTH, RIO_E_NONE, c->statement->span,
           "to repeat, use JP; if the depth is bounded, put `REM riovm: allow call-depth` above",
           "%s can come back to this JS before it returns, so calls may nest more than %d deep",
           rio_graph_routine(a->graph, v->target).text, RIO_STACK_DEPTH);
}

static void judge_depth(const analysis *a) {
  const rio_graph *graph = a->graph;
  rio_checker *c = graph->checker;
  uint32_t deepest = 0, call = 0;
  for (uint32_t at = 0; at < graph->count; at++) {
    const rio_vertex *v = &graph->vertices[at];
    if (v->move != RIO_MOVE_CALL || v->target == RIO_ABSENT || v->level != 0) continue;
    uint32_t depth = 1 + component_of(a, v->target)->depth;
    if (depth > deepest) {
      deepest = depth;
      call = at;
    }
  }
  const char *fix = "flatten a subroutine into its caller, or end it with JP in place of JS and EN";
  if (deepest > RIO_STACK_DEPTH) {
    c->statement = &graph->statements[call];
    rio_flag(c, RIO_RULE_CALL_DEPTH, RIO_E_NONE, c->statement->span, fix,
             "from here calls can nest %u deep, and level %d is error 12", (unsigned)deepest,
             RIO_STACK_DEPTH + 1);
    return;
  }
  for (uint32_t i = 0; i < graph->handlers.count; i++) {
    uint32_t handler = graph->handlers.items[i], own = 1 + component_of(a, handler)->depth;
    if (deepest + own <= RIO_STACK_DEPTH) continue;
    c->statement = &graph->statements[handler];
    rio_flag(c, RIO_RULE_CALL_DEPTH, RIO_E_NONE, c->statement->span, fix,
             "this handler adds %u to calls that can be %u deep already, and level %d is error 12",
             (unsigned)own, (unsigned)deepest, RIO_STACK_DEPTH + 1);
  }
}

void rio_judge_stack(rio_graph *graph) {
  rio_heap *heap = graph->checker->heap;
  analysis a = {.graph = graph, .parts = rio_alloc(heap, (graph->count + 1) * sizeof(part))};
  if (!a.parts) return;
  find_levels(graph);
  for (uint32_t i = 0; i < graph->handlers.count; i++)
    rio_spread(graph, graph->handlers.items[i], RIO_FROM_INTERRUPT, RIO_INTO_CALLS | RIO_UNTIL_ZS);
  for (uint32_t at = 0; at <= graph->count; at++)
    if (a.parts[at].order == 0) find_components(&a, at);
  for (uint32_t at = 0; at < graph->count; at++) judge_leak(&a, at);
  for (uint32_t at = 0; at < graph->count; at++) judge_recursion(&a, at);
  judge_depth(&a);
  rio_release(heap, a.parts);
}
