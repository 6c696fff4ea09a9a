/* The inside of the adapter, and what each of its files does for the others. */
#ifndef EDITOR_DAP_STATE_H
#define EDITOR_DAP_STATE_H

#include "debugger/debugger.h"
#include "debugger/pace.h"
#include "editor/dap/adapter.h"
#include "editor/protocol/messages.h"
#include "host/file.h"
#include "host/threads.h"

/* In the order in which they come. */
typedef enum session_phase {
  BEFORE_INITIALIZE,
  BEFORE_LAUNCH,
  CONFIGURING,
  DEBUGGING,
  TERMINATED
} session_phase;

/* A launch's arguments, with the files that they name. */
typedef struct launch {
  json_t *arguments; /* It owns the texts that the rig's options point to. */
  char *program_path;
  program_file program;
  scenario_script *script;
  point_names names;
  bool stops_on_entry, stays_open, ignores_stops;
  bool has_speed;
} launch;

typedef enum scenario_outcome {
  SCENARIO_PLAYING,
  SCENARIO_PLAYED,
  SCENARIO_FAILED
} scenario_outcome;

enum { MOST_FRAMES = 32 };

/* A run-time error that has stopped the debugger. The controller has dropped its thread's stack, or
 * gone on to a handler, so the stack is kept here. */
typedef struct fault {
  bool is_present, was_handled;
  int thread, code;
  text_buffer summary;
  rio_place frames[MOST_FRAMES]; /* They point into the loaded program. */
  int frame_count;
} fault;

struct adapter {
  adapter_host host;
  message_reader reader;
  json_t *requests; /* that have come, and are yet to be answered */
  json_t *events;   /* that follow the response which is being made */
  int sequence;
  rio_time polled; /* on the wall clock */
  bool is_hung_up, is_over;

  /* What the client has said of itself. */
  int first_line, first_column;
  bool uses_uris, takes_invalidation;

  session_phase phase;
  launch launch;
  debugger debugger;
  pace pace;
  const char *step_reason; /* for the stop that ends the step under way */
  int step_thread;
  bool stops_on_unhandled, stops_on_handled;
  fault fault;
  scenario_outcome told_outcome;
  bool has_failed;      /* an error has stopped every thread */
  bool has_new_program; /* since the client was told where the breakpoints are */
  text_buffer printed;  /* by the controller, and not yet sent */
  text_buffer refusal;  /* the first error of a download */
  path_list arrays;     /* the names of those that the client has a reference to */
  rio_peer unreachable; /* the latest peer that was said to be so */

  text_buffer problem; /* with the request that is being answered */
};

/* Gives the body of its response, or NULL for none. It fails by calling `refuse`. */
typedef json_t *request_fn(adapter *self, const json_t *arguments);

static inline rio_vm *vm_of(const adapter *self) { return debugger_vm(&self->debugger); }

/* Some clients take an id of 0 for none. */
static inline int thread_id(int thread) { return thread + 1; }

/* adapter.c */
json_t *refuse(adapter *self, const char *format, ...) HOST_PRINTF(2, 3); /* gives NULL */
void send_event(adapter *self, const char *name, json_t *body);
void say_in_console(adapter *self, const char *category, const char *format, ...) HOST_PRINTF(3, 4);
bool wants_interruption(void *user);

/* launch.c */
request_fn on_initialize, on_launch;
void launch_free(launch *self);

/* running.c */
void notice_event(void *user, rio_vm *vm, const rio_event *event);
void notice_unreachable(void *user, const rio_peer *peer);
rio_time run_for_a_moment(adapter *self);
void catch_up(adapter *self);
void forget_fault(adapter *self);
request_fn on_configuration_done, on_continue, on_next, on_step_in, on_step_out, on_pause,
    on_step_back, on_reverse_continue, on_terminate;

/* breakpoints.c */
void tell_moved_breakpoints(adapter *self);
request_fn on_set_breakpoints, on_set_function_breakpoints, on_set_exception_breakpoints;

/* stacks.c */
typedef struct frame {
  int thread, level;
} frame;

frame frame_of(int id);
json_t *source_as_json(const adapter *self, const char *file); /* NULL if it is no file */
request_fn on_threads, on_stack_trace, on_exception_info;

/* variables.c */
json_t *number_as_json(rio_num value, const json_t *arguments);
json_t *point_as_json(const adapter *self, point at, const json_t *arguments);
bool find_point(const adapter *self, const char *name, point *found);
int array_length(const rio_vm *vm, const char *name); /* 0 if there is no such array */
int array_reference(adapter *self, const char *name);
request_fn on_scopes, on_variables, on_set_variable;

/* console.c. Both refuse the request if they fail. */
bool work_out(adapter *self, frame where, const char *expression, rio_num *value);
bool set_point(adapter *self, point at, const char *level);
request_fn on_evaluate;

#endif
