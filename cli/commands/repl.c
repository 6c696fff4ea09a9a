#include "repl/repl.h"

#include <string.h>

#include "cli/devices.h"
#include "cli/network.h"
#include "host/program.h"

static struct {
  const char *model, *connect;
  int machine;
  device_options devices;
  network_options network;
} settings;

static exit_status converse(const repl_options *options, const char *file) {
  repl *self = repl_new(options);
  if (!self) return STATUS_USAGE;
  exit_status status = repl_converse(self, file);
  repl_free(self);
  return status;
}

static exit_status converse_remotely(repl_options *options) {
  rio_status opened = rio_remote_open(settings.connect, &options->remote);
  exit_status status;
  if (opened == RIO_OK) {
    if (!options->config.model) options->config.model = rio_remote_model(options->remote);
    options->is_live = true;
    status = converse(options, NULL);
  } else {
    status = device_failure(opened, options->remote ? rio_remote_error(options->remote) : "");
  }
  rio_remote_close(options->remote);
  return status;
}

static exit_status converse_locally(repl_options *options, const char *file) {
  program_file program = {0};
  if (file && !program_open(&program, file)) return STATUS_USAGE;
  options->config.model = program_model(&program, settings.model);
  device_set devices;
  exit_status status = STATUS_USAGE;
  network *wires = NULL;
  if (devices_open(&devices, &settings.devices, &options->config) &&
      (wires = network_new(&settings.network, &options->config))) {
    options->is_live = devices.devices || network_is_real(&settings.network);
    options->on_unreachable = network_tell_unreachable;
    options->sources[options->source_count++] =
        (event_source){&devices, devices_serve, devices_descriptor, NULL};
    options->sources[options->source_count++] =
        (event_source){wires, network_serve, network_descriptor, NULL};
    status = converse(options, file);
  }
  if (!devices_close(&devices, is_clean_end(status))) status = STATUS_DEVICE;
  network_free(wires);
  program_close(&program);
  return status;
}

static exit_status repl_main(int count, char **operands) {
  const subcommand *command = &repl_subcommand;
  const char *file = count > 0 ? operands[0] : NULL;
  repl_options options = {RIO_CONFIG_INIT, .model_is_fixed = settings.model, .out = stdout};
  options.config.model = settings.model;
  options.machine = (machine_kind)settings.machine;
  if (file && strcmp(file, "-") == 0)
    return usage_error(command, "standard input is the REPL's own. To run it: riovm run -");
  if (!settings.connect) return converse_locally(&options, file);
  if (settings.devices.urls.count > 0 || network_is_real(&settings.network))
    return usage_error(command, "--io, --route and --allow-network do not work with --connect");
  if (options.machine != MACHINE_NONE)
    return usage_error(command, "--machine is simulated, and so does not work with --connect");
  if (file)
    return usage_error(command, "--connect downloads nothing by itself. Type `.load %s`.", file);
  return converse_remotely(&options);
}

static const cli_option options[] = {
    MODEL_OPTION(&settings.model),
    MACHINE_OPTION(&settings.machine),
    DEVICE_OPTIONS(&settings.devices),
    NETWORK_OPTIONS(&settings.network),
    {"connect", "URL", "talk to a real controller at galil://HOST or galil+serial://DEVICE",
     .text = &settings.connect},
    {0},
};

static const cli_example examples[] = {
    {"riovm", "Open the terminal. `.learn` then teaches the language."},
    {"riovm repl tank.dmc", "Download a program, to run or debug it."},
    {"printf 'XQ\\n.wait 10s\\n.io\\n' | riovm repl tank.dmc", "Play a script of lines."},
    {0},
};

const subcommand repl_subcommand = {
    .name = "repl",
    .summary = "open a controller's terminal, with lessons and a debugger (the default)",
    .operands = "[FILE]",
    .most_operands = 1,
    .description = "What is typed goes to a simulated controller, and a refusal is explained. "
                   "`.help` lists the REPL's own commands. On a terminal, programs run in real "
                   "time behind the prompt. With piped input the clock moves only on `.wait`.",
    .options = options,
    .examples = examples,
    .run = repl_main,
};
