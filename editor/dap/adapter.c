/* Messages in and out, and which function answers each request. */
#include <stdlib.h>
#include <string.h>

#include "editor/dap/state.h"
#include "platform/clock.h"

/* ---- Out ------------------------------------------------------------------------------------- */

static void send_message(adapter *self, json_t *message) {
  self->sequence++;
  json_object_set_new(message, "seq", json_integer(self->sequence));
  message_write(message, self->host.write, self->host.user);
}

static void queue_event(adapter *self, const char *name, json_t *body) {
  json_array_append_new(self->events,
                        json_pack("{ss ss so*}", "type", "event", "event", name, "body", body));
}

static void queue_output(adapter *self, const char *category, const text_buffer *text) {
  json_t *output = json_bytes(text_of(text), text->length);
  queue_event(self, "output", json_pack("{ss so}", "category", category, "output", output));
}

/* What the controller prints is gathered, since a busy program prints a line at a time. */
static void queue_printed(adapter *self) {
  if (self->printed.length > 0) queue_output(self, "stdout", &self->printed);
  text_clear(&self->printed);
}

void send_event(adapter *self, const char *name, json_t *body) {
  queue_printed(self);
  queue_event(self, name, body);
}

void say_in_console(adapter *self, const char *category, const char *format, ...) {
  text_buffer text = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&text, format, arguments);
  va_end(arguments);
  queue_printed(self);
  queue_output(self, category, &text);
  text_free(&text);
}

static void flush_events(adapter *self) {
  queue_printed(self);
  for (size_t i = 0; i < json_array_size(self->events); i++)
    send_message(self, json_incref(json_array_get(self->events, i)));
  json_array_clear(self->events);
}

json_t *refuse(adapter *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (self->problem.length == 0) text_vprintf(&self->problem, format, arguments);
  va_end(arguments);
  return NULL;
}

/* A client fills in each {name} of an error's format, so the text goes in as one of those. */
static void respond(adapter *self, const json_t *request, json_t *body) {
  const char *command = json_text_at(request, "command");
  const bool has_failed = self->problem.length > 0;
  json_t *response =
      json_pack("{ss si ss sb}", "type", "response", "request_seq", json_int_at(request, "seq", 0),
                "command", command ? command : "", "success", !has_failed);
  if (has_failed) {
    json_t *problem = json_text(text_of(&self->problem));
    json_decref(body);
    body = json_pack("{s{si ss s{sO}}}", "error", "id", 1, "format", "{_problem}", "variables",
                     "_problem", problem);
    json_object_set_new(response, "message", problem);
  }
  if (body) json_object_set_new(response, "body", body);
  text_clear(&self->problem);
  send_message(self, response);
}

/* ---- In -------------------------------------------------------------------------------------- */

static json_t *on_disconnect(adapter *self, const json_t *arguments) {
  (void)arguments;
  self->is_over = true;
  return NULL;
}

static const struct request_row {
  const char *command;
  request_fn *answer;
  session_phase first, last; /* in which it may come */
  bool interrupts;           /* it ends a search of the past that is under way */
} REQUESTS[] = {
    {"initialize", on_initialize, BEFORE_INITIALIZE, BEFORE_INITIALIZE, false},
    {"launch", on_launch, BEFORE_LAUNCH, BEFORE_LAUNCH, false},
    {"setBreakpoints", on_set_breakpoints, CONFIGURING, TERMINATED, false},
    {"setFunctionBreakpoints", on_set_function_breakpoints, CONFIGURING, TERMINATED, false},
    {"setExceptionBreakpoints", on_set_exception_breakpoints, BEFORE_LAUNCH, TERMINATED, false},
    {"configurationDone", on_configuration_done, CONFIGURING, CONFIGURING, false},
    {"continue", on_continue, DEBUGGING, DEBUGGING, false},
    {"next", on_next, DEBUGGING, DEBUGGING, false},
    {"stepIn", on_step_in, DEBUGGING, DEBUGGING, false},
    {"stepOut", on_step_out, DEBUGGING, DEBUGGING, false},
    {"stepBack", on_step_back, DEBUGGING, DEBUGGING, false},
    {"reverseContinue", on_reverse_continue, DEBUGGING, DEBUGGING, false},
    {"pause", on_pause, DEBUGGING, DEBUGGING, true},
    {"threads", on_threads, CONFIGURING, TERMINATED, false},
    {"stackTrace", on_stack_trace, CONFIGURING, TERMINATED, false},
    {"exceptionInfo", on_exception_info, DEBUGGING, DEBUGGING, false},
    {"scopes", on_scopes, CONFIGURING, TERMINATED, false},
    {"variables", on_variables, CONFIGURING, TERMINATED, false},
    {"setVariable", on_set_variable, CONFIGURING, DEBUGGING, false},
    {"evaluate", on_evaluate, CONFIGURING, TERMINATED, false},
    {"terminate", on_terminate, BEFORE_LAUNCH, TERMINATED, true},
    {"disconnect", on_disconnect, BEFORE_INITIALIZE, TERMINATED, true},
};

