/* Holds a program to its model's lines and width, compressing it no further than it needs. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lexer/source/download.h"

enum { MOST_REPORTS = 100 };

/* How a listing goes past the model's limits. */
typedef struct excess {
  int lines, wide_lines;
  int width;     /* of the first line that is too wide */
  rio_span span; /* the part of it that is, or else the first line too many */
} excess;

void rio_job_report(rio_job *job, rio_rule_id rule, rio_error code, rio_span span, const char *fix,
                    const char *format, ...) {
  if (rio_rule_at(rule)->severity == RIO_ERROR) job->refused = true;
  if (job->reports[rule] == MOST_REPORTS) return;
  job->reports[rule]++;
  char message[RIO_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  const rio_reporter *reporter = &job->download->reporter;
  rio_finding finding = {rule, code, span, message, fix};
  if (reporter->report) reporter->report(reporter->self, &finding);
}

bool rio_listing_add(rio_heap *heap, rio_listing *listing, const char *bytes, uint32_t length,
                     uint32_t origin) {
  if (!RIO_RESERVE(heap, &listing->origins, length + 1) ||
      !rio_bytes_append(heap, &listing->text, bytes, length))
    return false;
  uint32_t *origins = listing->origins.items + listing->origins.count;
  for (uint32_t i = 0; i < length; i++) origins[i] = origin + i;
  listing->origins.count += length;
  return true;
}

static bool index_lines(rio_heap *heap, rio_listing *listing) {
  if (heap->failed || !rio_listing_add(heap, listing, "", 0, 0)) return false;
  const char *text = listing->text.items;
  for (uint32_t at = 0; at < listing->text.count;) {
    if (!RIO_PUSH(heap, &listing->line_starts, at)) return false;
    uint32_t end =
        (uint32_t)((const char *)memchr(text + at, '\n', listing->text.count - at) - text);
    /* A line has no more characters than bytes, so most need no counting. */
    int width = end - at > (uint32_t)listing->width ? rio_characters(text + at, end - at) : 0;
    if (width > listing->width) listing->width = width;
    at = end + 1;
  }
  return RIO_PUSH(heap, &listing->line_starts, listing->text.count);
}

/* A line's span in the user's files, less its first `skipped` characters. */
static rio_span line_span(const rio_listing *listing, uint32_t line, int skipped) {
  uint32_t at = listing->line_starts.items[line], end = listing->line_starts.items[line + 1] - 1;
  for (; at < end; at++)
    if (rio_starts_character(listing->text.items[at]) && skipped-- == 0) break;
  const uint32_t *origins = listing->origins.items;
  return (rio_span){origins[at], at < end ? origins[end - 1] + 1 : origins[at]};
}

static void report_width(rio_job *job, rio_span span, int width, bool joined) {
  const rio_model *model = job->download->model;
  bool compressed = !job->download->verbatim && job->most_level > 0;
  rio_job_report(job, RIO_RULE_LIMIT, RIO_E_DOWNLOAD, span,
                 "split the statement, keeping a part of it in a variable",
                 "this line has %d characters%s, and the %s takes %d%s", width,
                 compressed ? " when compressed" : "", model->name,
                 joined ? 2 * model->width : model->width,
                 joined ? " in lines joined by backticks" : "");
}

static excess measure(rio_job *job, const rio_listing *listing, bool reporting) {
  const rio_model *model = job->download->model;
  uint32_t lines = rio_listing_lines(listing);
  excess over = {.lines = (int)lines > model->lines ? (int)lines - model->lines : 0};
  int joined = 0; /* characters on the earlier lines of a backtick group */
  for (uint32_t line = 0; line < lines; line++) {
    const uint32_t *starts = listing->line_starts.items + line;
    int width = (int)(starts[1] - 1 - starts[0]);
    bool splice = rio_listing_continues(listing, line);
    if (width > model->width || joined || splice)
      width = rio_characters(listing->text.items + starts[0], (size_t)width);
    int total = joined + width - splice;
    bool long_group = joined > 0 && joined <= 2 * model->width && total > 2 * model->width;
    if (width > model->width || long_group) {
      rio_span span =
          line_span(listing, line, long_group ? 2 * model->width - joined : model->width);
      if (over.wide_lines++ == 0) over = (excess){over.lines, 1, total, span};
      if (reporting) report_width(job, span, long_group ? total : width, long_group);
    }
    joined = splice ? total : 0;
  }
  if (!over.lines) return over;
  rio_span span = line_span(listing, (uint32_t)model->lines, 0);
  if (!over.wide_lines) over.span = span;
  if (reporting)
    rio_job_report(job, RIO_RULE_LIMIT, RIO_E_DOWNLOAD, span, NULL,
                   "the program has %u lines%s, and the %s holds %d", (unsigned)lines,
                   listing->compression ? " when compressed" : "", model->name, model->lines);
  return over;
}

static bool fits(excess over) { return !over.lines && !over.wide_lines; }

static void report_compression(rio_job *job, excess over, int level) {
  static const char *const steps[] = {"", "drops needless spaces", "drops the ' comments",
                                      "drops the ' and NO comments", "repacks the lines"};
  const rio_model *model = job->download->model;
  char problem[RIO_MESSAGE_SIZE], fix[RIO_MESSAGE_SIZE];
  if (over.wide_lines > 1)
    snprintf(problem, sizeof problem, "this line and %d more are wider than %d characters",
             over.wide_lines - 1, model->width);
  else if (over.wide_lines)
    snprintf(problem, sizeof problem, "this line has %d characters, over the limit of %d",
             over.width, model->width);
  else
    snprintf(problem, sizeof problem, "the program has %d lines, over the limit of %d",
             model->lines + over.lines, model->lines);
  snprintf(fix, sizeof fix, "%s; `riovm pack` shows what is downloaded",
           level == 2 || level == 3 ? "REM lines take no room"
           : over.wide_lines        ? "shorten or split the line"
                                    : "put more commands on a line");
  rio_job_report(job, RIO_RULE_COMPRESSED, RIO_E_NONE, over.span, fix,
                 "%s; it fits only once the download tool %s (level %d)", problem, steps[level],
                 level);
}

static void free_lines(rio_heap *heap, rio_listing *listing) {
  RIO_CLEAR(heap, &listing->text);
  RIO_CLEAR(heap, &listing->line_starts);
  RIO_CLEAR(heap, &listing->origins);
  listing->width = 0;
}

/* Replaces level 0 with the first level from `least` to `most` that fits, or else the last. */
static void compress_to_fit(rio_job *job, rio_listing *listing, int least, int most) {
  excess first = least ? (excess){0} : measure(job, listing, false);
  if (!least && fits(first)) return;
  rio_listing plain = *listing;
  if (most > 0) *listing = (rio_listing){.files = plain.files};
  for (int level = least ? least : 1; level <= most; level++) {
    free_lines(job->heap, listing);
    listing->compression = level;
    rio_compress(job, &plain, level, listing);
    if (!index_lines(job->heap, listing)) break;
    excess over = measure(job, listing, false);
    if (fits(over)) break;
    if (level == least) first = over;
  }
  if (most > 0) free_lines(job->heap, &plain);
  if (!job->heap->failed && fits(measure(job, listing, true)) && !fits(first))
    report_compression(job, first, listing->compression);
}

static int larger(int a, int b) { return a > b ? a : b; }

rio_status rio_listing_make(rio_listing *listing, const rio_source *source,
                            const rio_download *download) {
  rio_job job = {.download = download,
                 .source = source,
                 .heap = download->heap,
                 .files = &listing->files,
                 .most_level = download->verbatim ? 0 : RIO_MOST_COMPRESSION};
  rio_gather(&job);
  if (!job.heap->failed) rio_clean(&job, listing);
  RIO_CLEAR(job.heap, &job.lines);
  RIO_CLEAR(job.heap, &job.folders);
  RIO_CLEAR(job.heap, &job.defines);
  if (index_lines(job.heap, listing)) {
    int least = larger(job.least_level, download->verbatim ? 0 : download->least_compression);
    if (least > RIO_MOST_COMPRESSION) least = RIO_MOST_COMPRESSION;
    compress_to_fit(&job, listing, least, larger(least, job.most_level));
  }
  if (!job.heap->failed) return job.refused ? RIO_REFUSED : RIO_OK;
  free_lines(job.heap, listing);
  return RIO_NO_MEMORY;
}

void rio_listing_free(rio_heap *heap, rio_listing *listing) {
  free_lines(heap, listing);
  rio_files_free(heap, &listing->files);
}
