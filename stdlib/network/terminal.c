/* The command interpreter that every port has: bytes in, and `:` or `?` out. */
#include "lexer/token.h"
#include "stdlib/board.h"

#include <string.h>

#define HOLD_TIME (30 * RIO_MILLISECOND)

enum { LONGEST_COMMAND = 80, LARGEST_KEPT = 4096 };

rio_port *rioS_port_at(const rio_vm *vm, int number) {
  if (number == RIO_PORT_CONSOLE) return rioV_board_of(vm)->console;
  if (number == RIO_PORT_SERIAL) return rioV_board_of(vm)->serial;
  return number >= 0 && number < rioV_model_of(vm)->handles ? rioV_board_of(vm)->handles[number]
                                                            : NULL;
}

void rioS_add_to_line(rio_port *port, char byte, size_t most) {
  RIO_ASSERT(most < sizeof port->line);
  if (port->length >= most) port->is_too_long = true;
  if (port->is_too_long) return;
  port->line[port->length] = byte;
  port->length++;
  port->line[port->length] = '\0';
}

void rioS_clear_line(rio_port *port) {
  port->line[0] = '\0';
  port->length = 0;
  port->is_too_long = false;
}

void rioS_reply_with(rio_vm *vm, rio_port *port, const char *text, size_t length) {
  rioC_bytes_append(rioV_heap_of(vm), &port->reply, text, length);
}

/* The console keeps its reply, for rio_reply. */
void rioS_send_reply(rio_vm *vm, rio_port *port) {
  if (port == rioV_board_of(vm)->console) return;
  if (port->reply.count > 0 && !port->is_cut_off)
    rioS_send(vm, port, port->reply.items, port->reply.count);
  port->reply.count = 0;
  port->reply_due = 0;
  if (port->reply.capacity > LARGEST_KEPT) RIO_CLEAR(rioV_heap_of(vm), &port->reply);
  if (port->is_closing) rioS_close_handle(vm, port);
}

/* Clients take one read for all the replies to a line, so those are held until it ends. But some
 * end with a `;` and no CR, so a pause will do too, as will the end of a datagram. */
static void send_or_hold_reply(rio_vm *vm, rio_port *port) {
  bool may_go_on = port->previous == ' ' && port->peer.protocol == RIO_TCP && !port->is_closing;
  if (!may_go_on || port->reply.count == 0 || port->reply.count > LARGEST_KEPT) {
    rioS_send_reply(vm, port);
    return;
  }
  port->reply_due = rioV_clock_now(vm) + HOLD_TIME;
  rioV_hasten_timer(vm, RIO_TIMER_PEERS, port->reply_due);
}

void rioS_refuse(rio_vm *vm, rio_port *port, const char *text) {
  const rio_diagnostic *error = rioV_keep_text_error(vm, text);
  rioV_errors(vm)->code = error->code ? error->code : RIO_E_UNRECOGNIZED;
  port->has_refused = true;
  rioS_reply_with(vm, port, "?", 1);
}

static size_t longest_command(const rio_vm *vm) {
  return (size_t)rioC_clamp(rioV_model_of(vm)->width, LONGEST_COMMAND, RIO_MAX_WIDTH);
}

static rio_error perform(rio_vm *vm, rio_port *port) {
  rio_board *board = rioV_board_of(vm);
  if (port->length > longest_command(vm))
    return rioV_fail(vm, RIO_E_BUFFER_FULL, "a command may have %d characters",
                     (int)longest_command(vm));
  board->asker = port;
  rio_error error = rioV_run_terminal(vm, port->line, &port->task);
  board->asker = NULL;
  return board->reset ? rioS_finish_reset(vm, port) : error;
}

/* Begins the command in the port's line, or goes on with it. One that fails answers `?` alone,
 * whatever it had said by then. */
static void run_command(rio_vm *vm, rio_port *port) {
  if (!port->is_waiting) port->replied = port->reply.count;
  port->is_waiting = false;
  rio_error error = perform(vm, port);
  if (error == RIO_E_WAIT) {
    port->is_waiting = true;
    rioV_hasten_timer(vm, RIO_TIMER_PEERS, port->task.retries);
    return;
  }
  if (error == RIO_E_LOST_SYNC) rioS_raise_lost(vm);
  if (error && port->reply.count > port->replied) port->reply.count = port->replied;
  if (error) rioS_refuse(vm, port, port->line);
  if (error && port == rioV_board_of(vm)->console) rioV_advise_on_command(vm, port->line);
  if (!error && port->mode == RIO_TAKES_COMMANDS) rioS_reply_with(vm, port, ":", 1);
  rioS_clear_line(port);
}

void rioS_abandon_port(rio_vm *vm, rio_port *port) {
  rioS_end_transfer(vm, port);
  rioV_end_task(vm, &port->task);
  port->is_waiting = false;
}

/* A command that is too long is kept for as far as there is space, to see where its quotes are.
 * Past that a `;` could be inside a string, so only the line's end will do. */
static void take_command(rio_vm *vm, rio_port *port, char byte) {
  _Static_assert(sizeof port->line > RIO_MAX_WIDTH + 1, "a command that is too long must show it");
  bool is_separator =
      byte == ';' && !port->is_too_long && rioL_semicolon_ends(port->line, port->length);
  if (byte == '\r' || is_separator)
    run_command(vm, port);
  else if (byte != '\n')
    rioS_add_to_line(port, byte, sizeof port->line - 1);
}

