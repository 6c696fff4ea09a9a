/* The command interpreter that every port has: bytes in, and `:` or `?` out. */
#include "stdlib/board.h"

#include <string.h>

#define HOLD_TIME (30 * RIO_MILLISECOND)

enum { LONGEST_COMMAND = 80, LARGEST_KEPT = 4096 };

rio_port *rio_port_at(const rio_vm *vm, int number) {
  if (number == RIO_PORT_CONSOLE) return vm->board->console;
  if (number == RIO_PORT_SERIAL) return vm->board->serial;
  return number >= 0 && number < rio_model_of(vm)->handles ? vm->board->handles[number] : NULL;
}

void rio_add_to_line(rio_port *port, char byte, size_t most) {
  port->is_too_long |= port->length >= most;
  if (port->is_too_long) return;
  port->line[port->length++] = byte;
  port->line[port->length] = '\0';
}

void rio_clear_line(rio_port *port) {
  port->line[0] = '\0';
  port->length = 0;
  port->is_quoted = port->is_too_long = false;
}

void rio_reply_with(rio_vm *vm, rio_port *port, const char *text, size_t length) {
  rio_bytes_append(&vm->heap, &port->reply, text, length);
}

/* The console keeps its reply, for rio_reply. */
void rio_send_reply(rio_vm *vm, rio_port *port) {
  if (port == vm->board->console) return;
  if (port->reply.count > 0) rio_send(vm, port, port->reply.items, port->reply.count);
  port->reply.count = 0;
  port->reply_due = 0;
  if (port->reply.capacity > LARGEST_KEPT) RIO_CLEAR(&vm->heap, &port->reply);
  if (port->is_closing) rio_close_handle(vm, port);
}

/* Clients take one read for all the replies to a line, so those are held until it ends. But some
 * end with a `;` and no CR, so a pause will do too, as will the end of a datagram. */
static void send_or_hold_reply(rio_vm *vm, rio_port *port) {
  bool may_go_on = port->previous == ' ' && port->peer.protocol == RIO_TCP && !port->is_closing;
  if (!may_go_on || port->reply.count == 0 || port->reply.count > LARGEST_KEPT) {
    rio_send_reply(vm, port);
    return;
  }
  port->reply_due = vm->now + HOLD_TIME;
  if (port->reply_due < vm->timers[RIO_TIMER_PEERS])
    rio_set_timer(vm, RIO_TIMER_PEERS, port->reply_due);
}

void rio_refuse(rio_vm *vm, rio_port *port, const char *text) {
  const rio_diagnostic *error = rio_keep_text_error(vm, text);
  vm->error.code = error->code ? error->code : RIO_E_UNRECOGNIZED;
  vm->polling.effects++;
  port->has_refused = true;
  /* The console's user is told of every refusal by whoever typed there. */
  if (port != vm->board->console && strncmp(text, "DL", 2) == 0) rio_tell(vm, error);
  rio_reply_with(vm, port, "?", 1);
}

static size_t longest_command(const rio_vm *vm) {
  return (size_t)rio_clamp(rio_model_of(vm)->width, LONGEST_COMMAND, RIO_MAX_WIDTH);
}

static void run_command(rio_vm *vm, rio_port *port) {
  uint32_t replied = port->reply.count;
  vm->board->asker = port;
  rio_error error = port->is_too_long
                        ? rio_fail(vm, RIO_E_BUFFER_FULL, "a command may have %d characters",
                                   (int)longest_command(vm))
                        : rio_run_terminal(vm, port->line, &port->errand);
  vm->board->asker = NULL;
  port->is_waiting = error == RIO_E_RETRY;
  if (error) port->reply.count = replied;
  if (port->is_waiting) {
    if (vm->retry_at < vm->timers[RIO_TIMER_PEERS])
      rio_set_timer(vm, RIO_TIMER_PEERS, vm->retry_at);
    return;
  }
  /* A reset frees the slots that its own command runs on, and so waits until now. */
  if (vm->board->reset) error = rio_finish_reset(vm, port);
  if (error == RIO_E_LOST_SYNC) rio_raise_lost(vm);
  if (error) rio_refuse(vm, port, port->line);
  if (!error && port->mode == RIO_TAKES_COMMANDS) rio_reply_with(vm, port, ":", 1);
  port->errand = (rio_errand){.count = 0};
  rio_clear_line(port);
}

static void take_command(rio_vm *vm, rio_port *port, char byte) {
  bool is_comment = byte == ';' && port->line[strspn(port->line, " \t")] == '\'';
  if (byte == '\r' || (byte == ';' && !port->is_quoted && !is_comment)) {
    run_command(vm, port);
  } else if (byte != '\n') {
    port->is_quoted ^= byte == '"';
    rio_add_to_line(port, byte, longest_command(vm));
  }
}

