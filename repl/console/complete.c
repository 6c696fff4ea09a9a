/* What Tab offers. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

typedef struct search {
  const char *word;
  path_list *found;
  const char *before, *after; /* go around each name */
  bool in_any_case;
} search;

static void consider(void *user, const char *name, rio_num value) {
  (void)value;
  const search *self = user;
  char *candidate = host_format("%s%s%s", self->before, name, self->after);
  bool fits =
      (self->in_any_case ? strncasecmp : strncmp)(candidate, self->word, strlen(self->word)) == 0;
  for (size_t i = 0; fits && i < self->found->count; i++)
    fits = strcmp(self->found->items[i], candidate) != 0;
  if (fits)
    *LIST_ADD(self->found) = candidate;
  else
    free(candidate);
}

static void add_topics(search each, rio_topic topic, const char *after, bool with_motion) {
  each.after = after;
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++)
    if (help->topic == topic && (with_motion || !help->is_motion)) consider(&each, help->name, 0);
}

static void add_symbols(rio_vm *vm, const char *word, path_list *found) {
  rio_each_symbol(vm, RIO_VARIABLE, consider, &(search){word, found, "", "", false});
  rio_each_symbol(vm, RIO_ARRAY, consider, &(search){word, found, "", "[", false});
  rio_each_symbol(vm, RIO_LABEL, consider, &(search){word, found, "#", "", false});
}

static void add_points(rio_vm *vm, search each, bool with_outputs) {
  const rio_io kinds[] = {RIO_DI, RIO_AI, RIO_ENCODER, RIO_DO, RIO_AO};
  for (size_t i = 0; i < COUNT_OF(kinds); i++) {
    if (!with_outputs && kinds[i] == RIO_DO) return;
    for (point at = {kinds[i], -1}; point_next(vm, &at);) consider(&each, point_show(at).text, 0);
  }
}

static const char *last_word(const char *text) {
  const char *word = text + strlen(text);
  while (word > text && (isalnum((unsigned char)word[-1]) || word[-1] == '_')) word--;
  return word > text && strchr("@#.", word[-1]) ? word - 1 : word;
}

typedef enum word_place { AT_STATEMENT_START, IN_STATEMENT, IN_PROSE } word_place;

/* What the text before a word makes of it. */
static word_place place_of(const char *text, const char *word) {
  rio_lexer lexer;
  rio_lexer_start(&lexer, text, (size_t)(word - text), 0);
  word_place place = AT_STATEMENT_START;
  for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;) {
    if (token->kind == RIO_TOKEN_SEMICOLON)
      place = AT_STATEMENT_START;
    else
      place = token_is_prose(token) && token->kind != RIO_TOKEN_STRING ? IN_PROSE : IN_STATEMENT;
  }
  return place;
}

/* The user's own names come first: `te` is `temp` before it is TE. */
static void add_language(repl *self, const char *text, search each) {
  bool is_help = starts_with(text, ".help ");
  const word_place place = place_of(text, each.word);
  if (place == IN_PROSE) return;
  if (!is_help) add_symbols(self->vm, each.word, each.found);
  each.in_any_case = each.found->count == 0;
  const bool with_motion = is_help || rio_axis_at(self->vm, 0);
  if (is_help || place == AT_STATEMENT_START) add_topics(each, RIO_TOPIC_COMMAND, "", with_motion);
  if (*each.word == '\0') return;
  add_topics(each, RIO_TOPIC_FUNCTION, is_help ? "" : "[", with_motion);
  add_topics(each, RIO_TOPIC_OPERAND, "", with_motion);
}

static int by_name(const void *a, const void *b) {
  return strcmp(*(char *const *)a, *(char *const *)b);
}

size_t complete(repl *self, const char *text, path_list *words) {
  text += strspn(text, " \t");
  const char *word = last_word(text);
  search each = {word, words, "", "", true};
  if (starts_with(text, ".load ") || starts_with(text, ".save ") || starts_with(text, ".edit ")) {
    word = strchr(text, ' ');
    word += strspn(word, " ");
    paths_beginning_with(word, paths_add, words);
  } else if (*word == '.') {
    for (const dot_command *dot = dot_commands; dot->name; dot++)
      consider(&(search){word, words, ".", *dot->arguments ? " " : "", true}, dot->name, 0);
  } else if (starts_with(text, ".set ")) {
    add_points(self->vm, each, false);
  } else {
    add_language(self, text, each);
    if (*word && (starts_with(text, ".watch ") || starts_with(text, ".unwatch ")))
      add_points(self->vm, each, true);
  }
  if (words->count > 1) qsort(words->items, words->count, sizeof *words->items, by_name);
  return strlen(word);
}
