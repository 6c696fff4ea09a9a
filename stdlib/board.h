/* The state of the board around the VM, and what its families of commands share. */
#ifndef RIO_STDLIB_BOARD_H
#define RIO_STDLIB_BOARD_H

#include "stdlib/network/port.h"
#include "vm/call.h"
#include "vm/fault.h"

enum { RIO_SETTING_FIELDS = RIO_MAX_LOOPS, RIO_ENCODERS = 2, RIO_PWM_CHANNELS = 2 };
enum { RIO_MOST_RECORDINGS = 8, RIO_SERIAL_NUMBER = 1, RIO_OUTBOX_SIZE = 1024 };

/* The world outside the pins. A reset leaves it alone. Bit n is the point n from 0. */
typedef struct rio_pins {
  uint64_t levels;
  rio_num volts[RIO_MAX_ANALOG];
  int32_t counts[RIO_ENCODERS], faults[RIO_ENCODERS];
  uint64_t stale[RIO_PWM_FREQUENCY + 1], missing[RIO_PWM_FREQUENCY + 1];
  uint64_t written[RIO_PWM_FREQUENCY + 1]; /* outputs whose state the back end is known to share */
  rio_num pwm[2][RIO_PWM_CHANNELS];        /* duty, then frequency */
  bool is_scanning, is_congested;
} rio_pins;

typedef struct rio_loop {
  rio_time due;     /* or 0 while it is off */
  int64_t integral; /* in 2^-32 V */
  rio_num last_error, output;
} rio_loop;

typedef struct rio_recorder {
  rio_name arrays[RIO_MOST_RECORDINGS];
  rio_operand sources[RIO_MOST_RECORDINGS];
  int array_count, source_count;
  uint32_t next, count;
  rio_time period; /* or 0 while it is stopped */
  bool is_circular;
} rio_recorder;

/* What the clock read at the instant `set_at`. */
typedef struct rio_clock {
  rio_time set_at;
  int32_t second;   /* of the day */
  int32_t date[4];  /* as RY takes them */
  int64_t date_day; /* the day that the date is of, counted from that of `set_at` */
  uint32_t server_time;
} rio_clock;

/* Data entry on the serial port. */
typedef struct rio_entry {
  int interrupt, status; /* CI's first field, and P1CD */
  bool takes_data;
  rio_num character, string, number;
} rio_entry;

/* All that a reset puts back to zero. */
typedef struct rio_state {
  rio_num settings[RIO_SIMULATED_COMMANDS][RIO_SETTING_FIELDS];
  rio_time reset_at;
  int damage; /* _RS */
  int8_t input_modes[RIO_MAX_ANALOG], output_modes[RIO_MAX_ANALOG];
  rio_num asked_volts[RIO_MAX_ANALOG]; /* of the analog outputs, before their converters */
  int pulse_edge;
  uint32_t pulses;
  uint32_t positions[RIO_ENCODERS], origins[RIO_ENCODERS];
  int32_t encoder_faults[RIO_ENCODERS];
  rio_loop loops[RIO_MAX_LOOPS];
  rio_recorder recorder;
  rio_entry entry;
  int message_port; /* CF */
  int record_period, record_handle;
  bool record_is_aimed; /* DR has been given a handle */
  int lost_handle;
  int modbus_function, modbus_exception;
} rio_state;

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
  RIO_RESET_TO_FACTORY
} rio_reset_kind;

typedef struct rio_board {
  rio_state state;
  rio_pins pins;
  rio_clock clock;
  rio_bytes flash; /* where the host gave no storage */
  rio_outbox outbox;
  bool has_answered;  /* the present command has begun a line of values */
  rio_port *asker;    /* whose command is running, or NULL */
  rio_port *reply_to; /* the asker, unless a message is on its way elsewhere */
  rio_port *console, *serial, *handles[RIO_MAX_HANDLES];
  rio_bytes typed; /* what is left of a rio_command that has had to wait */
  rio_mail mail;
  uint32_t tickets;     /* given out to Modbus requests */
  rio_reset_kind reset; /* that the present command has asked for */
} rio_board;

typedef rio_num rio_reader(rio_vm *vm, rio_operand operand);

#define HANDLER(id, function) rio_handler function;
#define READER(id, function) rio_reader function;
#include "stdlib/handlers.def"

const rio_library *rio_standard_library(void);

bool rio_board_new(rio_vm *vm);
void rio_board_free(rio_vm *vm);

rio_error rio_finish_reset(rio_vm *vm, rio_port *port);
rio_status rio_lose_power(rio_vm *vm);
const rio_cell *rio_power_up_cell(const rio_vm *vm);

static inline int rio_digit(rio_operand operand) { return operand.digit < 0 ? 0 : operand.digit; }

/* ---- settings.c ---- */

static inline rio_num *rio_settings(const rio_vm *vm, rio_command_id id) {
  return vm->board->state.settings[id];
}

static inline int32_t rio_setting(const rio_vm *vm, rio_command_id id, int field) {
  return rio_whole(rio_settings(vm, id)[field]);
}

void rio_set_factory_settings(rio_vm *vm);
rio_handler rio_do_setting;

/* Turns `XXm=v` and `XX*=v` into the same as a list. */
void rio_spread_letters(rio_call *call);

