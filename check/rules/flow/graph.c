#include "check/rules/flow/graph.h"

#include <string.h>

#include "check/hints/hints.h"

uint32_t rioA_graph_automatic(const rio_graph *graph, rio_routine_id routine) {
  const rio_checker *c = graph->checker;
  const rio_subroutine *row = rio_subroutine_at(routine);
  uint32_t line = rioP_label_line(c->labels, rioC_name_of(row->label));
  if (line == RIO_ABSENT || !rioC_has(c->model, row->dialects)) return RIO_ABSENT;
  return graph->line_starts[line];
}

uint16_t rioA_handlers_ended_by(const char *mnemonic) {
  if (strcmp(mnemonic, "RI") == 0) return RIO_FROM_RI_HANDLER;
  if (strcmp(mnemonic, "RE") == 0) return RIO_FROM_RE_HANDLER;
  RIO_ASSERT(strcmp(mnemonic, "EN") == 0);
  return RIO_FROM_EN_HANDLER;
}

rio_text rioA_graph_routine(const rio_graph *graph, uint32_t at) {
  RIO_ASSERT(at < graph->count);
  while (at > 0 && graph->statements[at].kind != RIO_STATEMENT_LABEL &&
         rioA_afford(graph->checker, 1))
    at--;
  const rio_statement *label = &graph->statements[at];
  if (label->kind != RIO_STATEMENT_LABEL || label->fault) return rioA_say("this code");
  return rioA_say("`#%s`", rioC_spelled(label->target->name).text);
}

/* ---- Building -------------------------------------------------------------------------------- */

/* Where a JP, JS or XQ leads, or RIO_ABSENT if there is no such line or it is not a constant. */
static uint32_t target_of(rio_graph *graph, const rio_statement *statement) {
  int32_t line;
  if (rioA_known_field(graph->checker, statement, 0, 0, &line))
    return line >= 0 && line < graph->checker->usage.lines ? graph->line_starts[line] : RIO_ABSENT;
  /* `XQ _ED3,_ED1,1` only goes back to where a thread was. */
  const rio_node *target = rioP_field_at(statement, 0);
  if (target->kind != RIO_NODE_OPERAND || target->operand.id != RIO_OP_ED) graph->computed = true;
  return RIO_ABSENT;
}

/* A bare HX halts every thread, and so do a RIO's ST and AB, unless it is `AB 1`. */
static bool stops_all(const rio_graph *graph, const rio_statement *statement) {
  int32_t choice;
  if (statement->command != RIO_CMD_AB) return !rioP_field_at(statement, 0);
  return rioA_known_field(graph->checker, statement, 0, 0, &choice) && choice == 0;
}

static rio_move move_of(const rio_statement *statement) {
  switch (statement->command) {
  case RIO_CMD_JP: return RIO_MOVE_JUMP;
  case RIO_CMD_JS: return RIO_MOVE_CALL;
  case RIO_CMD_XQ: return RIO_MOVE_START;
  case RIO_CMD_ZS: return RIO_MOVE_UNWIND;
  case RIO_CMD_EN:
  case RIO_CMD_DMC_EN:
  case RIO_CMD_RI:
  case RIO_CMD_DMC_RI:
  case RIO_CMD_RE: return RIO_MOVE_RETURN;
  default: return statement->kind == RIO_STATEMENT_UNKNOWN ? RIO_MOVE_UNSURE : RIO_MOVE_ON;
  }
}

static bool has_target(rio_move move) {
  return move == RIO_MOVE_JUMP || move == RIO_MOVE_CALL || move == RIO_MOVE_START;
}

static rio_vertex vertex_for(rio_graph *graph, uint32_t at) {
  const rio_statement *statement = &graph->statements[at];
  const unsigned id = statement->command;
  rio_move move = move_of(statement);
  /* A jump or a return that is at fault might have been meant to go anywhere. */
  if (statement->fault && (has_target(move) || move == RIO_MOVE_RETURN)) move = RIO_MOVE_UNSURE;
  rio_vertex v = {.next = at + 1, .target = RIO_ABSENT, .level = RIO_ABSENT, .move = (uint8_t)move};
  if (has_target(move)) {
    v.target = target_of(graph, statement);
    if (move == RIO_MOVE_JUMP && !rioP_field_at(statement, 1)) v.next = RIO_ABSENT;
  } else if (move == RIO_MOVE_RETURN) {
    v.next = RIO_ABSENT;
  } else if (id == RIO_CMD_AB || id == RIO_CMD_HX || id == RIO_CMD_RIO_ST) {
    if (!statement->fault && stops_all(graph, statement)) v.next = RIO_ABSENT;
  } else if (statement->partner != RIO_ABSENT) {
    /* An IF may skip its part of the block, and an ELSE that is run into always does. */
    if (id == RIO_CMD_IF) v.target = statement->partner + 1;
    if (id == RIO_CMD_ELSE) v.next = statement->partner + 1;
  }
  return v;
}

