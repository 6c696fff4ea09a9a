#include "cli/session/stuck.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/axes.h"
#include "host/point.h"
#include "host/threads.h"
#include "host/tokens.h"

/* Enough lines to go round any loop that the controller can tell is only polling. */
enum { LINES_FOLLOWED = 1000, MOST_INPUTS = 64, BANK = 8, ARMED_INTERRUPT = 1 << 3 };

/* Scenario steps that would wake a thread. */
typedef struct advice {
  rio_vm *vm;
  text_buffer steps;
  text_buffer polled; /* the same inputs in words */
} advice;

static bool suggest(advice *self, point input, double value) {
  char *start = host_format("    set %s ", point_show(input).text);
  bool is_new = !strstr(text_of(&self->steps), start);
  if (is_new) text_printf(&self->steps, "%s%g\n", start, value);
  free(start);
  return is_new;
}

/* Whatever IQ makes of a digital input, flipping the pin changes it. */
static bool suggest_change(advice *self, point input) {
  double now = rio_num_to_double(point_read(self->vm, input));
  return suggest(self, input, input.kind == RIO_DI ? now == 0 : round(now) + 2.5);
}

static void note_polled(advice *self, point input) {
  if (suggest_change(self, input))
    text_printf(&self->polled, "%s %sinput %d", self->polled.length ? "," : "",
                input.kind == RIO_AI ? "analog " : "", input.index);
}

/* The lexer is just past @IN or @AN. It is a copy, so that the reads in the index are seen too. */
static void note_read(advice *self, rio_lexer lexer, rio_io kind) {
  const rio_token *opening = next_token(&lexer);
  if (opening->kind != RIO_TOKEN_LEFT_BRACKET) return;
  const char *start = opening->text + opening->length;
  const rio_token *closing = skip_group(&lexer);
  if (closing->kind != RIO_TOKEN_RIGHT_BRACKET) return;
  char *argument = host_copy(start, (size_t)(closing->text - start));
  rio_num index;
  if (rio_evaluate(self->vm, argument, &index) == RIO_OK)
    note_polled(self, (point){kind, (int)(index / RIO_NUM_ONE)});
  free(argument);
}

/* The first input of a bank stands for all eight. */
static void note_bank_read(advice *self, const rio_token *operand) {
  const char digit = operand->spelling[strlen("_TI")];
  const int bank = isdigit((unsigned char)digit) ? digit - '0' : 0;
  note_polled(self, (point){RIO_DI, rio_inspect(self->vm)->model->first_point + BANK * bank});
}

static void find_reads(advice *self, const char *line) {
  rio_lexer lexer = lex_line(line);
  for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;) {
    if (token_is(token, RIO_TOKEN_FUNCTION, "@IN")) note_read(self, lexer, RIO_DI);
    if (token_is(token, RIO_TOKEN_FUNCTION, "@AN")) note_read(self, lexer, RIO_AI);
    if (token_is_operand(token, "_TI")) note_bank_read(self, token);
  }
}

static bool has_commands(rio_vm *vm, int first, int end) {
  for (int i = first; i < end; i++)
    if (rio_line_at(vm, i)->commands > 0) return true;
  return false;
}

/* Labels and comments take no time, so no step ends after one: the line that follows is read. */
static void find_reads_from(advice *self, int first) {
  text_buffer text = {0};
  int end = read_joined_line(self->vm, first, &text);
  while (end >= 0 && !has_commands(self->vm, first, end)) {
    first = end;
    end = read_joined_line(self->vm, first, &text);
  }
  if (end >= 0) find_reads(self, text_of(&text));
  text_free(&text);
}

/* Steps through the loops, which change nothing, and looks at what each line reads. */
static void follow_loops(advice *self) {
  rio_watch(self->vm, RIO_WATCH_POLLING);
  for (int step = 0; step < LINES_FOLLOWED; step++) {
    const rio_thread_info *thread;
    for (int i = 0; (thread = rio_thread_at(self->vm, i)); i++)
      if (thread->state == RIO_THREAD_RUNNING) find_reads_from(self, thread->place.program_line);
    rio_run_for(self->vm, 1);
  }
}

/* Flipping an input that is already as an II wants it would keep the interrupt away. */
static bool is_at_level(advice *self, int input, bool is_high) {
  char *reading = host_format("@IN[%d]", input);
  rio_num level;
  bool is_known = rio_evaluate(self->vm, reading, &level) == RIO_OK;
  free(reading);
  return is_known && (level != 0) == is_high;
}

