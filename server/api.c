#include "server/api.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/axes.h"
#include "server/address.h"
#include "server/log.h"

enum { OK = 200, BAD_REQUEST = 400, CONFLICT = 409, NOT_FOUND = 404 };
enum { MESSAGES_KEPT = 32 * 1024, ELEMENTS_IN_STATE = 8 };

/* A controller's text is bytes. Those that are not UTF-8 each become the character of that code. */
static json_t *json_text(const char *bytes, size_t length) {
  json_t *text = json_stringn(length ? bytes : "", length);
  if (text) return text;
  text_buffer wide = {0};
  for (size_t i = 0; i < length; i++) {
    const unsigned char byte = (unsigned char)bytes[i];
    if (byte < 0x80)
      text_append(&wide, bytes + i, 1);
    else
      text_append(&wide, (char[]){(char)(0xC0 | byte >> 6), (char)(0x80 | (byte & 0x3F))}, 2);
  }
  text = json_stringn(wide.bytes, wide.length);
  text_free(&wide);
  return text;
}

static json_t *json_words(const char *text) { return json_text(text, text ? strlen(text) : 0); }

static json_t *json_num(rio_num value) {
  if (value == RIO_STALE) return json_null();
  return value % RIO_NUM_ONE ? json_real(rio_num_to_double(value))
                             : json_integer(value / RIO_NUM_ONE);
}

api_answer api_error(unsigned status, const char *format, ...) {
  text_buffer problem = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&problem, format, arguments);
  va_end(arguments);
  json_t *body = json_pack("{so}", "error", json_words(problem.bytes));
  text_free(&problem);
  return (api_answer){status, body};
}

static void keep_message(api *self, const char *text, size_t length) {
  text_append(&self->messages, text, length);
  if (self->messages.length < 2 * (size_t)MESSAGES_KEPT) return;
  const size_t excess = self->messages.length - MESSAGES_KEPT;
  text_remove_front(&self->messages, excess);
  self->messages_dropped += (int64_t)excess;
}

void api_notice(api *self, const rio_event *event) {
  switch (event->kind) {
  case RIO_EVENT_MESSAGE:
  case RIO_EVENT_REPORT:
  case RIO_EVENT_TRACE: keep_message(self, event->text, event->length); break;
  case RIO_EVENT_PROGRAM: self->program_revision++; break;
  case RIO_EVENT_RESET: self->program_revision++; /* fall through */
  case RIO_EVENT_REPLY: self->awaits_reply = false; break;
  default: break;
  }
}

/* ---- Reading --------------------------------------------------------------------------------- */

static bool is_on_device(const api *self, point at) {
  const rio_device_info *device;
  for (size_t i = 0; self->devices && (device = rio_device_at(self->devices, i)); i++)
    for (int n = 0; n < device->point_count; n++)
      if (point_equals(at, (point){device->points[n].kind, device->points[n].index})) return true;
  return false;
}

static json_t *range_of(rio_vm *vm, point at) {
  /* By the mode of AQ, and of DQ. Mode 0 is the fixed range. */
  static const int inputs[][2] = {{0, 5}, {-5, 5}, {-10, 10}, {0, 5}, {0, 10}};
  static const int outputs[][2] = {{0, 5}, {0, 5}, {0, 10}, {-5, 5}, {-10, 10}};
  const bool is_input = at.kind == RIO_AI;
  char operand[16];
  snprintf(operand, sizeof operand, "_%cQ%d", is_input ? 'A' : 'D', at.index);
  rio_num mode = 0;
  if (rio_inspect(vm)->model->features & (is_input ? RIO_HAS_AQ_RANGES : RIO_HAS_DQ_RANGES))
    rio_evaluate(vm, operand, &mode);
  const int *range =
      (is_input ? inputs : outputs)[(size_t)llabs(mode / RIO_NUM_ONE) % COUNT_OF(inputs)];
  return json_pack("[ii]", range[0], range[1]);
}

static void add_points(const api *self, json_t *state) {
  json_t *values = json_object(), *ranges = json_object(), *wired = json_array();
  for (rio_io kind = RIO_DI; kind <= RIO_ENCODER; kind++) {
    for (point at = {kind, -1}; point_next(self->vm, &at);) {
      rio_num value;
      const rio_status status = rio_get_io(self->vm, kind, at.index, &value);
      if (status != RIO_OK && status != RIO_BUSY) continue;
      const point_text name = point_show(at);
      json_object_set_new(values, name.text, status == RIO_OK ? json_num(value) : json_null());
      if (kind == RIO_AI || kind == RIO_AO)
        json_object_set_new(ranges, name.text, range_of(self->vm, at));
      if (is_on_device(self, at)) json_array_append_new(wired, json_string(name.text));
    }
  }
  json_object_set_new(state, "points", values);
  json_object_set_new(state, "ranges", ranges);
  json_object_set_new(state, "on_devices", wired);
}

