#include "check/marks.h"

#include <string.h>

enum { LONGEST_MARK = 80 };

/* A name may have blanks around it, and after it a format or a default, as in `{speed:d}`. */
static rio_span name_within(const char *text, uint32_t begin, uint32_t end) {
  while (rioL_is_blank(text[begin])) begin++;
  rio_span name = {begin, begin + (uint32_t)rioA_word_length(text + begin)};
  uint32_t next = name.end;
  while (rioL_is_blank(text[next])) next++;
  return next == end || strchr(":=!|.[", text[next]) ? name : (rio_span){0, 0};
}

static rio_mark bracketed(const char *text, const char *open, const char *close) {
  uint32_t begin = (uint32_t)strlen(open), length = (uint32_t)strlen(close);
  if (strncmp(text, open, begin) != 0) return (rio_mark){0};
  for (uint32_t at = begin; at < LONGEST_MARK && text[at] && text[at] != '\n'; at++)
    if (strncmp(text + at, close, length) == 0)
      return (rio_mark){at + length, name_within(text, begin, at)};
  return (rio_mark){0};
}

/* Formatters such as {EA} and {F10} have braces too. */
static bool is_unlike_formatter(const char *text, rio_span name) {
  return name.end - name.begin >= 3 && !rioL_is_digit(text[name.begin]) &&
         !rioL_is_digit(text[name.begin + 1]);
}

rio_mark rioA_mark_at(const char *text, bool is_eager) {
  static const char *const BRACKETS[][2] = {{"${", "}"},  {"$(", ")"},  {"{{", "}}"},
                                            {"%(", ")s"}, {"%(", ")d"}, {"%(", ")f"}};
  if (!*text || !strchr("${%\\", *text)) return (rio_mark){0};
  for (size_t i = 0; i < RIO_COUNT(BRACKETS); i++) {
    rio_mark mark = bracketed(text, BRACKETS[i][0], BRACKETS[i][1]);
    bool is_remainder = *text == '%' && mark.name.end + 2 != mark.length; /* as in `n%(a+1)` */
    if (mark.length && !is_remainder) return mark;
  }
  rio_mark mark = bracketed(text, "{%", "%}");
  if (mark.length) return (rio_mark){.length = mark.length};
  mark = bracketed(text, "\\", "\\");
  if (mark.length > 2 && mark.name.begin == 1 && mark.name.end + 1 == mark.length) return mark;
  mark = bracketed(text, "{", "}");
  bool is_named = mark.name.end > mark.name.begin;
  return is_named && (is_eager || is_unlike_formatter(text, mark.name)) ? mark : (rio_mark){0};
}
