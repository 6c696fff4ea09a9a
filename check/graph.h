/* The program as a graph of its statements, for the passes that follow control. */
#ifndef RIO_CHECK_GRAPH_H
#define RIO_CHECK_GRAPH_H

#include "check/checker.h"

typedef enum rio_move {
  RIO_MOVE_ON,     /* to `next` alone; IF and ELSE also to `target` */
  RIO_MOVE_JUMP,   /* JP */
  RIO_MOVE_CALL,   /* JS, which is taken to return */
  RIO_MOVE_START,  /* XQ */
  RIO_MOVE_RETURN, /* EN, RI or RE */
  RIO_MOVE_UNWIND, /* ZS */
  RIO_MOVE_UNSURE  /* at fault, and may have been meant to jump or end */
} rio_move;

/* What has been found to reach a statement. */
enum {
  RIO_FROM_THREADS = 0xFF, /* a bit for each thread that the program puts it on */
  RIO_FROM_ANY_LABEL = 1 << 8,
  RIO_FROM_ORDINARY = 1 << 9,    /* a thread's start or a subroutine's */
  RIO_FROM_EN_HANDLER = 1 << 10, /* a handler that should end with EN */
  RIO_FROM_RI_HANDLER = 1 << 11,
  RIO_FROM_RE_HANDLER = 1 << 12,
  RIO_FROM_INTERRUPT = 1 << 13, /* any handler, through calls too, with its level still stacked */
  RIO_FROM_XQ = 1 << 14,        /* so that another thread may be running */
  RIO_FROM_HX = 1 << 15
};

typedef struct rio_vertex {
  uint32_t next, target; /* statements, or RIO_ABSENT. The last vertex is the program's end. */
  uint32_t marks;
  uint32_t level;   /* the fewest stack levels that it can run with */
  uint8_t move;     /* rio_move */
  bool called;      /* a JS leads to it, or a JP from above */
  bool started;     /* an XQ leads to it */
  bool leaks;       /* its way out has been reported as a stack leak */
  uint16_t handler; /* for a handler's label, the mark of its kind */
} rio_vertex;

typedef struct rio_graph {
  rio_checker *checker;
  const rio_statement *statements;
  rio_vertex *vertices;
  uint32_t count;                       /* of statements */
  uint32_t first;                       /* that is not a comment */
  uint32_t *line_starts;                /* the first statement of each program line */
  uint32_t *stack;                      /* room for every vertex */
  RIO_LIST(uint32_t) entries, handlers; /* where threads may start, and where interrupts do */
  bool computed;                        /* some jump's target is not known */
} rio_graph;

bool rio_graph_build(rio_graph *graph, rio_checker *c);
void rio_graph_free(rio_graph *graph);

/* The label of an automatic subroutine, or RIO_ABSENT if the program or the model lacks it. */
uint32_t rio_graph_automatic(const rio_graph *graph, rio_routine_id routine);

/* The mark of the handlers that must end with a command: EN, RI or RE. */
uint16_t rio_handlers_ended_by(const char *mnemonic);

/* The name of the nearest label at or above a statement, for a message. */
rio_text rio_graph_routine(const rio_graph *graph, uint32_t at);

enum {
  RIO_INTO_CALLS = 1 << 0,
  RIO_PAST_FAULTS = 1 << 1,
  RIO_UNTIL_ZS = 1 << 2,
  RIO_UNTIL_XQ = 1 << 3,
  RIO_WITHIN_ROUTINE = 1 << 4 /* not along a leak, nor on into a handler */
};

/* Puts one mark on all that a statement leads to. What has it already is not walked again. */
void rio_spread(rio_graph *graph, uint32_t from, uint32_t mark, unsigned how);

void rio_judge_stack(rio_graph *graph);   /* stack.c */
void rio_judge_threads(rio_graph *graph); /* threads.c */

#endif
