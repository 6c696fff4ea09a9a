#include "platform/windows/console/history.h"

#include <stdlib.h>
#include <string.h>

#include "platform/file.h"

enum { LONGEST_KEPT = 4096, LARGEST_FILE = HISTORY_LINES * LONGEST_KEPT };

void history_add(history *self, const char *line) {
  if (self->count > 0 && strcmp(self->lines[self->count - 1], line) == 0) return;
  char *copy = strlen(line) < LONGEST_KEPT ? _strdup(line) : NULL;
  if (!copy) return;
  if (self->count == HISTORY_LINES) {
    free(self->lines[0]);
    self->count--;
    memmove(self->lines, self->lines + 1, (size_t)self->count * sizeof *self->lines);
  }
  self->lines[self->count++] = copy;
}

typedef struct loader {
  history *into;
  char line[LONGEST_KEPT + 1];
  size_t length;
} loader;

static void end_line(loader *self) {
  self->line[self->length] = '\0';
  if (self->length > 0) history_add(self->into, self->line);
  self->length = 0;
}

static void take_bytes(void *user, const char *bytes, size_t length) {
  loader *self = user;
  for (size_t i = 0; i < length; i++) {
    if (bytes[i] == '\n' || bytes[i] == '\r')
      end_line(self);
    else if (self->length < LONGEST_KEPT)
      self->line[self->length++] = bytes[i];
  }
}

void history_load(history *self, const char *path) {
  loader loading = {.into = self};
  if (file_stream(path, LARGEST_FILE, take_bytes, &loading)) end_line(&loading);
}

void history_write(const history *self, FILE *stream) {
  for (int i = 0; i < self->count; i++) fprintf(stream, "%s\n", self->lines[i]);
}

void history_free(history *self) {
  while (self->count > 0) free(self->lines[--self->count]);
}

int history_find(const history *self, int end, const char *text) {
  int index = end - 1;
  while (index >= 0 && !strstr(self->lines[index], text)) index--;
  return index;
}
