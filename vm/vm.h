/* One controller, as the VM and the API see it. stdlib/ sees only vm/interface.h.
 *
 * Its state has four parts. The program never changes once it is loaded. The machine is what a
 * snapshot copies. The cache may be dropped at any time, at a cost in speed alone. The attachment
 * is the host's. */
#ifndef RIO_VM_VM_H
#define RIO_VM_VM_H

#include "vm/interface.h"
#include "vm/interpreter/idle/idle.h"
#include "vm/observers/counts.h"
#include "vm/observers/monitors.h"

/* Why the present command fails. */
typedef struct rio_failure {
  rio_finding finding; /* its span may be empty */
  rio_name name;       /* the name in the statement that is at fault, or 0 */
  rio_time retries;    /* for RIO_E_WAIT: when a blocked instruction wants another try */
  char message[RIO_MESSAGE_SIZE], fix[RIO_MESSAGE_SIZE];
} rio_failure;

/* The statement that is running. It means nothing between calls of the API, and a call from a
 * callback sets it aside, so what the host does there is never taken for the statement's doing. */
typedef struct rio_execution {
  rio_thread *thread;     /* NULL for a terminal's command or the host's own call */
  rio_progress *progress; /* NULL unless a statement is running */
  const rio_code *code;
  const rio_instruction *instruction;
  const rio_held_list *held; /* if it has been resumed: its operands, at `held_depth` */
  int held_depth;
  bool has_asked; /* the present instruction has made a request */
  bool turn_is_over;
  rio_failure *failure;
} rio_execution;

typedef struct rio_saved_program rio_saved_program;

/* An operand of motion as it was last read. It holds for the rest of that tick, unless a command
 * comes first. */
typedef struct rio_reading {
  uint64_t key; /* the operand, with the count of `ticks_seen` above it */
  rio_word value;
} rio_reading;

enum { RIO_READINGS = 16 };

typedef struct rio_cache {
  /* The scheduler must look again before the next line. */
  bool disturbed;
  rio_time next_timer;
  const rio_timer_row *settled; /* a timer that changed nothing when it last fired, or NULL */
  rio_time split_at;            /* after rio_split_lines, when the run is to end */
  bool has_read_clock;          /* rioV_clock_now sets it, for monitors */
  /* The fast path's. Each instruction's handler is part of the cache too; see guards.c. */
  int32_t fuel;            /* commands that it may still run */
  rio_word accumulator;    /* the reference interpreter's last result */
  rio_array *arrays;       /* the program's arrays by address, the process image first */
  bool arrays_are_known;   /* they, and the next two, are up to date */
  bool outputs_are_heard;  /* so it may set an output only to what it is already */
  uint32_t direct_outputs; /* it sets the outputs below this number itself */
  rio_local *level;        /* the locals that its window is open on */
  bool window_is_narrow;   /* see window.h */
  rio_word ticks;          /* what TIME reads, before the instant below */
  rio_time ticks_change;
  uint32_t ticks_seen; /* how often those two have been worked out */
  rio_reading readings[RIO_READINGS];
  bool has_lifted_guards;
  uint32_t rearmings;
  rio_idle idle;
  /* Worked out from the program when first wanted; 0 or NULL until then. */
  uint64_t program_identity, program_meaning;
  rio_saved_program *saved_program; /* the copy that snapshots share */
} rio_cache;

/* The latest diagnostic, with copies of all that it points at. */
typedef struct rio_kept_diagnostic {
  rio_diagnostic diagnostic;
  rio_place callers[RIO_STACK_DEPTH];
  char message[RIO_MESSAGE_SIZE], fix[RIO_MESSAGE_SIZE];
  char file[RIO_MAX_WIDTH + 1], text[RIO_LONGEST_STATEMENT + 2];
} rio_kept_diagnostic;

/* Stands in for the world and the clock, while a proof takes the controller through its steps. */
typedef struct rio_steering {
  void *self;
  /* An instruction is about to run, with operands that this may change. False passes over it. */
  bool (*follow)(void *self, const rio_instruction *instruction, rio_num *a, rio_num *b);
  /* A wait for a time begins. Gives what stands for its end, and later whether that has come. */
  rio_time (*schedule)(void *self, const rio_thread *thread, rio_time wakes);
  bool (*is_due)(void *self, const rio_trippoint *trippoint);
  /* Any other wait is about to be looked at. */
  void (*prepare_wait)(void *self, const rio_trippoint *trippoint);
} rio_steering;

/* Which calls the host may make now. Each allows less than the one before. */
typedef enum rio_access { RIO_MAY_CALL, RIO_MAY_WRITE, RIO_MAY_READ } rio_access;

