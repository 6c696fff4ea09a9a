#include "cli/session/session.h"
#include "host/file.h"

static server_options serving;
static run_settings settings = {.span = RIO_FOREVER, .realtime = true, .serving = &serving};

static exit_status serve_main(int count, char **operands) {
  settings.file = count > 0 ? operands[0] : NULL;
  settings.command_time = ((rio_config)RIO_CONFIG_INIT).command_time;
  settings.network.logs = serving.logs;
  if (settings.case_name && !settings.scenario)
    return usage_error(&serve_subcommand, "--case needs --scenario");
  return output_is_safe("flash", settings.flash) ? session_run(&settings) : STATUS_USAGE;
}

static const cli_option options[] = {
    MODEL_OPTION(&settings.model),
    MACHINE_OPTION(&settings.machine),
    {"bind", "ADDR", "listen on this IPv4 address; by default 127.0.0.1", .text = &serving.bind},
    {"port", "N",
     "take commands on this TCP and UDP port; may be repeated; by default 23, or else 2323, and "
     "60007",
     .texts = &serving.ports},
    {"modbus-port", "N|off", "be a Modbus slave here; by default 502, or else 5020",
     .text = &serving.modbus_port},
    {"http-port", "N|off", "serve the web page here; by default 80, or else 8080",
     .text = &serving.http_port},
    {"pty", "LINK", "put the serial port on a pseudo-terminal, and make this a link to it",
     .text = &serving.pty},
    {"log", NULL, "print the traffic on standard error", .flag = &serving.logs},
    {"start", "LABEL",
     "start thread 0 here, or `nothing`; by default FILE starts at #AUTO, else at line 0",
     .text = &settings.start},
    FLASH_OPTION(&settings.flash),
    SCENARIO_OPTIONS(&settings),
    DEVICE_OPTIONS(&settings.devices),
    NETWORK_OPTIONS(&settings.network),
    {0},
};

static const cli_example examples[] = {
    {"riovm serve", "Be a RIO with no program, for host software to download to."},
    {"riovm serve --scenario tank.scenario tank.dmc", "Run a program, with its inputs driven."},
    {"riovm serve --port 0 --modbus-port off --http-port 0 --log",
     "Take ports that are free, and show the traffic."},
    {0},
};

const subcommand serve_subcommand = {
    .name = "serve",
    .summary = "be a RIO that host software can connect to",
    .operands = "[FILE]",
    .most_operands = 1,
    .description = "Runs a controller in real time behind its command port, Modbus slave, serial "
                   "port and web page, until Ctrl-C or SIGTERM. It prints the ports that it has "
                   "taken, and then `ready`. A port of 0 is any that is free.",
    .options = options,
    .examples = examples,
    .run = serve_main,
};
