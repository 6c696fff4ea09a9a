/* Where control can go: code that it never reaches, and handlers that it enters or leaves wrongly.
 * A handler is an automatic subroutine that interrupts a thread, and each must end in its own
 * way. */
#include "check/rules/rules.h"

enum { FROM_HANDLERS = RIO_FROM_EN_HANDLER | RIO_FROM_RI_HANDLER | RIO_FROM_RE_HANDLER };

/* People close every routine and block, whether or not control gets there. */
static bool does_work(const rio_graph *graph, uint32_t at) {
  const rio_statement *statement = &graph->statements[at];
  return statement->kind != RIO_STATEMENT_COMMENT && !statement->fault &&
         graph->vertices[at].move != RIO_MOVE_RETURN && statement->command != RIO_CMD_ELSE &&
         statement->command != RIO_CMD_ENDIF;
}

/* Each stretch of dead code gets one finding. A computed jump might lead anywhere, so with one in
 * the program nothing is called dead. */
void rioA_judge_reach(rio_graph *graph) {
  rio_checker *c = graph->checker;
  if (graph->computed || c->blocks_unsure) return;
  uint32_t last_reached = graph->first;
  bool reported = false;
  for (uint32_t at = graph->first; at < graph->count; at++) {
    if (graph->vertices[at].marks & RIO_FROM_ANY_LABEL) {
      last_reached = at;
      reported = false;
    } else if (!reported && does_work(graph, at)) {
      const rio_statement *cause = &graph->statements[last_reached];
      c->statement = &graph->statements[at];
      rioA_flag(c, RIO_RULE_UNREACHABLE, RIO_E_NONE, c->statement->span,
                "delete it, move it, or give it a label",
                "this never runs, because of the `%s` on line %d", rioA_quote(c, cause->span).text,
                rioA_line_of(c, cause->span.begin));
      reported = true;
    }
  }
}

/* The command that ends the code with these marks. It is EN for ordinary code. */
static const char *ending_for(uint32_t kinds) {
  if (kinds & RIO_FROM_RI_HANDLER) return "RI";
  return kinds & RIO_FROM_RE_HANDLER ? "RE" : "EN";
}

/* Names labels of the handlers that end with RI or RE, for a fix. */
static rio_text example_handlers(const rio_checker *c, uint32_t kind) {
  const char *first = NULL, *last = NULL;
  for (rio_routine_id routine = 0; routine < RIO_ROUTINE_COUNT; routine++) {
    const rio_subroutine *row = rio_subroutine_at(routine);
    if (!rioC_has(c->model, row->dialects) || rioA_handlers_ended_by(row->ending) != kind) continue;
    if (!first) first = row->label;
    last = row->label;
  }
  RIO_ASSERT(first);
  if (first == last) return rioA_say("`#%s`", first);
  /* Only the input interrupts are a numbered series. */
  if (kind == RIO_FROM_RI_HANDLER) return rioA_say("from `#%s` to `#%s`", first, last);
  return rioA_say("such as `#%s`", first);
}

/* The handler of these kinds that is nearest above a statement, or else the first. */
static uint32_t handler_for(const rio_graph *graph, uint32_t kinds, uint32_t at) {
  uint32_t found = RIO_ABSENT;
  for (uint32_t i = 0; i < graph->handlers.count; i++) {
    uint32_t label = graph->handlers.items[i];
    bool nearer = found == RIO_ABSENT || (label <= at && (label > found || found > at));
    if ((graph->vertices[label].handler & kinds) && nearer) found = label;
  }
  RIO_ASSERT(found != RIO_ABSENT); /* The caller has seen the mark that one spread. */
  return found;
}

/* A return is wrong if a handler of another kind reaches it, or if it is an RI or an RE that
 * ordinary code reaches and no handler of its own kind does. */
static void judge_return(rio_graph *graph, uint32_t at) {
  rio_checker *c = graph->checker;
  c->statement = &graph->statements[at];
  uint32_t own = rioA_handlers_ended_by(rioC_command_row_of(c->statement->command)->help.name);
  uint32_t marks = graph->vertices[at].marks;
  uint32_t wronged = marks & FROM_HANDLERS & ~own;
  if (wronged) {
    uint32_t handler = handler_for(graph, wronged, at);
    const char *right = ending_for(graph->vertices[handler].handler);
    rio_kept_finding *kept =
        rioA_flag(c, RIO_RULE_HANDLER_EXIT, RIO_E_NONE, c->statement->span,
                  rioA_say("write `%s`", right).text, "%s must end with %s, not %s",
                  rioA_graph_routine(graph, handler).text, right, ending_for(own));
    rioA_offer(c, kept, RIO_LIKELY, c->statement->span, right);
  } else if (own != RIO_FROM_EN_HANDLER && (marks & RIO_FROM_ORDINARY) && !(marks & own)) {
    rio_text label = example_handlers(c, own);
    rio_kept_finding *kept = rioA_flag(
        c, RIO_RULE_HANDLER_EXIT, RIO_E_NONE, c->statement->span,
        rioA_say("write `EN`, or give the routine a handler's label, %s", label.text).text,
        "%s ends a handler, but %s is not one", ending_for(own),
        rioA_graph_routine(graph, at).text);
    if (kept) kept->cause = rioA_cause_of(ending_for(own));
  }
}

