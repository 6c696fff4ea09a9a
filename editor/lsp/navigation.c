/* Names: where one is defined, where it is used, and changing it. */
#include <stdlib.h>

#include "editor/language/names.h"
#include "editor/lsp/state.h"

json_t *lsp_definition(const request *asked) {
  occurrence_list all = {0};
  list_occurrences(asked->view.program, &all);
  const occurrence *name = occurrence_at(&all, asked->view.file, asked->at);
  const occurrence *found = name ? definition_of(&all, name) : NULL;
  json_t *result = found ? location_as_json(asked->server, found->file, found->range) : NULL;
  free(all.items);
  return result;
}

json_t *lsp_highlight(const request *asked) {
  enum { READ = 2, WRITE = 3 };
  occurrence_list all = {0};
  list_occurrences(asked->view.program, &all);
  const occurrence *name = occurrence_at(&all, asked->view.file, asked->at);
  json_t *result = json_array();
  for (size_t i = 0; name && i < all.count; i++) {
    const occurrence *each = &all.items[i];
    if (each->file != name->file || !is_same_name(each, name)) continue;
    json_t *range = range_as_json(asked->server, each->file, each->range);
    json_array_append_new(result, json_pack("{so si}", "range", range, "kind",
                                            each->use == USE_READS ? READ : WRITE));
  }
  free(all.items);
  return result;
}

static name_search search(const request *asked) {
  if (asked->text->is_scenario) return (name_search){0};
  return search_for_name(&asked->server->files, asked->text, asked->at);
}

/* Each assignment to a variable is as much a use as a declaration, and so is always listed. */
json_t *lsp_references(const request *asked) {
  const bool wants_declaration = json_flag_at(asked->params, "context.includeDeclaration", true);
  name_search name = search(asked);
  json_t *result = json_array();
  for (size_t i = 0; i < name.found.count; i++) {
    const occurrence *each = &name.found.items[i];
    if (wants_declaration || each->use != USE_DEFINES || each->kind == RIO_PART_VARIABLE)
      json_array_append_new(result, location_as_json(asked->server, each->file, each->range));
  }
  search_free(&name);
  return result;
}

json_t *lsp_prepare_rename(const request *asked) {
  language_server *self = asked->server;
  name_search name = search(asked);
  json_t *result = NULL;
  if (may_rename(&name, &self->problem) && name.found.count > 0)
    result = json_pack("{so so}", "range", range_as_json(self, asked->text->text, name.range),
                       "placeholder",
                       json_bytes(name.found.items->name.start, name.found.items->name.length));
  else
    self->error = REQUEST_FAILED;
  search_free(&name);
  return result;
}

/* There is an edit for each occurrence, in the same order. */
json_t *lsp_rename(const request *asked) {
  language_server *self = asked->server;
  const char *wanted = json_text_at(asked->params, "newName");
  name_search name = search(asked);
  edit_list edits = {0};
  json_t *changes = json_object();
  if (!rename_name(&name, wanted ? wanted : "", &edits, &self->problem))
    self->error = REQUEST_FAILED;
  for (size_t i = 0; i < edits.count && i < name.found.count; i++)
    add_change(self, changes, name.found.items[i].file, &edits.items[i]);
  edits_free(&edits);
  search_free(&name);
  return json_pack("{so}", "changes", changes);
}
