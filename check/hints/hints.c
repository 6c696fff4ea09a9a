/* Guesses at what was meant: a near spelling, another model, or a word from another language. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check/hints/hints.h"

/* What it takes from the budget to parse a statement, and to set up another model's language. */
enum { PARSE_COST = 10, LANGUAGE_COST = 30 };

enum { PART_LENGTH = sizeof "RIO-47142" - 1 };

bool rioA_afford(rio_checker *c, int cost) {
  c->budget -= cost;
  return c->budget >= 0;
}

static int least(int a, int b) { return a < b ? a : b; }

static bool is_same_letter(char a, char b) { return rioA_upper(a) == rioA_upper(b); }

/* Edits that turn one word into the other, whatever their case. Swapping neighbours is one. This is
 * the optimal string alignment distance: costs[i][k] is for the first i letters of `a` and the
 * first k of `b`. */
static int distance(const char *a, int a_length, const char *b, int b_length) {
  RIO_ASSERT(a_length <= RIO_LONGEST_GUESS && b_length <= RIO_LONGEST_GUESS);
  int costs[RIO_LONGEST_GUESS + 1][RIO_LONGEST_GUESS + 1];
  for (int i = 0; i <= a_length; i++) {
    for (int k = 0; k <= b_length; k++) {
      int cost = i + k;
      if (i > 0 && k > 0) {
        int by_replacing = costs[i - 1][k - 1] + (is_same_letter(a[i - 1], b[k - 1]) ? 0 : 1);
        int by_adding_or_dropping = least(costs[i - 1][k], costs[i][k - 1]) + 1;
        cost = least(by_replacing, by_adding_or_dropping);
      }
      if (i > 1 && k > 1 && is_same_letter(a[i - 1], b[k - 2]) &&
          is_same_letter(a[i - 2], b[k - 1]))
        cost = least(cost, costs[i - 2][k - 2] + 1);
      costs[i][k] = cost;
    }
  }
  return costs[a_length][b_length];
}

/* Every short name is one edit from many others, so it is allowed fewer. */
static int edits_allowed(size_t length) {
  if (length <= 2) return 0;
  return length <= 5 ? 1 : 2;
}

void rioA_consider(rio_guess *guess, const char *candidate) {
  size_t length = strlen(guess->word), other = strlen(candidate);
  if (length > RIO_LONGEST_GUESS || other > RIO_LONGEST_GUESS ||
      strcmp(guess->word, candidate) == 0)
    return;
  if (abs((int)length - (int)other) > edits_allowed(length)) return;
  int found = distance(guess->word, (int)length, candidate, (int)other);
  if (found > edits_allowed(length) || (*guess->best && found >= guess->distance)) return;
  memcpy(guess->best, candidate, other + 1);
  guess->distance = found;
}

static rio_name search_labels(rio_checker *c, const char *word) {
  rio_guess guess = {.word = word};
  const rio_names *names = &c->labels->names;
  /* This is the dearest search, so it leaves half of the budget for the others. */
  for (uint32_t i = 0; i < names->list.count && c->budget > RIO_HINT_BUDGET / 2; i++) {
    rioA_afford(c, 1);
    rio_name_text label = rioC_spelled(names->list.items[i]);
    if (!rioA_are_fellows(word, label.text)) rioA_consider(&guess, label.text);
  }
  return rioC_name_of(guess.best);
}

rio_name rioA_nearest_label(rio_checker *c, const char *word) {
  rio_name name = rioC_name_of(word);
  uint32_t index = name ? rioC_names_find(&c->missing_labels, name) : RIO_ABSENT;
  if (index < c->near_labels.count) return c->near_labels.items[index];
  rio_name nearest = search_labels(c, word);
  if (name && !c->heap->failed && RIO_PUSH(c->heap, &c->near_labels, nearest))
    rioC_names_add(c->heap, &c->missing_labels, name);
  return nearest;
}

bool rioA_parses(rio_checker *c, const rio_language *language, const char *text) {
  if (!rioA_afford(c, PARSE_COST)) return false;
  rio_arena arena = {.heap = c->heap};
  rio_parser parser = {.language = language,
                       .labels = c->labels,
                       .arena = &arena,
                       .text = text,
                       .in_program = c->listing != NULL};
  rio_statement statement;
  bool sound = true;
  while (sound && rioP_parse_statement(&parser, &statement)) sound = !statement.fault;
  rioC_arena_free(&arena);
  return sound;
}

