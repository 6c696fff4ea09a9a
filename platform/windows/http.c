/* Here libmicrohttpd is linked, and has no epoll, so a sleep covers each of its sockets. */
#include "platform/windows/inside.h"

#include "platform/http.h"

#define LINKED(name) .name = name,
http_library mhd = {.polling_flag = 0, HTTP_FUNCTIONS(LINKED)};

const char *http_load(void) { return NULL; }

static void list_sockets(void *daemon, fd_set *inputs, fd_set *outputs, fd_set *failures) {
  MHD_get_fdset2(daemon, inputs, outputs, failures, NULL, FD_SETSIZE);
}

bool http_watch(struct MHD_Daemon *daemon, uv_loop_t *loop, bool *has_work) {
  (void)loop;
  sleep_also_on(list_sockets, daemon, has_work);
  return true;
}
