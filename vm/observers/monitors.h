/* Monitors: expressions that the host wants to be told of whenever their value changes.
 *
 * Each is compiled once for a program, to a list of terms that keep their last values. A review
 * looks at the terms that read the machine, and works out the rest only if one of those has
 * changed. The reference interpreter asks for a review after each instruction. The fast path asks
 * only after those that write what a monitor reads. */
#ifndef RIO_VM_OBSERVERS_MONITORS_H
#define RIO_VM_OBSERVERS_MONITORS_H

#include "vm/machine.h"

typedef enum rio_term_kind {
  RIO_TERM_CONSTANT,
  RIO_TERM_OPERATION, /* it depends on other terms alone */
  RIO_TERM_SLOT,
  RIO_TERM_SOURCE /* anything else that reads the machine, such as an element or an operand */
} rio_term_kind;

typedef struct rio_term {
  rio_num value;        /* or RIO_STALE while it has none */
  uint8_t kind;         /* rio_term_kind */
  bool reads_clock;     /* it did when it was last worked out */
  uint16_t slot;        /* of a RIO_TERM_SLOT */
  uint16_t left, right; /* the earlier terms that stand for the node's own, or RIO_NO_TERM */
  rio_node node;        /* without its pointers */
} rio_term;

enum { RIO_NO_TERM = UINT16_MAX };

typedef struct rio_monitor {
  rio_bytes text;           /* empty while the id is free */
  RIO_LIST(rio_term) terms; /* each after its operands; none if the text does not parse */
  rio_num value, told;      /* at the last review, and as the host last heard it */
  bool has_values;          /* its terms have been worked out */
} rio_monitor;

typedef struct rio_monitors {
  RIO_LIST(rio_monitor) list; /* by id; the last is never free */
  bool are_compiled;          /* for the present program */
  /* What they read between them. */
  bool read_outputs, read_elements, read_variables;
  bool read_anything; /* what any instruction may change, such as _XQ */
  rio_time due;       /* when the clock may change one, or RIO_FOREVER */
} rio_monitors;

/* See rio_monitor_add and rio_monitor_remove. */
rio_status rioV_add_monitor(rio_vm *vm, const char *expression, int *id);
rio_status rioV_remove_monitor(rio_vm *vm, int id);
void rioV_release_monitors(rio_vm *vm);

/* NULL if no monitor has that id. */
const rio_monitor *rioV_find_monitor(const rio_vm *vm, int id);

/* Compiles them all for the present program. False if memory ran out. */
bool rioV_compile_monitors(rio_vm *vm);

/* A term that reads the clock is not looked at after every instruction, but when the clock ticks
 * and after whatever may have changed what it makes of the clock. */
typedef enum rio_review { RIO_REVIEW_STATE, RIO_REVIEW_ALL } rio_review;

/* Tells the host of each monitor whose value has changed. There must be a monitor. */
void rioV_review_monitors(rio_vm *vm, rio_review review);

bool rioV_monitors_read_slot(const rio_vm *vm, unsigned slot);

/* Whether the instruction may write a variable or an element that a monitor reads. */
bool rioV_monitors_concern(const rio_vm *vm, const rio_instruction *instruction);

#endif