static bool ends_statement(const rio_token *token) {
  return token->kind == RIO_TOKEN_END || token->kind == RIO_TOKEN_SEMICOLON;
}

/* The lexer is just past an II. Its inputs are a RIO's third field, and a DMC's first: plain
 * numbers, joined by & and perhaps negative. */
static void note_interrupt(advice *self, rio_lexer lexer) {
  const bool is_rio = rio_inspect(self->vm)->model->features & RIO_HAS_RIO_DIALECT;
  const rio_token *token;
  for (int commas = is_rio ? 2 : 0; commas > 0; commas -= token->kind == RIO_TOKEN_COMMA) {
    token = next_token(&lexer);
    if (ends_statement(token)) return;
  }
  do {
    token = next_token(&lexer);
    const bool is_high = !token_is(token, RIO_TOKEN_OPERATOR, "-");
    if (!is_high) token = next_token(&lexer);
    rio_num number;
    if (token->kind != RIO_TOKEN_NUMBER || rio_num_parse(token->spelling, &number) != RIO_OK)
      return;
    const int input = (int)(number / RIO_NUM_ONE);
    if (!is_rio || !is_at_level(self, input, is_high)) note_polled(self, (point){RIO_DI, input});
  } while (token_is(next_token(&lexer), RIO_TOKEN_OPERATOR, "&"));
}

static void find_interrupts(advice *self) {
  rio_num status;
  if (rio_evaluate(self->vm, "_TB", &status) != RIO_OK || !(status & RIO_NUM(ARMED_INTERRUPT)))
    return;
  text_buffer line = {0};
  for (int next = 0; (next = read_joined_line(self->vm, next, &line)) >= 0;) {
    rio_lexer lexer = lex_line(text_of(&line));
    for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;)
      if (token_is(token, RIO_TOKEN_COMMAND, "II")) note_interrupt(self, lexer);
  }
  text_free(&line);
}

static bool advise_on_waits(advice *self) {
  bool wants_entry = false;
  const rio_thread_info *thread;
  for (int i = 0; (thread = rio_thread_at(self->vm, i)); i++) {
    wants_entry |= thread->wait == RIO_WAIT_ENTRY;
    if (thread->wait == RIO_WAIT_ANALOG)
      suggest(self, (point){RIO_AI, thread->channel},
              round(rio_num_to_double(thread->volts) * 10 + (thread->below ? -1 : 1)) / 10);
    for (int input = 0; input < MOST_INPUTS && thread->wait == RIO_WAIT_DIGITAL; input++)
      if ((thread->need_high | thread->need_low) >> input & 1)
        suggest_change(self, (point){RIO_DI, input});
  }
  return wants_entry;
}

static bool is_awaited(rio_vm *vm, int axis) {
  const rio_thread_info *thread;
  for (int i = 0; (thread = rio_thread_at(vm, i)); i++)
    if (thread->wait == RIO_WAIT_MOTION && strchr(thread->axes, axis_letter(axis))) return true;
  return false;
}

static void explain_axis(int number, const rio_axis_info *axis, text_buffer *out) {
  const char letter = axis_letter(number);
  text_printf(out, "Axis %c is at rest at %" PRId32 ", with stop code %d (see `riovm help SC`).\n",
              letter, axis->command, axis->stop_code);
  if (!axis->is_enabled)
    text_printf(out, "  Its motor is off. SH %c turns it on.\n", letter);
  else if (!axis->is_stepper && axis->encoder != axis->command)
    text_printf(out, "  Its encoder has stopped at %" PRId32 ".\n", axis->encoder);
  if (axis->forward_blocked) text_printf(out, "  Its forward limit is active.\n");
  if (axis->reverse_blocked) text_printf(out, "  Its reverse limit is active.\n");
}

static void explain_axes(rio_vm *vm, text_buffer *out) {
  for (int i = 0; i < rio_inspect(vm)->model->axes; i++)
    if (is_awaited(vm, i)) explain_axis(i, rio_axis_at(vm, i), out);
}

void explain_stuck(rio_vm *vm, text_buffer *out) {
  advice self = {.vm = vm};
  describe_threads(vm, out);
  explain_axes(vm, out);
  if (advise_on_waits(&self))
    text_printf(out, "IN reads standard input, which has no more lines.\n");
  find_interrupts(&self);
  follow_loops(&self);
  if (self.polled.length > 0) text_printf(out, "The program watches%s.\n", text_of(&self.polled));
  if (self.steps.length > 0)
    text_printf(out, "A --scenario FILE can drive its inputs, with steps such as:\n%s",
                text_of(&self.steps));
  text_free(&self.steps);
  text_free(&self.polled);
}
