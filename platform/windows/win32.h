/* Windows' own headers, and what the library and the command both need to use them. */
#ifndef PLATFORM_WINDOWS_WIN32_H
#define PLATFORM_WINDOWS_WIN32_H

/* Enough for every connection of the page, and all else that is waited for. */
#define FD_SETSIZE 256

#include <winsock2.h>

#include <errno.h>
#include <stdbool.h>
#include <windows.h>
#include <ws2tcpip.h>

#include "platform/libc.h"

/* Values of errno for what POSIX has no word for. Any other error of Windows' is its code plus
 * ERRNO_OF_WINDOWS. */
enum { ERRNO_RESERVED_NAME = 1000, ERRNO_OF_WINDOWS = 1 << 16 };

int rio_sys_errno_of(DWORD code);

/* These set errno, and give false. */
static inline bool fail(int reason) {
  errno = reason;
  return false;
}

static inline bool fail_as_windows_did(void) { return fail(rio_sys_errno_of(GetLastError())); }

/* Has this process's waits end within a millisecond of their time, where the usual is 15.6. */
void rio_sys_sharpen_timers(void);

/* Waits on sockets for so many milliseconds. Returns whether the sets now hold those that are
 * ready. The last two may be NULL. */
bool rio_sys_select(fd_set *inputs, fd_set *outputs, fd_set *failures, int wait);

/* Whether the descriptor is a serial port's, and then the second closes it. */
bool rio_sys_is_serial(int descriptor);
void rio_sys_serial_close(int descriptor);

#endif
