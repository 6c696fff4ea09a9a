/* The call stack.
 *
 * Each statement has a level: the fewest calls that lead to it. A jump to a lower level has left a
 * subroutine, and it leaks if control can come round to the same jump again, that is, if both ends
 * are in one strongly connected component. ZS cuts the graph, since it forgets the stack. Any other
 * call within a component is recursion. The components have no cycles between them, so the deepest
 * nest of calls is a longest path. */
#include "check/rules/rules.h"

/* A vertex has two edges at most. */
enum { TO_NEXT, TO_TARGET, EDGES };

/* What is known of a vertex. */
typedef struct part {
  uint32_t order, low; /* Tarjan's numbers, from 1 */
  uint32_t component;  /* its first vertex, or RIO_ABSENT while it is open */
  uint32_t parent;     /* the vertex that the search came from, or RIO_ABSENT */
  uint8_t edges_tried;
  /* The rest are true of a whole component, and are kept at its first vertex. */
  bool loops;     /* it is a loop, or leads to one without a call */
  bool reported;  /* its leak or its recursion has been told */
  bool guarded;   /* some condition leads out of it */
  uint32_t depth; /* the deepest nest of calls that can follow */
} part;

typedef struct analysis {
  rio_graph *graph;
  part *parts;     /* one for each vertex */
  uint32_t height; /* of the graph's stack, which holds the vertices of open components */
  uint32_t visited;
} analysis;

/* Where an edge leads, or RIO_ABSENT. None leads past ZS or into XQ, since each starts a new
 * stack. */
static uint32_t edge(const rio_vertex *v, int which) {
  if (v->move == RIO_MOVE_UNWIND || v->move == RIO_MOVE_UNSURE) return RIO_ABSENT;
  if (which == TO_NEXT) return v->next;
  return v->move == RIO_MOVE_START ? RIO_ABSENT : v->target;
}

/* How many levels an edge adds to the stack. */
static uint32_t calls_on(const rio_vertex *v, int which) {
  return which == TO_TARGET && v->move == RIO_MOVE_CALL ? 1 : 0;
}

/* ---- Levels ---- */

/* Gives a vertex its level and queues it, unless it has one. Returns the queue's new end. */
static uint32_t enqueue(rio_graph *graph, uint32_t at, uint32_t level, uint32_t end) {
  if (at == RIO_ABSENT || graph->vertices[at].level != RIO_ABSENT) return end;
  graph->vertices[at].level = level;
  graph->stack[end] = at;
  return end + 1;
}

/* Gives `level` to all that the vertices queued from `begin` on lead to without a call. Returns the
 * queue's new end. Running on into a handler has a finding of its own, and is not followed. */
static uint32_t fill_level(rio_graph *graph, uint32_t level, uint32_t begin, uint32_t end) {
  for (uint32_t i = begin; i < end; i++) {
    const rio_vertex *v = &graph->vertices[graph->stack[i]];
    RIO_ASSERT(v->level == level);
    if (v->next != RIO_ABSENT && !graph->vertices[v->next].handler)
      end = enqueue(graph, v->next, level, end);
    if (v->move == RIO_MOVE_ON || v->move == RIO_MOVE_JUMP)
      end = enqueue(graph, v->target, level, end);
  }
  return end;
}

/* A breadth-first search, with the graph's stack as its queue. Each level is finished before any of
 * its calls is followed, so a vertex gets the lowest that it can have. */
static void find_levels(rio_graph *graph) {
  uint32_t begin = 0, end = 0;
  for (uint32_t i = 0; i < graph->entries.count; i++)
    end = enqueue(graph, graph->entries.items[i], 0, end);
  for (uint32_t level = 0; begin < end || level == 0; level++) {
    const uint32_t level_end = fill_level(graph, level, begin, end);
    end = level_end;
    for (uint32_t i = begin; i < level_end; i++) {
      const rio_vertex *v = &graph->vertices[graph->stack[i]];
      if (v->move == RIO_MOVE_CALL) end = enqueue(graph, v->target, level + 1, end);
    }
    begin = level_end;
    /* An interrupt is a call that the controller makes. */
    for (uint32_t i = 0; level == 0 && i < graph->handlers.count; i++)
      end = enqueue(graph, graph->handlers.items[i], 1, end);
  }
}

/* ---- Components ---- */

static part *component_of(const analysis *a, uint32_t at) {
  RIO_ASSERT(a->parts[at].order != 0 && a->parts[at].component != RIO_ABSENT);
  return &a->parts[a->parts[at].component];
}

static bool is_conditional(const rio_statement *statement) {
  bool jumps = statement->command == RIO_CMD_JP || statement->command == RIO_CMD_JS;
  return statement->command == RIO_CMD_IF || (jumps && rioP_field_at(statement, 1));
}

/* Adds to a component what one of its vertices leads to. */
static void follow_edges(const analysis *a, part *own, uint32_t at) {
  const rio_vertex *v = &a->graph->vertices[at];
  for (int which = 0; which < EDGES; which++) {
    uint32_t to = edge(v, which);
    if (to == RIO_ABSENT) continue;
    const part *other = component_of(a, to);
    if (other == own) {
      own->loops = true;
      continue;
    }
    uint32_t calls = calls_on(v, which);
    if (other->loops && calls == 0) own->loops = true;
    if (is_conditional(&a->graph->statements[at])) own->guarded = true;
    if (other->depth + calls > own->depth) own->depth = other->depth + calls;
  }
}

/* Takes a component off the stack, from its top down to `root`. All that it leads to has been
 * closed before it, so its depth is final. */