/* A scaled name's quantity is `offset` plus `gain` times the volts. */
static json_t *describe_name(const point_name *name, const rio_model *model) {
  if (!name_is_scaled(name)) return json_pack("{ss}", "name", name->text);
  const double offset = name_from_volts(name, model, 0), *range = name->scale.range;
  return json_pack("{sssosfsfs[ff]}", "name", name->text, "unit", json_words(name->scale.unit),
                   "offset", offset, "gain", name_from_volts(name, model, 1) - offset, "range",
                   fmin(range[0], range[1]), fmax(range[0], range[1]));
}

static json_t *names_of_points(const api *self) {
  json_t *names = json_object();
  for (size_t i = 0; self->names && i < self->names->count; i++) {
    const point_name *each = &self->names->items[i];
    if (names_of(self->names, each->at) != each || !point_exists(self->vm, each->at)) continue;
    json_object_set_new(names, point_show(each->at).text,
                        describe_name(each, rio_inspect(self->vm)->model));
  }
  return names;
}

/* Up to `most` of an array's first elements, or NULL if there is no such array. */
static json_t *elements_of(const rio_vm *vm, const char *name, size_t most) {
  json_t *elements = NULL;
  rio_num value;
  for (size_t i = 0; i < most && rio_get_array(vm, name, i, 1, &value) == RIO_OK; i++) {
    if (!elements) elements = json_array();
    json_array_append_new(elements, json_num(value));
  }
  return elements;
}

static json_t *first_elements_of(const rio_vm *vm, json_t *arrays) {
  json_t *all = json_object(), *length;
  const char *name;
  json_object_foreach(arrays, name, length)
      json_object_set_new(all, name, elements_of(vm, name, ELEMENTS_IN_STATE));
  return all;
}

static void add_symbol(void *object, const char *name, rio_num value) {
  json_object_set_new(object, name, json_num(value));
}

static json_t *symbols_of(const rio_vm *vm, rio_symbol_kind kind) {
  json_t *symbols = json_object();
  rio_each_symbol(vm, kind, add_symbol, symbols);
  return symbols;
}

static json_t *threads_of(rio_vm *vm) {
  static const char *const states[] = {"stopped", "running", "waiting", "held"};
  json_t *threads = json_array();
  const rio_thread_info *thread;
  for (int i = 0; (thread = rio_thread_at(vm, i)); i++) {
    json_t *line = thread->state == RIO_THREAD_STOPPED ? json_null()
                                                       : json_integer(thread->place.program_line);
    json_array_append_new(threads,
                          json_pack("{ssso}", "state", states[thread->state], "line", line));
  }
  return threads;
}

static json_t *handles_of(rio_vm *vm) {
  json_t *handles = json_object();
  for (int i = 0; i < rio_inspect(vm)->model->handles; i++) {
    const rio_peer *peer = rio_port_peer(vm, i);
    json_object_set_new(
        handles, (char[]){(char)('A' + i), 0},
        !peer ? json_null()
              : json_pack("{sssssisisb}", "protocol", peer->protocol == RIO_TCP ? "tcp" : "udp",
                          "address", endpoint_show((endpoint){peer->address, 0}).text, "port",
                          peer->port, "local_port", peer->local_port, "outgoing", peer->outgoing));
  }
  return handles;
}

static json_t *json_place(double position) {
  return isfinite(position) ? json_real(position) : json_null();
}

static json_t *machine_of(rio_vm *vm, int axis) {
  rio_sim_layout layout;
  if (rio_sim_layout_of(vm, axis, &layout) != RIO_OK) return json_null();
  return json_pack("{sosososo}", "position", json_place(layout.position), "reverse_limit",
                   json_place(layout.reverse_limit), "forward_limit",
                   json_place(layout.forward_limit), "home", json_place(layout.home));
}

