/* The text as it is downloaded: edits for what the download has found, and lines of full width. */
#include <string.h>
#include <utf8proc.h>

#include "check/rules/rules.h"

enum { DMC_WIDTH = 80 };

static const char *ascii_at(const rio_checker *c, uint32_t at, uint32_t *length) {
  int32_t character;
  utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)c->input.text + at,
                                           (utf8proc_ssize_t)(c->input.length - at), &character);
  *length = size > 0 ? (uint32_t)size : 1;
  return size > 1 ? rioL_ascii_for(character) : NULL;
}

/* A line has one finding for all its characters that stand for the same ASCII, as a pair of curly
 * quotes does. So the edit is of the rest of the line. */
static void offer_ascii(rio_checker *c, rio_kept_finding *kept) {
  rio_span rest = {kept->finding.span.begin, rioA_line_around(c, kept->finding.span.begin).end};
  uint32_t length;
  const char *meant = ascii_at(c, rest.begin, &length);
  if (!meant || rest.end - rest.begin > RIO_LONGEST_STATEMENT) return;
  rio_text text = {""};
  for (uint32_t at = rest.begin; at < rest.end; at += length) {
    const char *ascii = ascii_at(c, at, &length);
    if (ascii && strcmp(ascii, meant) == 0)
      rioA_add(&text, "%s", ascii);
    else
      rioA_add(&text, "%.*s", (int)length, c->input.text + at);
  }
  rioA_offer(c, kept, kept->severity == RIO_ERROR ? RIO_CERTAIN : RIO_LIKELY, rest, text.text);
  kept->title = kept->finding.fix;
}

/* The same rule also reports a variable whose name starts with REM, which has no such fix. */
static void offer_unindented(rio_checker *c, rio_kept_finding *kept) {
  rio_span word = kept->finding.span;
  if (word.end - word.begin > strlen("REM")) return;
  rioA_offer(c, kept, RIO_CERTAIN, (rio_span){rioA_line_around(c, word.begin).begin, word.begin},
             "");
  kept->title = kept->finding.fix;
}

/* The fourth level of compression fills its lines by itself, so they are not the author's. */
static void judge_widths(rio_checker *c) {
  const rio_listing *listing = c->listing;
  if (c->model->width != DMC_WIDTH || listing->compression == RIO_MOST_COMPRESSION) return;
  for (uint32_t line = 0; line < rioL_listing_lines(listing); line++) {
    uint32_t begin = listing->line_starts.items[line],
             end = listing->line_starts.items[line + 1] - 1;
    if (end - begin != DMC_WIDTH) continue;
    uint32_t last = rioL_listing_origin(listing, end - 1);
    rio_kept_finding *kept =
        rioA_flag(c, RIO_RULE_FULL_LINE, RIO_E_NONE, (rio_span){last, last + 1},
                  "shorten it by one character",
                  "this line has exactly %d characters, and some programs in service keep to %d",
                  DMC_WIDTH, DMC_WIDTH - 1);
    if (!kept) return;
    kept->program_line = (int)line;
    kept->cause = RIO_ONE_CAUSE;
  }
}

void rioA_judge_download(rio_checker *c) {
  for (uint32_t i = 0; i < c->findings.count; i++) {
    rio_kept_finding *kept = &c->findings.items[i];
    rio_rule_id rule = kept->finding.rule;
    if (rule == RIO_RULE_CHARACTER || rule == RIO_RULE_NON_ASCII) offer_ascii(c, kept);
    if (rule == RIO_RULE_REM) offer_unindented(c, kept);
  }
  c->statement = NULL;
  judge_widths(c);
}
