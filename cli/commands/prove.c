#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/subcommand.h"
#include "host/duration.h"
#include "host/file.h"
#include "host/progress.h"
#include "platform/clock.h"
#include "scenario/prove/proof.h"

enum { MEBIBYTE = 1024 * 1024 };

static struct {
  const char *out, *model, *only;
  rio_time time_limit;
  int64_t memory_limit;
  bool is_exact;
} settings = {.time_limit = 30 * RIO_SECOND, .memory_limit = 1024};

static const struct {
  const char *word, *colour;
  exit_status status;
} VERDICTS[] = {[PROOF_PROVED] = {"Proved", "32", STATUS_FINE},
                [PROOF_UNDECIDED] = {"Undecided", "1;33", STATUS_UNDECIDED},
                [PROOF_VIOLATED] = {"Violated", "1;31", STATUS_FAILED},
                [PROOF_REFUSED] = {NULL, NULL, STATUS_USAGE}};

typedef struct attempt {
  const scenario_script *script;
  char *way_back;
  bool has_written; /* the first violation's story */
  bool has_lost_story;
  rio_time began;
  progress_line progress;
} attempt;

/* ---- The story's file ------------------------------------------------------------------------ */

/* With its last separator, or NULL if there is no such folder. */
static char *resolve_folder(const char *path) {
  char *folder = host_format("%.*s.", (int)path_folder_length(path), path);
  char *resolved = path_resolve(folder);
  char *ended =
      resolved ? host_format("%s%s", resolved, ends_with(resolved, "/") ? "" : "/") : NULL;
  free(folder);
  free(resolved);
  return ended;
}

/* See way_back in proof_options. */
static char *way_between(const char *from_file, const char *to_file) {
  char *from = resolve_folder(from_file), *to = resolve_folder(to_file);
  text_buffer way = {0};
  if (from && to && strcmp(from, to) != 0) {
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
      if (from[i] == '/') shared = i + 1;
    /* Two drives, or two servers, have no folder above them both. */
    if (shared < path_root_length(from)) shared = 0;
    for (const char *rest = from + shared; shared > 0 && (rest = strchr(rest, '/')); rest++)
      text_printf(&way, "../");
    text_printf(&way, "%s", to + shared);
  }
  free(from);
  free(to);
  return way.bytes;
}

/* It replaces an earlier story, but no scenario or program that the user wrote. */
static bool may_write_story(void) {
  if (ends_with(settings.out, ".dmc")) return output_is_safe("out", settings.out);
  text_buffer old = {0};
  const bool is_other = file_kind_of(settings.out) == FILE_REGULAR &&
                        file_read(settings.out, &old) && old.length > 0 &&
                        !strstr(text_of(&old), STORY_HEADING);
  text_free(&old);
  if (is_other) complain("--out would replace %s, which `riovm prove` did not write", settings.out);
  return !is_other;
}

static void write_story(attempt *self, const text_buffer *story) {
  if (!settings.out) {
    puts("Add `--out FILE.scenario` to keep this as a test that can be plotted and debugged.");
    return;
  }
  if (self->has_written) return;
  self->has_written = true;
  FILE *stream = output_open(settings.out);
  if (stream) write_to_stream(stream, story->bytes, story->length);
  self->has_lost_story = !stream || !output_close(stream, settings.out);
  if (self->has_lost_story) return;
  fputs("To play this again: riovm test ", stdout);
  if (settings.model) printf("--model %s ", settings.model);
  print_name(stdout, settings.out);
  putchar('\n');
}

/* ---- Cases ----------------------------------------------------------------------------------- */

static rio_time spent(void *user, const proof_progress *so_far) {
  attempt *self = user;
  const rio_time time = wall_clock() - self->began;
  if (!progress_is_due(&self->progress)) return time;
  text_buffer text = {0};
  text_printf(&text, "%s, %" PRIu64 " states in %zu MiB", duration_as_clock(time).text,
              so_far->states, so_far->memory / MEBIBYTE);
  if (so_far->random_runs) text_printf(&text, ", %" PRIu64 " random runs", so_far->random_runs);
  progress_show(&self->progress, text_of(&text));
  text_free(&text);
  return time;
}

static void print_heading(const attempt *self, const script_case *chosen, proof_verdict verdict) {
  if (wants_colour(stdout))
    printf("\033[%sm%s\033[0m: ", VERDICTS[verdict].colour, VERDICTS[verdict].word);
  else
    printf("%s: ", VERDICTS[verdict].word);
  print_name(stdout, self->script->name);
  if (chosen->name != self->script->name) fputs(": ", stdout);
  if (chosen->name != self->script->name) print_name(stdout, chosen->name);
  putchar('\n');
}

