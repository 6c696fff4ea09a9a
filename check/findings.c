/* Findings are kept until every rule is done, so that they can be told in the file's order. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "check/checker.h"
#include "core/digest.h"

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

rio_span rioA_line_around(const rio_checker *c, uint32_t offset) {
  if (!c->listing) return (rio_span){0, c->input.length};
  const rio_files *files = &c->listing->files;
  uint32_t line = rioL_files_line(files, offset);
  bool is_last = line + 1 == files->line_starts.count;
  uint32_t next = is_last ? files->text.count : files->line_starts.items[line + 1];
  return (rio_span){files->line_starts.items[line], next - 1};
}

const char *rioA_save(rio_arena *words, const char *text) {
  size_t size = strlen(text) + 1;
  char *saved = rioC_arena_alloc(words, size);
  return saved ? memcpy(saved, text, size) : "";
}

uint64_t rioA_cause_of(const char *text) {
  rio_digest digest = {0};
  rioC_digest_bytes(&digest, text, strlen(text));
  return digest.value | RIO_ONE_CAUSE;
}

rio_kept_finding *rioA_keep(rio_checker *c, const rio_finding *finding) {
  RIO_ASSERT(finding->message && *finding->message);
  bool has_line = c->listing && c->statement;
  rio_kept_finding kept = {.finding = *finding,
                           .severity = rio_rule_at(finding->rule)->severity,
                           .statement = c->statement ? c->statement->span : finding->span,
                           .program_line = has_line ? (int)c->statement->line : -1,
                           .order = c->findings.count};
  if (c->kept[finding->rule] == RIO_MOST_OF_A_RULE || (c->allowed & RIO_RULE_BIT(finding->rule)))
    return NULL;
  c->kept[finding->rule]++;
  kept.finding.message = rioA_save(c->words, finding->message);
  kept.finding.fix = finding->fix && *finding->fix ? rioA_save(c->words, finding->fix) : NULL;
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

/* Leaves out the characters that both texts start or end with, so that an edit touches no more than
 * it must. Gives the length of what is left of `*text`. */
static size_t trim(const char *old, rio_span *span, const char **text) {
  size_t length = strlen(*text), old_length = span->end - span->begin, same = 0;
  old += span->begin;
  while (same < length && same < old_length && old[same] == (*text)[same]) same++;
  while (same > 0 && !rioL_starts_character(old[same])) same--;
  size_t tail = 0;
  while (same + tail < length && same + tail < old_length &&
         old[old_length - tail - 1] == (*text)[length - tail - 1])
    tail++;
  while (tail > 0 && !rioL_starts_character(old[old_length - tail])) tail--;
  *span = (rio_span){span->begin + (uint32_t)same, span->end - (uint32_t)tail};
  *text += same;
  return length - same - tail;
}

void rioA_offer(rio_checker *c, rio_kept_finding *kept, rio_certainty certainty, rio_span span,
                const char *text) {
  if (!kept || !c->listing || c->input.length > RIO_LARGE_PROGRAM ||
      memchr(c->input.text + span.begin, '\n', span.end - span.begin))
    return;
  kept->title = rioA_save(c->words, *text ? rioA_say("write `%s`", text).text : "delete it");
  kept->certainty = certainty;
  size_t length = trim(c->input.text, &span, &text);
  char *saved = rioC_arena_alloc(c->words, length + 1);
  if (saved) kept->change = (rio_change){span, memcpy(saved, text, length)};
}

bool rioA_is_allowed(const rio_checker *c, rio_rule_id rule, rio_span span) {
  rio_rule_set allowed = c->allowed;
  if (c->allowed_by_line)
    allowed |= c->allowed_by_line[rioL_files_line(&c->listing->files, span.begin)];
  return (allowed & RIO_RULE_BIT(rule)) != 0;
}

bool rioA_is_earlier(const void *first, const void *second) {
  const rio_kept_finding *a = first, *b = second;
  if (a->finding.span.begin == b->finding.span.begin) return a->order < b->order;
  return a->finding.span.begin < b->finding.span.begin;
}

void rioA_settle_findings(rio_checker *c) {
  rio_kept_finding *all = c->findings.items;
  uint32_t count = 0;
  RIO_SORT(&c->findings, rioA_is_earlier);
  for (uint32_t i = 0; i < c->findings.count; i++) {
    const rio_finding *finding = &all[i].finding, *last = count ? &all[count - 1].finding : NULL;
    /* The parser stumbles again on a character that the download has already named. */
    bool repeats =
        last && last->rule == RIO_RULE_CHARACTER && last->span.begin == finding->span.begin;
    if (repeats || rioA_is_allowed(c, finding->rule, finding->span)) continue;
    if (c->listing) all[i].line = rioA_line_of(c, finding->span.begin);
    all[count] = all[i];
    count++;
  }
  c->findings.count = count;
}
