/* Breakpoints and steps. Either stops every thread and the clock, just before a line. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

/* It is kept as the user gave it, so that it can be found again in a changed program. */
struct breakpoint {
  char *where;
  char *condition;             /* or NULL */
  int program_line, file_line; /* -1 while the program has no such place */
};

moment debugger_moment(const repl *self) {
  const moment *stop = &self->debugger.stop;
  return stop->time == rio_now(self->vm) ? *stop : (moment){rio_now(self->vm), -1, 0};
}

/* Where lines were joined to fit, a line is part of the last that starts at or above it. */
static int find_file_line(repl *self, long wanted) {
  bool was_joined = rio_inspect(self->vm)->usage.compression > 0;
  const rio_line *line;
  const char *own = self->document.file.source.name;
  int above = -1;
  for (int i = 0; (line = rio_line_at(self->vm, i)); i++) {
    const char *file = line->place.file;
    if (own && file && strcmp(file, own) != 0 && strcmp(file, TYPED_NAME) != 0) continue;
    if (line->place.line > wanted && was_joined && above >= 0) return above;
    if (line->place.line >= wanted && line->commands > 0) return i;
    above = line->commands > 1 && line->place.line < wanted ? i : -1;
  }
  return -1;
}

/* The program line of `7`, `#loop` or `loop`, or -1. */
static int find_place(repl *self, const char *where) {
  char *end;
  long number = strtol(where, &end, 10);
  if (end != where) return *end == '\0' && number > 0 ? find_file_line(self, number) : -1;
  char *label = host_format("#%s", where + (*where == '#'));
  rio_num line;
  rio_lexer lexer = lex_line(label);
  const bool is_label = next_token(&lexer)->length == strlen(label);
  const bool found = is_label && rio_evaluate(self->vm, label, &line) == RIO_OK;
  free(label);
  return found ? (int)(line / RIO_NUM_ONE) : -1;
}

static int find_or_complain(repl *self, const char *where) {
  if (!rio_line_at(self->vm, 0) && !document_exists(self)) return -1;
  int line = find_place(self, where);
  if (line >= 0) return line;
  if (isdigit((unsigned char)*where))
    say(self, "There is no command at or after line %s. .list numbers the lines.\n", where);
  else
    say(self, "The program has no label `%s`. LL lists them.\n", where);
  return -1;
}

static void arm(repl *self, bool on) {
  for (size_t i = 0; i < self->debugger.breakpoints.count; i++) {
    int line = self->debugger.breakpoints.items[i].program_line;
    if (line >= 0) rio_set_breakpoint(self->vm, line, on);
  }
}

void debugger_place_breakpoints(repl *self) {
  arm(self, false);
  for (size_t i = 0; i < self->debugger.breakpoints.count; i++) {
    breakpoint *each = &self->debugger.breakpoints.items[i];
    each->program_line = find_place(self, each->where);
    const rio_line *line = rio_line_at(self->vm, each->program_line);
    each->file_line = line ? line->place.line : -1;
  }
  arm(self, true);
}

bool debugger_breaks_at(const repl *self, int file_line) {
  for (size_t i = 0; i < self->debugger.breakpoints.count; i++)
    if (self->debugger.breakpoints.items[i].file_line == file_line) return true;
  return false;
}

static void describe_line(repl *self, int program_line, text_buffer *out) {
  const rio_line *line = rio_line_at(self->vm, program_line);
  if (line) describe_source(&line->place, out);
}

void debugger_hold(repl *self, moment stop, const char *reason) {
  self->debugger.stop = stop;
  self->debugger.is_held = true;
  text_buffer line = {0};
  describe_line(self, stop.line, &line);
  say(self, "%s[%s] thread %d at %s", reason, duration_show(stop.time).text, stop.thread,
      text_of(&line));
  text_free(&line);
}

/* A condition that cannot be worked out yet, for want of a variable, is false. */
static bool should_break(repl *self, int program_line) {
  for (size_t i = 0; i < self->debugger.breakpoints.count; i++) {
    const breakpoint *each = &self->debugger.breakpoints.items[i];
    rio_num value;
    if (each->program_line == program_line &&
        (!each->condition || (rio_evaluate(self->vm, each->condition, &value) == RIO_OK && value)))
      return true;
  }
  return false;
}

void debugger_notice_pause(repl *self) {
  debugger *it = &self->debugger;
  int thread = rio_inspect(self->vm)->next_thread;
  if (it->is_stepping || thread < 0) return;
  moment here = {rio_now(self->vm), thread, rio_thread_at(self->vm, thread)->place.program_line};
  if (!same_moment(here, it->stop) && should_break(self, here.line))
    debugger_hold(self, here, "Breakpoint: ");
}

