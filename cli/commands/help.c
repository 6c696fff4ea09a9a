#include <string.h>

#include "cli/subcommand.h"
#include "host/program.h"
#include "repl/repl.h"

static const char *model;

static exit_status describe(const char *topic) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  rio_vm *vm = controller_new(&config);
  if (!vm) return STATUS_USAGE;
  text_buffer page = {0};
  bool found = help_describe(vm, topic, &page);
  fputs(text_of(&page), stdout);
  if (!found) complain("there is no help on `%s`. `riovm help commands` has a list.", topic);
  text_free(&page);
  rio_free(vm);
  return found ? STATUS_FINE : STATUS_USAGE;
}

static exit_status help_main(int count, char **operands) {
  if (count == 0) {
    print_overview(stdout);
    return STATUS_FINE;
  }
  const subcommand *command = find_subcommand(operands[0]);
  if (command) {
    print_usage(command, stdout);
    return STATUS_FINE;
  }
  bool names_error = count == 2 && strcasecmp(operands[0], "error") == 0;
  if (count == 2 && !names_error) return usage_error(&help_subcommand, "help takes one TOPIC");
  return describe(operands[count - 1]);
}

static const cli_example examples[] = {
    {"riovm help II", "Show a command's syntax, its ranges and an example."},
    {"riovm help 6", "Explain an error code."},
    {"riovm help interrupt", "List all that mentions a word."},
    {0},
};

const subcommand help_subcommand = {
    .name = "help",
    .summary = "explain a command, function, operand or error code of the language",
    .operands = "[TOPIC]",
    .most_operands = 2,
    .takes_words = true,
    .description =
        "A TOPIC is a name such as II, @SIN or _TI, an error code, a word to look for, "
        "or one of riovm's own commands. The topics `commands`, `motion`, `functions`, `operands`, "
        "`errors`, `labels`, `operators`, `formatters` and `comments` are lists.",
    .options = (const cli_option[]){MODEL_OPTION(&model), {0}},
    .examples = examples,
    .run = help_main,
};
