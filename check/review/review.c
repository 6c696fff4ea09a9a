/* The passes of a review: over the files, over each draft that mends them, and over each trial. */
#include <string.h>

#include "check/review/review.h"

/* A line may have a slip that shows only when another has been mended. */
enum { MOST_ROUNDS = 4 };

/* What the passes after the first may cost between them, in bytes of text. A pass also costs what
 * it spent on hints. */
enum { MOST_WORK = 4 << 20, PASS_COST = 1000, HINT_COST = 4 };

static void begin(rio_review *r, const rio_check_job *job, const rio_files *files) {
  *r = (rio_review){.job = job, .heap = job->heap, .words.heap = job->heap, .work_left = MOST_WORK};
  r->draft = (rio_draft){.heap = job->heap, .files = files ? files : &r->own_files};
}

void rioA_review_end(rio_review *r) {
  rioA_draft_free(&r->draft);
  rioL_files_free(r->heap, &r->own_files);
  RIO_CLEAR(r->heap, &r->findings);
  rioC_arena_free(&r->words);
}

void rioA_review_note(rio_review *r, rio_rule_id rule, rio_span span, const char *message,
                      const char *fix) {
  rio_kept_finding note = {.finding = {rule, RIO_E_NONE, span, rioA_save(&r->words, message),
                                       fix ? rioA_save(&r->words, fix) : NULL},
                           .severity = RIO_NOTE,
                           .program_line = -1};
  r->findings.count = r->settled;
  if (RIO_PUSH(r->heap, &r->findings, note)) r->settled++;
}

/* ---- From a draft back to the files ---------------------------------------------------------- */

/* Whether a finding may be the stand-in's fault. It is if it is about nothing else, and so is a
 * missing label with one in its name. */
static bool blames_guess(const rio_draft *draft, const rio_finding *finding) {
  rio_span span = finding->span;
  for (uint32_t i = rioA_draft_patch_from(draft, span.begin + 1); i < draft->patches.count; i++) {
    rio_span guess = draft->patches.items[i].change.span;
    if (guess.begin >= span.end) break;
    bool is_whole = span.begin >= guess.begin && span.end <= guess.end;
    if (draft->patches.items[i].kind == RIO_PATCH_GUESS &&
        (is_whole || finding->rule == RIO_RULE_UNKNOWN_LABEL))
      return true;
  }
  return false;
}

/* Whether a patch lies in a span or touches it: a fix, or else one of any other kind. */
static bool is_patched(const rio_draft *draft, rio_span span, bool by_fix) {
  for (uint32_t i = rioA_draft_patch_from(draft, span.begin); i < draft->patches.count; i++) {
    const rio_patch *patch = &draft->patches.items[i];
    if (patch->change.span.begin > span.end) break;
    if ((patch->kind == RIO_PATCH_FIX) == by_fix) return true;
  }
  return false;
}

/* Whether a change writes letters or digits of its own, and not just the old ones in another
 * case. */
static bool adds_words(const char *files_text, rio_change change) {
  uint32_t old = change.span.begin;
  for (const char *next = change.text; *next; next++) {
    if (!rioL_is_word(*next) || *next == '_') continue;
    while (old < change.span.end && rioA_upper(files_text[old]) != rioA_upper(*next)) old++;
    if (old == change.span.end) return true;
    old++;
  }
  return false;
}

/* A change to a draft is one to the files too, unless it touches a patch or may copy a stand-in.
 * A backup is never edited. */
static rio_change change_in_files(const rio_review *r, rio_change change, rio_span statement) {
  const rio_draft *draft = &r->draft;
  rio_change made = {rioA_draft_origin(draft, change.span), change.text};
  bool is_same = made.span.end - made.span.begin == change.span.end - change.span.begin;
  if (r->is_backup || !is_same || !rioA_draft_is_free(draft, made.span)) return (rio_change){0};
  bool is_within = made.span.begin >= statement.begin && !strchr(made.text, '\n');
  if (is_within && is_patched(draft, statement, false) &&
      adds_words(draft->files->text.items, made))
    return (rio_change){0};
  return made;
}

