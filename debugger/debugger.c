/* The present controller: making it, running it, and holding it. */
#include <stdlib.h>
#include <string.h>

#include "debugger/history.h"
#include "host/tokens.h"

static void notice(void *user, const rio_event *event) {
  debugger *self = user;
  if (event->kind == RIO_EVENT_PROGRAM || event->kind == RIO_EVENT_RESET)
    self->has_new_program = true;
  if (event->kind == RIO_EVENT_LINE && self->step.is_under_way)
    step_notice_line(self, (moment){event->time, event->thread, event->line});
}

void debugger_watch_steps(debugger *self) {
  rio_watch(debugger_vm(self), self->step.is_under_way ? RIO_WATCH_LINES | RIO_WATCH_POLLING : 0U);
}

void debugger_adopt(debugger *self, rig *present) {
  rig_free(self->present);
  self->present = present;
  present->is_replay = false;
  present->listen = notice;
  present->listener = self;
  debugger_watch_steps(self);
  breakpoints_place(self);
}

bool debugger_open(debugger *self, const debugger_options *options, text_buffer *problem) {
  rig *fresh = rig_new(&options->rig, problem);
  if (!fresh) return false;
  self->options = *options;
  self->stop = (moment){0, -1, 0};
  self->is_held = false;
  history_clear(&self->history);
  debugger_adopt(self, fresh);
  return true;
}

void debugger_close(debugger *self) {
  while (self->breakpoints.count > 0) debugger_remove_breakpoint(self, self->breakpoints.count - 1);
  free(self->breakpoints.items);
  free(self->main_file);
  rig_free(self->present);
  history_clear(&self->history);
  *self = (debugger){0};
}

/* There is no going back past a new program or a reset, since the host's own copy of the program
 * would then be wrong. */
void debugger_follow_program(debugger *self) {
  if (!self->has_new_program) return;
  self->has_new_program = false;
  history_clear(&self->history);
  breakpoints_place(self);
}

rio_status debugger_load(debugger *self, const rio_source *source) {
  const rio_status status = rio_load(debugger_vm(self), source);
  if (status != RIO_OK) return status;
  free(self->main_file);
  self->main_file = host_format("%s", source->name);
  debugger_follow_program(self);
  return status;
}

rio_status debugger_start(debugger *self) {
  const char *label = self->options.rig.start;
  const bool is_left = self->present->player || (label && strcmp(label, "nothing") == 0);
  const rio_status status = is_left ? RIO_OK : rio_start(debugger_vm(self), label, 0);
  rig_serve(self->present);
  debugger_follow_program(self);
  return status;
}

moment debugger_moment(const debugger *self) {
  const rio_time now = rio_now(debugger_vm(self));
  return self->stop.time == now ? self->stop : (moment){now, -1, 0};
}

moment paused_moment(rio_vm *vm) {
  const int next = rio_inspect(vm)->next_thread;
  const rio_thread_info *thread = rio_thread_at(vm, next);
  if (!thread || !thread->is_paused) return (moment){rio_now(vm), -1, 0};
  return (moment){rio_now(vm), next, thread->place.program_line};
}

void debugger_hold(debugger *self) {
  self->stop = debugger_moment(self);
  self->is_held = true;
  self->hit = 0;
}

/* A scenario pauses runs too, and so a pause need not be at a breakpoint. */
rio_status debugger_run(debugger *self, rio_time until, uint64_t budget) {
  checkpoint_if_due(self);
  const moment before = self->stop;
  const rio_status status = rig_run(self->present, until, budget);
  debugger_follow_program(self);
  if (status != RIO_PAUSED) return status;
  const moment here = paused_moment(debugger_vm(self));
  if (here.thread < 0 || same_moment(here, before)) return status;
  self->hit = debugger_breakpoint_at(self, debugger_vm(self), here);
  if (self->hit) self->is_held = true;
  /* Even where the host goes straight on, a checkpoint must know that the line was announced. */
  self->stop = here;
  return status;
}

/* Appends what a token stands for: a local's value, or the name of its array before a `[`. */
static bool write_local(rio_vm *vm, int thread, int level, const rio_token *token, rio_lexer ahead,
                        text_buffer *out) {
  rio_num value;
  char array[RIO_NAME_SIZE], number[RIO_NUM_TEXT_SIZE];
  if (token->kind != RIO_TOKEN_LOCAL ||
      rio_get_local(vm, thread, level, token->text[1] - 'a', &value, array) != RIO_OK)
    return false;
  rio_num_format(value, "$8.4", number);
  const bool is_indexed = next_token(&ahead)->kind == RIO_TOKEN_LEFT_BRACKET;
  text_printf(out, "%s", is_indexed ? array : number);
  return true;
}

rio_status evaluate_in_frame(rio_vm *vm, int thread, int level, const char *expression,
                             rio_num *value) {
  if (!strchr(expression, '^')) return rio_evaluate(vm, expression, value);
  /* The parenthesis keeps the lexer from reading a command or a comment at the start. */
  char *opened = host_format("(%s", expression);
  rio_lexer lexer = lex_line(opened);
  text_buffer plain = {0};
  rio_lexer_next(&lexer);
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;)
    if (!write_local(vm, thread, level, token, lexer, &plain))
      text_append(&plain, token->text, token->length);
  const rio_status status = rio_evaluate(vm, text_of(&plain), value);
  text_free(&plain);
  free(opened);
  return status;
}