typedef struct rio_attachment {
  rio_time command_time;
  bool optimize;
  void (*on_event)(void *user, rio_vm *vm, const rio_event *event);
  void *user;
  rio_services services;
  bool has_backend;
  unsigned watch;
  bool *breakpoints; /* by program line */
  unsigned breakpoint_count;
  rio_monitors monitors;
  rio_counts counts;
  rio_time given_command_time; /* by the rio_config */
  bool splits_lines;
  const rio_steering *steering; /* or NULL */
  rio_status stop;              /* why the run must come back */
  rio_vm *self;                 /* for the calls that change nothing but take a const controller */
  rio_access access;
  int evaluations; /* that are under way */
  bool has_last_error;
  rio_kept_diagnostic last_error;
  /* NULL, or what gives a program's error the checker's words. The spans are of `files`. */
  void (*advise)(rio_vm *vm, const rio_files *files, rio_span statement, rio_finding *error,
                 rio_advice *advice);
  /* The same for a command that the console has refused. */
  void (*advise_command)(rio_vm *vm, const char *command, rio_finding *error, rio_advice *advice);
  struct rio_answers *answers; /* where the API keeps what it hands out */
} rio_attachment;

struct rio_vm {
  rio_common common;
  rio_execution running;
  rio_machine machine;
  rio_program program;
  rio_cache cache;
  rio_attachment host;
  const rio_library *library;
  rio_code terminal;         /* the code of the latest terminal command */
  const char *terminal_text; /* that command while it runs, or NULL */
};

_Static_assert(offsetof(rio_vm, common) == 0, "rioV_common_of casts the one to the other");

static inline rio_word *rioV_slots(const rio_vm *vm) { return vm->machine.symbols.slots.items; }

/* Something has changed that may wake, stop or interrupt a thread. */
static inline void rioV_disturb(rio_vm *vm) { vm->cache.disturbed = true; }

/* Something outside the running threads' loop has acted, so that the loop may not repeat. */
static inline void rioV_idle_break(rio_vm *vm) { vm->cache.idle.is_broken = true; }

/* The running thread has done, or learned, what the machine does not record. */
static inline void rioV_note_effect(rio_vm *vm) {
  if (vm->running.thread) rioV_idle_break(vm);
}

static inline bool rioV_idle_needs_update(const rio_vm *vm) {
  const rio_idle *idle = &vm->cache.idle;
  return idle->phase != RIO_BUSY_LOOP || vm->machine.commands >= idle->probe_at;
}

/* What is about to run may change more than variables and the threads' places. */
static inline void rioV_idle_widen(rio_vm *vm) {
  const rio_idle *idle = &vm->cache.idle;
  if (RIO_UNLIKELY(idle->phase == RIO_PROBING) && !idle->round.has_rest && vm->running.thread)
    rioV_idle_take_rest(vm);
}

/* What TIME reads now. Unlike rioV_clock_now, this leaves the caller to tell an idle loop. */
static inline rio_num rioV_ticks(const rio_vm *vm) {
  return rioC_from_bits(vm->library->ticks(vm, vm->machine.now));
}

static inline bool rioV_has_monitors(const rio_vm *vm) { return vm->host.monitors.list.count > 0; }

static inline void rioV_begin_execution(rio_vm *vm, rio_thread *thread) {
  vm->running.thread = thread;
  vm->running.progress = &thread->progress;
  vm->running.code = &vm->program.code;
  vm->running.turn_is_over = false;
}

static inline void rioV_end_execution(rio_vm *vm) {
  vm->running.thread = NULL;
  vm->running.progress = NULL;
  vm->running.held = NULL;
}

static inline rio_address rioV_running_address(const rio_vm *vm) {
  return (rio_address)(vm->running.instruction - vm->running.code->instructions.items);
}

/* ---- host.c ---- */

/* Whether the host or a monitor must learn of each change of an output. */
bool rioV_hears_outputs(const rio_vm *vm);

/* Calls a host's command or function. */
rio_error rioV_call_host(rio_vm *vm, const rio_extension *extension, const rio_num *arguments,
                         int count, rio_num *result);

/* ---- install.c ---- */

/* Gives a zeroed controller, whose `common` and `host` are filled in, a machine and an empty
 * program. Whatever the result, rioV_release_vm frees all that the VM holds. */
rio_status rioV_furnish_vm(rio_vm *vm, const rio_library *library, uint32_t jitter_seed);
void rioV_release_vm(rio_vm *vm);

/* What a controller keeps beside a program, sized to suit it. */
typedef struct rio_fittings {
  rio_program program;
  rio_array *arrays;
  bool *breakpoints, *overflowed;
} rio_fittings;

/* Makes the rest for `fittings->program`, whose code names so many arrays. */
bool rioV_fit_program(rio_heap *heap, rio_fittings *fittings, uint32_t arrays);
void rioV_release_fittings(rio_heap *heap, rio_fittings *fittings);

