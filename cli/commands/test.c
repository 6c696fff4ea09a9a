#include <string.h>

#include "cli/subcommand.h"
#include "cli/testing/rig.h"
#include "cli/testing/suite.h"
#include "platform/pipeline.h"
#include "platform/signals.h"

static test_settings settings;
static const char *url;
static bool is_agreed;

static exit_status test_files_on_rig(const path_list *paths) {
  test_rig rig;
  exit_status status = test_rig_open(&rig, url, settings.model, is_agreed);
  if (status != STATUS_FINE) return status;
  return test_rig_close(&rig, suite_run(&settings, paths, &rig.target));
}

static bool model_exists(void) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = settings.model;
  rio_vm *vm = controller_new(&config);
  if (vm) rio_free(vm);
  return vm;
}

static bool collect(path_list *paths, const char *operand) {
  const size_t before = paths->count;
  const bool is_complete = paths_collect(paths, operand, ".scenario");
  if (paths->count == before) complain("there is no .scenario file in %s", operand);
  return is_complete && paths->count > before;
}

/* The user has not written the `./`, and so is not shown it. */
static bool collect_here(path_list *paths) {
  const bool is_complete = paths_collect(paths, ".", ".scenario");
  for (size_t i = 0; i < paths->count; i++) {
    char *path = paths->items[i];
    memmove(path, path + strlen("./"), strlen(path) - strlen("./") + 1);
  }
  if (paths->count == 0)
    usage_error(&test_subcommand, "there is no .scenario file in or below this folder");
  return is_complete && paths->count > 0;
}

static exit_status test_main(int count, char **operands) {
  if (url && (settings.coverage || settings.shakes || settings.seed))
    return usage_error(&test_subcommand, "--coverage, --shake and --seed do not work with --on");
  if (!model_exists() || !output_is_safe("junit", settings.junit) ||
      !output_is_safe("coverage", settings.coverage))
    return STATUS_USAGE;
  /* The reports are still written after a reader such as `head` has gone. */
  if (settings.junit || settings.coverage) signals_ignore_broken_pipes();
  path_list paths = {0};
  bool found = count > 0 || collect_here(&paths);
  for (int i = 0; i < count && found; i++) found = collect(&paths, operands[i]);
  exit_status status = !found ? STATUS_USAGE
                       : url  ? test_files_on_rig(&paths)
                              : suite_run(&settings, &paths, NULL);
  paths_free(&paths);
  return status;
}

static void print_steps(FILE *stream) {
  fputs("\nSteps:\n", stream);
  for (const step_form *form = step_forms; form->pattern; form++)
    print_entry(stream, form->pattern, form->meaning);
}

static const cli_option options[] = {
    {"case", "TEXT", "play only the cases that have this in their names", .text = &settings.only},
    {"model", "MODEL", "play every case on this controller", .text = &settings.model},
    {"strict", NULL, "fail a case that gets a warning", .flag = &settings.strict},
    {"jobs", "N", "play so many cases or seeds at once; by default one for each core",
     .number = &settings.jobs, .least = 1, .most = MOST_WORKERS, .letter = 'j'},
    {"junit", "FILE", "write the results as JUnit XML", .text = &settings.junit},
    {"coverage", "FILE", "write the lines and branches that ran, in lcov's format",
     .text = &settings.coverage},
    {"shake", "N",
     "play each case N more times, with the command time and the threads' phase varied",
     .number = &settings.shakes, .least = 1, .most = 1000000},
    {"seed", "N", "play under the variation that --shake reported", .number = &settings.seed,
     .least = 1, .most = INT32_MAX},
    {"on", "URL",
     "play the cases that need no stimulus on the real controller at galil://HOST. This replaces "
     "its program for the while, and switches its outputs",
     .text = &url},
    {"yes", NULL, "agree to that without being asked", .flag = &is_agreed},
    {"verbose", NULL, "name each case that passes or is skipped", .flag = &settings.verbose,
     .letter = 'v'},
    {0},
};

static const cli_example examples[] = {
    {"riovm test", "Play every scenario in and below this folder."},
    {"riovm test tank.scenario", "Play the cases in one file."},
    {"riovm test --strict --junit results.xml --coverage lcov.info tests/",
     "Play a folder, as in CI."},
    {"riovm test --shake 100 tests/", "Look for races and reliance on exact timing."},
    {0},
};

const subcommand test_subcommand = {
    .name = "test",
    .summary = "test programs against scenario files",
    .operands = "[PATH...]",
    .most_operands = ANY_NUMBER,
    .description = "Plays each case of each scenario file on a fresh simulated controller, in "
                   "virtual time. A folder stands for the .scenario files in and below it, and "
                   "with no PATH it is this one. A "
                   "scenario has one step a line, and its conditions are in the RIO language.",
    .options = options,
    .examples = examples,
    .print_more = print_steps,
    .run = test_main,
};
