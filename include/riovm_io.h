/* riovm's I/O back ends: real devices behind a controller's points, and a terminal to a real
 * controller. Link with libriovm_io_backends. docs/backends.md describes the URLs.
 *
 * Each object here is used by one thread at a time. */
#ifndef RIOVM_IO_H
#define RIOVM_IO_H

#include "riovm.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Devices --------------------------------------------------------------------------------- */

/* The devices behind one controller. Each is scanned by a thread of its own, which takes no
 * signals. The host adds them, connects, makes its controller, and paces it by the wall clock:
 *
 *     rio_devices_add(devices, "modbus://plc");
 *     rio_devices_connect(devices, RIO_DEVICES_DRIVE);
 *     rio_devices_configure(devices, &config);
 *     rio_new(&config, &vm);
 *     ...
 *     while (rio_run_until(vm, wall_clock(), budget) is one to go on from) {
 *       rio_devices_service(devices, vm, tell, NULL);
 *       sleep until rio_next_event(vm), or until rio_devices_fd(devices) is readable;
 *     }
 *     rio_devices_close(devices, it went well ? RIO_OUTPUTS_HOLD : RIO_OUTPUTS_WATCHDOG); */
typedef struct rio_devices rio_devices;

RIO_API rio_status rio_devices_new(rio_devices **devices);

/* Closes with RIO_OUTPUTS_HOLD if need be. The controller may not run again. NULL is allowed. */
RIO_API void rio_devices_free(rio_devices *devices);

/* A sentence on the latest failure or loss, which starts with the device's URL. */
RIO_API const char *rio_devices_error(const rio_devices *devices);

/* Reads a URL and touches nothing. RIO_INVALID if it is wrong. */
RIO_API rio_status rio_devices_add(rio_devices *devices, const char *url);

/* Whether any is more than `sim`, so that the controller must keep real time. */
RIO_API bool rio_devices_are_real(const rio_devices *devices);

typedef enum rio_devices_use {
  RIO_DEVICES_DRIVE,
  RIO_DEVICES_WATCH /* only to read: no pin becomes an output, and no watchdog is set */
} rio_devices_use;

/* Waits until each device has been read once or has failed to answer. RIO_INVALID means that a
 * URL does not fit its device. After RIO_DEVICE_LOST the host may go on: the absent device is tried
 * again and again, and the controller hears of the loss at its first run. */
RIO_API rio_status rio_devices_connect(rio_devices *devices, rio_devices_use use);

/* The model of the first remote controller that has answered, or NULL. */
RIO_API const char *rio_devices_model(rio_devices *devices);

/* Sets the config's back end, and its network if it has none. A host with a network of its own
 * passes what is sent on RIO_PORT_SERIAL to rio_devices_send. */
RIO_API void rio_devices_configure(rio_devices *devices, rio_config *config);

/* Queues bytes for the device that has the program's serial port. False if none has. */
RIO_API bool rio_devices_send(rio_devices *devices, const void *bytes, size_t length);

/* Readable from when there is news until a run has taken it. Poll it, but do not read it. On
 * Windows this is a SOCKET, and so is rio_remote_fd. */
RIO_API int rio_devices_fd(const rio_devices *devices);

/* Call this after each run. It passes on serial input, and lets the next run take new inputs and
 * losses: they wait for this call so that the controller's clock has first caught up with the time
 * at which they happened. `tell`, unless NULL, gets a sentence for each loss, return or reset. */
RIO_API void rio_devices_service(rio_devices *devices, rio_vm *vm,
                                 void (*tell)(void *user, const char *news), void *user);

typedef enum rio_safe_outputs {
  RIO_OUTPUTS_HOLD,    /* stay as they are, even if a device's watchdog must be stopped for that */
  RIO_OUTPUTS_OFF,     /* are turned off */
  RIO_OUTPUTS_WATCHDOG /* stay until a device's watchdog acts: for a run that has failed */
} rio_safe_outputs;

