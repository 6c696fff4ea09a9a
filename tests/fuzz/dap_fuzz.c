/* The input is what an editor sends to a debug adapter. It may launch only the two files in
 * tests/fuzz/debuggee. */
#include "editor/dap/adapter.h"
#include "tests/fuzz/messages.h"

#include <unistd.h>

static bool may_read(const char *path) {
  return strcmp(path, "a.dmc") == 0 || strcmp(path, "a.scenario") == 0;
}

static void poll_nothing(void *user) { (void)user; }

static void receive(void *session, const char *bytes, size_t length) {
  adapter_receive(session, bytes, length);
  adapter_serve(session);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *home = getcwd(NULL, 0);
  assert(home && chdir(TESTS_DIR "/fuzz/debuggee") == 0);
  adapter *session = adapter_new(&(adapter_host){check_written, poll_nothing, may_read, NULL});
  send_lines(data, size, receive, session);
  adapter_hang_up(session);
  while (!adapter_is_over(session)) adapter_serve(session);
  adapter_free(session);
  assert(chdir(home) == 0);
  free(home);
  return 0;
}
