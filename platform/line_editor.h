/* Editing a line at the terminal, with a history. The editor gets its keys from its host, which can
 * do other work between them. All text is UTF-8. */
#ifndef PLATFORM_LINE_EDITOR_H
#define PLATFORM_LINE_EDITOR_H

#include <stdbool.h>
#include <stdio.h>

enum { HISTORY_LINES = 1000 };

typedef struct line_editor line_editor;

typedef struct line_editor_host {
  void *user;
  FILE *out;
  const char *(*prompt)(void *user);
  /* Gives the next byte of read_standard_input, or is false to give up the line. */
  bool (*read_byte)(void *user, char *byte);
  /* Whether a key is waiting already, as in a paste. The line need not be drawn before that. */
  bool (*has_key)(void *user);
  /* Answers Tab, given the text before the cursor. Returns whether it had anything to offer. */
  bool (*complete)(void *user, const char *text, size_t length);
} line_editor_host;

/* Loads the history from a file, if there is a path. On failure it is NULL, and says why. */
line_editor *line_editor_new(const line_editor_host *host, const char *history_path,
                             const char **problem);
void line_editor_free(line_editor *self);

/* Shows the prompt, and gives the line, which may have its line end, until the next call. It is
 * NULL after Ctrl-D or when the host has given up, and the cursor is then still on that line. */
const char *line_editor_read(line_editor *self);

/* For the host's callbacks. The second replaces so many characters before the cursor. */
bool line_editor_is_empty(line_editor *self);
void line_editor_replace(line_editor *self, size_t characters, const char *text);

/* These take the prompt and the line off the screen, and put them back. */
void line_editor_hide(line_editor *self, const char *shown_prompt);
void line_editor_show(line_editor *self);

/* Lends the terminal to another program, until the next line is read. */
void line_editor_release(line_editor *self);

/* After a signal of signal_changes_terminal, with the line hidden. */
void line_editor_readjust(line_editor *self);

void line_editor_remember(line_editor *self, const char *line);
void line_editor_write_history(line_editor *self, FILE *stream);

#endif
