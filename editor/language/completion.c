/* Completion in a program. The statement at the cursor is half typed, so the lexer is asked where
 * in it the cursor is, and the parsed program only for its names. */
#include "editor/language/completion.h"

#include <stdlib.h>
#include <string.h>

#include "editor/language/names.h"
#include "host/tokens.h"

void offer_word(const completer *self, completion_kind kind, const char *text, const char *detail,
                const char *meaning) {
  self->offer(self->user, &(completion){kind, text, detail, meaning, self->column});
}

/* ---- What there is --------------------------------------------------------------------------- */

/* Both dialects may have a word, and only this model's is offered. */
static void offer_topic(const completer *self, rio_topic topic, completion_kind kind) {
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++)
    if (help->topic == topic && *help->name != '^' &&
        rio_help_find(self->program->vm, help->name) == help)
      offer_word(self, kind, help->name, help->syntax, help->summary);
}

static int compare_names(const void *first, const void *second) {
  const occurrence *one = first, *other = second;
  if (one->kind != other->kind) return one->kind < other->kind ? -1 : 1;
  if (one->name.length != other->name.length) return one->name.length < other->name.length ? -1 : 1;
  return memcmp(one->name.start, other->name.start, one->name.length);
}

/* A name that is only read may be the very one that is half typed, and so is left out. */
static void offer_names(const completer *self, bool wants_labels) {
  occurrence_list all = {0};
  list_occurrences(self->program, &all);
  size_t count = 0;
  for (size_t i = 0; i < all.count; i++)
    if (all.items[i].use != USE_READS && (all.items[i].kind == RIO_PART_LABEL) == wants_labels)
      all.items[count++] = all.items[i];
  if (count > 0) qsort(all.items, count, sizeof *all.items, compare_names);
  for (size_t i = 0; i < count; i++) {
    const occurrence *each = &all.items[i];
    if (i > 0 && is_same_name(each, each - 1)) continue;
    char *text = host_format("%s%.*s", wants_labels ? "#" : "", SPAN_ARGUMENTS(each->name));
    if (each->kind == RIO_PART_ARRAY)
      offer_word(self, COMPLETES_ARRAY, text, "array", NULL);
    else
      offer_word(self, wants_labels ? COMPLETES_LABEL : COMPLETES_VARIABLE, text, NULL, NULL);
    free(text);
  }
  free(all.items);
}

void offer_labels(const completer *self) { offer_names(self, true); }

void offer_values(const completer *self) {
  offer_names(self, false);
  offer_topic(self, RIO_TOPIC_FUNCTION, COMPLETES_FUNCTION);
  offer_topic(self, RIO_TOPIC_OPERAND, COMPLETES_OPERAND);
}

static void offer_automatic_labels(const completer *self) {
  const rio_subroutine *each;
  for (size_t i = 0; (each = rio_subroutine_at(i)); i++) {
    if (!(each->dialects & self->program->model->features)) continue;
    char *label = host_format("#%s", each->label);
    offer_word(self, COMPLETES_LABEL, label, each->when, NULL);
    free(label);
  }
}

void offer_models(const completer *self) {
  for (size_t i = 0; rio_model_at(i); i++)
    offer_word(self, COMPLETES_WORD, rio_model_at(i), NULL, NULL);
}

/* ---- Where the cursor is --------------------------------------------------------------------- */

static int column_after_last(text_span typed, const char *word_characters) {
  while (typed.length > 0 && typed.start[typed.length - 1] &&
         strchr(word_characters, typed.start[typed.length - 1]))
    typed.length--;
  return span_characters(typed) + 1;
}

int word_column(text_span typed) {
  const int column = column_after_last(typed, WORD_CHARACTERS);
  const text_span before = span_before(typed, column);
  const char *last = before.length > 0 ? before.start + before.length - 1 : "";
  return *last == '#' || *last == '@' ? column - 1 : column;
}

static void complete_directive(completer *self, text_span typed) {
  static const char *const WORDS[][2] = {
      {"model", "Chooses the controller."},
      {"allow", "Silences a rule on the next line, or from the top of the file in all of it."},
      {"host", "Names the variables and arrays that the host sets."},
      {"name", "Gives a point a name, as in `name pump DO0`."}};
  self->column = column_after_last(typed, WORD_CHARACTERS "-");
  const text_span before = span_before(typed, self->column);
  const char *rest = after_directive(before, "");
  const rio_rule *rule;
  if (after_directive(before, "model")) offer_models(self);
  for (size_t i = 0; after_directive(before, "allow") && (rule = rio_rule_at(i)); i++)
    offer_word(self, COMPLETES_WORD, rule->name, rule->summary, NULL);
  for (size_t i = 0; rest == before.start + before.length && i < COUNT_OF(WORDS); i++)
    offer_word(self, COMPLETES_WORD, WORDS[i][0], NULL, WORDS[i][1]);
}

/* What the lexer makes of a line, as far as the word at the cursor. */
typedef struct context {
  bool is_prose;
  rio_token command; /* of kind RIO_TOKEN_END if no statement has begun */
  int fields;        /* the tokens that have come after it */
} context;

static context read_context(text_span before, unsigned options) {
  context found = {0};
  rio_lexer lexer;
  rio_lexer_start(&lexer, before.start, before.length, options);
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    if (token->kind == RIO_TOKEN_BLANK) continue;
    found.fields++;
    if (token->kind == RIO_TOKEN_SEMICOLON) found = (context){0};
    if (token->begins_statement) found = (context){.command = *token};
    found.is_prose = (token_is_prose(token) && token->kind != RIO_TOKEN_STRING) ||
                     token->kind == RIO_TOKEN_DIRECTIVE ||
                     token->kind == RIO_TOKEN_UNCLOSED_FORMATTER;
  }
  return found;
}

static void offer_field(const completer *self, const char *command, bool is_first, char sign) {
  const bool jumps = !strcmp(command, "JP") || !strcmp(command, "JS") || !strcmp(command, "XQ");
  if (sign == '#' || (jumps && is_first))
    offer_labels(self);
  else
    offer_values(self);
}

/* `WTpa` may be on its way to `WTpause`, or to a variable called `WTpart`. */
static void offer_statement(completer *self, text_span word) {
  offer_topic(self, RIO_TOPIC_COMMAND, COMPLETES_COMMAND);
  offer_names(self, false);
  if (word.length <= 2) return;
  const char command[] = {word.start[0], word.start[1], '\0'};
  self->column += 2;
  if (rio_help_find(self->program->vm, command)) offer_field(self, command, true, word.start[2]);
}

void complete_program(file_view view, text_position at, completion_fn *offer, void *user) {
  const text_span typed = span_before(source_line(view.file, at.line), at.column);
  completer self = {view.program, offer, user, word_column(typed)};
  const text_span word = span_from(typed, self.column);
  const char sign = word.length > 0 ? *word.start : '\0';
  const context found =
      read_context(span_before(typed, self.column), RIO_LEX_FILE | RIO_LEX_PREPROCESSED);
  if (after_directive(typed, ""))
    complete_directive(&self, typed);
  else if (found.is_prose || (sign >= '0' && sign <= '9'))
    return;
  else if (found.command.kind != RIO_TOKEN_END)
    offer_field(&self, found.command.spelling, found.fields == 0, sign);
  else if (sign == '#')
    offer_automatic_labels(&self);
  else
    offer_statement(&self, word);
}
