/* The dot commands of the debugger. The work is done in debugger/. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

static int find_or_complain(repl *self, const char *where) {
  if (!rio_line_at(self->vm, 0) && !document_exists(self)) return -1;
  int line = debugger_find_line(&self->debugger, NULL, where);
  if (line >= 0) return line;
  if (isdigit((unsigned char)*where))
    say(self, "There is no command at or after line %s. .list numbers the lines.\n", where);
  else
    say(self, "The program has no label `%s`. LL lists them.\n", where);
  return -1;
}

bool has_breakpoint_at(const repl *self, int file_line) {
  for (size_t i = 0; i < self->debugger.breakpoints.count; i++)
    if (self->debugger.breakpoints.items[i].file_line == file_line) return true;
  return false;
}

static void describe_line(repl *self, int program_line, text_buffer *out) {
  const rio_line *line = rio_line_at(self->vm, program_line);
  if (line) describe_source(&line->place, out);
}

void say_stop(repl *self, const char *reason) {
  const moment stop = self->debugger.stop;
  text_buffer line = {0};
  describe_line(self, stop.line, &line);
  say(self, "%s[%s] thread %d at %s", reason, duration_show(stop.time).text, stop.thread,
      text_of(&line));
  text_free(&line);
}

static rio_status run_toward_line(repl *self) {
  if (!self->options.is_live) return clock_run(self, debugger_step_goal(&self->debugger));
  clock_idle(self, -1, wall_clock() + 100 * RIO_MILLISECOND);
  return RIO_OK;
}

/* Returns whether it came to a line. */
static bool step_once(repl *self, bool over_calls) {
  debugger *it = &self->debugger;
  debugger_begin_step(it, over_calls && it->is_held ? OVER_CALLS : TO_ANY_THREAD, it->stop.thread);
  clock_anchor(self);
  for (rio_status status = RIO_OK; !debugger_step_is_over(it, status) && !is_interrupted();)
    status = run_toward_line(self);
  debugger_end_step(it);
  return it->is_held;
}

static bool read_count(repl *self, const char *argument, long *count) {
  enum { MOST = 100000 };
  char *end = NULL;
  *count = *argument ? strtol(argument, &end, 10) : 1;
  if ((!end || *end == '\0') && *count >= 1 && *count <= MOST) return true;
  say(self, "That takes a count of lines from 1 to %d, not `%s`.\n", MOST, argument);
  return false;
}

static void step(repl *self, const char *argument, bool over_calls) {
  debugger *it = &self->debugger;
  long count;
  if (!read_count(self, argument, &count)) return;
  if (!any_thread_runs(self->vm)) {
    if (!rio_line_at(self->vm, 0) && !document_exists(self)) return;
    rio_num line;
    bool has_auto = rio_evaluate(self->vm, "#AUTO", &line) == RIO_OK;
    say(self, "Starting the program%s.\n", has_auto ? " at #AUTO" : "");
    debugger_command(&self->debugger, has_auto ? "XQ #AUTO" : "XQ");
    it->is_held = false;
  }
  while (step_once(self, over_calls) && --count > 0 && !it->hit) continue;
  clock_anchor(self);
  if (it->is_held)
    say_stop(self, "");
  else if (!any_thread_runs(self->vm))
    say(self, "The program has ended.\n");
  else if (!is_interrupted())
    dot_threads(self, NULL);
}

void dot_step(repl *self, char *argument) { step(self, argument, false); }
void dot_next(repl *self, char *argument) { step(self, argument, true); }

void dot_back(repl *self, char *argument) {
  long count;
  if (!read_count(self, argument, &count)) return;
  const back_result result = debugger_step_back(&self->debugger, (size_t)count, -1);
  self->vm = debugger_vm(&self->debugger);
  if (result == WENT_BACK) {
    watches_move(self);
    say_stop(self, "");
  } else if (result == NO_PAST) {
    say(self, "No line of this program has run before now.\n");
  } else if (result == DIVERGED) {
    say(self, "The run did not repeat itself, so there is no way back. Nothing has changed.\n");
  }
  input_forget_interrupt();
  clock_anchor(self);
}

