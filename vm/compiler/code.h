/* Bytecode: instructions of one size, which name their operands by slot. */
#ifndef RIO_VM_COMPILER_CODE_H
#define RIO_VM_COMPILER_CODE_H

#include "core/finding.h"
#include "core/format.h"
#include "core/memory.h"
#include "core/tables/operands.h"
#include "parser/parse.h"
#include "vm/word.h"

typedef enum rio_opcode {
#define OPCODE(name, ...) RIO_DO_##name,
#include "vm/compiler/opcodes.def"
  RIO_OPCODE_COUNT
} rio_opcode;

/* What a field of an instruction holds. FAR, FAULT and OPERAND fill both a and b. */
typedef enum rio_holds {
  RIO_HOLDS_UNUSED,
  RIO_HOLDS_SLOT,   /* that is read */
  RIO_HOLDS_RESULT, /* a slot that is written */
  RIO_HOLDS_ARRAY,
  RIO_HOLDS_LOCAL,
  RIO_HOLDS_NEAR, /* a distance to jump, in 16 bits */
  RIO_HOLDS_FAR,  /* and in 32 */
  RIO_HOLDS_FUNCTION,
  RIO_HOLDS_OPERAND,
  RIO_HOLDS_OF_AXIS, /* an operand without its letter */
  RIO_HOLDS_COMMAND,
  RIO_HOLDS_FAULT /* the offset of a rio_stored_fault in the texts */
} rio_holds;

typedef struct rio_opcode_row {
  char name[12];
  uint8_t a, b, c; /* rio_holds */
  bool is_pure;    /* of the machine, it changes only its result and where its thread is */
} rio_opcode_row;

extern const rio_opcode_row rioK_opcode_rows[RIO_OPCODE_COUNT];

RIO_INLINE const rio_opcode_row *rioK_opcode_row_of(unsigned op) {
  RIO_ASSERT(op < RIO_OPCODE_COUNT);
  return &rioK_opcode_rows[op];
}

/* The operator or the function that an opcode works out, or that a test jumps by. */
typedef struct rio_meaning {
  enum { RIO_MEANS_OTHER, RIO_MEANS_OPERATOR, RIO_MEANS_FUNCTION } kind;
  unsigned id;
} rio_meaning;

rio_meaning rioK_meaning_of(rio_opcode op);

/* The index of an instruction in its code. */
typedef uint32_t rio_address;
#define RIO_NO_ADDRESS UINT32_MAX

/* `handler` and the RIO_WARNED flag belong to the cache. They are kept here, and not in a second
 * copy of the code, to save its memory. Only vm/interpreter/fast/guards.c sets them. */
typedef struct rio_instruction {
  uint8_t handler; /* what the fast path runs for it */
  uint8_t head;    /* the opcode, and the flags below */
  uint16_t a, b, c;
  /* How many commands of the program begin before this instruction. A straight stretch of code
   * costs the difference between two ticks, so nothing is counted command by command. */
  int32_t tick;
} rio_instruction;

enum {
  RIO_OPCODE_BITS = 0x3F,
  RIO_STARTS_LINE = 0x80,
  RIO_PAST_LABEL = 0x40, /* on a jump: its line holds only a label, and it lands just past that */
  RIO_WARNED = 0x40      /* on one with a result: its overflow needs no more telling */
};

RIO_INLINE rio_opcode rioK_opcode_of(const rio_instruction *instruction) {
  return instruction->head & RIO_OPCODE_BITS;
}

RIO_INLINE bool rioK_starts_line(const rio_instruction *instruction) {
  return instruction->head & RIO_STARTS_LINE;
}

static inline bool rioK_has_result(const rio_instruction *instruction) {
  return rioK_opcode_row_of(rioK_opcode_of(instruction))->c == RIO_HOLDS_RESULT;
}

/* Whether it is a conditional jump. */
static inline bool rioK_is_test(const rio_instruction *instruction) {
  return rioK_opcode_row_of(rioK_opcode_of(instruction))->c == RIO_HOLDS_NEAR;
}

/* Whether a jump or a call has its distance in a and b. Any other has it in c. */
static inline bool rioK_is_far(const rio_instruction *jump) {
  return rioK_opcode_row_of(rioK_opcode_of(jump))->a == RIO_HOLDS_FAR;
}

/* Jumps are measured in units of so many bytes, which saves the fast path a multiplication. */
enum { RIO_JUMP_UNIT = 4, RIO_INSTRUCTION_UNITS = sizeof(rio_instruction) / RIO_JUMP_UNIT };
_Static_assert(sizeof(rio_instruction) % RIO_JUMP_UNIT == 0, "an instruction is whole units long");

/* The fields a and b as one number. */
RIO_INLINE uint32_t rioK_wide(const rio_instruction *instruction) {
  return instruction->a | (uint32_t)instruction->b << 16;
}

RIO_INLINE const rio_instruction *rioK_units_after(const rio_instruction *from, ptrdiff_t units) {
  return (const rio_instruction *)(const void *)((const char *)from + units * RIO_JUMP_UNIT);
}

RIO_INLINE const rio_instruction *rioK_near_target(const rio_instruction *jump) {
  return rioK_units_after(jump, (int16_t)jump->c);
}

RIO_INLINE const rio_instruction *rioK_far_target(const rio_instruction *jump) {
  return rioK_units_after(jump, (int32_t)rioK_wide(jump));
}

