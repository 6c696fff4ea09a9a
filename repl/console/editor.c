/* Line editing. The editor gets its keys from us, so the controller runs between them. */
#include <stdlib.h>
#include <string.h>

#include "platform/line_editor.h"
#include "repl/state.h"

struct editor {
  repl *owner;
  line_editor *line;
  char *history_path;
  input_result cut_short; /* why the last key did not come */
};

static const char *prompt(void *user) { return screen_prompt(((editor *)user)->owner); }

static bool read_byte(void *user, char *byte) {
  editor *self = user;
  self->cut_short = input_byte(self->owner, byte);
  /* Ctrl-C on a half-typed line is meant for that line, and not for the program. */
  if (self->cut_short == INPUT_INTERRUPTED && !line_editor_is_empty(self->line))
    input_forget_interrupt();
  return self->cut_short == INPUT_LINE;
}

/* The LF of a CR LF is no key. */
static bool has_key(void *user) {
  const keys *pending = &((editor *)user)->owner->keys;
  const size_t left = pending->count - pending->next;
  return left > 1 || (left == 1 && pending->unread[pending->next] != '\n');
}

static size_t count_characters(const char *text, size_t length) {
  size_t count = 0;
  for (size_t i = 0; i < length; i++) count += !is_utf8_tail(text[i]);
  return count;
}

static size_t common_length(const path_list *words) {
  const char *first = words->items[0];
  size_t length = strlen(first);
  for (size_t i = 1; i < words->count; i++)
    while (strncmp(first, words->items[i], length) != 0) length--;
  while (is_utf8_tail(first[length])) length--;
  return length;
}

/* Extends the word as far as all its candidates agree, and lists them if that is no further. */
static void offer(editor *self, const char *word, const path_list *words) {
  size_t typed = strlen(word), common = common_length(words);
  if (common > typed || words->count == 1) {
    char *text = host_copy(words->items[0], common);
    line_editor_replace(self->line, count_characters(word, typed), text);
    free(text);
    return;
  }
  text_buffer list = {0};
  append_columns(words, &list);
  say(self->owner, "%s", text_of(&list));
  text_free(&list);
  screen_show_prompt(self->owner);
}

/* A tab with more keys behind it is part of a paste, and one at the start of a line is an indent.
 */
static bool on_tab(void *user, const char *before_cursor, size_t typed) {
  editor *self = user;
  const keys *pending = &self->owner->keys;
  char *text = host_copy(before_cursor, typed);
  bool is_typing = self->owner->document.is_typing;
  path_list words = {0};
  size_t length = complete(self->owner, text, &words);
  bool is_blank =
      is_typing && (pending->next < pending->count || text[strspn(text, " \t")] == '\0');
  if (is_blank)
    line_editor_replace(self->line, 0, "\t");
  else if (words.count > 0)
    offer(self, text + strlen(text) - length, &words);
  const bool has_offered = is_blank || words.count > 0;
  paths_free(&words);
  free(text);
  return has_offered;
}

editor *editor_new(repl *owner) {
  editor *self = host_alloc(sizeof *self);
  *self = (editor){owner, NULL, state_path("history"), INPUT_LINE};
  const line_editor_host host = {self, owner->options.out, prompt, read_byte, has_key, on_tab};
  const char *problem;
  self->line = line_editor_new(&host, self->history_path, &problem);
  if (self->line) return self;
  complain("there is no line editing %s", problem);
  editor_free(self);
  return NULL;
}

void editor_free(editor *self) {
  if (!self) return;
  if (self->line) line_editor_free(self->line);
  free(self->history_path);
  free(self);
}

/* This errs on the safe side: a miscased PW counts, and so does one in a string, which SA may send
 * to another controller. */
static bool takes_password(const rio_token *token) {
  if (token_is_prose(token))
    return memmem(token->text, token->length, "PW", 2) ||
           memmem(token->text, token->length, "^L^K", 4);
  if (token->kind != RIO_TOKEN_COMMAND && token->kind != RIO_TOKEN_NAME) return false;
  return strcasecmp(token->spelling, "PW") == 0 || strcmp(token->spelling, "^L^K") == 0 ||
         strcmp(token->spelling, "\x0C\x0B") == 0;
}

/* Passwords are not written down, even those that `.serial` sends. */
static void remember(editor *self, const char *line) {
  line += strspn(line, " \t");
  const char *commands = *line == '.' ? line + strcspn(line, " \t") : line;
  if (!*line || self->owner->screen.question || line_has(commands, takes_password)) return;
  line_editor_remember(self->line, line);
  file_writer writer;
  if (!self->history_path || !writer_open(&writer, self->history_path, WRITE_WHOLE)) return;
  line_editor_write_history(self->line, writer.stream);
  writer_close(&writer);
}

input_result editor_line(editor *self, text_buffer *line) {
  self->owner->screen.shows_prompt = true;
  self->cut_short = INPUT_LINE;
  const char *typed = line_editor_read(self->line);
  if (typed) {
    text_append(line, typed, strcspn(typed, "\r\n"));
    remember(self, text_of(line));
    return INPUT_LINE;
  }
  fputs(self->cut_short == INPUT_INTERRUPTED ? "^C\n" : "\n", self->owner->options.out);
  return self->cut_short == INPUT_LINE ? INPUT_ENDED : self->cut_short;
}

void editor_hide(editor *self) {
  line_editor_hide(self->line, text_of(&self->owner->screen.prompt));
}

void editor_release(editor *self) { line_editor_release(self->line); }

void editor_show(editor *self) { line_editor_show(self->line); }

/* The window has changed its size, or a shell has had the terminal while we were stopped. */
void editor_readjust(editor *self) {
  screen_hide_prompt(self->owner);
  line_editor_readjust(self->line);
}
