/* Static analysis: what the controller would refuse, and what it would silently get wrong. */
#ifndef RIO_CHECK_CHECK_H
#define RIO_CHECK_CHECK_H

#include "parser/parse.h"

/* A check changes nothing but the heap, and gives back all that it takes from that. */
typedef struct rio_check_job {
  rio_heap *heap;
  const rio_language *language;
  rio_diagnostic_fn *report; /* may be NULL */
  void *user;
  /* NULL, or as for rio_check_file: then a template is filled in, and a backup is opened. */
  const char *const *definitions;
  bool skips_trials; /* and so gives no edit that needs one */
} rio_check_job;

/* Reports in the order of the text, and fills in what the program takes of the model's capacity.
 * RIO_REFUSED means that there was an error. With RIO_NO_MEMORY, nothing has been reported. */
rio_status rioA_check_program(const rio_check_job *job, const rio_source *source, rio_usage *usage);

/* Whether a text is NAME=TEXT, as rio_check_file takes it. */
bool rioA_is_definition(const char *text);

/* What a controller holds, as a terminal line sees it. */
typedef struct rio_surroundings {
  const rio_labels *labels;
  /* Calls `tell` for each variable that is set, with a length of 0, and for each array. */
  void (*each_name)(const void *self, void (*tell)(void *user, rio_name name, uint32_t length),
                    void *user);
  const void *self;
} rio_surroundings;

/* The same for a terminal line. It runs only the rules that look at one statement, or at names. */
rio_status rioA_check_line(const rio_check_job *job, const char *line,
                           const rio_surroundings *surroundings);

/* Gives an error that a program has met the message and the fix that a check has for it, if there
 * are any and memory allows. Both spans are of `files`. The texts are kept in `advice`. */
void rioA_advise(const rio_check_job *job, const rio_files *files, rio_span statement,
                 rio_finding *error, rio_advice *advice);

/* The same for an error that a terminal line has met. */
void rioA_advise_line(const rio_check_job *job, const char *line,
                      const rio_surroundings *surroundings, rio_finding *error, rio_advice *advice);

#endif
