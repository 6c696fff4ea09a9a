#include "server/api.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/log.h"

enum { BAD_REQUEST = 400, CONFLICT = 409, NOT_FOUND = 404 };
enum { MESSAGES_KEPT = 32 * 1024 };

json_t *api_text(const char *bytes, size_t length) {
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

json_t *api_words(const char *text) { return api_text(text, text ? strlen(text) : 0); }

json_t *api_number(rio_num value) {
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
  json_t *body = json_pack("{so}", "error", api_words(problem.bytes));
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

static void keep_error(api *self, const rio_diagnostic *error) {
  if (error->severity != RIO_ERROR || error->handled) return;
  text_clear(&self->error);
  rio_diagnostic_write(error, false, text_append, &self->error);
  self->errors++;
}

void api_notice(api *self, const rio_event *event) {
  switch (event->kind) {
  case RIO_EVENT_MESSAGE:
  case RIO_EVENT_REPORT:
  case RIO_EVENT_TRACE: keep_message(self, event->text, event->length); break;
  case RIO_EVENT_DIAGNOSTIC: keep_error(self, event->diagnostic); break;
  case RIO_EVENT_PROGRAM: self->program_revision++; break;
  case RIO_EVENT_RESET: self->program_revision++; /* fall through */
  case RIO_EVENT_REPLY: self->awaits_reply = false; break;
  default: break;
  }
}

/* ---- Reading --------------------------------------------------------------------------------- */

bool api_is_on_device(const api *self, point at) {
  const rio_device_info *device;
  for (size_t i = 0; self->devices && (device = rio_device_at(self->devices, i)); i++)
    for (int n = 0; n < device->point_count; n++)
      if (point_equals(at, (point){device->points[n].kind, device->points[n].index})) return true;
  return false;
}

json_t *api_elements(const rio_vm *vm, const char *name, size_t most) {
  json_t *elements = NULL;
  rio_num value;
  for (size_t i = 0; i < most && rio_get_array(vm, name, i, 1, &value) == RIO_OK; i++) {
    if (!elements) elements = json_array();
    json_array_append_new(elements, api_number(value));
  }
  return elements;
}

json_int_t api_messages_end(const api *self) {
  return self->messages_dropped + (json_int_t)self->messages.length;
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
                            json_pack("[so]", class_of(token), api_text(token->text, length)));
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
    json_array_append_new(lines, api_text(line->text, line->length));
    text_append(&listing, line->text, line->length);
    text_append(&listing, "\n", 1);
  }
  json_t *spans = spans_of(&listing, rio_inspect(self->vm)->model);
  text_free(&listing);
  return (api_answer){API_OK, json_pack("{sIsoso}", "revision", (json_int_t)self->program_revision,
                                        "lines", lines, "spans", spans)};
}

api_answer api_array(api *self, const api_request *request) {
  if (!request->name) return api_error(BAD_REQUEST, "name the array, as in /api/array?name=levels");
  json_t *elements = api_elements(self->vm, request->name, SIZE_MAX);
  if (!elements) return api_error(NOT_FOUND, "there is no array `%.40s`", request->name);
  return (api_answer){API_OK, json_pack("{so}", "elements", elements)};
}

api_answer api_messages(api *self, const api_request *request) {
  const char *given = request->from ? request->from : "0";
  if (!*given || given[strspn(given, "0123456789")])
    return api_error(BAD_REQUEST, "`from` is a whole number: the `end` of an earlier answer");
  json_int_t start = strtoll(given, NULL, 10);
  if (start < self->messages_dropped) start = self->messages_dropped;
  if (start > api_messages_end(self)) start = api_messages_end(self);
  const size_t skipped = (size_t)(start - self->messages_dropped);
  return (api_answer){
      API_OK,
      json_pack("{sIsIso}", "start", start, "end", api_messages_end(self), "text",
                api_text(text_of(&self->messages) + skipped, self->messages.length - skipped))};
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
  if (api_is_on_device(self, at)) return api_error(CONFLICT, "%s is driven by a real device", name);
  const double number = number_of(value);
  const bool is_level =
      json_is_boolean(value) || (json_is_number(value) && (number == 0 || number == 1));
  if (at.kind == RIO_DI && !is_level) return api_error(BAD_REQUEST, "%s takes 0 or 1", name);
  if (at.kind != RIO_DI && (!json_is_number(value) || fabs(number) > INT32_MAX))
    return api_error(BAD_REQUEST, "%s takes a number between -2147483647 and 2147483647", name);
  return (api_answer){API_OK, NULL};
}

static void set_input(const api *self, point at, rio_num value) {
  if (self->set_input)
    self->set_input(self->user, at, value);
  else
    rio_set_io(self->vm, at.kind, at.index, value);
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
    set_input(self, input.at, rio_num_from_double(level));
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
             : json_pack("{sisososo}", "code", error->code, "text", api_words(error->code_text),
                         "reason", api_words(error->message), "fix",
                         error->fix ? api_words(error->fix) : json_null());
  return (api_answer){API_OK,
                      json_pack("{soso}", "reply", api_text(reply, length), "refusal", refusal)};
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
  if (self->awaits_reply) return (api_answer){API_OK, NULL};
  return answer_command(self, status != RIO_OK);
}
