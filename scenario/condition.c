#include "scenario/condition.h"

#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/threads.h"
#include "host/tokens.h"

/* ---- Pieces ---------------------------------------------------------------------------------- */

/* A token, or several that one addition is made of. */
typedef struct piece {
  rio_token_kind kind;
  condition_term term;
  const char *opening; /* goes before it, or is NULL */
  char *replacement;   /* or NULL to keep it as written */
} piece;

typedef struct translator {
  condition_scope *scope;
  const rio_model *model;
  const char *end; /* of the written condition */
  LIST_OF(piece) pieces;
  point_name read;          /* by the latest @AN or @AO */
  const point_name *analog; /* the latest analog point, which gives a number its unit; or NULL */
  condition result;
} translator;

/* The bracket keeps the lexer from reading the first word as a command. Blanks are left out. */
static void cut_into_pieces(translator *self, text_span written) {
  char *bracketed = host_format("(%.*s", SPAN_ARGUMENTS(written));
  rio_lexer lexer = lex_line(bracketed);
  rio_lexer_next(&lexer);
  for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;) {
    const text_span span = {written.start + (token->text - bracketed - 1), token->length};
    *LIST_ADD(&self->pieces) = (piece){token->kind, .term.written = span};
  }
  free(bracketed);
}

static const char *end_of(const piece *self) {
  return self->term.written.start + self->term.written.length;
}

static bool is_operator(const piece *self, const char *spelling) {
  const text_span written = self->term.written;
  return self->kind == RIO_TOKEN_OPERATOR && text_equals(spelling, written.start, written.length);
}

static void replace(piece *self, term_role role, char *replacement) {
  free(self->replacement);
  self->replacement = replacement;
  self->term.role = role;
}

/* Has a piece take in those that follow it, as far as `end`. */
static void absorb(translator *self, size_t index, const char *end) {
  piece *pieces = self->pieces.items;
  size_t next = index + 1;
  for (; next < self->pieces.count && pieces[next].term.written.start < end; next++)
    free(pieces[next].replacement);
  memmove(&pieces[index + 1], &pieces[next], (self->pieces.count - next) * sizeof *pieces);
  self->pieces.count -= next - index - 1;
  pieces[index].term.written.length = (size_t)(end - pieces[index].term.written.start);
}

static const char *skip_blanks(const translator *self, const char *text) {
  while (text < self->end && (*text == ' ' || *text == '\t')) text++;
  return text;
}

static void refuse(translator *self, text_span culprit, const char *problem) {
  if (self->result.problem) return;
  self->result.problem = problem;
  self->result.culprit = culprit;
}

/* A negative number is bracketed, so that it may follow any operator. */
static void append_number(text_buffer *out, const char *before, double value) {
  const number_text digits = number_show(rio_num_from_double(value));
  if (digits.text[0] == '-')
    text_printf(out, "%s(%s)", before, digits.text);
  else
    text_printf(out, "%s%s", before, digits.text);
}

/* ---- Points and units ------------------------------------------------------------------------ */

static char *reading_of(const point_name *name, const rio_model *model) {
  static const char *const readers[] = {
      [RIO_DI] = "@IN", [RIO_DO] = "@OUT", [RIO_AI] = "@AN", [RIO_AO] = "@AO"};
  const point at = name->at;
  if (at.kind == RIO_ENCODER) return host_format("_QE%d", at.index);
  if (!name_is_scaled(name)) return host_format("%s[%d]", readers[at.kind], at.index);
  const double *range = name->scale.range;
  const double bottom = name_to_volts(name, model, range[0]);
  text_buffer text = {0};
  text_printf(&text, "((%s[%d]", readers[at.kind], at.index);
  append_number(&text, "-", bottom);
  append_number(&text, ")*", range[1] - range[0]);
  append_number(&text, "/", name_to_volts(name, model, range[1]) - bottom);
  if (range[0] != 0) append_number(&text, "+", range[0]);
  text_printf(&text, ")");
  return text.bytes;
}

