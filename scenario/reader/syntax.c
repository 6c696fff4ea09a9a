/* Matches a line against the patterns of step_forms. */
#include <ctype.h>

#include "host/spelling.h"
#include "scenario/condition.h"
#include "scenario/reader/placeholders.h"

static size_t read_literal(const line_match *match) {
  size_t length = word_length(match->pattern);
  if (tolerance_sign_length(match->pattern) > 0) return tolerance_sign_length(match->at);
  if (!is_word(match->at, match->pattern, length)) return 0;
  /* In `expect error = 0`, the word is a variable. */
  bool is_variable = match->at != match->step->source && strspn(skip(match->at, length), "=<>");
  return is_variable ? 0 : length;
}

/* Leaves the match at the first word that does not fit. */
static bool try_form(line_match *match) {
  while (*match->pattern) {
    const placeholder *hole = find_placeholder(match->pattern);
    size_t length = hole ? hole->read(match, hole) : read_literal(match);
    if (length == 0) return false;
    if (hole) match->step->last_value = (text_span){match->at, length};
    match->at = skip(match->at, length);
    match->pattern = skip(match->pattern, word_length(match->pattern));
  }
  return is_line_end(match->at);
}

/* A condition takes any text, so it must not hide a mistake that another form has found further
 * on, as in `expect message FULL`. A word before an operator is a variable, though, and so is a
 * lone `hmi`, which was one before it was a word of a step. */
static bool hides_mistake(const line_match *fitted, const line_match *best) {
  if (fitted->conditions != 1) return false;
  const text_span words = fitted->step->conditions[0];
  if (text_equals("hmi", words.start, words.length)) return false;
  return words.start < best->at &&
         !starts_with_operator(skip(words.start, word_length(words.start)));
}

/* ---- Explaining ------------------------------------------------------------------------------ */

/* The word at which a match stopped. At the end of a line it is the place after the last one. */
static text_span culprit_of(const line_match *best) {
  const bool is_string = *best->at == '"';
  return (text_span){best->at, is_string ? strlen(best->at) : word_length(best->at)};
}

/* A word where a point belongs may be a name of another kind of point, or a slip for a name. */
static void explain_name(const line_match *best, text_span word, text_buffer *problem) {
  const point_name *name = names_find(best->names, word.start, word.length);
  if (name) {
    text_printf(problem, ", which is %s", point_show(name->at).text);
    return;
  }
  if (!isalpha((unsigned char)*word.start) || point_parse(word.start, &(point){0})) return;
  const text_span meant = names_guess(best->names, word);
  if (meant.start)
    text_printf(problem, ". Did you mean `%.*s`?", SPAN_ARGUMENTS(meant));
  else
    text_printf(problem, ", which no `name` above this line has declared");
}

static void explain_word(script_reader *reader, const line_match *best) {
  const placeholder *hole = find_placeholder(best->pattern);
  const text_span word = culprit_of(best);
  if (hole)
    reader_refuse(reader, word, "expected %s", best->wanted ? best->wanted : hole->wanted);
  else if (*best->pattern)
    reader_refuse(reader, word, "expected `%.*s`", (int)word_length(best->pattern), best->pattern);
  else
    reader_refuse(reader, word, "expected the end of the line");
  if (is_line_end(word.start)) return;
  text_printf(&reader->problem, ", not `%.*s`", SPAN_ARGUMENTS(word));
  if (hole && hole->is_point) explain_name(best, word, &reader->problem);
}

static void explain_unknown(script_reader *reader, const char *source) {
  spelling_guess guess = {.word = {source, word_length(source)}};
  text_buffer words = {0};
  for (const step_form *form = step_forms; form->pattern; form++) {
    const text_span word = {form->pattern, word_length(form->pattern)};
    if (form > step_forms && is_word(form[-1].pattern, word.start, word.length)) continue;
    text_printf(&words, " %.*s", SPAN_ARGUMENTS(word));
    spelling_consider(&guess, word);
  }
  reader_refuse(reader, guess.word, "`%.*s` is not a step\n", SPAN_ARGUMENTS(guess.word));
  if (guess.best.start)
    text_printf(&reader->problem, "Did you mean `%.*s`?", SPAN_ARGUMENTS(guess.best));
  else
    text_printf(&reader->problem, "A step starts with one of:%s", text_of(&words));
  text_free(&words);
}

/* A long list goes on over further lines. */
static void add_alternative(text_buffer *list, const char *pattern) {
  enum { WIDEST = 90 };
  const char *last_break = strrchr(text_of(list), '\n');
  const size_t width = strlen(last_break ? last_break : text_of(list)) + strlen(pattern);
  const char *joint = width > WIDEST ? "\nor " : " or ";
  text_printf(list, "%s`%s`", list->length ? joint : "", pattern);
}

/* Takes back all that another form has filled in. */
static void clear_step(scenario_step *step) {
  text_clear(&step->text);
  *step = (scenario_step){.line = step->line,
                          .indent = step->indent,
                          .source = step->source,
                          .time = DEFAULT_PATIENCE,
                          .text = step->text};
}

static bool find_form(script_reader *reader, scenario_step *step) {
  line_match best = {.at = step->source, .pattern = ""};
  text_buffer nearest = {0}; /* the patterns that got as far as `best` */
  for (const step_form *form = step_forms; form->pattern && !step->form; form++) {
    if (!is_word(form->pattern, step->source, word_length(step->source))) continue;
    line_match attempt = {step, &reader->names, step->source, .pattern = form->pattern};
    clear_step(step);
    const bool fits = try_form(&attempt);
    if (fits && hides_mistake(&attempt, &best)) continue;
    if (fits) step->form = form;
    if (attempt.at > best.at) text_clear(&nearest);
    /* Of forms that get equally far, one that wants more says more than one that has ended. */
    if (attempt.at > best.at || (attempt.at == best.at && !*best.pattern)) best = attempt;
    if (attempt.at == best.at) add_alternative(&nearest, form->pattern);
  }
  if (!step->form && best.step) {
    explain_word(reader, &best);
    text_printf(&reader->problem, "\nWrite %s", text_of(&nearest));
  } else if (!step->form) {
    explain_unknown(reader, step->source);
  }
  text_free(&nearest);
  return step->form;
}

bool step_read(script_reader *reader, scenario_step *step) {
  text_clear(&reader->problem);
  if (!find_form(reader, step)) return false;
  reader->culprit = step->last_value;
  return !step->form->prepare || step->form->prepare(reader, step);
}