/* A line end is passed over if it only completes another, or follows the end of a transfer. */
static bool is_ignored(rio_port *port, char byte) {
  bool is_line_end = byte == '\r' || byte == '\n';
  bool is_spare =
      (byte == '\n' && port->previous == '\r') || (is_line_end && port->previous == '\\');
  if (byte != '\0') port->previous = is_line_end ? byte : ' ';
  return is_spare || byte == '\0';
}

static void take_byte(rio_vm *vm, rio_port *port, char byte) {
  rio_mode mode = port->mode;
  bool is_serial = port == vm->board->serial;
  if (is_serial && rio_setting(vm, RIO_CMD_EO, 0) && !vm->board->state.entry.takes_data)
    rio_reply_with(vm, port, &byte, 1);
  if (is_ignored(port, byte)) return;
  switch (mode) {
  case RIO_TAKES_PROGRAM: rio_take_program(vm, port, byte); break;
  case RIO_TAKES_VALUES: rio_take_value(vm, port, byte); break;
  case RIO_TAKES_EDITS: rio_take_edit(vm, port, byte); break;
  case RIO_TAKES_COMMANDS:
    if (!is_serial || !rio_take_entry(vm, port, byte)) take_command(vm, port, byte);
    break;
  }
  if (mode != RIO_TAKES_COMMANDS && port->mode == RIO_TAKES_COMMANDS) port->previous = '\\';
}

/* After an entry the program must have its turn, since it may want the next one too. */
static bool must_pause(const rio_vm *vm, const rio_port *port, bool was_entering) {
  if (port->is_waiting) return true;
  if (port != vm->board->serial) return port->number >= 0 && port->link != RIO_LINK_OPEN;
  return rio_entry_is_suspended(vm) || (vm->pending >> RIO_COMINT & 1) ||
         (was_entering && vm->threads[0].trippoint.kind != RIO_WAIT_ENTRY);
}

size_t rio_take_text(rio_vm *vm, rio_port *port, const char *bytes, size_t length) {
  bool was_entering = vm->threads[0].trippoint.kind == RIO_WAIT_ENTRY;
  size_t taken = 0;
  while (taken < length && !must_pause(vm, port, was_entering)) {
    char byte = bytes[taken++];
    take_byte(vm, port, byte);
    if (byte == '\r' && taken < length && bytes[taken] == '\n') take_byte(vm, port, bytes[taken++]);
    if (byte == '\r' && !port->is_waiting) rio_send_reply(vm, port);
  }
  if (!port->is_waiting) send_or_hold_reply(vm, port);
  return taken;
}

/* Types on from where the console had to wait. True once nothing is left. */
static bool type_on(rio_vm *vm) {
  rio_bytes *typed = &vm->board->typed;
  size_t taken = rio_take_text(vm, vm->board->console, typed->items, typed->count);
  typed->count -= (uint32_t)taken;
  memmove(typed->items, typed->items + taken, typed->count);
  return !vm->board->console->is_waiting;
}

rio_status rio_type(rio_vm *vm, const char *line) {
  rio_port *console = vm->board->console;
  rio_bytes *typed = &vm->board->typed;
  if (console->is_waiting) return RIO_BUSY;
  console->reply.count = typed->count = 0;
  console->has_refused = false;
  console->previous = '\0';
  size_t length = strlen(line);
  if (!RIO_RESERVE(&vm->heap, typed, length + 1)) return RIO_NO_MEMORY;
  for (size_t i = 0; i < length; i++)
    if (line[i] != '\n' || i == 0 || line[i - 1] != '\r')
      typed->items[typed->count++] = line[i] == '\n' ? '\r' : line[i];
  if (typed->count == 0 || typed->items[typed->count - 1] != '\r')
    typed->items[typed->count++] = '\r';
  if (!type_on(vm)) return RIO_BUSY;
  return vm->heap.failed ? RIO_NO_MEMORY : console->has_refused ? RIO_REFUSED : RIO_OK;
}

void rio_wake_askers(rio_vm *vm) {
  rio_wake_errands(vm);
  for (int number = RIO_PORT_CONSOLE; number < rio_model_of(vm)->handles; number++)
    if (rio_port_at(vm, number)->is_waiting) rio_set_timer(vm, RIO_TIMER_PEERS, vm->now);
}

void rio_resume_ports(rio_vm *vm) {
  for (int number = RIO_PORT_CONSOLE; number < rio_model_of(vm)->handles; number++) {
    rio_port *port = rio_port_at(vm, number);
    if (!port->is_waiting) {
      if (port->reply_due && port->reply_due <= vm->now) rio_send_reply(vm, port);
      if (port->reply_due && port->reply_due < vm->timers[RIO_TIMER_PEERS])
        rio_set_timer(vm, RIO_TIMER_PEERS, port->reply_due);
      continue;
    }
    run_command(vm, port);
    if (port->is_waiting) continue;
    send_or_hold_reply(vm, port);
    if (port == vm->board->console && type_on(vm))
      rio_emit_event(vm, &(rio_event){.kind = RIO_EVENT_REPLY, .port = RIO_PORT_CONSOLE});
  }
}
