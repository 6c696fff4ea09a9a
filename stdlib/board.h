/* The board around the VM: its state, and what its families of commands share.
 *
 * An index counts points from 0 on every model. A number is what the model's programs call it. */
#ifndef RIO_STDLIB_BOARD_H
#define RIO_STDLIB_BOARD_H

#include <string.h>

#include "core/tables/ranges.h"
#include "stdlib/board/backend.h"
#include "stdlib/motion/motion.h"
#include "stdlib/network/port.h"
#include "stdlib/state.h"

enum { RIO_SERIAL_NUMBER = 1, RIO_OUTBOX_SIZE = 1024 };

/* Of two timers that are due together, the first here fires first. */
typedef enum rio_timer {
  RIO_TIMER_MOTION,
  RIO_TIMER_LOOPS,
  RIO_TIMER_RECORDING,
  RIO_TIMER_ENCODERS,
  RIO_TIMER_DATA_RECORD,
  RIO_TIMER_MODBUS_SILENCE,
  /* A reset stops those above, and leaves the rest. */
  RIO_TIMER_PEERS,
  RIO_TIMER_BACKEND,
  RIO_TIMER_COUNT
} rio_timer;

/* A program's text on its way out. */
typedef struct rio_outbox {
  char bytes[RIO_OUTBOX_SIZE];
  size_t length;
  int port;
  rio_event_kind kind;
} rio_outbox;

typedef enum rio_reset_kind {
  RIO_NO_RESET,
  RIO_RESET_FROM_FLASH,
  RIO_RESET_TO_FACTORY,
  RIO_RESET_AFTER_ERASING
} rio_reset_kind;

struct rio_board {
  /* Part of the machine, which a snapshot copies. */
  rio_state state;
  rio_pins pins;
  rio_clock clock;
  rio_bytes flash;           /* where the host gave no storage */
  struct rio_motion *motion; /* NULL on a RIO */

  /* Attached: what is known of the host's back end and connections. */
  rio_device device;
  rio_port *console, *serial, *handles[RIO_MAX_HANDLES];
  rio_bytes typed; /* what is left of a rio_command that has had to wait */
  rio_mail mail;
  rio_record_stream stream;
  rio_ticket last_ticket;
  uint16_t last_transaction; /* of Modbus */

  /* The command that is running. All of this is dead between commands. */
  rio_outbox outbox;
  bool has_answered;    /* it has begun a line of values */
  rio_port *asker;      /* the port that sent it, or NULL */
  rio_port *reply_to;   /* the asker, unless a message is on its way elsewhere */
  rio_reset_kind reset; /* that it has asked for */
};

static inline rio_state *rioS_state_of(const rio_vm *vm) { return &rioV_board_of(vm)->state; }
static inline rio_pins *rioS_pins_of(const rio_vm *vm) { return &rioV_board_of(vm)->pins; }

/* Gives an operand's value. It cannot fail: library.c has seen to that. */
typedef rio_num rio_reader(rio_vm *vm, rio_operand operand);

#define HANDLER(id, function) rio_command_handler function;
#define READER(id, function) rio_reader function;
#include "stdlib/handlers.def"

/* An operand's digit, where none is the same as 0. */
static inline int rioS_digit(rio_operand operand) { return operand.digit < 0 ? 0 : operand.digit; }

static inline bool rioS_has_bit(uint64_t bits, int index) { return bits >> index & 1; }

static inline uint64_t rioS_with_bit(uint64_t bits, int index, bool on) {
  return (bits & ~(UINT64_C(1) << index)) | (uint64_t)on << index;
}

/* ---- library.c ---- */

const rio_library *rioS_standard_library(void);

/* Whether one of the board's commands has no handler of its own. */
bool rioS_only_keeps_setting(rio_command_id id);

/* ---- requests.c ---- */

/* Stands for the back end, where a request's source is otherwise a handle. */
enum { RIO_SOURCE_BACKEND = RIO_MAX_HANDLES };

rio_ticket rioS_new_ticket(rio_vm *vm);

/* Whether a thread's or a port's statement still waits for this ticket. */
bool rioS_is_awaited(rio_vm *vm, rio_ticket ticket);