/* Sends all that is queued, leaves the outputs as asked, and disconnects. RIO_DEVICE_LOST if some
 * of that could not be done. Then, or if any point is out of reach, no watchdog is stopped. */
RIO_API rio_status rio_devices_close(rio_devices *devices, rio_safe_outputs outputs);

/* These lie in an array, so this never gains fields. */
typedef struct rio_point {
  rio_io kind;
  int index;     /* as programs number it */
  int channel;   /* as the device numbers it */
  rio_num value; /* RIO_STALE while it is unknown */
} rio_point;

typedef struct rio_device_info {
  const char *url;
  const char *identity; /* what the device says it is; may have several lines */
  bool online;
  const rio_point *points; /* by kind, then by index */
  int point_count;
} rio_device_info;

/* A device as it was last scanned, or NULL past the last. Valid until the next call. */
RIO_API const rio_device_info *rio_device_at(rio_devices *devices, size_t index);

/* ---- A real controller's terminal ------------------------------------------------------------ */

/* These wait for the controller, within the URL's time-out. RIO_DEVICE_LOST means that it did not
 * answer, and RIO_REFUSED that it said no. */
typedef struct rio_remote rio_remote;

/* Connects to galil://HOST[:PORT] or galil+serial://DEVICE; a bare HOST[:PORT] will do. A wrong URL
 * is RIO_INVALID. Unless memory ran out, `remote` is set even on failure, and must be closed. */
RIO_API rio_status rio_remote_open(const char *url, rio_remote **remote);

/* Puts back the settings that were changed for this connection. NULL is allowed. */
RIO_API void rio_remote_close(rio_remote *remote);

/* A sentence on the latest failure or refusal, which starts with the URL. */
RIO_API const char *rio_remote_error(const rio_remote *remote);

typedef enum rio_refusal {
  RIO_REFUSAL_NONE,      /* there has been no failure, or the latest was not RIO_REFUSED */
  RIO_REFUSAL_ANSWERED,  /* the controller answered `?`, for some reason other than the next */
  RIO_REFUSAL_RUNNING,   /* a download or an upload cannot be done while its program runs */
  RIO_REFUSAL_UNSENDABLE /* the program holds a byte that would end a download */
} rio_refusal;

/* The cause of what rio_remote_error tells. Unless NULL, `code` is set to the controller's error
 * code, or to 0 if that is not known. After rio_remote_command it never is, since asking for it
 * would clear it: send TC. */
RIO_API rio_refusal rio_remote_refusal(const rio_remote *remote, int *code);

/* The answer to ^R^V, and that model's name for rio_config, or NULL if riovm does not know it. */
RIO_API const char *rio_remote_firmware(const rio_remote *remote);
RIO_API const char *rio_remote_model(const rio_remote *remote);

/* Routes what the controller's program prints to this connection, with CF and CW. `write` is then
 * called from any of the functions below; NULL ends that. */
RIO_API rio_status rio_remote_listen(rio_remote *remote, rio_writer *write, void *user);

/* When the descriptor is readable, rio_remote_poll takes the messages. It does not wait. The
 * descriptor can change at each command. */
RIO_API int rio_remote_fd(const rio_remote *remote);
RIO_API rio_status rio_remote_poll(rio_remote *remote);

/* Types a line, like rio_command. It is never sent twice. After RS or a loss, the connection is
 * made again. DL, ED, QD and QR, which are not an exchange of lines, are RIO_INVALID. */
RIO_API rio_status rio_remote_command(rio_remote *remote, const char *line);

/* The whole answer to the last command, like rio_reply. */
RIO_API const char *rio_remote_reply(const rio_remote *remote, size_t *length);

/* Replaces the program with lines as rio_pack writes them, and reads them back to compare. The
 * controller refuses while a thread runs. */
RIO_API rio_status rio_remote_download(rio_remote *remote, const char *lines, size_t length);

/* Writes the controller's program, each line ended by LF. */
RIO_API rio_status rio_remote_upload(rio_remote *remote, rio_writer *write, void *user);

#ifdef __cplusplus
}
#endif

#endif
