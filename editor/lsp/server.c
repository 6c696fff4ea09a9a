/* JSON-RPC: messages in and out, and which function answers each method. */
#include <stdlib.h>
#include <string.h>

#include "editor/lsp/state.h"

json_t *fail(language_server *self, error_code code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  self->error = code;
  text_vprintf(&self->problem, format, arguments);
  va_end(arguments);
  return NULL;
}

void notify(language_server *self, const char *method, json_t *params) {
  message_write(json_pack("{ss ss so}", "jsonrpc", "2.0", "method", method, "params", params),
                self->write, self->user);
}

static json_t *shut_down(const request *asked) {
  asked->server->is_shut_down = true;
  return NULL;
}

static void forget_view(language_server *self) {
  analysis_free(self->view.program);
  self->view = (file_view){0};
  self->viewed = NULL;
}

static file_view view_of(language_server *self, const document *text) {
  if (self->viewed != text) {
    forget_view(self);
    self->view = workspace_view(&self->files, text);
    self->viewed = text;
  }
  return self->view;
}

/* What a method is given beside its parameters. One that needs a program gives null for a scenario.
 */
typedef enum needs { NOTHING, A_DOCUMENT, A_PROGRAM_OR_SCENARIO, A_PROGRAM } needs;

static const struct method_row {
  const char *name;
  method_fn *answer;
  needs needs;
  const char *position; /* where in the parameters it is, if it has one */
} METHODS[] = {
    {"initialize", lsp_initialize, NOTHING, NULL},
    {"shutdown", shut_down, NOTHING, NULL},
    {"workspace/didChangeConfiguration", lsp_change_configuration, NOTHING, NULL},
    {"workspace/didChangeWorkspaceFolders", lsp_change_folders, NOTHING, NULL},
    {"workspace/didChangeWatchedFiles", lsp_notice_disk, NOTHING, NULL},
    {"textDocument/didOpen", lsp_open, NOTHING, NULL},
    {"textDocument/didChange", lsp_change, NOTHING, NULL},
    {"textDocument/didSave", lsp_notice_disk, NOTHING, NULL},
    {"textDocument/didClose", lsp_close, NOTHING, NULL},
    {"textDocument/codeAction", lsp_code_action, A_DOCUMENT, "range.start"},
    {"textDocument/completion", lsp_completion, A_PROGRAM_OR_SCENARIO, "position"},
    {"textDocument/references", lsp_references, A_DOCUMENT, "position"},
    {"textDocument/prepareRename", lsp_prepare_rename, A_DOCUMENT, "position"},
    {"textDocument/rename", lsp_rename, A_DOCUMENT, "position"},
    {"textDocument/hover", lsp_hover, A_PROGRAM, "position"},
    {"textDocument/signatureHelp", lsp_signature_help, A_PROGRAM, "position"},
    {"textDocument/definition", lsp_definition, A_PROGRAM, "position"},
    {"textDocument/documentHighlight", lsp_highlight, A_PROGRAM, "position"},
    {"textDocument/documentSymbol", lsp_symbols, A_PROGRAM, NULL},
    {"textDocument/foldingRange", lsp_folding, A_PROGRAM, NULL},
    {"textDocument/semanticTokens/full", lsp_semantic_tokens, A_PROGRAM, NULL},
    {"textDocument/formatting", lsp_formatting, A_PROGRAM, NULL},
};

static json_t *call(language_server *self, const struct method_row *row, const json_t *params) {
  request asked = {.server = self, .params = params};
  if (row->needs == NOTHING) {
    forget_view(self);
    return row->answer(&asked);
  }
  const open_file *file = find_open_file(self, json_text_at(params, "textDocument.uri"));
  const json_t *position = row->position ? json_at(params, row->position) : NULL;
  if (!file) return fail(self, INVALID_PARAMS, "%s needs a document that is open", row->name);
  if (row->position && !is_position(position))
    return fail(self, INVALID_PARAMS, "%s needs a line and a character", row->name);
  if (row->needs == A_PROGRAM && file->text->is_scenario) return NULL;
  refresh_mains(self);
  asked.text = file->text;
  asked.at = position_from_json(self, file->text->text, position);
  if (row->needs > A_DOCUMENT && !file->text->is_scenario) asked.view = view_of(self, file->text);
  return row->answer(&asked);
}

