/* What runs on which thread. A label that only the host starts is on no known thread. */
#include "check/rules/rules.h"

_Static_assert(RIO_ROUTINE_ININT1 == RIO_ROUTINE_ININT0 + 1 &&
                   RIO_ROUTINE_ININT2 == RIO_ROUTINE_ININT0 + 2 &&
                   RIO_ROUTINE_ININT3 == RIO_ROUTINE_ININT0 + 3,
               "the first field of II counts rows of the table from #ININT0");

enum {
  INTERRUPTS = RIO_ROUTINE_ININT3 - RIO_ROUTINE_ININT0 + 1,
  OUTPUTS = RIO_MAX_DIGITAL + 1 + RIO_MAX_ANALOG + 1
};

typedef struct survey {
  rio_graph *graph;
  rio_checker *checker;
  unsigned started;  /* a bit for each thread that an XQ may start */
  unsigned disarmed; /* and for each interrupt that an II turns off */
  struct {
    const rio_statement *statement;
    int32_t routine;
  } armed[RIO_MAX_THREADS]; /* the II that each thread was given */
  struct {
    const rio_statement *writers[RIO_MAX_THREADS]; /* each thread's first, or NULL */
    bool reported;
  } outputs[OUTPUTS]; /* the digital ones by number, and then the analog ones */
} survey;

/* Gives the thread of an XQ or an II, which is its second field, if that is one of the model's. */
static bool known_thread(const survey *s, const rio_statement *statement, int32_t absent,
                         int32_t *thread) {
  return rioA_known_field(s->checker, statement, 1, absent, thread) && *thread >= 0 &&
         *thread < s->checker->model->threads;
}

/* Gives the n of the #ININTn that an II is about. */
static bool known_routine(const survey *s, const rio_statement *statement, int32_t *routine) {
  return rioA_known_field(s->checker, statement, 0, 0, routine) && *routine >= 0 &&
         *routine < INTERRUPTS;
}

static rio_routine_id interrupt_routine(int32_t number) {
  RIO_ASSERT(number >= 0 && number < INTERRUPTS);
  return (rio_routine_id)(RIO_ROUTINE_ININT0 + number);
}

/* Marks what an XQ starts with its thread. From here on both sides may be running beside another
 * thread. If its thread is not known, any may have been started. */
static void follow_start(survey *s, uint32_t at) {
  rio_graph *graph = s->graph;
  const rio_vertex *v = &graph->vertices[at];
  int32_t thread;
  if (!known_thread(s, &graph->statements[at], 0, &thread)) {
    if (v->move == RIO_MOVE_UNSURE || v->target != RIO_ABSENT) s->started = RIO_FROM_THREADS;
    return;
  }
  s->started |= 1U << thread;
  rioA_spread(graph, v->target, 1U << thread, RIO_INTO_CALLS);
  rioA_spread(graph, v->target, RIO_FROM_XQ, RIO_INTO_CALLS);
  rioA_spread(graph, v->next, RIO_FROM_XQ, RIO_INTO_CALLS);
}

/* Marks each statement with the threads that can reach it. Thread 0 runs from #AUTO or the top, and
 * a handler runs on the thread that its II names. */
static void find_threads(survey *s) {
  rio_graph *graph = s->graph;
  uint32_t start = rioA_graph_automatic(graph, RIO_ROUTINE_AUTO);
  /* A first routine that an XQ starts runs on the thread that the XQ gives it. */
  if (start == RIO_ABSENT && !graph->vertices[graph->first].started) start = graph->first;
  rioA_spread(graph, start, 1U << 0, RIO_INTO_CALLS);
  for (uint32_t at = 0; at < graph->count; at++) {
    const rio_statement *statement = &graph->statements[at];
    int32_t routine, thread;
    if (statement->command == RIO_CMD_XQ) follow_start(s, at);
    if (statement->command == RIO_CMD_HX)
      rioA_spread(graph, graph->vertices[at].next, RIO_FROM_HX, RIO_INTO_CALLS | RIO_UNTIL_XQ);
    if (statement->command != RIO_CMD_II || !known_routine(s, statement, &routine)) continue;
    if (known_thread(s, statement, -1, &thread))
      rioA_spread(graph, rioA_graph_automatic(graph, interrupt_routine(routine)), 1U << thread,
                  RIO_INTO_CALLS);
    else
      s->disarmed |= 1U << routine;
  }
}

