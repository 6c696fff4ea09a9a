/* A scenario file, read and checked. docs/testing.md describes the format. */
#ifndef SCENARIO_SCRIPT_H
#define SCENARIO_SCRIPT_H

#include "host/point.h"
#include "host/program.h"
#include "scenario/steps/csv_log.h"

typedef struct scenario_player scenario_player;
typedef struct scenario_script scenario_script;
typedef struct scenario_step scenario_step;

/* What a step is for. Code goes by this, and never by the words of a pattern. */
typedef enum step_kind {
  STEP_CASE,
  STEP_MODEL,
  STEP_PROGRAM,
  STEP_START,
  STEP_WAIT,
  STEP_SEND,
  STEP_SERIAL,
  STEP_POWER_CYCLE,
  STEP_DRIVE,   /* gives an input a level or a driver */
  STEP_MACHINE, /* builds or disturbs axes */
  STEP_NETWORK, /* makes or changes a peer or a connection */
  STEP_EXPECT_PEER,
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
  STEP_FORGET,
  STEP_KIND_COUNT
} step_kind;

/* One way to write a step, and all that it means. */
typedef struct step_form {
  step_kind kind;
  const char *pattern; /* its own words in lower case, and placeholders that syntax.c knows */
  const char *meaning;
  /* Returns false while it waits, and is then called again until the step's time is up. */
  bool (*play)(scenario_player *self, const scenario_step *step);
  /* Finishes the reading, as by opening a file. Returns false and explains if it cannot. */
  bool (*prepare)(scenario_script *owner, scenario_step *step, text_buffer *problem);
  rio_sim_part part; /* of an `axis` step */
} step_form;

/* Ended by one without a pattern. */
extern const step_form step_forms[];

/* The placeholders' values fill these fields from the left. */
struct scenario_step {
  const step_form *form;
  int line;
  const char *source; /* the line, without blanks at its ends */
  point points[2];
  double numbers[3];
  rio_time time; /* DEFAULT_PATIENCE where the step gives none */
  text_buffer text;
  char *path; /* of the file that it names */
  program_file *program;
  csv_log log;
  bool follows_clock; /* its condition can change while no command runs */
};

#define DEFAULT_PATIENCE (10 * RIO_SECOND)

typedef struct script_case {
  const char *name;
  int line;
  size_t first, count; /* its own steps, which come after the shared ones */
} script_case;

struct scenario_script {
  char *name;
  bool reads_files;
  text_buffer text; /* decoded, and cut into lines as it is read */
  char *unread;
  int line;
  LIST_OF(scenario_step) steps;
  size_t shared_steps;        /* those above the first `case` */
  LIST_OF(script_case) cases; /* a file without `case` has one, named after the file */
};

/* Both return NULL on a mistake, and append a finding to `problem`. Text in memory may not name
 * other files. */
scenario_script *script_read(const char *path, text_buffer *problem);
scenario_script *script_parse(const char *name, const char *bytes, size_t length,
                              text_buffer *problem);
void script_free(scenario_script *self);

/* Counts through the shared steps and then the case's own. NULL past the last. */
const scenario_step *script_step(const scenario_script *self, const script_case *chosen,
                                 size_t index);

/* Whether the case has a step of this kind. */
bool script_uses(const scenario_script *self, const script_case *chosen, step_kind kind);

/* Whether the step at this index expects the one before it to have been refused, or asks. */
bool script_looks_at_refusal(const scenario_script *self, const script_case *chosen, size_t index);

/* How much of a printed line, or of a reply, a step's text is compared with. */
size_t line_length(const char *line, size_t whole);
size_t reply_length(const char *reply, size_t whole);

/* The model that the user chose, else the case's, else that of the program given or the case's own,
 * else NULL for the default. `flag` and `program` may be NULL. */
const char *script_model(const scenario_script *self, const script_case *chosen, const char *flag,
                         const program_file *program);

/* Appends a finding about a step. The message's first line says what is wrong, and any further
 * lines give details. */
typedef void blame_fn(const scenario_script *self, const scenario_step *culprit,
                      rio_severity severity, const char *message, text_buffer *out);

/* The usual form: `FILE:LINE:1: error: MESSAGE [scenario]`, the step, and then the details. */
blame_fn script_blame;

#endif
