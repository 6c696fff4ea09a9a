#include <stdlib.h>
#include <string.h>

#include "cli/findings.h"
#include "cli/fixes.h"
#include "cli/subcommand.h"
#include "host/file.h"
#include "host/program.h"
#include "platform/heap.h"

enum { TEXT, JSON, SARIF };

static const char *model, *explained;
static int format = TEXT;
static bool strict, fixing;
static option_values definitions; /* ended by a NULL, once they have been read */
static int64_t most_shown = 100;

typedef struct checking {
  exit_status status;
  bool colour;
  json_t *files, *problems;
  json_t *findings;  /* of the present file; for SARIF, of them all */
  int64_t counts[2]; /* of the present file's errors, and of its other findings */
  int64_t left_out;
  int fixable, fixed; /* the findings that --fix would mend, and the edits that it has made */
} checking;

static void worsen(checking *run, exit_status status) {
  if (status > run->status) run->status = status;
}

/* The reason has been given on standard error. */
static void skip(checking *run, const char *path) {
  char *problem = host_format("%s could not be checked", path);
  json_array_append_new(run->problems, json_text(problem));
  free(problem);
  worsen(run, STATUS_USAGE);
}

/* Errors have a cap of their own, so that no number of warnings hides one. */
static void on_finding(void *user, const rio_diagnostic *finding) {
  checking *run = user;
  if (finding->correction && finding->correction->is_certain) run->fixable++;
  if (++run->counts[finding->severity != RIO_ERROR] > most_shown && most_shown > 0)
    run->left_out++;
  else if (format == TEXT)
    rio_diagnostic_write(finding, run->colour, write_to_stream, stdout);
  else
    json_array_append_new(run->findings,
                          format == JSON ? finding_as_json(finding) : finding_as_sarif(finding));
}

static void print_usage_line(const char *name, const rio_usage *used, const rio_model *limit) {
  for (const char *c = name; *c; c++) putchar((unsigned char)*c < ' ' ? '?' : *c);
  printf(": fits the %s: %d/%d lines, %d/%d wide, %d/%d labels, %d/%d variables, %d/%d arrays, "
         "%d/%d elements",
         limit->name, used->lines, limit->lines, used->width, limit->width, used->labels,
         limit->labels, used->variables, limit->variables, used->arrays, limit->arrays,
         used->elements, limit->elements);
  if (used->compression) printf(", at compression level %d", used->compression);
  putchar('\n');
}

static void print_tally(const checking *run, const char *name, const rio_usage *usage) {
  text_buffer tally = {0};
  if (usage->errors) text_printf(&tally, "%d error%s", usage->errors, usage->errors > 1 ? "s" : "");
  if (usage->warnings)
    text_printf(&tally, "%s%d warning%s", usage->errors ? " and " : "", usage->warnings,
                usage->warnings > 1 ? "s" : "");
  if (run->left_out)
    text_printf(&tally, "; %lld not shown (--max-findings 0 shows all)", (long long)run->left_out);
  if (run->fixable && !fixing) text_printf(&tally, "; --fix can mend %d", run->fixable);
  if (run->fixed)
    text_printf(&tally, "%s%d edit%s made", tally.length ? " left, after " : "", run->fixed,
                run->fixed > 1 ? "s" : "");
  if (tally.length) complain("%s: %s", name, text_of(&tally));
  text_free(&tally);
}

static void conclude(checking *run, const char *name, const rio_usage *usage,
                     const rio_model *limits) {
  if (usage->errors || (strict && usage->warnings)) worsen(run, STATUS_FAILED);
  if (format == TEXT && !usage->errors) print_usage_line(name, usage, limits);
  if (format == TEXT || run->left_out) print_tally(run, name, usage);
  if (format != JSON) return;
  json_array_append_new(
      run->files, json_pack("{so ss si si sI si so so}", "path", json_text(name), "model",
                            limits->name, "errors", usage->errors, "warnings", usage->warnings,
                            "left_out", (json_int_t)run->left_out, "edits_made", run->fixed,
                            "usage", usage_as_json(usage, limits), "findings", run->findings));
  run->findings = json_array();
}

static bool check_program(checking *run, program_file *program) {
  rio_vm *vm = controller_for_download(program, model);
  if (!vm) return false;
  run->counts[0] = run->counts[1] = run->left_out = 0;
  run->fixable = run->fixed = 0;
  if (fixing &&
      !fix_program(vm, program, definitions.items, format == TEXT ? stdout : stderr, &run->fixed)) {
    rio_free(vm);
    return false;
  }
  const rio_usage *usage;
  rio_status status =
      rio_check_file(vm, &program->source, definitions.items, on_finding, run, &usage);
  bool checked = status == RIO_OK || status == RIO_REFUSED;
  if (checked)
    conclude(run, program->source.name, usage, rio_inspect(vm)->model);
  else
    complain("cannot check %s: %s", program->source.name, rio_status_text(status));
  rio_free(vm);
  return checked;
}