/* The present statement arms a routine, so the program should have it. Says whether it does. */
static bool need_label(survey *s, rio_routine_id routine) {
  rio_checker *c = s->checker;
  const rio_subroutine *row = rio_subroutine_at(routine);
  if (rioA_graph_automatic(s->graph, routine) != RIO_ABSENT) return true;
  rioA_flag(c, RIO_RULE_INTERRUPT, RIO_E_NONE, c->statement->span,
            rioA_say("add a routine `#%s` that ends with %s", row->label, row->ending).text,
            "this arms `#%s`, but the program has no such label", row->label);
  return false;
}

/* Whether a thread may stay for a while at this statement, or go where the graph cannot follow. */
static bool may_linger(const rio_graph *graph, uint32_t at) {
  const rio_vertex *v = &graph->vertices[at];
  unsigned id = graph->statements[at].command;
  if (v->move == RIO_MOVE_UNSURE || id == RIO_CMD_IN) return true;
  if (v->move == RIO_MOVE_JUMP && (v->target <= at || v->target == RIO_ABSENT)) return true;
  return id != RIO_NO_COMMAND &&
         (rioC_language_command(graph->checker->language, id)->flags & RIO_TRIPPOINT);
}

/* Marks all that a thread can run once the II at `at` has armed it. False if that is not known,
 * as after an II in a subroutine. */
static bool mark_rest_of_thread(survey *s, uint32_t at, int32_t thread) {
  rio_graph *graph = s->graph;
  const rio_vertex *v = &graph->vertices[at];
  bool is_own = v->marks >> thread & 1;
  if (is_own && v->level != 0) return false;
  if (is_own) rioA_spread(graph, at, RIO_FROM_HERE, RIO_INTO_CALLS);
  if (thread == 0 && !is_own) return false;
  for (uint32_t i = 0; i < graph->count; i++) {
    int32_t started;
    if (graph->vertices[i].move != RIO_MOVE_START) continue;
    if (!known_thread(s, &graph->statements[i], 0, &started) || started == thread)
      rioA_spread(graph, graph->vertices[i].target, RIO_FROM_HERE, RIO_INTO_CALLS);
  }
  return true;
}

static void judge_lifetime(survey *s, uint32_t at, int32_t thread) {
  rio_graph *graph = s->graph;
  rio_checker *c = s->checker;
  if (graph->computed || !rioA_afford(c, (int)graph->count)) return;
  bool ends = mark_rest_of_thread(s, at, thread);
  for (uint32_t i = 0; i <= graph->count; i++) {
    if (i < graph->count && (graph->vertices[i].marks & RIO_FROM_HERE) && may_linger(graph, i))
      ends = false;
    graph->vertices[i].marks &= ~(uint32_t)RIO_FROM_HERE;
  }
  if (!ends) return;
  rio_kept_finding *kept = rioA_flag(
      c, RIO_RULE_INTERRUPT, RIO_E_NONE, c->statement->span,
      "keep the thread running, as with `#idle;WT 100;JP #idle`",
      "thread %d ends at once, and an interrupt on a stopped thread is ignored", (int)thread);
  if (kept) kept->cause = rioA_cause_of(kept->finding.message);
}

/* On a motion controller, `II 0` turns the interrupt off, and so may a mask that is a variable. */
static void judge_motion_interrupt(survey *s, uint32_t at) {
  rio_checker *c = s->checker;
  int32_t inputs;
  int position = rioP_field_at(c->statement, 0) ? 0 : 2;
  if (!rioA_known_field(c, c->statement, position, 0, &inputs) || inputs == 0) return;
  if (need_label(s, RIO_ROUTINE_ININT)) judge_lifetime(s, at, 0);
}