void debugger_notice_line(repl *self, const rio_event *event) {
  debugger *it = &self->debugger;
  moment here = {event->time, event->thread, event->line};
  if (!it->is_stepping || same_moment(here, it->stop)) return;
  const rio_thread_info *followed = rio_thread_at(self->vm, it->step_thread);
  bool is_free = !followed || followed->state == RIO_THREAD_STOPPED;
  bool is_next =
      !is_free && here.thread == it->step_thread && followed->caller_count <= it->step_depth;
  if (!is_free && !is_next && !should_break(self, here.line)) return;
  it->stop = here;
  it->has_arrived = true;
  rio_pause(self->vm);
}

/* Other threads may keep busy for good while the one that is followed waits. */
static bool is_hopeless(repl *self, rio_status status, rio_time began) {
  const rio_thread_info *followed = rio_thread_at(self->vm, self->debugger.step_thread);
  bool is_timed = followed && followed->wait == RIO_WAIT_TIME;
  bool is_stuck = status == RIO_STUCK && !self->options.is_live;
  return is_stuck || (followed && !is_timed && rio_now(self->vm) > began + DURATION_MINUTE);
}

static rio_status run_toward_line(repl *self) {
  if (self->options.is_live) {
    clock_idle(self, -1, wall_clock() + 100 * RIO_MILLISECOND);
    return RIO_OK;
  }
  rio_time work = rio_next_event(self->vm);
  if (work == RIO_FOREVER) work = rio_now(self->vm);
  return clock_run(self, work + 1);
}

/* Returns whether it came to a line. */
static bool step_once(repl *self, bool over_calls) {
  debugger *it = &self->debugger;
  const rio_thread_info *thread =
      over_calls && it->is_held ? rio_thread_at(self->vm, it->stop.thread) : NULL;
  it->step_thread = thread ? it->stop.thread : -1;
  it->step_depth = thread ? thread->caller_count : 0;
  it->has_arrived = it->is_held = false;
  clock_anchor(self);
  rio_time began = rio_now(self->vm);
  while (!it->has_arrived && any_thread_runs(self->vm) && !is_interrupted())
    if (is_hopeless(self, run_toward_line(self), began)) break;
  return it->is_held = it->has_arrived;
}

bool read_count(repl *self, const char *argument, long *count) {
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
    journal_command(self, has_auto ? "XQ #AUTO" : "XQ");
    it->is_held = false;
  }
  it->is_stepping = true;
  arm(self, false);
  repl_update_watch(self);
  while (step_once(self, over_calls) && --count > 0 && !should_break(self, it->stop.line)) continue;
  it->is_stepping = false;
  arm(self, true);
  repl_update_watch(self);
  clock_anchor(self);
  if (it->is_held)
    debugger_hold(self, it->stop, "");
  else if (!any_thread_runs(self->vm))
    say(self, "The program has ended.\n");
  else if (!is_interrupted())
    dot_threads(self, NULL);
}

void dot_step(repl *self, char *argument) { step(self, argument, false); }
void dot_next(repl *self, char *argument) { step(self, argument, true); }

/* In a script, this runs out the `.wait` that was cut short. */
void dot_continue(repl *self, char *argument) {
  (void)argument;
  if (!self->debugger.is_held)
    say(self, "The program is not paused.%s\n", any_thread_runs(self->vm) ? "" : " XQ starts it.");
  else
    clock_wait_until(self, self->screen.is_terminal ? 0 : self->pace.goal);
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
  int line = where ? find_place(self, where) : -1;
  size_t kept = 0, before = it->breakpoints.count;
  arm(self, false);
  for (size_t i = 0; i < before; i++) {
    breakpoint each = it->breakpoints.items[i];
    if (where && strcmp(each.where, where) != 0 && (line < 0 || each.program_line != line)) {
      it->breakpoints.items[kept++] = each;
      continue;
    }
    free(each.where);
    free(each.condition);
  }
  it->breakpoints.count = kept;
  arm(self, true);
  return kept < before;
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
  breakpoint *added = LIST_ADD(&it->breakpoints);
  *added = (breakpoint){host_format("%s", where), condition ? host_format("%s", condition) : NULL,
                        -1, -1};
  debugger_place_breakpoints(self);
  say_breakpoint(self, added);
}

void dot_delete(repl *self, char *argument) {
  if (!remove_breakpoints(self, *argument ? argument : NULL))
    say(self, "There is no breakpoint%s%s.\n", *argument ? " at " : "", argument);
}

void debugger_free(repl *self) {
  remove_breakpoints(self, NULL);
  free(self->debugger.breakpoints.items);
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
