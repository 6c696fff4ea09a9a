/* The board's share of the machine. Like the VM's, it is plain data with no padding, so that its
 * bytes can be copied and hashed. A field that holds a time needs a line in rioS_digest_board. */
#ifndef RIO_STDLIB_STATE_H
#define RIO_STDLIB_STATE_H

#include "vm/interface.h"

enum { RIO_SETTING_FIELDS = RIO_MAX_LOOPS, RIO_ENCODERS = 2, RIO_PWM_CHANNELS = 2 };
enum { RIO_MOST_RECORDINGS = 8, RIO_INPUT_INTERRUPTS = 4, RIO_IO_KINDS = RIO_PWM_FREQUENCY + 1 };

/* How often the board reads its encoders. */
#define RIO_ENCODER_PERIOD (25 * RIO_MILLISECOND)

RIO_BEGIN_UNPADDED

/* What the world puts on the input pins. Bit n is the point whose index is n. */
typedef struct rio_inputs {
  uint64_t levels;
  rio_num volts[RIO_MAX_ANALOG];
  int32_t counts[RIO_ENCODERS], faults[RIO_ENCODERS];
  uint64_t stale[RIO_IO_KINDS]; /* such a point keeps its last value here, but reads as unknown */
} rio_inputs;

/* The pins, which a reset leaves alone. The other outputs are in the VM's process image. */
typedef struct rio_pins {
  rio_inputs inputs;
  rio_num duty[RIO_PWM_CHANNELS], frequency[RIO_PWM_CHANNELS];
} rio_pins;

typedef struct rio_loop {
  int64_t integral; /* in 2^-32 V */
  rio_num last_error, output;
} rio_loop;

/* RA, RD and RC. Arrays go by name, since they may be freed or moved while it records. */
typedef struct rio_recorder {
  rio_name arrays[RIO_MOST_RECORDINGS];
  rio_operand sources[RIO_MOST_RECORDINGS];
  rio_time period; /* or 0 while it is stopped */
  uint32_t next, count;
  uint16_t array_count, source_count;
  uint32_t is_circular;
} rio_recorder;

/* What the clock read at the instant `set_at`. */
typedef struct rio_clock {
  rio_time set_at;
  int64_t date_day; /* the day that the date is of, counted from that of `set_at` */
  int32_t date[4];  /* as RY takes them */
  int32_t second;   /* of the day */
  uint32_t server_time;
} rio_clock;

/* Data entry on the serial port. */
typedef struct rio_data_entry {
  rio_num character, string, number;
  int32_t status;    /* P1CD */
  int16_t interrupt; /* CI's first field */
  bool takes_data;
  bool is_armed; /* the next entry may raise #COMINT */
} rio_data_entry;

/* What II has set. It counts only while its routine is raised. */
typedef struct rio_interrupt {
  uint64_t high, low; /* the inputs that must be so */
  int32_t thread;
  uint32_t needs_all; /* or else any one will do */
} rio_interrupt;

/* All that a reset puts back. */
typedef struct rio_state {
  rio_time samples_due[RIO_MAX_LOOPS]; /* or 0 for a control loop that is off */
  rio_num settings[RIO_BOARD_COMMANDS][RIO_SETTING_FIELDS];
  rio_time reset_at;
  rio_num asked_volts[RIO_MAX_ANALOG]; /* of the analog outputs, before their converters */
  int8_t input_modes[RIO_MAX_ANALOG], output_modes[RIO_MAX_ANALOG];
  rio_interrupt interrupts[RIO_INPUT_INTERRUPTS];
  rio_loop loops[RIO_MAX_LOOPS];
  rio_recorder recorder;
  rio_data_entry entry;
  int32_t pulse_edge; /* 1 counts rising edges, -1 falling ones, and 0 none */
  uint32_t pulses;
  uint32_t positions[RIO_ENCODERS], origins[RIO_ENCODERS];
  int32_t encoder_faults[RIO_ENCODERS];
  int32_t damage;       /* _RS */
  int32_t message_port; /* CF */
  int32_t lost_handle;  /* _IA4 */
  int16_t modbus_function, modbus_exception;
} rio_state;

RIO_END_UNPADDED

/* See `fingerprint` in rio_library. */
void rioS_fingerprint_board(const rio_vm *vm, rio_digest *digest);

/* Feeds the board's share of rio_hash to a digest. */
void rioS_digest_board(rio_vm *vm, rio_digest *digest);

/* Lists all of the board that a snapshot copies, with the handles if the regions have connections.
 */
void rioS_list_board(const rio_vm *vm, rio_regions *regions);

/* Whether any port's command is suspended. No snapshot is made or restored meanwhile. */
bool rioS_has_waiting_port(const rio_vm *vm);

/* What is outside the controller, and so does not go back with a snapshot. */
typedef struct rio_outside {
  bool has_connections; /* as they are, unless the snapshot brings its own */
  rio_time now;
  rio_inputs inputs;
  rio_num outputs[RIO_IO_KINDS][RIO_MAX_DIGITAL];
} rio_outside;

/* These go round a restore: the second fits the restored board to its connections and back end. */
void rioS_note_outside(rio_vm *vm, rio_outside *outside);
void rioS_rejoin_outside(rio_vm *vm, const rio_outside *outside);

#endif
