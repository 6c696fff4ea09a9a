/* Level 0, which every download gets. Tabs become spaces, `//` remarks go, definitions are put in,
 * closing blanks and semicolons are trimmed, and an empty line becomes a `'`. A character that the
 * download tool would refuse is reported. */
#include <string.h>
#include <utf8proc.h>

#include "lexer/source/download.h"

typedef struct cleaner {
  rio_job *job;
  rio_listing *listing;
  uint32_t line;  /* where the present line's text starts in the listing */
  bool continued; /* the line before it ended in a backtick */
  /* Few lines need to know their context, so it is worked out only when it is asked for. */
  rio_context first; /* at the line's start, which a backtick carries over */
  rio_context known; /* at `known_at` in the listing */
  uint32_t known_at;
  /* A pasted line tends to have many bad characters, and not all are worth a finding. */
  bool has_reported;
  const char *reported_ascii; /* what the latest one in code stood for, or NULL */
} cleaner;

static void add(cleaner *c, const char *bytes, uint32_t length, uint32_t origin) {
  rioL_listing_add(c->job->heap, c->listing, bytes, length, origin);
}

/* The context after all that has been added. It is the listing's and not the file's, since a
 * definition or a curly quote may open a string. */
static rio_context context_now(cleaner *c) {
  const rio_bytes *text = &c->listing->text;
  RIO_ASSERT(c->known_at <= text->count);
  c->known = rioL_context_after(c->known, text->items + c->known_at, text->count - c->known_at);
  c->known_at = text->count;
  return c->known;
}

/* How much of a text is printable ASCII, other than the two characters that the preprocessor may
 * act on. */
static uint32_t plain_length(const char *text, uint32_t length) {
  const char *at = text, *end = text + length;
  while (at < end && *at >= ' ' && *at <= '~' && *at != '\\' && *at != '/') at++;
  return (uint32_t)(at - text);
}

/* Puts in the text of the `\name\` at the start of `rest`. Returns its length, or 0 for none. */
static uint32_t expand(cleaner *c, rio_span rest) {
  const char *text = c->job->files->text.items;
  uint32_t close = rest.begin + 1;
  while (close < rest.end && rioL_is_word(text[close])) close++;
  if (close == rest.end || text[close] != '\\') return 0;
  rio_span name = {rest.begin, close + 1};
  const rio_define *define = rioL_find_define(c->job, name);
  if (!define) return 0;
  if (c->listing->text.count <= RIO_MOST_SOURCE_BYTES) {
    /* Every byte has the name as its origin, so that a finding points at the use. */
    for (uint32_t i = define->text.begin; i < define->text.end; i++)
      add(c, text + i, 1, name.begin);
  } else if (!c->job->reports[RIO_RULE_INPUT]) {
    rioL_job_report(c->job, RIO_RULE_INPUT, RIO_E_NONE, name, NULL,
                    "definitions make the program larger than %d MiB, the most that riovm reads",
                    RIO_MOST_SOURCE_BYTES >> 20);
  }
  return name.end - name.begin;
}

/* Whether a refused character that stands for `ascii` is part of the code. So is a curly quote that
 * closes the string which another one opened. */
static bool stands_in_code(cleaner *c, const char *ascii) {
  rio_context context = context_now(c);
  if (context == RIO_CONTEXT_STRING) return ascii && ascii == c->reported_ascii && *ascii == '"';
  return context != RIO_CONTEXT_PROSE && context != RIO_CONTEXT_COMMENT;
}

/* Reports the character at the start of `rest`, and returns its length. In code, what was meant
 * takes its place, so that the parser does not stumble over it too. A control character or a
 * backslash becomes a space wherever it is. */
static uint32_t add_refused(cleaner *c, rio_span rest) {
  const char *text = c->job->files->text.items + rest.begin;
  int32_t character;
  utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)text,
                                           (utf8proc_ssize_t)(rest.end - rest.begin), &character);
  uint32_t length = size > 0 ? (uint32_t)size : 1;
  const char *ascii = character < 0x80 ? " " : rioL_ascii_for(character);
  bool in_code = stands_in_code(c, ascii);
  bool is_error = in_code || character < 0x80;
  if (!c->has_reported || (is_error && ascii != c->reported_ascii))
    rioL_report_character(c->job, character, (rio_span){rest.begin, rest.begin + length}, in_code);
  c->has_reported = true;
  if (is_error) c->reported_ascii = ascii;
  if (is_error && ascii)
    add(c, ascii, (uint32_t)strlen(ascii), rest.begin);
  else
    add(c, text, length, rest.begin);
  return length;
}

