#include <errno.h>
#include <string.h>

#include "cli/subcommand.h"
#include "host/spelling.h"
#include "platform/process.h"
#include "platform/signals.h"

static exit_status refuse(const char *word) {
  spelling_guess guess = {.word = span_of(word)};
  for (const subcommand *const *command = subcommands; *command; command++)
    spelling_consider(&guess, span_of((*command)->name));
  if (ends_with(word, ".dmc"))
    complain("`%s` is not a command. To run it: riovm run %s", word, word);
  else if (ends_with(word, ".scenario"))
    complain("`%s` is not a command. To play it: riovm test %s", word, word);
  else if (guess.best.start)
    complain("there is no command `%s`. Did you mean `riovm %s`?", word, guess.best.start);
  else
    complain("there is no command `%s`. `riovm --help` lists them.", word);
  return STATUS_USAGE;
}

static exit_status dispatch(int count, char **arguments) {
  const char *word = count > 1 ? arguments[1] : "";
  if (strcmp(word, "--version") == 0) {
    puts("riovm " RIO_VERSION);
    return STATUS_FINE;
  }
  if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
    print_overview(stdout);
    return STATUS_FINE;
  }
  const subcommand *command = find_subcommand(word);
  if (command) return subcommand_main(command, count - 1, arguments + 1);
  if (word[0] != '\0' && word[0] != '-') return refuse(word);
  return subcommand_main(&repl_subcommand, count, arguments);
}

int main(int count, char **arguments) {
  process_begin(&count, &arguments);
  /* A file that hits the size limit is then a failed write, which is reported and undone. */
  signals_ignore_file_size_limit();
  exit_status status = dispatch(count, arguments);
  if (fflush(stdout) != 0)
    complain("cannot write to standard output: %s", strerror(errno));
  else if (ferror(stdout))
    complain("cannot write to standard output");
  else
    return (int)status;
  return STATUS_USAGE;
}
