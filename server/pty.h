/* A controller's serial port, on a pseudo-terminal. */
#ifndef SERVER_PTY_H
#define SERVER_PTY_H

#include "server/network.h"

typedef struct pty pty;

/* Makes `link` lead to the terminal, and takes the serial port's bytes in `config`. A network that
 * it had already still gets them too. Complains and is NULL on failure. */
pty *pty_open(const char *link, bool logs, rio_config *config);

void pty_attach(pty *self, network *net, rio_vm *vm);

/* After network_serve. */
void pty_serve(pty *self);

/* Removes the link. NULL is allowed. */
void pty_close(pty *self);

#endif
