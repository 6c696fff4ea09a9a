#include "cli/testing/results.h"

#include <stdlib.h>

#include "host/file.h"

/* ---- Remarks --------------------------------------------------------------------------------- */

/* An error of the checker's fails a case only if the program reaches it, and so is shown as a
 * warning. */
void remarks_add(void *remarks, const rio_diagnostic *finding) {
  rio_diagnostic shown = *finding;
  if (shown.severity == RIO_ERROR) shown.severity = RIO_WARNING;
  text_buffer text = {0};
  script_write_finding(&text, &shown);
  *LIST_ADD((remark_list *)remarks) = (remark){finding->severity, text.bytes};
}

void outcome_free(case_outcome *self) {
  for (size_t i = 0; i < self->remarks.count; i++) free(self->remarks.items[i].text);
  free(self->remarks.items);
  text_free(&self->failure);
  *self = (case_outcome){0};
}

/* FNV-1a. */
static uint64_t hash_of(const char *text) {
  uint64_t hash = UINT64_C(14695981039346656037);
  for (; *text; text++) hash = (hash ^ (unsigned char)*text) * UINT64_C(1099511628211);
  return hash;
}

/* Many cases share one program, and its warnings are worth reading once. */
static void say_once(test_results *self, const remark *said) {
  const uint64_t hash = hash_of(said->text);
  for (size_t i = 0; i < self->said.count; i++)
    if (self->said.items[i] == hash) return;
  *LIST_ADD(&self->said) = hash;
  self->warnings += said->severity != RIO_NOTE;
  fflush(stdout);
  print_harmless(stderr, said->text);
}

/* Under --strict a warning is part of the failure, and otherwise it is printed here. */
static void take_remarks(test_results *self, const case_outcome *outcome, text_buffer *failure) {
  for (size_t i = 0; i < outcome->remarks.count; i++) {
    const remark *each = &outcome->remarks.items[i];
    /* The failure has most likely told of such an error already. */
    if (each->severity == RIO_ERROR && outcome->failure.length > 0) continue;
    if (self->settings->strict && each->severity != RIO_NOTE)
      text_printf(failure, "%s", each->text);
    else
      say_once(self, each);
  }
  if (failure->length > 0) text_printf(failure, "Under --strict, a warning fails the case.\n");
}

/* ---- Cases and files ------------------------------------------------------------------------- */

static void print_after(const char *before, const char *name) {
  fputs(before, stdout);
  print_name(stdout, name);
}

static void print_verdict(bool passed, const char *path) {
  const char *word = passed ? "ok  " : "FAIL";
  if (wants_colour(stdout))
    printf("\033[%sm%s\033[0m", passed ? "32" : "1;31", word);
  else
    fputs(word, stdout);
  print_after(" ", path);
}

static void count_case(test_results *self, bool passed) {
  ++*(passed ? &self->all.passed : &self->all.failed);
  ++*(passed ? &self->in_file.passed : &self->in_file.failed);
}

void results_add_case(test_results *self, const scenario_script *script, const script_case *chosen,
                      const case_outcome *outcome) {
  text_buffer failure = {0};
  take_remarks(self, outcome, &failure);
  text_append(&failure, outcome->failure.bytes, outcome->failure.length);
  const bool passed = failure.length == 0;
  count_case(self, passed);
  const junit_case entry = {script->name, chosen->line, chosen->name, outcome->simulated};
  junit_add_case(&self->junit, &entry, failure.bytes);
  if (!passed || self->settings->verbose) {
    print_verdict(passed, script->name);
    if (chosen->name != script->name) print_after(": ", chosen->name);
    putchar('\n');
    print_harmless(stdout, text_of(&failure));
    if (!passed) putchar('\n');
  }
  text_free(&failure);
}

void results_skip_case(test_results *self, const scenario_script *script, const script_case *chosen,
                       const char *obstacle) {
  self->skipped++;
  junit_skip_case(&self->junit, &(junit_case){script->name, chosen->line, chosen->name, 0},
                  obstacle);
  if (!self->settings->verbose) return;
  print_after("skip ", script->name);
  print_after(": ", chosen->name);
  printf(" (it %s)\n", obstacle);
}

void results_add_coverage(test_results *self, coverage *counts) {
  if (!counts) return;
  if (!self->coverage) self->coverage = coverage_new();
  coverage_add(self->coverage, counts);
  coverage_free(counts);
}

static void add_bad_file(test_results *self, const char *path, const char *problem) {
  print_verdict(false, path);
  putchar('\n');
  fflush(stdout);
  print_harmless(stderr, problem);
  junit_add_case(&self->junit, &(junit_case){path, 1, path, 0}, problem);
  count_case(self, false);
  self->has_bad_file = true;
}

void results_end_file(test_results *self, const char *path, const char *problem) {
  if (problem) add_bad_file(self, path, problem);
  const size_t passed = self->in_file.passed;
  if (passed > 0 && self->in_file.failed == 0 && !self->settings->verbose) {
    print_verdict(true, path);
    printf(" (%zu %s)\n", passed, passed == 1 ? "case" : "cases");
  }
  self->in_file = (case_counts){0};
  junit_end_suite(&self->junit, path);
  fflush(stdout);
}

/* ---- The end --------------------------------------------------------------------------------- */

static bool write_reports(test_results *self) {
  const test_settings *settings = self->settings;
  bool written = true;
  if (settings->junit) {
    FILE *stream = output_open(settings->junit);
    if (stream) junit_write(&self->junit, stream);
    written &= stream && output_close(stream, settings->junit);
  }
  if (settings->coverage) {
    if (!self->coverage) self->coverage = coverage_new();
    coverage_write_summary(self->coverage, stdout);
    FILE *stream = output_open(settings->coverage);
    if (stream) coverage_write_lcov(self->coverage, stream);
    written &= stream && output_close(stream, settings->coverage);
  }
  return written;
}

exit_status results_finish(test_results *self, bool is_cut_short) {
  bool is_usable = write_reports(self) && !self->has_bad_file;
  if (self->all.passed + self->all.failed == 0 && !is_cut_short) {
    if (self->skipped > 0)
      complain("%s", self->is_on_real ? "no case can be played on a real controller. -v says why."
                                      : "each case has a `free` step, and so is for `riovm prove`");
    else
      complain("no case has `%s` in its name", self->settings->only);
    is_usable = false;
  }
  if (self->warnings > 0)
    complain("%zu %s. --strict fails a case that has one.", self->warnings,
             self->warnings == 1 ? "warning" : "warnings");
  printf("%zu passed, %zu failed", self->all.passed, self->all.failed);
  if (self->skipped > 0) printf(", %zu skipped", self->skipped);
  putchar('\n');
  free(self->said.items);
  junit_free(&self->junit);
  coverage_free(self->coverage);
  return !is_usable ? STATUS_USAGE : self->all.failed ? STATUS_FAILED : STATUS_FINE;
}
