/* One controller. The VM reaches commands and devices only through the rio_library it is given. */
#ifndef RIO_VM_VM_H
#define RIO_VM_VM_H

#include "vm/interpreter/idle.h"
#include "vm/thread.h"

/* The clock stops here, some 290 years on, so that no wait can overflow it. */
#define RIO_END_OF_TIME (INT64_MAX - (INT64_C(1) << 54))

/* Things that happen at a set time with no thread to run them. */
typedef enum rio_timer {
  RIO_TIMER_LOOPS,
  RIO_TIMER_RECORDING,
  RIO_TIMER_ENCODERS,
  RIO_TIMER_DATA_RECORD,
  /* Those from here can wake or interrupt a thread. */
  RIO_TIMER_MODBUS_SILENCE,
  RIO_TIMER_PEERS,
  RIO_TIMER_COUNT
} rio_timer;

typedef struct rio_call rio_call;

typedef struct rio_library {
  rio_error (*command)(rio_call *call);
  rio_error (*operand)(rio_vm *vm, rio_operand operand, rio_num *value);
  /* A point by the program's own number, which may be a Modbus one. */
  rio_error (*read_point)(rio_vm *vm, rio_io kind, int32_t number, rio_num *value);
  rio_error (*write_output)(rio_vm *vm, int32_t number, bool on);
  /* Sends a program line with its number, as a trace or as the report of an error. */
  void (*print_line)(rio_vm *vm, rio_event_kind kind, uint32_t line);
  void (*ring)(rio_vm *vm, rio_timer timer, rio_time due);
} rio_library;

/* An input interrupt, as II set it. */
typedef struct rio_interrupt {
  bool armed, any;
  uint8_t thread;
  uint64_t high, low; /* bit n is the image's input n */
} rio_interrupt;

/* BK and SL. */
typedef struct rio_hold {
  int line; /* or -1 */
  int thread;
  int steps; /* lines to run before the thread is held again */
  bool stepping, reached;
} rio_hold;

/* What TC and _ED tell. */
typedef struct rio_error_state {
  int code, line, thread;
  rio_num failed, following; /* as XQ takes them */
} rio_error_state;

/* The latest diagnostic, with room for all that it points at. */
typedef struct rio_kept_diagnostic {
  rio_diagnostic diagnostic;
  rio_place callers[RIO_STACK_DEPTH];
  char message[RIO_MESSAGE_SIZE], fix[RIO_MESSAGE_SIZE];
  char file[RIO_MAX_WIDTH + 1], text[RIO_LONGEST_STATEMENT + 2];
} rio_kept_diagnostic;

/* Which calls the host may make now. */
typedef enum rio_access { RIO_MAY_CALL, RIO_MAY_WRITE, RIO_MAY_READ } rio_access;

struct rio_vm {
  rio_symbols symbols;
  rio_thread *thread;   /* whose command is running; NULL for the terminal's or the host's */
  const rio_cell *cell; /* the one that it is running */
  rio_word accumulator; /* the last result of the plain interpreter */
  rio_time now;
  uint64_t commands;
  int32_t fuel; /* commands that the quick loop may still run */
  /* Outputs below this number are set by the loop itself: always, or if they are heard, only when
   * that changes nothing. */
  uint32_t quick_outputs;
  bool outputs_are_heard;
  bool disturbed; /* the scheduler must look again before the next line */
  bool turn_is_over;
  bool has_lifted_guards;
  uint32_t rearmings;
  rio_status stop; /* why the run must come back */
  rio_config config;
  unsigned watch, traced_threads, breakpoints;

  int turn; /* the thread to try next */
  uint32_t jitter;
  rio_time timers[RIO_TIMER_COUNT], next_timer;
  uint64_t inputs, known_inputs; /* the digital inputs as @IN reads them, and those not stale */
  rio_interrupt interrupts[RIO_ININT3 + 1];
  unsigned pending; /* a bit for each rio_routine that is due to run in thread 0 */
  bool comint_armed;
  rio_hold hold;
  rio_error_state error;
  rio_thread *threads;
  rio_local *locals;  /* for each thread and level, on the models that have them */
  rio_errand *errand; /* of the command that is running */
  rio_polling polling;

  rio_heap heap;
  rio_language language;
  rio_program program;
  rio_elements elements;
  rio_code terminal;
  const char *terminal_text; /* of the terminal command that is running, or NULL */
  const rio_library *library;
  struct rio_board *board;

  rio_finding fault; /* why the present command fails; its span may be empty */
  char fault_message[RIO_MESSAGE_SIZE];
  rio_name fault_name; /* the name in the statement that is at fault, or 0 */
  rio_time retry_at;   /* when a statement that must wait should try again anyway */
  bool has_last_error;
  rio_kept_diagnostic last_error;

  rio_access access;
  bool is_evaluating;
  struct rio_answers *answers; /* where the API keeps what it hands out */
};

static inline const rio_model *rio_model_of(const rio_vm *vm) { return &vm->language.model; }

static inline rio_num rio_slot_value(const rio_vm *vm, unsigned slot) {
  return rio_number_of(vm->symbols.slots.items[slot]);
}

/* Something has changed that the scheduler, or a loop that polls, may care about. */
static inline void rio_disturb(rio_vm *vm) {
  vm->disturbed = true;
  vm->polling.effects++;
}

/* Fills in the time and the thread, and tells the host. */
void rio_emit_event(rio_vm *vm, rio_event *event);

void rio_set_timer(rio_vm *vm, rio_timer timer, rio_time due);

/* Runs the scheduler; see rio_run_until. */
rio_status rio_run(rio_vm *vm, rio_time until, uint64_t budget);
rio_time rio_next_work(const rio_vm *vm);
int rio_next_thread(const rio_vm *vm);

/* Compiles a program and, if all is well, stops every thread and puts it in the old one's place. */
rio_status rio_install(rio_vm *vm, const rio_source *source, bool verbatim);

/* Runs one command from a port. `text` ends in a NUL. */
rio_error rio_run_terminal(rio_vm *vm, const char *text, rio_errand *errand);

/* Works out an expression on its tree, with no effect on the controller. `tell` may be NULL. */
rio_error rio_evaluate_text(rio_vm *vm, const char *text, rio_num *value,
                            void (*tell)(void *user, const rio_step *step), void *user);

void rio_write_code(const rio_vm *vm, uint32_t first, uint32_t end, rio_writer *write, void *user);

#endif
