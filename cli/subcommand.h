/* A sub-command is data: its options are parsed, and its help is written, from one description. */
#ifndef CLI_SUBCOMMAND_H
#define CLI_SUBCOMMAND_H

#include <limits.h>
#include <riovm.h>

#include "host/axes.h"
#include "host/report.h"

/* Exactly one of the pointers is set. It says how the value is read, and where it is put. */
typedef struct cli_option {
  const char *name;  /* without its dashes */
  const char *value; /* how help shows the value: "FILE", or choices as "text|json" */
  const char *help;
  bool *flag;
  const char **text;
  option_values *texts; /* the option may be repeated */
  int *choice;          /* which of the choices in `value`, from 0 */
  rio_time *time;
  int64_t *number; /* from `least` to `most` */
  int64_t least, most;
  char letter; /* a short form, or 0 */
} cli_option;

#define MODEL_OPTION(target)                                                                       \
  {                                                                                                \
    "model", "MODEL",                                                                              \
        "the controller, such as RIO-47200, DMC-4143 or host; by default the one in the "          \
        "program's `REM riovm: model` line, else RIO-47142",                                       \
        .text = (target)                                                                           \
  }

/* The target takes a machine_kind. */
#define MACHINE_OPTION(target)                                                                     \
  {                                                                                                \
    "machine", MACHINE_NAMES,                                                                      \
        "what a DMC's axes drive; a stage has limits, a home switch, an index and an encoder",     \
        .choice = (target)                                                                         \
  }

typedef struct cli_example {
  const char *command, *purpose;
} cli_example;

enum { ANY_NUMBER = INT_MAX };

typedef struct subcommand {
  const char *name;
  const char *summary;  /* a phrase for the list of sub-commands */
  const char *operands; /* as in "FILE" or "PATH..." */
  int least_operands, most_operands;
  bool takes_words; /* its operands are never paths, so `*` and `?` in them are no wildcards */
  const char *description;          /* paragraphs, which help wraps */
  const cli_option *options;        /* ended by one without a name; may be NULL */
  const cli_example *examples;      /* likewise */
  void (*print_more)(FILE *stream); /* adds to --help; may be NULL */
  exit_status (*run)(int operand_count, char **operands);
} subcommand;

#define SUBCOMMAND(name) extern const subcommand name##_subcommand;
#include "cli/subcommands.def"
#undef SUBCOMMAND

/* Ended by NULL. */
extern const subcommand *const subcommands[];

/* NULL if there is none of that name. */
const subcommand *find_subcommand(const char *name);

/* Parses the arguments, of which the first is the sub-command's name, and runs it. */
exit_status subcommand_main(const subcommand *command, int count, char **arguments);

/* Complains of wrong usage, points to --help, and gives STATUS_USAGE. */
exit_status usage_error(const subcommand *command, const char *format, ...) HOST_PRINTF(2, 3);

/* Wraps text between `margin` and the page's edge. The cursor is at the margin already. */
void print_wrapped(FILE *stream, const char *text, int margin);

#define EXIT_STATUSES                                                                              \
  "0 fine; 1 the program, check or test failed; 2 wrong usage or an\nunreadable file; 3 a device " \
  "failed; 4 a proof is undecided."

/* Appends the option as help shows it: `-v, --name VALUE`. */
void describe_option(const cli_option *option, text_buffer *term);

/* A term and its meaning, in the two columns of --help. */
void print_entry(FILE *stream, const char *term, const char *meaning);
void print_overview(FILE *stream);
void print_usage(const subcommand *command, FILE *stream);

#endif