static void print_warning(void *user, const rio_diagnostic *finding) {
  (void)user;
  if (finding->severity != RIO_WARNING || strcmp(finding->rule, SCENARIO_RULE) == 0) return;
  print_diagnostic(stderr, finding);
}

static proof_verdict prove_case(attempt *self, const script_case *chosen) {
  const proof_options options = {.model = settings.model,
                                 .time_limit = settings.time_limit,
                                 .memory_limit = (size_t)settings.memory_limit * MEBIBYTE,
                                 .is_exact = settings.is_exact,
                                 .way_back = self->way_back,
                                 .spent = spent,
                                 .user = self};
  script_review(
      self->script, chosen,
      &(script_options){.only_drives = true, .model = settings.model, .report = print_warning});
  self->began = wall_clock();
  self->progress = progress_begin();
  proof_result result = proof_run(self->script, chosen, &options);
  progress_clear(&self->progress);
  if (result.verdict != PROOF_REFUSED) print_heading(self, chosen, result.verdict);
  print_harmless(result.verdict == PROOF_REFUSED ? stderr : stdout, text_of(&result.report));
  if (result.verdict == PROOF_VIOLATED) write_story(self, &result.story);
  fflush(stdout);
  print_harmless(stderr, text_of(&result.warnings));
  proof_free(&result);
  return result.verdict;
}

static bool has_free_case(const scenario_script *script) {
  for (size_t i = 0; i < script->cases.count; i++)
    if (script_uses(script, &script->cases.items[i], STEP_FREE)) return true;
  return false;
}

/* Where some cases have a `free`, the others are tests. The worst verdict counts. */
static exit_status prove_cases(attempt *self) {
  const scenario_script *script = self->script;
  const bool wants_free = has_free_case(script);
  proof_verdict worst = PROOF_PROVED;
  size_t count = 0;
  for (size_t i = 0; i < script->cases.count; i++) {
    const script_case *each = &script->cases.items[i];
    if (wants_free && !script_uses(script, each, STEP_FREE)) continue;
    if (settings.only && !strstr(each->name, settings.only)) continue;
    if (count++ > 0) putchar('\n');
    const proof_verdict verdict = prove_case(self, each);
    if (verdict > worst) worst = verdict;
  }
  if (count == 0) complain("no case to prove has `%s` in its name", settings.only);
  return count == 0 || self->has_lost_story ? STATUS_USAGE : VERDICTS[worst].status;
}

static exit_status prove_main(int count, char **operands) {
  (void)count;
  const char *path = operands[0];
  if (ends_with(path, ".dmc"))
    return usage_error(&prove_subcommand, "%s is a program. Give a .scenario file that names it",
                       path);
  if (settings.time_limit == 0)
    return usage_error(&prove_subcommand, "--time-limit must be more than 0");
  if (settings.out && !may_write_story()) return STATUS_USAGE;
  text_buffer problem = {0};
  const script_options reading = {true, .model = settings.model, .report = script_write_finding,
                                  .user = &problem};
  scenario_script *script = script_from_file(path, &reading);
  print_harmless(stderr, text_of(&problem));
  text_free(&problem);
  if (!script) return STATUS_USAGE;
  attempt self = {script, .way_back = settings.out ? way_between(settings.out, path) : NULL};
  const exit_status status = prove_cases(&self);
  free(self.way_back);
  script_free(script);
  return status;
}

static const cli_option options[] = {
    {"out", "FILE", "write the first violation as a scenario that fails under `riovm test`",
     .text = &settings.out},
    {"time-limit", "TIME", "for each case; by default 30s", .time = &settings.time_limit},
    {"memory-limit", "MIB", "for the states, in MiB; by default 1024",
     .number = &settings.memory_limit, .least = 1, .most = 4095},
    {"case", "TEXT", "prove only the cases that have this in their names", .text = &settings.only},
    {"model", "MODEL", "prove it of this controller", .text = &settings.model},
    {"exact", NULL, "keep every value of every counter, and go round every loop in full",
     .flag = &settings.is_exact},
    {0},
};

static const cli_example examples[] = {
    {"riovm prove shutter.scenario", "Prove its properties, or see how one breaks."},
    {"riovm prove --out fault.scenario --time-limit 5min shutter.scenario", "Keep what it finds."},
    {0},
};

const subcommand prove_subcommand = {
    .name = "prove",
    .summary = "show that a property holds for every input and timing",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .description =
        "The steps above a case's first `free` set the scene. From there, the free inputs and "
        "variables may change between any two commands. It checks each `never`, `always` and "
        "`after`, and that no run-time error goes unhandled. The exit status is 0 for proved, 1 "
        "for "
        "violated and 4 for undecided. A proof is about riovm's model of the controller, and is no "
        "safety certificate.",
    .options = options,
    .examples = examples,
    .run = prove_main,
};
