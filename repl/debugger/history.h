/* The past of a REPL's controller, as `.back` needs it.
 *
 * A run repeats exactly, so any past moment can be reached from a snapshot that was taken before
 * it, by doing again what the user did in between. journal.c keeps what the user did, checkpoints.c
 * keeps the snapshots, and back.c replays them. The history begins at its first checkpoint. */
#ifndef REPL_DEBUGGER_HISTORY_H
#define REPL_DEBUGGER_HISTORY_H

#include "repl/state.h"

enum { MOST_CHECKPOINTS = 32, MOST_CHECKPOINT_BYTES = 64 << 20, MOST_ENTRIES = 100000 };

typedef enum entry_kind {
  ENTRY_COMMAND,
  ENTRY_SERIAL,
  ENTRY_SET,
  ENTRY_HALT,
  ENTRY_AXIS,
  ENTRY_ABORT
} entry_kind;

/* One thing that the user did to the controller. */
struct journal_entry {
  entry_kind kind;
  moment when;
  text_buffer text; /* the command, or the serial byte */
  point input;      /* that was set to `value` */
  rio_num value;    /* or whether the abort input was made active */
  axis_change change;
};

struct checkpoint {
  rio_snapshot *snapshot;
  moment when;
  size_t entries;    /* how many of the journal's came before it */
  uint64_t commands; /* that the controller had run */
};

/* journal.c */
rio_status journal_apply(rio_vm *vm, const journal_entry *entry);

/* Forgets all but the entries from `first` up to `end`, which then count from 0. */
void journal_keep(run_history *self, size_t first, size_t end);

/* checkpoints.c */

/* Forgets the checkpoints from this one on. */
void checkpoints_cut(run_history *self, size_t first);

#endif