/* Each finishes the statement that awaits a ticket, if one still does. The cause of a failure is a
 * Modbus exception, or the back end's rio_status. */
void rioS_answer_request(rio_vm *vm, rio_ticket ticket, rio_num answer);
void rioS_fail_request(rio_vm *vm, rio_ticket ticket, rio_error failure, int source, int cause);

/* See `explain` in rio_library. */
rio_error rioS_explain_failure(rio_vm *vm, rio_error failure, rio_num detail);

/* Has every blocked statement, a thread's or a port's, try again. */
void rioS_wake_askers(rio_vm *vm);

/* Sets error 123 and raises #TCPERR. False if the program has none. */
bool rioS_raise_lost(rio_vm *vm);

/* Tells the host of a failure that no statement is there to raise, and sets TC by it. */
void rioS_report_unowned(rio_vm *vm, rio_error code, const char *message);

/* ---- language/settings.c ---- */

static inline rio_num *rioS_settings(const rio_vm *vm, rio_command_id id) {
  RIO_ASSERT(id < RIO_BOARD_COMMANDS);
  return rioS_state_of(vm)->settings[id];
}

static inline int32_t rioS_setting(const rio_vm *vm, rio_command_id id, int field) {
  RIO_ASSERT(field >= 0 && field < RIO_SETTING_FIELDS);
  return rioC_whole(rioS_settings(vm, id)[field]);
}

void rioS_set_factory_settings(rio_vm *vm);

/* Keeps the fields that were given, and answers for those that were asked. It cannot fail. */
rio_command_handler rioS_do_setting;

/* Turns `XXm=v` and `XX*=v` into the same as a list. */
void rioS_spread_letters(rio_call *call);

/* Text in a setting, six characters to a field. */
enum { RIO_SETTING_TEXT = RIO_SETTING_FIELDS * RIO_STRING_LENGTH + 1 };
void rioS_keep_setting_text(rio_vm *vm, rio_command_id id, const char *text, size_t length);
const char *rioS_setting_text(const rio_vm *vm, rio_command_id id, char text[RIO_SETTING_TEXT]);

/* ---- language/output.c ---- */

static inline void rioS_add_to_outbox(rio_outbox *outbox, const char *text, size_t length) {
  RIO_ASSERT(outbox->length + length <= sizeof outbox->bytes);
  memcpy(outbox->bytes + outbox->length, text, length);
  outbox->length += length;
}

/* For a reply, and for text that the outbox has no space for. */
void rioS_say_slowly(rio_vm *vm, const char *text, size_t length);

/* Text goes to the asker, or from a program to the CF port. A handler that may block must do so
 * before it says anything. */
static inline void rioS_say_text(rio_vm *vm, const char *text, size_t length) {
  rio_board *board = rioV_board_of(vm);
  if (RIO_UNLIKELY(board->reply_to || board->outbox.length + length > sizeof board->outbox.bytes))
    rioS_say_slowly(vm, text, length);
  else
    rioS_add_to_outbox(&board->outbox, text, length);
}

void rioS_say_line(rio_vm *vm, const char *format, ...) RIO_PRINTF(2, 3);
void rioS_say_number(rio_vm *vm, rio_num number, rio_format format);
void rioS_say_program_line(rio_vm *vm, uint32_t line);

/* Adds a value to the command's line of answers, which is ended for it. */
void rioS_answer(rio_vm *vm, rio_num value, int decimals);
void rioS_answer_byte(rio_vm *vm, unsigned value);

/* For one that the caller will say itself. */
void rioS_begin_answer(rio_vm *vm);

/* Sends the rest of the present command's text to a port. */
void rioS_route(rio_vm *vm, int port);

/* These go round every command. The second sends what is still in the outbox. */
void rioS_begin_output(rio_vm *vm);
void rioS_end_output(rio_vm *vm);

void rioS_print_line(rio_vm *vm, rio_event_kind kind, uint32_t line);

/* VF's w.d as the two digits wd, without its sign. */
static inline int64_t rioS_format_tenths(rio_num setting) {
  return (int64_t)((rioC_magnitude(setting) * 10 + RIO_NUM_ONE / 2) / RIO_NUM_ONE);
}

