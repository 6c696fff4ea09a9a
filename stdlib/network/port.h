/* The controller's ports: the console, the serial port and the Ethernet handles. */
#ifndef RIO_STDLIB_PORT_H
#define RIO_STDLIB_PORT_H

#include "core/tables/modbus.h"
#include "vm/interface.h"

enum { RIO_MODBUS_PORT = 502, RIO_TIME_PORT = 37, RIO_MAIL_PORT = 25 };
enum {
  RIO_MODBUS_HEADER = 7,
  RIO_MODBUS_EXCEPTION = 0x80,
  RIO_COIL_ON = 0xFF00,
  RIO_REMOTE_FIELDS = 8
};
enum { RIO_CONTROL_D = 0x04, RIO_CONTROL_Q = 0x11, RIO_CONTROL_Z = 0x1A };

/* What a port takes its bytes for. */
typedef enum rio_mode {
  RIO_TAKES_COMMANDS,
  RIO_TAKES_PROGRAM,
  RIO_TAKES_VALUES,
  RIO_TAKES_EDITS
} rio_mode;

typedef enum rio_link { RIO_LINK_FREE, RIO_LINK_OPENING, RIO_LINK_OPEN } rio_link;

/* The values of _IHh4. */
typedef enum rio_remote_status {
  RIO_REMOTE_IDLE,
  RIO_REMOTE_WAITING,
  RIO_REMOTE_ACCEPTED,
  RIO_REMOTE_REFUSED,
  RIO_REMOTE_SILENT
} rio_remote_status;

/* DL, QD or ED, under way. */
typedef struct rio_transfer {
  rio_name array;
  uint32_t next, last; /* elements; or the editor's line */
  rio_error error;     /* the first, which is answered at the end */
  rio_bytes text;
} rio_transfer;

/* A Modbus request that has not been answered. */
typedef struct rio_request {
  rio_ticket ticket; /* or 0 */
  uint16_t transaction;
  int function;    /* -1 for raw bytes */
  rio_name array;  /* where the answer goes, or 0 */
  int skip, count; /* bytes of the answer */
} rio_request;

typedef struct rio_port {
  int number;
  /* What has been typed. From here to the transfer's text, it is plain data. */
  rio_mode mode;
  char line[RIO_MODBUS_FRAME + 1]; /* a command, a frame or an answer, as far as it has come */
  size_t length;
  bool is_too_long;
  char previous; /* CR or LF; a backslash after a transfer or IN; a space for any other byte */
  rio_transfer transfer;

  bool is_waiting; /* the command in `line` is suspended, and `task` says where */
  bool is_closing; /* once its answer has gone */
  bool is_cut_off; /* it is closing, and gets no answer */
  bool has_refused;
  rio_task task;
  rio_bytes reply;
  uint32_t replied;   /* how much of that is from the commands before the one in `line` */
  rio_time reply_due; /* when one that is held for the rest of its line must go, or 0 */

  /* The rest is for Ethernet handles. */
  rio_link link;
  rio_peer peer;
  bool was_unreachable, carries_mail;
  rio_time deadline; /* for the peer's answer, or 0 */
  rio_request request;
  rio_remote_status remote_status;
  rio_num remote_fields[RIO_REMOTE_FIELDS];
} rio_port;

enum { RIO_MAIL_SIZE = 512 };

/* The one e-mail that may be on its way. */
typedef struct rio_mail {
  char body[RIO_MAIL_SIZE];
  size_t length;
  int step;
} rio_mail;

/* What DR has set. */
typedef struct rio_record_stream {
  int period; /* in milliseconds or samples, or 0 */
  int handle;
  bool is_aimed; /* DR has been given a handle */
} rio_record_stream;

/* A data record. The largest is that of eight axes. */
typedef struct rio_record {
  uint8_t bytes[370];
  size_t length;
} rio_record;

/* ---- data_record.c ---- */

/* The low byte comes first. */
void rioS_put_field(rio_record *record, uint64_t value, int size);

/* The status byte of a RIO's record, and of a DMC-21x3's. */
unsigned rioS_general_status(const rio_vm *vm);

/* ---- terminal.c ---- */

/* Ports count from -2, the console, up through the handles. NULL if the model has no such one. */
rio_port *rioS_port_at(const rio_vm *vm, int number);

#define RIO_PORTS_FROM(vm, port, first)                                                            \
  for (rio_port *port = rioS_port_at(vm, first); port;                                             \
       (port) = rioS_port_at(vm, (port)->number + 1))
#define RIO_EACH_PORT(vm, port) RIO_PORTS_FROM(vm, port, RIO_PORT_CONSOLE)
#define RIO_EACH_HANDLE(vm, port) RIO_PORTS_FROM(vm, port, 0)

/* Takes bytes as commands, or as whatever the port is in the middle of. Stops after a command that
 * has to wait, and gives the number taken. */
size_t rioS_take_text(rio_vm *vm, rio_port *port, const char *bytes, size_t length);
void rioS_send_reply(rio_vm *vm, rio_port *port);
/* Adds to the port's reply, which rioS_send_reply sends. */
void rioS_reply_with(rio_vm *vm, rio_port *port, const char *text, size_t length);

/* Answers `?`, for the failure that has been noted. */
void rioS_refuse(rio_vm *vm, rio_port *port, const char *text);

/* See rio_command. */
rio_status rioS_type(rio_vm *vm, const char *line);

