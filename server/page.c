#include "server/page.h"

#include <stdlib.h>
#include <string.h>

#include "host/embedded.h"
#include "platform/http.h"
#include "platform/io.h"
#include "server/origin.h"

enum { MOST_BODY = 16 * 1024, MOST_CONNECTIONS = 64, IDLE_SECONDS = 30 };

struct page {
  struct MHD_Daemon *daemon;
  uint32_t bound;
  api *backing;
  network *net;
  bool is_readable;
  bool has_freed_a_place; /* a connection has ended in the latest MHD_run */
  rio_time due;
  struct MHD_Connection *waiting; /* for a command's reply */
};

typedef struct exchange {
  text_buffer body;
  bool has_waited;
} exchange;

extern const embedded_file page_files[];

typedef struct resource {
  const char *method, *path;
  api_handler *handler; /* or else it is a file */
  const char *file, *type;
} resource;

#define COMPONENT(file, type)                                                                      \
  { "GET", "/components/" file, NULL, file, type "; charset=utf-8" }

static const resource resources[] = {
    {"GET", "/", NULL, "index.html", "text/html; charset=utf-8"},
    {"GET", "/page.css", NULL, "page.css", "text/css; charset=utf-8"},
    {"GET", "/page.js", NULL, "page.js", "text/javascript; charset=utf-8"},
    {"GET", "/plot.js", NULL, "plot.js", "text/javascript; charset=utf-8"},
    COMPONENT("components.css", "text/css"),
    COMPONENT("axes.js", "text/javascript"),
    COMPONENT("board.js", "text/javascript"),
    COMPONENT("dom.js", "text/javascript"),
    COMPONENT("plot.js", "text/javascript"),
    COMPONENT("state.js", "text/javascript"),
    COMPONENT("symbols.js", "text/javascript"),
    COMPONENT("terminal.js", "text/javascript"),
    COMPONENT("trends.js", "text/javascript"),
    {"GET", "/api/state", .handler = api_state},
    {"GET", "/api/program", .handler = api_program},
    {"GET", "/api/array", .handler = api_array},
    {"GET", "/api/messages", .handler = api_messages},
    {"POST", "/api/inputs", .handler = api_inputs},
    {"POST", "/api/command", .handler = api_command},
};

/* Frees the text. */
static enum MHD_Result respond(struct MHD_Connection *client, unsigned status, const char *type,
                               char *text) {
  const char *const headers[][2] = {
      {"Content-Type", type},
      {"Content-Security-Policy", "default-src 'self'; img-src data:; base-uri 'none'; "
                                  "form-action 'none'; frame-ancestors 'none'"},
      {"X-Content-Type-Options", "nosniff"},
      {"Cache-Control", "no-store"},
  };
  struct MHD_Response *response =
      text ? mhd.MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_COPY) : NULL;
  free(text);
  if (!response) return MHD_NO;
  for (size_t i = 0; i < COUNT_OF(headers); i++)
    mhd.MHD_add_response_header(response, headers[i][0], headers[i][1]);
  const enum MHD_Result result = mhd.MHD_queue_response(client, status, response);
  mhd.MHD_destroy_response(response);
  return result;
}

static enum MHD_Result respond_json(struct MHD_Connection *client, api_answer answer) {
  char *text = json_dumps(answer.body, JSON_COMPACT);
  json_decref(answer.body);
  return respond(client, answer.status, "application/json", text);
}

static enum MHD_Result respond_file(struct MHD_Connection *client, const resource *wanted) {
  const embedded_file *file = page_files;
  while (strcmp(file->name, wanted->file) != 0) file++;
  return respond(client, MHD_HTTP_OK, wanted->type, host_copy(file->bytes, file->length));
}

static const char *header(struct MHD_Connection *client, const char *name) {
  return mhd.MHD_lookup_connection_value(client, MHD_HEADER_KIND, name);
}

static const resource *find_resource(const char *path) {
  for (size_t i = 0; i < COUNT_OF(resources); i++)
    if (strcmp(path, resources[i].path) == 0) return &resources[i];
  return NULL;
}

/* Judges a request by its headers. The answer has no body if it may go on. */
static api_answer screen(const page *self, struct MHD_Connection *client, const resource *wanted,
                         const char *method) {
  const char *host = header(client, "Host"), *length = header(client, "Content-Length");
  if (!host_is_ours(host, self->bound))
    return api_error(MHD_HTTP_FORBIDDEN, "ask for this server by its address, or as localhost");
  /* A link from elsewhere may open the page, which holds nothing until it has asked the API. */
  const char *fetch_site = wanted == resources ? NULL : header(client, "Sec-Fetch-Site");
  if (!origin_is_ours(host, header(client, "Origin"), fetch_site))
    return api_error(MHD_HTTP_FORBIDDEN, "requests from other origins are refused");
  if (!wanted) return api_error(MHD_HTTP_NOT_FOUND, "there is nothing at this path");
  if (strcmp(strcmp(method, "HEAD") == 0 ? "GET" : method, wanted->method) != 0)
    return api_error(MHD_HTTP_METHOD_NOT_ALLOWED, "%s takes %s", wanted->path, wanted->method);
  if (length && strtoull(length, NULL, 10) > MOST_BODY)
    return api_error(413, "a request has at most %d bytes", MOST_BODY);
  return (api_answer){MHD_HTTP_OK, NULL};
}