/* Frees the old program and takes over the fittings. The caller mends the machine. */
void rioV_adopt_program(rio_vm *vm, const rio_fittings *fittings);

/* Forgets all that the cache knows of the machine. */
void rioV_drop_cache(rio_vm *vm);

/* ---- scheduler.c ---- */

/* See rio_run_until and rio_next_event. */
rio_status rioV_run(rio_vm *vm, rio_time until, uint64_t budget);
rio_time rioV_next_work(const rio_vm *vm);

/* Between lines: wakes threads and enters routines. False if it must be done again. */
bool rioV_attend(rio_vm *vm);

/* The running thread whose turn comes next, or -1. */
int rioV_next_thread(const rio_vm *vm);

/* When the first timer fires, or RIO_FOREVER. */
rio_time rioV_first_timer(const rio_vm *vm);

/* ---- thread.c, routines.c, trippoint.c ---- */

void rioV_set_state(rio_vm *vm, rio_thread *thread, rio_thread_state state);

/* Has a waiting thread run, for the scheduler itself, which is not disturbed by it. */
void rioV_resume_thread(rio_vm *vm, rio_thread *thread);

/* Sends a thread elsewhere, giving up the statement that it may be suspended in. */
void rioV_move_thread(rio_vm *vm, rio_thread *thread, rio_address address);

/* Calls a subroutine, which returns to where the running thread is now. */
rio_error rioV_push_call(rio_vm *vm, rio_address target);

/* Fills `callers`, innermost first, and gives their number. */
int rioV_find_callers(const rio_vm *vm, const rio_thread *thread, rio_place *callers);

/* Breaks in on a thread, or starts it. False if its stack is full. */
bool rioV_enter_routine(rio_vm *vm, rio_thread *thread, rio_routine_id id);

/* The running thread is leaving the routine at the top of its stack. */
void rioV_leave_routine(rio_vm *vm, bool rearms);

/* Whether a routine is raised that stays so, and that starts its thread. */
bool rioV_routine_will_restart(const rio_vm *vm);

/* Lowers the routines that belong with the old program. */
void rioV_lower_routines(rio_vm *vm);

/* Each is called between lines: to wake the threads whose waits are over, and then to enter the
 * routines that are due. */
void rioV_attend_waits(rio_vm *vm);
void rioV_attend_routines(rio_vm *vm);

/* See rio_delay_thread. */
void rioV_delay_thread(rio_vm *vm, rio_thread *thread, rio_time delay);

/* Whether the thread's next start or wait may end late. */
static inline bool rioV_may_be_late(const rio_vm *vm, const rio_thread *thread) {
  const rio_control *control = &vm->machine.control;
  return control->jitter || control->delays[thread->index] || vm->host.steering;
}

/* Makes any thread wait, unless what it waits for is already so. */
void rioV_begin_wait(rio_vm *vm, rio_thread *thread, rio_trippoint trippoint);

/* ---- fault.c ---- */

rio_error rioV_fail_finding(rio_vm *vm, const rio_finding *finding);
rio_error rioV_fail_operator(rio_vm *vm, rio_operator op);

/* Gives an operand its axis or its digit, and fails if the model lacks the result. */
rio_error rioV_index_operand(rio_vm *vm, rio_operand *operand, int32_t index);
rio_error rioV_fail_unset(rio_vm *vm, rio_name name);

/* Puts the caret of the failure just noted under a name in the statement. */
rio_error rioV_blame(rio_vm *vm, rio_error code, rio_name name);

/* Makes a finding the last error. The diagnostic has copies of all its texts. */
rio_diagnostic *rioV_keep_error(rio_vm *vm, const rio_finding *finding, rio_place place);

/* Forgets the last error, and that a run has yet to report it. */
void rioV_forget_error(rio_vm *vm);

/* Deals with the failure of the running thread's statement, which holds this address. */
void rioV_raise(rio_vm *vm, rio_address address, rio_error code);

/* The running instruction's result has wrapped. */
void rioV_warn_overflow(rio_vm *vm);

/* ---- interpreter/, compiler/ ---- */

/* Parses an expression with the program's labels. Its nodes are in the arena. */
void rioV_parse_expression(rio_vm *vm, const char *text, rio_arena *arena,
                           rio_statement *statement);

/* Does what one node of an expression does, given the values of its operands. */
rio_error rioV_evaluate_node(rio_vm *vm, const rio_node *node, rio_num left, rio_num right,
                             rio_result *result);

/* Works out an expression on its tree, with no effect on the controller. `tell` may be NULL. */
rio_error rioV_evaluate_text(rio_vm *vm, const char *text, rio_num *value,
                             void (*tell)(void *user, const rio_step *step), void *user);

/* Writes the bytecode of the program lines from `first` up to `end`. */
void rioK_write_code(const rio_vm *vm, uint32_t first, uint32_t end, rio_writer *write, void *user);

#endif
