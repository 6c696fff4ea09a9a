/* Levels 1 to 4. Each adds to the last: no needless spaces, no ' comments, no NO, full lines. */
#include <string.h>

#include "lexer/source/download.h"

enum { DROP_COMMENTS = 2, DROP_NO = 3, FILL_LINES = 4 };

typedef struct statement {
  uint32_t begin, end; /* in the plain text, without the blanks before it */
  bool open_ended;     /* a comment or a string runs to the end of the line */
} statement;

typedef struct packer {
  rio_heap *heap;
  const rio_listing *plain;
  const char *text;
  rio_listing *packed;
  rio_listing piece; /* the present statement, squeezed */
  int level, width;
  bool backtick;
  int column; /* characters on the line being made */
} packer;

static bool is_splice(const packer *p, uint32_t at) {
  return p->backtick && p->text[at] == '`' && p->text[at + 1] == '\n' &&
         at + 2 < p->plain->text.count;
}

static bool is_no(const char *text) { return text[0] == 'N' && text[1] == 'O'; }

static statement find_statement(const packer *p, uint32_t at) {
  while (p->text[at] == ' ' || is_splice(p, at)) at += p->text[at] == ' ' ? 1 : 2;
  statement found = {at, at, false};
  bool prose = is_no(p->text + at), in_string = false, in_comment = false;
  for (; p->text[at] != '\n'; at += is_splice(p, at) ? 2 : 1) {
    char c = p->text[at];
    if (in_comment) continue;
    if (c == ';' && !in_string) break;
    if (prose) continue;
    in_string = in_string != (c == '"');
    in_comment = c == '\'' && !in_string;
  }
  found.end = at;
  found.open_ended = in_string || in_comment;
  return found;
}

static void copy(const packer *p, rio_listing *to, const rio_listing *from, uint32_t at) {
  rio_listing_add(p->heap, to, from->text.items + at, 1, from->origins.items[at]);
}

/* Whether `MG x` may become `MGx`. It may not if that reads as an assignment, ENDIF or REM. */
static bool may_glue(const packer *p, statement s, uint32_t next) {
  const char *start = p->text + s.begin;
  if (!rio_is_upper(start[0]) || !rio_is_upper(start[1])) return false;
  if ((start[0] == 'E' || start[0] == 'R') && strchr("DMS", p->text[next])) return false;
  while (rio_is_word(p->text[next])) next++;
  while (p->text[next] == ' ') next++;
  if (p->text[next] == '[') return !memchr(p->text + next, '=', s.end - next);
  return p->text[next] != '=' && p->text[next] != '`';
}

/* Whether two characters would become one token. */
static bool would_fuse(char before, char after) {
  if (strchr("<>=", before)) return strchr("<>=", after) != NULL;
  return (rio_is_word(before) || strchr(".$#@^~", before)) && (rio_is_word(after) || after == '.');
}

static bool needs_space(const packer *p, statement s, uint32_t at, char before) {
  uint32_t next = at;
  while (next < s.end && (p->text[next] == ' ' || is_splice(p, next)))
    next += p->text[next] == ' ' ? 1 : 2;
  if (next == s.end || !would_fuse(before, p->text[next])) return false;
  return at != s.begin + 2 || !may_glue(p, s, next);
}

static void squeeze(packer *p, statement s) {
  p->piece.text.count = p->piece.origins.count = 0;
  bool prose = is_no(p->text + s.begin), in_string = false, in_gap = false;
  char before = ' ';
  for (uint32_t at = s.begin; at < s.end; at++) {
    char c = p->text[at];
    if (is_splice(p, at)) {
      if (p->level < FILL_LINES) {
        copy(p, &p->piece, p->plain, at);
        copy(p, &p->piece, p->plain, at + 1);
      }
      at++;
    } else if (c == ' ' && !prose && !in_string) {
      if (!in_gap && needs_space(p, s, at, before)) copy(p, &p->piece, p->plain, at);
      in_gap = true;
    } else {
      copy(p, &p->piece, p->plain, at);
      in_string = in_string != (c == '"');
      prose = prose || (c == '\'' && !in_string);
      in_gap = false;
      before = c;
    }
  }
}

/* Adds a separator, which takes its origin from the byte before it. */
static void punctuate(packer *p, const char *mark) {
  uint32_t count = p->packed->origins.count;
  if (count > 0) rio_listing_add(p->heap, p->packed, mark, 1, p->packed->origins.items[count - 1]);
}

static void end_line(packer *p) {
  if (p->column > 0) punctuate(p, "\n");
  p->column = 0;
}

/* Level 0 would change a line that starts with a blank, REM or #, so none is made to. */
static bool breaks_here(const packer *p, uint32_t at) {
  const char *rest = p->piece.text.items + at;
  if (!rio_starts_character(*rest)) return false;
  int room = p->width - p->column;
  if (rio_characters(rest, p->piece.text.count - at) <= room) return false;
  return room <= 1 || (room <= 4 && !strchr(" R#", rest[0]) && strchr(" R#", rest[1]));
}

static void place(packer *p, bool starts_line) {
  int width = rio_characters(p->piece.text.items, p->piece.text.count);
  bool filling = p->level == FILL_LINES;
  if (filling && (starts_line || p->column + 1 + width > p->width)) end_line(p);
  if (p->column > 0) {
    punctuate(p, ";");
    p->column++;
  }
  bool splicing = filling && p->backtick && width > p->width && width <= 2 * p->width;
  for (uint32_t at = 0; at < p->piece.text.count; at++) {
    if (splicing && breaks_here(p, at)) {
      punctuate(p, "`");
      end_line(p);
    }
    copy(p, p->packed, &p->piece, at);
    p->column += rio_starts_character(p->piece.text.items[at]);
  }
  if (splicing) end_line(p);
}

static bool is_dropped(const packer *p, statement s) {
  const char *text = p->text + s.begin;
  return s.begin == s.end || (p->level >= DROP_COMMENTS && *text == '\'') ||
         (p->level >= DROP_NO && is_no(text));
}

void rio_compress(const rio_job *job, const rio_listing *plain, int level, rio_listing *packed) {
  const rio_model *model = job->download->model;
  packer p = {.heap = job->heap,
              .plain = plain,
              .text = plain->text.items,
              .packed = packed,
              .level = level,
              .width = model->width,
              .backtick = (model->features & RIO_HAS_BACKTICK) != 0};
  bool first = true;
  for (uint32_t at = 0; at < plain->text.count && !p.heap->failed;) {
    statement s = find_statement(&p, at);
    if (!is_dropped(&p, s)) {
      squeeze(&p, s);
      place(&p, first && p.text[s.begin] == '#');
      if (s.open_ended) end_line(&p);
    }
    first = p.text[s.end] == '\n';
    if (first && level < FILL_LINES) end_line(&p);
    at = s.end + 1;
  }
  end_line(&p);
  rio_listing_free(p.heap, &p.piece);
}