/* The format that LZ chooses with a setting of VF or PF; and with VF's own. */
rio_format rioS_format_for(const rio_vm *vm, rio_num setting);
rio_format rioS_default_format(const rio_vm *vm);

/* Makes one field of the `w.d` or the `w,d` that VF or PF was given. */
rio_error rioS_join_format_fields(rio_call *call);

/* ---- language/arrays.c, store.c, trippoints.c ---- */

/* The array that an argument names, if it has been dimensioned. */
rio_error rioS_find_named_array(rio_call *call, const rio_instruction *argument, rio_name *name,
                                uint32_t *length);

/* Each fails if the program is locked, or is running. */
rio_error rioS_require_unlocked(rio_vm *vm);
rio_error rioS_require_idle(rio_vm *vm);

/* rioV_install, and the event that tells of it. */
rio_status rioS_store_program(rio_vm *vm, const rio_source *source, bool verbatim);

#define RIO_INPUT_ROUTINES                                                                         \
  (RIO_ROUTINE_BIT(RIO_ROUTINE_ININT0) | RIO_ROUTINE_BIT(RIO_ROUTINE_ININT1) |                     \
   RIO_ROUTINE_BIT(RIO_ROUTINE_ININT2) | RIO_ROUTINE_BIT(RIO_ROUTINE_ININT3) |                     \
   RIO_ROUTINE_BIT(RIO_ROUTINE_ININT))

rio_shortcut rioS_try_wait, rioS_try_at_time;

/* The routine of the input interrupt that II calls by this number. */
rio_routine_id rioS_interrupt_routine(const rio_model *model, int number);

/* The digital inputs that an AI waits for, and those that may interrupt. */
uint64_t rioS_awaited_inputs(const rio_trippoint *trippoint);
uint64_t rioS_interrupting_inputs(const rio_vm *vm);

/* For the rows of waits and routines in library.c. */
bool rioS_inputs_have_come(const rio_vm *vm, const rio_trippoint *trippoint);
bool rioS_voltage_has_come(const rio_vm *vm, const rio_trippoint *trippoint);
void rioS_describe_inputs(const rio_vm *vm, const rio_trippoint *trippoint, rio_thread_info *info);
void rioS_describe_voltage(const rio_vm *vm, const rio_trippoint *trippoint, rio_thread_info *info);
int rioS_find_interrupted_thread(const rio_vm *vm, rio_routine_id id);

/* ---- board/points.c ---- */

/* Sets a pin, or with RIO_STALE marks it unknown. */
void rioS_set_input(rio_vm *vm, rio_io kind, int index, rio_num value);

/* The digital inputs as @IN reads them; and which of them are neither stale nor missing. */
uint64_t rioS_input_bits(const rio_vm *vm);
uint64_t rioS_known_inputs(const rio_vm *vm);

/* Changes an output, and passes it to the back end. If that is busy the change stands, and the
 * running statement waits once its handler has returned. So a handler may set many outputs, and
 * never has to undo or repeat any. */
rio_error rioS_set_output(rio_vm *vm, rio_io kind, int index, rio_num value);

/* Changes an output in the process image alone, and tells the host. */
void rioS_show_output(rio_vm *vm, rio_io kind, int index, rio_num value);
rio_num rioS_get_output(const rio_vm *vm, rio_io kind, int index);

static inline bool rioS_is_missing(const rio_vm *vm, rio_io kind, int index) {
  return rioS_has_bit(rioV_board_of(vm)->device.missing[kind], index);
}

/* Fails if the back end lacks the point, and blocks while it is stale. */
rio_error rioS_require_point(rio_vm *vm, rio_io kind, int index);
bool rioS_has_stale_input(const rio_vm *vm);

/* Works the whole process image out again, after a setting or the set of points has changed. */
void rioS_refresh_image(rio_vm *vm);

/* ---- board/digital.c, analog.c ---- */

uint64_t rioS_output_bits(const rio_vm *vm, int first, int count);

