#include <inttypes.h>
#include <string.h>

#include "cli/subcommand.h"
#include "cli/test_rig.h"
#include "host/duration.h"
#include "host/file.h"
#include "scenario/remote/trial.h"
#include "scenario/report/junit.h"
#include "scenario/trial.h"

static struct {
  const char *model, *only, *junit, *coverage, *on;
  int64_t shakes, seed;
  bool verbose, yes;
} settings;

typedef struct results {
  size_t passed, failed, skipped;
  bool has_bad_file;
  junit junit;
  coverage *coverage;
  remote_target *real; /* or NULL */
} results;

static void print_verdict(bool passed, const char *path) {
  const char *word = passed ? "ok  " : "FAIL";
  if (wants_colour(stdout))
    printf("\033[%sm%s\033[0m %s", passed ? "32" : "1;31", word, path);
  else
    printf("%s %s", word, path);
}

/* The usual timing comes first, unless a seed was asked for. */
static bool shake(const scenario_script *script, const script_case *chosen, coverage *counts,
                  text_buffer *failure) {
  for (int64_t i = 0; i <= settings.shakes; i++) {
    uint32_t seed = (uint32_t)(settings.seed + i);
    trial_options options = {.model = settings.model, .seed = seed, .coverage = counts};
    if (trial_run(script, chosen, &options, failure)) continue;
    if (seed != 0)
      text_printf(failure,
                  "This was under seed %" PRIu32 ", where a command takes %s. To see it again, add "
                  "--seed %" PRIu32 "\n",
                  seed, duration_show(trial_command_time(seed)).text, seed);
    return false;
  }
  return true;
}

static bool is_cut_short(const results *all) {
  return all->real && !remote_target_is_usable(all->real);
}

static bool is_skipped(const scenario_script *script, const script_case *chosen, results *all) {
  const char *obstacle = all->real ? remote_trial_obstacle(all->real, script, chosen) : NULL;
  if (!obstacle) return false;
  all->skipped++;
  junit_skip_case(&all->junit, script->name, chosen->line, chosen->name, obstacle);
  if (settings.verbose) printf("skip %s: %s (it %s)\n", script->name, chosen->name, obstacle);
  return true;
}

static void test_case(const scenario_script *script, const script_case *chosen, results *all) {
  if (is_cut_short(all) || is_skipped(script, chosen, all)) return;
  text_buffer failure = {0};
  if (all->real) remote_target_freshen(all->real);
  bool passed = all->real ? remote_trial_run(all->real, script, chosen, &failure)
                          : shake(script, chosen, all->coverage, &failure);
  if (is_cut_short(all)) {
    text_free(&failure);
    return;
  }
  ++*(passed ? &all->passed : &all->failed);
  junit_add_case(&all->junit, script->name, chosen->line, chosen->name, failure.bytes);
  if (!passed || settings.verbose) {
    print_verdict(passed, script->name);
    if (chosen->name != script->name) printf(": %s", chosen->name);
    printf("\n%s%s", text_of(&failure), passed ? "" : "\n");
  }
  text_free(&failure);
}

static void test_script(const scenario_script *script, results *all) {
  size_t passed = all->passed, failed = all->failed;
  for (size_t i = 0; i < script->cases.count; i++)
    if (!settings.only || strstr(script->cases.items[i].name, settings.only))
      test_case(script, &script->cases.items[i], all);
  passed = all->passed - passed;
  if (passed == 0 || all->failed > failed || settings.verbose) return;
  print_verdict(true, script->name);
  printf(" (%zu %s)\n", passed, passed == 1 ? "case" : "cases");
}

static void test_file(const char *path, results *all) {
  text_buffer problem = {0};
  scenario_script *script = NULL;
  if (ends_with(path, ".dmc"))
    text_printf(&problem, "riovm: %s is a program. A test is a .scenario file that names it.\n",
                path);
  else
    script = script_read(path, &problem);
  if (script) {
    test_script(script, all);
  } else {
    print_verdict(false, path);
    putchar('\n');
    fflush(stdout);
    fputs(text_of(&problem), stderr);
    junit_add_case(&all->junit, path, 1, path, text_of(&problem));
    all->failed++;
    all->has_bad_file = true;
  }
  junit_end_suite(&all->junit, path);
  fflush(stdout);
  script_free(script);
  text_free(&problem);
}