static void check_path(checking *run, const char *path) {
  path_list paths = {0};
  bool listed = paths_collect(&paths, path, ".dmc");
  if (listed && paths.count == 0) complain("there is no .dmc file in %s", path);
  if (!listed || paths.count == 0) skip(run, path);
  for (size_t i = 0; i < paths.count; i++) {
    program_file program;
    bool opened = program_open(&program, paths.items[i]);
    if (!opened || !check_program(run, &program)) skip(run, paths.items[i]);
    if (opened) program_close(&program);
  }
  paths_free(&paths);
}

static void print_report(const checking *run) {
  json_t *report = format == SARIF
                       ? sarif_log(json_incref(run->findings), json_incref(run->problems))
                       : json_pack("{sO sO}", "files", run->files, "problems", run->problems);
  json_dumpf(report, stdout, JSON_INDENT(2));
  putchar('\n');
  json_decref(report);
}

/* The model and the definitions are the same for every file, so they are judged once. */
static bool are_options_sound(void) {
  const rio_source empty = RIO_SOURCE_INIT("", "", 0);
  rio_vm *vm = controller_for_download(NULL, model);
  bool are_sound = vm != NULL;
  for (size_t i = 0; are_sound && i < definitions.count; i++) {
    const char *const one[] = {definitions.items[i], NULL};
    are_sound = rio_check_file(vm, &empty, one, NULL, NULL, NULL) != RIO_INVALID;
    if (!are_sound)
      complain("--define takes NAME=TEXT, with one line of up to 510 ASCII characters, not `%s`",
               one[0]);
  }
  rio_free(vm);
  return are_sound;
}

static exit_status check_main(int count, char **operands) {
  if (explained && count > 0) return usage_error(&check_subcommand, "--explain takes no PATH");
  if (explained) return explain_rule(explained);
  if (count == 0) return usage_error(&check_subcommand, "check needs a file or a folder");
  for (int i = 0; fixing && i < count; i++)
    if (strcmp(operands[i], "-") == 0)
      return usage_error(&check_subcommand, "--fix rewrites files, and cannot take standard input");
  if (!are_options_sound()) return STATUS_USAGE;
  *LIST_ADD(&definitions) = NULL;
  checking run = {.colour = wants_colour(stdout),
                  .files = json_array(),
                  .problems = json_array(),
                  .findings = json_array()};
  heap_favour_speed(); /* Page faults would cost more than checking does. */
  for (int i = 0; i < count; i++) check_path(&run, operands[i]);
  if (format != TEXT) print_report(&run);
  json_decref(run.files);
  json_decref(run.problems);
  json_decref(run.findings);
  return run.status;
}

const subcommand check_subcommand = {
    .name = "check",
    .summary = "find what the controller would refuse, or silently get wrong",
    .operands = "PATH...",
    .most_operands = ANY_NUMBER,
    .description =
        "Checks programs without running them. A folder means the .dmc files in and below it, and "
        "`-` is standard input. The exit status is 1 if there is an error.\n"
        "A line `REM riovm: allow RULE` silences a rule on the next line of code, or at the top of "
        "a file, in all of it. `REM riovm: host a,b` names variables and arrays that the host "
        "sets.\n"
        "A template's marks, such as ${AXIS}, are filled in, and of a controller's backup in INI "
        "form the program is checked.",
    .options =
        (const cli_option[]){
            MODEL_OPTION(&model),
            {"format", "text|json|sarif", "how findings are written", .choice = &format},
            {"strict", NULL, "fail on warnings too", .flag = &strict},
            {"fix", NULL, "make the fixes that are certain, in place", .flag = &fixing},
            {"define", "NAME=TEXT", "what a template's mark stands for; may be repeated",
             .texts = &definitions},
            {"max-findings", "N",
             "show this many errors and this many warnings for a file; 100 by default, 0 for all",
             .number = &most_shown, .most = INT_MAX},
            {"explain", "RULE", "describe a rule; `all` lists them", .text = &explained},
            {0}},
    .examples =
        (const cli_example[]){
            {"riovm check tank.dmc", "Check one program for a RIO-47142."},
            {"riovm check --model DMC-4143 --strict programs/",
             "Check a folder for a motion controller, and fail on warnings."},
            {"riovm check --fix tank.dmc", "Mend the slips that can mean only one thing."},
            {"riovm check --model DMC-4143 --define AXIS=B home.gmc",
             "Check a template as it is sent for axis B."},
            {"riovm check --explain precedence", "Read about a rule."},
            {0}},
    .run = check_main,
};