bool rioA_model_parses(rio_checker *c, const char *model, const void *text) {
  rio_language language;
  return rioC_language_init(&language, model) && rioA_parses(c, &language, text);
}

/* Tries a RIO with each option that adds a command, an operand or a range, one at a time. */
static bool try_options(rio_checker *c, const char *base, rio_model_test *passes,
                        const void *subject, rio_text *name) {
  static const char *const options[] = {"QUAD", "SSI",         "BISS",        "RTC",
                                        "24EX", "AI_10V12BIT", "8AO_10V12BIT"};
  for (size_t i = 0; i < RIO_COUNT(options) && rioA_afford(c, LANGUAGE_COST); i++) {
    *name = rioA_say("%s-%s", base, options[i]);
    if (passes(c, name->text, subject)) return true;
  }
  return false;
}

/* How much of a part number two names share. */
static int likeness(const char *a, const char *b) {
  int length = 0;
  while (length < PART_LENGTH && a[length] && a[length] == b[length]) length++;
  return length;
}

/* Tries each part number of a family, from the nearest to the present one outwards: bare, or else
 * with options. */
static bool try_parts(rio_checker *c, const char *family, bool with_options, rio_model_test *passes,
                      const void *subject, rio_text *name) {
  for (int shared = PART_LENGTH; shared >= 0; shared--) {
    const char *part;
    for (size_t i = 0; (part = rio_model_at(i)); i++) {
      if (likeness(part, c->model->name) != shared) continue;
      if (!rioA_afford(c, LANGUAGE_COST)) return false;
      if (strncmp(part, family, strlen(family)) != 0) continue;
      *name = rioA_text_of(part);
      if (with_options ? try_options(c, part, passes, subject, name) : passes(c, part, subject))
        return true;
    }
  }
  return false;
}

/* The smallest change comes first: this part with an option, then another part, then both. Only a
 * RIO has options. */
bool rioA_other_model(rio_checker *c, uint32_t dialect, rio_model_test *passes, const void *subject,
                      rio_text *name) {
  RIO_ASSERT(dialect == RIO_HAS_RIO_DIALECT || dialect == RIO_HAS_DMC_DIALECT);
  if (dialect == RIO_HAS_DMC_DIALECT) return try_parts(c, "DMC", false, passes, subject, name);
  if (rioC_has(c->model, dialect) && try_options(c, c->model->name, passes, subject, name))
    return true;
  if (try_parts(c, "RIO", false, passes, subject, name)) return true;
  return try_parts(c, "RIO", true, passes, subject, name);
}

const char *rioA_keyword_advice(const char *statement) {
  static const char loop[] = "a loop is a label and a jump back to it, as in `JP #again,n<10`";
  static const char chain[] = "write `ELSE;IF ...`, and give each IF an ENDIF of its own";
  static const char endif[] = "write `ENDIF`", end[] = "write `EN`";
  static const struct {
    const char *word, *advice;
  } keywords[] = {{"END IF", endif},
                  {"ELSE IF", chain},
                  {"ELSEIF", chain},
                  {"ELIF", chain},
                  {"END", end},
                  {"RETURN", end},
                  {"GOTO", "a jump is written `JP #label`"},
                  {"GOSUB", "a call is written `JS #label`"},
                  {"CALL", "a call is written `JS #label`"},
                  {"WAIT", "`WT 100` waits for 100 ms"},
                  {"SLEEP", "`WT 100` waits for 100 ms"},
                  {"DELAY", "`WT 100` waits for 100 ms"},
                  {"PRINT", "`MG \"text\",value` prints"},
                  {"DIM", "`DM name[10]` makes an array"},
                  {"REM", "REM must be in capitals, and start its line; after a `;`, use `'`"},
                  {"WHILE", loop},
                  {"FOR", loop}};
  rio_text upper = rioA_in_capitals(statement, RIO_LONGEST_GUESS);
  for (size_t i = 0; i < RIO_COUNT(keywords); i++) {
    size_t length = strlen(keywords[i].word);
    if (strncmp(upper.text, keywords[i].word, length) == 0 && !rioA_word_length(statement + length))
      return keywords[i].advice;
  }
  rio_guess guess = {.word = statement};
  rioA_consider(&guess, "ENDIF");
  if (*guess.best) return endif;
  rioA_consider(&guess, "ELSE");
  return *guess.best ? "write `ELSE`" : NULL;
}
