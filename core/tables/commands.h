/* The one table of commands, which the parser, the checker, the VM and the help all read. */
#ifndef RIO_CORE_COMMANDS_H
#define RIO_CORE_COMMANDS_H

#include "core/tables/axes.h"
#include "core/tables/fields.h"

typedef enum rio_command_id {
#define COMMAND(id, ...) RIO_CMD_##id,
#include "core/tables/commands.def"
#define OPERAND(...)
#include "core/tables/motion.def"
#undef COMMAND
#undef OPERAND
  RIO_COMMAND_COUNT /* a host's commands are numbered from here */
} rio_command_id;

/* The board's commands come first. Then come those of motion, and first among them its settings. */
#define RIO_BOARD_COMMANDS RIO_CMD_AC
#define RIO_MOTION_SETTINGS (RIO_CMD_MU + 1 - RIO_BOARD_COMMANDS)

typedef enum rio_shape {
  RIO_SHAPE_LIST,    /* XX a,b,c */
  RIO_SHAPE_AXES,    /* a value for each loop or axis: XX a,b or XXm=a or XX*=a */
  RIO_SHAPE_MASK,    /* XX ABC */
  RIO_SHAPE_ASSIGN,  /* XXm=a,b,c, where m is a handle or an axis */
  RIO_SHAPE_MESSAGE, /* a list in which commas may be left out around formatters */
  RIO_SHAPE_RAW      /* unquoted text that the command reads for itself */
} rio_shape;

enum {
  RIO_AT_TERMINAL = 1 << 0,
  RIO_IN_PROGRAM = 1 << 1,
  RIO_ON_RIO = 1 << 2,
  RIO_ON_DMC = 1 << 3,
  RIO_TRIPPOINT = 1 << 4,
  RIO_QUERY = 1 << 5,     /* a field may be `?` */
  RIO_SETTING = 1 << 6,   /* its fields are kept, and `?` and its operand read them back */
  RIO_BURNED = 1 << 7,    /* BN stores what it has set */
  RIO_ANGLES = 1 << 8,    /* `<` and `>` outside parentheses separate fields */
  RIO_RAW_VALUE = 1 << 9, /* what follows `XXm=` is letters, not an expression */
  RIO_HANDLES = 1 << 10,  /* its letters A to H are Ethernet handles */
  RIO_MOTION = 1 << 11,   /* it is a row of motion.def */
  /* The rest are for those. */
  RIO_PLANES = 1 << 12,     /* it is of the planes S and T, and of no real axis */
  RIO_TELLS = 1 << 13,      /* it only answers */
  RIO_POSITIONAL = 1 << 14, /* PF shapes its answers */
  RIO_ORDERED = 1 << 15,    /* the order of its letters matters, so it gets them as text too */
  RIO_INDEXED = 1 << 16,    /* it may be written `XX[index]=a,b` */
  RIO_INERT = 1 << 17       /* it is accepted, and a run warns that it has no effect */
};

/* A command with a value for each axis may have other fields too, such as LI's speeds. They take
 * the positions after those of all the axes. */
enum { RIO_FIRST_TRAILER = RIO_ALL_AXES, RIO_MOST_FIELDS = RIO_FIRST_TRAILER + 2 };

typedef struct rio_command_row {
  rio_help help; /* its name is the mnemonic */
  rio_shape shape;
  unsigned flags;
  uint32_t needs;      /* any one of these rio_feature bits, or 0 */
  const char *letters; /* those it takes besides the model's loops, axes or handles */
  int repeats;         /* if not 0, the last field goes on, to this many in all */
  const rio_field *fields;
  int field_count;
  uint32_t at_rest; /* the families that refuse it, with error 7, while its axis moves */
  unsigned operand; /* the rio_operand_id that answers its `?`, or 0 */
} rio_command_row;

const rio_command_row *rioC_command_row_of(unsigned id);

/* Whether a command's or an operand's row is for this model's dialect. */
static inline bool rioC_suits(const rio_model *model, unsigned flags) {
  return (flags & (rioC_is_dmc(model) ? RIO_ON_DMC : RIO_ON_RIO)) != 0;
}

/* Whether it is also of this model's family, or among its options. */
static inline bool rioC_is_offered(const rio_model *model, unsigned flags, uint32_t needs) {
  return rioC_suits(model, flags) && (!needs || rioC_has(model, needs));
}

/* The axes that a motion command takes on this model. */
static inline rio_axis_set rioC_command_axes(const rio_model *model,
                                             const rio_command_row *command) {
  return rioC_axes_taken(model, !(command->flags & RIO_PLANES), command->letters);
}

/* The error for an axis, a loop or a handle that the model lacks. */
static inline rio_error rioC_letter_refusal(const rio_command_row *command) {
  if (!(command->flags & RIO_MOTION)) return RIO_E_OPERAND;
  return command->shape == RIO_SHAPE_MASK ? RIO_E_AXIS : RIO_E_RANGE;
}

/* How many loops, axes or handles the command has on this model. */
int rioC_command_letters(const rio_model *model, const rio_command_row *command);

/* How many fields it takes at most, and what each may be. */
int rioC_command_capacity(const rio_model *model, const rio_command_row *command);
const rio_field *rioC_command_field(const rio_command_row *command, int position);

/* The position of the field that has one of these flags, or -1. */
int rioC_marked_position(const rio_command_row *command, unsigned field_flags);

#endif
