/* Guesses at what was meant. A guess that changes a statement is offered only if the result parses.
 *
 * The rules take time in proportion to the program, but each guess is a search. So the guesses
 * share a budget, and once it is spent the findings come without them. */
#ifndef RIO_CHECK_HINTS_H
#define RIO_CHECK_HINTS_H

#include "check/checker.h"

/* Takes from the budget, and says whether there was enough. Comparing two names costs 1. */
bool rioA_afford(rio_checker *c, int cost);

/* ---- Spelling -------------------------------------------------------------------------------- */

enum { RIO_LONGEST_GUESS = 23 };

/* The search for a near spelling. Set `word`, and leave the rest zero. */
typedef struct rio_guess {
  const char *word;
  char best[RIO_LONGEST_GUESS + 1]; /* empty until some candidate is near enough */
  int distance;                     /* of `best`, in edits */
} rio_guess;

/* Keeps a candidate that is nearer than any before it. The word itself is no guess. */
void rioA_consider(rio_guess *guess, const char *candidate);

/* The same over a table of names. With `symbols`, only those that the program sets count. */
void rioA_consider_names(rio_checker *c, rio_guess *guess, const rio_names *names,
                         const rio_symbol_table *symbols);

/* What to write for a word from another language or a misspelled ENDIF, or NULL. */
const char *rioA_keyword_advice(const char *statement);

/* ---- Other models ---------------------------------------------------------------------------- */

/* Whether statements parse without a fault in a language. False once the budget is spent. */
bool rioA_parses(rio_checker *c, const rio_language *language, const char *text);

typedef bool rio_model_test(rio_checker *c, const char *model, const void *subject);

/* Finds the model of a dialect that passes a test and is most like the present one. `dialect` is
 * RIO_HAS_RIO_DIALECT or RIO_HAS_DMC_DIALECT. `name` means nothing if the result is false. */
bool rioA_other_model(rio_checker *c, uint32_t dialect, rio_model_test *passes, const void *subject,
                      rio_text *name);

/* The rio_model_test whose subject is the text of statements. */
bool rioA_model_parses(rio_checker *c, const char *model, const void *text);

/* ---- Repairs (repairs.c) --------------------------------------------------------------------- */

/* Looks for a common slip in the text of the present statement, which is at fault. If there is one,
 * this sets `fix`, and replaces `message` where it has a better one than the parser's. */
bool rioA_repair(rio_checker *c, const char *statement, rio_text *message, rio_text *fix);

#endif