static json_t *describe_axis(const rio_axis_info *axis) {
  json_t *fields = json_object();
  json_object_set_new(fields, "position", json_integer(axis_position(axis)));
  json_object_set_new(fields, "command", json_integer(axis->command));
  json_object_set_new(fields, "encoder", json_integer(axis->encoder));
  json_object_set_new(fields, "speed", json_integer(llround(axis->speed)));
  json_object_set_new(fields, "stop_code", json_integer(axis->stop_code));
  json_object_set_new(fields, "moving", json_boolean(axis->is_moving || axis->is_active));
  json_object_set_new(fields, "enabled", json_boolean(axis->is_enabled));
  json_object_set_new(fields, "stepper", json_boolean(axis->is_stepper));
  json_object_set_new(fields, "reverse_limit", json_boolean(axis->reverse_blocked));
  json_object_set_new(fields, "forward_limit", json_boolean(axis->forward_blocked));
  json_object_set_new(fields, "home", json_boolean(axis->home));
  return fields;
}

static json_t *axes_of(rio_vm *vm) {
  json_t *axes = json_object();
  const rio_axis_info *axis;
  for (int i = 0; (axis = rio_axis_at(vm, i)); i++) {
    json_t *fields = describe_axis(axis);
    json_object_set_new(fields, "machine", machine_of(vm, i));
    json_object_set_new(axes, (char[]){axis_letter(i), 0}, fields);
  }
  return axes;
}

static json_int_t messages_end(const api *self) {
  return self->messages_dropped + (json_int_t)self->messages.length;
}

api_answer api_state(api *self, const api_request *request) {
  (void)request;
  rio_vm *vm = self->vm;
  const rio_model *model = rio_inspect(vm)->model;
  json_t *state = json_pack("{sssssf}", "model", model->name, "firmware", model->firmware, "time",
                            (double)rio_now(vm) / (double)RIO_SECOND);
  add_points(self, state);
  json_object_set_new(state, "axes", axes_of(vm));
  json_object_set_new(state, "variables", symbols_of(vm, RIO_VARIABLE));
  json_object_set_new(state, "arrays", symbols_of(vm, RIO_ARRAY));
  json_object_set_new(state, "first_elements",
                      first_elements_of(vm, json_object_get(state, "arrays")));
  json_object_set_new(state, "names", names_of_points(self));
  json_object_set_new(state, "threads", threads_of(vm));
  json_object_set_new(state, "handles", handles_of(vm));
  json_object_set_new(state, "program_revision", json_integer(self->program_revision));
  json_object_set_new(state, "messages_end", json_integer(messages_end(self)));
  return (api_answer){OK, state};
}

static const char *class_of(const rio_token *token) {
  switch (token->kind) {
  case RIO_TOKEN_COMMENT:
  case RIO_TOKEN_LATE_COMMENT: return "comment";
  case RIO_TOKEN_LABEL: return "label";
  case RIO_TOKEN_COMMAND: return "command";
  case RIO_TOKEN_STRING:
  case RIO_TOKEN_UNCLOSED_STRING: return "string";
  default: return "plain";
  }
}

/* For each line of a listing, the class and the text of each of its tokens. The listing is read as
 * a whole, since a backtick carries a comment or a string on to the next line. */
static json_t *spans_of(const text_buffer *listing, const rio_model *model) {
  json_t *lines = json_array(), *line = json_array();
  rio_lexer lexer;
  rio_lexer_start(&lexer, text_of(listing), listing->length,
                  model->features & RIO_HAS_BACKTICK ? RIO_LEX_BACKTICK : 0U);
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    const bool ends_line = token->text[token->length - 1] == '\n';
    const size_t length = token->length - ends_line;
    if (length > 0)
      json_array_append_new(line,
                            json_pack("[so]", class_of(token), json_text(token->text, length)));
    if (!ends_line) continue;
    json_array_append_new(lines, line);
    line = json_array();
  }
  json_decref(line);
  return lines;
}

api_answer api_program(api *self, const api_request *request) {
  (void)request;
  json_t *lines = json_array();
  text_buffer listing = {0};
  const rio_line *line;
  for (int i = 0; (line = rio_line_at(self->vm, i)); i++) {
    json_array_append_new(lines, json_text(line->text, line->length));
    text_append(&listing, line->text, line->length);
    text_append(&listing, "\n", 1);
  }
  json_t *spans = spans_of(&listing, rio_inspect(self->vm)->model);
  text_free(&listing);
  return (api_answer){OK, json_pack("{sIsoso}", "revision", (json_int_t)self->program_revision,
                                    "lines", lines, "spans", spans)};
}