/* A line end is passed over if it only completes another, or follows the end of a transfer. */
static bool is_ignored(rio_port *port, char byte) {
  bool is_line_end = byte == '\r' || byte == '\n';
  bool is_spare =
      (byte == '\n' && port->previous == '\r') || (is_line_end && port->previous == '\\');
  if (byte != '\0') port->previous = is_line_end ? byte : ' ';
  return is_spare || byte == '\0';
}

/* The serial port echoes, unless a program is taking its bytes as data. */
static void take_byte(rio_vm *vm, rio_port *port, char byte) {
  rio_mode mode = port->mode;
  bool is_serial = port == rioV_board_of(vm)->serial;
  if (is_serial && rioS_setting(vm, RIO_CMD_EO, 0) && !rioS_state_of(vm)->entry.takes_data)
    rioS_reply_with(vm, port, &byte, 1);
  if (is_ignored(port, byte)) return;
  switch (mode) {
  case RIO_TAKES_PROGRAM: rioS_take_program(vm, port, byte); break;
  case RIO_TAKES_VALUES: rioS_take_value(vm, port, byte); break;
  case RIO_TAKES_EDITS: rioS_take_edit(vm, port, byte); break;
  case RIO_TAKES_COMMANDS:
    if (!is_serial || !rioS_take_entry(vm, port, byte)) take_command(vm, port, byte);
    break;
  }
  if (mode != RIO_TAKES_COMMANDS && port->mode == RIO_TAKES_COMMANDS) port->previous = '\\';
}

/* After an entry the program must have its turn, since it may want the next one too. */
static bool must_pause(const rio_vm *vm, const rio_port *port, bool was_entering) {
  if (port->is_waiting) return true;
  if (port != rioV_board_of(vm)->serial) return port->number >= 0 && port->link != RIO_LINK_OPEN;
  return rioS_entry_is_suspended(vm) ||
         (rioV_raised_routines(vm) & RIO_ROUTINE_BIT(RIO_ROUTINE_COMINT)) ||
         (was_entering && rioV_thread_of(vm, 0)->trippoint.kind != RIO_WAIT_ENTRY);
}

size_t rioS_take_text(rio_vm *vm, rio_port *port, const char *bytes, size_t length) {
  bool was_entering = rioV_thread_of(vm, 0)->trippoint.kind == RIO_WAIT_ENTRY;
  size_t taken = 0;
  while (taken < length && !must_pause(vm, port, was_entering)) {
    char byte = bytes[taken];
    take_byte(vm, port, byte);
    taken++;
    if (byte != '\r') continue;
    /* The LF of a CR LF is taken even if the command waits, lest it look like more to come. */
    if (taken < length && bytes[taken] == '\n') {
      take_byte(vm, port, '\n');
      taken++;
    }
    if (!port->is_waiting) rioS_send_reply(vm, port);
  }
  if (!port->is_waiting) send_or_hold_reply(vm, port);
  return taken;
}

/* Types on from where the console had to wait. True once nothing is left. */
static bool type_on(rio_vm *vm) {
  rio_bytes *typed = &rioV_board_of(vm)->typed;
  size_t taken = rioS_take_text(vm, rioV_board_of(vm)->console, typed->items, typed->count);
  typed->count -= (uint32_t)taken;
  memmove(typed->items, typed->items + taken, typed->count);
  return !rioV_board_of(vm)->console->is_waiting;
}

/* Every line end becomes one CR, and the last line gets one too. */
static bool keep_typed(rio_vm *vm, const char *line) {
  rio_bytes *typed = &rioV_board_of(vm)->typed;
  size_t length = strlen(line);
  typed->count = 0;
  if (!RIO_RESERVE(rioV_heap_of(vm), typed, length + 1)) return false;
  for (size_t i = 0; i < length; i++) {
    if (line[i] == '\n' && i > 0 && line[i - 1] == '\r') continue;
    (void)RIO_PUSH(rioV_heap_of(vm), typed, line[i] == '\n' ? '\r' : line[i]);
  }
  bool is_ended = typed->count > 0 && typed->items[typed->count - 1] == '\r';
  return is_ended || RIO_PUSH(rioV_heap_of(vm), typed, '\r');
}

rio_status rioS_type(rio_vm *vm, const char *line) {
  rio_port *console = rioV_board_of(vm)->console;
  if (console->is_waiting) return RIO_BUSY;
  console->reply.count = 0;
  console->has_refused = false;
  console->previous = '\0';
  if (!keep_typed(vm, line)) return RIO_NO_MEMORY;
  if (!type_on(vm)) return RIO_BUSY;
  if (rioV_heap_of(vm)->failed) return RIO_NO_MEMORY;
  return console->has_refused ? RIO_REFUSED : RIO_OK;
}

static void resume_command(rio_vm *vm, rio_port *port) {
  run_command(vm, port);
  if (port->is_waiting) return;
  send_or_hold_reply(vm, port);
  if (port == rioV_board_of(vm)->console && type_on(vm))
    rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_REPLY, .port = RIO_PORT_CONSOLE});
}

/* It goes by number, since a command may swap two handles. */
void rioS_resume_ports(rio_vm *vm) {
  for (int number = RIO_PORT_CONSOLE; number < rioV_model_of(vm)->handles; number++) {
    rio_port *port = rioS_port_at(vm, number);
    if (port->is_waiting)
      resume_command(vm, port);
    else if (port->reply_due > rioV_clock_now(vm))
      rioV_hasten_timer(vm, RIO_TIMER_PEERS, port->reply_due);
    else if (port->reply_due)
      rioS_send_reply(vm, port);
  }
}
