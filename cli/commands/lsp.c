#include "cli/stdio_link.h"
#include "cli/subcommand.h"
#include "editor/disk.h"
#include "editor/lsp/server.h"
#include "platform/heap.h"

static bool is_stdio;

static exit_status lsp_main(int count, char **operands) {
  (void)count, (void)operands;
  stdio_link_open("lsp");
  heap_favour_speed();
  language_server *server =
      lsp_new((workspace_disk){read_from_disk, list_from_disk}, stdio_link_write, NULL);
  while (!lsp_has_exited(server)) {
    if (lsp_has_work(server) && !standard_input_is_ready())
      lsp_work(server);
    else if (!stdio_link_read(RIO_FOREVER, lsp_receive, server))
      break;
  }
  const exit_status status = lsp_was_shut_down(server) ? STATUS_FINE : STATUS_FAILED;
  lsp_free(server);
  return status;
}

const subcommand lsp_subcommand = {
    .name = "lsp",
    .summary = "be an editor's language server",
    .operands = "",
    .description = "Speaks the Language Server Protocol on standard input and output. An editor "
                   "starts it, and gets findings, fixes, help, completion, renaming and formatting "
                   "for programs, and findings and completion for scenarios.",
    .options =
        (const cli_option[]){
            {"stdio", NULL, "changes nothing; some editors always add it", .flag = &is_stdio}, {0}},
    .examples =
        (const cli_example[]){{"riovm lsp", "Give your editor this as the server for .dmc files."},
                              {0}},
    .run = lsp_main,
};
