/* Guesses at what was meant: a near spelling, or another model. */
#include <stdio.h>
#include <string.h>

#include "check/checker.h"

enum {
  PARSE_COST = 10,
  LANGUAGE_COST = 30,
  LONGEST_WORD = 23,
  PART_LENGTH = sizeof "RIO-47142" - 1
};

bool rio_afford(rio_checker *c, int cost) { return (c->budget -= cost) >= 0; }

size_t rio_word_length(const char *text) {
  size_t length = 0;
  while (rio_is_upper(rio_upper(text[length])) || rio_is_digit(text[length]) || text[length] == '_')
    length++;
  return length;
}

rio_text rio_in_capitals(const char *text, size_t length) {
  rio_text changed = rio_text_of(text);
  for (size_t i = 0; i < length && changed.text[i]; i++)
    changed.text[i] = rio_upper(changed.text[i]);
  return changed;
}

static int least(int a, int b) { return a < b ? a : b; }

/* Edits that turn one word into the other, whatever their case. Swapping neighbours is one. */
static int distance(const char *a, int a_length, const char *b, int b_length) {
  int costs[LONGEST_WORD + 1][LONGEST_WORD + 1];
  for (int i = 0; i <= a_length; i++) {
    for (int k = 0; k <= b_length; k++) {
      int cost = i + k;
      if (i > 0 && k > 0)
        cost = least(costs[i - 1][k - 1] + (rio_upper(a[i - 1]) != rio_upper(b[k - 1])),
                     least(costs[i - 1][k], costs[i][k - 1]) + 1);
      if (i > 1 && k > 1 && rio_upper(a[i - 1]) == rio_upper(b[k - 2]) &&
          rio_upper(a[i - 2]) == rio_upper(b[k - 1]))
        cost = least(cost, costs[i - 2][k - 2] + 1);
      costs[i][k] = cost;
    }
  }
  return costs[a_length][b_length];
}

void rio_consider(rio_guess *guess, const char *candidate) {
  size_t length = strlen(guess->word), other = strlen(candidate);
  if (length > LONGEST_WORD || other > LONGEST_WORD || strcmp(guess->word, candidate) == 0) return;
  /* Every short name is one edit from many others. */
  int allowed = length <= 2 ? 0 : length <= 5 ? 1 : 2;
  int found = distance(guess->word, (int)length, candidate, (int)other);
  if (found > allowed || (*guess->best && found >= guess->distance)) return;
  memcpy(guess->best, candidate, other + 1);
  guess->distance = found;
}

void rio_consider_names(rio_checker *c, rio_guess *guess, const rio_names *names,
                        const rio_symbol_table *symbols) {
  for (uint32_t i = 0; i < names->list.count && rio_afford(c, 1); i++)
    if (!symbols || symbols->list.items[i].writer || symbols->list.items[i].given)
      rio_consider(guess, rio_spelled(names->list.items[i]).text);
}

bool rio_parses(rio_checker *c, const rio_language *language, const char *text) {
  if (!rio_afford(c, PARSE_COST)) return false;
  rio_arena arena = {.heap = c->heap};
  rio_parser parser = {.language = language,
                       .labels = c->labels,
                       .arena = &arena,
                       .text = text,
                       .in_program = c->listing != NULL};
  rio_statement statement;
  bool sound = true;
  while (sound && rio_parse_statement(&parser, &statement)) sound = !statement.fault;
  rio_arena_free(&arena);
  return sound;
}

bool rio_model_parses(rio_checker *c, const char *model, const void *text) {
  rio_language language;
  return rio_language_init(&language, model) && rio_parses(c, &language, text);
}

static bool try_options(rio_checker *c, const char *base, rio_model_test *passes,
                        const void *subject, rio_text *name) {
  static const char *const options[] = {"QUAD", "SSI",         "BISS",        "RTC",
                                        "24EX", "AI_10V12BIT", "8AO_10V12BIT"};
  for (size_t i = 0; i < RIO_COUNT(options) && rio_afford(c, LANGUAGE_COST); i++) {
    *name = rio_say("%s-%s", base, options[i]);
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

/* First this part with an option, then the other parts from the nearest number outwards, then
 * those with options. */
bool rio_other_model(rio_checker *c, uint32_t dialect, rio_model_test *passes, const void *subject,
                     rio_text *name) {
  bool has_options = dialect == RIO_HAS_RIO_DIALECT;
  if (has_options && rio_has(c->model, dialect) &&
      try_options(c, c->model->name, passes, subject, name))
    return true;
  for (int round = 0; round <= has_options; round++) {
    for (int shared = PART_LENGTH; shared >= 0; shared--) {
      const char *part;
      for (size_t i = 0; (part = rio_model_at(i)); i++) {
        if (likeness(part, c->model->name) != shared) continue;
        if (!rio_afford(c, LANGUAGE_COST)) return false;
        if (strncmp(part, has_options ? "RIO" : "DMC", 3) != 0) continue;
        *name = rio_text_of(part);
        if (round ? try_options(c, part, passes, subject, name) : passes(c, part, subject))
          return true;
      }
    }
  }
  return false;
}

const char *rio_keyword_advice(const char *statement) {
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
  rio_text upper = rio_in_capitals(statement, LONGEST_WORD);
  for (size_t i = 0; i < RIO_COUNT(keywords); i++) {
    size_t length = strlen(keywords[i].word);
    if (strncmp(upper.text, keywords[i].word, length) == 0 && !rio_word_length(statement + length))
      return keywords[i].advice;
  }
  rio_guess guess = {.word = statement};
  rio_consider(&guess, "ENDIF");
  if (*guess.best) return endif;
  rio_consider(&guess, "ELSE");
  return *guess.best ? "write `ELSE`" : NULL;
}
