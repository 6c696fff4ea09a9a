/* libuv's events come to a completion port, which cannot be waited for together with sockets. So a
 * thread waits for the next event, puts it back, and wakes a descriptor. */
#include "platform/windows/inside.h"

#include "platform/io.h"
#include "platform/loop.h"

#include <assert.h>
#include <stdatomic.h>

static struct {
  HANDLE port;
  int wakeup;
  uv_sem_t may_wait;
  uv_thread_t thread;
  atomic_bool is_waiting, is_closing;
} watcher;

static void watch_port(void *unused) {
  (void)unused;
  for (uv_sem_wait(&watcher.may_wait); !watcher.is_closing; uv_sem_wait(&watcher.may_wait)) {
    DWORD count;
    ULONG_PTR key;
    OVERLAPPED *event = NULL;
    GetQueuedCompletionStatus(watcher.port, &count, &key, &event, INFINITE);
    if (event) PostQueuedCompletionStatus(watcher.port, count, key, event);
    watcher.is_waiting = false;
    rio_sys_wake(watcher.wakeup);
  }
}

int loop_open(uv_loop_t *loop) {
  assert(!watcher.port);
  int error = uv_loop_init(loop);
  if (!error) error = uv_sem_init(&watcher.may_wait, 0);
  if (error) return error;
  watcher.port = loop->iocp;
  watcher.is_waiting = watcher.is_closing = false;
  watcher.wakeup = rio_sys_wakeup_new();
  return watcher.wakeup < 0 ? UV_ENETDOWN : uv_thread_create(&watcher.thread, watch_port, NULL);
}

/* A request that ended at once is on a list of libuv's own, and never comes to the port. */
int loop_descriptor(uv_loop_t *loop) {
  rio_sys_wakeup_clear(watcher.wakeup);
  if (uv_backend_timeout(loop) == 0)
    rio_sys_wake(watcher.wakeup);
  else if (!atomic_exchange(&watcher.is_waiting, true))
    uv_sem_post(&watcher.may_wait);
  return watcher.wakeup;
}

/* libuv passes over an empty event, if the thread is not there to take it. */
void loop_close(uv_loop_t *loop) {
  sleep_also_on(NULL, NULL, NULL);
  watcher.is_closing = true;
  uv_sem_post(&watcher.may_wait);
  PostQueuedCompletionStatus(watcher.port, 0, 0, NULL);
  uv_thread_join(&watcher.thread);
  uv_sem_destroy(&watcher.may_wait);
  rio_sys_close(watcher.wakeup);
  watcher.port = NULL;
  uv_run(loop, UV_RUN_DEFAULT);
  uv_loop_close(loop);
}

bool socket_has_input(const uv_handle_t *socket) {
  uv_os_fd_t handle;
  u_long waiting = 0;
  if (uv_fileno(socket, &handle) == 0) ioctlsocket((SOCKET)handle, FIONREAD, &waiting);
  return waiting > 0;
}
