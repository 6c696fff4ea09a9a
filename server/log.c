#include "server/log.h"

#include <assert.h>
#include <string.h>

#include "server/network.h"

void log_write(int descriptor, const char *bytes, size_t length) {
  static size_t lost[STANDARD_ERROR + 1];
  assert(descriptor == STANDARD_OUTPUT || descriptor == STANDARD_ERROR);
  if (lost[descriptor] > 0 && output_has_space(descriptor)) {
    text_buffer note = {0};
    text_printf(&note, "\nriovm: %zu bytes were not read in time, and are left out here\n",
                lost[descriptor]);
    if (write_what_fits(descriptor, note.bytes, note.length) == 0) lost[descriptor] = 0;
    text_free(&note);
  }
  lost[descriptor] += write_what_fits(descriptor, bytes, length);
}

void log_write_safely(int descriptor, const char *bytes, size_t length) {
  text_buffer shown = {0};
  for (size_t i = 0; i < length; i++) {
    const unsigned char byte = (unsigned char)bytes[i];
    if ((byte >= ' ' && byte != 0x7F) || byte == '\n' || byte == '\t')
      text_append(&shown, bytes + i, 1);
    else if (byte != '\r')
      text_printf(&shown, "\\x%02X", byte);
  }
  log_write(descriptor, text_of(&shown), shown.length);
  text_free(&shown);
}

static void open_line(text_buffer *line, const rio_vm *vm, int port) {
  const char *name = port == RIO_PORT_SERIAL    ? "serial"
                     : port == RIO_PORT_CONSOLE ? "page"
                     : port == RIO_PORT_MAIL    ? "mail"
                     : port == NO_PORT          ? "-"
                                                : (char[]){(char)('A' + port), 0};
  text_printf(line, "%10.3f %s ", (double)rio_now(vm) / (double)RIO_SECOND, name);
}

static void close_line(text_buffer *line) {
  text_append(line, "\n", 1);
  log_write_safely(STANDARD_ERROR, line->bytes, line->length);
  text_free(line);
}

void log_port(const rio_vm *vm, int port, const char *format, ...) {
  text_buffer line = {0};
  open_line(&line, vm, port);
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&line, format, arguments);
  va_end(arguments);
  close_line(&line);
}

/* Modbus frames and data records have a NUL among their first bytes, and commands do not. */
void log_traffic(const rio_vm *vm, int port, direction way, const char *bytes, size_t length) {
  text_buffer line = {0};
  open_line(&line, vm, port);
  text_printf(&line, "%c ", way);
  if (memchr(bytes, 0, length < 4 ? length : 4))
    for (size_t i = 0; i < length; i++) text_printf(&line, "%s%02X", i ? " " : "", bytes[i] & 0xFF);
  else
    text_append_quoted(&line, bytes, length);
  close_line(&line);
}
