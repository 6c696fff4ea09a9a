/* Finds out when the running threads only go round and round, so that the clock can jump. */
#ifndef RIO_VM_POLLING_H
#define RIO_VM_POLLING_H

#include "core/tables/model.h"
#include "vm/compiler/code.h"

enum { RIO_MOST_NOTED = 32 };

/* A probe takes turns slowly until every thread is back where it was. If nothing has had an effect
 * and every variable has its old value, those turns will repeat until something else happens. */
typedef struct rio_polling {
  uint64_t effects; /* goes up with every change but that of a variable by the program */
  uint64_t effects_seen;
  uint64_t period;   /* commands in the cycle that was found, or 0 */
  uint64_t probe_at; /* the count of commands at which to probe next */
  uint64_t interval; /* between probes; it doubles while they find nothing */
  bool is_probing;
  /* Of the probe under way: */
  uint64_t began;
  int turn;
  struct {
    const rio_cell *ip, *returns[RIO_STACK_DEPTH + 1];
    int depth;
  } threads[RIO_MAX_THREADS];
  int noted_count;
  struct {
    uint16_t slot;
    rio_word value;
  } noted[RIO_MOST_NOTED];
} rio_polling;

/* Before each turn that `next` is about to take: begins, ends or gives up a probe. */
void rio_polling_update(rio_vm *vm, int next);

/* Before each statement of a slow turn, given its last cell. */
void rio_polling_note(rio_vm *vm, const rio_cell *last);

/* The host has changed something, so that a loop may have begun or ceased to poll. */
void rio_polling_restart(rio_vm *vm);

static inline bool rio_is_polling(const rio_polling *polling) {
  return polling->period > 0 && polling->effects == polling->effects_seen;
}

#endif
