/* Whether one name is a slip for another. Programs are full of names that are one letter apart on
 * purpose, such as those of two axes, so this asks which letter it is, and where. */
#include <string.h>

#include "check/hints/hints.h"

/* A single edit makes too many other words of a shorter name. */
enum { SHORTEST_SWAPPED = 3, SHORTEST_MISTYPED = 5 };

static bool is_axis(char letter) { return rioC_is_real_axis(rioC_axis_named(rioA_upper(letter))); }

static bool has_lower_case(const char *name) {
  while (*name && !rioL_is_lower(*name)) name++;
  return *name != '\0';
}

/* Whether the character at `at` ends the name, or a word of it, as the d of `homedA` does. */
static bool ends_word(const char *name, size_t at) {
  char next = name[at + 1];
  return !next || next == '_' || rioL_is_digit(next) ||
         (rioL_is_lower(name[at]) && rioL_is_upper(next));
}

/* Whether the character at `at` is there to tell the name from its fellows: a digit, a prefix, a
 * capital among small letters, or an axis's letter at the end of a word. */
static bool is_tag(const char *name, size_t at) {
  if (at == 0 || rioL_is_digit(name[at]) || name[at - 1] == '_') return true;
  if (rioL_is_upper(name[at]) && has_lower_case(name)) return true;
  return ends_word(name, at) && (is_axis(name[at]) || rioL_is_upper(name[at]));
}

static bool look_alike(char a, char b) {
  return (strchr("O0o", a) && strchr("O0o", b)) || (strchr("l1I", a) && strchr("l1I", b));
}

static bool are_same_from(const char *a, const char *b) {
  for (; *a && rioA_upper(*a) == rioA_upper(*b); a++) b++;
  return !*a && !*b;
}

static rio_likeness of_equal_lengths(const char *a, const char *b, size_t at) {
  size_t length = strlen(a);
  if (are_same_from(a + at + 1, b + at + 1)) {
    if (length >= SHORTEST_SWAPPED && look_alike(a[at], b[at])) return RIO_ALMOST_SAME;
    return length < SHORTEST_MISTYPED || is_tag(a, at) || is_tag(b, at) ? RIO_UNLIKE : RIO_NEAR;
  }
  bool is_swap = rioA_upper(a[at]) == rioA_upper(b[at + 1]) &&
                 rioA_upper(a[at + 1]) == rioA_upper(b[at]) &&
                 are_same_from(a + at + 2, b + at + 2);
  bool swaps_tags = is_tag(a, at + 1) && is_tag(b, at + 1) && at > 0;
  return is_swap && !swaps_tags && length >= SHORTEST_SWAPPED ? RIO_ALMOST_SAME : RIO_UNLIKE;
}

static rio_likeness of_one_more(const char *shorter, const char *longer, size_t at) {
  if (strlen(longer) < SHORTEST_MISTYPED || !are_same_from(shorter + at, longer + at + 1))
    return RIO_UNLIKE;
  if (longer[at] == '_') return RIO_ALMOST_SAME;
  if (is_tag(longer, at)) return RIO_UNLIKE;
  return longer[at] == longer[at - 1] ? RIO_ALMOST_SAME : RIO_NEAR;
}

rio_likeness rioA_likeness(const char *a, const char *b) {
  size_t a_length = strlen(a), b_length = strlen(b), at = 0;
  while (a[at] && rioA_upper(a[at]) == rioA_upper(b[at])) at++;
  if (!a[at] && !b[at]) return a_length > 1 && strcmp(a, b) != 0 ? RIO_ALMOST_SAME : RIO_UNLIKE;
  if (a_length == b_length) return of_equal_lengths(a, b, at);
  if (a_length + 1 == b_length) return of_one_more(a, b, at);
  return b_length + 1 == a_length ? of_one_more(b, a, at) : RIO_UNLIKE;
}

/* False if two names are more than one edit apart, whatever their case. A name's first character is
 * its top byte, so a shift drops characters from its start. */
static bool may_be_alike(rio_name a, rio_name b) {
  const rio_name case_bits = UINT64_C(0x2020202020202020);
  a &= ~case_bits;
  b &= ~case_bits;
  if (a == b) return true;
  for (; (a ^ b) >> 56 == 0; b <<= 8) a <<= 8;
  if (a << 8 == b || a == b << 8) return true;
  if (a << 16 != b << 16) return false;
  bool is_swap = a >> 56 == (b << 8) >> 56 && b >> 56 == (a << 8) >> 56;
  return is_swap || a << 8 == b << 8;
}

uint32_t rioA_next_like(rio_checker *c, const rio_names *names, rio_name name, uint32_t first) {
  uint32_t at = first, end = (uint32_t)rioC_clamp(first + c->budget, 0, names->list.count);
  while (at < end && !may_be_alike(name, names->list.items[at])) at++;
  c->budget -= at - first + (at < end);
  return at < end ? at : RIO_ABSENT;
}

bool rioA_are_fellows(const char *a, const char *b) {
  size_t last = strlen(a) - 1;
  if (!*a || strlen(b) != last + 1 || strncmp(a, b, last) != 0) return false;
  bool are_axes = rioA_spells_axes(a + last) && rioA_spells_axes(b + last);
  return are_axes || (rioL_is_digit(a[last]) && rioL_is_digit(b[last]));
}

bool rioA_spells_axes(const char *word) {
  while (rioC_axis_named(*word) != RIO_NO_AXIS) word++;
  return *word == '\0';
}
