/* The input is what an editor sends to a language server, which has no disk. */
#include "editor/lsp/server.h"
#include "tests/fuzz/messages.h"

static void receive(void *server, const char *bytes, size_t length) {
  lsp_receive(server, bytes, length);
  while (lsp_has_work(server)) lsp_work(server);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  language_server *server = lsp_new((workspace_disk){0}, check_written, NULL);
  send_lines(data, size, receive, server);
  lsp_free(server);
  return 0;
}
