/* Reads a sub-command's arguments by its table of options. */
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/subcommand.h"
#include "host/duration.h"
#include "host/file.h"
#include "host/spelling.h"
#include "platform/process.h"

/* getopt_long gives an option's letter, or for its long form this plus its place in the table. */
enum { FIRST_CODE = 256, MOST_OPTIONS = 40 };

typedef struct getopt_tables {
  struct option words[MOST_OPTIONS + 2];
  char letters[2 * MOST_OPTIONS + 3];
} getopt_tables;

exit_status usage_error(const subcommand *command, const char *format, ...) {
  text_buffer problem = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&problem, format, arguments);
  va_end(arguments);
  complain("%s\nSee `riovm %s --help`.", text_of(&problem), command->name);
  text_free(&problem);
  return STATUS_USAGE;
}

static int count_options(const subcommand *command) {
  int count = 0;
  while (command->options && command->options[count].name && count < MOST_OPTIONS) count++;
  return count;
}

static void build_tables(const subcommand *command, getopt_tables *tables) {
  *tables = (getopt_tables){.words = {{"help", no_argument, NULL, 'h'}}, .letters = ":h"};
  char *letter = tables->letters + strlen(tables->letters);
  for (int i = 0; i < count_options(command); i++) {
    const cli_option *option = &command->options[i];
    int takes = option->flag ? no_argument : required_argument;
    tables->words[i + 1] = (struct option){option->name, takes, NULL, FIRST_CODE + i};
    if (option->letter) *letter++ = option->letter;
    if (option->letter && !option->flag) *letter++ = ':';
  }
}

static const cli_option *find_option(const subcommand *command, int code) {
  for (int i = 0; i < count_options(command); i++)
    if (code == FIRST_CODE + i || (code && code == command->options[i].letter))
      return &command->options[i];
  return NULL;
}

static bool read_choice(const char *choices, const char *value, int *choice) {
  for (int i = 0;; i++) {
    size_t length = strcspn(choices, "|");
    if (length == strlen(value) && strncmp(choices, value, length) == 0) {
      *choice = i;
      return true;
    }
    if (choices[length] == '\0') return false;
    choices += length + 1;
  }
}

static bool read_number(const cli_option *option, const char *value) {
  char *end;
  errno = 0;
  *option->number = strtoll(value, &end, 10);
  return errno == 0 && end != value && *end == '\0' && *option->number >= option->least &&
         *option->number <= option->most;
}

static exit_status store(const subcommand *command, const cli_option *option, const char *value) {
  const char *name = option->name;
  if (option->flag) *option->flag = true;
  if (option->text) *option->text = value;
  if (option->texts) *LIST_ADD(option->texts) = value;
  if (option->choice && !read_choice(option->value, value, option->choice))
    return usage_error(command, "--%s takes one of %s, not `%s`", name, option->value, value);
  if (option->time && duration_is_too_long(value))
    return usage_error(command, "--%s takes a time of at most " DURATION_LIMIT_TEXT, name);
  if (option->time && !duration_parse(value, option->time))
    return usage_error(command, "--%s takes a time such as " DURATION_EXAMPLES ", not `%s`", name,
                       value);
  if (option->number && !read_number(option, value))
    return usage_error(command, "--%s takes a number from %" PRId64 " to %" PRId64 ", not `%s`",
                       name, option->least, option->most, value);
  return STATUS_FINE;
}

static exit_status refuse_option(const subcommand *command, const char *argument) {
  const cli_option *option = find_option(command, optopt);
  if (option && option->flag) return usage_error(command, "--%s takes no value", option->name);
  if (option) return usage_error(command, "--%s needs its %s", option->name, option->value);
  if (optopt) return usage_error(command, "%s has no option -%c", command->name, optopt);
  const char *name = argument + strspn(argument, "-");
  spelling_guess guess = {.word = {name, strcspn(name, "=")}};
  for (int i = 0; i < count_options(command); i++)
    spelling_consider(&guess, span_of(command->options[i].name));
  if (!guess.best.start)
    return usage_error(command, "%s has no option %s", command->name, argument);
  return usage_error(command, "%s has no option %s. Did you mean --%s?", command->name, argument,
                     guess.best.start);
}

static exit_status run_with(const subcommand *command, int count, char **operands) {
  if (count < command->least_operands)
    return usage_error(command, "%s needs %s", command->name, command->operands);
  if (count > command->most_operands)
    return usage_error(command, "`%s` is one argument too many", operands[command->most_operands]);
  return command->run(count, operands);
}

static exit_status expand_and_run(const subcommand *command, int count, char **operands) {
  if (command->takes_words || count <= 0) return run_with(command, count, operands);
  path_list paths = {0};
  for (int i = 0; i < count; i++) operand_expand(operands[i], paths_add, &paths);
  const exit_status status = run_with(command, (int)paths.count, paths.items);
  paths_free(&paths);
  return status;
}

exit_status subcommand_main(const subcommand *command, int count, char **arguments) {
  getopt_tables tables;
  build_tables(command, &tables);
  int code;
  while ((code = getopt_long(count, arguments, tables.letters, tables.words, NULL)) != -1) {
    if (code == 'h') {
      print_usage(command, stdout);
      return STATUS_FINE;
    }
    const cli_option *option = find_option(command, code);
    if (!option) return refuse_option(command, arguments[optind - 1]);
    if (store(command, option, optarg) != STATUS_FINE) return STATUS_USAGE;
  }
  return expand_and_run(command, count - optind, arguments + optind);
}
