/* Expressions, for hovers and watches, and the debug console, which is the controller's terminal.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "editor/dap/state.h"
#include "host/tokens.h"

static void refuse_as_controller(adapter *self, rio_status status) {
  const rio_diagnostic *error = status == RIO_REFUSED ? rio_last_error(vm_of(self)) : NULL;
  if (!error)
    refuse(self, "%s", rio_status_text(status));
  else if (error->code_text)
    refuse(self, "%s (%d %s)", error->message, error->code, error->code_text);
  else
    refuse(self, "%s", error->message);
}

bool work_out(adapter *self, frame where, const char *expression, rio_num *value) {
  const rio_status status =
      evaluate_in_frame(vm_of(self), where.thread, where.level, expression, value);
  if (status != RIO_OK) refuse_as_controller(self, status);
  return status == RIO_OK;
}

/* An analog level is in the unit that it is shown in, unless it ends in another. */
static bool read_level(adapter *self, point at, const char *text, rio_num *value) {
  const point_name *own = names_of(&self->launch.names, at);
  if (at.kind != RIO_AI && at.kind != RIO_AO) return work_out(self, frame_of(0), text, value);
  char *end;
  level_unit unit = UNIT_OWN;
  double level = strtod(text, &end);
  const char *word = end + strspn(end, " ");
  if (end == text || (*word && !level_unit_parse(own, (text_span){word, strlen(word)}, &unit))) {
    if (!work_out(self, frame_of(0), text, value)) return false;
    level = rio_num_to_double(*value);
  }
  *value = rio_num_from_double(level_to_volts(own, rio_inspect(vm_of(self))->model, level, unit));
  return true;
}

bool set_point(adapter *self, point at, const char *level) {
  rio_num value;
  if (!read_level(self, at, level, &value)) return false;
  if (point_is_digital(at) && value != 0 && value != RIO_NUM_ONE) {
    refuse(self, "%s is 0 or 1", point_show(at).text);
    return false;
  }
  const rio_status status = debugger_set_point(&self->debugger, at, value);
  if (status != RIO_OK) refuse_as_controller(self, status);
  return status == RIO_OK;
}

static json_t *result(json_t *text) {
  return json_pack("{so si}", "result", text, "variablesReference", 0);
}

/* ---- Expressions ----------------------------------------------------------------------------- */

/* A variable comes before an array or a point of the same name. */
static json_t *evaluate(adapter *self, const json_t *arguments, const char *text) {
  rio_num value;
  point at;
  if (rio_get_variable(vm_of(self), text, &value) != RIO_OK) {
    const int length = array_length(vm_of(self), text);
    if (length > 0)
      return json_pack("{so si si}", "result", json_sprintf("[%d]", length), "variablesReference",
                       array_reference(self, text), "indexedVariables", length);
    if (find_point(self, text, &at)) return result(point_as_json(self, at, arguments));
  }
  if (!work_out(self, frame_of(json_int_at(arguments, "frameId", 0)), text, &value)) return NULL;
  return result(number_as_json(value, arguments));
}

/* ---- The terminal ---------------------------------------------------------------------------- */

/* `.set POINT LEVEL`, as in the REPL. It also works while the program runs, when a client shows no
 * variables. */
static json_t *take_dot_command(adapter *self, const json_t *arguments, char *line) {
  if (!starts_with(line, ".set "))
    return refuse(self, "the one dot command here is .set, as in `.set DI2 0`");
  char *name = trim_blanks(line + strlen(".set")), *level = name + strcspn(name, " =");
  if (*level) *level++ = '\0';
  point at;
  if (!find_point(self, name, &at)) return refuse(self, "the controller has no point `%s`", name);
  if (!set_point(self, at, trim_blanks(level))) return NULL;
  return result(point_as_json(self, at, arguments));
}

static json_t *give_entry(adapter *self, const char *line) {
  char *entry = host_format("%s\r", line);
  const char *rest = entry;
  while (*rest && debugger_serial(&self->debugger, *rest) == RIO_OK) rest++;
  if (*rest) refuse(self, "the serial port takes no more until the program has run on");
  free(entry);
  return result(json_string(""));
}

/* The answer is shown as the controller gave it, less its last line end and prompt. */
static json_t *send_command(adapter *self, const char *line) {
  const rio_status status = debugger_command(&self->debugger, line);
  /* Told of threads or stacks too, VS Code would move the cursor from the console to the source. */
  if (self->takes_invalidation && self->debugger.is_held)
    send_event(self, "invalidated", json_pack("{s[s]}", "areas", "variables"));
  if (status == RIO_BUSY) return result(json_string("(the answer will follow)"));
  size_t length;
  const char *reply = rio_reply(vm_of(self), &length);
  if (status != RIO_OK) {
    refuse_as_controller(self, status);
    return NULL;
  }
  while (length > 0 && reply[length - 1] && strchr(":\r\n", reply[length - 1])) length--;
  return result(json_bytes(reply, length));
}

/* A line is an expression if it has a value, as in the REPL. Failing that it is a command, unless
 * it begins as none can. */
static json_t *take_line(adapter *self, const json_t *arguments, char *line) {
  if (rio_thread_at(vm_of(self), 0)->wait == RIO_WAIT_ENTRY) return give_entry(self, line);
  if (rio_inspect(vm_of(self))->collecting) return send_command(self, line);
  if (line[0] == '.' && isalpha((unsigned char)line[1]))
    return take_dot_command(self, arguments, line);
  const bool begins_as_command = isupper((unsigned char)line[0]) || starts_with(line, "^R^") ||
                                 line_has_token(line, RIO_TOKEN_SEMICOLON, ";");
  const bool has_mnemonic = begins_as_command && strlen(line) > 2 && line[2] == ' ' &&
                            rio_help_find(vm_of(self), (char[]){line[0], line[1], '\0'});
  if (line_is_assignment(line) || has_mnemonic) return send_command(self, line);
  json_t *value = evaluate(self, arguments, line);
  if (value || !begins_as_command) return value;
  text_clear(&self->problem);
  return send_command(self, line);
}

json_t *on_evaluate(adapter *self, const json_t *arguments) {
  const char *expression = json_text_at(arguments, "expression");
  const char *context = json_text_at(arguments, "context");
  if (!expression) return refuse(self, "give an expression");
  char *copy = host_format("%s", expression);
  const bool is_typed = context && strcmp(context, "repl") == 0;
  json_t *body = is_typed ? take_line(self, arguments, trim_blanks(copy))
                          : evaluate(self, arguments, trim_blanks(copy));
  free(copy);
  return body;
}
