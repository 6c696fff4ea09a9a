/* What the files that read a scenario share. */
#ifndef SCENARIO_READING_H
#define SCENARIO_READING_H

#include "scenario/script.h"

#define BLANKS " \t"

enum { LONGEST_VARIABLE = 8 };

struct script_reader {
  scenario_script *script;
  const script_options *options;
  char *unread;
  int line;
  point_names names;   /* those that the next step may use */
  size_t shared_names; /* how many of them every case has */
  text_buffer problem; /* with the present step: a heading, and then any lines of detail */
  text_span culprit;   /* the words of the step that it is about */
  int mistakes;
};

/* Sets the problem with the present step. Returns false, as a `prepare` function then does. */
bool reader_refuse(script_reader *self, text_span culprit, const char *format, ...)
    HOST_PRINTF(3, 4);

/* Text that is copied from a web page may have these between its words. A string keeps its own. */
void replace_no_break_spaces(char *line);

/* syntax.c: finds the form of step->source and fills in and prepares the step, or refuses it.
 * A step that neither opens a case nor names a file can be read by a reader that is all zero. */
bool step_read(script_reader *reader, scenario_step *step);

/* review.c: reports up to `most` conditions that do not parse. Returns how many it did. */
int refuse_unreadable_conditions(const scenario_script *script, const script_options *options,
                                 int most);

/* The `prepare` functions of step_forms. */
typedef bool prepare_fn(script_reader *reader, scenario_step *step);
prepare_fn prepare_case, prepare_model, prepare_program_file, prepare_program_text, prepare_replay;
prepare_fn prepare_name;
prepare_fn prepare_plain_float;
prepare_fn prepare_hmi_value, prepare_hmi_write;
prepare_fn prepare_limits, prepare_jam;
prepare_fn prepare_peer_word, prepare_peer_float;

#endif