/* Replaces what the pass before found, and the draft has not dealt with. */
static void adopt(rio_review *r, const rio_checker *c) {
  r->usage = c->usage;
  r->findings.count = r->settled;
  for (uint32_t i = 0; i < c->findings.count; i++) {
    rio_kept_finding kept = c->findings.items[i];
    kept.finding.span = rioA_draft_origin(&r->draft, kept.finding.span);
    kept.statement = rioA_draft_origin(&r->draft, kept.statement);
    if (kept.change.text) kept.change = change_in_files(r, kept.change, kept.statement);
    kept.is_second = kept.change.text && is_patched(&r->draft, kept.statement, true);
    if (blames_guess(&r->draft, &kept.finding)) continue;
    if (!RIO_PUSH(r->heap, &r->findings, kept)) return;
  }
}

/* The pass must then be ended. */
static void pass_over(rio_review *r, rio_draft *draft, rio_arena *words, rio_checker *c) {
  rio_source source = rioA_draft_write(draft);
  rioA_begin_pass(c, r->job, words);
  if (!r->heap->failed) rioA_judge_source(c, &source, !(draft->files->options & RIO_LEX_FILE));
  int64_t hints = RIO_HINT_BUDGET - (c->budget > 0 ? c->budget : 0);
  r->work_left -= PASS_COST + draft->text.count + HINT_COST * hints;
}

static void check_draft(rio_review *r) {
  rio_checker c;
  pass_over(r, &r->draft, &r->words, &c);
  if (!r->heap->failed) adopt(r, &c);
  rioA_end_pass(&c);
}

/* ---- Mending --------------------------------------------------------------------------------- */

static bool is_mendable(const rio_kept_finding *kept) {
  return kept->severity == RIO_ERROR && kept->change.text && kept->certainty == RIO_CERTAIN;
}

/* Patches the draft with each certain fix of an error, and says whether there was one. Of two that
 * touch, the second waits for the next round. */
static bool mend(rio_review *r) {
  rio_kept_finding *all = r->findings.items;
  const uint32_t first = r->settled;
  for (uint32_t i = first; i < r->findings.count; i++) {
    if (!is_mendable(&all[i])) continue;
    if (r->settled > first && all[i].change.span.begin <= all[r->settled - 1].change.span.end)
      continue;
    rioA_draft_patch(&r->draft, RIO_PATCH_FIX, all[i].change.span, all[i].change.text);
    all[r->settled] = all[i];
    all[r->settled].is_mended = true;
    r->settled++;
  }
  return r->settled > first;
}

static void mend_all(rio_review *r) {
  for (int round = 0; round < MOST_ROUNDS && !r->heap->failed && mend(r); round++) check_draft(r);
  /* A statement's second fix is offered once its first has been made. */
  for (uint32_t i = 0; i < r->findings.count; i++)
    if (r->findings.items[i].is_second) r->findings.items[i].change.text = NULL;
}

void rioA_review_files(rio_review *r, const rio_check_job *job, const rio_files *files) {
  begin(r, job, files);
  check_draft(r);
  mend_all(r);
}

/* ---- Trials ---------------------------------------------------------------------------------- */

static bool is_alike(const rio_files *files, const rio_finding *a, const rio_finding *b) {
  return a->rule == b->rule &&
         rioL_files_line(files, a->span.begin) == rioL_files_line(files, b->span.begin);
}

/* Whether each finding of a trial was there before, and is none of the `size` from `first`. The
 * findings that it has matched are marked in `is_matched`. */
static bool is_improvement(rio_review *r, const rio_draft *draft, const rio_checker *trial,
                           uint32_t first, uint32_t size, bool *is_matched) {
  const rio_kept_finding *all = r->findings.items;
  for (uint32_t i = 0; i < r->findings.count; i++)
    is_matched[i] = all[i].is_mended || (i >= first && i < first + size);
  for (uint32_t i = 0; i < trial->findings.count; i++) {
    rio_finding found = trial->findings.items[i].finding;
    found.span = rioA_draft_origin(draft, found.span);
    if (blames_guess(draft, &found)) continue;
    uint32_t old = 0;
    while (old < r->findings.count &&
           (is_matched[old] || !is_alike(draft->files, &all[old].finding, &found)))
      old++;
    r->work_left -= old;
    if (old == r->findings.count || r->work_left < 0) return false;
    is_matched[old] = true;
  }
  return true;
}

