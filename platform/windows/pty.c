/* No program can make a COM port without a driver, so no line ever opens. */
#include "platform/pty.h"

#include <stdlib.h>

pty_line *pty_line_open(const char *link, const char **problem) {
  (void)link;
  *problem = "Windows has no pseudo-terminals. Connect over TCP or UDP, and leave out --pty.";
  return NULL;
}

/* The rest take a line that is open. */
static _Noreturn void cannot_happen(const void *self) {
  (void)self;
  abort();
}

bool pty_line_watch(pty_line *self, uv_loop_t *loop) {
  (void)loop;
  cannot_happen(self);
}

size_t pty_line_read(pty_line *self, char *bytes, size_t size) {
  (void)bytes, (void)size;
  cannot_happen(self);
}

size_t pty_line_write(pty_line *self, const char *bytes, size_t length) {
  (void)bytes, (void)length;
  cannot_happen(self);
}

bool pty_line_has_changed(pty_line *self) { cannot_happen(self); }
bool pty_line_has_client(const pty_line *self) { cannot_happen(self); }
bool pty_line_reset(pty_line *self) { cannot_happen(self); }
void pty_line_close(pty_line *self) { cannot_happen(self); }
