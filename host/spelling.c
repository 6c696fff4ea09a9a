#include "host/spelling.h"

#include <ctype.h>

/* A short word may have one slip, and one of this many letters two. */
enum { LONG_WORD = 6 };

static bool is_same_letter(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static text_span past(text_span text, size_t length) {
  return (text_span){text.start + length, text.length - length};
}

/* A slip is a letter that is left out, added or changed, or two that are swapped. */
static bool is_within(text_span a, text_span b, size_t slips) {
  while (a.length > 0 && b.length > 0 && is_same_letter(*a.start, *b.start)) {
    a = past(a, 1);
    b = past(b, 1);
  }
  if (a.length == 0 || b.length == 0) return a.length + b.length <= slips;
  if (slips == 0) return false;
  const bool are_swapped = a.length > 1 && b.length > 1 && is_same_letter(a.start[0], b.start[1]) &&
                           is_same_letter(a.start[1], b.start[0]);
  return is_within(past(a, 1), b, slips - 1) || is_within(a, past(b, 1), slips - 1) ||
         is_within(past(a, 1), past(b, 1), slips - 1) ||
         (are_swapped && is_within(past(a, 2), past(b, 2), slips - 1));
}

void spelling_consider(spelling_guess *guess, text_span candidate) {
  const size_t allowed = guess->word.length < LONG_WORD ? 1 : 2;
  for (size_t slips = 0; slips <= allowed && (!guess->best.start || slips < guess->slips);
       slips++) {
    if (!is_within(guess->word, candidate, slips)) continue;
    guess->best = candidate;
    guess->slips = slips;
  }
}