static bool write_reports(const results *all) {
  bool written = true;
  if (settings.junit) {
    FILE *stream = output_open(settings.junit);
    if (stream) junit_write(&all->junit, stream);
    written &= stream && output_close(stream, settings.junit);
  }
  if (settings.coverage) {
    coverage_write_summary(all->coverage, stdout);
    FILE *stream = output_open(settings.coverage);
    if (stream) coverage_write_lcov(all->coverage, stream);
    written &= stream && output_close(stream, settings.coverage);
  }
  return written;
}

static exit_status test_files(const path_list *paths, remote_target *real) {
  results all = {.coverage = settings.coverage ? coverage_new() : NULL, .real = real};
  for (size_t i = 0; i < paths->count; i++) test_file(paths->items[i], &all);
  bool is_usable = write_reports(&all) && !all.has_bad_file;
  if (all.passed + all.failed == 0 && !is_cut_short(&all)) {
    if (all.skipped > 0)
      complain("no case can be played on a real controller. -v says why.");
    else
      complain("no case has `%s` in its name", settings.only);
    is_usable = false;
  }
  printf("%zu passed, %zu failed", all.passed, all.failed);
  if (all.skipped > 0) printf(", %zu skipped", all.skipped);
  putchar('\n');
  junit_free(&all.junit);
  coverage_free(all.coverage);
  return !is_usable ? STATUS_USAGE : all.failed ? STATUS_FAILED : STATUS_FINE;
}

static exit_status test_files_on_rig(const path_list *paths) {
  test_rig rig;
  exit_status status = test_rig_open(&rig, settings.on, settings.model, settings.yes);
  return status == STATUS_FINE ? test_rig_close(&rig, test_files(paths, &rig.target)) : status;
}

static bool model_exists(void) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = settings.model;
  rio_vm *vm = controller_new(&config);
  if (vm) rio_free(vm);
  return vm;
}

static exit_status test_main(int count, char **operands) {
  if (settings.on && (settings.coverage || settings.shakes || settings.seed))
    return usage_error(&test_subcommand, "--coverage, --shake and --seed do not work with --on");
  if (!model_exists() || !output_is_safe("junit", settings.junit) ||
      !output_is_safe("coverage", settings.coverage))
    return STATUS_USAGE;
  path_list paths = {0};
  bool found = true;
  for (int i = 0; i < count && found; i++) {
    size_t before = paths.count;
    found = paths_collect(&paths, operands[i], ".scenario") && paths.count > before;
    if (paths.count == before) complain("there is no .scenario file in %s", operands[i]);
  }
  exit_status status = !found        ? STATUS_USAGE
                       : settings.on ? test_files_on_rig(&paths)
                                     : test_files(&paths, NULL);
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
     "its "
     "program for the while, and switches its outputs",
     .text = &settings.on},
    {"yes", NULL, "agree to that without being asked", .flag = &settings.yes},
    {"verbose", NULL, "name each case that passes or is skipped", .flag = &settings.verbose,
     .letter = 'v'},
    {0},
};

static const cli_example examples[] = {
    {"riovm test tank.scenario", "Play the cases in one file."},
    {"riovm test --junit results.xml --coverage lcov.info tests/", "Play a folder, as in CI."},
    {"riovm test --shake 100 tests/", "Look for races and reliance on exact timing."},
    {0},
};

const subcommand test_subcommand = {
    .name = "test",
    .summary = "test programs against scenario files",
    .operands = "PATH...",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .description = "Plays each case of each scenario file on a fresh simulated controller, in "
                   "virtual time. A folder stands for the .scenario files in and below it. A "
                   "scenario has one step a line, and its conditions are in the RIO language.",
    .options = options,
    .examples = examples,
    .print_more = print_steps,
    .run = test_main,
};
