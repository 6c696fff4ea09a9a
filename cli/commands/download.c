#include "cli/devices.h"
#include "host/program.h"

static struct {
  const char *model;
  bool burn, halt, force;
} settings;

static void print_finding(void *user, const rio_diagnostic *diagnostic) {
  if (diagnostic->severity != RIO_NOTE) print_diagnostic(user, diagnostic);
}

/* The lines to send, if the program is fit for this controller. */
static exit_status check_and_pack(const rio_remote *remote, const program_file *program,
                                  text_buffer *lines) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = settings.model ? settings.model : rio_remote_model(remote);
  if (!config.model) {
    complain("riovm does not know the %s. --model names the one to check the program for.",
             rio_remote_firmware(remote));
    return STATUS_USAGE;
  }
  rio_vm *vm = controller_new(&config);
  if (!vm) return STATUS_USAGE;
  const bool sound = rio_check(vm, &program->source, print_finding, stderr, NULL) == RIO_OK;
  const bool fits = rio_pack(vm, &program->source, 0, text_append, lines) == RIO_OK;
  if (!fits || (!sound && !settings.force))
    complain("%s has errors on a %s, so nothing was sent.%s", program->source.name,
             rio_inspect(vm)->model->name, fits ? " --force sends it all the same." : "");
  rio_free(vm);
  return fits && (sound || settings.force) ? STATUS_FINE : STATUS_FAILED;
}

static exit_status send_lines(rio_remote *remote, const text_buffer *lines) {
  rio_status status = settings.halt ? rio_remote_command(remote, "HX") : RIO_OK;
  if (status == RIO_OK) status = rio_remote_download(remote, text_of(lines), lines->length);
  if (status == RIO_OK && settings.burn) status = rio_remote_command(remote, "BP");
  if (status != RIO_OK) {
    const exit_status failure = device_failure(status, rio_remote_error(remote));
    if (rio_remote_refusal(remote, NULL) == RIO_REFUSAL_RUNNING) complain("--halt stops it first.");
    return failure;
  }
  size_t count = 0;
  for (size_t i = 0; i < lines->length; i++) count += lines->bytes[i] == '\n';
  printf("%zu line%s sent to the %s and read back. %s\n", count, count == 1 ? "" : "s",
         rio_remote_firmware(remote),
         settings.burn ? "The program is burned."
                       : "The program lasts until the next reset; --burn keeps it.");
  return STATUS_FINE;
}

static exit_status download_main(int count, char **operands) {
  (void)count;
  program_file program;
  if (!program_open(&program, operands[1])) return STATUS_USAGE;
  rio_remote *remote;
  text_buffer lines = {0};
  const rio_status opened = rio_remote_open(operands[0], &remote);
  exit_status status = opened == RIO_OK
                           ? check_and_pack(remote, &program, &lines)
                           : device_failure(opened, remote ? rio_remote_error(remote) : "");
  if (status == STATUS_FINE) status = send_lines(remote, &lines);
  text_free(&lines);
  rio_remote_close(remote);
  program_close(&program);
  return status;
}

static const cli_option options[] = {
    {"burn", NULL, "keep the program in flash, with BP", .flag = &settings.burn},
    {"halt", NULL, "stop the program that is running, with HX", .flag = &settings.halt},
    {"force", NULL, "send a program in which the check finds errors", .flag = &settings.force},
    {"model", "MODEL", "check for this model; by default the one that the controller says it is",
     .text = &settings.model},
    {0},
};

const subcommand download_subcommand = {
    .name = "download",
    .summary = "check a program and send it to a real controller",
    .operands = "URL FILE",
    .least_operands = 2,
    .most_operands = 2,
    .description = "Checks a program for the controller at galil://HOST or galil+serial://DEVICE, "
                   "sends it, and reads it back to compare. It does not start the program.",
    .options = options,
    .examples = (const cli_example[]){{"riovm download galil://rio tank.dmc", "Send a program."},
                                      {"riovm download --halt --burn galil://rio tank.dmc",
                                       "Replace the running program for good."},
                                      {0}},
    .run = download_main,
};