static void translate_name(translator *self, size_t index) {
  piece *word = &self->pieces.items[index];
  const bool is_array = index + 1 < self->pieces.count && word[1].kind == RIO_TOKEN_LEFT_BRACKET;
  self->analog = NULL;
  if (is_array || !names_resolve(&self->scope->names, word->term.written, &word->term.name)) return;
  if (scope_has_variable(self->scope, word->term.written)) {
    word->term.role = TERM_HIDDEN;
    return;
  }
  replace(word, TERM_POINT, reading_of(&word->term.name, self->model));
  const rio_io kind = word->term.name.at.kind;
  if (kind == RIO_AI || kind == RIO_AO) self->analog = &word->term.name;
}

/* `@AN[0]` gives a number its unit as `AI0` does. */
static void note_function(translator *self, size_t index) {
  const piece *each = &self->pieces.items[index];
  const text_span name = each->term.written;
  const bool is_input = text_equals("@AN", name.start, name.length);
  self->analog = NULL;
  if (index + 2 >= self->pieces.count ||
      (!is_input && !text_equals("@AO", name.start, name.length)))
    return;
  char *word = host_format("%s%.*s", is_input ? "AI" : "AO", SPAN_ARGUMENTS(each[2].term.written));
  if (names_resolve(&self->scope->names, span_of(word), &self->read)) self->analog = &self->read;
  free(word);
}

size_t tolerance_sign_length(const char *text) {
  static const char *const signs[] = {"+/-", "+-", "\xC2\xB1"};
  for (size_t i = 0; i < COUNT_OF(signs); i++)
    if (starts_with(text, signs[i])) return strlen(signs[i]);
  return 0;
}

/* What follows a number, if it could be a unit: one word, and then the end of the comparison. */
static text_span unit_after(const translator *self, const piece *number) {
  const char *start = skip_blanks(self, end_of(number)), *end = start;
  while (end < self->end && !strchr(" \t)&|", *end) && !tolerance_sign_length(end)) end++;
  const char *next = skip_blanks(self, end);
  const bool is_last = next == self->end || strchr(")&|", *next) || tolerance_sign_length(next);
  return (text_span){start, is_last ? (size_t)(end - start) : 0};
}

static double value_of(const piece *number) {
  char *digits = span_copy(number->term.written);
  rio_num value = 0;
  rio_num_parse(digits, &value);
  free(digits);
  return rio_num_to_double(value);
}

/* Whether the piece is a `-` that is a sign, and no subtraction. */
static bool is_minus_sign(const translator *self, size_t index) {
  const piece *each = &self->pieces.items[index];
  return is_operator(each, "-") && index > 0 && each[-1].kind == RIO_TOKEN_OPERATOR;
}

/* Converts a number that has a unit to the unit of the point that it is compared with. A tolerance
 * is a difference, and so takes no offset. Returns whether it had one. */
static bool translate_level(translator *self, size_t index, bool is_difference) {
  piece *number = &self->pieces.items[index];
  const text_span word = unit_after(self, number);
  level_unit unit;
  if (!self->analog || !level_unit_parse(self->analog, word, &unit)) return false;
  const double sign = !is_difference && is_minus_sign(self, index - 1) ? -1 : 1;
  const double volts = level_to_volts(self->analog, self->model, sign * value_of(number), unit);
  const double zero = level_to_volts(self->analog, self->model, 0, unit);
  const double value = name_from_volts(self->analog, self->model, volts);
  const double offset = name_from_volts(self->analog, self->model, zero);
  text_buffer text = {0};
  append_number(&text, "", is_difference ? fabs(value - offset) : sign * value);
  replace(number, TERM_ADDED, text.bytes);
  absorb(self, index, word.start + word.length);
  return true;
}

/* ---- Tolerances ------------------------------------------------------------------------------ */

