#include "cli/stdio_link.h"

#include "host/report.h"
#include "platform/clock.h"
#include "platform/signals.h"

void stdio_link_open(const char *name) {
  signals_ignore_broken_pipes();
  if (is_terminal(stdin))
    complain("`riovm %s` is for an editor to start, and waits for its messages. Ctrl-D ends it.",
             name);
}

bool stdio_link_read(rio_time span, rio_writer *take, void *user) {
  static const volatile sig_atomic_t never_signalled;
  static char bytes[1 << 16];
  if (ferror(stdout)) return false;
  watched_input input = {.descriptor = STANDARD_INPUT};
  sleep_on_inputs(&input, 1, span, &never_signalled);
  if (!input.is_ready) return true;
  size_t count;
  const read_result result = read_standard_input(bytes, sizeof bytes, &count);
  take(user, bytes, count);
  return result == READ_SOME || result == READ_NOTHING_YET;
}

void stdio_link_write(void *user, const char *bytes, size_t length) {
  (void)user;
  fwrite(bytes, 1, length, stdout);
  fflush(stdout);
}
