/* A scenario's condition is an expression in the controller's language, with a few additions: names
 * of points, units after numbers, and tolerances. This turns one into the language alone. */
#ifndef SCENARIO_CONDITION_H
#define SCENARIO_CONDITION_H

#include "scenario/scope.h"

typedef enum term_role {
  TERM_PLAIN,
  TERM_POINT,  /* a name that stands for a point */
  TERM_HIDDEN, /* one that would, but is also a variable's */
  TERM_ADDED   /* a number with a unit, or part of a tolerance */
} term_role;

/* A stretch of a condition, and what became of it. */
typedef struct condition_term {
  term_role role;
  text_span written;
  size_t at, length; /* in the translation */
  point_name name;   /* of a TERM_POINT or a TERM_HIDDEN */
} condition_term;

typedef struct condition {
  text_buffer text; /* for rio_evaluate */
  LIST_OF(condition_term) terms;
  const char *problem; /* with an addition, or NULL. The language's own are not looked for. */
  text_span culprit;
} condition;

/* A name means its point only where the case has no variable of that name. */
condition condition_translate(condition_scope *scope, text_span written);
void condition_free(condition *self);

/* The name of a point that some unknown word in it may be a slip for, or a span with no start. */
text_span condition_guess_name(condition_scope *scope, const condition *self);

/* The length of the `+/-`, `+-` or plus-minus sign that a text starts with, or 0. */
size_t tolerance_sign_length(const char *text);

/* The term that a byte of the translation belongs to, or the last if it is past them all. */
const condition_term *condition_term_at(const condition *self, size_t offset);

#endif
