/* All that stdlib/ and the VM know of each other.
 *
 * The VM runs a language and names no feature of the board. The library gives it a rio_library: the
 * functions that do commands, and a row for each timer, kind of wait and automatic subroutine. In
 * return it may call the functions below, and nothing else: rio_vm is opaque here.
 *
 * So the VM sees every way in which a command can reach the host, the clock or the scheduler. That
 * is what lets it skip an idle loop with no help from the commands in it. */
#ifndef RIO_VM_INTERFACE_H
#define RIO_VM_INTERFACE_H

#include "core/digest.h"
#include "vm/machine.h"

/* ---- What every part of a controller uses ---------------------------------------------------- */

typedef struct rio_board rio_board;

/* The first member of a rio_vm. */
typedef struct rio_common {
  rio_board *board; /* the library's own state */
  rio_heap heap;
  rio_language language;
} rio_common;

static inline const rio_common *rioV_common_of(const rio_vm *vm) { return (const void *)vm; }
static inline rio_board *rioV_board_of(const rio_vm *vm) { return rioV_common_of(vm)->board; }
static inline rio_heap *rioV_heap_of(rio_vm *vm) { return &((rio_common *)(void *)vm)->heap; }

static inline const rio_language *rioV_language_of(const rio_vm *vm) {
  return &rioV_common_of(vm)->language;
}

static inline const rio_model *rioV_model_of(const rio_vm *vm) {
  return &rioV_language_of(vm)->model;
}

/* ---- A command, as its handler sees it ------------------------------------------------------- */

typedef struct rio_call {
  rio_vm *vm;
  const rio_thread *thread; /* NULL at the terminal */
  unsigned id;
  const rio_command_row *row;
  const rio_instruction *arguments, *end;
  const char *texts;
  uint32_t letters;
  unsigned given, asked; /* a bit for each field that is there, and for each `?` */
  /* By field, and already held to the row's ranges. One that was left out has its initial value. */
  rio_num values[RIO_MOST_FIELDS];
  rio_num numbers[RIO_MOST_ARGUMENTS]; /* by argument, as written; see rioV_value_of */
} rio_call;

typedef rio_error rio_command_handler(rio_call *call);