/* Reports code that runs on into a handler's label. One handler may share the code of another of
 * its kind. */
static void judge_entry(rio_graph *graph, uint32_t label) {
  rio_checker *c = graph->checker;
  uint32_t others = (RIO_FROM_ORDINARY | FROM_HANDLERS) & ~(uint32_t)graph->vertices[label].handler;
  if (label == 0) return;
  const rio_vertex *above = &graph->vertices[label - 1];
  if (above->next != label || above->move == RIO_MOVE_UNSURE || !(above->marks & others)) return;
  c->statement = &graph->statements[label];
  if (c->statement->fault) return;
  rioA_flag(c, RIO_RULE_HANDLER_ENTRY, RIO_E_NONE, c->statement->span,
            rioA_say("put `%s` above this label", ending_for(above->marks & others)).text,
            "the code above runs on into the handler %s", rioA_graph_routine(graph, label).text);
}

/* A handler's mark on the program's end means that it has no return. */
static void judge_last_routine(rio_graph *graph) {
  rio_checker *c = graph->checker;
  uint32_t kinds = graph->vertices[graph->count].marks & FROM_HANDLERS;
  if (!kinds) return;
  uint32_t handler = handler_for(graph, kinds, graph->count);
  const char *right = ending_for(graph->vertices[handler].handler);
  c->statement = &graph->statements[handler];
  rioA_flag(c, RIO_RULE_HANDLER_EXIT, RIO_E_NONE, c->statement->span,
            rioA_say("end it with `%s`", right).text,
            "%s runs off the end of the program, with no %s",
            rioA_graph_routine(graph, handler).text, right);
}

/* `#auto` or `#CmdErr`, unless the program calls or starts it, and so means it as its own. */
static void judge_label_case(rio_graph *graph, uint32_t at) {
  rio_checker *c = graph->checker;
  const rio_statement *label = &graph->statements[at];
  const rio_vertex *v = &graph->vertices[at];
  if (label->kind != RIO_STATEMENT_LABEL || label->fault || v->called || v->started) return;
  rio_name_text name = rioC_spelled(label->target->name);
  rio_text meant = rioA_in_capitals(name.text, RIO_LABEL_LENGTH);
  rio_routine_id routine = rioC_find_routine(c->model, rioC_name_of(meant.text));
  if (routine == RIO_NO_ROUTINE || rioA_graph_automatic(graph, routine) != RIO_ABSENT) return;
  c->statement = label;
  rio_kept_finding *kept = rioA_flag(
      c, RIO_RULE_HANDLER_NAME, RIO_E_NONE, label->span, rioA_say("write `#%s`", meant.text).text,
      "`#%s` is an ordinary label, which the controller never starts by itself", name.text);
  rioA_offer(c, kept, RIO_LIKELY, label->span, rioA_say("#%s", meant.text).text);
}

/* Marks each statement with the kinds of routine that it belongs to. A call starts an ordinary one,
 * whoever makes it. ZS ends a routine, since it leaves nothing to return to. */
static void mark_routines(rio_graph *graph) {
  const unsigned until_it_ends = RIO_WITHIN_ROUTINE | RIO_UNTIL_ZS;
  for (uint32_t i = 0; i < graph->entries.count; i++) {
    uint32_t entry = graph->entries.items[i];
    if (!graph->vertices[entry].handler)
      rioA_spread(graph, entry, RIO_FROM_ORDINARY, RIO_WITHIN_ROUTINE);
  }
  for (uint32_t at = 0; at < graph->count; at++) {
    const rio_vertex *v = &graph->vertices[at];
    if (v->move == RIO_MOVE_CALL && v->target != RIO_ABSENT && !graph->vertices[v->target].handler)
      rioA_spread(graph, v->target, RIO_FROM_ORDINARY, until_it_ends);
  }
  for (uint32_t i = 0; i < graph->handlers.count; i++) {
    uint32_t label = graph->handlers.items[i];
    rioA_spread(graph, label, graph->vertices[label].handler, until_it_ends);
  }
}

void rioA_judge_handlers(rio_graph *graph) {
  mark_routines(graph);
  for (uint32_t i = 0; i < graph->handlers.count; i++) judge_entry(graph, graph->handlers.items[i]);
  for (uint32_t at = 0; at < graph->count; at++) {
    if (graph->vertices[at].move == RIO_MOVE_RETURN) judge_return(graph, at);
    judge_label_case(graph, at);
  }
  judge_last_routine(graph);
}
