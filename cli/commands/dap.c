#include "cli/stdio_link.h"
#include "cli/subcommand.h"
#include "editor/dap/adapter.h"
#include "platform/file.h"

static adapter *session;

static void receive(void *user, const char *bytes, size_t length) {
  (void)user;
  adapter_receive(session, bytes, length);
}

static void wait_for_client(rio_time span) {
  if (!stdio_link_read(span, receive, NULL)) adapter_hang_up(session);
}

static void poll_client(void *user) {
  (void)user;
  wait_for_client(0);
}

static bool is_regular_file(const char *path) { return file_kind_of(path) == FILE_REGULAR; }

static exit_status dap_main(int count, char **operands) {
  (void)count, (void)operands;
  stdio_link_open("dap");
  session = adapter_new(&(adapter_host){stdio_link_write, poll_client, is_regular_file, NULL});
  for (rio_time rest = RIO_FOREVER; !adapter_is_over(session); rest = adapter_serve(session))
    wait_for_client(rest);
  adapter_free(session);
  return STATUS_FINE;
}

const subcommand dap_subcommand = {
    .name = "dap",
    .summary = "be an editor's debugger, with a simulated controller",
    .operands = "",
    .description = "Speaks the Debug Adapter Protocol on standard input and output. An editor "
                   "starts it. A launch takes program, model, machine, scenario, case, start, "
                   "speed, stopOnEntry and stayOpen. No real device or peer is ever reached.",
    .examples =
        (const cli_example[]){{"riovm dap", "Give your editor this as the adapter for .dmc files."},
                              {0}},
    .run = dap_main,
};
