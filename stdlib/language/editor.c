/* ED, the line editor. It works on a copy, which becomes the program when it is left. */
#include "stdlib/board.h"

#include <stdio.h>
#include <string.h>

enum { CONTROL_I = 0x09, CONTROL_P = 0x10 };

/* The line that is being edited, with its LF. It is empty at the end of the text. */
static rio_span current_line(const rio_transfer *transfer) {
  const rio_bytes *text = &transfer->text;
  rio_span span = {0, 0};
  for (uint32_t line = 0; line <= transfer->next; line++) {
    span.begin = span.end;
    while (span.end < text->count && text->items[span.end] != '\n') span.end++;
    if (span.end < text->count) span.end++;
  }
  return span;
}

static void prompt(rio_vm *vm, rio_port *port) {
  rio_span line = current_line(&port->transfer);
  char number[RIO_NUM_TEXT_SIZE];
  rioS_reply_with(vm, port, number,
                  (size_t)snprintf(number, sizeof number, "%03u ", (unsigned)port->transfer.next));
  if (line.end > line.begin)
    rioS_reply_with(vm, port, port->transfer.text.items + line.begin, line.end - line.begin - 1);
}

static void replace(rio_vm *vm, rio_transfer *transfer, rio_span old, const char *with,
                    uint32_t length) {
  rio_bytes *text = &transfer->text;
  if (!RIO_RESERVE(rioV_heap_of(vm), text, length + 1)) {
    transfer->error = RIO_E_BUFFER_FULL;
    return;
  }
  memmove(text->items + old.begin + length, text->items + old.end, text->count - old.end);
  memcpy(text->items + old.begin, with, length);
  text->count = text->count - (old.end - old.begin) + length;
}

/* Enter alone keeps the line as it is. */
static void store_line(rio_vm *vm, rio_port *port) {
  rio_transfer *transfer = &port->transfer;
  port->line[port->length] = '\n';
  if (port->length > 0 && rioS_transfer_has_space(vm, port))
    replace(vm, transfer, current_line(transfer), port->line, (uint32_t)port->length + 1);
  rio_span line = current_line(transfer);
  if (line.end > line.begin) transfer->next++;
}

void rioS_take_edit(rio_vm *vm, rio_port *port, char byte) {
  rio_transfer *transfer = &port->transfer;
  switch (byte) {
  case '\r':
  case '\n': store_line(vm, port); break;
  case RIO_CONTROL_D: replace(vm, transfer, current_line(transfer), "", 0); break;
  case CONTROL_P:
    if (transfer->next > 0) transfer->next--;
    break;
  case CONTROL_I: {
    uint32_t at = current_line(transfer).begin;
    if (rioS_transfer_has_space(vm, port)) replace(vm, transfer, (rio_span){at, at}, "'\n", 2);
    break;
  }
  case RIO_CONTROL_Q:
  case '\\':
    store_line(vm, port);
    rioS_finish_program(vm, port, "\r\n:");
    return;
  default: rioS_add_to_line(port, byte, RIO_MAX_WIDTH + 1); return;
  }
  rioS_clear_line(port);
  rioS_reply_with(vm, port, "\r\n", 2);
  prompt(vm, port);
}

rio_error rioS_do_edit(rio_call *call) {
  rio_vm *vm = call->vm;
  uint32_t count = rioV_line_count(rioV_program_of(vm));
  rio_error error = rioS_require_unlocked(vm);
  if (!error) error = rioS_require_idle(vm);
  if (!error) error = rioS_begin_transfer(vm, RIO_TAKES_EDITS, count);
  if (error) return error;
  rioV_board_of(vm)->asker->transfer.next =
      call->given ? (uint32_t)rioC_clamp(rioV_integer(call, 0), 0, count) : count;
  prompt(vm, rioV_board_of(vm)->asker);
  return RIO_E_NONE;
}
