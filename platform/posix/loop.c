#include "platform/posix/loop.h"

#include <stdlib.h>
#include <sys/ioctl.h>

int loop_open(uv_loop_t *loop) { return uv_loop_init(loop); }

int loop_descriptor(uv_loop_t *loop) { return uv_backend_fd(loop); }

void loop_close(uv_loop_t *loop) {
  uv_run(loop, UV_RUN_DEFAULT);
  uv_loop_close(loop);
}

bool socket_has_input(const uv_handle_t *socket) {
  uv_os_fd_t descriptor;
  int waiting = 0;
  if (uv_fileno(socket, &descriptor) == 0) ioctl(descriptor, FIONREAD, &waiting);
  return waiting > 0;
}

static void note_readable(uv_poll_t *watcher, int status, int events) {
  (void)status, (void)events;
  *(bool *)watcher->data = true;
}

bool loop_watch(uv_loop_t *loop, int descriptor, bool *is_readable) {
  uv_poll_t *watcher = calloc(1, sizeof *watcher);
  if (!watcher) return false;
  uv_poll_init(loop, watcher, descriptor);
  watcher->data = is_readable;
  uv_poll_start(watcher, UV_READABLE, note_readable);
  return true;
}
