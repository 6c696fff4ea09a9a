/* A diagnostic as people read it:
 *
 *   tank.dmc:4:4: error: outputs are 0 to 15 (6 Number out of range) [range]
 *       4 | SB 16
 *         |    ^~
 *         = fix: ...
 */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <utf8proc.h>

#include "core/compiler.h"
#include "core/tables/rules.h"

enum { TAB_STOP = 4, SHOWN = 120, SHOWN_BEFORE = 40, GUTTER = 5 };

#define BOLD "\033[1m"
#define BLUE "\033[1;34m"
#define PLAIN "\033[0m"

static const struct {
  const char *word, *colour;
} severities[] = {[RIO_NOTE] = {"note", "\033[1;36m"},
                  [RIO_WARNING] = {"warning", "\033[1;33m"},
                  [RIO_ERROR] = {"error", "\033[1;31m"}};

typedef struct printer {
  rio_writer *write;
  void *user;
  bool colour;
  int gutter;
} printer;

/* One character as it is shown. */
typedef struct glyph {
  char text[12];
  int width;
  size_t taken;
} glyph;

static void put(const printer *p, const char *text) { p->write(p->user, text, strlen(text)); }

static void paint(const printer *p, const char *colour) {
  if (p->colour) put(p, colour);
}

RIO_PRINTF(2, 3) static void put_short(const printer *p, const char *format, ...) {
  char text[64];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  put(p, text);
}

/* Whatever could move the cursor, or reorder or hide text, is spelled out. */
static glyph glyph_at(const char *text, size_t length, int column) {
  glyph g = {.taken = 1};
  int32_t character;
  utf8proc_ssize_t size =
      utf8proc_iterate((const uint8_t *)text, (utf8proc_ssize_t)length, &character);
  if (size <= 0) {
    g.width = snprintf(g.text, sizeof g.text, "<%02X>", (unsigned)(uint8_t)*text);
    return g;
  }
  g.taken = (size_t)size;
  utf8proc_category_t category = utf8proc_category(character);
  if (character == '\t') {
    g.width = TAB_STOP - column % TAB_STOP;
    memset(g.text, ' ', (size_t)g.width);
  } else if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF ||
             category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP) {
    g.width = snprintf(g.text, sizeof g.text, "<U+%04X>", (unsigned)character);
  } else {
    g.width = utf8proc_charwidth(character);
    memcpy(g.text, text, g.taken);
  }
  return g;
}

static void put_harmless(const printer *p, const char *text) {
  for (size_t left = strlen(text); left > 0;) {
    size_t taken = 0;
    while (text[taken] >= ' ' && text[taken] <= '~') taken++;
    if (taken > 0) {
      p->write(p->user, text, taken);
    } else {
      glyph g = glyph_at(text, left, 0);
      put(p, g.text);
      taken = g.taken;
    }
    text += taken;
    left -= taken;
  }
}

static void put_place(const printer *p, const rio_place *place) {
  put_harmless(p, place->file ? place->file : "");
  if (place->line > 0) put_short(p, ":%d:%d", place->line, place->column);
}

static void put_margin(const printer *p, int line, const char *bar) {
  paint(p, BLUE);
  if (line > 0)
    put_short(p, "%*d %s", p->gutter, line, bar);
  else
    put_short(p, "%*s %s", p->gutter, "", bar);
  paint(p, PLAIN);
}

/* Writes the line, or the part of a long one that holds the caret, and finds the screen columns
 * that the caret spans. */
static void put_line(const printer *p, const rio_place *place, int *from, int *to) {
  int first = place->column + place->length > SHOWN ? place->column - SHOWN_BEFORE : 1;
  int column = 0, shown = 0;
  if (first > 1) {
    put(p, "...");
    column = 3;
  }
  *from = *to = column;
  size_t at = 0;
  for (int index = 1; at < place->text_length && shown < SHOWN; index++) {
    glyph g = glyph_at(place->text + at, place->text_length - at, column);
    at += g.taken;
    if (index < first) continue;
    put(p, g.text);
    shown++;
    column += g.width;
    if (index < place->column) *from = column;
    if (index < place->column + place->length) *to = column;
  }
  put(p, at < place->text_length ? "...\n" : "\n");
}

static void put_excerpt(const printer *p, const rio_place *place, const char *colour) {
  int from, to;
  put_margin(p, place->line, "| ");
  put_line(p, place, &from, &to);
  put_margin(p, 0, "| ");
  for (int i = 0; i < from; i++) put(p, " ");
  paint(p, colour);
  put(p, "^");
  for (int i = from + 1; i < to; i++) put(p, "~");
  paint(p, PLAIN);
  put(p, "\n");
}

static void put_heading(const printer *p, const rio_diagnostic *d, rio_severity severity) {
  if (d->place.file && *d->place.file) {
    paint(p, BOLD);
    put_place(p, &d->place);
    put(p, ": ");
  }
  paint(p, severities[severity].colour);
  put_short(p, "%s: ", severities[severity].word);
  paint(p, PLAIN BOLD);
  bool coded = d->code && d->code_text;
  bool worded = d->message && *d->message && !(coded && strcmp(d->message, d->code_text) == 0);
  if (worded) put_harmless(p, d->message);
  if (coded) {
    put_short(p, worded ? " (%d " : "%d ", d->code);
    put_harmless(p, d->code_text);
    if (worded) put(p, ")");
  }
  paint(p, PLAIN);
  if (d->rule) {
    put(p, " [");
    put_harmless(p, d->rule);
    put(p, "]");
  }
  put(p, "\n");
}

static void put_thread(const printer *p, const rio_diagnostic *d) {
  put_margin(p, 0, "= ");
  put_short(p, "in thread %d", d->thread);
  if (d->place.program_line >= 0) put_short(p, ", at program line %03d", d->place.program_line);
  put(p, d->handled ? "; the program's handler took it\n" : "\n");
  for (int i = 0; i < d->caller_count; i++) {
    const rio_place *caller = &d->callers[i];
    int repeats = 1;
    for (; i + 1 < d->caller_count && d->callers[i + 1].text == caller->text &&
           d->callers[i + 1].line == caller->line && d->callers[i + 1].column == caller->column;
         i++)
      repeats++;
    put_margin(p, 0, "= ");
    put(p, "called from ");
    put_place(p, caller);
    if (repeats > 1) put_short(p, " (%d times)", repeats);
    put(p, "\n");
  }
}

void rio_diagnostic_write(const rio_diagnostic *diagnostic, bool colour, rio_writer *write,
                          void *user) {
  if (!diagnostic || !write) return;
  const rio_place *place = &diagnostic->place;
  int digits = snprintf(NULL, 0, "%d", place->line);
  printer p = {write, user, colour, digits > GUTTER ? digits : GUTTER};
  rio_severity severity = diagnostic->severity <= RIO_ERROR ? diagnostic->severity : RIO_ERROR;
  put_heading(&p, diagnostic, severity);
  if (place->line > 0 && place->text_length > 0 && place->text)
    put_excerpt(&p, place, severities[severity].colour);
  if (diagnostic->thread >= 0) put_thread(&p, diagnostic);
  if (diagnostic->fix) {
    put_margin(&p, 0, "= ");
    paint(&p, BOLD);
    put(&p, "fix: ");
    paint(&p, PLAIN);
    put_harmless(&p, diagnostic->fix);
    put(&p, "\n");
  }
}
