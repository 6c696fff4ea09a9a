/* SA: a command to another controller, and its answer. */
#include "stdlib/board.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_COMMAND = 38 };

/* Joins the arguments, with a comma between two numbers. */
static rio_error spell_command(const rio_call *call, char command[LONGEST_COMMAND + 1],
                               size_t *length) {
  bool follows_number = false;
  RIO_EACH_ARGUMENT (call, argument) {
    if (rioK_kind_of(argument) == RIO_ARG_FORMAT)
      return rioV_fail(call->vm, RIO_E_FORMATTER, "SA takes no formatters");
    bool is_number = rioK_kind_of(argument) == RIO_ARG_VALUE;
    rio_num_text number = rioC_shown(is_number ? rioV_value_of(call, argument) : 0);
    *length += (size_t)snprintf(command + *length, LONGEST_COMMAND + 1 - *length, "%s%s",
                                is_number && follows_number ? "," : "",
                                is_number ? number.text : rioV_text_of(call, argument));
    if (*length > LONGEST_COMMAND)
      return rioV_fail(call->vm, RIO_E_STRING, "SA sends up to %d characters", LONGEST_COMMAND);
    follows_number = is_number;
  }
  return RIO_E_NONE;
}

/* The program does not wait for the answer, but polls _IHh4. */
rio_error rioS_do_send_command(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_port *port = rioS_port_at(vm, rioV_first_letter(call));
  rio_error error = rioS_require_open(vm, port);
  if (error) return error;
  if (rioS_speaks_modbus(port) || port->carries_mail || port == rioV_board_of(vm)->asker ||
      port->is_waiting)
    return rioV_fail(vm, RIO_E_HANDLE_IN_USE, "handle %c is not free for commands",
                     'A' + port->number);
  char command[LONGEST_COMMAND + 1];
  size_t length = 0;
  error = spell_command(call, command, &length);
  if (error) return error;
  command[length] = '\r';
  for (int i = 0; i < RIO_REMOTE_FIELDS; i++) port->remote_fields[i] = RIO_NUM_MIN;
  port->remote_status = RIO_REMOTE_WAITING;
  rioS_clear_line(port);
  rioS_await_answer(vm, port);
  rioS_send(vm, port, command, length + 1);
  return RIO_E_NONE;
}

static void read_fields(rio_port *port) {
  static const char SEPARATORS[] = ", \r\n";
  const char *text = port->line + strspn(port->line, SEPARATORS);
  for (int count = 0; count < RIO_REMOTE_FIELDS && *text; text += strspn(text, SEPARATORS)) {
    size_t length = strcspn(text, SEPARATORS);
    rio_result read = rioC_read_number(text, length);
    text += length;
    if (read.error) continue;
    port->remote_fields[count] = read.value;
    count++;
  }
}

/* Bytes with their top bit set are the other controller's own messages. */
void rioS_take_remote_answer(rio_port *port, char byte) {
  if (byte != ':' && byte != '?') {
    if (byte != '\0' && !(byte & 0x80)) rioS_add_to_line(port, byte, RIO_MODBUS_FRAME);
    return;
  }
  if (byte == ':') read_fields(port);
  port->remote_status = byte == ':' ? RIO_REMOTE_ACCEPTED : RIO_REMOTE_REFUSED;
  port->deadline = 0;
  rioS_clear_line(port);
}

rio_num rioS_read_remote_answer(rio_vm *vm, rio_operand operand) {
  const rio_port *port = rioV_board_of(vm)->handles[operand.letter];
  return port->remote_status == RIO_REMOTE_IDLE ? RIO_NUM_MIN
                                                : port->remote_fields[rioS_digit(operand)];
}
