/* Compression levels 1 to 4, which the download tool tries in turn on a program that does not fit.
 * Each adds to the one before: 1 drops needless spaces, 2 the `'` comments and 3 the NO comments,
 * and 4 fills the lines. No level may change what a valid statement means.
 *
 * Each statement is squeezed into a scratch listing, and then placed on a line of the result. */
#include <string.h>

#include "lexer/source/download.h"

enum { DROP_COMMENTS = 2, DROP_NO = 3, FILL_LINES = 4 };

/* How near the end of a line a break may be made early, to avoid a worse one. */
enum { EARLY_BREAK_COLUMNS = 4 };

typedef struct packer {
  rio_heap *heap;
  const rio_listing *plain; /* level 0 */
  rio_stream stream;        /* over its text */
  rio_listing squeezed;     /* the present statement */
  rio_listing *packed;
  uint32_t plain_run, squeezed_run; /* the places that rioL_listing_next_origin keeps */
  int level, width;
  bool is_joined; /* a continuation between two statements has begun the line being made */
  int column;     /* characters on the line being made */
} packer;

/* How far the squeezing of a statement has come. */
typedef struct statement {
  rio_span span;  /* in the plain text */
  char last;      /* the latest character that was kept, other than a space */
  bool in_gap;    /* spaces have come since, and the first has been kept or dropped */
  bool ends_line; /* its last token might take in whatever was put after it */
} statement;

static bool has_backtick(const packer *p) { return p->stream.input.options & RIO_LEX_BACKTICK; }

/* Each byte keeps its origin, so a finding in a compressed program still points into the user's
 * file. */
static void copy(packer *p, rio_listing *to, const rio_listing *from, uint32_t begin,
                 uint32_t end) {
  uint32_t *run = from == p->plain ? &p->plain_run : &p->squeezed_run;
  for (uint32_t at = begin; at < end; at++)
    rioL_listing_add(p->heap, to, from->text.items + at, 1,
                     rioL_listing_next_origin(from, at, run));
}

/* A backtick on the text's last line has nothing to join. */
static bool joins_lines(const packer *p, rio_lexeme token) {
  return token.kind == RIO_TOKEN_CONTINUATION && token.end < p->plain->text.count;
}

/* ---- Squeezing a statement ------------------------------------------------------------------- */

/* Whether `MG x` may become `MGx`, where the `x` is at `next`. It may not if the result could read
 * as ELSE, ENDIF, REM or an assignment. In doubt, the space stays. */
static bool may_glue(const packer *p, const statement *s, uint32_t next) {
  const char *text = p->plain->text.items, *mnemonic = text + s->span.begin;
  if (!rioL_is_upper(mnemonic[0]) || !rioL_is_upper(mnemonic[1])) return false;
  if ((mnemonic[0] == 'E' || mnemonic[0] == 'R') && strchr("DMS", text[next])) return false;
  while (rioL_is_word(text[next])) next++;
  while (text[next] == ' ') next++;
  if (text[next] == '[') return !memchr(text + next, '=', s->span.end - next);
  return text[next] != '=' && text[next] != '`';
}

/* Whether two characters would become one token. */
static bool would_fuse(char before, char after) {
  if (strchr("<>=", before)) return strchr("<>=", after) != NULL;
  return (rioL_is_word(before) || strchr(".$#@^~", before)) &&
         (rioL_is_word(after) || after == '.');
}

/* Whether the spaces that start at `gap` must leave one behind. */
static bool needs_space(const packer *p, const statement *s, uint32_t gap) {
  rio_lexeme next = rioL_scan(&p->stream.input, gap);
  if (next.kind == RIO_TOKEN_END || !would_fuse(s->last, p->plain->text.items[next.begin]))
    return false;
  bool follows_mnemonic = gap == s->span.begin + 2;
  return !follows_mnemonic || !may_glue(p, s, next.begin);
}

/* Keeps a token but for its needless spaces. A formatter may have some, as in `{ N }`. */
static void squeeze_code(packer *p, statement *s, rio_lexeme token) {
  for (uint32_t at = token.begin; at < token.end; at++) {
    char byte = p->plain->text.items[at];
    bool is_space = byte == ' ';
    if (!is_space || (!s->in_gap && needs_space(p, s, at)))
      copy(p, &p->squeezed, p->plain, at, at + 1);
    if (!is_space) s->last = byte;
    s->in_gap = is_space;
  }
}

/* Strings and comments are copied as they are. */
static void squeeze_token(packer *p, statement *s, rio_lexeme token) {
  if (rioL_stream_in_splice(&p->stream)) {
    /* Level 4 makes line breaks of its own. */
    bool is_kept = joins_lines(p, token) && p->level < FILL_LINES;
    if (is_kept) copy(p, &p->squeezed, p->plain, token.begin, token.end);
  } else if (rioL_is_string(token.kind) || rioL_is_comment(token.kind)) {
    copy(p, &p->squeezed, p->plain, token.begin, token.end);
    s->last = p->plain->text.items[token.end - 1];
    s->in_gap = false;
    s->ends_line = token.kind == RIO_TOKEN_UNCLOSED_STRING || token.kind == RIO_TOKEN_LATE_COMMENT;
  } else {
    squeeze_code(p, s, token);
  }
}

/* ---- Placing it on a line -------------------------------------------------------------------- */

