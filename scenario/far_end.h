/* A controller that can be reached only through its terminal: a real one, or a simulated one that
 * stands in for it. */
#ifndef SCENARIO_FAR_END_H
#define SCENARIO_FAR_END_H

#include <riovm_io.h>
#include <signal.h>

#include "host/text.h"

typedef struct far_end {
  rio_remote *remote; /* NULL for a stand-in */
  rio_vm *vm;         /* the stand-in; for a real one, the same model, to pack programs for it */
  rio_time latency;   /* what each exchange with a stand-in takes */
  text_buffer printed;
  bool is_lost;
  const volatile sig_atomic_t *stop; /* set by a signal handler; NULL for a stand-in */
} far_end;

/* Neither may be moved while it is open. The model must exist. */
void far_end_open_real(far_end *self, rio_remote *remote, const char *model,
                       const volatile sig_atomic_t *stop);
void far_end_open_stand_in(far_end *self, const char *model, rio_time latency);
void far_end_close(far_end *self);

/* Whether it is still there, and wanted. */
bool far_end_is_usable(const far_end *self);

/* Each is false if the controller refuses, or is lost. */
bool far_end_command(far_end *self, const char *line);
bool far_end_evaluate(far_end *self, const char *expression, rio_num *value);
bool far_end_download(far_end *self, const text_buffer *lines);

const char *far_end_reply(const far_end *self, size_t *length);
rio_time far_end_now(const far_end *self);

/* Lets time pass, but may come back early with more in `printed`. */
void far_end_rest(far_end *self, rio_time span);

/* Halts it, and brings all that a case may have changed back to the factory's settings. A reset
 * would start the burned program, or lose the unit's address. */
void far_end_freshen(far_end *self);

#endif