/* Tells each vertex what leads to it. A jump backward is a loop, which makes its label no more of a
 * subroutine than it was. */
static void note_targets(rio_graph *graph) {
  for (uint32_t at = 0; at < graph->count; at++) {
    const rio_vertex *v = &graph->vertices[at];
    if (v->target == RIO_ABSENT) continue;
    RIO_ASSERT(v->target <= graph->count);
    bool leads_in = v->move == RIO_MOVE_CALL || (v->move == RIO_MOVE_JUMP && v->target > at);
    if (leads_in) graph->vertices[v->target].called = true;
    if (v->move == RIO_MOVE_CALL) graph->vertices[v->target].is_subroutine = true;
    if (v->move == RIO_MOVE_START) graph->vertices[v->target].started = true;
  }
}

/* A line that has no statement of its own leads to the next one below it. */
static void index_lines(rio_graph *graph, uint32_t lines) {
  uint32_t at = graph->count;
  for (uint32_t line = lines; line-- > 0;) {
    while (at > 0 && graph->statements[at - 1].line >= line) at--;
    graph->line_starts[line] = at;
  }
}

/* A handler is an automatic subroutine that interrupts a thread. Those of power-up start one. */
static void find_handlers(rio_graph *graph) {
  for (rio_routine_id routine = 0; routine < RIO_ROUTINE_COUNT; routine++) {
    if (routine == RIO_ROUTINE_AUTO || routine == RIO_ROUTINE_AUTOERR) continue;
    uint32_t at = rioA_graph_automatic(graph, routine);
    if (at == RIO_ABSENT) continue;
    graph->vertices[at].handler = rioA_handlers_ended_by(rio_subroutine_at(routine)->ending);
    (void)RIO_PUSH(graph->checker->heap, &graph->handlers, at);
  }
}

static void mark_reachable(rio_graph *graph, uint32_t from) {
  rioA_spread(graph, from, RIO_FROM_ANY_LABEL, RIO_INTO_CALLS | RIO_PAST_FAULTS);
}

static void add_entry(rio_graph *graph, uint32_t at) {
  if (at == RIO_ABSENT) return;
  if (RIO_PUSH(graph->checker->heap, &graph->entries, at)) mark_reachable(graph, at);
}

static bool is_unreached_label(const rio_graph *graph, uint32_t at) {
  return graph->statements[at].kind == RIO_STATEMENT_LABEL &&
         !(graph->vertices[at].marks & RIO_FROM_ANY_LABEL);
}

enum { START_RANKS = 3 };

/* How unlikely a label is to be where a host starts. Those that only loops or nothing name come
 * first, since the rest are likely reached from them. A subroutine comes last, and so does a label
 * that the code above runs on into, which may be a loop inside one. */
static int start_rank(const rio_graph *graph, uint32_t at) {
  const rio_vertex *v = &graph->vertices[at];
  uint32_t above = at;
  while (above > 0 && graph->statements[above - 1].kind == RIO_STATEMENT_COMMENT) above--;
  if (v->is_subroutine || (above > 0 && graph->vertices[above - 1].next == above)) return 2;
  return v->called ? 1 : 0;
}

/* Threads start at #AUTO, where XQ says, and at any label that nothing else leads to, since the
 * host starts that. */
