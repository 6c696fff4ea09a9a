/* The lines that have been entered, oldest first. In a file each is a line of UTF-8. */
#ifndef PLATFORM_WINDOWS_HISTORY_H
#define PLATFORM_WINDOWS_HISTORY_H

#include "platform/line_editor.h"

typedef struct history {
  char *lines[HISTORY_LINES];
  int count;
} history;

/* A line that repeats the last is left out, and so is one for which there is no memory. */
void history_add(history *self, const char *line);

void history_load(history *self, const char *path);
void history_write(const history *self, FILE *stream);
void history_free(history *self);

/* The latest line before `end` that holds the text, or -1. */
int history_find(const history *self, int end, const char *text);

#endif
