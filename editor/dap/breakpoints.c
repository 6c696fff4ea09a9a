/* The client's breakpoints. It always gives all those of a file, or all those on labels. */
#include <stdlib.h>
#include <string.h>

#include "editor/dap/state.h"
#include "editor/protocol/uri.h"

static json_t *breakpoint_as_json(adapter *self, const breakpoint *it) {
  const rio_line *line = rio_line_at(vm_of(self), it->program_line);
  if (!line)
    return json_pack("{si sb ss}", "id", it->id, "verified", false, "message",
                     it->file ? "The program has no command at or after this line."
                              : "The program has no such label.");
  return json_pack("{si sb si so*}", "id", it->id, "verified", true, "line",
                   it->file_line - 1 + self->first_line, "source",
                   source_as_json(self, line->place.file));
}

void tell_moved_breakpoints(adapter *self) {
  for (size_t i = 0; self->has_new_program && i < self->debugger.breakpoints.count; i++)
    send_event(self, "breakpoint",
               json_pack("{ss so}", "reason", "changed", "breakpoint",
                         breakpoint_as_json(self, &self->debugger.breakpoints.items[i])));
  self->has_new_program = false;
}

/* Those on labels have no file. */
static void remove_breakpoints(adapter *self, const char *file) {
  for (size_t i = self->debugger.breakpoints.count; i-- > 0;) {
    const char *own = self->debugger.breakpoints.items[i].file;
    if (file && own ? path_compare(own, file) == 0 : own == file)
      debugger_remove_breakpoint(&self->debugger, i);
  }
}

/* What is wrong with how a condition is written, or NULL. It may name what is yet to be made. */
static const char *mistake_in(adapter *self, const char *condition) {
  rio_num value;
  if (!condition || rio_evaluate(vm_of(self), condition, &value) != RIO_REFUSED) return NULL;
  const rio_diagnostic *error = rio_last_error(vm_of(self));
  return error && strcmp(error->rule, "runtime") != 0 ? error->message : NULL;
}

static json_t *add_breakpoint(adapter *self, const char *file, const char *where,
                              const json_t *wanted) {
  const char *condition = json_text_at(wanted, "condition");
  const char *mistake =
      self->launch.ignores_stops ? "This run is not being debugged." : mistake_in(self, condition);
  if (mistake) return json_pack("{sb so}", "verified", false, "message", json_text(mistake));
  return breakpoint_as_json(self, debugger_add_breakpoint(&self->debugger, file, where, condition));
}

json_t *on_set_breakpoints(adapter *self, const json_t *arguments) {
  const char *given = json_text_at(arguments, "source.path");
  if (!given) return refuse(self, "breakpoints need a source with a path");
  char *file = path_of_uri(given);
  const json_t *wanted = json_object_get(arguments, "breakpoints");
  json_t *made = json_array();
  remove_breakpoints(self, file);
  for (size_t i = 0; i < json_array_size(wanted); i++) {
    const json_t *each = json_array_get(wanted, i);
    char *line = host_format("%d", json_int_at(each, "line", -1) - self->first_line + 1);
    json_array_append_new(made, add_breakpoint(self, file, line, each));
    free(line);
  }
  free(file);
  return json_pack("{so}", "breakpoints", made);
}

json_t *on_set_function_breakpoints(adapter *self, const json_t *arguments) {
  const json_t *wanted = json_object_get(arguments, "breakpoints");
  json_t *made = json_array();
  remove_breakpoints(self, NULL);
  for (size_t i = 0; i < json_array_size(wanted); i++) {
    const json_t *each = json_array_get(wanted, i);
    const char *label = json_text_at(each, "name");
    json_array_append_new(made, add_breakpoint(self, NULL, label ? label : "#", each));
  }
  return json_pack("{so}", "breakpoints", made);
}

json_t *on_set_exception_breakpoints(adapter *self, const json_t *arguments) {
  const json_t *filters = json_object_get(arguments, "filters");
  self->stops_on_unhandled = json_lists(filters, "unhandled");
  self->stops_on_handled = json_lists(filters, "handled");
  return NULL;
}
