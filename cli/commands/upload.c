#include "cli/devices.h"

static exit_status upload_main(int count, char **operands) {
  (void)count;
  rio_remote *remote;
  rio_status status = rio_remote_open(operands[0], &remote);
  if (status == RIO_OK) status = rio_remote_upload(remote, write_to_stream, stdout);
  const exit_status result = status == RIO_OK
                                 ? STATUS_FINE
                                 : device_failure(status, remote ? rio_remote_error(remote) : "");
  rio_remote_close(remote);
  return result;
}

const subcommand upload_subcommand = {
    .name = "upload",
    .summary = "print the program that is in a real controller",
    .operands = "URL",
    .least_operands = 1,
    .most_operands = 1,
    .description = "Prints the program in the controller at galil://HOST or galil+serial://DEVICE. "
                   "A program that is running goes on.",
    .examples =
        (const cli_example[]){{"riovm upload galil://rio > saved.dmc", "Keep a copy."}, {0}},
    .run = upload_main,
};