/* Finds the start of the brackets that a piece is in, and the `=` between the two. False unless
 * that is their only comparison, and nothing is joined to it. */
static bool find_equation(const translator *self, size_t end, size_t *first, size_t *equals) {
  static const char *const others[] = {"<", ">", "<=", ">=", "<>", "&", "|"};
  int depth = 0, count = 0;
  for (*first = end; *first > 0; --*first) {
    const piece *each = &self->pieces.items[*first - 1];
    if (each->kind == RIO_TOKEN_RIGHT_PAREN || each->kind == RIO_TOKEN_RIGHT_BRACKET) depth++;
    if (each->kind == RIO_TOKEN_LEFT_PAREN || each->kind == RIO_TOKEN_LEFT_BRACKET) depth--;
    if (depth < 0) break;
    for (size_t i = 0; depth == 0 && i < COUNT_OF(others); i++)
      if (is_operator(each, others[i])) return false;
    if (depth > 0 || !is_operator(each, "=")) continue;
    *equals = *first - 1;
    count++;
  }
  return count == 1 && *first < *equals && *equals + 1 < end;
}

/* Turns `2%` into that share of the number which ends at `sign`. */
static void translate_percentage(translator *self, size_t equals, size_t sign) {
  piece *pieces = self->pieces.items, *amount = &pieces[sign + 1];
  const piece *wanted = &pieces[sign - 1];
  const size_t length = is_minus_sign(self, equals + 1) ? 2 : 1;
  if (wanted->kind != RIO_TOKEN_NUMBER || equals + length + 1 != sign)
    refuse(self, amount->term.written, "a percentage needs a plain number, as in `x = 50 +/- 2%`");
  if (self->result.problem) return;
  char *share = wanted->replacement ? host_format("%s", wanted->replacement)
                                    : span_copy(wanted->term.written);
  text_buffer text = {0};
  text_printf(&text, "(@ABS[%s]", share);
  append_number(&text, "*", value_of(amount));
  text_printf(&text, "/100)");
  replace(amount, TERM_ADDED, text.bytes);
  absorb(self, sign + 1, end_of(amount + 1));
  free(share);
}

/* Whether a number, perhaps with a unit, is all that is left of the brackets from `text` on. */
static bool is_amount(const translator *self, size_t index, const char *text) {
  const piece *pieces = self->pieces.items;
  while (index < self->pieces.count && pieces[index].term.written.start < text) index++;
  if (index == self->pieces.count || pieces[index].kind != RIO_TOKEN_NUMBER) return false;
  const text_span word = unit_after(self, &pieces[index]);
  const bool has_unit = text_equals("%", word.start, word.length) ||
                        (self->analog && level_unit_parse(self->analog, word, &(level_unit){0}));
  const char *next = skip_blanks(self, word.start + (has_unit ? word.length : 0));
  return next == self->end || *next == ')';
}

/* `A = B +/- T` becomes `@ABS[(A)-(B)]<=T`. Returns how many pieces the tolerance is made of. */
static size_t translate_tolerance(translator *self, size_t sign, size_t sign_length) {
  const text_span written = {self->pieces.items[sign].term.written.start, sign_length};
  size_t first, equals = 0;
  if (!find_equation(self, sign, &first, &equals) ||
      !is_amount(self, sign, written.start + sign_length)) {
    /* `+-` is also the language's own way to add a negative number. */
    if (!starts_with(written.start, "+-"))
      refuse(self, written,
             "a tolerance ends a comparison with `=`\n"
             "Write `x = 2.5 +/- 0.1`, and put brackets round it to join it to another");
    return 1;
  }
  absorb(self, sign, written.start + sign_length);
  piece *pieces = self->pieces.items;
  const text_span word = unit_after(self, &pieces[sign + 1]);
  if (!translate_level(self, sign + 1, true) && word.length > 0)
    translate_percentage(self, equals, sign);
  pieces[first].opening = "@ABS[(";
  replace(&pieces[equals], TERM_ADDED, host_format(")-("));
  replace(&pieces[sign], TERM_ADDED, host_format(")]<="));
  return 2;
}

