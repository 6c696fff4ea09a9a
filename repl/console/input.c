/* Standard input, and the signals that come with a terminal. */
#include <stdlib.h>
#include <string.h>

#include "platform/signals.h"
#include "repl/state.h"

enum { LONGEST_LINE = 65536 };

static volatile sig_atomic_t has_news, has_interrupt, needs_readjusting, fatal_signal;

static void catch_signal(int number) {
  has_news = true;
  if (number == SIGINT)
    has_interrupt = true;
  else if (signal_changes_terminal(number))
    needs_readjusting = true;
  else
    fatal_signal = number;
}

bool is_interrupted(void) { return has_interrupt || fatal_signal; }
void input_forget_interrupt(void) { has_interrupt = false; }

void input_sleep(prospects *ahead, rio_time span) {
  sleep_on_inputs(ahead->inputs, ahead->input_count, span, &has_news);
  has_news = is_interrupted();
}

void input_open(repl *self) {
  signals_catch_at_terminal(catch_signal);
  self->screen.is_terminal = is_terminal(stdin);
  if (can_edit_lines(self->options.out)) self->screen.editor = editor_new(self);
  before_complaints(screen_hide_prompt, self);
}

void input_close(repl *self) {
  before_complaints(NULL, NULL);
  editor_free(self->screen.editor);
  self->screen.editor = NULL;
}

/* A script has nobody to go on with it, so there Ctrl-C leaves. */
static input_result take_interrupt(repl *self) {
  if (!fatal_signal && self->screen.is_terminal) return INPUT_INTERRUPTED;
  self->is_leaving = true;
  self->status = status_after_signal(fatal_signal ? fatal_signal : SIGINT);
  return INPUT_ENDED;
}

static input_result refill(repl *self) {
  keys *it = &self->keys;
  while (!it->has_ended && !self->is_leaving) {
    has_news = false;
    if (is_interrupted()) return take_interrupt(self);
    if (needs_readjusting && self->screen.editor) editor_readjust(self->screen.editor);
    needs_readjusting = false;
    screen_show_prompt(self);
    if (!clock_idle(self, STANDARD_INPUT, RIO_FOREVER)) continue;
    screen_show_prompt(self);
    it->next = 0;
    const read_result result = read_standard_input(it->unread, sizeof it->unread, &it->count);
    if (result == READ_NOTHING_YET) continue;
    /* A terminal without an editor reads as ended at each Ctrl-D, and can then be read again. */
    it->has_ended = result == READ_FAILED || (result == READ_ENDED && !is_terminal(stdin));
    if (result != READ_SOME) break;
    return INPUT_LINE;
  }
  return INPUT_ENDED;
}

input_result input_byte(repl *self, char *byte) {
  keys *it = &self->keys;
  if (is_interrupted()) {
    it->next = it->count;
    return take_interrupt(self);
  }
  for (;;) {
    input_result result = it->next < it->count ? INPUT_LINE : refill(self);
    if (result != INPUT_LINE) return result;
    *byte = it->unread[it->next++];
    bool is_second_half = *byte == '\n' && it->after_cr;
    it->after_cr = *byte == '\r';
    if (!is_second_half) return INPUT_LINE;
  }
}

static void drop_byte_order_mark(text_buffer *line) {
  static const char *const marks[] = {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"};
  for (size_t i = 0; i < COUNT_OF(marks); i++)
    if (starts_with(text_of(line), marks[i])) text_remove_front(line, strlen(marks[i]));
}

/* Without its NULs, ASCII that was saved as UTF-16 reads the same. */
static input_result plain_line(repl *self, text_buffer *line) {
  char byte;
  input_result result;
  while ((result = input_byte(self, &byte)) == INPUT_LINE && byte != '\n' && byte != '\r') {
    if (byte) text_append(line, &byte, 1);
    if (line->length <= LONGEST_LINE) continue;
    complain("a line of input is longer than the limit of %d bytes", LONGEST_LINE);
    self->is_leaving = true;
    self->status = STATUS_USAGE;
    return INPUT_ENDED;
  }
  if (!self->keys.has_begun) drop_byte_order_mark(line);
  self->keys.has_begun = true;
  if (result != INPUT_LINE && self->screen.is_terminal) fputc('\n', self->options.out);
  return result == INPUT_ENDED && line->length > 0 ? INPUT_LINE : result;
}

input_result input_line(repl *self, text_buffer *line) {
  text_clear(line);
  input_result result =
      self->screen.editor ? editor_line(self->screen.editor, line) : plain_line(self, line);
  screen_leave_prompt(self);
  return result;
}

answer ask(repl *self, const char *question) {
  if (!self->screen.is_terminal || self->keys.has_ended) return ANSWER_NONE;
  screen_end_line(self);
  self->screen.question = question;
  text_buffer line = {0};
  input_result result = input_line(self, &line);
  self->screen.question = NULL;
  input_forget_interrupt();
  const char *word = result == INPUT_LINE && line.length ? trim_blanks(line.bytes) : "";
  const bool is_yes = strcasecmp(word, "y") == 0 || strcasecmp(word, "yes") == 0;
  text_free(&line);
  return result == INPUT_ENDED ? ANSWER_NONE : is_yes ? ANSWER_YES : ANSWER_NO;
}

/* A script cannot answer, and means what it says. A second Ctrl-D is a yes. */
bool confirm(repl *self, const char *question) { return ask(self, question) != ANSWER_NO; }
