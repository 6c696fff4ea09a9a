/* A controller that can be stopped before any line, stepped, and taken back. The REPL and the debug
 * adapter are its two hosts: they keep the pace and speak to the user, and all else is here.
 *
 * Whatever a host does to the controller goes through the functions here, to be done again.
 * Going back replaces the controller, so a host asks debugger_vm for it anew afterwards. */
#ifndef DEBUGGER_DEBUGGER_H
#define DEBUGGER_DEBUGGER_H

#include "debugger/rig.h"
#include "host/point.h"

/* The library's name for a program that came through the terminal. */
#define TYPED_NAME "program"

/* A place in a run: just before a thread starts a program line, or with a thread of -1, wherever
 * the controller was when its clock reached the time. */
typedef struct moment {
  rio_time time;
  int thread, line;
} moment;

static inline bool same_moment(moment a, moment b) {
  return a.time == b.time && a.thread == b.thread && a.line == b.line;
}

/* It is kept as the user gave it, so that it can be found again in a changed program. */
typedef struct breakpoint {
  char *file;                  /* or NULL for the program's main one */
  char *where;                 /* a line of that file, or a label */
  char *condition;             /* or NULL */
  int id;                      /* from 1, and never used again */
  int program_line, file_line; /* -1 while the program has no such place */
} breakpoint;

/* Where a step ends: at the next line of any thread, or else of the one that is followed. */
typedef enum step_reach { TO_ANY_THREAD, INTO_CALLS, OVER_CALLS, OUT_OF_CALL } step_reach;

typedef struct step_plan {
  bool is_under_way;
  int thread;      /* or -1 for any */
  int most_depth;  /* of its stack, at the line that ends the step */
  int passed_line; /* the one that it was about to start, or -1 */
  rio_time began;
} step_plan;

typedef struct journal_entry journal_entry;
typedef struct checkpoint checkpoint;

/* See history.h. All zeroes is empty. */
typedef struct run_history {
  LIST_OF(journal_entry) journal;
  LIST_OF(checkpoint) checkpoints;
} run_history;

typedef struct debugger_options {
  rig_options rig; /* Its config's on_event hears the present, and nothing of a replay. */
  /* Asked now and then while going back, with the config's user. True gives up. */
  bool (*is_interrupted)(void *user);
} debugger_options;

/* All zeroes is one that has yet to be opened. */
typedef struct debugger {
  debugger_options options;
  rig *present;
  char *main_file; /* the name of the program that was last loaded, or NULL */
  LIST_OF(breakpoint) breakpoints;
  int last_id;
  moment stop;  /* where the controller was last held */
  bool is_held; /* The clock stands still. A host clears this to go on. */
  int hit;      /* the id of the breakpoint that held it, or 0 */
  step_plan step;
  bool has_new_program; /* since the breakpoints were placed */
  run_history history;
} debugger;

/* ---- The controller (debugger.c) ------------------------------------------------------------- */

/* Starts again on a fresh controller, and keeps the breakpoints. On failure it explains, and
 * nothing has changed. The debugger must not be moved afterwards. */
bool debugger_open(debugger *self, const debugger_options *options, text_buffer *problem);
void debugger_close(debugger *self);

static inline rio_vm *debugger_vm(const debugger *self) { return self->present->vm; }

/* The history begins anew. */
rio_status debugger_load(debugger *self, const rio_source *source);

/* Starts the scenario, or without one thread 0, at the rig's `start` if it has one. */
rio_status debugger_start(debugger *self);

/* Like rio_run_until, but it may come back sooner, and sets is_held at a breakpoint or at the end
 * of a step. */
rio_status debugger_run(debugger *self, rio_time until, uint64_t budget);

moment debugger_moment(const debugger *self);

/* Holds the controller wherever it is. */
void debugger_hold(debugger *self);

/* rio_evaluate, with ^a to ^h as they are at a level of a thread's stack, as for rio_get_local. */
rio_status evaluate_in_frame(rio_vm *vm, int thread, int level, const char *expression,
                             rio_num *value);

/* ---- Breakpoints (breakpoints.c) ------------------------------------------------------------- */

/* The program line of `7`, `#loop` or `loop`, or -1. A line with no command stands for the next
 * that has one. */
int debugger_find_line(const debugger *self, const char *file, const char *where);

/* The result lasts until the breakpoints next change. */
const breakpoint *debugger_add_breakpoint(debugger *self, const char *file, const char *where,
                                          const char *condition);
void debugger_remove_breakpoint(debugger *self, size_t index);

/* The id of a breakpoint that stops a thread of this controller at this line, or 0. A condition
 * that cannot be worked out yet, for want of a variable, is false. */
int debugger_breakpoint_at(const debugger *self, rio_vm *vm, moment here);

/* ---- Steps (steps.c) ------------------------------------------------------------------------- */

/* A host then calls debugger_run, as far as debugger_step_goal, until debugger_step_is_over. The
 * controller is held if it came to a line. */
void debugger_begin_step(debugger *self, step_reach reach, int thread);
rio_time debugger_step_goal(const debugger *self);

/* `status` is the latest run's. A step is also over if nothing is left to run, if only the host can
 * change anything, or after a minute of virtual time, unless its thread waits for a time. */
bool debugger_step_is_over(const debugger *self, rio_status status);
void debugger_end_step(debugger *self);

/* ---- Changes (journal.c) --------------------------------------------------------------------- */

/* The arguments of rio_sim_axis. */
typedef struct axis_change {
  int axis;
  rio_sim_part part;
  double first, second;
} axis_change;

rio_status debugger_command(debugger *self, const char *line);
rio_status debugger_serial(debugger *self, char byte);
rio_status debugger_set_point(debugger *self, point at, rio_num value);
rio_status debugger_change_axis(debugger *self, axis_change change);
rio_status debugger_set_abort(debugger *self, bool is_active);
rio_status debugger_halt(debugger *self);

/* An index of -1 is for a variable. */
rio_status debugger_set_value(debugger *self, const char *name, int index, rio_num value);

/* ---- Going back (back.c) --------------------------------------------------------------------- */

/* Unless it has gone back, nothing has changed. */
typedef enum back_result { WENT_BACK, NO_PAST, DIVERGED, INTERRUPTED } back_result;

/* Holds the controller before the line that a thread, or with -1 any, started that many lines ago,
 * or else before its first. */
back_result debugger_step_back(debugger *self, size_t lines, int thread);

/* Holds it at the latest breakpoint that it has passed, or else where its history begins. */
back_result debugger_run_back(debugger *self);

#endif
