/* The words in capitals of a step's pattern, and how each is read from a line. */
#ifndef SCENARIO_PLACEHOLDERS_H
#define SCENARIO_PLACEHOLDERS_H

#include <string.h>

#include "scenario/reader/reading.h"

/* One try at fitting a line to a pattern. */
typedef struct line_match {
  scenario_step *step;
  const point_names *names;
  const char *at; /* the next word of the line */
  const char *pattern;
  int points, numbers, conditions; /* filled so far */
  const point_name *analog;        /* the name by which the latest analog point went, or NULL */
  const char *wanted;              /* says more exactly than the placeholder what was wrong */
} line_match;

typedef struct placeholder placeholder;

struct placeholder {
  const char *name;
  const char *wanted;
  /* Returns how much of match->at it took, or 0 if that is not one of these. */
  size_t (*read)(line_match *match, const placeholder *self);
  double least, most;
  bool whole, is_point;
  const char *const *choices;
  size_t choice_count;
};

/* That which the pattern starts with, or NULL if it starts with a word of its own. */
const placeholder *find_placeholder(const char *pattern);

static inline size_t word_length(const char *text) { return strcspn(text, BLANKS); }

/* Passes over so many bytes, and the blanks after them. */
static inline const char *skip(const char *text, size_t length) {
  return text + length + strspn(text + length, BLANKS);
}

/* Whether the first word of `words` is this text. */
static inline bool is_word(const char *words, const char *text, size_t length) {
  return word_length(words) == length && strncmp(words, text, length) == 0;
}

/* Whether nothing but a comment is left of a line. */
static inline bool is_line_end(const char *text) { return *text == '\0' || *text == '#'; }

static inline bool starts_with_operator(const char *text) { return strspn(text, "=<>&|+-*/%") > 0; }

#endif