#define RIO_EACH_ARGUMENT(call, argument)                                                          \
  for (const rio_instruction *argument = (call)->arguments, *const end_of_##argument =             \
                                                                (call)->end;                       \
       (argument) < end_of_##argument; (argument)++)

static inline bool rioV_given(const rio_call *call, int field) { return call->given >> field & 1; }
static inline bool rioV_asked(const rio_call *call, int field) { return call->asked >> field & 1; }

static inline int32_t rioV_integer(const rio_call *call, int field) {
  return rioC_whole(call->values[field]);
}

/* The value of a RIO_ARG_VALUE, or the index of a RIO_ARG_ELEMENT. */
static inline rio_num rioV_value_of(const rio_call *call, const rio_instruction *argument) {
  RIO_ASSERT(rioK_has_value(argument));
  return call->numbers[argument - call->arguments];
}

static inline const char *rioV_text_of(const rio_call *call, const rio_instruction *argument) {
  RIO_ASSERT(rioK_kind_of(argument) == RIO_ARG_TEXT);
  return call->texts + rioK_wide(argument);
}

/* The argument for a field, or NULL. */
const rio_instruction *rioV_argument_at(const rio_call *call, int field);

/* The first of the command's letters, from 0 for A. */
int rioV_first_letter(const rio_call *call);

/* ---- What the library supplies --------------------------------------------------------------- */

typedef struct rio_timer_row {
  void (*fire)(rio_vm *vm, rio_time due); /* the timer is off by then, and may be set again */
  /* One that repeats may have these two. The first says whether firing would now change nothing but
   * when it is next due. The second sets it for its first firing that is not in the past. */
  bool (*is_settled)(rio_vm *vm);
  void (*pass)(rio_vm *vm);
  /* May be NULL. It is told that this timer is next, and that nothing else happens before
   * `horizon`. It may do later firings' work, and put itself off to an instant before that. It then
   * fires at once, so nobody sees what it has done ahead of the clock. */
  void (*run_on)(rio_vm *vm, rio_time horizon);
  bool may_wake;    /* it can wake or interrupt a thread, so a run that waits is not stuck */
  bool is_attached; /* it serves the host or a cache, so is neither hashed nor restored */
} rio_timer_row;

/* A wait whose row has no `has_come` ends at its time, or by rioV_wake. */
typedef struct rio_wait_row {
  /* It is asked after the process image has changed or a timer has been set, and may depend on
   * nothing that changes at other times. */
  bool (*has_come)(const rio_vm *vm, const rio_trippoint *trippoint);
  /* Fills in what is particular to this kind of wait. May be NULL. */
  void (*describe)(const rio_vm *vm, const rio_trippoint *trippoint, rio_thread_info *info);
} rio_wait_row;

/* How an automatic subroutine breaks in, once it has been raised. */
typedef struct rio_routine_row {
  rio_routine_id id;
  /* Gives the thread to break in on, or -1 while its cause is absent. It is asked when the process
   * image changes. NULL is thread 0, at once. */
  int (*find_thread)(const rio_vm *vm, rio_routine_id id);
  void (*note_entry)(rio_vm *vm, rio_routine_id id); /* may be NULL */
  uint32_t excluded_by; /* a bit for each routine that the thread must first have left */
  rio_error catches;    /* the run-time error that comes here in place of #CMDERR, if any */
  bool starts_thread;   /* it runs even if the thread has stopped */
  bool stays_raised;    /* entering it does not lower it */
  bool needs_rearming;  /* leaving it lowers it, unless the return says otherwise */
  bool outlasts_load;   /* it stays raised when the program is replaced */
} rio_routine_row;

/* Does the usual case of a command for the fast path, given its first `count` fields and no others.
 * Where the command would fail, it gives false and has changed nothing. */
typedef bool rio_shortcut(rio_vm *vm, const rio_num *values, int count);

typedef struct rio_shortcut_row {
  rio_shortcut *take; /* or NULL */
  /* Without this it must also give false where it would wait, read the clock or reach the host. */
  bool is_trippoint;
} rio_shortcut_row;

typedef struct rio_library {
  rio_command_handler *command;
  const rio_shortcut_row *shortcuts; /* by the ids of the board's commands */
  /* It changes nothing that a program can tell, and does not reach the host. */
  rio_error (*operand)(rio_vm *vm, rio_operand operand, rio_num *value);
  /* What TIME reads at an instant, and when it has first gone up from that by `count`. */
  uint32_t (*ticks)(const rio_vm *vm, rio_time at);
  rio_time (*tick_time)(const rio_vm *vm, rio_time at, int64_t count);
  /* A point by the program's own number, which may be a Modbus one. */
  rio_error (*read_point)(rio_vm *vm, rio_io kind, int32_t number, rio_num *value);
  rio_error (*write_output)(rio_vm *vm, int32_t number, bool on);
  /* Sends a program line with its number, as a trace or as the report of an error. */
  void (*print_line)(rio_vm *vm, rio_event_kind kind, uint32_t line);
  /* Calls rioV_fail for a request that was answered with this failure and detail. */
  rio_error (*explain)(rio_vm *vm, rio_error failure, rio_num detail);
  /* The last thread has stopped. */
  void (*note_halt)(rio_vm *vm);
  /* Feeds the digest every byte of the library's state, apart from when a settled timer is due. */
  void (*fingerprint)(const rio_vm *vm, rio_digest *digest);
  const rio_timer_row *timers;     /* by the library's own numbers */
  const rio_wait_row *waits;       /* by rio_wait */
  const rio_routine_row *routines; /* the most urgent first */
  int timer_count, routine_count;
} rio_library;

/* ---- Failing and waiting --------------------------------------------------------------------- */

/* Each notes why the present command fails, and gives back its code for the handler to return. */
rio_error rioV_fail(rio_vm *vm, rio_error code, const char *format, ...) RIO_PRINTF(3, 4);
rio_error rioV_fail_field(rio_vm *vm, const rio_field *field, rio_num value);
rio_error rioV_fail_missing(rio_vm *vm, rio_io kind, int index);
rio_error rioV_fail_undimensioned(rio_vm *vm, rio_error code, rio_name name);
rio_error rioV_fail_memory(rio_vm *vm);

/* Adds to the failure just noted how it may be mended, and gives back its code. */
rio_error rioV_advise(rio_vm *vm, const char *format, ...) RIO_PRINTF(2, 3);

/* Gives `_TP~a` the letter that ~a has now, and fails unless the model has that operand. */
rio_error rioV_resolve_operand(rio_vm *vm, rio_operand *operand);

/* Tells the host of something about the running statement, which goes on. */
void rioV_warn(rio_vm *vm, const rio_finding *finding);

/* Makes the failure just noted the last error, placed in a text that is in no file. */
const rio_diagnostic *rioV_keep_text_error(rio_vm *vm, const char *text);

/* Gives that error the checker's words, if it is a command's and the host has asked for advice. */
void rioV_advise_on_command(rio_vm *vm, const char *command);

/* What TC and _ED tell. */
rio_error_state *rioV_errors(rio_vm *vm);

/* The present instruction can do nothing yet, and must so far have done nothing. It is tried again,
 * with the same operands, after rioV_retry_blocked or at a time. Gives RIO_E_WAIT. */
rio_error rioV_block(rio_vm *vm, rio_time retries);

/* Has every blocked thread try again. */
void rioV_retry_blocked(rio_vm *vm);

/* The present instruction has made a request. It is never run again: its statement is suspended
 * when the handler returns, and the answer finishes it. Gives RIO_E_WAIT, which a handler that has
 * a result to give must return, and any other may. */
rio_error rioV_await(rio_vm *vm, rio_ticket ticket, bool defers_routines);

/* The progress of the running statement, or NULL if nothing is running that could wait. */
const rio_progress *rioV_running_progress(const rio_vm *vm);

/* The progress of the thread's statement that awaits a ticket, or NULL. */
rio_progress *rioV_find_awaiting(rio_vm *vm, rio_ticket ticket);

/* Gives an awaiting statement its answer, or its failure with a detail for `explain`. */
void rioV_settle(rio_vm *vm, rio_progress *progress, rio_error failure, rio_num answer);

/* ---- The terminal ---------------------------------------------------------------------------- */

/* A port's command between the times that it runs. All zeroes is ready for a new one. */
typedef struct rio_task {
  rio_progress progress;
  rio_held_list held;
  rio_address pc;   /* where it goes on, or RIO_NO_ADDRESS if only the answer is left to take */
  uint32_t length;  /* of its code */
  rio_time retries; /* when a blocked one wants to be tried again, or RIO_FOREVER */
} rio_task;

/* Runs one command, whose text ends in a NUL. After RIO_E_WAIT, the same text and task go on. */
rio_error rioV_run_terminal(rio_vm *vm, const char *text, rio_task *task);

/* Gives up a task's command, if it has one, and frees what that held. */
void rioV_end_task(rio_vm *vm, rio_task *task);

/* ---- The clock ------------------------------------------------------------------------------- */

/* A loop that asks for the time is not idle, since its next round would get another answer. */
rio_time rioV_clock_now(rio_vm *vm);

/* Sets a timer, or with RIO_FOREVER stops it. */
void rioV_set_timer(rio_vm *vm, int timer, rio_time due);

/* Sets a timer, unless it is due sooner already. */
void rioV_hasten_timer(rio_vm *vm, int timer, rio_time due);

/* ---- Slots, variables and arrays ------------------------------------------------------------- */

const rio_symbols *rioV_symbols_of(const rio_vm *vm);

/* The number of the axis that `~a` names, where that is index 0. */
static inline int rioV_axis_variable(const rio_vm *vm, int index) {
  return rioC_whole(rioV_slot_value(rioV_symbols_of(vm), RIO_SLOT_AXIS + (unsigned)index));
}

/* A slot's number. Fails if it is unset or missing, and blocks while it is stale. */
rio_error rioV_read_slot(rio_vm *vm, unsigned slot, rio_num *value);

/* Sets a slot of the process image to a number, or to the reason why it has none. */
void rioV_put_image(rio_vm *vm, unsigned slot, rio_word word);

/* Changes an output that is not missing, and tells the host. `index` counts from 0. No thread can
 * be waiting for an output, so the scheduler is left alone. */
void rioV_put_output(rio_vm *vm, rio_io kind, int index, rio_num value);

/* These set an output, or a run of digital ones, unless a back end or the host must hear of it. */
bool rioV_put_unheard_output(rio_vm *vm, rio_io kind, int index, rio_num value);
bool rioV_put_unheard_outputs(rio_vm *vm, int first, int count, uint64_t bits);

/* Sets a variable, which is made if the model has capacity for it. */
rio_error rioV_write_variable(rio_vm *vm, unsigned slot, rio_num value);

/* Each gives the slot or the index for a name, or RIO_ABSENT if memory ran out. */
uint32_t rioV_name_variable(rio_vm *vm, rio_name name);
uint32_t rioV_name_array(rio_vm *vm, rio_name name);

/* A variable with its slot, or an array with its index. */
typedef struct rio_named {
  rio_name name;
  uint32_t index; /* RIO_ABSENT after the last */
} rio_named;

/* The next that exists after a name, in ASCII order. Start with a name of 0. */
rio_named rioV_next_variable(rio_vm *vm, rio_name after);
rio_named rioV_next_array(rio_vm *vm, rio_name after);

#define RIO_EACH_NAMED(vm, each, next)                                                             \
  for (rio_named each = next(vm, 0); (each).index != RIO_ABSENT; (each) = next(vm, (each).name))
#define RIO_EACH_VARIABLE(vm, each) RIO_EACH_NAMED(vm, each, rioV_next_variable)
#define RIO_EACH_ARRAY(vm, each) RIO_EACH_NAMED(vm, each, rioV_next_array)

/* An array's elements, which last until one is dimensioned or freed. One that does not exist has a
 * length of 0, and so has RIO_ABSENT. */
rio_array rioV_array_at(const rio_vm *vm, uint32_t array);
rio_array rioV_array_named(const rio_vm *vm, rio_name name);
rio_error rioV_find_element(rio_vm *vm, uint32_t array, rio_num index, rio_word **element);

/* One of the model's elements that no array has, counting from the first such. */
rio_word *rioV_spare_element(rio_vm *vm, uint32_t index);
uint32_t rioV_used_elements(const rio_vm *vm);

rio_error rioV_dimension(rio_vm *vm, uint32_t array, uint32_t length);
void rioV_free_variable(rio_vm *vm, unsigned slot);
void rioV_free_array(rio_vm *vm, uint32_t array);
void rioV_free_variables(rio_vm *vm);
void rioV_free_arrays(rio_vm *vm);

/* Forgets what a reset does: variables, arrays, errors, traces and raised routines. */
void rioV_clear_machine(rio_vm *vm);

/* ---- The program and its threads ------------------------------------------------------------- */

const rio_program *rioV_program_of(const rio_vm *vm);

/* Compiles a program and, if all is well, stops every thread and puts it in the old one's place. */
rio_status rioV_install(rio_vm *vm, const rio_source *source, bool verbatim);

/* The address of a program line, or a failure if there is no such line. */
rio_error rioV_find_line(rio_vm *vm, int32_t line, rio_address *address);

const rio_thread *rioV_thread_of(const rio_vm *vm, int index);

/* The thread whose command is running, or NULL. */
const rio_thread *rioV_running_thread(const rio_vm *vm);

/* The instruction that a thread is running, or waits in, or else will run next. */
rio_address rioV_thread_address(const rio_vm *vm, const rio_thread *thread);

/* A bit for each thread that has not stopped. */
unsigned rioV_live_threads(const rio_vm *vm);

void rioV_start_thread(rio_vm *vm, int index, rio_address at, bool keeps_stack);

/* The thread's stack is kept, for XQ to go on with after an error. */
void rioV_stop_thread(rio_vm *vm, int index);
void rioV_stop_all(rio_vm *vm);

/* Ends a thread's wait. With a failure, the command that waited fails at once. */
void rioV_wake(rio_vm *vm, int index, rio_error failure);

/* The rest of this section acts on the running thread. */

void rioV_jump(rio_vm *vm, rio_address target);

/* Calls a subroutine. The call's arguments from RIO_FIRST_PASSED become its locals. */
rio_error rioV_call_subroutine(const rio_call *call, rio_address target);

/* Returns one level, or ends the thread. Leaving a routine, it may go back to the wait that was cut
 * short, and may leave the routine armed. */
void rioV_return(rio_vm *vm, bool resumes_trippoint, bool rearms);

/* Forgets one level, and goes on from where it is. */
void rioV_drop_level(rio_vm *vm);

/* Makes the routine at the top of the stack return elsewhere. */
void rioV_redirect_return(rio_vm *vm, rio_address target);

void rioV_set_result(rio_vm *vm, rio_num result);
void rioV_set_reference(rio_vm *vm, rio_time reference);

/* Ends the turn, and makes the thread wait unless what it waits for is already so. */
void rioV_wait_for(rio_vm *vm, rio_trippoint trippoint);
void rioV_wait_until(rio_vm *vm, rio_time wakes);

/* ---- Automatic subroutines, BK, SL and TR ---------------------------------------------------- */

#define RIO_ROUTINE_BIT(id) (UINT32_C(1) << (id))

/* A raised routine is entered between two lines, as soon as its row allows. */
void rioV_raise_routine(rio_vm *vm, rio_routine_id id, bool is_raised);
uint32_t rioV_raised_routines(const rio_vm *vm);

/* Raises the routine that catches an error, if the program has one, and says whether it did. */
bool rioV_catch(rio_vm *vm, rio_error code);

/* The routine that the thread's top level is, or RIO_NO_ROUTINE. */
rio_routine_id rioV_top_routine(const rio_thread *thread);

/* Whether the thread is live, with one of these routines anywhere on its stack. */
bool rioV_is_in_routine(const rio_thread *thread, uint32_t routines);

/* Setting a hold releases the thread that the last one held. */
rio_hold rioV_hold_of(const rio_vm *vm);
void rioV_set_hold(rio_vm *vm, rio_hold hold);

unsigned rioV_traced_threads(const rio_vm *vm);
void rioV_trace_threads(rio_vm *vm, unsigned threads);

/* ---- The host -------------------------------------------------------------------------------- */

/* A loop that reaches the host through any of these is not idle. */

/* Fills in the time and the thread, and tells the host. */
void rioV_emit_event(rio_vm *vm, rio_event *event);
void rioV_tell(rio_vm *vm, const rio_diagnostic *diagnostic);

/* An output has changed. `number` is the program's own. */
void rioV_tell_output(rio_vm *vm, rio_io kind, int number, rio_num value);

/* The host's tables, whose functions are NULL where it gave none, with the `self` for each. */
typedef struct rio_services {
  rio_backend backend;
  rio_storage storage;
  rio_network network;
  void *backend_self, *storage_self, *network_self;
  uint32_t address;
} rio_services;

const rio_services *rioV_reach_host(rio_vm *vm);

/* This only asks what the host has given. */
bool rioV_has_backend(const rio_vm *vm);

/* Whether the host wants to hear of every change that an expression could read. */
bool rioV_is_watched(const rio_vm *vm);

/* Whether the host is working out an expression, which must change nothing. */
bool rioV_is_evaluating(const rio_vm *vm);

/* Whether any command of a program has run; and whether none has, and no time has passed. */
bool rioV_has_run(const rio_vm *vm);
bool rioV_is_new(const rio_vm *vm);

/* ---- Snapshots ------------------------------------------------------------------------------- */

/* Plain data that a snapshot copies: one object, or the items of a RIO_LIST. */
typedef struct rio_region {
  void *place; /* of the object, or of the list itself */
  size_t size; /* of the object, or of one item */
  bool is_list;
} rio_region;

enum { RIO_MOST_REGIONS = 96 };

typedef struct rio_regions {
  rio_region items[RIO_MOST_REGIONS];
  uint32_t count;
  bool has_connections; /* so their requests and timers are the snapshot's too */
} rio_regions;

void rioV_add_region(rio_regions *regions, rio_region region);

#define RIO_ADD_OBJECT(regions, object)                                                            \
  rioV_add_region(regions, (rio_region){&(object), sizeof(object), false})
#define RIO_ADD_LIST(regions, list)                                                                \
  rioV_add_region(regions, (rio_region){&(list), sizeof *(list).items, true})

/* How long until a time, for a hash that ignores the clock's origin. RIO_FOREVER stays as it is. */
rio_time rioV_time_left(const rio_vm *vm, rio_time due);

#endif