/* Text in a setting, six characters to a field. */
enum { RIO_SETTING_TEXT = RIO_SETTING_FIELDS * RIO_STRING_LENGTH + 1 };
void rio_keep_setting_text(rio_vm *vm, rio_command_id id, const char *text, size_t length);
const char *rio_setting_text(const rio_vm *vm, rio_command_id id, char text[RIO_SETTING_TEXT]);

/* ---- output.c ---- */

/* Text goes to the asker, or from a program to the CF port. */
void rio_say_text(rio_vm *vm, const char *text, size_t length);
void rio_say_line(rio_vm *vm, const char *format, ...) RIO_PRINTF(2, 3);
void rio_say_number(rio_vm *vm, rio_num number, rio_format format);
void rio_say_program_line(rio_vm *vm, uint32_t line);

/* Adds a value to the command's line of answers, which is ended for it. */
void rio_answer(rio_vm *vm, rio_num value, int decimals);
void rio_answer_byte(rio_vm *vm, unsigned value);

/* Sends the rest of the present command's text to a port. */
void rio_route(rio_vm *vm, int port);
void rio_begin_output(rio_vm *vm);
void rio_end_output(rio_vm *vm);
void rio_print_line(rio_vm *vm, rio_event_kind kind, uint32_t line);

/* VF's w.d as the two digits wd, without its sign. */
static inline int64_t rio_format_tenths(rio_num setting) {
  return rio_divide_nearest((int64_t)rio_magnitude(setting) * 10, RIO_NUM_ONE);
}

/* The format that VF and LZ choose. */
rio_format rio_default_format(const rio_vm *vm);

/* ---- points.c; an index counts from 0 ---- */

void rio_set_input(rio_vm *vm, rio_io kind, int index, rio_num value);
rio_error rio_set_output(rio_vm *vm, rio_io kind, int index, rio_num value);
rio_num rio_get_output(const rio_vm *vm, rio_io kind, int index);

/* Fails if the back end lacks the point, and waits while it is stale. */
rio_error rio_require_point(rio_vm *vm, rio_io kind, int index);
bool rio_has_stale_input(const rio_vm *vm);
void rio_refresh_image(rio_vm *vm);
void rio_survey_backend(rio_vm *vm);
rio_status rio_scan_backend(rio_vm *vm);

/* ---- digital.c, analog.c ---- */

uint64_t rio_output_bits(const rio_vm *vm, int first, int count);
rio_error rio_set_outputs(rio_vm *vm, int first, int count, uint64_t bits);
rio_error rio_write_output(rio_vm *vm, int32_t number, bool on);

/* A converter's range. Its counts are sixteen bits wide, whatever its resolution. */
typedef struct rio_scale {
  rio_num least, span;
  int64_t full; /* the counts that the span stands for */
} rio_scale;

void rio_set_factory_ranges(rio_vm *vm);
bool rio_is_differential(const rio_vm *vm, int index);
rio_scale rio_input_scale(const rio_vm *vm, int index);
rio_scale rio_output_scale(const rio_vm *vm, int index);
rio_error rio_require_within(rio_vm *vm, rio_scale scale, rio_num volts, const char *set_by);
rio_num rio_convert_input(const rio_vm *vm, int index);

/* Counts as the data record has them: signed for a bipolar input, and otherwise from the bottom. */
int32_t rio_input_counts(const rio_vm *vm, int index);
int32_t rio_output_counts(const rio_vm *vm, int index);

/* As Modbus and RD have them, which on a 0-5 V model is half of that. */
int32_t rio_input_register(const rio_vm *vm, int index);

/* Holds the voltage to the output's range. */
rio_error rio_drive_output(rio_vm *vm, int index, rio_num volts);

/* ---- counters.c, loops.c, recorder.c, clock.c ---- */

void rio_count_pulses(rio_vm *vm, uint32_t count);
void rio_count_edge(rio_vm *vm, int input, bool level);
void rio_note_encoder_change(rio_vm *vm);
void rio_read_encoders(rio_vm *vm);
rio_error rio_refresh_pwm(rio_vm *vm);
bool rio_pwm_follows_loop(const rio_vm *vm, int loop);
void rio_schedule_loops(rio_vm *vm);
void rio_run_loops(rio_vm *vm, rio_time due);
void rio_record(rio_vm *vm, rio_time due);
uint32_t rio_ticks(const rio_vm *vm, rio_time at);
rio_time rio_samples(int64_t count);
void rio_set_clock_from_server(rio_vm *vm, uint32_t seconds);

/* ---- arrays.c, store.c, status.c, flash.c ---- */

/* The array that an argument names, if it has been dimensioned. */
rio_error rio_find_named_array(rio_call *call, const rio_cell *argument, rio_name *name,
                               uint32_t *length);

/* Of length 0 if there is none. */
rio_array rio_array_named(const rio_vm *vm, rio_name name);
rio_error rio_dimension(rio_vm *vm, uint32_t array, uint32_t length);
void rio_free_variables(rio_vm *vm);
void rio_free_arrays(rio_vm *vm);
rio_error rio_require_unlocked(rio_vm *vm);
rio_error rio_require_idle(rio_vm *vm);

/* rio_install, and the event that tells of it. */
rio_status rio_store_program(rio_vm *vm, const rio_source *source, bool verbatim);
rio_status rio_load_flash(rio_vm *vm);
rio_status rio_check_flash(rio_vm *vm);
rio_error rio_erase_flash(rio_vm *vm);

#endif
