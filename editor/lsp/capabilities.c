/* What the client and the server say of themselves, and the user's settings. */
#include <stdlib.h>
#include <string.h>

#include "editor/lsp/state.h"
#include "editor/protocol/uri.h"

static const char *const UNITS[] = {
    [IN_UTF16] = "utf-16", [IN_UTF8] = "utf-8", [IN_UTF32] = "utf-32"};

/* The client lists its own in the order that it likes them. */
static column_unit agree_on_unit(const json_t *offered) {
  for (size_t i = 0; i < json_array_size(offered); i++) {
    const char *name = json_string_value(json_array_get(offered, i));
    for (size_t unit = 0; name && unit < COUNT_OF(UNITS); unit++)
      if (strcmp(name, UNITS[unit]) == 0) return (column_unit)unit;
  }
  return IN_UTF16;
}

static void take_settings(language_server *self, const json_t *settings) {
  const char *model = json_text_at(settings, "model");
  free(self->files.usual_model);
  self->files.usual_model = model ? host_format("%s", model) : NULL;
  mark_all_stale(self);
}

static void add_folder(language_server *self, const char *uri) {
  if (uri) *LIST_ADD(&self->files.folders) = path_of_uri(uri);
}

static void remove_folder(language_server *self, const char *uri) {
  path_list *folders = &self->files.folders;
  char *path = path_of_uri(uri ? uri : "");
  for (size_t i = folders->count; i-- > 0;) {
    if (path_compare(folders->items[i], path) != 0) continue;
    free(folders->items[i]);
    folders->count--;
    folders->items[i] = folders->items[folders->count];
  }
  free(path);
}

static void each_folder(language_server *self, const json_t *folders,
                        void (*act)(language_server *self, const char *uri)) {
  for (size_t i = 0; i < json_array_size(folders); i++)
    act(self, json_text_at(json_array_get(folders, i), "uri"));
}

static json_t *capabilities(const language_server *self) {
  static const char *const PLAIN[] = {"hoverProvider",          "definitionProvider",
                                      "referencesProvider",     "documentHighlightProvider",
                                      "documentSymbolProvider", "documentFormattingProvider",
                                      "foldingRangeProvider",   "renameProvider"};
  enum { INCREMENTAL = 2 };
  json_t *all =
      json_pack("{ss s{sb si sb} s{s[ss]} s{s[sss]} s{so sb} s{s{sb sb}}}", "positionEncoding",
                UNITS[self->unit], "textDocumentSync", "openClose", true, "change", INCREMENTAL,
                "save", true, "completionProvider", "triggerCharacters", "#", "@",
                "signatureHelpProvider", "triggerCharacters", " ", ",", "[",
                "semanticTokensProvider", "legend", token_legend(), "full", true, "workspace",
                "workspaceFolders", "supported", true, "changeNotifications", true);
  for (size_t i = 0; i < COUNT_OF(PLAIN); i++) json_object_set_new(all, PLAIN[i], json_true());
  if (json_flag_at(self->client, "textDocument.rename.prepareSupport", false))
    json_object_set_new(all, "renameProvider", json_pack("{sb}", "prepareProvider", true));
  /* A fix is an edit, and so is no use to a client that takes only commands. */
  if (json_at(self->client, "textDocument.codeAction.codeActionLiteralSupport"))
    json_object_set_new(all, "codeActionProvider",
                        json_pack("{s[s]}", "codeActionKinds", "quickfix"));
  return all;
}

json_t *lsp_initialize(const request *asked) {
  language_server *self = asked->server;
  self->is_initialized = true;
  self->client = json_incref(json_at(asked->params, "capabilities"));
  self->unit = agree_on_unit(json_at(self->client, "general.positionEncodings"));
  take_settings(self, json_at(asked->params, "initializationOptions"));
  each_folder(self, json_at(asked->params, "workspaceFolders"), add_folder);
  if (self->files.folders.count == 0) add_folder(self, json_text_at(asked->params, "rootUri"));
  return json_pack("{so s{ss ss}}", "capabilities", capabilities(self), "serverInfo", "name",
                   "riovm", "version", rio_version());
}

json_t *lsp_change_configuration(const request *asked) {
  const json_t *settings = json_at(asked->params, "settings.riovm");
  if (settings) take_settings(asked->server, settings);
  return NULL;
}

json_t *lsp_change_folders(const request *asked) {
  each_folder(asked->server, json_at(asked->params, "event.removed"), remove_folder);
  each_folder(asked->server, json_at(asked->params, "event.added"), add_folder);
  mark_all_stale(asked->server);
  return NULL;
}
