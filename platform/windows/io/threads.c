#include "platform/io.h"
#include "platform/windows/win32.h"

#include <mmsystem.h>

static void ask_for_milliseconds(void) { timeBeginPeriod(1); }

void rio_sys_sharpen_timers(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, ask_for_milliseconds);
}

/* Sleep counts timer ticks, and so may end up to one early. */
void rio_sys_sleep_us(long microseconds) {
  LARGE_INTEGER frequency, now;
  rio_sys_sharpen_timers();
  QueryPerformanceFrequency(&frequency);
  QueryPerformanceCounter(&now);
  const LONGLONG end = now.QuadPart + microseconds * frequency.QuadPart / 1000000;
  while (now.QuadPart < end) {
    Sleep((DWORD)((end - now.QuadPart) * 1000 / frequency.QuadPart + 1));
    QueryPerformanceCounter(&now);
  }
}

/* Ctrl-C comes on a thread of its own. */
int rio_sys_start_thread(pthread_t *thread, void *(*run)(void *user), void *user) {
  return pthread_create(thread, NULL, run, user);
}

/* msvcrt.dll has one locale for the whole process. */
bool rio_sys_in_plain_locale(void (*call)(void *user), void *user) {
  call(user);
  return true;
}
