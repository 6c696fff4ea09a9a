/* Puts a scenario's conditions and programs to the checker. */
#include <stdlib.h>
#include <string.h>

#include "host/tokens.h"
#include "scenario/condition.h"
#include "scenario/reader/reading.h"

/* The checker takes statements, so a condition is given to it as the value of an assignment. */
#define ASSIGNMENT "x="

typedef struct review {
  const scenario_script *script;
  const script_options *options;
  condition_scope scope;
  const scenario_step *step;
  condition *condition;
  int reported;
} review;

static bool is_among(const char *rule, const char *const *rules) {
  while (*rules && strcmp(*rules, rule) != 0) rules++;
  return *rules;
}

/* A controller of the case's model, or NULL if there is no such model, which playing will say. */
static rio_vm *controller_for(const scenario_script *script, const script_case *chosen,
                              const script_options *options) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = script_model(script, chosen, options->model, options->program);
  rio_vm *vm;
  return rio_new(&config, &vm) == RIO_OK ? vm : NULL;
}

/* ---- Conditions ------------------------------------------------------------------------------ */

/* Puts the user's names back into what the checker says of a translation. */
static char *in_own_words(const condition *translated, const char *text) {
  text_buffer out = {0};
  while (*text) {
    const condition_term *term = translated->terms.items, *end = term + translated->terms.count;
    while (term < end && (term->role != TERM_POINT ||
                          strncmp(text, translated->text.bytes + term->at, term->length) != 0))
      term++;
    const text_span words = term < end ? term->written : (text_span){text, 1};
    text_append(&out, words.start, words.length);
    text += term < end ? term->length : 1;
  }
  return out.bytes;
}

/* The terms that a finding is about. Its text is the translation, after `skipped` characters. */
static void find_terms(const condition *translated, const rio_place *place, size_t skipped,
                       const condition_term *terms[2]) {
  const size_t column = place->column > 0 ? (size_t)place->column - 1 : 0;
  const size_t first = column > skipped ? column - skipped : 0;
  const size_t length = place->length > 0 ? (size_t)place->length : 1;
  terms[0] = condition_term_at(translated, first);
  terms[1] = condition_term_at(translated, first + length - 1);
}

/* A name that is too long for a variable is more likely a slip for a point's. NULL if it has none.
 */
static char *fix_for(review *self, const rio_diagnostic *finding) {
  const text_span meant = condition_guess_name(&self->scope, self->condition);
  if (meant.start && strcmp(finding->rule, "name") == 0)
    return host_format("did you mean `%.*s`?", SPAN_ARGUMENTS(meant));
  return finding->fix ? in_own_words(self->condition, finding->fix) : NULL;
}

static void report_in_condition(review *self, const rio_diagnostic *finding, size_t skipped) {
  const condition_term *terms[2];
  find_terms(self->condition, &finding->place, skipped, terms);
  const char *start = terms[0]->written.start;
  const text_span words = {start,
                           (size_t)(terms[1]->written.start - start) + terms[1]->written.length};
  char *message = in_own_words(self->condition, finding->message);
  char *fix = fix_for(self, finding);
  const rio_diagnostic moved = {.severity = finding->severity,
                                .rule = finding->rule,
                                .message = message,
                                .fix = fix,
                                .place = script_place(self->script, self->step, words),
                                .thread = -1};
  self->options->report(self->options->user, &moved);
  self->reported++;
  free(message);
  free(fix);
}

static void check_condition(review *self, rio_diagnostic_fn *hear) {
  char *line = host_format(ASSIGNMENT "%s", text_of(&self->condition->text));
  rio_check_command(self->scope.vm, line, hear, self);
  free(line);
}

/* No program and no state of the controller could make such a condition readable. */
static bool is_unreadable(const rio_diagnostic *error) {
  static const char *const rules[] = {
      "syntax",          "brackets",         "quotes",    "formatter", "name", "limit",
      "unknown-operand", "unknown-function", "character", "arguments", NULL};
  return error && error->severity == RIO_ERROR && error->rule && is_among(error->rule, rules);
}

