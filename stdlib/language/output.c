/* Where a command's text goes: back to whoever asked, or out as a program's message. */
#include "stdlib/board.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MARKING = 1, MARK = 0x80 };

/* The host hears of all text, whether or not its port is open. */
static void send_outbox(rio_vm *vm) {
  rio_outbox *outbox = &rioV_board_of(vm)->outbox;
  size_t length = outbox->length;
  outbox->length = 0;
  rioV_emit_event(
      vm, &(rio_event){
              .kind = outbox->kind, .text = outbox->bytes, .length = length, .port = outbox->port});
  if (outbox->port == RIO_PORT_MAIL) {
    rioS_add_to_mail(vm, outbox->bytes, length);
  } else if (rioV_reach_host(vm)->network.send) {
    /* Under CW 1 a message's bytes have their top bit set, to tell them from replies. */
    for (size_t i = 0; i < length && rioS_setting(vm, RIO_CMD_CW, 0) == MARKING; i++)
      outbox->bytes[i] = (char)(outbox->bytes[i] | MARK);
    rioS_send(vm, rioS_port_at(vm, outbox->port), outbox->bytes, length);
  }
}

/* No one piece is longer than a line, so it fits once the outbox has been sent. */
void rioS_say_slowly(rio_vm *vm, const char *text, size_t length) {
  rio_board *board = rioV_board_of(vm);
  if (board->reply_to) {
    rioS_reply_with(vm, board->reply_to, text, length);
    return;
  }
  send_outbox(vm);
  rioS_add_to_outbox(&board->outbox, text, length);
}

void rioS_say_line(rio_vm *vm, const char *format, ...) {
  char text[RIO_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  rioS_say_text(vm, text, strlen(text));
  rioS_say_text(vm, "\r\n", 2);
}

void rioS_say_number(rio_vm *vm, rio_num number, rio_format format) {
  rio_outbox *outbox = &rioV_board_of(vm)->outbox;
  char text[RIO_NUM_TEXT_SIZE];
  if (RIO_UNLIKELY(rioV_board_of(vm)->reply_to ||
                   outbox->length + sizeof text > sizeof outbox->bytes))
    rioS_say_text(vm, text, rioC_print_number(number, format, text));
  else
    outbox->length += rioC_print_number(number, format, outbox->bytes + outbox->length);
}

void rioS_begin_answer(rio_vm *vm) {
  if (rioV_board_of(vm)->has_answered) rioS_say_text(vm, ",", 1);
  rioV_board_of(vm)->has_answered = true;
}

static void answer(rio_vm *vm, rio_num value, rio_format format) {
  rioS_begin_answer(vm);
  rioS_say_number(vm, value, format);
}

void rioS_answer(rio_vm *vm, rio_num value, int decimals) {
  answer(vm, value, (rio_format){RIO_STYLE_PLAIN, RIO_MOST_DIGITS, (uint8_t)decimals});
}

void rioS_answer_byte(rio_vm *vm, unsigned value) {
  if (rioS_setting(vm, RIO_CMD_LZ, 0) || value > UINT8_MAX)
    rioS_answer(vm, RIO_NUM(value), 0);
  else
    answer(vm, RIO_NUM(value), (rio_format){RIO_STYLE_PADDED, 3, 0});
}

void rioS_route(rio_vm *vm, int port) {
  rioV_board_of(vm)->reply_to = NULL;
  rioV_board_of(vm)->outbox.port = port;
}

void rioS_begin_output(rio_vm *vm) {
  rio_board *board = rioV_board_of(vm);
  board->reply_to = board->asker;
  board->outbox.port = board->state.message_port;
  board->outbox.kind = RIO_EVENT_MESSAGE;
}

void rioS_end_output(rio_vm *vm) {
  if (rioV_board_of(vm)->has_answered) rioS_say_text(vm, "\r\n", 2);
  rioV_board_of(vm)->has_answered = false;
  if (rioV_board_of(vm)->outbox.length > 0) send_outbox(vm);
}

void rioS_say_program_line(rio_vm *vm, uint32_t line) {
  char number[RIO_NUM_TEXT_SIZE];
  size_t length;
  const char *text = rioV_line_text(rioV_program_of(vm), line, &length);
  rioS_say_text(vm, number, (size_t)snprintf(number, sizeof number, "%03u ", (unsigned)line));
  rioS_say_text(vm, text, length);
  rioS_say_text(vm, "\r\n", 2);
}

void rioS_print_line(rio_vm *vm, rio_event_kind kind, uint32_t line) {
  if (line >= rioV_line_count(rioV_program_of(vm))) return;
  rioS_begin_output(vm);
  rioV_board_of(vm)->outbox.kind = kind;
  if (kind == RIO_EVENT_REPORT) rioS_say_text(vm, "?", 1);
  rioS_say_program_line(vm, line);
  rioS_end_output(vm);
}

rio_format rioS_format_for(const rio_vm *vm, rio_num setting) {
  int64_t tenths = rioS_format_tenths(setting);
  rio_style style = setting < 0                       ? RIO_STYLE_HEX
                    : rioS_setting(vm, RIO_CMD_LZ, 0) ? RIO_STYLE_PLAIN
                                                      : RIO_STYLE_PADDED;
  int decimals = (int)rioC_clamp(tenths % 10, 0, RIO_MOST_DECIMALS);
  return (rio_format){(uint8_t)style, (uint8_t)(tenths / 10), (uint8_t)decimals};
}

rio_format rioS_default_format(const rio_vm *vm) {
  return rioS_format_for(vm, rioS_settings(vm, RIO_CMD_VF)[0]);
}
