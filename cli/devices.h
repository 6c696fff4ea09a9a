/* --io and --safe-outputs, for each sub-command that runs a controller:
 *
 *     devices_open(&io, &config);   before rio_new
 *     devices_serve(&io, vm);       after each run; sleep on devices_descriptor(&io)
 *     devices_close(&io, is_clean); after the last run, whatever has happened */
#ifndef CLI_DEVICES_H
#define CLI_DEVICES_H

#include <riovm_io.h>

#include "cli/subcommand.h"

typedef struct device_options {
  option_values urls;
  int safe_outputs;
} device_options;

#define DEVICE_OPTIONS(target)                                                                     \
  {"io", "URL",                                                                                    \
   "put a device behind the points, and keep real time; may be repeated. `riovm io --help` "       \
   "lists the URLs",                                                                               \
   .texts = &(target)->urls},                                                                      \
  {                                                                                                \
    "safe-outputs", "hold|off", "what a device's outputs do at the end; by default hold",          \
        .choice = &(target)->safe_outputs                                                          \
  }

typedef struct device_set {
  const device_options *options;
  rio_devices *devices; /* NULL unless there are real ones */
} device_set;

/* Connects, and fills in the config: with a remote controller's model, too, if it has none. It
 * complains of a wrong URL and is then false. An absent device is left for the program to hear of.
 * With real devices, SIGHUP, SIGQUIT and SIGPIPE become SIGTERM, which the caller must catch. */
bool devices_open(device_set *self, const device_options *options, rio_config *config);

/* An event_source's `serve` and `descriptor`. Losses and returns are told on standard error. */
rio_time devices_serve(void *self, rio_vm *vm);
int devices_descriptor(void *self);

/* Flushes, sees to --safe-outputs, and frees. Unless the run has ended cleanly, `hold` leaves the
 * devices' watchdogs running. It complains and is false if a device failed. */
bool devices_close(device_set *self, bool is_clean);

/* Whether a status is that of a run that finished, or that its user stopped with a signal. */
static inline bool is_clean_end(exit_status status) {
  return status == STATUS_FINE || status > status_after_signal(0);
}

/* Complains, and gives the status for a failure of rio_devices or rio_remote. */
exit_status device_failure(rio_status status, const char *message);

#endif
