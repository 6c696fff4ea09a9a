/* The table of operands: the _XX values, and keywords such as TIME. */
#ifndef RIO_CORE_OPERANDS_H
#define RIO_CORE_OPERANDS_H

#include "core/tables/commands.h"

typedef enum rio_operand_id {
#define OPERAND(id, ...) RIO_OP_##id,
#include "core/tables/operands.def"
#undef OPERAND
  RIO_OPERAND_COUNT,
  RIO_OP_MOTION = RIO_OPERAND_COUNT /* any operand of a motion command */
} rio_operand_id;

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
  unsigned flags;     /* RIO_ON_RIO, RIO_ON_DMC and RIO_HANDLES, as for a command */
  uint32_t needs;     /* any one of these rio_feature bits, or 0 */
  bool lettered;      /* a loop's or a handle's letter follows the name */
  const char *digits; /* those that may come last; leaving the digit out is the same as 0 */
  rio_counted counts;
  rio_command_id setting; /* if not 0, the command whose kept fields it reads */
} rio_operand_row;

/* An operand as it was written. */
typedef struct rio_operand {
  uint8_t id;    /* rio_operand_id */
  int8_t letter; /* from 0 for A, or -1 */
  int8_t digit;  /* or -1 */
} rio_operand;

const rio_operand_row *rioC_operand_row_of(rio_operand_id id);

/* Whether the model has the operand, with that letter and that digit. */
bool rioC_operand_exists(const rio_model *model, rio_operand operand);

#endif
