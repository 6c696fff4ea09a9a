/* libedit does not build for Windows, and the console's own editor can neither complete a name nor
 * step aside for a program's messages. */
#include "platform/line_editor.h"

#include "platform/windows/console/history.h"
#include "platform/windows/console/row.h"
#include "platform/windows/inside.h"

#include <ctype.h>

/* A key that would pass the first is refused with a beep. */
enum { LINE_SIZE = 65536, SEARCH_SIZE = 128 };

struct line_editor {
  line_editor_host host;
  char line[LINE_SIZE];
  size_t length, cursor;
  int first_column;
  history past;
  int recalled;          /* the line of the history that is shown, or its count */
  char draft[LINE_SIZE]; /* what was being typed before that */
  char cut[LINE_SIZE];   /* for Ctrl-Y */
  bool is_searching;
  char sought[SEARCH_SIZE];
};

line_editor *line_editor_new(const line_editor_host *host, const char *history_path,
                             const char **problem) {
  line_editor *self = calloc(1, sizeof *self);
  *problem = "without memory";
  if (!self) return NULL;
  self->host = *host;
  if (history_path) history_load(&self->past, history_path);
  return self;
}

void line_editor_free(line_editor *self) {
  input_take_keys(false);
  history_free(&self->past);
  free(self);
}

void line_editor_show(line_editor *self) {
  char search_prompt[SEARCH_SIZE + 16];
  snprintf(search_prompt, sizeof search_prompt, "(search `%s`) ", self->sought);
  const char *prompt = self->is_searching ? search_prompt : self->host.prompt(self->host.user);
  row_draw(self->host.out, prompt, self->line, self->cursor, &self->first_column);
}

void line_editor_hide(line_editor *self, const char *shown_prompt) {
  (void)shown_prompt;
  row_clear(self->host.out);
}

void line_editor_release(line_editor *self) {
  (void)self;
  input_take_keys(false);
}

void line_editor_readjust(line_editor *self) { self->first_column = 0; }

void line_editor_remember(line_editor *self, const char *line) { history_add(&self->past, line); }

void line_editor_write_history(line_editor *self, FILE *stream) {
  history_write(&self->past, stream);
}

bool line_editor_is_empty(line_editor *self) { return self->length == 0; }

/* ---- The text -------------------------------------------------------------------------------- */

static bool is_tail(char byte) { return (byte & 0xC0) == 0x80; }
static bool is_in_word(char byte) { return byte & 0x80 || isalnum((unsigned char)byte); }

static size_t character_before(const char *text, size_t at) {
  while (at > 0 && is_tail(text[--at])) continue;
  return at;
}

static size_t character_after(const line_editor *self) {
  size_t at = self->cursor;
  while (at < self->length && is_tail(self->line[++at])) continue;
  return at;
}

static size_t word_before(const line_editor *self) {
  size_t at = self->cursor;
  while (at > 0 && !is_in_word(self->line[at - 1])) at--;
  while (at > 0 && is_in_word(self->line[at - 1])) at--;
  return at;
}

static size_t word_after(const line_editor *self) {
  size_t at = self->cursor;
  while (at < self->length && is_in_word(self->line[at])) at++;
  while (at < self->length && !is_in_word(self->line[at])) at++;
  return at;
}

static void beep(const line_editor *self) { fputc('\a', self->host.out); }

/* Puts a text in place of a stretch of the line, with the cursor after it. */
static void splice(line_editor *self, size_t begin, size_t end, const char *text) {
  const size_t added = strlen(text), length = self->length - (end - begin) + added;
  if (length >= LINE_SIZE) {
    beep(self);
    return;
  }
  memmove(self->line + begin + added, self->line + end, self->length - end + 1);
  memmove(self->line + begin, text, added);
  self->length = length;
  self->cursor = begin + added;
}

static void cut(line_editor *self, size_t begin, size_t end) {
  snprintf(self->cut, sizeof self->cut, "%.*s", (int)(end - begin), self->line + begin);
  splice(self, begin, end, "");
}

void line_editor_replace(line_editor *self, size_t characters, const char *text) {
  size_t begin = self->cursor;
  while (characters-- > 0) begin = character_before(self->line, begin);
  splice(self, begin, self->cursor, text);
}

