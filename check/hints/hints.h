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

/* The program's label that is nearest to a word, though never that of another axis, or else 0. A
 * name that has been sought before in the pass costs nothing. */
rio_name rioA_nearest_label(rio_checker *c, const char *word);

typedef enum rio_likeness {
  RIO_UNLIKE,     /* or else they differ on purpose, as `posA` and `posB` do */
  RIO_NEAR,       /* one letter is wrong, missing or extra */
  RIO_ALMOST_SAME /* they differ in case or an underscore, or by a swapped or a doubled letter */
} rio_likeness;

/* likeness.c: how likely one name is to be a slip for the other. */
rio_likeness rioA_likeness(const char *a, const char *b);

/* The index of the first name, from `first` on, that may be like `name`. Those before it are
 * RIO_UNLIKE. It is RIO_ABSENT if there is none, or if the budget is spent. */
uint32_t rioA_next_like(rio_checker *c, const rio_names *names, rio_name name, uint32_t first);

/* Whether two names differ only in a digit or an axis's letter at their ends. */
bool rioA_are_fellows(const char *a, const char *b);

/* Whether a word is made only of the capital letters of axes. */
bool rioA_spells_axes(const char *word);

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

/* ---- Guesses (guesses.c) --------------------------------------------------------------------- */

/* A finding as it is being improved. Its message and its fix start as the parser's. */
typedef struct rio_account {
  rio_finding finding;
  rio_text statement, culprit; /* the user's text, and the part of it at fault */
  rio_text message, fix;
  rio_text meant; /* what should stand in place of `replaced`, or empty */
  rio_span replaced;
  rio_certainty certainty;
} rio_account;

void rioA_propose(rio_account *a, rio_span replaced, rio_certainty certainty, const char *meant);

/* A guess may change the finding's rule as well as its words, as when an unknown command turns out
 * to be another model's, or on a motion controller may be special firmware's. */
void rioA_guess_by_rule(rio_checker *c, rio_account *a);
void rioA_allow_for_firmware(const rio_checker *c, rio_account *a);

/* ---- Repairs (repairs.c, comments.c, habits.c) --------------------------------------------- */

/* What a statement at fault was meant to be. */
typedef struct rio_repair {
  rio_text message; /* empty keeps the parser's */
  rio_text fix;
  rio_text text; /* the statement as it was meant, or empty if only the fix can say */
  rio_certainty certainty;
  rio_span culprit; /* within the statement; empty keeps the parser's */
} rio_repair;

/* Each looks for a common slip in the text of the present statement, and fills in a zeroed repair
 * if it finds one. The first tries the others too. */
bool rioA_repair(rio_checker *c, const char *statement, rio_repair *repair);
bool rioA_repair_comment(rio_checker *c, const char *statement, rio_repair *repair);
bool rioA_repair_habit(rio_checker *c, const char *statement, rio_repair *repair);

#endif
