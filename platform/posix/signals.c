#include "platform/signals.h"

#include <stddef.h>

/* The list ends with 0. */
static void catch_each(const int *numbers, signal_handler *handler, int flags) {
  const struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
  for (; *numbers; numbers++) sigaction(*numbers, &action, NULL);
}

void signals_catch_first_stop(signal_handler *handler) {
  catch_each((const int[]){SIGINT, SIGTERM, 0}, handler, (int)SA_RESETHAND);
}

void signals_catch_every_stop(signal_handler *handler) {
  catch_each((const int[]){SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, 0}, handler, 0);
}

static void terminate_once(int number) {
  static volatile sig_atomic_t has_raised;
  (void)number;
  if (has_raised) return;
  has_raised = true;
  raise(SIGTERM);
}

void signals_divert_to_terminate(void) {
  static const int numbers[] = {SIGHUP, SIGQUIT, SIGPIPE, 0};
  for (const int *number = numbers; *number; number++) {
    struct sigaction before;
    sigaction(*number, NULL, &before);
    if (before.sa_handler == SIG_DFL) catch_each((const int[]){*number, 0}, terminate_once, 0);
  }
}

void signals_catch_at_terminal(signal_handler *handler) {
  catch_each((const int[]){SIGINT, SIGTERM, SIGHUP, SIGWINCH, SIGCONT, 0}, handler, SA_RESTART);
}

bool signal_changes_terminal(int number) { return number == SIGWINCH || number == SIGCONT; }

void signals_ignore_file_size_limit(void) { signal(SIGXFSZ, SIG_IGN); }
void signals_ignore_broken_pipes(void) { signal(SIGPIPE, SIG_IGN); }