static void find_entries(rio_graph *graph) {
  add_entry(graph, rioA_graph_automatic(graph, RIO_ROUTINE_AUTO));
  for (uint32_t at = 0; at < graph->count; at++) {
    const rio_vertex *v = &graph->vertices[at];
    if (v->move == RIO_MOVE_START) add_entry(graph, v->target);
  }
  uint32_t first = graph->first;
  if (first < graph->count && !graph->vertices[first].handler && !graph->vertices[first].called)
    add_entry(graph, first);
  for (uint32_t i = 0; i < graph->handlers.count; i++)
    mark_reachable(graph, graph->handlers.items[i]);
  for (int rank = 0; rank < START_RANKS; rank++)
    for (uint32_t at = 0; at < graph->count; at++)
      if (is_unreached_label(graph, at) && start_rank(graph, at) == rank) add_entry(graph, at);
}

bool rioA_graph_build(rio_graph *graph, rio_checker *c) {
  uint32_t count = c->tree.statements.count, lines = (uint32_t)c->usage.lines;
  *graph = (rio_graph){.checker = c, .statements = c->tree.statements.items, .count = count};
  graph->vertices = rioC_resize(c->heap, NULL, (count + 1) * sizeof *graph->vertices);
  graph->stack = rioC_resize(c->heap, NULL, (count + 1) * sizeof *graph->stack);
  graph->line_starts = rioC_resize(c->heap, NULL, (lines + 1) * sizeof *graph->line_starts);
  if (!graph->vertices || !graph->stack || !graph->line_starts) return false;
  index_lines(graph, lines);
  for (uint32_t at = 0; at < count; at++) graph->vertices[at] = vertex_for(graph, at);
  graph->vertices[count] =
      (rio_vertex){.next = RIO_ABSENT, .target = RIO_ABSENT, .level = RIO_ABSENT};
  note_targets(graph);
  while (graph->first < count && graph->statements[graph->first].kind == RIO_STATEMENT_COMMENT)
    graph->first++;
  find_handlers(graph);
  find_entries(graph);
  return !c->heap->failed;
}

void rioA_graph_free(rio_graph *graph) {
  rio_heap *heap = graph->checker->heap;
  rioC_release(heap, graph->vertices);
  rioC_release(heap, graph->stack);
  rioC_release(heap, graph->line_starts);
  RIO_CLEAR(heap, &graph->entries);
  RIO_CLEAR(heap, &graph->handlers);
}

/* ---- Spreading marks ------------------------------------------------------------------------- */

/* Marks a vertex and stacks it, unless it has the mark. Returns the stack's new height. */
static uint32_t visit(rio_graph *graph, uint32_t at, uint32_t mark, uint32_t height) {
  if (at == RIO_ABSENT || (graph->vertices[at].marks & mark)) return height;
  RIO_ASSERT(height <= graph->count);
  graph->vertices[at].marks |= mark;
  graph->stack[height] = at;
  return height + 1;
}

/* Whether a mark stops at this vertex, which still gets it. */
static bool blocks(const rio_vertex *v, unsigned how) {
  return (v->move == RIO_MOVE_UNSURE && !(how & RIO_PAST_FAULTS)) ||
         (v->move == RIO_MOVE_UNWIND && (how & RIO_UNTIL_ZS)) ||
         (v->move == RIO_MOVE_START && (how & RIO_UNTIL_XQ));
}

static bool is_handler(const rio_graph *graph, uint32_t at) {
  return at != RIO_ABSENT && graph->vertices[at].handler;
}

void rioA_spread(rio_graph *graph, uint32_t from, uint32_t mark, unsigned how) {
  RIO_ASSERT(mark != 0 && (mark & (mark - 1)) == 0);
  uint32_t height = visit(graph, from, mark, 0);
  while (height > 0) {
    height--;
    const rio_vertex *v = &graph->vertices[graph->stack[height]];
    if (blocks(v, how)) continue;
    bool goes_on = true;
    bool jumps = v->move == RIO_MOVE_CALL ? (how & RIO_INTO_CALLS) != 0 : v->move != RIO_MOVE_START;
    if (how & RIO_WITHIN_ROUTINE) {
      /* A JP leaks by its jump, and any other statement by running on. */
      bool is_jump = v->move == RIO_MOVE_JUMP;
      if ((v->leaks && !is_jump) || is_handler(graph, v->next)) goes_on = false;
      if ((v->leaks && is_jump) || is_handler(graph, v->target)) jumps = false;
    }
    if (goes_on) height = visit(graph, v->next, mark, height);
    if (jumps) height = visit(graph, v->target, mark, height);
  }
}