/* In a script, this runs out the `.wait` that was cut short. */
void dot_continue(repl *self, char *argument) {
  (void)argument;
  if (!self->debugger.is_held)
    say(self, "The program is not paused.%s\n", any_thread_runs(self->vm) ? "" : " XQ starts it.");
  else
    clock_wait_until(self, self->screen.is_terminal ? 0 : self->wait_goal);
}

static void say_breakpoint(repl *self, const breakpoint *it) {
  text_buffer line = {0};
  describe_line(self, it->program_line, &line);
  if (it->program_line < 0) text_printf(&line, "%s, which this program lacks\n", it->where);
  say(self, "Breakpoint%s%s at %s", it->condition ? " if " : "", it->condition ? it->condition : "",
      text_of(&line));
  text_free(&line);
}

/* With NULL, all of them. Returns whether there were any. */
static bool remove_breakpoints(repl *self, const char *where) {
  debugger *it = &self->debugger;
  const int line = where ? debugger_find_line(it, NULL, where) : -1;
  const size_t before = it->breakpoints.count;
  for (size_t i = before; i-- > 0;) {
    const breakpoint *each = &it->breakpoints.items[i];
    if (!where || strcmp(each->where, where) == 0 || (line >= 0 && each->program_line == line))
      debugger_remove_breakpoint(it, i);
  }
  return it->breakpoints.count < before;
}

void dot_break(repl *self, char *argument) {
  debugger *it = &self->debugger;
  if (!*argument) {
    if (it->breakpoints.count == 0) say(self, "There are no breakpoints. Try .break LINE.\n");
    for (size_t i = 0; i < it->breakpoints.count; i++)
      say_breakpoint(self, &it->breakpoints.items[i]);
    return;
  }
  const char *where = strsep(&argument, " \t,");
  char *condition = argument ? trim_blanks(argument) : NULL;
  if (condition && strncasecmp(condition, "if ", 3) == 0) condition = trim_blanks(condition + 3);
  if (find_or_complain(self, where) < 0 || (condition && !is_sound_expression(self, condition)))
    return;
  remove_breakpoints(self, where);
  say_breakpoint(self, debugger_add_breakpoint(it, NULL, where, condition));
}

void dot_delete(repl *self, char *argument) {
  if (!remove_breakpoints(self, *argument ? argument : NULL))
    say(self, "There is no breakpoint%s%s.\n", *argument ? " at " : "", argument);
}

void dot_threads(repl *self, char *argument) {
  (void)argument;
  text_buffer threads = {0};
  describe_threads(self->vm, &threads);
  say(self, "At %s:\n%s", duration_show(rio_now(self->vm)).text, text_of(&threads));
  text_free(&threads);
}

void dot_stack(repl *self, char *argument) {
  int number = self->debugger.is_held ? self->debugger.stop.thread : 0;
  if (*argument) number = isdigit((unsigned char)*argument) && !argument[1] ? *argument - '0' : -1;
  const rio_thread_info *thread = rio_thread_at(self->vm, number);
  text_buffer calls = {0};
  if (thread && thread->state != RIO_THREAD_STOPPED)
    describe_thread(number, thread, &calls);
  else if (thread)
    text_printf(&calls, "Thread %d is not running.\n", number);
  else
    text_printf(&calls, "The %s has no thread %s.\n", self->model, argument);
  say(self, "%s", text_of(&calls));
  text_free(&calls);
}

void dot_disasm(repl *self, char *argument) {
  bool is_one_line = *argument || self->debugger.is_held;
  int first = *argument     ? find_or_complain(self, argument)
              : is_one_line ? self->debugger.stop.line
                            : 0;
  if (first < 0 || (!rio_line_at(self->vm, 0) && !document_exists(self))) return;
  text_buffer code = {0};
  rio_disassemble(self->vm, first, is_one_line ? 1 : -1, text_append, &code);
  say(self, "%s", text_of(&code));
  text_free(&code);
}
