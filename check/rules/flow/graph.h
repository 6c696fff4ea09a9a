/* The program as a graph of its statements, for the rules that follow control.
 *
 * A vertex has the index of its statement, and one more stands for the program's end. No condition
 * is worked out, so both ways out of an IF or a conditional jump are taken to be possible. A rule
 * asks what can reach a statement by spreading a mark along the edges. */
#ifndef RIO_CHECK_GRAPH_H
#define RIO_CHECK_GRAPH_H

#include "check/checker.h"
#include "core/tables/routines.h"

/* How control leaves a statement. */
typedef enum rio_move {
  RIO_MOVE_ON,     /* to `next`, and from an IF also to `target` */
  RIO_MOVE_JUMP,   /* JP */
  RIO_MOVE_CALL,   /* JS, which is taken to return */
  RIO_MOVE_START,  /* XQ */
  RIO_MOVE_RETURN, /* EN, RI or RE */
  RIO_MOVE_UNWIND, /* ZS */
  RIO_MOVE_UNSURE  /* at fault, and may have been meant to jump or end */
} rio_move;

/* What has been found to reach a statement. */
enum {
  RIO_FROM_THREADS = 0xFF,       /* a bit for each thread that the program puts it on */
  RIO_FROM_ANY_LABEL = 1 << 8,   /* any entry or handler at all */
  RIO_FROM_ORDINARY = 1 << 9,    /* a thread's start or a subroutine's */
  RIO_FROM_EN_HANDLER = 1 << 10, /* a handler that should end with EN */
  RIO_FROM_RI_HANDLER = 1 << 11,
  RIO_FROM_RE_HANDLER = 1 << 12,
  RIO_FROM_INTERRUPT = 1 << 13, /* any handler, through calls too, with its level still stacked */
  RIO_FROM_XQ = 1 << 14,        /* so that another thread may be running */
  RIO_FROM_HX = 1 << 15,        /* with no XQ since, so that another may have been halted */
  RIO_FROM_HERE = 1 << 16       /* for one question, whose asker then clears it */
};
_Static_assert(RIO_FROM_THREADS == (1 << RIO_MAX_THREADS) - 1, "each thread has a mark");

typedef struct rio_vertex {
  uint32_t next;   /* where this thread goes on without a jump, or RIO_ABSENT if it cannot */
  uint32_t target; /* where it jumps, calls or starts; RIO_ABSENT for nowhere, or nowhere known */
  uint32_t marks;  /* RIO_FROM_ bits */
  uint32_t level;  /* the fewest stack levels that it can run with, once stack.c has found that */
  uint8_t move;    /* rio_move */
  bool called;     /* a JS leads to it, or a JP from above */
  bool is_subroutine; /* a JS does */
  bool started;       /* an XQ leads to it */
  bool leaks;         /* its way out has been reported as a stack leak */
  uint16_t handler;   /* for a handler's label, the mark of its kind */
} rio_vertex;

/* The threads that may run a statement while another thread runs too, once threads.c has marked
 * them. Setting up before any XQ, and shutting off in a handler or after HX, have no rival. */
static inline unsigned rioA_rival_threads(const rio_vertex *v) {
  return (v->marks & RIO_FROM_XQ) && !(v->marks & RIO_FROM_HX) ? v->marks & RIO_FROM_THREADS : 0;
}

/* The lowest of a set of threads, which must not be empty. */
static inline int rioA_first_thread(unsigned threads) {
  int thread = 0;
  while (!(threads >> thread & 1)) thread++;
  return thread;
}

typedef struct rio_graph {
  rio_checker *checker;
  const rio_statement *statements;
  rio_vertex *vertices;
  uint32_t count;                       /* of statements */
  uint32_t first;                       /* that is not a comment */
  uint32_t *line_starts;                /* the first statement of each program line */
  uint32_t *stack;                      /* scratch for a walk; it can hold every vertex */
  RIO_LIST(uint32_t) entries, handlers; /* where threads may start, and where interrupts do */
  bool computed;                        /* some jump's target is not known */
} rio_graph;

/* Builds the graph, and marks with RIO_FROM_ANY_LABEL all that can run. False if memory ran out.
 * The graph must be freed either way. */
bool rioA_graph_build(rio_graph *graph, rio_checker *c);
void rioA_graph_free(rio_graph *graph);

/* The label of an automatic subroutine, or RIO_ABSENT if the program or the model lacks it. */
uint32_t rioA_graph_automatic(const rio_graph *graph, rio_routine_id routine);

/* The mark of the handlers that must end with a command: EN, RI or RE. */
uint16_t rioA_handlers_ended_by(const char *mnemonic);

/* The name of the nearest label at or above a statement, for a message. */
rio_text rioA_graph_routine(const rio_graph *graph, uint32_t at);

/* How far a mark spreads. It never follows an XQ to the thread that it starts. */
enum {
  RIO_INTO_CALLS = 1 << 0,  /* into subroutines, as well as past the JS */
  RIO_PAST_FAULTS = 1 << 1, /* past a statement that is RIO_MOVE_UNSURE */
  RIO_UNTIL_ZS = 1 << 2,
  RIO_UNTIL_XQ = 1 << 3,
  RIO_WITHIN_ROUTINE = 1 << 4 /* not along a leak, nor on into a handler */
};

/* Puts one mark on a statement and all that it leads to. `from` may be RIO_ABSENT. What has the
 * mark already is not walked again, so all the calls for one mark take linear time between them. */
void rioA_spread(rio_graph *graph, uint32_t from, uint32_t mark, unsigned how);

#endif