/* ---- The whole ------------------------------------------------------------------------------- */

/* The language takes no word after a number, and the likely reasons for one are a scenario's. */
static void refuse_word_after(translator *self, size_t number) {
  if (number + 1 == self->pieces.count || self->pieces.items[number + 1].kind != RIO_TOKEN_NAME)
    return;
  const text_span word = self->pieces.items[number + 1].term.written;
  if (text_equals_in_any_case("and", word.start, word.length) ||
      text_equals_in_any_case("or", word.start, word.length))
    refuse(self, word, "the language has no `and` or `or`\nWrite `(a=1)&(b=2)`, or `(a=1)|(b=2)`");
  else if (text_equals("within", word.start, word.length))
    refuse(self, word,
           "`within` does not belong here\n"
           "Write `expect within 1s x=1` for a time, or `x = 2.5 +/- 0.1` for a tolerance");
  else
    refuse(self, word,
           "this is not a unit of an analog point on its left\n"
           "Such a point takes V, mV, mA and the unit of its name, as in `level > 2.5m`");
}

/* Returns how many pieces it has dealt with. */
static size_t translate_piece(translator *self, size_t index) {
  const piece *each = &self->pieces.items[index];
  const size_t sign_length = tolerance_sign_length(each->term.written.start);
  if (sign_length > 0) return translate_tolerance(self, index, sign_length);
  if (each->kind == RIO_TOKEN_NAME) translate_name(self, index);
  if (each->kind == RIO_TOKEN_NUMBER && !translate_level(self, index, false))
    refuse_word_after(self, index);
  if (each->kind == RIO_TOKEN_FUNCTION || each->kind == RIO_TOKEN_OPERAND)
    note_function(self, index);
  return 1;
}

/* Blanks are kept, since `a b` is not `ab`. */
static void join_pieces(translator *self) {
  text_buffer *text = &self->result.text;
  for (size_t i = 0; i < self->pieces.count; i++) {
    piece *each = &self->pieces.items[i];
    if (i > 0 && end_of(each - 1) < each->term.written.start) text_printf(text, " ");
    if (each->opening) text_printf(text, "%s", each->opening);
    const text_span body = each->replacement ? span_of(each->replacement) : each->term.written;
    each->term.at = text->length;
    each->term.length = body.length;
    text_append(text, body.start, body.length);
    *LIST_ADD(&self->result.terms) = each->term;
    free(each->replacement);
  }
}

condition condition_translate(condition_scope *scope, text_span written) {
  translator self = {scope, rio_inspect(scope->vm)->model, .end = written.start + written.length};
  cut_into_pieces(&self, written);
  for (size_t i = 0; i < self.pieces.count;) i += translate_piece(&self, i);
  join_pieces(&self);
  free(self.pieces.items);
  return self.result;
}

text_span condition_guess_name(condition_scope *scope, const condition *self) {
  for (size_t i = 0; i < self->terms.count; i++) {
    const condition_term *term = &self->terms.items[i];
    if (term->role != TERM_PLAIN || !isalpha((unsigned char)*term->written.start)) continue;
    const text_span meant = names_guess(&scope->names, term->written);
    if (meant.start && !scope_has_variable(scope, term->written)) return meant;
  }
  return (text_span){0};
}

void condition_free(condition *self) {
  text_free(&self->text);
  free(self->terms.items);
  *self = (condition){0};
}

const condition_term *condition_term_at(const condition *self, size_t offset) {
  assert(self->terms.count > 0);
  const condition_term *term = self->terms.items, *last = term + self->terms.count - 1;
  while (term < last && offset >= term->at + term->length) term++;
  return term;
}