static void judge_interrupt(survey *s, uint32_t at) {
  rio_checker *c = s->checker;
  int32_t routine, thread;
  if (!known_routine(s, c->statement, &routine) || !known_thread(s, c->statement, -1, &thread))
    return;
  bool has_label = need_label(s, interrupt_routine(routine));
  rio_span span = rioP_field_at(c->statement, 1)->span;
  if (thread > 0 && !(s->started >> thread & 1))
    rioA_flag(c, RIO_RULE_INTERRUPT, RIO_E_NONE, span,
              rioA_say("keep it running, as with `XQ #idle,%d`, or choose a thread that runs",
                       (int)thread)
                  .text,
              "the program never starts thread %d, and an interrupt on a stopped thread is ignored",
              (int)thread);
  else if (has_label)
    judge_lifetime(s, at, thread);
  /* An interrupt that is also turned off may well share its thread, by turns. */
  if (s->disarmed >> routine & 1) return;
  const rio_statement *earlier = s->armed[thread].statement;
  if (earlier && s->armed[thread].routine != routine) {
    rioA_flag(c, RIO_RULE_INTERRUPT, RIO_E_NONE, span, "give each interrupt a thread of its own",
              "thread %d already serves `#%s`, armed on line %d", (int)thread,
              rio_subroutine_at(interrupt_routine(s->armed[thread].routine))->label,
              rioA_line_of(c, earlier->span.begin));
  } else {
    s->armed[thread].statement = c->statement;
    s->armed[thread].routine = routine;
  }
}

/* IN. `threads` has a bit for each that can reach it. */
static void judge_entry_command(survey *s, unsigned threads) {
  rio_checker *c = s->checker;
  if (threads <= 1) return;
  rioA_flag(c, RIO_RULE_IN_THREAD, RIO_E_IN_THREAD, c->statement->span,
            "ask in thread 0, and pass the answer on in a variable",
            "thread %d can reach this IN, which works only in thread 0",
            rioA_first_thread(threads & ~1U));
}

/* Notes that these threads write an output here, and reports the first contest for each output. */
static void note_write(survey *s, int32_t point, bool analog, unsigned threads) {
  rio_checker *c = s->checker;
  if (point < 0 || point > (analog ? RIO_MAX_ANALOG : RIO_MAX_DIGITAL)) return;
  int slot = analog ? RIO_MAX_DIGITAL + 1 + point : point;
  int own = rioA_first_thread(threads);
  const rio_statement **writers = s->outputs[slot].writers;
  for (int thread = 0; thread < RIO_MAX_THREADS; thread++)
    if ((threads >> thread & 1) && !writers[thread]) writers[thread] = c->statement;
  for (int other = 0; other < RIO_MAX_THREADS && !s->outputs[slot].reported; other++) {
    if (other == own || !writers[other]) continue;
    s->outputs[slot].reported = true;
    rio_kept_finding *kept =
        rioA_flag(c, RIO_RULE_SHARED_OUTPUT, RIO_E_NONE, c->statement->span,
                  "let one thread own the output, and have the other ask it through a variable",
                  "%s output %d is written here by thread %d, and on line %d by thread %d",
                  analog ? "analog" : "digital", (int)point, own,
                  rioA_line_of(c, writers[other]->span.begin), other);
    /* Two threads that share several outputs do so by one design. */
    if (kept) kept->cause = rioA_cause_of(rioA_say("%u", 1U << own | 1U << other).text);
  }
}

static void judge_write(survey *s, const rio_vertex *v) {
  const rio_statement *statement = s->checker->statement;
  unsigned threads = rioA_rival_threads(v);
  int32_t point;
  if (!threads) return;
  if (statement->command != RIO_CMD_OP) {
    if (rioA_known_field(s->checker, statement, 0, -1, &point))
      note_write(s, point, statement->command == RIO_CMD_AO, threads);
    return;
  }
  /* Each field of OP writes a whole bank. */
  const rio_model *model = s->checker->model;
  int width = rioC_output_bank(model);
  for (const rio_node *bank = statement->fields; bank; bank = bank->next)
    for (int bit = 0; bit < width && rioP_is_expression(bank); bit++)
      note_write(s, model->first_point + bank->position * width + bit, false, threads);
}

void rioA_judge_threads(rio_graph *graph) {
  rio_checker *c = graph->checker;
  survey s = {.graph = graph, .checker = c};
  find_threads(&s);
  for (uint32_t at = 0; at < graph->count; at++) {
    c->statement = &graph->statements[at];
    if (c->statement->fault) continue;
    switch (c->statement->command) {
    case RIO_CMD_II: judge_interrupt(&s, at); break;
    case RIO_CMD_DMC_II: judge_motion_interrupt(&s, at); break;
    case RIO_CMD_IN: judge_entry_command(&s, graph->vertices[at].marks & RIO_FROM_THREADS); break;
    case RIO_CMD_SB:
    case RIO_CMD_CB:
    case RIO_CMD_OB:
    case RIO_CMD_OP:
    case RIO_CMD_AO: judge_write(&s, &graph->vertices[at]); break;
    default: break;
    }
  }
}
