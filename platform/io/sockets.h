/* Berkeley sockets, under the same names on POSIX and Windows. */
#ifndef PLATFORM_IO_SOCKETS_H
#define PLATFORM_IO_SOCKETS_H

#include <errno.h>

#include "platform/io.h"

#ifdef _WIN32
#include "platform/windows/win32.h"

typedef SOCKET system_socket;
typedef int socket_length;
enum { SEND_FLAGS = 0 };

/* There SO_REUSEADDR takes a port from a live server, and a dead one's is free without it. */
#define LISTENERS_REUSE_ADDRESS 0

static inline int errno_of_socket_error(int error) { return rio_sys_errno_of((DWORD)error); }
static inline int last_socket_error(void) { return errno_of_socket_error(WSAGetLastError()); }
static inline const char *lookup_problem(int code) {
  return rio_sys_errno_text(errno_of_socket_error(code));
}
#else
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

typedef int system_socket;
typedef size_t socket_length;
enum { SEND_FLAGS = MSG_NOSIGNAL };

#define LISTENERS_REUSE_ADDRESS 1

static inline int errno_of_socket_error(int error) { return error; }
static inline int last_socket_error(void) { return errno; }
static inline const char *lookup_problem(int code) { return gai_strerror(code); }
#endif

/* Readies the system's sockets, and may be called again. */
void rio_sys_start_sockets(void);

/* A socket that never waits, and that no child process inherits. */
int rio_sys_socket(int family, int type);

#endif