/* Copies the review's patches, and adds a group's changes. False if any two of those clash. */
static bool prepare_trial(const rio_review *r, uint32_t first, uint32_t size, rio_draft *draft) {
  const rio_change *last = NULL;
  RIO_COPY(r->heap, &draft->patches, &r->draft.patches);
  for (const rio_kept_finding *kept = r->findings.items + first; size > 0; size--, kept++) {
    if (!kept->change.text || kept->is_mended) continue;
    if (!rioA_draft_is_free(&r->draft, kept->change.span)) return false;
    if (last && kept->change.span.begin <= last->span.end) return false;
    rioA_draft_patch(draft, RIO_PATCH_FIX, kept->change.span, kept->change.text);
    last = &kept->change;
  }
  return !r->heap->failed;
}

static bool passes_trial(rio_review *r, uint32_t first, uint32_t size) {
  rio_draft draft = {.heap = r->heap, .files = r->draft.files};
  bool *is_matched = rioC_alloc(r->heap, r->findings.count * sizeof *is_matched);
  bool passed = false;
  if (is_matched && prepare_trial(r, first, size, &draft)) {
    rio_arena words = {.heap = r->heap};
    rio_checker trial;
    pass_over(r, &draft, &words, &trial);
    passed = !r->heap->failed && is_improvement(r, &draft, &trial, first, size, is_matched);
    rioA_end_pass(&trial);
    rioC_arena_free(&words);
  }
  rioC_release(r->heap, is_matched);
  rioA_draft_free(&draft);
  return passed;
}

/* Takes the changes from each group whose fix fails its trial, or comes too late to have one. */
static void try_fixes(rio_review *r) {
  rio_kept_finding *all = r->findings.items;
  for (uint32_t first = 0, size; first < r->findings.count && !r->heap->failed; first += size) {
    size = rioA_group_size(&r->findings, first);
    bool is_untried = false;
    for (uint32_t i = first; i < first + size; i++)
      if (all[i].change.text && !all[i].is_mended) is_untried = true;
    if (!is_untried || (r->work_left > 0 && passes_trial(r, first, size))) continue;
    for (uint32_t i = first; i < first + size; i++) all[i].change.text = NULL;
  }
}

/* ---- The whole ------------------------------------------------------------------------------- */

/* The first pass reads the files, and the review keeps them for the others. */
static void check_source(rio_review *r, const rio_source *source) {
  rio_checker c;
  rioA_begin_pass(&c, r->job, &r->words);
  rioA_judge_source(&c, source, false);
  r->own_files = c.download.files;
  c.download.files = (rio_files){0};
  if (!r->heap->failed) adopt(r, &c);
  rioA_end_pass(&c);
}

/* A rule's first finding, or NULL. */
static const rio_finding *found_by(const rio_review *r, rio_rule_id rule) {
  for (uint32_t i = 0; i < r->findings.count; i++)
    if (r->findings.items[i].finding.rule == rule) return &r->findings.items[i].finding;
  return NULL;
}

/* Patches a file that is not yet a program, and says whether it did. */
static bool fill_in(rio_review *r) {
  const rio_finding *backup = found_by(r, RIO_RULE_BACKUP);
  if (!r->job->definitions || found_by(r, RIO_RULE_INPUT)) return false;
  if (backup) return rioA_open_backup(r, backup->span);
  return (*r->job->definitions || found_by(r, RIO_RULE_TEMPLATE)) && rioA_fill_template(r);
}

static rio_status conclude(rio_review *r) {
  rioA_review_end(r);
  if (r->heap->failed) return RIO_NO_MEMORY;
  return r->usage.errors ? RIO_REFUSED : RIO_OK;
}

rio_status rioA_check_program(const rio_check_job *job, const rio_source *source,
                              rio_usage *usage) {
  rio_review r;
  begin(&r, job, NULL);
  check_source(&r, source);
  if (!r.heap->failed && fill_in(&r)) check_draft(&r);
  mend_all(&r);
  if (!r.heap->failed) rioA_fold(&r.findings);
  if (job->skips_trials) r.work_left = 0;
  try_fixes(&r);
  if (!r.heap->failed) rioA_deliver(&r, NULL);
  *usage = r.usage;
  return conclude(&r);
}

rio_status rioA_check_line(const rio_check_job *job, const char *line,
                           const rio_surroundings *surroundings) {
  rio_review r;
  rio_checker c;
  begin(&r, job, NULL);
  rioA_begin_pass(&c, job, &r.words);
  rioA_judge_line(&c, line, surroundings);
  r.findings = c.findings;
  c.findings = (rio_findings){0};
  rioA_end_pass(&c);
  if (!r.heap->failed) rioA_deliver(&r, line);
  return conclude(&r);
}
