/* Keeps what is printed apart from what is being typed. */
#include <string.h>

#include "repl/state.h"

/* On a terminal a line that the controller has left open stands before the prompt, up to this. */
enum { LONGEST_OPEN_LINE = 72, PAGE_WIDTH = 80 };

/* The length of the character at `bytes`, or 0 if it is a control code or is not UTF-8. */
static size_t printable_length(const char *bytes, size_t length) {
  unsigned char lead = (unsigned char)bytes[0];
  if (lead < 0x80) return (lead >= ' ' && lead != 0x7F) || lead == '\n' || lead == '\t';
  size_t size = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  for (size_t i = 1; i < size; i++)
    if (i >= length || !is_utf8_tail(bytes[i])) return 0;
  return lead == 0xC2 && (unsigned char)bytes[1] < 0xA0 ? 0 : size;
}

/* Appends one character, spelled out if it could act on a terminal. Returns its length. */
static size_t append_harmless(text_buffer *out, const char *bytes, size_t length) {
  size_t size = printable_length(bytes, length);
  unsigned char byte = (unsigned char)bytes[0];
  if (size > 0)
    text_append(out, bytes, size);
  else if (byte < ' ')
    text_printf(out, "^%c", byte + '@');
  else
    text_printf(out, "<%02X>", byte);
  return size ? size : 1;
}

void screen_hide_prompt(void *user) {
  repl *self = user;
  if (!self->screen.shows_prompt) return;
  self->screen.shows_prompt = false;
  if (self->screen.editor)
    editor_hide(self->screen.editor);
  else
    fputc('\n', self->options.out);
}

const char *screen_prompt(repl *self) {
  screen *it = &self->screen;
  text_clear(&it->prompt);
  if (it->question)
    text_printf(&it->prompt, "%s [y/N] ", it->question);
  else if (self->document.is_typing)
    text_printf(&it->prompt, "%3d| ", self->document.draft_lines + 1);
  else if (is_collecting(self))
    text_printf(&it->prompt, "   | ");
  else if (waits_for_entry(self))
    text_printf(&it->prompt, "%s", it->open_line.length ? text_of(&it->open_line) : "IN? ");
  else
    text_printf(&it->prompt, "%s%s:", text_of(&it->open_line),
                self->debugger.is_held ? "paused" : "");
  return text_of(&it->prompt);
}

void screen_show_prompt(repl *self) {
  screen *it = &self->screen;
  if (it->is_terminal && !it->shows_prompt) {
    if (it->editor)
      editor_show(it->editor);
    else
      fputs(screen_prompt(self), self->options.out);
    it->shows_prompt = true;
  }
  fflush(self->options.out);
}

void screen_leave_prompt(repl *self) {
  screen *it = &self->screen;
  it->shows_prompt = false;
  if (it->is_terminal && starts_with(text_of(&it->prompt), text_of(&it->open_line)))
    text_clear(&it->open_line);
}

static void put(repl *self, const char *text) {
  screen_hide_prompt(self);
  fputs(text, self->options.out);
}

void screen_end_line(repl *self) {
  if (self->screen.open_line.length == 0) return;
  put(self, text_of(&self->screen.open_line));
  put(self, "\n");
  text_clear(&self->screen.open_line);
}

/* CR LF, a lone CR and a lone LF each end a line. */
void screen_print(void *user, const char *bytes, size_t length) {
  repl *self = user;
  screen *it = &self->screen;
  screen_hide_prompt(self);
  for (size_t i = 0; i < length;) {
    bool is_second_half = bytes[i] == '\n' && it->holds_cr;
    it->holds_cr = bytes[i] == '\r';
    if (bytes[i] != '\r' && bytes[i] != '\n') {
      i += append_harmless(&it->open_line, bytes + i, length - i);
      continue;
    }
    if (it->open_line.length == 0 && !is_second_half) put(self, "\n");
    screen_end_line(self);
    i++;
  }
  if (it->open_line.length > (it->is_terminal ? LONGEST_OPEN_LINE : FILE_SIZE_LIMIT))
    screen_end_line(self);
}

void say_styled(repl *self, const char *text) {
  if (*text) screen_end_line(self);
  if (*text) put(self, text);
}

void say(repl *self, const char *format, ...) {
  text_buffer raw = {0}, shown = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&raw, format, arguments);
  va_end(arguments);
  for (size_t i = 0; i < raw.length;) i += append_harmless(&shown, raw.bytes + i, raw.length - i);
  say_styled(self, text_of(&shown));
  text_free(&raw);
  text_free(&shown);
}

void say_finding(repl *self, const rio_diagnostic *finding) {
  text_buffer text = {0};
  rio_diagnostic_write(finding, self->screen.has_colour, text_append, &text);
  say_styled(self, text_of(&text));
  text_free(&text);
}

void append_columns(const path_list *words, text_buffer *out) {
  size_t width = 1;
  for (size_t i = 0; i < words->count; i++)
    if (strlen(words->items[i]) + 2 > width) width = strlen(words->items[i]) + 2;
  size_t columns = width < PAGE_WIDTH ? (PAGE_WIDTH - 1) / width : 1;
  for (size_t i = 0; i < words->count; i++) {
    bool ends_row = (i + 1) % columns == 0 || i + 1 == words->count;
    text_printf(out, "%-*s%s", ends_row ? 0 : (int)width, words->items[i], ends_row ? "\n" : "");
  }
}
