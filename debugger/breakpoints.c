/* Breakpoints. One stops every thread and the clock, just before a line. */
#include <stdlib.h>
#include <string.h>

#include "debugger/history.h"
#include "host/tokens.h"
#include "platform/file.h"

static bool is_in_file(const debugger *self, const char *name, const char *file) {
  if (file) return same_file(name, file);
  return !self->main_file || strcmp(name, self->main_file) == 0 || strcmp(name, TYPED_NAME) == 0;
}

/* Where lines were joined to fit, a line is part of the last that starts at or above it. */
static int find_file_line(const debugger *self, const char *file, long wanted) {
  rio_vm *vm = debugger_vm(self);
  const bool was_joined = rio_inspect(vm)->usage.compression > 0;
  const char *name = NULL;
  bool is_wanted_file = false;
  int above = -1;
  const rio_line *line;
  for (int i = 0; (line = rio_line_at(vm, i)); i++) {
    if (line->place.file != name) is_wanted_file = is_in_file(self, line->place.file, file);
    name = line->place.file;
    if (!is_wanted_file) continue;
    if (line->place.line > wanted && was_joined && above >= 0) return above;
    if (line->place.line >= wanted && line->commands > 0) return i;
    above = line->commands > 1 && line->place.line < wanted ? i : -1;
  }
  return -1;
}

int debugger_find_line(const debugger *self, const char *file, const char *where) {
  char *end;
  const long number = strtol(where, &end, 10);
  if (end != where) return *end == '\0' && number > 0 ? find_file_line(self, file, number) : -1;
  char *label = host_format("#%s", where + (*where == '#'));
  rio_num line;
  rio_lexer lexer = lex_line(label);
  const bool is_label = next_token(&lexer)->length == strlen(label);
  const bool found = is_label && rio_evaluate(debugger_vm(self), label, &line) == RIO_OK;
  free(label);
  return found ? (int)(line / RIO_NUM_ONE) : -1;
}

void breakpoints_arm(const debugger *self, rio_vm *vm, bool on) {
  for (size_t i = 0; i < self->breakpoints.count; i++) {
    const int line = self->breakpoints.items[i].program_line;
    if (line >= 0) rio_set_breakpoint(vm, line, on);
  }
}

static void place(debugger *self, breakpoint *each) {
  each->program_line = debugger_find_line(self, each->file, each->where);
  const rio_line *line = rio_line_at(debugger_vm(self), each->program_line);
  each->file_line = line ? line->place.line : -1;
  if (line) rio_set_breakpoint(debugger_vm(self), each->program_line, true);
}

void breakpoints_place(debugger *self) {
  breakpoints_arm(self, debugger_vm(self), false);
  for (size_t i = 0; i < self->breakpoints.count; i++) place(self, &self->breakpoints.items[i]);
}

static char *copy_or_null(const char *text) { return text ? host_format("%s", text) : NULL; }

const breakpoint *debugger_add_breakpoint(debugger *self, const char *file, const char *where,
                                          const char *condition) {
  breakpoint *added = LIST_ADD(&self->breakpoints);
  self->last_id++;
  *added = (breakpoint){.file = copy_or_null(file),
                        .where = host_format("%s", where),
                        .condition = copy_or_null(condition),
                        .id = self->last_id};
  place(self, added);
  return added;
}

void debugger_remove_breakpoint(debugger *self, size_t index) {
  breakpoint *all = self->breakpoints.items;
  const breakpoint gone = all[index];
  self->breakpoints.count--;
  memmove(all + index, all + index + 1, (self->breakpoints.count - index) * sizeof *all);
  bool is_shared = false;
  for (size_t i = 0; i < self->breakpoints.count; i++)
    if (all[i].program_line == gone.program_line) is_shared = true;
  if (!is_shared) rio_set_breakpoint(debugger_vm(self), gone.program_line, false);
  free(gone.file);
  free(gone.where);
  free(gone.condition);
}

int debugger_breakpoint_at(const debugger *self, rio_vm *vm, moment here) {
  for (size_t i = 0; i < self->breakpoints.count; i++) {
    const breakpoint *each = &self->breakpoints.items[i];
    rio_num value = RIO_NUM_ONE;
    if (each->program_line != here.line) continue;
    if (each->condition && evaluate_in_frame(vm, here.thread, 0, each->condition, &value) != RIO_OK)
      continue;
    if (value) return each->id;
  }
  return 0;
}
