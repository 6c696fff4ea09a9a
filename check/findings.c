/* Findings are kept until every pass is done, so that they can be told in the file's order. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "check/checker.h"

rio_text rioA_quote(const rio_checker *c, rio_span span) {
  rio_text quoted;
  rioL_spell(&c->input, span, RIO_CONTEXT_CODE, quoted.text, sizeof quoted.text);
  return quoted;
}

int rioA_line_of(const rio_checker *c, uint32_t offset) {
  RIO_ASSERT(c->listing);
  const rio_files *files = &c->listing->files;
  uint32_t line = rioL_files_line(files, offset);
  return (int)(line - files->files.items[rioL_files_file(files, line)].first_line) + 1;
}

static const char *copy(rio_checker *c, const char *text) {
  if (!text || !*text) return NULL;
  size_t size = strlen(text) + 1;
  char *kept = rioC_arena_alloc(&c->words, size);
  if (kept) memcpy(kept, text, size);
  return kept;
}

rio_kept_finding *rioA_keep(rio_checker *c, const rio_finding *finding) {
  RIO_ASSERT(finding->message && *finding->message);
  bool has_line = c->listing && c->statement;
  rio_kept_finding kept = {.finding = *finding,
                           .severity = rio_rule_at(finding->rule)->severity,
                           .program_line = has_line ? (int)c->statement->line : -1,
                           .order = c->findings.count};
  kept.finding.message = copy(c, finding->message);
  kept.finding.fix = copy(c, finding->fix);
  if (!RIO_PUSH(c->heap, &c->findings, kept)) return NULL;
  return &c->findings.items[kept.order];
}

rio_kept_finding *rioA_flag(rio_checker *c, rio_rule_id rule, rio_error code, rio_span span,
                            const char *fix, const char *format, ...) {
  rio_text message;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message.text, sizeof message.text, format, arguments);
  va_end(arguments);
  return rioA_keep(c, &(rio_finding){rule, code, span, message.text, fix});
}

void rioA_offer(rio_checker *c, rio_kept_finding *kept, rio_certainty certainty, rio_span span,
                const char *text) {
  if (!kept || !c->listing || memchr(c->input.text + span.begin, '\n', span.end - span.begin))
    return;
  rio_change *change = rioC_arena_alloc(&c->words, sizeof *change);
  if (!change) return;
  *change = (rio_change){span, *text ? copy(c, text) : "", NULL};
  kept->changes = change;
  kept->title = copy(c, rioA_say("write `%s`", text).text);
  kept->certainty = certainty;
}

static bool comes_before(const rio_kept_finding *a, const rio_kept_finding *b) {
  uint32_t first = a->finding.span.begin, second = b->finding.span.begin;
  return first != second ? first < second : a->order < b->order;
}

static void swap(rio_kept_finding *a, rio_kept_finding *b) {
  rio_kept_finding held = *a;
  *a = *b;
  *b = held;
}

/* Moves an item down the heap until it comes before neither of its children. */
static void sift(rio_kept_finding *all, size_t at, size_t count) {
  while (2 * at + 1 < count) {
    size_t child = 2 * at + 1;
    if (child + 1 < count && comes_before(&all[child], &all[child + 1])) child++;
    if (!comes_before(&all[at], &all[child])) return;
    swap(&all[at], &all[child]);
    at = child;
  }
}

/* A heap sort, because qsort may take memory that the host did not give. */
static void sort(rio_kept_finding *all, size_t count) {
  for (size_t parents = count / 2; parents > 0; parents--) sift(all, parents - 1, count);
  for (size_t unsorted = count; unsorted > 1; unsorted--) {
    swap(&all[0], &all[unsorted - 1]);
    sift(all, 0, unsorted - 1);
  }
}

static bool is_allowed(const rio_checker *c, const rio_finding *finding) {
  rio_rule_set allowed = c->allowed;
  if (c->allowed_by_line)
    allowed |= c->allowed_by_line[rioL_files_line(&c->listing->files, finding->span.begin)];
  return (allowed & RIO_RULE_BIT(finding->rule)) != 0;
}

/* The place of a span. If the last place, which began at the offset `from`, is on the same line,
 * this counts on from there, so that a long line with many findings is read once. */
static rio_place place_after(const rio_checker *c, rio_place last, uint32_t from, rio_span span) {
  RIO_ASSERT(from <= span.begin);
  size_t line_end = last.text ? (size_t)(last.text - c->input.text) + last.text_length : 0;
  if (!last.text || span.begin > line_end)
    return c->listing ? rioL_files_place(&c->listing->files, span)
                      : rioL_text_place("command", c->input.text, c->input.length, span);
  size_t end = span.end < line_end ? span.end : line_end;
  last.column += rioL_characters(c->input.text + from, span.begin - from);
  last.length =
      end > span.begin ? rioL_characters(c->input.text + span.begin, end - span.begin) : 0;
  return last;
}

void rioA_deliver(rio_checker *c) {
  sort(c->findings.items, c->findings.count);
  rio_place place = {0};
  const rio_finding *last = NULL;
  for (uint32_t i = 0; i < c->findings.count; i++) {
    const rio_kept_finding *entry = &c->findings.items[i];
    const rio_finding *finding = &entry->finding;
    /* The parser stumbles again on a character that the download has already named. */
    bool repeats =
        last && last->rule == RIO_RULE_CHARACTER && last->span.begin == finding->span.begin;
    if (repeats || is_allowed(c, finding)) continue;
    if (entry->severity == RIO_ERROR) c->usage.errors++;
    if (entry->severity == RIO_WARNING) c->usage.warnings++;
    place = place_after(c, place, last ? last->span.begin : 0, finding->span);
    place.program_line = entry->program_line;
    last = finding;
    rio_diagnostic diagnostic = rioC_diagnostic_of(finding, place);
    diagnostic.severity = entry->severity;
    rio_edit edit;
    rio_correction correction = {entry->title, entry->certainty == RIO_CERTAIN, &edit, 1};
    if (entry->changes) {
      rio_place at = rioL_files_place(&c->listing->files, entry->changes->span);
      edit = (rio_edit){
          at.file, at.line, at.column, at.line, at.column + at.length, entry->changes->text};
      diagnostic.correction = &correction;
    }
    if (c->job->report) c->job->report(c->job->user, &diagnostic);
  }
}
