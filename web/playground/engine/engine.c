/* What the module exports and imports, and which function answers each request. */
#include "web/playground/engine/engine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPORTED(name) __attribute__((export_name(name)))
#define IMPORTED(name) __attribute__((import_module("page"), import_name(name)))

/* Gives space for a request, which engine_ask frees. */
EXPORTED("reserve") char *engine_reserve(size_t length);

/* The last message that it sends to the page is the answer. */
EXPORTED("ask") void engine_ask(char *bytes, size_t length);

IMPORTED("receive") void page_receive(const char *bytes, size_t length, bool is_answer);

static const struct {
  const char *name;
  request_fn *answer;
} METHODS[] = {
    {"catalog", answer_catalog},   {"decode", answer_decode},
    {"language", answer_language}, {"test", answer_test},
    {"judge", answer_judge},       {"open", answer_open},
    {"load", answer_load},         {"poll", answer_poll},
    {"start", answer_start},       {"pause", answer_pause},
    {"resume", answer_resume},     {"interrupt", answer_interrupt},
    {"speed", answer_speed},       {"breakpoints", answer_breakpoints},
    {"type", answer_type},         {"inputs", answer_inputs},
    {"array", answer_array},
};

json_t *refusal(const char *format, ...) {
  text_buffer reason = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&reason, format, arguments);
  va_end(arguments);
  json_t *answer = json_pack("{so}", "error", json_text(text_of(&reason)));
  text_free(&reason);
  return answer;
}

static void send_message(json_t *message, bool is_answer) {
  char *text = json_dumps(message, JSON_COMPACT);
  if (!text) host_out_of_memory();
  page_receive(text, strlen(text), is_answer);
  free(text);
  json_decref(message);
}

void send_news(json_t *news) { send_message(news, false); }

static json_t *dispatch(json_t *request) {
  const char *method = json_text_at(request, "method");
  for (size_t i = 0; method && i < COUNT_OF(METHODS); i++)
    if (strcmp(METHODS[i].name, method) == 0) return METHODS[i].answer(request);
  return refusal("there is no such method");
}

char *engine_reserve(size_t length) { return host_alloc(length); }

void engine_ask(char *bytes, size_t length) {
  json_error_t error;
  json_t *request = json_loadb(bytes, length, JSON_ALLOW_NUL, &error);
  free(bytes);
  json_t *answer = request ? dispatch(request) : refusal("the request is not JSON: %s", error.text);
  json_decref(request);
  fflush(stdout);
  send_message(answer, true);
}
