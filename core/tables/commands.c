#include "core/tables/commands.h"

#include "core/compiler.h"
#include "core/tables/operands.h"

#define FIELDS(...)                                                                                \
  .fields = (const rio_field[]){__VA_ARGS__},                                                      \
  .field_count = (int)RIO_COUNT(((const rio_field[]){__VA_ARGS__}))

static const rio_command_row COMMANDS[] = {
#define COMMAND(id, mnemonic, syntax, summary, example, model, ...)                                \
  {{RIO_TOPIC_COMMAND, mnemonic, syntax, summary, example, model, IS_MOTION}, __VA_ARGS__},
#define IS_MOTION false
#include "core/tables/commands.def"
#undef IS_MOTION
#define IS_MOTION true
#define OPERAND(...)
#include "core/tables/motion.def"
#undef COMMAND
#undef OPERAND
};

const rio_command_row *rioC_command_row_of(unsigned id) { return &COMMANDS[id]; }

int rioC_command_letters(const rio_model *model, const rio_command_row *command) {
  if (command->flags & RIO_HANDLES) return model->handles;
  if (command->flags & RIO_PLANES)
    return rioC_model_axes(model) & RIO_AXIS_BIT(RIO_AXIS_T) ? RIO_PLANE_COUNT : 1;
  return rioC_is_dmc(model) ? model->axes : model->loops;
}

int rioC_command_capacity(const rio_model *model, const rio_command_row *command) {
  if (command->repeats) return command->repeats;
  return command->shape == RIO_SHAPE_AXES ? rioC_command_letters(model, command)
                                          : command->field_count;
}

const rio_field *rioC_command_field(const rio_command_row *command, int position) {
  /* A mask's only value is a variable that spells its letters. */
  static const rio_field SPELLED_MASK = FIELD("axes", REAL, ANY_VALUE);
  if (command->shape == RIO_SHAPE_MASK && !command->fields) return &SPELLED_MASK;
  int index = position;
  if (command->shape == RIO_SHAPE_AXES)
    index = position < RIO_FIRST_TRAILER ? 0 : position - RIO_FIRST_TRAILER + 1;
  return &command->fields[index < command->field_count ? index : command->field_count - 1];
}

int rioC_marked_position(const rio_command_row *command, unsigned field_flags) {
  for (int i = 0; i < command->field_count; i++)
    if (command->fields[i].flags & field_flags)
      return command->shape == RIO_SHAPE_AXES ? RIO_FIRST_TRAILER + i - 1 : i;
  return -1;
}
