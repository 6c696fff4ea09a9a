#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <time.h>

#include "platform/io.h"

void rio_sys_sleep_us(long microseconds) {
  struct timespec left = {microseconds / 1000000, microseconds % 1000000 * 1000};
  while (nanosleep(&left, &left) != 0 && errno == EINTR) continue;
}

int rio_sys_start_thread(pthread_t *thread, void *(*run)(void *user), void *user) {
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const int error = pthread_create(thread, NULL, run, user);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return error;
}

bool rio_sys_in_plain_locale(void (*call)(void *user), void *user) {
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain) return false;
  const locale_t hosts = uselocale(plain);
  call(user);
  uselocale(hosts);
  freelocale(plain);
  return true;
}
