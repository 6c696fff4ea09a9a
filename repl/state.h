/* The inside of a REPL, and what each of its files does for the others. */
#ifndef REPL_STATE_H
#define REPL_STATE_H

#include "debugger/debugger.h"
#include "debugger/pace.h"
#include "host/file.h"
#include "host/point.h"
#include "host/program.h"
#include "host/threads.h"
#include "host/tokens.h"
#include "repl/repl.h"

typedef struct editor editor;
typedef struct watch watch;

typedef struct screen {
  bool is_terminal; /* a person is typing, and so there are prompts and questions */
  bool has_colour;
  editor *editor; /* NULL where lines cannot be edited */
  bool shows_prompt;
  text_buffer prompt;
  text_buffer open_line; /* printed by the controller, and not yet ended */
  bool holds_cr;
  const char *question; /* stands in for the prompt */
} screen;

typedef struct keys {
  char unread[4096];
  size_t next, count;
  bool after_cr, has_ended, has_begun;
} keys;

/* The program as the user wrote it, with the comments that a download drops. */
typedef struct document {
  program_file file;
  char *path; /* NULL until it is loaded or saved */
  bool is_unsaved;
  text_buffer on_disk; /* what its file held when it was last loaded or saved */
  bool is_typing, began_with_dl;
  text_buffer draft; /* the lines being typed, or comments that may turn out to open a program */
  int draft_lines;
} document;

struct repl {
  repl_options options;
  rio_vm *vm; /* the debugger's */
  char *model;
  screen screen;
  keys keys;
  document document;
  pace pace;
  rio_time wait_goal; /* of a `.wait` that a breakpoint has cut short */
  debugger debugger;
  LIST_OF(watch) watches;
  bool program_changed, was_reset, awaits_reply, has_failed;
  int lesson;             /* from 1, or 0 */
  bool has_lessons_model; /* a lesson chose the controller, and so the next may change it */
  uint32_t passed;        /* a bit for each lesson */
  bool is_leaving;
  exit_status status;
};

/* A dot command. Its argument has no blanks at its ends, and may be changed. */
typedef void dot_fn(repl *self, char *argument);

typedef enum dot_needs {
  NEEDS_NOTHING,
  NEEDS_SIMULATOR, /* it cannot work on a remote controller */
  NEEDS_OWN_TIME   /* nor with real devices or peers */
} dot_needs;

typedef struct dot_command {
  const char *name, *arguments, *summary;
  dot_fn *run;
  dot_needs needs;
  const char *heading; /* of the group that it opens in `.help` */
} dot_command;

/* dots.c. The table is ended by one without a name. */
extern const dot_command dot_commands[];
void take_dot_command(repl *self, char *line);

/* repl.c */
bool repl_change_model(repl *self, const char *model);
/* The same, with a case of a scenario, unless both are NULL. The case builds its own machine, and
 * begins at debugger_start. The script must outlive the controller. */
bool repl_change_scene(repl *self, const char *model, const scenario_script *script,
                       const script_case *chosen);
void repl_interrupt(repl *self);
dot_fn dot_model, dot_quit;

/* screen.c. Whatever is written appears above the line being typed. */
void say(repl *self, const char *format, ...) HOST_PRINTF(2, 3);
void say_styled(repl *self, const char *text); /* trusted text, which may hold colour codes */
void say_finding(repl *self, const rio_diagnostic *finding);
void screen_print(void *user, const char *bytes, size_t length); /* the controller's own bytes */
void screen_end_line(repl *self);
void screen_hide_prompt(void *user);
void screen_show_prompt(repl *self);
void screen_leave_prompt(repl *self);
const char *screen_prompt(repl *self);
void append_columns(const path_list *words, text_buffer *out);

/* input.c */
typedef enum input_result { INPUT_LINE, INPUT_ENDED, INPUT_INTERRUPTED } input_result;
void input_open(repl *self);
void input_close(repl *self);
input_result input_line(repl *self, text_buffer *line);
input_result input_byte(repl *self, char *byte);
bool confirm(repl *self, const char *question);

/* The same, where no answer must not be taken for a yes: from a script, or after Ctrl-D. */
typedef enum answer { ANSWER_YES, ANSWER_NO, ANSWER_NONE } answer;
answer ask(repl *self, const char *question);
void input_sleep(prospects *ahead, rio_time span);
bool is_interrupted(void); /* Ctrl-C is pending, or the process has been told to end */
void input_forget_interrupt(void);

/* editor.c */
editor *editor_new(repl *owner);
void editor_free(editor *self);
input_result editor_line(editor *self, text_buffer *line);
void editor_hide(editor *self);
void editor_show(editor *self);
void editor_release(editor *self); /* lends the terminal to another program, until the next line */
void editor_readjust(editor *self);

/* complete.c: lists what the last word of the text could become, and returns its length. */
size_t complete(repl *self, const char *text, path_list *words);

/* clock.c */
bool clock_is_real(const repl *self);
void clock_anchor(repl *self);
void clock_catch_up(repl *self);
rio_status clock_run(repl *self, rio_time until);
/* Lets the controller run until the descriptor is readable, the wall clock reaches the deadline or
 * a signal comes. Returns whether it is readable. */
bool clock_idle(repl *self, int descriptor, rio_time deadline);
void clock_wait_until(repl *self, rio_time goal);
dot_fn dot_wait, dot_speed;

/* terminal.c */
void take_terminal_line(repl *self, const char *line);
bool waits_for_entry(repl *self);
bool is_collecting(repl *self);
void say_last_error(repl *self);
/* Says why not. One that wants only a variable that may yet be made is sound. */
bool is_sound_expression(repl *self, const char *expression);
dot_fn dot_serial;

/* remote.c */
rio_status remote_command(repl *self, const char *line);
int remote_error_code(repl *self);
bool remote_evaluate(repl *self, const char *expression, rio_num *value);
bool remote_download(repl *self, const rio_source *source);
bool remote_upload(repl *self, text_buffer *program);
void remote_listen(repl *self);
void remote_poll(repl *self);

/* document.c */
bool document_takes(repl *self, const char *line);
void document_finish_typing(repl *self);
void document_abandon_typing(repl *self);
void document_follow_controller(repl *self);
void document_free(document *self);
bool document_exists(repl *self); /* says so if it does not */
void document_load(repl *self, const char *path);
void document_download(repl *self);
dot_fn dot_load, dot_save, dot_edit, dot_list, dot_check;

/* board.c */
void watches_sample(repl *self, bool quietly);
void watches_free(repl *self);

/* Takes the watches to a controller that has replaced the last, and reports no change for that. */
void watches_move(repl *self);
dot_fn dot_io, dot_set, dot_watch, dot_unwatch, dot_vars;

/* axes.c */
void draw_axes(repl *self, text_buffer *out);
dot_fn dot_axis, dot_abort;

/* explain.c and help.c */
dot_fn dot_explain, dot_help;
const rio_help *help_named(const char *name, size_t length); /* in any letter case */

/* debug.c */
void say_stop(repl *self, const char *reason);
bool has_breakpoint_at(const repl *self, int file_line);
dot_fn dot_break, dot_delete, dot_step, dot_next, dot_back, dot_continue, dot_threads, dot_stack,
    dot_disasm;

/* tutor.c */
void tutor_judge(repl *self);
dot_fn dot_learn, dot_hint, dot_solution, dot_judge;

#endif
