/* A controller's terminal, with help, lessons and a debugger. docs/repl.md is its manual. */
#ifndef REPL_REPL_H
#define REPL_REPL_H

#include <riovm_io.h>

#include "host/axes.h"
#include "host/event_source.h"
#include "host/report.h"

typedef struct repl repl;

typedef struct repl_options {
  rio_config config;    /* all but its events */
  bool model_is_fixed;  /* a program's `REM riovm: model` line does not change it */
  machine_kind machine; /* is built on each fresh controller that has axes */
  /* Devices or peers take part. Time is then always real, and cannot be gone back in. */
  bool is_live;
  /* Otherwise this, unless NULL, is told with `network_self` of each peer that a program wants. */
  void (*on_unreachable)(void *network, const rio_peer *peer);
  event_source sources[MOST_SOURCES];
  size_t source_count;
  rio_remote *remote; /* lines go to this real controller, and not to the simulated one */
  /* Unless it is NULL, this is offered each dot command, by its whole name, and with `owner`. It
   * returns true for one that the host does in its own way. */
  bool (*takes_dot_command)(void *owner, const char *name, const char *argument);
  void *owner;
  FILE *out;
} repl_options;

/* Complains and gives NULL if the controller cannot be made. */
repl *repl_new(const repl_options *options);
void repl_free(repl *self);

/* Does what one typed line asks. */
void repl_take(repl *self, const char *line);

/* Loads the file, unless it is NULL, and then takes lines from standard input until that ends or
 * the user leaves. */
exit_status repl_converse(repl *self, const char *file);

/* Writes the page of a command, function, operand or error, or a list of those that mention a word.
 * False if there is nothing. */
bool help_describe(const rio_vm *vm, const char *topic, text_buffer *out);

#endif
