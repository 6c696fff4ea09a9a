/* Level 0, which every download gets: tabs, `//`, definitions, stray blanks and semicolons. */
#include <string.h>
#include <utf8proc.h>

#include "lexer/source/download.h"

typedef enum context { STATEMENT_START, CODE, STRING, NO_COMMENT, COMMENT } context;

typedef struct cleaner {
  rio_job *job;
  rio_listing *listing;
  uint32_t line;    /* where the present line starts in the listing */
  context context;  /* carried over a backtick */
  bool continued;   /* the line before ended in one */
  const char *told; /* the ASCII for the last character reported on this line */
  bool told_any;
} cleaner;

static bool add(cleaner *c, const char *bytes, uint32_t length, uint32_t origin) {
  return rio_listing_add(c->job->heap, c->listing, bytes, length, origin);
}

/* The context after `byte`, which `next` follows. */
static context advance(context now, char byte, char next) {
  if (now == COMMENT) return now;
  if (now == STRING) return byte == '"' ? CODE : now;
  if (byte == ';') return STATEMENT_START;
  if (now == NO_COMMENT || byte == ' ') return now;
  if (byte == '\'') return COMMENT;
  if (byte == '"') return STRING;
  return now == STATEMENT_START && byte == 'N' && next == 'O' ? NO_COMMENT : CODE;
}

/* Printable ASCII, but for the two characters that the preprocessor may act on. */
static bool is_plain(char byte) {
  return byte >= ' ' && byte <= '~' && byte != '\\' && byte != '/';
}

static void add_text(cleaner *c, const char *text, uint32_t length, uint32_t origin) {
  context now = c->context;
  for (uint32_t i = 0; i < length; i++) now = advance(now, text[i], text[i + 1]);
  c->context = now;
  add(c, text, length, origin);
}

/* Puts in the text of the `\name\` at the start of `rest`. Returns its length, or 0 for none. */
static uint32_t expand(cleaner *c, rio_span rest) {
  const char *text = c->job->files->text.items;
  uint32_t close = rest.begin + 1;
  while (close < rest.end && rio_is_word(text[close])) close++;
  if (close == rest.end || text[close] != '\\') return 0;
  const rio_define *define = rio_find_define(c->job, (rio_span){rest.begin, close + 1});
  if (!define) return 0;
  if (c->listing->text.count > RIO_MOST_SOURCE_BYTES) {
    if (!c->job->reports[RIO_RULE_INPUT])
      rio_job_report(c->job, RIO_RULE_INPUT, RIO_E_NONE, (rio_span){rest.begin, close + 1}, NULL,
                     "definitions make the program larger than %d MiB, the most that riovm reads",
                     RIO_MOST_SOURCE_BYTES >> 20);
  } else {
    for (uint32_t i = define->text.begin; i < define->text.end; i++)
      add_text(c, text + i, 1, rest.begin);
  }
  return close + 1 - rest.begin;
}

/* In code, what was meant takes the character's place, so that one paste is one finding. */
static uint32_t add_refused(cleaner *c, rio_span rest) {
  const char *text = c->job->files->text.items + rest.begin;
  int32_t character;
  utf8proc_ssize_t size =
      utf8proc_iterate((const uint8_t *)text, rest.end - rest.begin, &character);
  uint32_t length = size > 0 ? (uint32_t)size : 1;
  const char *ascii = character < 0x80 ? " " : rio_ascii_for(character);
  bool closes = c->context == STRING && c->told && ascii == c->told && *ascii == '"';
  bool in_code = c->context == STATEMENT_START || c->context == CODE || closes;
  if (!c->told_any || ((in_code || character < 0x80) && ascii != c->told))
    rio_report_character(c->job, character, (rio_span){rest.begin, rest.begin + length}, in_code);
  c->told_any = true;
  if (in_code || character < 0x80) c->told = ascii;
  if (ascii && (in_code || character < 0x80))
    add_text(c, ascii, (uint32_t)strlen(ascii), rest.begin);
  else
    add_text(c, text, length, rest.begin);
  return length;
}

/* Adds the start of `rest`, and returns how much of it that was. */
static uint32_t add_some(cleaner *c, rio_span rest) {
  const char *text = c->job->files->text.items + rest.begin;
  uint32_t length = 0;
  while (rest.begin + length < rest.end && is_plain(text[length])) length++;
  if (length > 0) {
    add_text(c, text, length, rest.begin);
    return length;
  }
  if (text[0] == '/' && text[1] == '/' && c->job->preprocessing && c->context != STRING)
    return rest.end - rest.begin;
  if (text[0] == '/' || text[0] == '\t') {
    add_text(c, text[0] == '/' ? "/" : " ", 1, rest.begin);
    return 1;
  }
  length = text[0] == '\\' ? expand(c, rest) : 0;
  return length ? length : add_refused(c, rest);
}

static uint32_t add_indent(cleaner *c, rio_span line) {
  const char *text = c->job->files->text.items;
  uint32_t first = line.begin;
  while (first < line.end && rio_is_blank(text[first])) first++;
  if (text[first] == '#' && !c->continued) return first;
  for (uint32_t i = line.begin; i < first; i++) {
    add(c, " ", 1, i);
    if (text[i] == '\t') add(c, " ", 1, i);
  }
  return first;
}

static void end_line(cleaner *c, uint32_t origin) {
  rio_bytes *text = &c->listing->text;
  bool in_text = c->context == COMMENT || c->context == STRING;
  while (text->count > c->line) {
    char last = text->items[text->count - 1];
    if (last != ' ' && (last != ';' || in_text)) break;
    c->listing->origins.count = --text->count;
  }
  if (text->count == c->line && !c->continued) add(c, "'", 1, origin);
  c->continued = text->count > c->line && text->items[text->count - 1] == '`' &&
                 (c->job->download->model->features & RIO_HAS_BACKTICK);
  if (!c->continued) c->context = STATEMENT_START;
  add(c, "\n", 1, origin);
}

void rio_clean(rio_job *job, rio_listing *listing) {
  cleaner c = {.job = job, .listing = listing};
  size_t room = (size_t)job->files->text.count + 2;
  if (!RIO_RESERVE(job->heap, &listing->text, room) ||
      !RIO_RESERVE(job->heap, &listing->origins, room))
    return;
  for (uint32_t i = 0; i < job->lines.count && !job->heap->failed; i++) {
    rio_span line = job->lines.items[i];
    if (job->download->verbatim) {
      add(&c, job->files->text.items + line.begin, line.end + 1 - line.begin, line.begin);
      continue;
    }
    c.line = listing->text.count;
    c.told = NULL;
    c.told_any = false;
    line.begin = add_indent(&c, line);
    while (line.begin < line.end) line.begin += add_some(&c, line);
    end_line(&c, line.end);
  }
}
