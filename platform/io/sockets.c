#include "platform/io/sockets.h"

#include <stdio.h>

static void set_option(int descriptor, int level, int name, int value) {
  setsockopt((system_socket)descriptor, level, name, (const char *)&value, sizeof value);
}

void rio_sys_reset_on_close(int descriptor, bool resets) {
  const struct linger linger = {.l_onoff = resets, .l_linger = 0};
  setsockopt((system_socket)descriptor, SOL_SOCKET, SO_LINGER, (const char *)&linger,
             sizeof linger);
}

/* Returns 0, or an errno. */
static int establish(int descriptor, const struct addrinfo *address, int wait) {
  const system_socket own = (system_socket)descriptor;
  if (connect(own, address->ai_addr, (socklen_t)address->ai_addrlen) == 0) return 0;
  int error = last_socket_error();
  if (error != EINPROGRESS && error != EAGAIN) return error;
  if (!rio_sys_await_space(descriptor, wait)) return ETIMEDOUT;
  error = 0;
  getsockopt(own, SOL_SOCKET, SO_ERROR, (char *)&error, &(socklen_t){sizeof error});
  return errno_of_socket_error(error);
}

static int connect_to(const struct addrinfo *address, int wait) {
  const int descriptor = rio_sys_socket(address->ai_family, address->ai_socktype);
  if (descriptor < 0) return -1;
  if (address->ai_socktype == SOCK_STREAM) {
    set_option(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
    rio_sys_reset_on_close(descriptor, true);
  }
  const int error = establish(descriptor, address, wait);
  if (!error) return descriptor;
  rio_sys_close(descriptor);
  errno = error;
  return -1;
}

int rio_sys_connect(const char *host, int port, bool is_stream, int wait,
                    const char **why_unknown) {
  char service[12];
  snprintf(service, sizeof service, "%d", port);
  const struct addrinfo hints = {.ai_socktype = is_stream ? SOCK_STREAM : SOCK_DGRAM};
  struct addrinfo *found;
  rio_sys_start_sockets();
  const int lookup = getaddrinfo(host, service, &hints, &found);
  *why_unknown = lookup ? lookup_problem(lookup) : NULL;
  if (lookup) return -1;
  /* A UDP connect always succeeds, so IPv4 goes first: it is all that such devices speak. */
  int descriptor = -1;
  errno = EAFNOSUPPORT;
  for (int pass = 0; pass < 2; pass++)
    for (const struct addrinfo *each = found; each && descriptor < 0; each = each->ai_next)
      if ((each->ai_family == AF_INET) == (pass == 0)) descriptor = connect_to(each, wait);
  const int error = errno;
  freeaddrinfo(found);
  errno = error;
  return descriptor;
}

int rio_sys_bind(uint32_t address, uint16_t *port, bool is_stream) {
  const int descriptor = rio_sys_socket(AF_INET, is_stream ? SOCK_STREAM : SOCK_DGRAM);
  if (descriptor < 0) return -1;
  /* For UDP this would let two servers share a port without either knowing. */
  if (is_stream) set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, LISTENERS_REUSE_ADDRESS);
  const system_socket own = (system_socket)descriptor;
  struct sockaddr_in local = {.sin_family = AF_INET, .sin_port = htons(*port)};
  local.sin_addr.s_addr = htonl(address);
  if (bind(own, (struct sockaddr *)&local, sizeof local) == 0 &&
      (!is_stream || listen(own, SOMAXCONN) == 0) &&
      getsockname(own, (struct sockaddr *)&local, &(socklen_t){sizeof local}) == 0) {
    *port = ntohs(local.sin_port);
    return descriptor;
  }
  errno = last_socket_error();
  rio_sys_close(descriptor);
  return -1;
}

void rio_sys_keep_port(int descriptor) { set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, 0); }

bool rio_sys_send(int descriptor, const void *bytes, size_t length, int wait) {
  for (const char *next = bytes; length > 0;) {
    const ptrdiff_t sent = send((system_socket)descriptor, next, (socket_length)length, SEND_FLAGS);
    if (sent >= 0) {
      next += sent;
      length -= (size_t)sent;
      continue;
    }
    errno = last_socket_error();
    if (errno != EAGAIN && errno != EINTR) return false;
    if (rio_sys_await_space(descriptor, wait)) continue;
    errno = EAGAIN;
    return false;
  }
  return true;
}