/* Adds the start of `rest`, and returns how much of it that was, which is never 0. A `//` remark is
 * taken whole, and adds nothing. */
static uint32_t add_some(cleaner *c, rio_span rest) {
  const char *text = c->job->files->text.items + rest.begin;
  uint32_t length = plain_length(text, rest.end - rest.begin);
  if (length > 0) {
    add(c, text, length, rest.begin);
    return length;
  }
  rio_input file = rioL_files_input(c->job->files);
  if (rioL_begins_remark(&file, rest.begin) && context_now(c) != RIO_CONTEXT_STRING)
    return rest.end - rest.begin;
  if (text[0] == '/' || text[0] == '\t') {
    add(c, text[0] == '/' ? "/" : " ", 1, rest.begin);
    return 1;
  }
  length = text[0] == '\\' ? expand(c, rest) : 0;
  return length ? length : add_refused(c, rest);
}

/* A label loses its indent, and elsewhere a tab is two spaces. Returns where the indent ends. */
static uint32_t add_indent(cleaner *c, rio_span line) {
  const char *text = c->job->files->text.items;
  uint32_t first = line.begin;
  while (first < line.end && rioL_is_blank(text[first])) first++;
  if (text[first] == '#' && !c->continued) return first;
  for (uint32_t i = line.begin; i < first; i++) {
    add(c, " ", 1, i);
    if (text[i] == '\t') add(c, " ", 1, i);
  }
  return first;
}

static bool line_ends_with(const cleaner *c, char byte) {
  const rio_bytes *text = &c->listing->text;
  return text->count > c->line && text->items[text->count - 1] == byte;
}

/* A closing semicolon stays if it is the text of a string or a comment. */
static void trim_line(cleaner *c) {
  if (!line_ends_with(c, ' ') && !line_ends_with(c, ';')) return;
  bool trims_semicolons = !rioL_hides_semicolon(context_now(c));
  while (line_ends_with(c, ' ') || (trims_semicolons && line_ends_with(c, ';')))
    rioL_listing_cut(c->listing, c->listing->text.count - 1);
}

/* An empty line becomes a `'`, so that it keeps its number. `indent_end` is where the line's indent
 * ends in the listing: the indent of a continued line is no part of its statement. */
static void end_line(cleaner *c, uint32_t indent_end, uint32_t origin) {
  const rio_bytes *text = &c->listing->text;
  trim_line(c);
  if (text->count == c->line && !c->continued) add(c, "'", 1, origin);
  c->continued = (c->job->files->options & RIO_LEX_BACKTICK) && line_ends_with(c, '`');
  if (c->continued)
    c->first = rioL_context_after(c->first, text->items + indent_end, text->count - 1 - indent_end);
  else
    c->first = RIO_CONTEXT_START;
  add(c, "\n", 1, origin);
}

/* Each line of the file makes exactly one of the listing. */
static void clean_line(cleaner *c, rio_span line) {
  c->line = c->listing->text.count;
  line.begin = add_indent(c, line);
  uint32_t indent_end = c->listing->text.count;
  c->known = c->first;
  c->known_at = indent_end;
  c->has_reported = false;
  c->reported_ascii = NULL;
  while (line.begin < line.end) line.begin += add_some(c, line);
  end_line(c, indent_end, line.end);
}

void rioL_clean(rio_job *job, rio_listing *listing) {
  cleaner c = {.job = job, .listing = listing, .first = RIO_CONTEXT_START};
  size_t likely_size = (size_t)job->files->text.count + 2;
  if (!RIO_RESERVE(job->heap, &listing->text, likely_size)) return;
  for (uint32_t i = 0; i < job->lines.count && !job->heap->failed; i++) {
    rio_span line = job->lines.items[i];
    RIO_ASSERT(line.begin <= line.end && line.end < job->files->text.count);
    if (job->download->verbatim)
      add(&c, job->files->text.items + line.begin, line.end + 1 - line.begin, line.begin);
    else
      clean_line(&c, line);
  }
}
