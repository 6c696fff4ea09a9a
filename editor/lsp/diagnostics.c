/* Findings, and the quick fixes that go with them. */
#include <string.h>

#include "editor/language/findings.h"
#include "editor/lsp/state.h"

typedef struct gathering {
  const language_server *server;
  const source_text *file;
  json_t *items;
  text_range wanted;           /* of the code actions */
  const rio_correction *taken; /* the latest that was offered, which mends its repeats too */
} gathering;

static json_t *diagnostic_as_json(const gathering *self, const finding *found) {
  static const int SEVERITIES[] = {[RIO_ERROR] = 1, [RIO_WARNING] = 2, [RIO_NOTE] = 3};
  const rio_diagnostic *it = found->diagnostic;
  text_buffer message = {0};
  text_printf(&message, "%s%s", found->elsewhere ? "in an included file: " : "", it->message);
  if (it->code_text) text_printf(&message, " (%d %s)", it->code, it->code_text);
  if (it->fix) text_printf(&message, "\n%s", it->fix);
  json_t *made =
      json_pack("{so si ss ss so}", "range", range_as_json(self->server, self->file, found->range),
                "severity", SEVERITIES[it->severity], "code", it->rule, "source", "riovm",
                "message", json_text(text_of(&message)));
  text_free(&message);
  if (!found->elsewhere) return made;
  json_t *location = location_as_json(self->server, found->elsewhere, place_range(&it->place));
  json_object_set_new(
      made, "relatedInformation",
      json_pack("[{so so}]", "location", location, "message", json_text(it->message)));
  return made;
}

static void add_diagnostic(void *user, const finding *found) {
  gathering *self = user;
  json_array_append_new(self->items, diagnostic_as_json(self, found));
}

/* An addition of ours, which a client asks for among its experimental capabilities. */
static void tell_usage(language_server *self, const open_file *file, const check_summary *summary) {
  if (file->text->is_scenario || !json_flag_at(self->client, "experimental.riovmUsage", false))
    return;
  notify(self, "riovm/usage",
         json_pack("{ss ss so}", "uri", file->uri, "model", summary->model.name, "usage",
                   usage_as_json(&summary->usage, &summary->model)));
}

void publish_findings(language_server *self, open_file *file) {
  gathering found = {self, file->text->text, .items = json_array()};
  check_summary summary;
  check_document(&self->files, file->text, FOR_FINDINGS, add_diagnostic, &found, &summary);
  notify(self, "textDocument/publishDiagnostics",
         json_pack("{ss si so}", "uri", file->uri, "version", file->version, "diagnostics",
                   found.items));
  tell_usage(self, file, &summary);
  paths_free(&file->read);
  file->read = summary.files;
  file->is_stale = false;
}

/* ---- Quick fixes ----------------------------------------------------------------------------- */

/* A client may ask about a whole line, or only about where its cursor is, so lines are compared. */
static void add_fix(void *user, const finding *found) {
  gathering *self = user;
  const rio_correction *fix = found->diagnostic->correction;
  const int line = found->range.start.line;
  if (!found->is_repeat) self->taken = NULL;
  if (!fix || fix == self->taken || !found->program || found->elsewhere ||
      line < self->wanted.start.line || line > self->wanted.end.line)
    return;
  self->taken = fix;
  json_t *changes = json_object();
  for (int i = 0; i < fix->edit_count; i++) {
    const source_text *file = analysis_file(found->program, fix->edits[i].file);
    if (file) add_change(self->server, changes, file, &fix->edits[i]);
  }
  json_array_append_new(self->items,
                        json_pack("{so ss s[o] sb s{so}}", "title", json_text(fix->title), "kind",
                                  "quickfix", "diagnostics", diagnostic_as_json(self, found),
                                  "isPreferred", fix->is_certain, "edit", "changes", changes));
}

json_t *lsp_code_action(const request *asked) {
  language_server *self = asked->server;
  const source_text *file = asked->text->text;
  const json_t *only = json_at(asked->params, "context.only");
  const text_position end = position_from_json(self, file, json_at(asked->params, "range.end"));
  gathering found = {self, file, json_array(), {asked->at, end}, NULL};
  if (json_is_array(only) && !json_lists(only, "quickfix")) return found.items;
  check_summary summary;
  check_document(&self->files, asked->text, FOR_CORRECTIONS, add_fix, &found, &summary);
  paths_free(&summary.files);
  return found.items;
}
