/* Writes --help from the descriptions of the sub-commands. */
#include <string.h>

#include "cli/subcommand.h"

enum { PAGE_WIDTH = 80, OPTION_COLUMN = 24 };

void print_wrapped(FILE *stream, const char *text, int margin) {
  int column = margin;
  while (*text) {
    int length = (int)strcspn(text, " \n");
    if (column > margin && column + 1 + length > PAGE_WIDTH)
      column = fprintf(stream, "\n%*s", margin, "") - 1;
    column += fprintf(stream, "%s%.*s", column > margin ? " " : "", length, text);
    text += length;
    if (*text == '\n') column = fprintf(stream, "\n%*s", margin, "") - 1;
    if (*text) text++;
  }
  fputc('\n', stream);
}

void print_entry(FILE *stream, const char *term, const char *meaning) {
  int column = fprintf(stream, "  %s", term);
  if (column + 2 > OPTION_COLUMN) column = fprintf(stream, "\n") - 1;
  fprintf(stream, "%*s", OPTION_COLUMN - column, "");
  print_wrapped(stream, meaning, OPTION_COLUMN);
}

void describe_option(const cli_option *option, text_buffer *term) {
  if (option->letter) text_printf(term, "-%c, ", option->letter);
  text_printf(term, "--%s", option->name);
  if (option->value) text_printf(term, " %s", option->value);
}

static void print_option(FILE *stream, const cli_option *option) {
  text_buffer term = {0};
  describe_option(option, &term);
  print_entry(stream, text_of(&term), option->help);
  text_free(&term);
}

void print_usage(const subcommand *command, FILE *stream) {
  fprintf(stream, "usage: riovm %s%s %s\n\n", command->name, command->options ? " [OPTIONS]" : "",
          command->operands);
  print_wrapped(stream, command->description, 0);
  if (command->options) fputs("\nOptions:\n", stream);
  for (const cli_option *option = command->options; option && option->name; option++)
    print_option(stream, option);
  if (command->print_more) command->print_more(stream);
  if (command->examples) fputs("\nExamples:\n", stream);
  for (const cli_example *example = command->examples; example && example->command; example++)
    fprintf(stream, "  %s\n      %s\n", example->command, example->purpose);
}

void print_overview(FILE *stream) {
  fputs("usage: riovm COMMAND [OPTIONS] ...\n\n"
        "Checks, runs and tests programs in Galil's RIO and DMC language, without the\n"
        "controller.\n\nCommands:\n",
        stream);
  for (const subcommand *const *command = subcommands; *command; command++)
    fprintf(stream, "  %-12s%s\n", (*command)->name, (*command)->summary);
  fputs("\n`riovm COMMAND --help` has options and examples, and `riovm --version` the version.\n"
        "Exit status: " EXIT_STATUSES "\n",
        stream);
}