static void hear_error(void *user, const rio_diagnostic *finding) {
  review *self = user;
  if (self->reported == 0 && is_unreadable(finding))
    report_in_condition(self, finding, strlen(ASSIGNMENT));
}

/* The controller decides, and the checker, which has better advice, explains if it can. */
static void refuse_if_unreadable(review *self) {
  const condition *translated = self->condition;
  rio_vm *vm = self->scope.vm;
  if (translated->problem) {
    script_report(self->options, script_place(self->script, self->step, translated->culprit),
                  RIO_ERROR, translated->problem);
    self->reported++;
    return;
  }
  if (rio_evaluate(vm, text_of(&translated->text), &(rio_num){0}) == RIO_OK) return;
  if (!is_unreadable(rio_last_error(vm))) return;
  check_condition(self, hear_error);
  if (self->reported == 0) report_in_condition(self, rio_last_error(vm), 0);
}

/* A name that is never set fails the case when it is played. What the translation has added is not
 * the user's to mend. */
static void hear_warning(void *user, const rio_diagnostic *finding) {
  static const char *const ignored[] = {"unset-variable", "unset-array", NULL};
  review *self = user;
  if (finding->severity != RIO_WARNING || is_among(finding->rule, ignored)) return;
  const condition_term *terms[2];
  find_terms(self->condition, &finding->place, strlen(ASSIGNMENT), terms);
  if (terms[0] != terms[1] || terms[0]->role == TERM_PLAIN)
    report_in_condition(self, finding, strlen(ASSIGNMENT));
}

static void warn_of_condition(review *self) {
  check_condition(self, hear_warning);
  for (size_t i = 0; i < self->condition->terms.count; i++) {
    const condition_term *term = &self->condition->terms.items[i];
    if (term->role != TERM_HIDDEN || !term->name.text[0]) continue;
    char *message = host_format("here `%s` is the program's variable, and not %s\n"
                                "Give the point a name that the program does not use",
                                term->name.text, point_show(term->name.at).text);
    script_report(self->options, script_place(self->script, self->step, term->written), RIO_WARNING,
                  message);
    free(message);
  }
}

/* Returns how many of the step's conditions something was reported of. */
static int each_condition(review *self, const scenario_step *step, void (*look)(review *self)) {
  int count = 0;
  self->step = step;
  for (int i = 0; i < MOST_STEP_CONDITIONS && step->conditions[i].start; i++) {
    condition translated = condition_translate(&self->scope, step->conditions[i]);
    self->condition = &translated;
    self->reported = 0;
    if (translated.terms.count > 0) look(self);
    count += self->reported > 0;
    self->condition = NULL;
    condition_free(&translated);
  }
  return count;
}

static int refuse_in_case(review *self, const script_case *chosen, size_t first, int most) {
  rio_vm *vm = NULL;
  int count = 0;
  const scenario_step *step;
  for (size_t i = first; count < most && (step = script_step(self->script, chosen, i)); i++) {
    if (!step->conditions[0].start) continue;
    if (!vm) {
      if (!(vm = controller_for(self->script, chosen, self->options))) return 0;
      scope_open(&self->scope, self->script, chosen, vm);
    }
    count += each_condition(self, step, refuse_if_unreadable);
  }
  if (vm) scope_close(&self->scope);
  if (vm) rio_free(vm);
  return count;
}

/* The shared steps are looked at with the first case alone. */
int refuse_unreadable_conditions(const scenario_script *script, const script_options *options,
                                 int most) {
  review self = {.script = script, .options = options};
  int count = 0;
  for (size_t i = 0; i < script->cases.count; i++) {
    const size_t first = i == 0 ? 0 : script->shared_steps;
    count += refuse_in_case(&self, &script->cases.items[i], first, most - count);
  }
  return count;
}

/* ---- Programs -------------------------------------------------------------------------------- */

