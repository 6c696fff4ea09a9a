#include "server/log.h"

#include <assert.h>
#include <string.h>
#include <utf8proc.h>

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

/* The length of the printable character that the bytes start with, or 0. */
static size_t printable_length(const char *bytes, size_t length) {
  utf8proc_int32_t code;
  const utf8proc_ssize_t size =
      utf8proc_iterate((const utf8proc_uint8_t *)bytes, (utf8proc_ssize_t)length, &code);
  const bool is_printable = size > 0 && utf8proc_category(code) != UTF8PROC_CATEGORY_CC &&
                            utf8proc_category(code) != UTF8PROC_CATEGORY_CF;
  return is_printable ? (size_t)size : 0;
}

void log_write_safely(int descriptor, const char *bytes, size_t length) {
  text_buffer shown = {0};
  for (size_t i = 0, size; i < length; i += size ? size : 1) {
    size = bytes[i] == '\n' || bytes[i] == '\t' ? 1 : printable_length(bytes + i, length - i);
    if (size)
      text_append(&shown, bytes + i, size);
    else if (bytes[i] != '\r')
      text_printf(&shown, "\\x%02X", bytes[i] & 0xFF);
  }
  log_write(descriptor, text_of(&shown), shown.length);
  text_free(&shown);
}

void log_complaint(const char *format, ...) {
  text_buffer line = {0};
  text_printf(&line, "riovm: ");
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&line, format, arguments);
  va_end(arguments);
  text_append(&line, "\n", 1);
  log_write_safely(STANDARD_ERROR, line.bytes, line.length);
  text_free(&line);
}

static void open_line(text_buffer *line, const rio_vm *vm, int port) {
  const char *name = port == RIO_PORT_SERIAL    ? "serial"
                     : port == RIO_PORT_CONSOLE ? "page"
                     : port == RIO_PORT_MAIL    ? "mail"
                     : port == NO_PORT          ? "-"
                                                : (char[]){(char)('A' + port), 0};
  text_printf(line, "%10.3f %s ", (double)rio_now(vm) / (double)RIO_SECOND, name);
}

/* The reason for a `?` quotes the client, so the whole line is made printable ASCII. */
static void close_line(text_buffer *line) {
  text_buffer shown = {0};
  for (size_t i = 0; i < line->length; i++) {
    const unsigned char byte = (unsigned char)line->bytes[i];
    if (byte >= ' ' && byte <= '~')
      text_append(&shown, line->bytes + i, 1);
    else
      text_printf(&shown, "\\x%02X", byte);
  }
  text_append(&shown, "\n", 1);
  log_write(STANDARD_ERROR, shown.bytes, shown.length);
  text_free(&shown);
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
