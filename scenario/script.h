/* A scenario file, read and checked. docs/testing.md describes the format. */
#ifndef SCENARIO_SCRIPT_H
#define SCENARIO_SCRIPT_H

#include "host/names.h"
#include "host/program.h"
#include "scenario/log/log.h"

typedef struct scenario_player scenario_player;
typedef struct scenario_script scenario_script;
typedef struct scenario_step scenario_step;
typedef struct script_reader script_reader;

/* What a step is for. Code goes by this, and never by the words of a pattern. */
typedef enum step_kind {
  STEP_CASE,
  STEP_MODEL,
  STEP_PROGRAM,
  STEP_NAME,
  STEP_START,
  /* From here to STEP_POWER_CYCLE are those that work the controller. */
  STEP_WAIT,
  STEP_SEND,
  STEP_SERIAL,
  STEP_POWER_CYCLE,
  STEP_DRIVE,   /* gives an input a level or a driver */
  STEP_MACHINE, /* builds or disturbs axes */
  STEP_NETWORK, /* makes or changes a peer or a connection, or writes as a master */
  /* From here to STEP_AFTER are the expectations. */
  STEP_EXPECT_PEER,
  STEP_EXPECT_HMI,
  STEP_EXPECT_MESSAGE,
  STEP_EXPECT_OUTPUT,
  STEP_EXPECT_NO_MESSAGE,
  STEP_EXPECT_REPLY,
  STEP_EXPECT_ERROR,
  STEP_EXPECT_REPORT,
  STEP_EXPECT_WITHIN,
  STEP_EXPECT,
  STEP_ALWAYS,
  STEP_NEVER,
  STEP_AFTER,
  STEP_FORGET,
  STEP_FREE,
  STEP_ASSIGN,
  STEP_TIMING,
  STEP_KIND_COUNT
} step_kind;

/* One way to write a step, and all that it means. */
typedef struct step_form {
  step_kind kind;
  const char *pattern; /* its own words in lower case, and placeholders from placeholders.c */
  const char *meaning;
  /* Returns false while it waits, and is then called again until the step's time is up. */
  bool (*play)(scenario_player *self, const scenario_step *step);
  /* Finishes the reading, as by opening a file. Returns false and explains if it cannot. */
  bool (*prepare)(script_reader *reader, scenario_step *step);
  rio_sim_part part; /* of an `axis` step */
  bool takes_part;   /* it expects a text that contains its own */
} step_form;

/* Ended by one without a pattern. */
extern const step_form step_forms[];

typedef struct step_point {
  point_name name; /* whose text is empty if the step gave the point's own, such as DO0 */
  text_span written;
} step_point;

enum { MOST_STEP_NUMBERS = 5, MOST_STEP_CONDITIONS = 2 };

/* The placeholders' values fill these fields from the left. The spans lie in `source`. */
struct scenario_step {
  const step_form *form;
  int line;
  const char *source; /* the line, without blanks at its ends */
  size_t indent;      /* how many bytes of the line come before that */
  step_point points[2];
  double numbers[MOST_STEP_NUMBERS];
  level_unit units[MOST_STEP_NUMBERS];        /* of those numbers that are analog levels */
  text_span conditions[MOST_STEP_CONDITIONS]; /* as written; condition.h translates them */
  text_span declared;                         /* the name that it gives, or the variable */
  text_span last_value;                       /* what the last placeholder took */
  uint32_t address;                           /* IPv4, first byte highest */
  rio_time time;                              /* DEFAULT_PATIENCE where the step gives none */
  text_buffer text;
  char *path; /* of the file that it names */
  program_file *program;
  point_names names; /* those that it or its program declares */
  csv_log log;
};

static inline point step_point_at(const scenario_step *step, int index) {
  return step->points[index].name.at;
}

/* Cuts the first item off a list with commas, such as a `free` step's last_value. False at its end.
 */
bool list_take(text_span *rest, text_span *item);

/* Whether it tests something. */
static inline bool step_is_expectation(const scenario_step *step) {
  return step->form->kind >= STEP_EXPECT_PEER && step->form->kind <= STEP_AFTER;
}

/* Shares a `program` step's program, as program_share does. One that is written in the scenario
 * gets the line numbers that it has there. */
void step_program_view(const scenario_step *step, program_file *view);