/* Adds a separator, which is taken to stand just after the byte before it. */
static void punctuate(packer *p, const char *marks) {
  RIO_ASSERT(p->packed->origins.count > 0 || p->heap->failed);
  if (p->heap->failed) return;
  uint32_t run = p->packed->origins.count - 1;
  uint32_t origin = rioL_listing_next_origin(p->packed, p->packed->text.count - 1, &run);
  if (p->plain->files.text.items[origin] != '\n') origin++;
  for (; *marks; marks++) rioL_listing_add(p->heap, p->packed, marks, 1, origin);
}

static void continue_line(packer *p) {
  punctuate(p, "`\n");
  p->column = 0;
}

/* Does nothing if the line is empty. */
static void end_line(packer *p) {
  if ((p->column == 0 && !p->is_joined) || p->heap->failed) return;
  /* A backtick that was plain text, as in "NO a`;EN", must not come to join the next line on. */
  const rio_bytes *text = &p->packed->text;
  if (has_backtick(p) && text->items[text->count - 1] == '`') continue_line(p);
  punctuate(p, "\n");
  p->column = 0;
  p->is_joined = false;
}

/* Level 0 would change a line that starts with a blank, REM or #, were the result downloaded. */
static bool is_unsafe_line_start(char byte) { return strchr(" R#", byte) != NULL; }

/* Whether a statement that is too wide is continued just before its byte at `at`. */
static bool breaks_before(const packer *p, uint32_t at) {
  const char *rest = p->squeezed.text.items + at;
  int columns_left = p->width - p->column;
  if (!rioL_starts_character(*rest)) return false;
  if (rioL_characters(rest, p->squeezed.text.count - at) <= columns_left) return false;
  if (columns_left <= 1) return true;
  return columns_left <= EARLY_BREAK_COLUMNS && !is_unsafe_line_start(rest[0]) &&
         is_unsafe_line_start(rest[1]);
}

/* Adds the squeezed statement to the result. Below level 4 it stays on its line. At level 4 it goes
 * on the present line if it fits there, and one too wide for any line is continued on a second. */
static void place(packer *p, bool must_start_line) {
  const rio_bytes *text = &p->squeezed.text;
  int width = rioL_characters(text->items, text->count);
  bool fills = p->level == FILL_LINES;
  if (fills && (must_start_line || p->column + 1 + width > p->width)) end_line(p);
  if (p->column > 0) {
    punctuate(p, ";");
    p->column++;
  }
  bool is_continued = fills && has_backtick(p) && width > p->width && width <= 2 * p->width;
  for (uint32_t at = 0; at < text->count; at++) {
    if (is_continued && breaks_before(p, at)) continue_line(p);
    copy(p, p->packed, &p->squeezed, at, at + 1);
    if (rioL_starts_character(text->items[at])) p->column++;
  }
  if (is_continued) end_line(p);
}

/* ---- The program ----------------------------------------------------------------------------- */

static bool is_dropped(const packer *p, rio_lexeme first) {
  if (first.kind != RIO_TOKEN_COMMENT) return false;
  return p->level >= (rioL_runs_to_line_end(&p->stream.input, first) ? DROP_COMMENTS : DROP_NO);
}

/* Keeps a continuation that is between two statements. Level 1 must move no line, since a program
 * may jump to a line by its number. */
static void keep_line_break(packer *p, rio_lexeme continuation) {
  if (p->column > 0) punctuate(p, ";");
  copy(p, p->packed, p->plain, continuation.begin, continuation.end);
  p->column = 0;
  p->is_joined = true;
}

/* Packs the statement whose first token has just been read. Returns the token that ends it. */
static rio_lexeme pack_statement(packer *p, rio_lexeme first, bool is_first_on_line) {
  statement s = {.span = rioL_statement_at(&p->stream.input, first.begin), .last = ' '};
  rio_lexeme token = first;
  rioL_listing_cut(&p->squeezed, 0);
  while (!rioL_ends_statement(token.kind)) {
    squeeze_token(p, &s, token);
    token = rioL_stream_next(&p->stream);
  }
  if (is_dropped(p, first)) return token;
  place(p, is_first_on_line && first.kind == RIO_TOKEN_LABEL);
  if (s.ends_line && p->level == FILL_LINES) end_line(p);
  return token;
}

void rioL_compress(const rio_job *job, const rio_listing *plain, int level, rio_listing *packed) {
  RIO_ASSERT(level >= 1 && level <= RIO_MOST_COMPRESSION);
  packer p = {.heap = job->heap,
              .plain = plain,
              .stream = rioL_stream_at(rioL_listing_input(plain), 0),
              .packed = packed,
              .level = level,
              .width = job->download->model->width};
  bool is_first_on_line = true;
  while (!p.heap->failed) {
    rio_lexeme token = rioL_stream_next(&p.stream);
    if (p.stream.begins_statement) token = pack_statement(&p, token, is_first_on_line);
    if (token.kind == RIO_TOKEN_END) break;
    if (joins_lines(&p, token) && level < DROP_COMMENTS) keep_line_break(&p, token);
    if (rioL_ends_statement(token.kind)) is_first_on_line = token.kind == RIO_TOKEN_LINE_END;
    if (token.kind == RIO_TOKEN_LINE_END && level < FILL_LINES) end_line(&p);
  }
  end_line(&p);
  rioL_listing_free(p.heap, &p.squeezed);
}
