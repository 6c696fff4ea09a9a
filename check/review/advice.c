/* What a check says of an error that a load, a run or a command has met. */
#include <stdio.h>
#include <string.h>

#include "check/review/review.h"

/* Errors whose cause is on another line than the one that fails. */
static const struct {
  rio_error code;
  rio_rule_id rule;
} CAUSES[] = {{RIO_E_STACK, RIO_RULE_STACK_LEAK},
              {RIO_E_STACK, RIO_RULE_CALL_DEPTH},
              {RIO_E_NO_LABEL, RIO_RULE_LABEL}};

static bool is_same_text(const rio_files *files, rio_span a, rio_span b) {
  return a.end - a.begin == b.end - b.begin &&
         memcmp(files->text.items + a.begin, files->text.items + b.begin, a.end - a.begin) == 0;
}

/* For a finding that is about the statement that failed. */
static bool is_same_fault(const rio_kept_finding *kept, const rio_finding *error) {
  if (error->rule == RIO_RULE_RUNTIME) return kept->finding.code == error->code;
  return kept->severity == RIO_ERROR || kept->finding.rule == RIO_RULE_FIRMWARE_COMMAND;
}

/* A name that is never set has one finding, wherever the run first reads it. */
static bool is_about(const rio_files *files, const rio_kept_finding *kept, rio_span statement,
                     const rio_finding *error) {
  const rio_finding *found = &kept->finding;
  bool is_within = found->span.begin >= statement.begin && found->span.begin <= statement.end;
  if (found->rule == RIO_RULE_UNSET_VARIABLE || found->rule == RIO_RULE_UNSET_ARRAY)
    return error->rule == RIO_RULE_RUNTIME && is_same_text(files, found->span, error->span);
  return is_within && is_same_fault(kept, error);
}

/* A text that is too long to keep whole is left out. */
static const char *kept_or(char kept[RIO_MESSAGE_SIZE], const char *text, const char *otherwise) {
  if (!text || strlen(text) >= RIO_MESSAGE_SIZE) return otherwise;
  return memcpy(kept, text, strlen(text) + 1);
}

/* A run's own message has the values that it met, so that is kept. */
static void take_words(const rio_finding *found, rio_finding *error, rio_advice *advice) {
  if (error->rule != RIO_RULE_RUNTIME)
    error->message = kept_or(advice->message, found->message, error->message);
  error->fix = kept_or(advice->fix, found->fix, error->fix);
}

static bool take_own_finding(const rio_review *r, rio_span statement, rio_finding *error,
                             rio_advice *advice) {
  for (uint32_t i = 0; i < r->findings.count; i++) {
    const rio_kept_finding *kept = &r->findings.items[i];
    if (!is_about(r->draft.files, kept, statement, error)) continue;
    take_words(&kept->finding, error, advice);
    return true;
  }
  return false;
}

static void name_distant_cause(const rio_review *r, rio_finding *error, rio_advice *advice) {
  for (size_t cause = 0; cause < RIO_COUNT(CAUSES); cause++) {
    for (uint32_t i = 0; i < r->findings.count && CAUSES[cause].code == error->code; i++) {
      const rio_kept_finding *kept = &r->findings.items[i];
      if (kept->finding.rule != CAUSES[cause].rule || !kept->finding.fix) continue;
      rio_text fix = rioA_say("on line %d, %s", kept->line, kept->finding.fix);
      error->fix = kept_or(advice->fix, fix.text, error->fix);
      return;
    }
  }
}

/* The controller reads `REM` as RE and a variable, so this is asked first. */
static bool is_sent_remark(const rio_files *files, rio_span statement) {
  rio_input as_file = {files->text.items, files->text.count, RIO_LEX_FILE};
  uint32_t line_start = files->line_starts.items[rioL_files_line(files, statement.begin)];
  return !(files->options & RIO_LEX_FILE) &&
         rioL_dropped_line(&as_file, line_start) == RIO_TOKEN_REMARK;
}

void rioA_advise(const rio_check_job *job, const rio_files *files, rio_span statement,
                 rio_finding *error, rio_advice *advice) {
  if (files->files.count == 0 || files->text.count > RIO_LARGE_PROGRAM || job->heap->failed) return;
  if (is_sent_remark(files, statement)) {
    error->message = "only the download tool drops REM lines, and this one was sent by a plain DL";
    error->fix = "write `'` for REM, or send what `riovm pack` prints";
    return;
  }
  rio_review r;
  rioA_review_files(&r, job, files);
  if (!job->heap->failed && !take_own_finding(&r, statement, error, advice))
    name_distant_cause(&r, error, advice);
  rioA_review_end(&r);
  /* Advice is a courtesy, and the lack of memory for it is no failure of the caller's. */
  job->heap->failed = false;
}

void rioA_advise_line(const rio_check_job *job, const char *line,
                      const rio_surroundings *surroundings, rio_finding *error,
                      rio_advice *advice) {
  if (job->heap->failed) return;
  rio_arena words = {.heap = job->heap};
  rio_checker c;
  rioA_begin_pass(&c, job, &words);
  rioA_judge_line(&c, line, surroundings);
  for (uint32_t i = 0; i < c.findings.count && !job->heap->failed; i++) {
    if (!is_same_fault(&c.findings.items[i], error)) continue;
    take_words(&c.findings.items[i].finding, error, advice);
    break;
  }
  rioA_end_pass(&c);
  rioC_arena_free(&words);
  job->heap->failed = false;
}