#define DEFAULT_PATIENCE (10 * RIO_SECOND)

typedef struct script_case {
  const char *name;
  int line;
  size_t first, count; /* its own steps, which come after the shared ones */
} script_case;

struct scenario_script {
  char *name;
  text_buffer text; /* decoded, and cut into lines as it is read */
  LIST_OF(scenario_step) steps;
  size_t shared_steps;        /* those above the first `case` */
  LIST_OF(script_case) cases; /* a file without `case` has one, named after the file */
  point_names given_names;    /* those of script_options.program */
};

/* All but `report` may be left zero. */
typedef struct script_options {
  bool reads_files;            /* else a step that names a file is a mistake */
  file_reader *read;           /* gives those files, with `user`, in place of the disk */
  bool only_drives;            /* it is no test, so script_review leaves out what is about one */
  const char *model;           /* overrides the scenario's */
  const program_file *program; /* will be played in place of the scenario's own */
  /* Takes each finding. The `fix` of one whose rule is SCENARIO_RULE may be several lines. */
  rio_diagnostic_fn *report;
  void *user;
} script_options;

#define SCENARIO_RULE "scenario"

/* A `report` that appends each finding to the text_buffer which is its user. */
rio_diagnostic_fn script_write_finding;

/* Reads a scenario from memory. If it has mistakes, the first 100 are reported and the result is
 * NULL. */
scenario_script *script_from_source(const rio_source *source, const script_options *options);
scenario_script *script_from_file(const char *path, const script_options *options);

/* The same in short, appending the findings to `problem`. Only the first may name other files. */
scenario_script *script_read(const char *path, text_buffer *problem);
scenario_script *script_parse(const char *name, const char *bytes, size_t length,
                              text_buffer *problem);
void script_free(scenario_script *self);

/* Counts through the shared steps and then the case's own. NULL past the last. */
const scenario_step *script_step(const scenario_script *self, const script_case *chosen,
                                 size_t index);

/* Whether the case has a step of this kind. */
bool script_uses(const scenario_script *self, const script_case *chosen, step_kind kind);

/* Appends the names of points that a case has. */
void script_names(const scenario_script *self, const script_case *chosen, point_names *names);

/* Appends those of a program's `REM riovm: name` lines. If some are wrong, it passes over them,
 * appends what is wrong with the first to `problem`, and returns false. */
bool program_names(const program_file *program, point_names *names, text_buffer *problem);

/* Reports what may make a case pass or fail for the wrong reason: what the checker finds in its
 * program and its conditions, the columns that a log has besides its inputs, and that it tests
 * nothing. None of it keeps the case from being played. */
void script_review(const scenario_script *self, const script_case *chosen,
                   const script_options *options);

/* Whether the step at this index expects the one before it to have been refused, or asks. */
bool script_looks_at_refusal(const scenario_script *self, const script_case *chosen, size_t index);

/* Whether a printed line or a reply is what a step expects: its text, or one that contains it. */
bool step_matches(const scenario_step *step, const char *found, size_t length);

/* How much of a printed line, or of a reply, a step's text is compared with. */
size_t line_length(const char *line, size_t whole);
size_t reply_length(const char *reply, size_t whole);

/* The model that the user chose, else the case's, else that of the program given or the case's own,
 * else NULL for the default. `flag` and `program` may be NULL. */
const char *script_model(const scenario_script *self, const script_case *chosen, const char *flag,
                         const program_file *program);

/* The place of some words of a step. A span with no start stands for the whole step. */
rio_place script_place(const scenario_script *self, const scenario_step *step, text_span words);

/* That of a case's `case` step, or of the file if it has none. */
rio_place script_case_place(const scenario_script *self, const script_case *chosen);

/* Reports a finding about a place. The message's first line says what is wrong, and any further
 * lines give details. */
void script_report(const script_options *options, rio_place place, rio_severity severity,
                   const char *message);

/* Appends such a finding. */
typedef void blame_fn(const scenario_script *self, const scenario_step *culprit, text_span words,
                      rio_severity severity, const char *message, text_buffer *out);

/* The usual form: `FILE:LINE:COLUMN: error: MESSAGE [scenario]`, the step, and then the details. */
blame_fn script_blame;

#define WHOLE_STEP ((text_span){0})

#endif