/* A label's line takes a turn, so where turns are taken a jump must not pass over it. */
RIO_INLINE const rio_instruction *rioK_landing(const rio_instruction *jump,
                                               const rio_instruction *target) {
  return jump->head & RIO_PAST_LABEL ? target - 1 : target;
}

/* An operand fills a and b. Its letter and digit are kept one higher, so that -1 fits. */
static inline uint32_t rioK_packed_operand(rio_operand operand) {
  return operand.id | (uint32_t)(operand.letter + 1) << 16 | (uint32_t)(operand.digit + 1) << 24;
}

static inline rio_operand rioK_operand_of(const rio_instruction *instruction) {
  return (rio_operand){(uint8_t)instruction->a, (int8_t)((instruction->b & 0xFF) - 1),
                       (int8_t)((instruction->b >> 8) - 1)};
}

/* One whose letter is an axis variable fills b alone. */
static inline uint32_t rioK_packed_without_letter(rio_operand operand) {
  return operand.id | (uint32_t)(operand.digit + 1) << 8;
}

static inline rio_operand rioK_unindexed_operand(const rio_instruction *instruction) {
  return (rio_operand){(uint8_t)instruction->b, -1, (int8_t)((instruction->b >> 8) - 1)};
}

static inline rio_format rioK_format_of(const rio_instruction *argument) {
  return (rio_format){(uint8_t)argument->a, (uint8_t)argument->b, (uint8_t)(argument->b >> 8)};
}

/* The number in the DATA instruction that follows a LITERAL. */
static inline rio_num rioK_literal(const rio_instruction *literal) {
  return rioC_wrap(rioK_wide(literal + 1) | (uint64_t)literal[1].c << 32);
}

/* An ARGUMENT's c holds one of these, and below it the position of the field. */
typedef enum rio_argument_kind {
  RIO_ARG_VALUE,         /* the slot a; b is 1 if it was written with a minus */
  RIO_ARG_ELEMENT,       /* the array b, with an index or a size in the slot a */
  RIO_ARG_NAME,          /* a text that JS passes: its number in the slot a, and the array b or 0 */
  RIO_ARG_QUERY,         /* ? */
  RIO_ARG_TEXT,          /* a and b are its offset in the texts, where a NUL ends it */
  RIO_ARG_FORMAT,        /* a is the style; b is the width, and above that the decimals */
  RIO_ARG_VARIABLE,      /* the slot a itself, set or not */
  RIO_ARG_ARRAY,         /* the array b */
  RIO_ARG_ALL_VARIABLES, /* * */
  RIO_ARG_ALL_ARRAYS,    /* *[] */
  RIO_ARG_OPERAND,       /* the operand itself, not its value */
  RIO_ARG_LOCAL,         /* the local a itself */
  RIO_ARG_LETTERS,       /* a and b are the statement's letters; it comes first */
  RIO_ARG_AXIS           /* one more letter, in the axis variable a; any come next */
} rio_argument_kind;

_Static_assert(RIO_ARG_VALUE == 0 && RIO_ARG_ELEMENT == 1 && RIO_ARG_NAME == 2,
               "the kinds that have a value come first");

/* An argument takes two characters at least, with its comma. */
enum { RIO_MOST_ARGUMENTS = RIO_LONGEST_STATEMENT / 2 + 2 };

/* The arguments of JS take the positions from here. */
enum { RIO_FIRST_PASSED = 16 };

RIO_INLINE rio_argument_kind rioK_kind_of(const rio_instruction *argument) {
  return argument->c >> 8;
}

RIO_INLINE int rioK_position_of(const rio_instruction *argument) { return argument->c & 0xFF; }

/* The two fields that may name a slot to read. */
typedef enum rio_side { RIO_SIDE_A, RIO_SIDE_B, RIO_SIDES } rio_side;

RIO_INLINE bool rioK_has_value(const rio_instruction *argument) {
  return rioK_kind_of(argument) <= RIO_ARG_NAME;
}

/* Whether a field is a slot whose value the instruction needs. */
static inline bool rioK_reads(const rio_instruction *instruction, rio_side side) {
  if (rioK_opcode_of(instruction) == RIO_DO_ARGUMENT)
    return side == RIO_SIDE_A &&
           (rioK_has_value(instruction) || rioK_kind_of(instruction) == RIO_ARG_AXIS);
  const rio_opcode_row *row = rioK_opcode_row_of(rioK_opcode_of(instruction));
  return (side == RIO_SIDE_A ? row->a : row->b) == RIO_HOLDS_SLOT;
}

static inline unsigned rioK_slot_in(const rio_instruction *instruction, rio_side side) {
  return side == RIO_SIDE_A ? instruction->a : instruction->b;
}

/* How many instructions this one fills, with the arguments or the data that follow it. */
static inline uint32_t rioK_length_of(const rio_instruction *instruction) {
  if (rioK_opcode_of(instruction) == RIO_DO_COMMAND) return 1U + instruction->b;
  return rioK_opcode_of(instruction) == RIO_DO_LITERAL ? 2 : 1;
}

/* What RAISE finds in the texts. Its message follows it. */
typedef struct rio_stored_fault {
  rio_rule_id rule;
  rio_error code;
  rio_span span;
} rio_stored_fault;

typedef struct rio_code {
  RIO_LIST(rio_instruction) instructions;
  rio_bytes texts;
} rio_code;

/* Takes every mark of the cache out of some code, which is then as the compiler left it. */
void rioK_unspecialise(rio_code *code);

void rioK_code_free(rio_heap *heap, rio_code *code);

#endif
