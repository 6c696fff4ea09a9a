/* Sockets, serial ports and threads, for the back ends and the server. This is part of
 * libriovm_io_backends, which is why it uses no libuv and its names have a prefix.
 *
 * A descriptor is -1 after a failure, whose reason is in errno for errno_text. On Windows every
 * descriptor is a socket, even that of a wake-up or a serial port, so one wait serves for all. */
#ifndef PLATFORM_IO_H
#define PLATFORM_IO_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Sleeps for at least so long, whatever signals come. */
void rio_sys_sleep_us(long microseconds);

/* Starts a thread that takes no signals. Returns 0, or an errno. */
int rio_sys_start_thread(pthread_t *thread, void *(*run)(void *user), void *user);

/* Calls the function in the "C" locale, where the system lets one thread have its own. Returns
 * false, without calling it, if memory has run out. */
bool rio_sys_in_plain_locale(void (*call)(void *user), void *user);

/* ---- Any descriptor -------------------------------------------------------------------------- */

/* Waits for at most so many milliseconds. One that has failed or been closed is ready too. */
bool rio_sys_await_input(int descriptor, int wait);
bool rio_sys_await_space(int descriptor, int wait);

/* Never waits. It is -1 with EAGAIN if nothing has come, and 0 at the end of a stream. */
ptrdiff_t rio_sys_read(int descriptor, void *bytes, size_t size);

/* It leaves errno as it was. */
void rio_sys_close(int descriptor);

/* ---- Wake-ups -------------------------------------------------------------------------------- */

/* A descriptor that is readable from a wake until the next clear. */
int rio_sys_wakeup_new(void);
void rio_sys_wake(int wakeup);
void rio_sys_wakeup_clear(int wakeup);

/* Waits for a wake, which it clears, or for input on `other`, which may be -1. Returns whether that
 * has any. */
bool rio_sys_rest(int wakeup, int other, int wait);

/* ---- Sockets --------------------------------------------------------------------------------- */

/* Connects within so many milliseconds for each of the host's addresses. A stream resets when it is
 * closed. If the host is unknown `why_unknown` says why, and otherwise it is NULL. */
int rio_sys_connect(const char *host, int port, bool is_stream, int wait, const char **why_unknown);

/* After an orderly close the system goes on sending what has not been acknowledged, so an old write
 * could land after a newer one. A reset throws it away, even if the process is killed. */
void rio_sys_reset_on_close(int descriptor, bool resets);

/* Binds to an IPv4 address, listens if it is a stream, and sets `port` to the one that it has. */
int rio_sys_bind(uint32_t address, uint16_t *port, bool is_stream);

/* Undoes SO_REUSEADDR. */
void rio_sys_keep_port(int descriptor);

/* These send all of the bytes. They fail with EAGAIN if none is taken for `wait` milliseconds. */
bool rio_sys_send(int descriptor, const void *bytes, size_t length, int wait);
bool rio_sys_serial_send(int descriptor, const void *bytes, size_t length, int wait);

/* ---- Serial ports ---------------------------------------------------------------------------- */

typedef struct serial_settings {
  int baud, data_bits, stop_bits;
  bool has_parity, is_odd, has_rtscts;
} serial_settings;

/* A usual port's name, for messages. */
extern const char rio_sys_serial_example[];

/* Whether a name that could be a host's is a port's. */
bool rio_sys_is_serial_name(const char *name);

/* Spells a port's name in the one way that rio_sys_open_device takes. */
void rio_sys_serial_path(const char *name, char *path, size_t size);

/* A port may be open several times over, and they then share its input. */
int rio_sys_open_device(const char *path);

/* It fails with ENOTTY if the device is no serial port. A damaged character reads as NUL. */
bool rio_sys_serial_configure(int descriptor, const serial_settings *settings);

/* Throws away the bytes that flow control has kept from leaving. */
void rio_sys_serial_discard(int descriptor);

/* ---- libmodbus ------------------------------------------------------------------------------- */

struct _modbus;

/* Has a new context talk through whatever descriptor modbus_set_socket gives it, and leave the
 * reason for a failure in errno. Returns false if memory has run out. */
bool rio_sys_adopt_modbus(struct _modbus *context);

#endif
