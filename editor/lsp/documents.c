/* Keeps our copy of each open document the same as the client's. */
#include <stdlib.h>
#include <string.h>

#include "editor/lsp/state.h"
#include "editor/protocol/uri.h"

open_file *find_open_file(const language_server *self, const char *uri) {
  if (!uri) return NULL;
  char *path = path_of_uri(uri);
  const document *wanted = workspace_find(&self->files, path);
  free(path);
  for (size_t i = 0; i < self->open.count; i++)
    if (self->open.items[i].text == wanted) return &self->open.items[i];
  return NULL;
}

void mark_all_stale(language_server *self) {
  self->has_stale_mains = true;
  for (size_t i = 0; i < self->open.count; i++) self->open.items[i].is_stale = true;
}

void refresh_mains(language_server *self) {
  if (self->has_stale_mains) workspace_find_mains(&self->files);
  self->has_stale_mains = false;
}

static void mark_readers_stale(language_server *self, const char *path) {
  for (size_t i = 0; i < self->open.count; i++) {
    open_file *each = &self->open.items[i];
    for (size_t j = 0; j < each->read.count && !each->is_stale; j++)
      each->is_stale = path_compare(each->read.items[j], path) == 0;
  }
}

static text_span text_in(const json_t *holder) {
  const json_t *text = json_object_get(holder, "text");
  return (text_span){json_string_value(text), json_string_length(text)};
}

json_t *lsp_open(const request *asked) {
  language_server *self = asked->server;
  const json_t *item = json_at(asked->params, "textDocument");
  const char *uri = json_text_at(item, "uri"), *language = json_text_at(item, "languageId");
  if (!uri || !text_in(item).start)
    return fail(self, INVALID_PARAMS, "didOpen needs a uri and a text");
  open_file *file = find_open_file(self, uri);
  if (!file) {
    char *path = path_of_uri(uri);
    file = LIST_ADD(&self->open);
    *file = (open_file){workspace_open(&self->files, path), .uri = host_format("%s", uri)};
    free(path);
  }
  if (language && ends_with(language, "scenario")) file->text->is_scenario = true;
  file->version = json_int_at(item, "version", 0);
  source_splice(file->text->text, 0, file->text->text->text.length, text_in(item));
  mark_all_stale(self);
  return NULL;
}

/* One with no range replaces the whole text. */
static bool apply_change(const language_server *self, source_text *text, const json_t *change) {
  const json_t *start = json_at(change, "range.start"), *end = json_at(change, "range.end");
  const bool has_range = json_is_object(json_at(change, "range"));
  if (!text_in(change).start || (has_range && !(is_position(start) && is_position(end))))
    return false;
  const size_t first = has_range ? offset_from_json(self, text, start) : 0;
  const size_t last = has_range ? offset_from_json(self, text, end) : text->text.length;
  if (first > last) return false;
  source_splice(text, first, last, text_in(change));
  return true;
}

json_t *lsp_change(const request *asked) {
  language_server *self = asked->server;
  open_file *file = find_open_file(self, json_text_at(asked->params, "textDocument.uri"));
  if (!file) return fail(self, INVALID_PARAMS, "didChange needs a document that is open");
  file->version = json_int_at(asked->params, "textDocument.version", file->version);
  file->is_stale = true;
  mark_readers_stale(self, file->text->text->path);
  const json_t *changes = json_at(asked->params, "contentChanges");
  for (size_t i = 0; i < json_array_size(changes); i++)
    if (!apply_change(self, file->text->text, json_array_get(changes, i)))
      return fail(self, INVALID_PARAMS, "a change needs a text, and a range that runs forward");
  return NULL;
}

static void close_file(language_server *self, open_file *file) {
  workspace_close(&self->files, file->text);
  paths_free(&file->read);
  free(file->uri);
  self->open.count--;
  *file = self->open.items[self->open.count];
}

json_t *lsp_close(const request *asked) {
  language_server *self = asked->server;
  open_file *file = find_open_file(self, json_text_at(asked->params, "textDocument.uri"));
  if (!file) return fail(self, INVALID_PARAMS, "didClose needs a document that is open");
  notify(self, "textDocument/publishDiagnostics",
         json_pack("{ss s[]}", "uri", file->uri, "diagnostics"));
  close_file(self, file);
  mark_all_stale(self);
  return NULL;
}

json_t *lsp_notice_disk(const request *asked) {
  mark_all_stale(asked->server);
  return NULL;
}

void close_every_file(language_server *self) {
  while (self->open.count > 0) close_file(self, self->open.items);
  free(self->open.items);
}
