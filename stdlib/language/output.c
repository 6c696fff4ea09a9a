/* Where a command's text goes: back to whoever asked, or out as a program's message. */
#include "stdlib/board.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MARKING = 1, MARK = 0x80 };

// The host hears of all text, whether or not its port is open.
static void send_outbox(rio_vm *vm) {
  rio_outbox *outbox = &rio_board_of(vm)->outbox;
  size_t length = outbox->length;
  outbox->length = 0;
  rio_emit_event(
      vm, &(rio_event){
              .kind = outbox->kind, .text = outbox->bytes, .length = length, .port = outbox->port});
  if (outbox->port == RIO_PORT_MAIL) {
    rio_add_to_mail(vm, outbox->bytes, length);
  } else if (rio_reach_host(vm)->network.send) {
    /* Under CW 1 a message's bytes have their top bit set, to tell them from replies. */
    for (size_t i = 0; i < length && rio_setting(vm, RIO_CMD_CW, 0) == MARKING; i++)
      outbox->bytes[i] = (char)(outbox->bytes[i] | MARK);
    rio_send(vm, rio_port_at(vm, outbox->port), outbox->bytes, length);
  }
}

void rio_say_text(rio_vm *vm, const char *text, size_t length) {
  rio_outbox *outbox = &rio_board_of(vm)->outbox;
  if (rio_board_of(vm)->reply_to) {
    rio_reply_with(vm, rio_board_of(vm)->reply_to, text, length);
    return;
  }
  /* No one piece is longer than a line. */
  if (outbox->length + length > sizeof outbox->bytes) send_outbox(vm);
  memcpy(outbox->bytes + outbox->length, text, length);
  outbox->length += length;
}

void rio_say_line(rio_vm *vm, const char *format, ...) {
  char text[RIO_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  rio_say_text(vm, text, strlen(text));
  rio_say_text(vm, "\r\n", 2);
}

void rio_say_number(rio_vm *vm, rio_num number, rio_format format) {
  rio_outbox *outbox = &rio_board_of(vm)->outbox;
  char text[RIO_NUM_TEXT_SIZE];
  if (rio_board_of(vm)->reply_to || outbox->length + sizeof text > sizeof outbox->bytes)
    rio_say_text(vm, text, rio_print_number(number, format, text));
  else
    outbox->length += rio_print_number(number, format, outbox->bytes + outbox->length);
}

static void answer(rio_vm *vm, rio_num value, rio_format format) {
  if (rio_board_of(vm)->has_answered) rio_say_text(vm, ",", 1);
  rio_board_of(vm)->has_answered = true;
  rio_say_number(vm, value, format);
}

void rio_answer(rio_vm *vm, rio_num value, int decimals) {
  answer(vm, value, (rio_format){RIO_STYLE_PLAIN, RIO_MOST_DIGITS, (uint8_t)decimals});
}

void rio_answer_byte(rio_vm *vm, unsigned value) {
  if (rio_setting(vm, RIO_CMD_LZ, 0) || value > UINT8_MAX)
    rio_answer(vm, RIO_NUM(value), 0);
  else
    answer(vm, RIO_NUM(value), (rio_format){RIO_STYLE_PADDED, 3, 0});
}

void rio_route(rio_vm *vm, int port) {
  rio_board_of(vm)->reply_to = NULL;
  rio_board_of(vm)->outbox.port = port;
}

void rio_begin_output(rio_vm *vm) {
  rio_board *board = rio_board_of(vm);
  board->reply_to = board->asker;
  board->outbox.port = board->state.message_port;
  board->outbox.kind = RIO_EVENT_MESSAGE;
}

void rio_end_output(rio_vm *vm) {
  if (rio_board_of(vm)->has_answered) rio_say_text(vm, "\r\n", 2);
  rio_board_of(vm)->has_answered = false;
  if (rio_board_of(vm)->outbox.length > 0) send_outbox(vm);
}

void rio_say_program_line(rio_vm *vm, uint32_t line) {
  char number[RIO_NUM_TEXT_SIZE];
  size_t length;
  const char *text = rio_line_text(rio_program_of(vm), line, &length);
  rio_say_text(vm, number, (size_t)snprintf(number, sizeof number, "%03u ", (unsigned)line));
  rio_say_text(vm, text, length);
  rio_say_text(vm, "\r\n", 2);
}

void rio_print_line(rio_vm *vm, rio_event_kind kind, uint32_t line) {
  if (line >= rio_line_count(rio_program_of(vm))) return;
  rio_begin_output(vm);
  rio_board_of(vm)->outbox.kind = kind;
  if (kind == RIO_EVENT_REPORT) rio_say_text(vm, "?", 1);
  rio_say_program_line(vm, line);
  rio_end_output(vm);
}

rio_format rio_default_format(const rio_vm *vm) {
  rio_num setting = rio_settings(vm, RIO_CMD_VF)[0];
  int64_t tenths = rio_format_tenths(setting);
  rio_style style = setting < 0                      ? RIO_STYLE_HEX
                    : rio_setting(vm, RIO_CMD_LZ, 0) ? RIO_STYLE_PLAIN
                                                     : RIO_STYLE_PADDED;
  int decimals = (int)rio_clamp(tenths % 10, 0, RIO_MOST_DECIMALS);
  return (rio_format){(uint8_t)style, (uint8_t)(tenths / 10), (uint8_t)decimals};
}
