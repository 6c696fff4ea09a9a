/* A controller that can be reached only through its terminal: a real one, or a simulated one that
 * stands in for it. */
#ifndef SCENARIO_REMOTE_TARGET_H
#define SCENARIO_REMOTE_TARGET_H

#include <riovm_io.h>
#include <signal.h>

#include "host/text.h"

typedef struct remote_target {
  rio_remote *remote; /* NULL for a stand-in */
  rio_vm *vm;         /* the stand-in; for a real one, the same model, to pack programs for it */
  rio_time latency;   /* what each exchange with a stand-in takes */
  text_buffer printed;
  bool is_lost;
  const volatile sig_atomic_t *stop; /* set by a signal handler; NULL for a stand-in */
} remote_target;

/* Neither may be moved while it is open. The model must exist. */
void remote_target_open_real(remote_target *self, rio_remote *remote, const char *model,
                             const volatile sig_atomic_t *stop);
void remote_target_open_stand_in(remote_target *self, const char *model, rio_time latency);
void remote_target_close(remote_target *self);

/* Whether it is still there, and wanted. */
bool remote_target_is_usable(const remote_target *self);

/* Each is false if the controller refuses, or is lost. */
bool remote_target_command(remote_target *self, const char *line);
bool remote_target_evaluate(remote_target *self, const char *expression, rio_num *value);
bool remote_target_download(remote_target *self, const text_buffer *lines);

const char *remote_target_reply(const remote_target *self, size_t *length);
rio_time remote_target_now(const remote_target *self);

/* Lets time pass, but may come back early with more in `printed`. */
void remote_target_rest(remote_target *self, rio_time span);

/* Halts it, and brings all that a case may have changed back to the factory's settings. A reset
 * would start the burned program, or lose the unit's address. */
void remote_target_freshen(remote_target *self);

#endif
