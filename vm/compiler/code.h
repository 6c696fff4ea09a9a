/* Bytecode: fixed-size cells that name their operands by slot. */
#ifndef RIO_VM_CODE_H
#define RIO_VM_CODE_H

#include "core/finding.h"
#include "core/format.h"
#include "core/memory.h"
#include "core/tables/operands.h"
#include "vm/word.h"

typedef enum rio_opcode {
#define OPCODE(name, a, b, c) RIO_DO_##name,
#include "vm/compiler/opcodes.def"
  RIO_OPCODE_COUNT
} rio_opcode;

/* What a field of a cell holds. FAR, FAULT and OPERAND fill both a and b. */
typedef enum rio_holds {
  RIO_HOLDS_UNUSED,
  RIO_HOLDS_SLOT,
  RIO_HOLDS_RESULT,
  RIO_HOLDS_ARRAY,
  RIO_HOLDS_LOCAL,
  RIO_HOLDS_NEAR,
  RIO_HOLDS_FAR,
  RIO_HOLDS_FUNCTION,
  RIO_HOLDS_OPERAND,
  RIO_HOLDS_COMMAND,
  RIO_HOLDS_FAULT
} rio_holds;

typedef struct rio_opcode_row {
  char name[12];
  uint8_t a, b, c; /* rio_holds */
} rio_opcode_row;

const rio_opcode_row *rio_opcode_row_of(unsigned op);

typedef struct rio_cell {
  uint8_t body; /* which body the quick loop runs for it; see vm/interpreter/fast_path.h */
  uint8_t head; /* the opcode, and the marks below */
  uint16_t a, b, c;
  /* How many commands of the program begin before this cell. A straight stretch of code costs the
   * difference between two ticks, so nothing is counted command by command. */
  int32_t tick;
} rio_cell;

enum {
  RIO_OPCODE_BITS = 0x3F,
  RIO_STARTS_LINE = 0x80,
  RIO_PAST_LABEL = 0x40, /* on a jump: its line holds only a label, and it lands just past that */
  RIO_WARNED = 0x40      /* on arithmetic: its overflow needs no more telling */
};

RIO_INLINE rio_opcode rio_opcode_of(const rio_cell *cell) { return cell->head & RIO_OPCODE_BITS; }
RIO_INLINE bool rio_starts_line(const rio_cell *cell) { return cell->head & RIO_STARTS_LINE; }

/* Jumps are measured in these, which saves the loop a multiplication. */
enum { RIO_JUMP_UNIT = 4, RIO_CELL_UNITS = sizeof(rio_cell) / RIO_JUMP_UNIT };

RIO_INLINE uint32_t rio_wide(const rio_cell *cell) { return cell->a | (uint32_t)cell->b << 16; }

RIO_INLINE const rio_cell *rio_cell_after(const rio_cell *cell, ptrdiff_t units) {
  return (const rio_cell *)(const void *)((const char *)cell + units * RIO_JUMP_UNIT);
}

RIO_INLINE const rio_cell *rio_near_target(const rio_cell *cell) {
  return rio_cell_after(cell, (int16_t)cell->c);
}

RIO_INLINE const rio_cell *rio_far_target(const rio_cell *cell) {
  return rio_cell_after(cell, (int32_t)rio_wide(cell));
}

/* A label's line takes a turn, so where turns are taken a jump must not pass over it. */
RIO_INLINE const rio_cell *rio_landing(const rio_cell *jump, const rio_cell *target) {
  return jump->head & RIO_PAST_LABEL ? target - 1 : target;
}

/* An operand fills a and b. */
static inline rio_operand rio_operand_of(const rio_cell *cell) {
  return (rio_operand){(uint8_t)cell->a, (int8_t)((cell->b & 0xFF) - 1),
                       (int8_t)((cell->b >> 8) - 1)};
}

static inline rio_format rio_format_of(const rio_cell *cell) {
  return (rio_format){(uint8_t)cell->a, (uint8_t)cell->b, (uint8_t)(cell->b >> 8)};
}

/* The number in the DATA cell that follows a LITERAL. */
static inline rio_num rio_literal(const rio_cell *cell) {
  return rio_wrap(rio_wide(cell + 1) | (uint64_t)cell[1].c << 32);
}

/* An ARGUMENT cell's c holds one of these, and below it the position of the field. */
typedef enum rio_argument_kind {
  RIO_ARG_VALUE,         /* the slot a; b is 1 if it was written with a minus */
  RIO_ARG_QUERY,         /* ? */
  RIO_ARG_TEXT,          /* a and b are its offset in the texts, where a NUL ends it */
  RIO_ARG_FORMAT,        /* a is the style; b is the width, and above that the decimals */
  RIO_ARG_VARIABLE,      /* the slot a itself, set or not */
  RIO_ARG_ELEMENT,       /* the array b, with an index or a size in the slot a */
  RIO_ARG_ARRAY,         /* the array b */
  RIO_ARG_ALL_VARIABLES, /* * */
  RIO_ARG_ALL_ARRAYS,    /* *[] */
  RIO_ARG_OPERAND,       /* the operand itself, not its value */
  RIO_ARG_LOCAL,         /* the local a itself */
  RIO_ARG_LETTERS        /* a and b are the statement's letters */
} rio_argument_kind;

/* The arguments of JS take the positions from here. */
enum { RIO_FIRST_PASSED = 16 };

RIO_INLINE rio_argument_kind rio_kind_of(const rio_cell *argument) { return argument->c >> 8; }
RIO_INLINE int rio_position_of(const rio_cell *argument) { return argument->c & 0xFF; }

/* What RAISE finds in the texts. Its message follows it. */
typedef struct rio_stored_fault {
  rio_rule_id rule;
  rio_error code;
  rio_span span;
} rio_stored_fault;

typedef struct rio_code {
  RIO_LIST(rio_cell) cells;
  rio_bytes texts;
} rio_code;

void rio_code_free(rio_heap *heap, rio_code *code);

#endif