/* ---- The history ----------------------------------------------------------------------------- */

static void recall(line_editor *self, int index) {
  if (index < 0 || index > self->past.count) {
    beep(self);
    return;
  }
  if (self->recalled == self->past.count) memcpy(self->draft, self->line, self->length + 1);
  self->recalled = index;
  splice(self, 0, self->length, index < self->past.count ? self->past.lines[index] : self->draft);
}

/* Returns whether the key was the search's. Any other ends it, on the line that it has found. */
static bool search(line_editor *self, const char *key) {
  const size_t length = strlen(self->sought);
  int end = self->past.count;
  if (*key == CONTROL('R')) {
    end = self->recalled;
  } else if (*key == CONTROL('H')) {
    self->sought[character_before(self->sought, length)] = '\0';
  } else if ((unsigned char)*key < ' ') {
    self->is_searching = false;
    return *key == KEY_ESCAPE;
  } else if (length + strlen(key) < SEARCH_SIZE) {
    memcpy(self->sought + length, key, strlen(key) + 1);
  }
  recall(self, history_find(&self->past, end, self->sought));
  return true;
}

/* ---- Keys ------------------------------------------------------------------------------------ */

static void begin_search(line_editor *self) {
  self->is_searching = true;
  self->sought[0] = '\0';
}

static void complete(line_editor *self) {
  if (!self->host.complete(self->host.user, self->line, self->cursor)) beep(self);
}

static void edit(line_editor *self, const char *key) {
  const size_t at = self->cursor;
  switch (*key) {
  case CONTROL('A'): self->cursor = 0; break;
  case CONTROL('E'): self->cursor = self->length; break;
  case CONTROL('B'): self->cursor = character_before(self->line, at); break;
  case CONTROL('F'): self->cursor = character_after(self); break;
  case KEY_WORD_LEFT: self->cursor = word_before(self); break;
  case KEY_WORD_RIGHT: self->cursor = word_after(self); break;
  case 0x7F:
  case CONTROL('H'): splice(self, character_before(self->line, at), at, ""); break;
  case CONTROL('D'):
  case KEY_DELETE: splice(self, at, character_after(self), ""); break;
  case CONTROL('W'): cut(self, word_before(self), at); break;
  case CONTROL('K'): cut(self, at, self->length); break;
  case CONTROL('U'):
  case KEY_ESCAPE: cut(self, 0, self->length); break;
  case CONTROL('Y'): splice(self, at, at, self->cut); break;
  case CONTROL('P'): recall(self, self->recalled - 1); break;
  case CONTROL('N'): recall(self, self->recalled + 1); break;
  case CONTROL('R'): begin_search(self); break;
  case CONTROL('L'): fputs("\033[2J\033[H", self->host.out); break;
  case '\t': complete(self); break;
  default:
    if ((unsigned char)*key >= ' ') splice(self, at, at, key);
  }
}

/* One character, with a NUL after it. */
static bool read_key(line_editor *self, char key[5]) {
  if (!self->host.has_key(self->host.user)) line_editor_show(self);
  if (!self->host.read_byte(self->host.user, key)) return false;
  const unsigned char lead = (unsigned char)key[0];
  const size_t size = lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  key[size] = '\0';
  for (size_t i = 1; i < size; i++)
    if (!self->host.read_byte(self->host.user, &key[i])) return false;
  return true;
}

/* Returns whether it was Enter that ended the line. */
static bool take_keys(line_editor *self) {
  for (char key[5]; read_key(self, key);) {
    if (self->is_searching && search(self, key)) continue;
    if (*key == '\r' || *key == '\n') return true;
    if ((*key == CONTROL('D') || *key == CONTROL('Z')) && self->length == 0) break;
    edit(self, key);
  }
  return false;
}

const char *line_editor_read(line_editor *self) {
  input_take_keys(true);
  splice(self, 0, self->length, "");
  self->recalled = self->past.count;
  const bool is_entered = take_keys(self);
  self->is_searching = false;
  row_draw_whole(self->host.out, self->host.prompt(self->host.user), self->line);
  if (is_entered) fputc('\n', self->host.out);
  return is_entered ? self->line : NULL;
}