static json_t *answer(language_server *self, const char *method, const json_t *params) {
  const bool initializes = strcmp(method, "initialize") == 0;
  if (self->is_shut_down) return fail(self, INVALID_REQUEST, "the server has been shut down");
  if (!self->is_initialized && !initializes)
    return fail(self, SERVER_NOT_INITIALIZED, "the first request must be initialize");
  if (self->is_initialized && initializes)
    return fail(self, INVALID_REQUEST, "initialize may come only once");
  for (size_t i = 0; i < COUNT_OF(METHODS); i++)
    if (strcmp(METHODS[i].name, method) == 0) return call(self, &METHODS[i], params);
  return fail(self, METHOD_NOT_FOUND, "riovm has no method `%s`", method);
}

/* The id may be NULL. */
static void respond(language_server *self, json_t *id, json_t *result) {
  json_t *response = json_pack("{ss sO?}", "jsonrpc", "2.0", "id", id);
  if (self->error) {
    json_decref(result);
    json_object_set_new(
        response, "error",
        json_pack("{si so}", "code", self->error, "message", json_text(text_of(&self->problem))));
  } else {
    json_object_set_new(response, "result", result ? result : json_null());
  }
  message_write(response, self->write, self->user);
}

/* A notification gets no response, so a mistake in one goes to the client's log. */
static void take_notification(language_server *self, const char *method, const json_t *params) {
  enum { LOG_ERROR = 1 };
  if (strcmp(method, "exit") == 0) self->has_exited = true;
  if (!self->is_initialized) return;
  json_decref(answer(self, method, params));
  if (self->error == INVALID_PARAMS)
    notify(self, "window/logMessage",
           json_pack("{si so}", "type", LOG_ERROR, "message", json_text(text_of(&self->problem))));
}

/* We ask the client nothing, and so have no use for a response. */
static void take_message(language_server *self, const json_t *message) {
  json_t *id = json_object_get(message, "id");
  const json_t *params = json_object_get(message, "params");
  const char *method = json_text_at(message, "method");
  const bool has_sound_id = json_is_integer(id) || json_is_string(id);
  if (method && !id)
    take_notification(self, method, params);
  else if (method && has_sound_id)
    respond(self, id, answer(self, method, params));
  else if (method || (!json_object_get(message, "result") && !json_object_get(message, "error")))
    respond(self, has_sound_id ? id : NULL,
            fail(self, INVALID_REQUEST,
                 "a request is an object with a method, and an id that is a number or a string"));
}

void lsp_receive(void *server, const char *bytes, size_t length) {
  language_server *self = server;
  json_t *message;
  reader_add(&self->reader, bytes, length);
  while (!self->has_exited && reader_next(&self->reader, &message, &self->problem)) {
    self->error = message ? 0 : PARSE_ERROR;
    if (message)
      take_message(self, message);
    else
      respond(self, NULL, NULL);
    json_decref(message);
    text_clear(&self->problem);
  }
}

static open_file *first_stale(const language_server *self) {
  for (size_t i = 0; i < self->open.count && !self->is_shut_down; i++)
    if (self->open.items[i].is_stale) return &self->open.items[i];
  return NULL;
}

bool lsp_has_work(const language_server *self) { return first_stale(self) != NULL; }

void lsp_work(language_server *self) {
  refresh_mains(self);
  if (lsp_has_work(self)) publish_findings(self, first_stale(self));
}

bool lsp_has_exited(const language_server *self) { return self->has_exited; }
bool lsp_was_shut_down(const language_server *self) { return self->is_shut_down; }

language_server *lsp_new(workspace_disk disk, rio_writer *write, void *user) {
  language_server *self = host_alloc(sizeof *self);
  *self = (language_server){.write = write, .user = user, .files.disk = disk};
  return self;
}

void lsp_free(language_server *self) {
  forget_view(self);
  close_every_file(self);
  workspace_free(&self->files);
  reader_free(&self->reader);
  json_decref(self->client);
  text_free(&self->problem);
  free(self);
}
