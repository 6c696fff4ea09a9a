/* Findings become diagnostics: spans become places, and a group gets its count and its edits. */
#include <string.h>

#include "check/review/review.h"

enum { MOST_REPEATS = 1000, MOST_LINES_NAMED = 6 };

/* Each place on a line is found by counting from the one before, which on a longer line than this
 * would take too long for every group to do. */
enum { LONGEST_LINE_OF_REPEATS = 1 << 16 };

typedef struct messenger {
  rio_review *review;
  const rio_files *files;
  const char *line; /* a terminal line, in place of the files */
  RIO_LIST(rio_place) repeats;
  RIO_LIST(rio_edit) edits;
  rio_bytes message;
} messenger;

/* A place, with the offset at which it begins. All zeroes is before the first. */
typedef struct cursor {
  rio_place place;
  uint32_t offset;
} cursor;

/* The place of a span. If the cursor is earlier on the same line, this counts on from there, so
 * that a long line with many findings is read once. */
static rio_place move_to(const messenger *m, cursor *at, rio_span span) {
  const char *text = m->line ? m->line : m->files->text.items;
  rio_place *place = &at->place;
  size_t line_end = place->text ? (size_t)(place->text - text) + place->text_length : 0;
  if (place->text && at->offset <= span.begin && span.begin <= line_end) {
    size_t end = span.end < line_end ? span.end : line_end;
    place->column += rioL_characters(text + at->offset, span.begin - at->offset);
    place->length = end > span.begin ? rioL_characters(text + span.begin, end - span.begin) : 0;
  } else {
    *place = m->line ? rioL_text_place("command", m->line, strlen(m->line), span)
                     : rioL_files_place(m->files, span);
  }
  at->offset = span.begin;
  return *place;
}

static void list_repeats(messenger *m, const rio_kept_finding *group, uint32_t size, cursor at) {
  m->repeats.count = 0;
  for (uint32_t i = 1; i < size && m->repeats.count < MOST_REPEATS; i++) {
    if (at.place.text_length > LONGEST_LINE_OF_REPEATS) return;
    rio_place place = move_to(m, &at, group[i].finding.span);
    place.program_line = group[i].program_line;
    m->repeats.items[m->repeats.count++] = place;
  }
}

/* False if the group has no fix that a tool can make. */
static bool list_edits(messenger *m, const rio_kept_finding *group, uint32_t size, cursor at,
                       rio_correction *correction) {
  *correction = (rio_correction){.is_certain = true, .edits = m->edits.items};
  uint32_t edited = 0; /* where the latest edit ends */
  for (const rio_kept_finding *kept = group; kept < group + size; kept++) {
    if (!kept->change.text || kept->change.span.begin < edited) continue;
    edited = kept->change.span.end;
    rio_place place = move_to(m, &at, kept->change.span);
    m->edits.items[correction->edit_count++] = (rio_edit){
        place.file,       place.line, place.column, place.line, place.column + place.length,
        kept->change.text};
    correction->title = correction->title ? "fix each of them" : kept->title;
    if (kept->certainty != RIO_CERTAIN) correction->is_certain = false;
  }
  return correction->edit_count > 0;
}

static uint32_t file_of(const messenger *m, const rio_kept_finding *kept) {
  return rioL_files_file(m->files, rioL_files_line(m->files, kept->finding.span.begin));
}

/* Gives the count of a group, and the first of its other lines that are in the same file. */
static rio_text describe_repeats(const messenger *m, const rio_kept_finding *group, uint32_t size) {
  rio_text lines = {""};
  int named = 0;
  for (uint32_t i = 1; i < size && named <= MOST_LINES_NAMED; i++) {
    bool is_elsewhere = file_of(m, &group[i]) != file_of(m, group);
    if (!is_elsewhere && group[i].line == group[i - 1].line) continue;
    named = is_elsewhere ? MOST_LINES_NAMED + 1 : named + 1;
    if (named <= MOST_LINES_NAMED)
      rioA_add(&lines, "%s%d", named > 1 ? ", " : "", group[i].line - m->review->lines_above);
    else if (*lines.text)
      rioA_add(&lines, ", ...");
  }
  rio_text said =
      rioA_say("; %u%s in all", (unsigned)size, size >= RIO_MOST_OF_A_RULE ? " or more" : "");
  if (*lines.text) rioA_add(&said, ", also on line%s %s", named > 1 ? "s" : "", lines.text);
  return said;
}

static const char *message_for(messenger *m, const rio_kept_finding *group, uint32_t size) {
  rio_text more = {""};
  if (m->review->is_backup && group->line > 0)
    more = rioA_say("; it is on line %d of the program", group->line - m->review->lines_above);
  if (size > 1 && group->cause != RIO_ONE_LIST)
    rioA_add(&more, "%s", describe_repeats(m, group, size).text);
  if (!*more.text) return group->finding.message;
  m->message.count = 0;
  rioC_bytes_append(m->review->heap, &m->message, group->finding.message,
                    strlen(group->finding.message));
  rioC_bytes_append(m->review->heap, &m->message, more.text, strlen(more.text));
  return m->message.items;
}

static void tell(messenger *m, const rio_kept_finding *group, uint32_t size, cursor *at) {
  const rio_check_job *job = m->review->job;
  rio_diagnostic diagnostic =
      rioC_diagnostic_of(&group->finding, move_to(m, at, group->finding.span));
  rio_correction correction;
  list_repeats(m, group, size, *at);
  diagnostic.severity = group->severity;
  diagnostic.message = message_for(m, group, size);
  diagnostic.place.program_line = group->program_line;
  diagnostic.correction = list_edits(m, group, size, *at, &correction) ? &correction : NULL;
  diagnostic.repeats = m->repeats.items;
  diagnostic.repeat_count = (int)m->repeats.count;
  job->report(job->user, &diagnostic);
}

/* All that telling needs is taken beforehand, so that a host hears everything or nothing. */
static bool reserve(messenger *m) {
  const rio_findings *findings = &m->review->findings;
  rio_heap *heap = m->review->heap;
  uint32_t largest = 0;
  size_t longest = 0;
  for (uint32_t first = 0, size; first < findings->count; first += size) {
    size = rioA_group_size(findings, first);
    size_t length = strlen(findings->items[first].finding.message);
    if (size > largest) largest = size;
    if (length > longest) longest = length;
  }
  return RIO_RESERVE(heap, &m->repeats, largest < MOST_REPEATS ? largest : MOST_REPEATS) &&
         RIO_RESERVE(heap, &m->edits, largest) &&
         RIO_RESERVE(heap, &m->message, longest + sizeof(rio_text));
}

void rioA_deliver(rio_review *review, const char *line) {
  const rio_findings *findings = &review->findings;
  messenger m = {.review = review, .files = review->draft.files, .line = line};
  cursor at = {0};
  bool is_ready = findings->count > 0 && reserve(&m);
  for (uint32_t first = 0, size; is_ready && first < findings->count; first += size) {
    const rio_kept_finding *group = &findings->items[first];
    size = rioA_group_size(findings, first);
    if (group->severity == RIO_ERROR) review->usage.errors++;
    if (group->severity == RIO_WARNING) review->usage.warnings++;
    if (review->job->report) tell(&m, group, size, &at);
  }
  RIO_CLEAR(review->heap, &m.repeats);
  RIO_CLEAR(review->heap, &m.edits);
  RIO_CLEAR(review->heap, &m.message);
}