/* The case is the program's host, so the names that it sends or sets are not unset. */
static void declare_sent_names(const review *self, text_buffer *program) {
  const scenario_step *step;
  for (size_t i = 0; (step = script_step(self->script, self->scope.chosen, i)); i++) {
    if (step->form->kind != STEP_NAME && step->declared.start)
      text_printf(program, "\nREM riovm: host %.*s", SPAN_ARGUMENTS(step->declared));
    if (step->form->kind != STEP_SEND && step->form->kind != STEP_SERIAL) continue;
    rio_lexer lexer = lex_line(text_of(&step->text));
    for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;)
      if (token->kind == RIO_TOKEN_NAME && token->length <= LONGEST_VARIABLE)
        text_printf(program, "\nREM riovm: host %s", token->spelling);
  }
}

/* A case that expects an error is likely to have one in its program on purpose. */
static void hear_program(void *user, const rio_diagnostic *finding) {
  const review *self = user;
  const bool is_expected = finding->severity == RIO_ERROR &&
                           script_uses(self->script, self->scope.chosen, STEP_EXPECT_ERROR);
  if (finding->severity != RIO_NOTE && !is_expected)
    self->options->report(self->options->user, finding);
}

static void review_program(review *self, const scenario_step *step) {
  program_file view;
  text_buffer text = {0};
  step_program_view(step, &view);
  rio_source_decode(&view.source, text_append, &text);
  declare_sent_names(self, &text);
  view.source.bytes = text_of(&text);
  view.source.length = text.length;
  rio_check(self->scope.vm, &view.source, hear_program, self, NULL);
  program_close(&view);
  text_free(&text);
}

/* ---- Cases ----------------------------------------------------------------------------------- */

static void tell_of_log(const review *self, const scenario_step *step) {
  char *notes = host_format("%s", text_of(&step->log.notes)), *rest = notes;
  for (const char *line; (line = text_split(&rest, '\n')) && *line;)
    script_report(self->options, script_place(self->script, step, step->last_value), RIO_NOTE,
                  line);
  free(notes);
}

static void warn_of_idle_case(const scenario_script *self, const script_case *chosen,
                              const script_options *options) {
  bool expects = false, acts = false;
  const scenario_step *step;
  for (size_t i = 0; (step = script_step(self, chosen, i)); i++) {
    const step_kind kind = step->form->kind;
    expects |= step_is_expectation(step);
    if (kind == STEP_PROGRAM) acts = false;
    /* These may run the program, or else look at it. A guard that sees no time fails by itself. */
    acts |= (kind >= STEP_WAIT && kind <= STEP_POWER_CYCLE) ||
            (step_is_expectation(step) && kind != STEP_EXPECT && kind != STEP_EXPECT_NO_MESSAGE);
  }
  if (!expects)
    script_report(options, script_case_place(self, chosen), RIO_WARNING,
                  "this case expects nothing, so only a run-time error can fail it\n"
                  "Add an `expect`, an `always`, a `never` or an `after`");
  else if (!acts && script_uses(self, chosen, STEP_PROGRAM))
    script_report(options, script_case_place(self, chosen), RIO_WARNING,
                  "this case never starts its program\n"
                  "The program starts at the first step that takes time, such as `wait 1s`");
}

void script_review(const scenario_script *self, const script_case *chosen,
                   const script_options *options) {
  rio_vm *vm = controller_for(self, chosen, options);
  if (!vm) return;
  review job = {.script = self, .options = options};
  scope_open(&job.scope, self, chosen, vm);
  const scenario_step *step;
  for (size_t i = 0; (step = script_step(self, chosen, i)); i++) {
    if (step->program && !options->program && !options->only_drives) review_program(&job, step);
    tell_of_log(&job, step);
    each_condition(&job, step, warn_of_condition);
  }
  if (!options->only_drives && !script_uses(self, chosen, STEP_FREE))
    warn_of_idle_case(self, chosen, options);
  scope_close(&job.scope);
  rio_free(vm);
}