/* Sets every output that it can, and gives the error of one that it cannot. */
rio_error rioS_set_outputs(rio_vm *vm, int first, int count, uint64_t bits);

rio_shortcut rioS_try_output_port, rioS_try_analog_output;

/* SB, CB and OB, of the board's own output or a Modbus one. */
rio_error rioS_write_output(rio_vm *vm, int32_t number, bool on);

void rioS_set_factory_ranges(rio_vm *vm);
bool rioS_is_differential(const rio_vm *vm, int index);
rio_scale rioS_input_scale(const rio_vm *vm, int index);
rio_scale rioS_output_scale(const rio_vm *vm, int index);

/* Fails unless the present range of an analog input or output holds the voltage. */
rio_error rioS_require_within(rio_vm *vm, rio_io kind, int index, rio_num volts);

/* What the converter makes of a pin's voltage, or of the voltage that an output is asked for. */
rio_num rioS_convert_input(const rio_vm *vm, int index);
rio_num rioS_convert_output(const rio_vm *vm, int index, rio_num volts);

/* Counts as the data record has them: signed for a bipolar input, and otherwise from the bottom. */
int32_t rioS_input_counts(const rio_vm *vm, int index);
int32_t rioS_output_counts(const rio_vm *vm, int index);

/* As Modbus and RD have them, which on a 0-5 V model is half of that. */
int32_t rioS_input_register(const rio_vm *vm, int index);

/* Sets an analog output, holding the voltage to its range. */
rio_error rioS_drive_output(rio_vm *vm, int index, rio_num volts);

/* Whether that would change nothing. */
bool rioS_is_driven_to(const rio_vm *vm, int index, rio_num volts);

/* ---- board/counters.c, loops.c, recorder.c, clock.c ---- */

void rioS_count_pulses(rio_vm *vm, uint32_t count);
void rioS_count_edge(rio_vm *vm, int input, bool level);
void rioS_note_encoder_change(rio_vm *vm);
void rioS_read_encoders(rio_vm *vm);

/* Brings the PWM outputs into line with their settings and loops; and whether they are already. */
rio_error rioS_refresh_pwm(rio_vm *vm);
bool rioS_pwm_is_fresh(const rio_vm *vm);
bool rioS_pwm_follows_loop(const rio_vm *vm, int loop);

/* Starts and stops the control loops to suit their settings. */
void rioS_schedule_loops(rio_vm *vm);

/* For the timer's row in library.c. */
void rioS_run_loops(rio_vm *vm, rio_time due);
bool rioS_loops_have_settled(rio_vm *vm);
void rioS_pass_samples(rio_vm *vm);

/* Blocks while a loop's feedback is stale. */
rio_error rioS_require_feedback(rio_vm *vm, int loop);

void rioS_record(rio_vm *vm, rio_time due);

/* See `ticks` and `tick_time` in rio_library. */
uint32_t rioS_ticks(const rio_vm *vm, rio_time at);
rio_time rioS_tick_time(const rio_vm *vm, rio_time at, int64_t count);

/* Takes a time server's count of seconds since 1900. */
void rioS_set_clock_from_server(rio_vm *vm, uint32_t seconds);

/* Feeds a digest what the clock reads now, however it came to. */
void rioS_digest_clock(rio_vm *vm, rio_digest *digest);

/* ---- board/flash.c, reset.c ---- */

rio_status rioS_load_flash(rio_vm *vm);

/* Whether flash can be read, and is of a version that this release knows. */
rio_status rioS_check_flash(rio_vm *vm);
rio_error rioS_erase_flash(rio_vm *vm);

/* The board must be freed whatever the result, which is false if memory ran out. */
bool rioS_board_new(rio_vm *vm, rio_board **board);
void rioS_board_free(rio_vm *vm);

/* Does the reset that the port's command has asked for. RIO_E_WAIT means that it is done, but the
 * back end has yet to take the outputs. */
rio_error rioS_finish_reset(rio_vm *vm, rio_port *asker);
rio_status rioS_lose_power(rio_vm *vm);

/* Where #AUTO or #AUTOERR would start the program, or RIO_NO_ADDRESS. */
rio_address rioS_power_up_address(const rio_vm *vm);

#endif
