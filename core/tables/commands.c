#include "core/tables/commands.h"

#include "core/compiler.h"

#define FIELDS(...)                                                                                \
  .fields = (const rio_field[]){__VA_ARGS__},                                                      \
  .field_count = (int)RIO_COUNT(((const rio_field[]){__VA_ARGS__}))

static const rio_command_row COMMANDS[] = {
#define COMMAND(id, mnemonic, syntax, summary, example, model, ...)                                \
  {{RIO_TOPIC_COMMAND, mnemonic, syntax, summary, example, model}, __VA_ARGS__},
#include "core/tables/commands.def"
#undef COMMAND

#define MOTION(mnemonic, form, count, more_flags, more_letters, summary)                           \
  {{RIO_TOPIC_COMMAND, mnemonic, mnemonic, summary, NULL, "DMC-40x0"},                             \
   .shape = RIO_SHAPE_##form,                                                                      \
   .flags = RIO_MOTION | RIO_ON_DMC | RIO_AT_TERMINAL | RIO_IN_PROGRAM | RIO_QUERY | (more_flags), \
   .letters = more_letters,                                                                        \
   .repeats = count,                                                                               \
   FIELDS(FIELD("value", REAL, ANY_VALUE))},
#include "core/tables/motion_commands.def"
#undef MOTION
};

unsigned rioC_command_count(void) { return RIO_COUNT(COMMANDS); }

const rio_command_row *rioC_command_row_of(unsigned id) { return &COMMANDS[id]; }

int rioC_command_letters(const rio_model *model, const rio_command_row *command) {
  if (command->flags & RIO_HANDLES) return model->handles;
  return rioC_is_dmc(model) ? model->axes : model->loops;
}

int rioC_command_capacity(const rio_model *model, const rio_command_row *command) {
  if (command->repeats) return command->repeats;
  return command->shape == RIO_SHAPE_AXES ? rioC_command_letters(model, command)
                                          : command->field_count;
}

const rio_field *rioC_command_field(const rio_command_row *command, int index) {
  return &command->fields[index < command->field_count ? index : command->field_count - 1];
}