static api_answer call_api(page *self, struct MHD_Connection *client, const resource *wanted,
                           const text_buffer *body) {
  api_request request = {mhd.MHD_lookup_connection_value(client, MHD_GET_ARGUMENT_KIND, "from"),
                         mhd.MHD_lookup_connection_value(client, MHD_GET_ARGUMENT_KIND, "name"),
                         NULL};
  if (strcmp(wanted->method, "GET") == 0) return wanted->handler(self->backing, &request);
  static const char mark[] = "\xEF\xBB\xBF"; /* which PowerShell and Notepad put first */
  const size_t skipped = starts_with(text_of(body), mark) ? strlen(mark) : 0;
  json_error_t error;
  request.body = json_loadb(text_of(body) + skipped, body->length - skipped, 0, &error);
  const api_answer answer =
      json_is_object(request.body) ? wanted->handler(self->backing, &request)
      : request.body ? api_error(MHD_HTTP_BAD_REQUEST, "the body must be a JSON object")
                     : api_error(MHD_HTTP_BAD_REQUEST, "the body is not JSON: %s, at byte %d",
                                 error.text, error.position);
  json_decref(request.body);
  return answer;
}

/* This is called for the headers, for each piece of the body, and then for the answer. */
static enum MHD_Result on_request(void *user, struct MHD_Connection *client, const char *path,
                                  const char *method, const char *version, const char *piece,
                                  size_t *piece_length, void **kept) {
  page *self = user;
  exchange *current = *kept;
  const resource *wanted = find_resource(path);
  (void)version;
  if (!current) {
    const api_answer refusal = screen(self, client, wanted, method);
    if (refusal.body) return respond_json(client, refusal);
    *kept = host_alloc(sizeof *current);
    return MHD_YES;
  }
  if (!wanted || current->body.length + *piece_length > MOST_BODY) return MHD_NO;
  if (*piece_length > 0) {
    text_append(&current->body, piece, *piece_length);
    *piece_length = 0;
    return MHD_YES;
  }
  if (!wanted->handler) return respond_file(client, wanted);
  const api_answer answer = current->has_waited ? api_reply(self->backing)
                                                : call_api(self, client, wanted, &current->body);
  if (answer.body) return respond_json(client, answer);
  current->has_waited = true;
  self->waiting = client;
  mhd.MHD_suspend_connection(client);
  return MHD_YES;
}

static void on_finished(void *user, struct MHD_Connection *client, void **kept,
                        enum MHD_RequestTerminationCode why) {
  (void)user, (void)client, (void)why;
  exchange *current = *kept;
  if (current) text_free(&current->body);
  free(current);
  *kept = NULL;
}

static void on_connection(void *user, struct MHD_Connection *client, void **kept,
                          enum MHD_ConnectionNotificationCode what) {
  (void)client, (void)kept;
  ((page *)user)->has_freed_a_place |= what == MHD_CONNECTION_NOTIFY_CLOSED;
}

page *page_open(int socket, uint32_t bound, api *backing, network *net, text_buffer *problem) {
  const char *why = http_load();
  if (why) {
    text_printf(problem, "%s", why);
    rio_sys_close(socket);
    return NULL;
  }
  page *self = host_alloc(sizeof *self);
  *self = (page){.bound = bound, .backing = backing, .net = net, .due = RIO_FOREVER};
  self->daemon = mhd.MHD_start_daemon(
      mhd.polling_flag | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, self,
      MHD_OPTION_LISTEN_SOCKET, (MHD_socket)socket, MHD_OPTION_NOTIFY_COMPLETED, on_finished, NULL,
      MHD_OPTION_NOTIFY_CONNECTION, on_connection, self, MHD_OPTION_CONNECTION_LIMIT,
      (unsigned)MOST_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
      MHD_OPTION_END);
  if (!self->daemon) {
    text_printf(problem, "libmicrohttpd does not start");
    free(self);
    return NULL;
  }
  if (!http_watch(self->daemon, network_loop(net), &self->is_readable)) host_out_of_memory();
  return self;
}

static void stop_waiting(page *self) {
  if (self->waiting) mhd.MHD_resume_connection(self->waiting);
  self->waiting = NULL;
}

rio_time page_serve(page *self) {
  const rio_time now = rio_now(self->backing->vm);
  const bool has_reply = self->waiting && !self->backing->awaits_reply;
  if (!self->is_readable && !has_reply && now < self->due) return self->due;
  if (has_reply) stop_waiting(self);
  self->is_readable = self->has_freed_a_place = false;
  mhd.MHD_run(self->daemon);
  MHD_UNSIGNED_LONG_LONG wait;
  const bool has_deadline = mhd.MHD_get_timeout(self->daemon, &wait) == MHD_YES;
  self->due = has_deadline ? now + (rio_time)wait * RIO_MILLISECOND : RIO_FOREVER;
  /* At its limit libmicrohttpd stops watching the listener, and starts again only as a run begins.
   * If the last connections have just ended, nothing else would ever bring that run about. */
  if (self->due > now && !self->has_freed_a_place) return self->due;
  self->is_readable = true;
  network_wake(self->net);
  return RIO_FOREVER;
}

void page_close(page *self) {
  if (!self) return;
  stop_waiting(self);
  mhd.MHD_stop_daemon(self->daemon);
  free(self);
}
