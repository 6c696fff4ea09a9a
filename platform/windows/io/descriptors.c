/* A descriptor is a SOCKET, of which Windows uses only the low 32 bits. */
#include "platform/io/sockets.h"

static void start_winsock(void) { WSAStartup(MAKEWORD(2, 2), &(WSADATA){0}); }

void rio_sys_start_sockets(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, start_winsock);
}

int rio_sys_socket(int family, int type) {
  rio_sys_start_sockets();
  const SOCKET made =
      WSASocketW(family, type, 0, NULL, 0, WSA_FLAG_OVERLAPPED | WSA_FLAG_NO_HANDLE_INHERIT);
  if (made == INVALID_SOCKET) {
    errno = last_socket_error();
    return -1;
  }
  ioctlsocket(made, (long)FIONBIO, &(u_long){1});
  return (int)made;
}

bool rio_sys_select(fd_set *inputs, fd_set *outputs, fd_set *failures, int wait) {
  struct timeval limit = {wait / 1000, wait % 1000 * 1000};
  rio_sys_sharpen_timers();
  return select(0, inputs, outputs, failures, &limit) > 0;
}

static fd_set set_of(int descriptor) { return (fd_set){1, {(SOCKET)descriptor}}; }

bool rio_sys_await_input(int descriptor, int wait) {
  fd_set inputs = set_of(descriptor);
  return rio_sys_select(&inputs, NULL, NULL, wait);
}

/* A connection that is refused shows only among the failures. */
bool rio_sys_await_space(int descriptor, int wait) {
  fd_set outputs = set_of(descriptor), failures = outputs;
  return rio_sys_select(NULL, &outputs, &failures, wait);
}

ptrdiff_t rio_sys_read(int descriptor, void *bytes, size_t size) {
  const int count = recv((SOCKET)descriptor, bytes, (int)size, 0);
  if (count >= 0) return count;
  if (WSAGetLastError() == WSAEMSGSIZE) return (ptrdiff_t)size; /* the start of a datagram */
  errno = last_socket_error();
  return -1;
}

void rio_sys_close(int descriptor) {
  const int reason = errno;
  if (rio_sys_is_serial(descriptor))
    rio_sys_serial_close(descriptor);
  else
    closesocket((SOCKET)descriptor);
  errno = reason;
}

/* A wake-up is a datagram socket that is connected to itself, and so hears nobody else. */
int rio_sys_wakeup_new(void) {
  uint16_t port = 0;
  const int wakeup = rio_sys_bind(INADDR_LOOPBACK, &port, false);
  if (wakeup < 0) return -1;
  struct sockaddr_in own = {.sin_family = AF_INET, .sin_port = htons(port)};
  own.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  if (connect((SOCKET)wakeup, (struct sockaddr *)&own, sizeof own) == 0) return wakeup;
  errno = last_socket_error();
  rio_sys_close(wakeup);
  return -1;
}

void rio_sys_wake(int wakeup) { send((SOCKET)wakeup, "", 1, 0); }

void rio_sys_wakeup_clear(int wakeup) {
  while (recv((SOCKET)wakeup, &(char){0}, 1, 0) > 0) continue;
}

bool rio_sys_rest(int wakeup, int other, int wait) {
  fd_set inputs = {other < 0 ? 1 : 2, {(SOCKET)wakeup, (SOCKET)other}};
  if (!rio_sys_select(&inputs, NULL, NULL, wait)) return false;
  if (FD_ISSET((SOCKET)wakeup, &inputs)) rio_sys_wakeup_clear(wakeup);
  return FD_ISSET((SOCKET)other, &inputs);
}
