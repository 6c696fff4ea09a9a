/* Holds a program to its model's lines and width, compressing it no further than it needs. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lexer/source/download.h"

enum { MOST_REPORTS = 100 };

/* How a listing goes past the model's limits. */
typedef struct excess {
  int lines; /* too many */
  int wide_lines;
  int width;     /* of the first line that is too wide */
  rio_span span; /* the part of it that is, or else the first line too many */
} excess;

void rioL_job_report(rio_job *job, rio_rule_id rule, rio_error code, rio_span span, const char *fix,
                     const char *format, ...) {
  if (rio_rule_at(rule)->severity == RIO_ERROR) job->refused = true;
  if (job->reports[rule] < MOST_REPORTS)
    job->reports[rule]++;
  else if (!job->download->tells_all)
    return;
  char message[RIO_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  const rio_reporter *reporter = &job->download->reporter;
  rio_finding finding = {rule, code, span, message, fix};
  if (reporter->report) reporter->report(reporter->self, &finding);
}

/* Finishes a listing whose text is complete, by finding its lines and its width. */
static bool index_lines(rio_heap *heap, rio_listing *listing) {
  /* Adding nothing gives even an empty listing its NUL. */
  if (heap->failed || !rioL_listing_add(heap, listing, "", 0, 0)) return false;
  RIO_ASSERT(listing->line_starts.count == 0);
  const char *text = listing->text.items;
  for (uint32_t at = 0; at < listing->text.count;) {
    if (!RIO_PUSH(heap, &listing->line_starts, at)) return false;
    const char *line_end = memchr(text + at, '\n', listing->text.count - at);
    RIO_ASSERT(line_end);
    uint32_t end = (uint32_t)(line_end - text);
    /* A line has no more characters than bytes, so most need no counting. */
    int width = end - at > (uint32_t)listing->width ? rioL_characters(text + at, end - at) : 0;
    if (width > listing->width) listing->width = width;
    at = end + 1;
  }
  return RIO_PUSH(heap, &listing->line_starts, listing->text.count);
}

/* A line's span in the user's files, less its first `skipped` characters. */
static rio_span line_span(const rio_listing *listing, uint32_t line, int skipped) {
  uint32_t at = listing->line_starts.items[line], end = listing->line_starts.items[line + 1] - 1;
  for (; at < end; at++) {
    if (!rioL_starts_character(listing->text.items[at])) continue;
    if (skipped == 0) break;
    skipped--;
  }
  uint32_t begin = rioL_listing_origin(listing, at);
  return (rio_span){begin, at < end ? rioL_listing_origin(listing, end - 1) + 1 : begin};
}

static void report_width(rio_job *job, rio_span span, int width, bool joined) {
  const rio_model *model = job->download->model;
  bool compressed = !job->download->verbatim && job->most_level > 0;
  rioL_job_report(job, RIO_RULE_LIMIT, RIO_E_DOWNLOAD, span,
                  "split the statement, keeping a part of it in a variable",
                  "this line has %d characters%s, and the %s takes %d%s", width,
                  compressed ? " when compressed" : "", model->name,
                  joined ? 2 * model->width : model->width,
                  joined ? " in lines joined by backticks" : "");
}

/* Finds the lines that are too wide. A backtick group may be twice as wide as a line, and is
 * counted once, at the line that takes it past that. */
static excess measure_width(rio_job *job, const rio_listing *listing, bool reporting) {
  const int line_limit = job->download->model->width, group_limit = 2 * line_limit;
  excess over = {0};
  int joined = 0; /* characters on the earlier lines of a backtick group */
  for (uint32_t line = 0; line < rioL_listing_lines(listing); line++) {
    const uint32_t *starts = listing->line_starts.items + line;
    bool continues = rioL_listing_continues(listing, line);
    /* Bytes will do for characters, on a line that fits even so. */
    int width = (int)(starts[1] - 1 - starts[0]);
    if (width > line_limit || joined || continues)
      width = rioL_characters(listing->text.items + starts[0], (size_t)width);
    int total = joined + width - (continues ? 1 : 0);
    bool is_long_group = joined > 0 && joined <= group_limit && total > group_limit;
    if (width > line_limit || is_long_group) {
      rio_span span = line_span(listing, line, is_long_group ? group_limit - joined : line_limit);
      if (over.wide_lines == 0) over = (excess){.width = total, .span = span};
      over.wide_lines++;
      if (reporting) report_width(job, span, is_long_group ? total : width, is_long_group);
    }
    joined = continues ? total : 0;
  }
  return over;
}

/* Only the level that is kept is measured with `reporting`, which makes each excess an error. */
static excess measure(rio_job *job, const rio_listing *listing, bool reporting) {
  const rio_model *model = job->download->model;
  int lines = (int)rioL_listing_lines(listing);
  excess over = measure_width(job, listing, reporting);
  if (lines <= model->lines) return over;
  over.lines = lines - model->lines;
  rio_span span = line_span(listing, (uint32_t)model->lines, 0);
  if (!over.wide_lines) over.span = span;
  if (reporting)
    rioL_job_report(job, RIO_RULE_LIMIT, RIO_E_DOWNLOAD, span, NULL,
                    "the program has %d lines%s, and the %s holds %d", lines,
                    listing->compression ? " when compressed" : "", model->name, model->lines);
  return over;
}

static bool fits(excess over) { return !over.lines && !over.wide_lines; }

/* Warns that the program fits only at `level`. `over` is how it missed at the first level tried. */
static void report_compression(rio_job *job, excess over, int level) {
  RIO_ASSERT(!fits(over) && level >= 1 && level <= RIO_MOST_COMPRESSION);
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
  const char *advice =
      over.wide_lines ? "shorten or split the line" : "put more commands on a line";
  if (level == 2 || level == 3) advice = "REM lines take no space";
  snprintf(fix, sizeof fix, "%s; `riovm pack` shows what is downloaded", advice);
  rioL_job_report(job, RIO_RULE_COMPRESSED, RIO_E_NONE, over.span, fix,
                  "%s; it fits only once the download tool %s (level %d)", problem, steps[level],
                  level);
}

/* Keeps the files, which every level shares. */
static void free_lines(rio_heap *heap, rio_listing *listing) {
  RIO_CLEAR(heap, &listing->text);
  RIO_CLEAR(heap, &listing->line_starts);
  RIO_CLEAR(heap, &listing->origins);
  listing->width = 0;
}

/* The first level at which level 0 could fit. Only the last joins lines of code. */
static int first_hopeful_level(const rio_job *job, const rio_listing *plain, int most) {
  const rio_input input = rioL_listing_input(plain);
  int lines = 0;
  for (uint32_t line = 0; line < rioL_listing_lines(plain);
       line = rioL_listing_next_group(plain, line)) {
    rio_token_kind first = rioL_scan_first(&input, plain->line_starts.items[line]).kind;
    if (first != RIO_TOKEN_COMMENT && first != RIO_TOKEN_END) lines++;
    if (lines > job->download->model->lines && most > 0) return most;
  }
  return 1;
}

/* Replaces level 0 with the first level from `least` to `most` that fits, or else the last. */
static void compress_to_fit(rio_job *job, rio_listing *listing, int least, int most) {
  RIO_ASSERT(least <= most && most <= RIO_MOST_COMPRESSION);
  excess first = least ? (excess){0} : measure(job, listing, false);
  if (!least && fits(first)) return;
  /* Each level is made from level 0, whose lines `plain` now owns. */
  rio_listing plain = *listing;
  if (most > 0) *listing = (rio_listing){.files = plain.files};
  for (int level = least ? least : first_hopeful_level(job, &plain, most); level <= most; level++) {
    free_lines(job->heap, listing);
    listing->compression = level;
    rioL_compress(job, &plain, level, listing);
    if (!index_lines(job->heap, listing)) break;
    excess over = measure(job, listing, false);
    if (fits(over)) break;
    if (level == least) first = over;
  }
  if (most > 0) free_lines(job->heap, &plain);
  if (job->heap->failed) return;
  excess last = measure(job, listing, true);
  if (fits(last) && !fits(first)) report_compression(job, first, listing->compression);
}

static int larger(int a, int b) { return a > b ? a : b; }

rio_status rioL_listing_make(rio_listing *listing, const rio_source *source,
                             const rio_download *download) {
  rio_job job = {.download = download,
                 .source = source,
                 .heap = download->heap,
                 .files = &listing->files,
                 .most_level = download->verbatim ? 0 : RIO_MOST_COMPRESSION};
  rioL_gather(&job);
  if (!job.heap->failed) rioL_clean(&job, listing);
  RIO_CLEAR(job.heap, &job.lines);
  RIO_CLEAR(job.heap, &job.folders);
  RIO_CLEAR(job.heap, &job.defines);
  if (index_lines(job.heap, listing) && !download->stays_plain) {
    int least = larger(job.least_level, download->verbatim ? 0 : download->least_compression);
    if (least > RIO_MOST_COMPRESSION) least = RIO_MOST_COMPRESSION;
    compress_to_fit(&job, listing, least, larger(least, job.most_level));
  }
  if (!job.heap->failed) return job.refused ? RIO_REFUSED : RIO_OK;
  free_lines(job.heap, listing);
  return RIO_NO_MEMORY;
}

void rioL_listing_free(rio_heap *heap, rio_listing *listing) {
  free_lines(heap, listing);
  rioL_files_free(heap, &listing->files);
}
