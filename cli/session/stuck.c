#include "cli/session/stuck.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/point.h"
#include "host/threads.h"

/* Enough lines to go round any loop that the controller can tell is only polling. */
enum { LINES_FOLLOWED = 1000, MOST_INPUTS = 64, ARMED_INTERRUPT = 1 << 3 };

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

static void find_reads(advice *self, const char *line, const char *opening, rio_io kind) {
  for (const char *at = line; (at = strstr(at, opening));) {
    at += strlen(opening);
    char *argument = host_copy(at, strcspn(at, "]"));
    rio_num index;
    if (rio_evaluate(self->vm, argument, &index) == RIO_OK)
      note_polled(self, (point){kind, (int)(index / RIO_NUM_ONE)});
    free(argument);
  }
}

static void find_bank_reads(advice *self, const char *line) {
  const char *at = strstr(line, "_TI");
  int first = rio_inspect(self->vm)->model->first_point;
  if (at) note_polled(self, (point){RIO_DI, first + (isdigit(at[3]) ? 8 * (at[3] - '0') : 0)});
}

/* Labels and comments take no time, so no step ends after one: the line that follows is read. */
static void find_reads_from(advice *self, int program_line) {
  const rio_line *line;
  while ((line = rio_line_at(self->vm, program_line)) && line->commands == 0) program_line++;
  if (!line) return;
  char *text = host_copy(line->text, line->length);
  text[strcspn(text, "'")] = '\0';
  find_reads(self, text, "@IN[", RIO_DI);
  find_reads(self, text, "@AN[", RIO_AI);
  find_bank_reads(self, text);
  free(text);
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

/* The inputs of an II are its third field: plain numbers, joined by & and perhaps negative. */
static void find_interrupts(advice *self) {
  rio_num status;
  if (rio_evaluate(self->vm, "_TB", &status) != RIO_OK || !(status & RIO_NUM(ARMED_INTERRUPT)))
    return;
  bool is_rio = rio_inspect(self->vm)->model->features & RIO_HAS_RIO_DIALECT;
  const rio_line *line;
  for (int i = 0; (line = rio_line_at(self->vm, i)); i++) {
    char *text = host_copy(line->text, line->length), *field = strstr(text, "II");
    if (field) field += 2;
    for (int skipped = 0; is_rio && skipped < 2 && field; skipped++)
      if ((field = strchr(field, ','))) field++;
    while (field && isdigit(*(field += strspn(field, " -&")))) {
      bool is_high = field[-1] != '-';
      int input = (int)strtol(field, &field, 10);
      if (!is_rio || !is_at_level(self, input, is_high)) note_polled(self, (point){RIO_DI, input});
    }
    free(text);
  }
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

void explain_stuck(rio_vm *vm, text_buffer *out) {
  advice self = {.vm = vm};
  describe_threads(vm, out);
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