static const struct request_row *row_for(const json_t *request) {
  const char *command = json_text_at(request, "command");
  for (size_t i = 0; command && i < COUNT_OF(REQUESTS); i++)
    if (strcmp(REQUESTS[i].command, command) == 0) return &REQUESTS[i];
  return NULL;
}

/* A message that could not be read is queued as the string that says why. */
static json_t *answer(adapter *self, const json_t *request) {
  static const char *const PHASES[] = {[BEFORE_INITIALIZE] = "before initialize",
                                       [BEFORE_LAUNCH] = "between initialize and launch",
                                       [CONFIGURING] = "between launch and configurationDone",
                                       [DEBUGGING] = "while a program is being debugged",
                                       [TERMINATED] = "after the program has ended"};
  if (json_is_string(request)) return refuse(self, "%s", json_string_value(request));
  const char *command = json_text_at(request, "command");
  const struct request_row *row = row_for(request);
  if (!command) return refuse(self, "a request needs a command");
  if (!row) return refuse(self, "riovm has no request `%s`", command);
  if (self->phase < row->first || self->phase > row->last)
    return refuse(self, "%s cannot come %s", command, PHASES[self->phase]);
  return row->answer(self, json_object_get(request, "arguments"));
}

void adapter_receive(adapter *self, const char *bytes, size_t length) {
  text_buffer problem = {0};
  json_t *message;
  reader_add(&self->reader, bytes, length);
  for (; reader_next(&self->reader, &message, &problem); text_clear(&problem)) {
    const char *type = json_text_at(message, "type");
    if (message && !json_is_object(message)) text_printf(&problem, "a message is a JSON object");
    if (problem.length > 0)
      json_array_append_new(self->requests, json_text(text_of(&problem)));
    else if (!type || strcmp(type, "response") != 0)
      json_array_append(self->requests, message);
    json_decref(message);
  }
  text_free(&problem);
}

void adapter_hang_up(adapter *self) { self->is_hung_up = true; }

bool wants_interruption(void *user) {
  adapter *self = user;
  if (wall_clock() > self->polled + LONGEST_BURST) {
    self->polled = wall_clock();
    self->host.poll(self->host.user);
  }
  for (size_t i = 0; i < json_array_size(self->requests); i++) {
    const struct request_row *row = row_for(json_array_get(self->requests, i));
    if (row && row->interrupts) return true;
  }
  return self->is_hung_up;
}

/* The controller gets its moment after each request, so that a client which does not wait for a
 * short step to end still finds it over. */
rio_time adapter_serve(adapter *self) {
  if (json_array_size(self->requests) > 0 && !self->is_over) {
    json_t *request = json_incref(json_array_get(self->requests, 0));
    json_array_remove(self->requests, 0);
    if (self->phase == DEBUGGING) catch_up(self);
    flush_events(self);
    respond(self, request, answer(self, request));
    json_decref(request);
  }
  if (self->is_hung_up && json_array_size(self->requests) == 0) self->is_over = true;
  const rio_time rest =
      self->phase == DEBUGGING && !self->is_over ? run_for_a_moment(self) : RIO_FOREVER;
  tell_moved_breakpoints(self);
  flush_events(self);
  return json_array_size(self->requests) > 0 ? 0 : rest;
}

bool adapter_is_over(const adapter *self) { return self->is_over; }

adapter *adapter_new(const adapter_host *host) {
  adapter *self = host_alloc(sizeof *self);
  self->host = *host;
  self->requests = json_array();
  self->events = json_array();
  self->stops_on_unhandled = true;
  return self;
}

void adapter_free(adapter *self) {
  debugger_close(&self->debugger);
  launch_free(&self->launch);
  forget_fault(self);
  reader_free(&self->reader);
  json_decref(self->requests);
  json_decref(self->events);
  paths_free(&self->arrays);
  text_free(&self->printed);
  text_free(&self->refusal);
  text_free(&self->problem);
  free(self);
}
