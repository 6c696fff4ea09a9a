#include <string.h>

#include "cli/subcommand.h"

const subcommand *const subcommands[] = {
#define SUBCOMMAND(name) &name##_subcommand,
#include "cli/subcommands.def"
#undef SUBCOMMAND
    NULL};

const subcommand *find_subcommand(const char *name) {
  for (const subcommand *const *command = subcommands; *command; command++)
    if (strcmp((*command)->name, name) == 0) return *command;
  return NULL;
}
