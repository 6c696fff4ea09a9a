/* Each of these writes one description of the command, from its tables of sub-commands. */
#ifndef PACKAGING_DESCRIBE_H
#define PACKAGING_DESCRIBE_H

#include "cli/subcommand.h"

void write_man_page(FILE *out);
void write_bash_completion(FILE *out);
void write_zsh_completion(FILE *out);

#define EACH_SUBCOMMAND(command)                                                                   \
  for (const subcommand *const *at = subcommands, *command; (command = *at); at++)
#define EACH_OPTION(option, command)                                                               \
  for (const cli_option *option = (command)->options; option && option->name; option++)

#endif
