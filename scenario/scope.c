#include "scenario/scope.h"

#include <stdlib.h>
#include <string.h>

#include "host/tokens.h"

void scope_open(condition_scope *self, const scenario_script *script, const script_case *chosen,
                rio_vm *vm) {
  *self = (condition_scope){.script = script, .chosen = chosen, .vm = vm};
  if (script) script_names(script, chosen, &self->names);
}

void scope_close(condition_scope *self) {
  free(self->names.items);
  text_free(&self->variables);
}

static bool is_listed(const condition_scope *self, text_span word) {
  char *sought = host_format(" %.*s ", SPAN_ARGUMENTS(word));
  const bool is_there = strstr(text_of(&self->variables), sought);
  free(sought);
  return is_there;
}

static void search_text(condition_scope *self, const text_buffer *text) {
  rio_lexer lexer;
  rio_lexer_start(&lexer, text_of(text), text->length, RIO_LEX_FILE | RIO_LEX_BACKTICK);
  for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;) {
    const text_span word = span_of(token->spelling);
    if (token->kind == RIO_TOKEN_NAME && names_resolve(&self->names, word, &(point_name){0}) &&
        !is_listed(self, word))
      text_printf(&self->variables, " %s ", token->spelling);
  }
}

static void search_file(void *scope, const char *name, const text_buffer *text) {
  (void)name;
  search_text(scope, text);
}

/* A variable counts from the start of the case, though it may not be made until later. */
static void search_case(condition_scope *self) {
  text_buffer loaded = {0};
  for (int line = 0; (line = read_joined_line(self->vm, line, &loaded)) >= 0;)
    search_text(self, &loaded);
  text_free(&loaded);
  const scenario_step *step;
  for (size_t i = 0; self->script && (step = script_step(self->script, self->chosen, i)); i++) {
    if (step->program) program_each_text(step->program, search_file, self);
    if (step->form->kind == STEP_SEND || step->form->kind == STEP_SERIAL)
      search_text(self, &step->text);
  }
  self->has_searched = true;
}

bool scope_has_variable(condition_scope *self, text_span word) {
  if (!self->has_searched) search_case(self);
  char *name = span_copy(word);
  const bool exists = rio_get_variable(self->vm, name, &(rio_num){0}) == RIO_OK;
  free(name);
  return exists || is_listed(self, word);
}
