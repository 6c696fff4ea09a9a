/* libmicrohttpd brings GnuTLS with it, which would slow every start. It is loaded only to serve. */
#include "platform/http.h"

#include "platform/posix/loop.h"

http_library mhd = {.polling_flag = MHD_USE_EPOLL};

const char *http_load(void) {
#define ROW(name) LOADER_ROW(mhd, name)
  static const loader_row rows[] = {HTTP_FUNCTIONS(ROW){0}};
  return load_library((const char *const[]){"libmicrohttpd.so.12", NULL}, rows);
}

bool http_watch(struct MHD_Daemon *daemon, uv_loop_t *loop, bool *has_work) {
  const int descriptor = mhd.MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
  return loop_watch(loop, descriptor, has_work);
}
