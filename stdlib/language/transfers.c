/* The text that follows DL and QD. Nothing is answered until its terminator. */
#include "stdlib/board.h"

#include <string.h>

enum { LONGEST_VALUE = 40, UTF8_BYTES = 4 };

rio_error rioS_begin_transfer(rio_vm *vm, rio_mode mode, uint32_t lines) {
  rio_port *port = rioV_board_of(vm)->asker;
  port->transfer.error = RIO_E_NONE;
  port->transfer.text.count = 0;
  if (!rioV_copy_lines(rioV_heap_of(vm), rioV_program_of(vm), lines, &port->transfer.text))
    return rioV_fail_memory(vm);
  port->mode = mode;
  return RIO_E_NONE;
}

void rioS_end_transfer(rio_vm *vm, rio_port *port) {
  RIO_CLEAR(rioV_heap_of(vm), &port->transfer.text);
  port->mode = RIO_TAKES_COMMANDS;
  rioS_clear_line(port);
}

/* Text past this is dropped. What is kept is then too wide or too long, and is refused as such. */
bool rioS_transfer_has_space(const rio_vm *vm, const rio_port *port) {
  const rio_model *model = rioV_model_of(vm);
  int64_t most = (int64_t)(model->lines + 2) * (model->width * UTF8_BYTES + 1);
  return port->transfer.text.count <= rioC_clamp(most, 0, RIO_MOST_SOURCE_BYTES);
}

/* Whoever typed at the console is told of every refusal anyway. */
void rioS_tell_refused_download(rio_vm *vm, const rio_port *port, const char *text) {
  if (port != rioV_board_of(vm)->console) rioV_tell(vm, rioV_keep_text_error(vm, text));
}

void rioS_finish_program(rio_vm *vm, rio_port *port, const char *answer) {
  const rio_bytes *text = &port->transfer.text;
  rio_source source = RIO_SOURCE_INIT("<download>", text->items ? text->items : "", text->count);
  rio_status status = port->transfer.error ? RIO_NO_MEMORY : rioS_store_program(vm, &source, true);
  rioS_end_transfer(vm, port);
  if (status == RIO_NO_MEMORY) {
    rioV_fail_memory(vm);
    rioS_tell_refused_download(vm, port, "DL");
    rioS_refuse(vm, port, "DL");
    return;
  }
  port->has_refused |= status != RIO_OK;
  rioS_reply_with(vm, port, status == RIO_OK ? answer : "?", status == RIO_OK ? strlen(answer) : 1);
}

static bool ends_transfer(char byte) {
  return byte == '\\' || byte == RIO_CONTROL_Z || byte == RIO_CONTROL_Q || byte == RIO_CONTROL_D;
}

void rioS_take_program(rio_vm *vm, rio_port *port, char byte) {
  if (ends_transfer(byte))
    rioS_finish_program(vm, port, "::");
  else if (rioS_transfer_has_space(vm, port) &&
           !rioC_bytes_append(rioV_heap_of(vm), &port->transfer.text, byte == '\r' ? "\n" : &byte,
                              1))
    port->transfer.error = RIO_E_BUFFER_FULL;
}

/* The first value at fault stays in the port's line, to be shown. */
static void store_value(rio_vm *vm, rio_port *port) {
  rio_transfer *transfer = &port->transfer;
  rio_array array = rioV_array_named(vm, transfer->array);
  rio_result read = rioC_read_number(port->line, port->length);
  if (read.error || port->is_too_long)
    transfer->error = RIO_E_NOT_A_NUMBER;
  else if (transfer->next > transfer->last || transfer->next >= array.length)
    transfer->error = RIO_E_ELEMENTS;
  if (transfer->error) return;
  array.items[transfer->next] = rioV_word_of(read.value);
  transfer->next++;
}

void rioS_take_value(rio_vm *vm, rio_port *port, char byte) {
  rio_transfer *transfer = &port->transfer;
  bool is_last = ends_transfer(byte);
  if (!transfer->error && (is_last || byte == ',' || byte == '\r' || byte == '\n')) {
    if (port->length > strspn(port->line, " \t")) store_value(vm, port);
    if (!transfer->error) rioS_clear_line(port);
  } else if (!transfer->error) {
    rioS_add_to_line(port, byte, LONGEST_VALUE);
  }
  if (!is_last) return;
  if (transfer->error) {
    rioV_fail(vm, transfer->error,
              transfer->error == RIO_E_ELEMENTS ? "this value is one more than `%s` was to take"
                                                : "this value for `%s` is not a number",
              rioC_spelled(transfer->array).text);
    rioS_refuse(vm, port, port->line);
  } else {
    rioS_reply_with(vm, port, ":", 1);
  }
  rioS_end_transfer(vm, port);
}
