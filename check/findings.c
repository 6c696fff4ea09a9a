/* Findings are kept until every pass is done, so that they can be told in the file's order. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "check/checker.h"

rio_text rio_say(const char *format, ...) {
  rio_text said;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(said.text, sizeof said.text, format, arguments);
  va_end(arguments);
  return said;
}

rio_text rio_text_of(const char *string) {
  rio_text copy;
  size_t length = strlen(string);
  if (length >= sizeof copy.text) length = sizeof copy.text - 1;
  memcpy(copy.text, string, length);
  copy.text[length] = '\0';
  return copy;
}

void rio_add(rio_text *text, const char *format, ...) {
  size_t length = strlen(text->text);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text->text + length, sizeof text->text - length, format, arguments);
  va_end(arguments);
}

rio_text rio_quote(const rio_checker *c, rio_span span) {
  rio_text quoted;
  rio_spell(&c->input, span, RIO_CONTEXT_CODE, quoted.text, sizeof quoted.text);
  return quoted;
}

rio_text rio_code_of(const char *statement) {
  rio_text code = rio_text_of(statement);
  rio_mask(code.text);
  return code;
}

rio_token_kind rio_first_kind(const char *text) {
  rio_input input = rio_line_input(text);
  return rio_scan_first(&input, 0).kind;
}

int rio_line_of(const rio_checker *c, uint32_t offset) {
  const rio_files *files = &c->listing->files;
  uint32_t line = rio_files_line(files, offset);
  return (int)(line - files->files.items[rio_files_file(files, line)].first_line) + 1;
}

static const char *copy(rio_checker *c, const char *text) {
  if (!text || !*text) return NULL;
  char *kept = rio_arena_alloc(&c->words, strlen(text) + 1);
  return kept ? memcpy(kept, text, strlen(text) + 1) : NULL;
}

rio_kept_finding *rio_keep(rio_checker *c, const rio_finding *finding) {
  rio_kept_finding entry = {.finding = *finding,
                            .severity = rio_rule_at(finding->rule)->severity,
                            .program_line =
                                c->listing && c->statement ? (int)c->statement->line : -1,
                            .order = c->entries.count};
  entry.finding.message = copy(c, finding->message);
  entry.finding.fix = copy(c, finding->fix);
  return RIO_PUSH(c->heap, &c->entries, entry) ? &c->entries.items[entry.order] : NULL;
}

rio_kept_finding *rio_flag(rio_checker *c, rio_rule_id rule, rio_error code, rio_span span,
                           const char *fix, const char *format, ...) {
  rio_text message;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message.text, sizeof message.text, format, arguments);
  va_end(arguments);
  return rio_keep(c, &(rio_finding){rule, code, span, message.text, fix});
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

static void sift(rio_kept_finding *all, size_t at, size_t count) {
  for (size_t child; (child = 2 * at + 1) < count; at = child) {
    if (child + 1 < count && comes_before(&all[child], &all[child + 1])) child++;
    if (!comes_before(&all[at], &all[child])) return;
    swap(&all[at], &all[child]);
  }
}

/* A heap sort, because qsort may take memory that the host did not give. */
static void sort(rio_kept_finding *all, size_t count) {
  for (size_t i = count / 2; i-- > 0;) sift(all, i, count);
  while (count-- > 1) {
    swap(&all[0], &all[count]);
    sift(all, 0, count);
  }
}

static bool is_allowed(const rio_checker *c, const rio_finding *finding) {
  rio_rule_set allowed = c->allowed;
  if (c->allowed_by_line)
    allowed |= c->allowed_by_line[rio_files_line(&c->listing->files, finding->span.begin)];
  return (allowed & RIO_RULE_BIT(finding->rule)) != 0;
}

/* Counts on from the last place if it is on the same line, so that a long one is read once. */
static rio_place place_after(const rio_checker *c, rio_place last, uint32_t from, rio_span span) {
  size_t line_end = last.text ? (size_t)(last.text - c->input.text) + last.text_length : 0;
  if (!last.text || span.begin > line_end)
    return c->listing ? rio_files_place(&c->listing->files, span)
                      : rio_text_place("command", c->input.text, c->input.length, span);
  size_t end = span.end < line_end ? span.end : line_end;
  last.column += rio_characters(c->input.text + from, span.begin - from);
  last.length = end > span.begin ? rio_characters(c->input.text + span.begin, end - span.begin) : 0;
  return last;
}

void rio_deliver(rio_checker *c) {
  sort(c->entries.items, c->entries.count);
  rio_place place = {0};
  const rio_finding *last = NULL;
  for (uint32_t i = 0; i < c->entries.count; i++) {
    const rio_kept_finding *entry = &c->entries.items[i];
    const rio_finding *finding = &entry->finding;
    /* The parser stumbles again on a character that the download has already named. */
    bool repeats =
        last && last->rule == RIO_RULE_CHARACTER && last->span.begin == finding->span.begin;
    if (repeats || is_allowed(c, finding)) continue;
    c->usage.errors += entry->severity == RIO_ERROR;
    c->usage.warnings += entry->severity == RIO_WARNING;
    place = place_after(c, place, last ? last->span.begin : 0, finding->span);
    place.program_line = entry->program_line;
    last = finding;
    rio_diagnostic diagnostic = rio_diagnostic_of(finding, place);
    diagnostic.severity = entry->severity;
    if (c->job->report) c->job->report(c->job->user, &diagnostic);
  }
}
