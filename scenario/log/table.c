#include "scenario/log/table.h"

#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#define MINUS_SIGN "\xE2\x88\x92"

enum { LONGEST_NUMBER = 63, LONGEST_QUOTED = 40 };

/* East Asian keyboards give ASCII's characters in wide forms, and degrees Celsius as one. */
static void narrow(char *cell) {
  enum { WIDE_OFFSET = 0xFEE0, WIDE_SPACE = 0x3000, CELSIUS = 0x2103 };
  char *to = cell;
  for (const char *from = cell; *from;) {
    utf8proc_int32_t character;
    const utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)from, -1, &character);
    const size_t length = size > 0 ? (size_t)size : 1;
    const bool is_wide = character >= WIDE_OFFSET + '!' && character <= WIDE_OFFSET + '~';
    if (is_wide || character == WIDE_SPACE) {
      *to++ = (char)(is_wide ? character - WIDE_OFFSET : ' ');
    } else {
      memmove(to,
              character == CELSIUS ? "\xC2\xB0"
                                     "C"
                                   : from,
              length);
      to += length;
    }
    from += length;
  }
  *to = '\0';
}

/* Cuts one cell off the row in place, undoing its quotes. Returns what ended it. */
static char cut_cell(csv_table *self, char **text) {
  char *from = *text, *to = from;
  bool quotable = from[strspn(from, " ")] == '"', quoted = false;
  for (; *from && (quoted || (*from != self->separator && *from != '\n')); from++) {
    self->line += *from == '\n';
    if (*from != '"' || !quotable)
      *to++ = *from;
    else if (quoted && from[1] == '"')
      *to++ = *from++;
    else
      quoted = !quoted;
  }
  char ending = *from;
  *to = '\0';
  narrow(*text);
  *LIST_ADD(&self->cells) = trim_blanks(*text);
  *text = ending ? from + 1 : from;
  if (quoted) text_printf(&self->why, "a quote is never closed");
  return ending;
}

void table_cut_row(csv_table *self, char **text) {
  self->cells.count = 0;
  while (cut_cell(self, text) == self->separator) continue;
}

const char *table_cell(const csv_table *self, size_t place) {
  return place < self->cells.count ? self->cells.items[place] : "";
}

bool table_refuse(csv_table *self, const char *cell, const char *reason) {
  size_t length = strcspn(cell, "\n");
  if (length > LONGEST_QUOTED) length = LONGEST_QUOTED;
  while (length > 0 && is_utf8_tail(cell[length])) length--;
  text_printf(&self->why, "`%.*s` %s", (int)length, cell, reason);
  return false;
}

static size_t sign_length(const char *cell) {
  return starts_with(cell, MINUS_SIGN) ? strlen(MINUS_SIGN) : *cell == '-' || *cell == '+';
}

bool cell_starts_as_number(const char *cell) {
  cell += sign_length(cell);
  return isdigit((unsigned char)cell[*cell == '.' || *cell == ',']);
}

/* In a file of commas, "1,250" may have a decimal comma or a thousands separator. */
static bool may_be_thousands(const csv_table *self, const char *digits, const char *mark) {
  return self->separator == ',' && *mark == ',' && self->decimal_mark != ',' && *digits != '0' &&
         mark - digits <= 3 && strspn(mark + 1, "0123456789") == 3;
}

/* Before an exponent, either mark can only be a decimal one. */
static bool take_mark(csv_table *self, const char *cell, const char *digits, const char *mark) {
  if (toupper((unsigned char)mark[1 + strspn(mark + 1, "0123456789")]) == 'E') return true;
  if (may_be_thousands(self, digits, mark))
    return table_refuse(self, cell, "is ambiguous: save the log without thousands separators");
  if (self->decimal_mark && *mark != self->decimal_mark)
    return table_refuse(self, cell, "has another decimal mark than the numbers above it");
  self->decimal_mark = *mark;
  return true;
}

bool table_read_number(csv_table *self, const char *cell, double *number, const char **rest) {
  if (!cell_starts_as_number(cell)) return table_refuse(self, cell, "is not a number");
  const char *digits = cell + sign_length(cell);
  char plain[LONGEST_NUMBER + 1] = "", *end;
  strncat(plain, digits, LONGEST_NUMBER);
  char *mark = plain + strspn(plain, "0123456789");
  if (*mark == '.' || *mark == ',') {
    if (!take_mark(self, cell, plain, mark)) return false;
    *mark = '.';
  }
  *number = strtod(plain, &end);
  if (digits > cell && *cell != '+') *number = -*number;
  *rest = digits + (end - plain);
  while (**rest == ' ' || starts_with(*rest, "\xC2\xA0")) *rest += **rest == ' ' ? 1 : 2;
  return isfinite(*number) || table_refuse(self, cell, "is not a number");
}