/* Goes on with each suspended command, and sends the replies that have been held long enough. */
void rioS_resume_ports(rio_vm *vm);

/* Drops whatever the port is in the middle of, with no answer. */
void rioS_abandon_port(rio_vm *vm, rio_port *port);

/* ---- transfers.c, editor.c, entry.c: one byte, in each mode ---- */

void rioS_take_program(rio_vm *vm, rio_port *port, char byte);
void rioS_take_value(rio_vm *vm, rio_port *port, char byte);
void rioS_take_edit(rio_vm *vm, rio_port *port, char byte);

/* False if the serial port is taking commands. */
bool rioS_take_entry(rio_vm *vm, rio_port *port, char byte);
bool rioS_entry_is_suspended(const rio_vm *vm);

/* Starts a transfer with a copy of the program's first lines. */
rio_error rioS_begin_transfer(rio_vm *vm, rio_mode mode, uint32_t lines);

void rioS_end_transfer(rio_vm *vm, rio_port *port);
bool rioS_transfer_has_space(const rio_vm *vm, const rio_port *port);

/* Tells the host why a client's download failed, since the client itself gets only a `?`. */
void rioS_tell_refused_download(rio_vm *vm, const rio_port *port, const char *text);

/* Makes the transfer's text the program, and answers. */
void rioS_finish_program(rio_vm *vm, rio_port *port, const char *answer);

/* Adds to the port's line, or notes that it is too long. */
void rioS_add_to_line(rio_port *port, char byte, size_t most);
void rioS_clear_line(rio_port *port);

/* ---- handles.c ---- */

rio_port *rioS_free_handle(const rio_vm *vm);
/* These three are the work of rio_port_accept, rio_port_receive and rio_port_notify. */
rio_status rioS_accept(rio_vm *vm, const rio_peer *peer, int *handle);
size_t rioS_receive(rio_vm *vm, rio_port *port, const uint8_t *bytes, size_t length);
void rioS_notify(rio_vm *vm, rio_port *port, rio_port_news news);
/* Asks the host for a connection. The handle is RIO_LINK_OPENING until it has news. */
void rioS_open_handle(rio_vm *vm, rio_port *port, rio_peer peer);
void rioS_close_handle(rio_vm *vm, rio_port *port);
/* The handle whose command is running finishes its line, and then closes with no answer. */
void rioS_cut_off_asker(rio_port *port);
/* Bytes for a handle that is not open are dropped. */
void rioS_send(rio_vm *vm, const rio_port *port, const void *bytes, size_t length);
/* Starts the time that the peer has to answer in. */
void rioS_await_answer(rio_vm *vm, rio_port *port);

/* The timer's function: gives up on silent peers, and resumes the ports. */
void rioS_attend_peers(rio_vm *vm, rio_time due);

/* Blocks while the handle is still opening, and fails if it is closed. */
rio_error rioS_require_open(rio_vm *vm, const rio_port *port);

static inline bool rioS_speaks_modbus(const rio_port *port) {
  return (port->peer.outgoing ? port->peer.port : port->peer.local_port) == RIO_MODBUS_PORT;
}

/* ---- addresses.c ---- */

/* Reads the first fields of IA, IH, SM or MA: four bytes, or one integer. */
rio_error rioS_read_address_fields(const rio_call *call, uint32_t *address);
void rioS_answer_address(rio_vm *vm, uint32_t address);
typedef struct rio_address_text {
  char text[16];
} rio_address_text;

rio_address_text rioS_show_address(uint32_t address, char separator);
uint32_t rioS_own_address(const rio_vm *vm);
/* Under DH 1, takes the address that the host gave, if any, as a device takes one from DHCP. */
void rioS_lease_address(rio_vm *vm);
/* Whether IK and SM let a peer in. */
bool rioS_admits(const rio_vm *vm, const rio_peer *peer);

/* ---- The protocols ---- */

void rioS_serve_modbus(rio_vm *vm, rio_port *port, const uint8_t *frame, size_t length);
void rioS_take_modbus_answer(rio_vm *vm, rio_port *port, const uint8_t *frame, size_t length);
void rioS_abandon_request(rio_vm *vm, rio_port *port, rio_error failure);
void rioS_restart_heartbeat(rio_vm *vm);
void rioS_note_modbus_silence(rio_vm *vm, rio_time due);

/* Reading never succeeds at once: it fails or waits, and the answer finishes the instruction. */
rio_error rioS_read_modbus_point(rio_vm *vm, rio_io kind, int32_t number);
rio_error rioS_write_modbus_point(rio_vm *vm, rio_io kind, int32_t number, rio_num value);

void rioS_take_remote_answer(rio_port *port, char byte);
rio_error rioS_begin_mail(rio_vm *vm);
void rioS_add_to_mail(rio_vm *vm, const char *text, size_t length);
void rioS_take_mail_answer(rio_vm *vm, rio_port *port, char byte);
void rioS_report_lost_mail(rio_vm *vm, const char *why);
void rioS_stream_record(rio_vm *vm, rio_time due);

/* Sixteen bits, the high byte first. */
static inline unsigned rioS_get_word(const uint8_t *bytes) {
  return (unsigned)bytes[0] << 8 | bytes[1];
}

static inline void rioS_put_word(uint8_t *bytes, uint32_t word) {
  bytes[0] = (uint8_t)(word >> 8);
  bytes[1] = (uint8_t)word;
}

#endif
