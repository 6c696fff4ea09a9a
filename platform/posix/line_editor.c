/* libedit, which is loaded when a terminal first wants it. */
#include "platform/line_editor.h"

#include <histedit.h>
#include <locale.h>
#include <stdlib.h>
#include <wchar.h>

#include "platform/loader.h"
#include "platform/terminal.h"

/* clang-format off */
#define EDIT_FUNCTIONS(X)                                                                          \
  X(el_init) X(el_end) X(el_gets) X(el_set) X(el_wset) X(el_get) X(el_source) X(el_resize)        \
  X(el_line) X(el_wline) X(el_insertstr) X(el_deletestr) X(history_init) X(history_end) X(history)
/* clang-format on */
static struct { EDIT_FUNCTIONS(LOADER_POINTER) } edit;

enum { TAB_STOP = 8 };

struct line_editor {
  line_editor_host host;
  EditLine *line;
  History *history;
  bool has_given_up;
};

static line_editor *editor_of(EditLine *line) {
  void *self;
  edit.el_get(line, EL_CLIENTDATA, &self);
  return self;
}

static const char *prompt(EditLine *line) {
  const line_editor_host *host = &editor_of(line)->host;
  return host->prompt(host->user);
}

static int read_key(EditLine *line, wchar_t *key) {
  line_editor *self = editor_of(line);
  mbstate_t state = {0};
  for (char byte;;) {
    self->has_given_up = !self->host.read_byte(self->host.user, &byte);
    if (self->has_given_up) return 0;
    size_t taken = mbrtowc(key, &byte, 1, &state);
    if (taken == (size_t)-1) state = (mbstate_t){0};
    if (taken <= 1) return 1;
  }
}

static unsigned char on_tab(EditLine *line, int key) {
  (void)key;
  const line_editor_host *host = &editor_of(line)->host;
  const LineInfo *info = edit.el_line(line);
  const size_t length = (size_t)(info->cursor - info->buffer);
  return host->complete(host->user, info->buffer, length) ? CC_REFRESH : CC_REFRESH_BEEP;
}

static const char *load_libedit(void) {
#define ROW(name) LOADER_ROW(edit, name)
  static const loader_row rows[] = {EDIT_FUNCTIONS(ROW){0}};
  static const char *const files[] = {"libedit.so.2", "libedit.so.0", "libedit.so", NULL};
  static char problem[600];
  const char *why = load_library(files, rows);
  if (why) snprintf(problem, sizeof problem, "without libedit: %s", why);
  return why ? problem : NULL;
}

static void configure(line_editor *self, const char *history_path) {
  HistEvent event;
  edit.history(self->history, &event, H_SETSIZE, HISTORY_LINES);
  edit.history(self->history, &event, H_SETUNIQUE, 1);
  if (history_path) edit.history(self->history, &event, H_LOAD, history_path);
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
}

line_editor *line_editor_new(const line_editor_host *host, const char *history_path,
                             const char **problem) {
  *problem = load_libedit();
  if (*problem) return NULL;
  *problem = "without memory";
  if (!setlocale(LC_CTYPE, "") || MB_CUR_MAX == 1) setlocale(LC_CTYPE, "C.UTF-8");
  line_editor *self = malloc(sizeof *self);
  if (!self) return NULL;
  *self = (line_editor){*host, edit.el_init("riovm", stdin, host->out, stderr), edit.history_init(),
                        false};
  if (!self->line || !self->history) {
    line_editor_free(self);
    return NULL;
  }
  configure(self, history_path);
  return self;
}

void line_editor_free(line_editor *self) {
  if (self->line) edit.el_end(self->line);
  if (self->history) edit.history_end(self->history);
  free(self);
}

/* The terminal stays raw between lines, or it would echo the rest of a long paste a second time. */
const char *line_editor_read(line_editor *self) {
  edit.el_set(self->line, EL_PREP_TERM, 1);
  self->has_given_up = false;
  int count;
  const char *typed = edit.el_gets(self->line, &count);
  edit.el_set(self->line, EL_PREP_TERM, 1);
  return self->has_given_up ? NULL : typed;
}

bool line_editor_is_empty(line_editor *self) {
  const LineInfoW *info = edit.el_wline(self->line);
  return info->lastchar == info->buffer;
}

void line_editor_replace(line_editor *self, size_t characters, const char *text) {
  edit.el_deletestr(self->line, (int)characters);
  edit.el_insertstr(self->line, text);
}

/* Moves a count of screen cells past one character, as libedit draws it. */
static int advance(int cells, wchar_t character, int columns) {
  if (character == L'\n') return cells + columns - cells % columns;
  if (character == L'\t') return cells + TAB_STOP - cells % columns % TAB_STOP;
  int width = wcwidth(character);
  return cells + (width < 0 ? 2 : width);
}

void line_editor_hide(line_editor *self, const char *shown_prompt) {
  const int columns = terminal_columns();
  int cells = 0;
  for (const char *at = shown_prompt; *at; at++) cells += (*at & 0xC0) != 0x80;
  const LineInfoW *info = edit.el_wline(self->line);
  for (const wchar_t *at = info->buffer; at < info->cursor; at++)
    cells = advance(cells, *at, columns);
  if (cells >= columns) fprintf(self->host.out, "\033[%dA", cells / columns);
  fputs("\r\033[J", self->host.out);
}

void line_editor_show(line_editor *self) { edit.el_set(self->line, EL_REFRESH); }

void line_editor_release(line_editor *self) { edit.el_set(self->line, EL_PREP_TERM, 0); }

void line_editor_readjust(line_editor *self) {
  edit.el_resize(self->line);
  edit.el_set(self->line, EL_PREP_TERM, 0);
  edit.el_set(self->line, EL_PREP_TERM, 1);
}

void line_editor_remember(line_editor *self, const char *line) {
  edit.history(self->history, &(HistEvent){0}, H_ENTER, line);
}

void line_editor_write_history(line_editor *self, FILE *stream) {
  edit.history(self->history, &(HistEvent){0}, H_SAVE_FP, stream);
}
