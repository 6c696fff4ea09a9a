/* The one table of commands, which the parser, the checker, the VM and the help all read. */
#ifndef RIO_CORE_COMMANDS_H
#define RIO_CORE_COMMANDS_H

#include "core/tables/fields.h"

typedef enum rio_command_id {
#define COMMAND(id, ...) RIO_CMD_##id,
#include "core/tables/commands.def"
#undef COMMAND
  RIO_SIMULATED_COMMANDS /* the motion commands are numbered from here, and then a host's */
} rio_command_id;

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
  RIO_MOTION = 1 << 11    /* known to the checker, but not simulated */
};

enum { RIO_MOST_FIELDS = 8 };

typedef struct rio_command_row {
  rio_help help; /* its name is the mnemonic */
  rio_shape shape;
  unsigned flags;
  uint32_t needs;      /* any one of these rio_feature bits, or 0 */
  const char *letters; /* those it takes besides the model's loops, axes or handles */
  int repeats;         /* if not 0, the last field goes on, to this many in all */
  const rio_field *fields;
  int field_count;
} rio_command_row;

unsigned rioC_command_count(void);
const rio_command_row *rioC_command_row_of(unsigned id);

/* Whether a command's or an operand's row is for this model's dialect. */
static inline bool rioC_suits(const rio_model *model, unsigned flags) {
  return (flags & (rioC_is_dmc(model) ? RIO_ON_DMC : RIO_ON_RIO)) != 0;
}

/* How many loops, axes or handles the command has on this model. */
int rioC_command_letters(const rio_model *model, const rio_command_row *command);

/* How many fields it takes at most, and what each may be. */
int rioC_command_capacity(const rio_model *model, const rio_command_row *command);
const rio_field *rioC_command_field(const rio_command_row *command, int index);

#endif
