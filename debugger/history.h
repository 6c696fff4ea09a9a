/* The past of a debugger's controller, and what the debugger's own files do for each other.
 *
 * A run repeats exactly, so any past moment can be reached from a snapshot that was taken before
 * it, by doing again what the user did in between. journal.c keeps what the user did, checkpoints.c
 * keeps the snapshots, replay.c runs on from one, and back.c chooses where to go. The history
 * begins at its first checkpoint. */
#ifndef DEBUGGER_HISTORY_H
#define DEBUGGER_HISTORY_H

#include "debugger/debugger.h"

enum { MOST_CHECKPOINTS = 32, MOST_CHECKPOINT_BYTES = 64 << 20, MOST_ENTRIES = 100000 };

typedef enum entry_kind {
  ENTRY_COMMAND,
  ENTRY_SERIAL,
  ENTRY_POINT,
  ENTRY_VALUE,
  ENTRY_HALT,
  ENTRY_AXIS,
  ENTRY_ABORT
} entry_kind;

/* One thing that the user did to the controller. */
struct journal_entry {
  entry_kind kind;
  moment when;
  text_buffer text; /* the command, the serial byte, or the name that was set to `value` */
  int element;      /* of that name, or -1 */
  point at;         /* that was set to `value` */
  rio_num value;    /* or whether the abort input was made active */
  axis_change change;
};

/* A moment, and how much of the journal came before it. */
typedef struct sighting {
  moment when;
  size_t entries;
} sighting;

struct checkpoint {
  rig_snapshot snapshot;
  sighting at;
  uint64_t commands; /* that the controller had run */
};

/* ---- debugger.c ---- */

/* Makes a rig the present one, and frees the one that was. */
void debugger_adopt(debugger *self, rig *present);

/* Asks the controller for each line while a step is under way, and otherwise for none. */
void debugger_watch_steps(debugger *self);

/* After the controller has been run or changed: a new program begins the history anew. */
void debugger_follow_program(debugger *self);

/* The line that a run has been paused before, or a moment with no thread. */
moment paused_moment(rio_vm *vm);

/* ---- breakpoints.c and steps.c ---- */

/* Finds each breakpoint's line anew, in the present program. */
void breakpoints_place(debugger *self);
void breakpoints_arm(const debugger *self, rio_vm *vm, bool on);

void step_notice_line(debugger *self, moment here);

/* ---- journal.c and checkpoints.c ---- */

rio_status journal_apply(rig *target, const journal_entry *entry);

/* Forgets all but the entries from `first` up to `end`, which then count from 0. */
void journal_keep(run_history *self, size_t first, size_t end);
void history_clear(run_history *self);

/* Call it before the controller is run or changed. */
void checkpoint_if_due(debugger *self);

/* Forgets the checkpoints from this one on. */
void checkpoints_cut(run_history *self, size_t first);

/* ---- replay.c ---- */

#define NEVER UINT64_MAX

/* What a replay notes on its way. */
typedef struct lookout {
  bool wants_breakpoints; /* the lines at which one would stop, or else: */
  uint64_t watch_from;    /* every line from this count of commands on, or NEVER, */
  int thread;             /* of this thread, or with -1 of any */
  sighting *latest;       /* a circular buffer of the last that were seen, or NULL */
  size_t capacity, seen;
} lookout;

/* Runs a spare rig from a checkpoint to a goal, and gives it. NULL if the run passed the goal by,
 * or was interrupted. */
rig *replay_to(const debugger *owner, const checkpoint *start, sighting goal, lookout *notes);

#endif
