/* Line editing, by libedit. It gets its keys from us, so the controller runs between them. */
#include <histedit.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "platform/loader.h"
#include "repl/state.h"

/* clang-format off */
#define EDIT_FUNCTIONS(X)                                                                          \
  X(el_init) X(el_end) X(el_gets) X(el_set) X(el_wset) X(el_get) X(el_source) X(el_resize)        \
  X(el_line) X(el_wline) X(el_insertstr) X(el_deletestr) X(history_init) X(history_end) X(history)
/* clang-format on */
static struct { EDIT_FUNCTIONS(LOADER_POINTER) } edit;

enum { HISTORY_LINES = 1000, TAB_STOP = 8 };

struct editor {
  repl *owner;
  EditLine *line;
  History *history;
  char *history_path;
  input_result cut_short; /* why the last key did not come */
};

static editor *editor_of(EditLine *line) {
  void *self;
  edit.el_get(line, EL_CLIENTDATA, &self);
  return self;
}

static const char *prompt(EditLine *line) { return screen_prompt(editor_of(line)->owner); }

/* Ctrl-C on a half-typed line is meant for that line, and not for the program. */
static void drop_typed_line(editor *self) {
  const LineInfoW *info = edit.el_wline(self->line);
  if (info->lastchar > info->buffer) input_forget_interrupt();
}

static int read_key(EditLine *line, wchar_t *key) {
  editor *self = editor_of(line);
  mbstate_t state = {0};
  for (char byte;;) {
    self->cut_short = input_byte(self->owner, &byte);
    if (self->cut_short == INPUT_INTERRUPTED) drop_typed_line(self);
    if (self->cut_short != INPUT_LINE) return 0;
    size_t taken = mbrtowc(key, &byte, 1, &state);
    if (taken == (size_t)-1) state = (mbstate_t){0};
    if (taken <= 1) return 1;
  }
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
    edit.el_deletestr(self->line, (int)count_characters(word, typed));
    edit.el_insertstr(self->line, text);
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
static unsigned char on_tab(EditLine *line, int key) {
  (void)key;
  editor *self = editor_of(line);
  const keys *pending = &self->owner->keys;
  const LineInfo *info = edit.el_line(line);
  char *text = host_copy(info->buffer, (size_t)(info->cursor - info->buffer));
  bool is_typing = self->owner->document.is_typing;
  path_list words = {0};
  size_t length = complete(self->owner, text, &words);
  bool is_blank =
      is_typing && (pending->next < pending->count || text[strspn(text, " \t")] == '\0');
  if (is_blank)
    edit.el_insertstr(line, "\t");
  else if (words.count > 0)
    offer(self, text + strlen(text) - length, &words);
  unsigned char action = is_blank || words.count > 0 ? CC_REFRESH : CC_REFRESH_BEEP;
  paths_free(&words);
  free(text);
  return action;
}

static bool load_libedit(void) {
#define ROW(name) LOADER_ROW(edit, name)
  static const loader_row rows[] = {EDIT_FUNCTIONS(ROW){0}};
  static const char *const files[] = {"libedit.so.2", "libedit.so.0", "libedit.so", NULL};
  const char *problem = load_library(files, rows);
  if (problem) complain("there is no line editing without libedit: %s", problem);
  return !problem;
}

editor *editor_new(repl *owner) {
  if (!load_libedit()) return NULL;
  if (!setlocale(LC_CTYPE, "") || MB_CUR_MAX == 1) setlocale(LC_CTYPE, "C.UTF-8");
  editor *self = host_alloc(sizeof *self);
  *self = (editor){owner, edit.el_init("riovm", stdin, owner->options.out, stderr),
                   edit.history_init(), state_path("history"), INPUT_LINE};
  if (!self->line || !self->history) {
    editor_free(self);
    return NULL;
  }
  HistEvent event;
  edit.history(self->history, &event, H_SETSIZE, HISTORY_LINES);
  edit.history(self->history, &event, H_SETUNIQUE, 1);
  if (self->history_path) edit.history(self->history, &event, H_LOAD, self->history_path);
  edit.el_set(self->line, EL_CLIENTDATA, self);
  edit.el_set(self->line, EL_EDITOR, "emacs");
  edit.el_set(self->line, EL_HIST, edit.history, self->history);
  edit.el_set(self->line, EL_PROMPT, prompt);
  edit.el_wset(self->line, EL_GETCFN, read_key);
  edit.el_wset(self->line, EL_ADDFN, L"rio-complete", L"Complete a name", on_tab);
  edit.el_set(self->line, EL_BIND, "^I", "rio-complete", NULL);
  edit.el_set(self->line, EL_BIND, "^R", "em-inc-search-prev", NULL);
  edit.el_set(self->line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
  edit.el_set(self->line, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
  edit.el_source(self->line, NULL);
  return self;
}

void editor_free(editor *self) {
  if (!self) return;
  if (self->line) edit.el_end(self->line);
  if (self->history) edit.history_end(self->history);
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
  HistEvent event;
  edit.history(self->history, &event, H_ENTER, line);
  file_writer writer;
  if (!self->history_path || !writer_open(&writer, self->history_path, WRITE_WHOLE)) return;
  edit.history(self->history, &event, H_SAVE_FP, writer.stream);
  writer_close(&writer);
}

/* The terminal stays raw between lines, or it would echo the rest of a long paste a second time. */
input_result editor_line(editor *self, text_buffer *line) {
  edit.el_set(self->line, EL_PREP_TERM, 1);
  self->owner->screen.shows_prompt = true;
  self->cut_short = INPUT_LINE;
  int count;
  const char *typed = edit.el_gets(self->line, &count);
  edit.el_set(self->line, EL_PREP_TERM, 1);
  if (typed && self->cut_short == INPUT_LINE) {
    text_append(line, typed, strcspn(typed, "\r\n"));
    remember(self, text_of(line));
    return INPUT_LINE;
  }
  fputs(self->cut_short == INPUT_INTERRUPTED ? "^C\n" : "\n", self->owner->options.out);
  return self->cut_short == INPUT_LINE ? INPUT_ENDED : self->cut_short;
}

/* Moves a count of screen cells past one character, as libedit draws it. */
static int advance(int cells, wchar_t character, int columns) {
  if (character == L'\n') return cells + columns - cells % columns;
  if (character == L'\t') return cells + TAB_STOP - cells % columns % TAB_STOP;
  int width = wcwidth(character);
  return cells + (width < 0 ? 2 : width);
}

void editor_hide(editor *self) {
  FILE *out = self->owner->options.out;
  const int columns = terminal_columns();
  const text_buffer *shown = &self->owner->screen.prompt;
  int cells = (int)count_characters(text_of(shown), shown->length);
  const LineInfoW *info = edit.el_wline(self->line);
  for (const wchar_t *at = info->buffer; at < info->cursor; at++)
    cells = advance(cells, *at, columns);
  if (cells >= columns) fprintf(out, "\033[%dA", cells / columns);
  fputs("\r\033[J", out);
}

void editor_release(editor *self) { edit.el_set(self->line, EL_PREP_TERM, 0); }

void editor_show(editor *self) { edit.el_set(self->line, EL_REFRESH); }

/* The window has changed its size, or a shell has had the terminal while we were stopped. */
void editor_readjust(editor *self) {
  screen_hide_prompt(self->owner);
  edit.el_resize(self->line);
  edit.el_set(self->line, EL_PREP_TERM, 0);
  edit.el_set(self->line, EL_PREP_TERM, 1);
}