api_answer api_array(api *self, const api_request *request) {
  if (!request->name) return api_error(BAD_REQUEST, "name the array, as in /api/array?name=levels");
  json_t *elements = elements_of(self->vm, request->name, SIZE_MAX);
  if (!elements) return api_error(NOT_FOUND, "there is no array `%.40s`", request->name);
  return (api_answer){OK, json_pack("{so}", "elements", elements)};
}

api_answer api_messages(api *self, const api_request *request) {
  const char *given = request->from ? request->from : "0";
  if (!*given || given[strspn(given, "0123456789")])
    return api_error(BAD_REQUEST, "`from` is a whole number: the `end` of an earlier answer");
  json_int_t start = strtoll(given, NULL, 10);
  if (start < self->messages_dropped) start = self->messages_dropped;
  if (start > messages_end(self)) start = messages_end(self);
  const size_t skipped = (size_t)(start - self->messages_dropped);
  return (api_answer){OK, json_pack("{sIsIso}", "start", start, "end", messages_end(self), "text",
                                    json_text(text_of(&self->messages) + skipped,
                                              self->messages.length - skipped))};
}

/* ---- Changing -------------------------------------------------------------------------------- */

static double number_of(const json_t *value) {
  return json_is_boolean(value) ? json_is_true(value) : json_number_value(value);
}

/* The answer has no body if the input can be set. */
static api_answer check_input(const api *self, const char *name, const json_t *value) {
  point_name found;
  const bool is_point = names_resolve(self->names, span_of(name), &found);
  const point at = found.at;
  rio_num now;
  if (!is_point || at.kind == RIO_DO || at.kind == RIO_AO ||
      rio_get_io(self->vm, at.kind, at.index, &now) != RIO_OK)
    return api_error(BAD_REQUEST, "the %s has no input `%.40s`", rio_inspect(self->vm)->model->name,
                     name);
  if (is_on_device(self, at)) return api_error(CONFLICT, "%s is driven by a real device", name);
  const double number = number_of(value);
  const bool is_level =
      json_is_boolean(value) || (json_is_number(value) && (number == 0 || number == 1));
  if (at.kind == RIO_DI && !is_level) return api_error(BAD_REQUEST, "%s takes 0 or 1", name);
  if (at.kind != RIO_DI && (!json_is_number(value) || fabs(number) > INT32_MAX))
    return api_error(BAD_REQUEST, "%s takes a number between -2147483647 and 2147483647", name);
  return (api_answer){OK, NULL};
}

api_answer api_inputs(api *self, const api_request *request) {
  const char *name;
  json_t *value;
  json_object_foreach(request->body, name, value) {
    const api_answer refusal = check_input(self, name, value);
    if (refusal.body) return refusal;
  }
  json_object_foreach(request->body, name, value) {
    point_name input;
    names_resolve(self->names, span_of(name), &input);
    const double level = name_to_volts(&input, rio_inspect(self->vm)->model, number_of(value));
    rio_set_io(self->vm, input.at.kind, input.at.index, rio_num_from_double(level));
  }
  return api_state(self, request);
}

static api_answer answer_command(api *self, bool was_refused) {
  size_t length;
  const char *reply = rio_reply(self->vm, &length);
  if (self->logs) log_traffic(self->vm, RIO_PORT_CONSOLE, OUTBOUND, reply, length);
  const rio_diagnostic *error = was_refused ? rio_last_error(self->vm) : NULL;
  json_t *refusal =
      !error ? json_null()
             : json_pack("{sisososo}", "code", error->code, "text", json_words(error->code_text),
                         "reason", json_words(error->message), "fix",
                         error->fix ? json_words(error->fix) : json_null());
  return (api_answer){OK,
                      json_pack("{soso}", "reply", json_text(reply, length), "refusal", refusal)};
}

api_answer api_reply(api *self) {
  return answer_command(self, ends_with(rio_reply(self->vm, NULL), "?"));
}

api_answer api_command(api *self, const api_request *request) {
  const char *line = json_string_value(json_object_get(request->body, "command"));
  if (!line || strpbrk(line, "\r\n"))
    return api_error(BAD_REQUEST, "expected one line, as in {\"command\": \"MG TIME\"}");
  if (self->awaits_reply) return api_error(CONFLICT, "the last command is still waiting");
  if (self->logs) log_traffic(self->vm, RIO_PORT_CONSOLE, INBOUND, line, strlen(line));
  const rio_status status = rio_command(self->vm, line);
  self->awaits_reply = status == RIO_BUSY;
  return self->awaits_reply ? (api_answer){OK, NULL} : answer_command(self, status != RIO_OK);
}