static void close_component(analysis *a, uint32_t root) {
  const uint32_t *stack = a->graph->stack;
  const uint32_t top = a->height;
  do {
    RIO_ASSERT(a->height > 0);
    a->height--;
    a->parts[stack[a->height]].component = root;
  } while (stack[a->height] != root);
  for (uint32_t i = a->height; i < top; i++) follow_edges(a, &a->parts[root], stack[i]);
}

static void open_vertex(analysis *a, uint32_t at, uint32_t parent) {
  a->visited++;
  a->parts[at] =
      (part){.order = a->visited, .low = a->visited, .component = RIO_ABSENT, .parent = parent};
  a->graph->stack[a->height] = at;
  a->height++;
}

/* Tarjan's algorithm. It goes back by `parent` and not by recursion, since a path may be as long as
 * the program. */
static void find_components(analysis *a, uint32_t at) {
  open_vertex(a, at, RIO_ABSENT);
  while (at != RIO_ABSENT) {
    part *here = &a->parts[at];
    if (here->edges_tried == EDGES) {
      if (here->low == here->order) close_component(a, at);
      at = here->parent;
      if (at != RIO_ABSENT && here->low < a->parts[at].low) a->parts[at].low = here->low;
      continue;
    }
    uint32_t to = edge(&a->graph->vertices[at], here->edges_tried);
    here->edges_tried++;
    if (to == RIO_ABSENT) continue;
    if (a->parts[to].order == 0) {
      open_vertex(a, to, at);
      at = to;
    } else if (a->parts[to].component == RIO_ABSENT && a->parts[to].order < here->low) {
      here->low = a->parts[to].order;
    }
  }
  RIO_ASSERT(a->height == 0);
}

/* ---- Findings ---- */

/* Reports a step down to a lower level that can happen again and again. A handler needs no way back
 * to its own code for that: it is enough that the thread stays alive for the next interrupt. */
static void judge_leak(const analysis *a, uint32_t at) {
  rio_graph *graph = a->graph;
  rio_checker *c = graph->checker;
  rio_vertex *v = &graph->vertices[at];
  bool jumps = v->move == RIO_MOVE_JUMP;
  uint32_t to = edge(v, jumps ? TO_TARGET : TO_NEXT);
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
    rioA_flag(c, RIO_RULE_STACK_LEAK, RIO_E_NONE, c->statement->span,
              "return in the usual way and let the caller decide, or put ZS before the jump",
              "this JP leaves a %s without returning; each time leaves a level on the stack, and "
              "the 17th is error 12",
              routine);
  else
    rioA_flag(c, RIO_RULE_STACK_LEAK, RIO_E_NONE, c->statement->span,
              "end the routine above this line",
              "the %s above runs on into this code without returning; each time leaves a level on "
              "the stack, and the 17th is error 12",
              routine);
}

/* A component that leaks has a call in its cycle too, and is not reported twice. */
static void judge_recursion(const analysis *a, uint32_t at) {
  rio_checker *c = a->graph->checker;
  const rio_vertex *v = &a->graph->vertices[at];
  if (v->move != RIO_MOVE_CALL || v->target == RIO_ABSENT) return;
  part *component = component_of(a, at);
  if (component != component_of(a, v->target) || component->reported) return;
  /* Where subroutines have arguments and locals, recursion with a way out is a feature. */
  if (component->guarded && rioC_has(c->model, RIO_HAS_ARGUMENTS)) return;
  component->reported = true;
  c->statement = &a->graph->statements[at];
  rioA_flag(c, RIO_RULE_CALL_DEPTH, RIO_E_NONE, c->statement->span,
            "to repeat, use JP; if the depth is bounded, put `REM riovm: allow call-depth` above",
            "%s can come back to this JS before it returns, so calls may nest more than %d deep",
            rioA_graph_routine(a->graph, v->target).text, RIO_STACK_DEPTH);
}

/* Reports the deepest nest of calls if it is too deep, or else each handler that would be too deep
 * on top of it. */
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
  static const char fix[] =
      "flatten a subroutine into its caller, or end it with JP in place of JS and EN";
  if (deepest > RIO_STACK_DEPTH) {
    c->statement = &graph->statements[call];
    rioA_flag(c, RIO_RULE_CALL_DEPTH, RIO_E_NONE, c->statement->span, fix,
              "from here calls can nest %u deep, and level %d is error 12", (unsigned)deepest,
              RIO_STACK_DEPTH + 1);
    return;
  }
  for (uint32_t i = 0; i < graph->handlers.count; i++) {
    uint32_t handler = graph->handlers.items[i], own = 1 + component_of(a, handler)->depth;
    if (deepest + own <= RIO_STACK_DEPTH) continue;
    c->statement = &graph->statements[handler];
    rioA_flag(c, RIO_RULE_CALL_DEPTH, RIO_E_NONE, c->statement->span, fix,
              "this handler adds %u to calls that can be %u deep already, and level %d is error 12",
              (unsigned)own, (unsigned)deepest, RIO_STACK_DEPTH + 1);
  }
}

void rioA_judge_stack(rio_graph *graph) {
  rio_heap *heap = graph->checker->heap;
  analysis a = {.graph = graph, .parts = rioC_alloc(heap, (graph->count + 1) * sizeof(part))};
  if (!a.parts) return;
  find_levels(graph);
  for (uint32_t i = 0; i < graph->handlers.count; i++)
    rioA_spread(graph, graph->handlers.items[i], RIO_FROM_INTERRUPT, RIO_INTO_CALLS | RIO_UNTIL_ZS);
  for (uint32_t at = 0; at <= graph->count; at++)
    if (a.parts[at].order == 0) find_components(&a, at);
  for (uint32_t at = 0; at < graph->count; at++) judge_leak(&a, at);
  for (uint32_t at = 0; at < graph->count; at++) judge_recursion(&a, at);
  judge_depth(&a);
  rioC_release(heap, a.parts);
}
