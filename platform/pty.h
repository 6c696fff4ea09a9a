/* A pseudo-terminal, which a client opens as it would a serial port. No function here waits. */
#ifndef PLATFORM_PTY_H
#define PLATFORM_PTY_H

#include "platform/loop.h"

typedef struct pty_line pty_line;

/* Makes `link` lead to a new terminal, and must outlive it. On failure it is NULL, and says why. */
pty_line *pty_line_open(const char *link, const char **problem);

/* Has loop_descriptor cover its changes: input, room for output, and a client that comes or goes.
 * Returns false if memory has run out. */
bool pty_line_watch(pty_line *self, uv_loop_t *loop);

/* Whether it has changed since this was last asked. */
bool pty_line_has_changed(pty_line *self);

bool pty_line_has_client(const pty_line *self);

/* Each returns how many bytes it has moved. */
size_t pty_line_read(pty_line *self, char *bytes, size_t size);
size_t pty_line_write(pty_line *self, const char *bytes, size_t length);

/* Empties the client's side and makes it raw, so that the next does not echo us to ourselves. */
bool pty_line_reset(pty_line *self);

/* Removes the link. The loop must have been closed. */
void pty_line_close(pty_line *self);

#endif
