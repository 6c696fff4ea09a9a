/* MG {M}: one e-mail at a time, by SMTP, on a handle of its own. The program does not wait. */
#include "stdlib/board.h"

#include <stdio.h>
#include <string.h>

/* What is sent in answer to each reply of the server's. */
enum { GREET, NAME_SENDER, NAME_RECIPIENT, ASK_TO_SEND, SEND_BODY, QUIT, HANG_UP };

rio_error rioS_do_mail_address(rio_call *call) {
  rio_vm *vm = call->vm;
  char kept[RIO_SETTING_TEXT];
  if (call->asked) {
    rioS_say_line(vm, "%s", rioS_setting_text(vm, call->id, kept));
    return RIO_E_NONE;
  }
  const char *text = rioV_text_of(call, call->arguments);
  rioS_keep_setting_text(vm, call->id, text, strlen(text));
  return RIO_E_NONE;
}

/* An address goes into commands and headers, where it must not be able to end or add anything. */
static const char *mailbox(const rio_vm *vm, rio_command_id id, char text[RIO_SETTING_TEXT]) {
  rioS_setting_text(vm, id, text);
  for (char *c = text; *c; c++)
    if (*c <= ' ' || *c > '~' || *c == '<' || *c == '>') *c = '_';
  return text;
}

rio_error rioS_begin_mail(rio_vm *vm) {
  rio_peer server = {.protocol = RIO_TCP,
                     .address = rioC_to_bits(rioS_settings(vm, RIO_CMD_MA)[0]),
                     .port = RIO_MAIL_PORT};
  rio_port *port = rioS_free_handle(vm);
  if (server.address == 0) return rioV_fail(vm, RIO_E_ADDRESS, "MA has not named a mail server");
  RIO_EACH_HANDLE (vm, other) {
    if (other->carries_mail) return rioV_block(vm, RIO_FOREVER);
  }
  if (!port)
    return rioV_fail(vm, RIO_E_HANDLE_IN_USE, "an e-mail needs a free handle, and all are in use");
  rioV_board_of(vm)->mail = (rio_mail){.step = GREET};
  port->carries_mail = true;
  rioS_open_handle(vm, port, server);
  return RIO_E_NONE;
}

void rioS_add_to_mail(rio_vm *vm, const char *text, size_t length) {
  rio_mail *mail = &rioV_board_of(vm)->mail;
  size_t space = sizeof mail->body - mail->length;
  if (length > space) length = space;
  memcpy(mail->body + mail->length, text, length);
  mail->length += length;
}

void rioS_report_lost_mail(rio_vm *vm, const char *why) {
  char message[RIO_MESSAGE_SIZE];
  if (rioV_board_of(vm)->mail.step > QUIT) return;
  rioV_board_of(vm)->mail.step = HANG_UP;
  snprintf(message, sizeof message, "an e-mail was not sent: the server at %s %s",
           rioS_show_address(rioC_to_bits(rioS_settings(vm, RIO_CMD_MA)[0]), '.').text, why);
  rioS_report_unowned(vm, RIO_E_TRANSMIT, message);
}

/* Any line end becomes CR LF, and a dot that starts a line is doubled, so that the text cannot
 * end the message. */
static size_t write_body(const rio_mail *mail, char *to) {
  size_t length = 0;
  bool starts_line = true;
  for (size_t i = 0; i <= mail->length; i++) {
    char c = i < mail->length ? mail->body[i] : '\n';
    bool is_spare =
        c == '\n' && i > 0 && (mail->body[i - 1] == '\r' || (i == mail->length && starts_line));
    if (is_spare || c == '\0') continue;
    if (starts_line && c == '.') to[length++] = '.';
    starts_line = c == '\r' || c == '\n';
    if (starts_line) to[length++] = '\r';
    to[length++] = starts_line ? '\n' : c;
  }
  return length;
}

static size_t write_step(const rio_vm *vm, char *text, size_t size) {
  char from[RIO_SETTING_TEXT], to[RIO_SETTING_TEXT];
  mailbox(vm, RIO_CMD_MS, from);
  mailbox(vm, RIO_CMD_MD, to);
  switch (rioV_board_of(vm)->mail.step) {
  case GREET:
    return (size_t)snprintf(text, size, "HELO [%s]\r\n",
                            rioS_show_address(rioS_own_address(vm), '.').text);
  case NAME_SENDER: return (size_t)snprintf(text, size, "MAIL FROM:<%s>\r\n", from);
  case NAME_RECIPIENT: return (size_t)snprintf(text, size, "RCPT TO:<%s>\r\n", to);
  case ASK_TO_SEND: return (size_t)snprintf(text, size, "DATA\r\n");
  case QUIT: return (size_t)snprintf(text, size, "QUIT\r\n");
  default: break;
  }
  size_t length =
      (size_t)snprintf(text, size, "From: <%s>\r\nTo: <%s>\r\nSubject: Message from %s\r\n\r\n",
                       from, to, rioV_model_of(vm)->name);
  length += write_body(&rioV_board_of(vm)->mail, text + length);
  return length + (size_t)snprintf(text + length, size - length, ".\r\n");
}

static void take_reply(rio_vm *vm, rio_port *port) {
  char text[2 * RIO_MAIL_SIZE + 2 * RIO_MESSAGE_SIZE];
  if (*port->line != '2' && *port->line != '3') {
    snprintf(text, sizeof text, "refused it with code %d",
             rioC_whole(rioC_read_number(port->line, port->length < 3 ? 0 : 3).value));
    rioS_report_lost_mail(vm, text);
  }
  if (rioV_board_of(vm)->mail.step == HANG_UP) {
    rioS_close_handle(vm, port);
    return;
  }
  rioS_send(vm, port, text, write_step(vm, text, sizeof text));
  rioV_board_of(vm)->mail.step++;
  rioS_await_answer(vm, port);
}

/* A reply may run over several lines, of which all but the last have a dash after the code. */
void rioS_take_mail_answer(rio_vm *vm, rio_port *port, char byte) {
  if (byte != '\n') {
    rioS_add_to_line(port, byte, RIO_MODBUS_FRAME);
    return;
  }
  if (port->length < 4 || port->line[3] != '-') take_reply(vm, port);
  rioS_clear_line(port);
}
