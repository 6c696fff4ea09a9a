/* The table of operands: the _XX values, and keywords such as TIME. */
#ifndef RIO_CORE_OPERANDS_H
#define RIO_CORE_OPERANDS_H

#include "core/tables/commands.h"

typedef enum rio_operand_id {
#define OPERAND(id, ...) RIO_OP_##id,
#include "core/tables/operands.def"
#define COMMAND(...)
#include "core/tables/motion.def"
#undef OPERAND
#undef COMMAND
  RIO_OPERAND_COUNT
} rio_operand_id;

/* The board's operands come first, and then those of motion. */
#define RIO_BOARD_OPERANDS RIO_OP_AC

/* What the digit after an operand's name counts, where that depends on the model. */
typedef enum rio_counted {
  RIO_COUNTS_NOTHING,
  RIO_COUNTS_THREADS,
  RIO_COUNTS_INPUT_BANKS,
  RIO_COUNTS_OUTPUT_BANKS,
  RIO_COUNTS_ANALOG_INPUTS,
  RIO_COUNTS_ANALOG_OUTPUTS
} rio_counted;

typedef struct rio_operand_row {
  rio_help help;
  unsigned flags;      /* its dialects, RIO_HANDLES, RIO_MOTION and RIO_PLANES, as for a command */
  uint32_t needs;      /* any one of these rio_feature bits, or 0 */
  bool lettered;       /* a loop's, a handle's or an axis's letter follows the name */
  const char *letters; /* those it takes besides the model's real axes */
  const char *digits;  /* those that may come last; leaving the digit out is the same as 0 */
  rio_counted counts;
  rio_command_id setting; /* if not 0, the command whose kept fields it reads */
} rio_operand_row;

/* An operand as it was written. */
typedef struct rio_operand {
  uint16_t id;   /* rio_operand_id. Four bytes in all pass in a register as they are. */
  int8_t letter; /* from 0 for A, or -1; for an operand of motion, the axis's number */
  int8_t digit;  /* or -1 */
} rio_operand;

_Static_assert(RIO_OPERAND_COUNT <= UINT8_MAX, "an operand's id fits in a byte");

/* The letter of `_TP~a`, past all the others. Those of ~b to ~h follow it. */
enum { RIO_FIRST_VARIABLE_LETTER = 32 };

static inline bool rioC_has_variable_letter(rio_operand operand) {
  return operand.letter >= RIO_FIRST_VARIABLE_LETTER;
}

static inline bool rioC_is_motion_operand(rio_operand operand) {
  return operand.id >= RIO_BOARD_OPERANDS;
}

const rio_operand_row *rioC_operand_row_of(rio_operand_id id);

/* Whether the model has the operand, with that letter and that digit. An axis variable will do for
 * any letter. */
bool rioC_operand_exists(const rio_model *model, rio_operand operand);

/* Gives an operand its letter by number, or if it takes none its digit. Says whether the model has
 * the result. */
bool rioC_index_operand(const rio_model *model, rio_operand *operand, int32_t index);

#endif
