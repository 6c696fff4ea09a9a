/* The JSON API behind the web page, apart from HTTP. docs/serving.md describes it. */
#ifndef SERVER_API_H
#define SERVER_API_H

#include <jansson.h>
#include <riovm_io.h>

#include "host/names.h"

typedef struct api {
  rio_vm *vm;
  rio_devices *devices;     /* or NULL */
  const point_names *names; /* likewise */
  /* Sets an input in place of rio_set_io, for a host that records what is done. May be NULL. */
  void (*set_input)(void *user, point at, rio_num value);
  void *user;
  bool logs;
  int64_t program_revision;
  text_buffer messages; /* the latest of all that the program has printed */
  int64_t messages_dropped;
  bool awaits_reply;
  /* The latest error that stopped the program or refused a download, and how many have. */
  text_buffer error;
  int64_t errors;
} api;

typedef struct api_request {
  const char *from, *name; /* those of the query, or NULL */
  json_t *body;            /* of a POST: an object */
} api_request;

/* The caller owns the body. It is NULL if a command waits: api_reply gives the answer once
 * `awaits_reply` has cleared. */
typedef struct api_answer {
  unsigned status;
  json_t *body;
} api_answer;

typedef api_answer api_handler(api *self, const api_request *request);

api_handler api_state, api_program, api_array, api_messages, api_inputs, api_command;
api_answer api_reply(api *self);
api_answer api_error(unsigned status, const char *format, ...) HOST_PRINTF(2, 3);

void api_notice(api *self, const rio_event *event);

/* ---- What the handlers share ----------------------------------------------------------------- */

enum { API_OK = 200 };

/* A controller's text is bytes. Those that are not UTF-8 each become the character of that code. */
json_t *api_text(const char *bytes, size_t length);
json_t *api_words(const char *text);
json_t *api_number(rio_num value);

/* Up to `most` of an array's first elements, or NULL if there is no such array. */
json_t *api_elements(const rio_vm *vm, const char *name, size_t most);

bool api_is_on_device(const api *self, point at);
json_int_t api_messages_end(const api *self);

#endif
