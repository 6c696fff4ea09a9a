#include "repl/tutor/lesson.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "host/embedded.h"
#include "host/threads.h"
#include "host/tokens.h"
#include "scenario/trial.h"

/* Far more than any answer needs, and over in a moment. */
#define MOST_WORK UINT64_C(5000000)

extern const embedded_file lesson_files[];

int lesson_count(void) {
  int count = 0;
  while (lesson_files[count].name) count++;
  return count;
}

char *lesson_title(int number) {
  const char *text = lesson_files[number - 1].bytes;
  return host_copy(text, strcspn(text, "\n"));
}

char *lesson_part(int number, const char *name) {
  char *heading = host_format("\n== %s\n", name);
  const char *start = strstr(lesson_files[number - 1].bytes, heading);
  assert(start);
  start += strlen(heading);
  free(heading);
  const char *next = strstr(start, "\n== ");
  return host_copy(start, next ? (size_t)(next + 1 - start) : strlen(start));
}

/* The tests hold every lesson's scenario to being sound. */
static scenario_script *scenario_of(int number) {
  char *steps = lesson_part(number, "scenario");
  text_buffer problem = {0};
  scenario_script *script = script_parse("test", steps, strlen(steps), &problem);
  assert(script);
  text_free(&problem);
  free(steps);
  return script;
}

char *lesson_model(int number) {
  scenario_script *script = scenario_of(number);
  const char *name = script_model(script, &script->cases.items[0], NULL, NULL);
  char *model = name ? host_format("%s", name) : NULL;
  script_free(script);
  return model;
}

static bool assigns(const char *line, const char *name) {
  rio_lexer lexer = lex_line(line);
  for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;)
    if (token->begins_statement && token_is(token, RIO_TOKEN_NAME, name) &&
        line_is_assignment(token->text))
      return true;
  return false;
}

bool lesson_sets(int number, const rio_place *place) {
  const char *start = place_start(place);
  if (!start || (size_t)place->length > place->text_length - (size_t)(start - place->text))
    return false;
  char *name = host_copy(start, (size_t)place->length);
  scenario_script *script = scenario_of(number);
  bool sets = false;
  for (size_t i = 0; i < script->steps.count && !sets; i++) {
    const scenario_step *step = &script->steps.items[i];
    sets = step->form->kind == STEP_SEND && assigns(text_of(&step->text), name);
  }
  script_free(script);
  free(name);
  return sets;
}

char *lesson_given(int number) {
  scenario_script *script = scenario_of(number);
  const scenario_step *first = &script->steps.items[script->cases.items[0].first];
  const char *line = text_of(&first->text);
  const bool is_given = first->form->kind == STEP_SEND && line_is_assignment(line);
  char *given = is_given ? host_format("%s", line) : NULL;
  script_free(script);
  return given;
}

/* The learner has no scenario file to look at, so a step is quoted without its place, and a note
 * that only points to one is left out. */
static void quote_step(const scenario_script *script, const scenario_step *culprit, text_span words,
                       rio_severity severity, const char *message, text_buffer *out) {
  (void)script;
  (void)words;
  if (severity == RIO_ERROR) text_printf(out, "  `%s`: %s\n", culprit->source, message);
}

bool lesson_judge(int number, const program_file *program, text_buffer *verdict) {
  scenario_script *script = scenario_of(number);
  char *model = lesson_model(number);
  const trial_options options = {model ? model : "RIO-47142", program, .most_work = MOST_WORK,
                                 .blame = quote_step};
  bool passed = true;
  for (size_t i = 0; passed && i < script->cases.count; i++) {
    text_buffer failure = {0};
    passed = trial_run(script, &script->cases.items[i], &options, &failure);
    if (!passed)
      text_printf(verdict, "Not yet. The test expects that %s.\n%s", script->cases.items[i].name,
                  text_of(&failure));
    text_free(&failure);
  }
  script_free(script);
  free(model);
  return passed;
}
