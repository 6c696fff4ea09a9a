/* `.learn`, and the commands that go with it. */
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"
#include "repl/tutor/lesson.h"

/* Progress is kept only for a person, so that a script repeats exactly. */
static char *progress_path(const repl *self) {
  return self->screen.is_terminal ? state_path("lessons") : NULL;
}

static bool has_passed(const repl *self, int number) { return self->passed >> (number - 1) & 1; }

/* The file holds the title of each lesson passed, and so outlasts a change in their order. */
static void read_progress(repl *self) {
  char *path = progress_path(self);
  text_buffer titles = {0};
  if (path && file_read(path, &titles))
    for (char *rest = titles.bytes, *line; (line = strsep(&rest, "\n"));)
      for (int number = 1; number <= lesson_count(); number++) {
        char *title = lesson_title(number);
        if (strcmp(line, title) == 0) self->passed |= UINT32_C(1) << (number - 1);
        free(title);
      }
  text_free(&titles);
  free(path);
}

static void write_progress(const repl *self) {
  char *path = progress_path(self);
  text_buffer titles = {0};
  for (int number = 1; number <= lesson_count(); number++) {
    char *title = lesson_title(number);
    if (has_passed(self, number)) text_printf(&titles, "%s\n", title);
    free(title);
  }
  if (path) file_replace(path, text_of(&titles), titles.length);
  text_free(&titles);
  free(path);
}

/* The first that is not passed, from the present one on and then round again; or 0. */
static int next_lesson(const repl *self) {
  int count = lesson_count(), first = self->lesson ? self->lesson - 1 : 0;
  for (int i = 0; i < count; i++)
    if (!has_passed(self, (first + i) % count + 1)) return (first + i) % count + 1;
  return 0;
}

static void say_part(repl *self, const char *heading, const char *name) {
  char *part = lesson_part(self->lesson, name);
  say(self, "%s%s", heading, part);
  free(part);
}

static void list_lessons(repl *self) {
  for (int number = 1; number <= lesson_count(); number++) {
    char *title = lesson_title(number);
    say(self, "%3d  %s%s\n", number, title, has_passed(self, number) ? " (passed)" : "");
    free(title);
  }
}

/* XQ should do what the judge has seen, so a lesson on motion brings its controller and machine. A
 * lesson without motion puts a RIO back. */
static void provide_controller(repl *self) {
  char *model = lesson_model(self->lesson);
  const bool has_axes = model != NULL;
  if (!has_axes && !self->has_lessons_model) return;
  if (has_axes) self->options.machine = MACHINE_STAGE;
  const bool has_changed = repl_change_model(self, model);
  free(model);
  if (!has_changed) return;
  self->has_lessons_model = has_axes;
  say(self, "\nThe controller is now a fresh %s%s.\n", self->model,
      has_axes ? ", with a stage on each axis" : "");
}

static void show_lesson(repl *self, int number) {
  self->lesson = number;
  char *title = lesson_title(number);
  say(self, "Lesson %d of %d: %s\n\n", number, lesson_count(), title);
  free(title);
  say_part(self, "", "text");
  say_part(self, "\nYour task: ", "task");
  provide_controller(self);
  say(self, "\nType your program, or write it with .edit. Each one that you enter is judged,\n"
            "and XQ runs it whatever the verdict. If you are stuck: .hint, then .solution.\n");
}

void dot_learn(repl *self, char *argument) {
  read_progress(self);
  char *end;
  long number = *argument ? strtol(argument, &end, 10) : next_lesson(self);
  if (self->options.is_live) {
    say(self, "The lessons switch outputs. Take them on the simulator, in plain `riovm`.\n");
  } else if (strcmp(argument, "list") == 0) {
    list_lessons(self);
  } else if (strcmp(argument, "off") == 0) {
    self->lesson = 0;
  } else if (!*argument && number == 0) {
    say(self, "You have passed every lesson. .learn N shows one again.\n");
  } else if (*argument && (*end || number < 1 || number > lesson_count())) {
    say(self, "The lessons are 1 to %d. .learn list names them.\n", lesson_count());
  } else {
    show_lesson(self, (int)number);
  }
}

static bool is_learning(repl *self) {
  if (!self->lesson) say(self, "No lesson is open. .learn starts one.\n");
  return self->lesson;
}

void dot_hint(repl *self, char *argument) {
  (void)argument;
  if (is_learning(self)) say_part(self, "", "hint");
}

void dot_solution(repl *self, char *argument) {
  (void)argument;
  if (is_learning(self)) say_part(self, "", "solution");
}

void tutor_judge(repl *self) {
  text_buffer verdict = {0};
  if (lesson_judge(self->lesson, &self->document.file, &verdict)) {
    self->passed |= UINT32_C(1) << (self->lesson - 1);
    write_progress(self);
    say(self, "Passed! XQ runs it here. ");
    int next = next_lesson(self);
    if (next) say(self, ".learn goes on to lesson %d.\n", next);
    if (!next) say(self, "That was the last lesson: .help commands has the rest.\n");
  } else {
    say(self, "%sXQ runs it here, and .edit changes it. .learn off ends the judging.\n",
        text_of(&verdict));
  }
  text_free(&verdict);
}

void dot_judge(repl *self, char *argument) {
  (void)argument;
  if (is_learning(self) && document_exists(self)) tutor_judge(self);
}
