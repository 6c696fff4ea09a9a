/* The debug adapter: the Debug Adapter Protocol in front of debugger/. It does no I/O of its own
 * but to read the files that a launch names. */
#ifndef EDITOR_DAP_ADAPTER_H
#define EDITOR_DAP_ADAPTER_H

#include <riovm.h>

typedef struct adapter adapter;

typedef struct adapter_host {
  rio_writer *write; /* takes whole messages */
  /* Called during long work. It gives adapter_receive what has come, and does not wait. */
  void (*poll)(void *user);
  bool (*may_read)(const char *path); /* of a launch's program or scenario */
  void *user;
} adapter_host;

adapter *adapter_new(const adapter_host *host);
void adapter_free(adapter *self);

/* Takes the client's bytes, cut anywhere. They are acted on in adapter_serve. */
void adapter_receive(adapter *self, const char *bytes, size_t length);

/* The client has gone. What it has sent is still answered, but no long work is done. */
void adapter_hang_up(adapter *self);

/* Answers the requests that have come, and runs the controller for a moment. Returns the wall time
 * after which to call again if nothing comes, which may be RIO_FOREVER. */
rio_time adapter_serve(adapter *self);

/* Whether the client has disconnected. */
bool adapter_is_over(const adapter *self);

#endif
