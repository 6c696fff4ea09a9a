#include <stdlib.h>
#include <string.h>

#include "cli/session/session.h"
#include "host/file.h"

static run_settings settings = {.span = UNSET_TIME, .command_time = UNSET_TIME};

/* A picture is written from its start, so it must not be a file that the run has another use for.
 */
static bool is_own_file(const char *option, const char *const *picture) {
  const char *path = *picture;
  const char *const *others[] = {&settings.file, &settings.scenario, &settings.flash, &settings.vcd,
                                 &settings.plot};
  for (size_t i = 0; path && i < COUNT_OF(others) && others[i] != picture; i++) {
    if (!*others[i] || !same_file(path, *others[i])) continue;
    complain("--%s would write over %s", option, *others[i]);
    return false;
  }
  return output_is_safe(option, path);
}

static bool is_other_picture(const char *path) {
  static const char *const ENDINGS[] = {".png", ".jpg", ".jpeg", ".gif", ".pdf"};
  for (size_t i = 0; i < COUNT_OF(ENDINGS); i++)
    if (ends_with(path, ENDINGS[i])) return true;
  return false;
}

static bool is_pair_of_axes(const char *letters) {
  return strlen(letters) == 2 && strspn(letters, "ABCDEFGH") == 2 && letters[0] != letters[1];
}

static exit_status run_main(int count, char **operands) {
  const subcommand *command = &run_subcommand;
  settings.file = count > 0 ? operands[0] : NULL;
  if (settings.command_time == UNSET_TIME)
    settings.command_time = ((rio_config)RIO_CONFIG_INIT).command_time;

  if (!output_is_safe("flash", settings.flash) || !is_own_file("vcd", &settings.vcd) ||
      !is_own_file("plot", &settings.plot) || !is_own_file("xy", &settings.xy))
    return STATUS_USAGE;
  if (!settings.file && !settings.scenario && !settings.flash)
    return usage_error(command, "run needs a FILE");
  if (settings.command_time < 1 || settings.command_time > RIO_SECOND)
    return usage_error(command, "--command-time is from 1ns to 1s");
  if (settings.case_name && !settings.scenario)
    return usage_error(command, "--case needs --scenario");
  if (settings.plot && is_other_picture(settings.plot))
    return usage_error(command, "--plot writes SVG, so its file should end in .svg");
  if (settings.xy && is_other_picture(settings.xy))
    return usage_error(command, "--xy writes SVG, so its file should end in .svg");
  if (settings.xy_axes && !settings.xy) return usage_error(command, "--xy-axes needs --xy");
  if (settings.xy_axes && !is_pair_of_axes(settings.xy_axes))
    return usage_error(command,
                       "--xy-axes takes two different axes from A to H, as in AB, not `%s`",
                       settings.xy_axes);
  if (settings.shown.count > 0 && !settings.vcd && !settings.plot)
    return usage_error(command, "--show needs --vcd or --plot");
  return session_run(&settings);
}

static const cli_option options[] = {
    MODEL_OPTION(&settings.model),
    MACHINE_OPTION(&settings.machine),
    {"send", "COMMAND", "type this before the program starts; may be repeated",
     .texts = &settings.sent},
    {"start", "LABEL", "start thread 0 here; by default at #AUTO, else at line 0",
     .text = &settings.start},
    {"for", "TIME",
     "stop after this long: 250ms, 10s, 2min, 24h or forever; by default 1min, or forever in real "
     "time",
     .time = &settings.span},
    SCENARIO_OPTIONS(&settings),
    DEVICE_OPTIONS(&settings.devices),
    NETWORK_OPTIONS(&settings.network),
    {"realtime", NULL, "keep pace with the wall clock", .flag = &settings.realtime},
    {"command-time", "TIME", "what each command costs; by default 40us, as on a RIO",
     .time = &settings.command_time},
    FLASH_OPTION(&settings.flash),
    {"vcd", "FILE",
     "write the inputs, outputs, threads and axes for a waveform viewer such as GTKWave",
     .text = &settings.vcd},
    {"plot", "FILE.svg", "draw them as a timing diagram", .text = &settings.plot},
    {"show", "EXPR", "add a variable or an expression to --vcd and --plot; may be repeated",
     .texts = &settings.shown},
    {"xy", "FILE.svg", "draw the path of two axes, one against the other", .text = &settings.xy},
    {"xy-axes", "AXES",
     "which two, across and then up, as in AB; by default the first two that move",
     .text = &settings.xy_axes},
    {"trace", NULL, "print each line, with its time and thread, before it runs",
     .flag = &settings.trace},
    {"raw", NULL, "leave CR LF in messages as it is", .flag = &settings.raw},
    {0},
};

static const cli_example examples[] = {
    {"riovm run traffic.dmc", "Run a program, as fast as it can go."},
    {"riovm run --model RIO-47200 --start INIT --for 24h pump.dmc", "Simulate a day."},
    {"riovm run --scenario oven.scenario --plot oven.svg --show temp oven.dmc",
     "Drive the inputs, and draw what happens."},
    {"riovm run --model DMC-4143 --machine stage --send speed=5000 home.dmc",
     "Give the axes switches to find, and the program a variable."},
    {"echo 'MG 1+2*3' | riovm run -", "Run standard input."},
    {0},
};

const subcommand run_subcommand = {
    .name = "run",
    .summary = "run a program on a simulated controller",
    .operands = "[FILE]",
    .most_operands = 1,
    .description =
        "Runs a program until every thread and axis has stopped or the time is up. Time is "
        "virtual, so "
        "waits take none. Messages go to standard output, and IN and CI read standard input. A "
        "FILE of `-` is standard input. Without FILE, the program is the scenario's or the one "
        "burned in --flash.",
    .options = options,
    .examples = examples,
    .run = run_main,
};
