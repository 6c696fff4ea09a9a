/* The `name` step, and the `REM riovm: name` line of a program, which is read as such a step. */
#include <stdlib.h>

#include "host/tokens.h"
#include "scenario/reader/placeholders.h"

enum { MOST_NAMES = 1000 };

/* The numbers are the signal's two ends, perhaps a resistance, and the range's two ends. */
static bool read_scale(script_reader *reader, const scenario_step *step, point_scale *scale) {
  const bool has_ohms = strstr(step->form->pattern, "OHMS");
  const double *range = &step->numbers[has_ohms ? 3 : 2];
  const double factor = step->units[1] == UNIT_MILLIVOLTS ? 0.001 : 1;
  *scale = (point_scale){
      .signal = {step->numbers[0] * factor, step->numbers[1] * factor},
      .range = {range[0], range[1]},
      .is_current = step->units[1] == UNIT_MILLIAMPS,
      .ohms = has_ohms ? step->numbers[2] : 0,
  };
  memcpy(scale->unit, step->text.bytes, step->text.length);
  if (has_ohms && !scale->is_current)
    return reader_refuse(reader, WHOLE_STEP, "only a current, such as 4-20mA, needs a resistor");
  if (scale->signal[1] - scale->signal[0] < 0.001)
    return reader_refuse(reader, WHOLE_STEP, "a signal runs from low to high, as in 4-20mA");
  return range[0] != range[1] ||
         reader_refuse(reader, WHOLE_STEP, "the two ends of the signal stand for the same value");
}

static bool is_free(script_reader *reader, text_span word, point at) {
  const point_name *old = names_find(&reader->names, word.start, word.length);
  if (old && !point_equals(old->at, at))
    return reader_refuse(reader, word, "`%s` is already the name of %s", old->text,
                         point_show(old->at).text);
  if (point_parse(word.start, &(point){0}) == word.length)
    return reader_refuse(reader, word,
                         "`%.*s` is a point's own name\nThe new name comes first: `name pump DO0`",
                         SPAN_ARGUMENTS(word));
  if (text_equals("TIME", word.start, word.length))
    return reader_refuse(reader, word, "`TIME` is the controller's clock");
  return reader->names.count < MOST_NAMES ||
         reader_refuse(reader, word, "a case has at most %d names", MOST_NAMES);
}

bool prepare_name(script_reader *reader, scenario_step *step) {
  point_name name = {.at = step_point_at(step, 0)};
  memcpy(name.text, step->declared.start, step->declared.length);
  if (!is_free(reader, step->declared, name.at)) return false;
  if (step->text.length > 0 && !read_scale(reader, step, &name.scale)) return false;
  *LIST_ADD(&step->names) = name;
  *LIST_ADD(&reader->names) = name;
  return true;
}

/* ---- In programs ----------------------------------------------------------------------------- */

/* The `name ...` of a remark, or NULL if it has none. */
static const char *name_step_in(const char *remark) {
  static const char *const words[] = {"REM", "riovm:"};
  for (size_t i = 0; i < COUNT_OF(words); i++) {
    if (!starts_with(remark, words[i])) return NULL;
    remark = skip(remark, strlen(words[i]));
  }
  return is_word(remark, "name", strlen("name")) ? remark : NULL;
}

typedef struct name_search {
  script_reader reader;
  text_buffer *problem;
  bool is_sound;
} name_search;

/* As in the other `REM riovm:` lines, what follows `;` or `(` is a remark. */
static bool read_remark(script_reader *reader, const rio_token *token) {
  char *remark = host_copy(token->text, token->length);
  remark[strcspn(remark, ";(")] = '\0';
  replace_no_break_spaces(remark);
  scenario_step step = {.source = name_step_in(trim_blanks(remark))};
  const bool is_sound = !step.source || step_read(reader, &step);
  free(step.names.items);
  text_free(&step.text);
  free(remark);
  return is_sound;
}

static void read_remarks(void *user, const char *name, const text_buffer *text) {
  name_search *self = user;
  if (!strstr(text_of(text), "riovm:")) return;
  rio_lexer lexer;
  rio_lexer_start(&lexer, text_of(text), text->length, RIO_LEX_FILE);
  int line = 1;
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    line += token->text[token->length - 1] == '\n';
    if (token->kind != RIO_TOKEN_REMARK || read_remark(&self->reader, token) || !self->is_sound)
      continue;
    self->is_sound = false;
    text_printf(self->problem, "the `name` on line %d of %s is wrong: %s", line, name,
                text_of(&self->reader.problem));
  }
}

bool program_names(const program_file *program, point_names *names, text_buffer *problem) {
  name_search search = {.problem = problem, .is_sound = true};
  program_each_text(program, read_remarks, &search);
  names_append(names, &search.reader.names);
  free(search.reader.names.items);
  text_free(&search.reader.problem);
  return search.is_sound;
}
