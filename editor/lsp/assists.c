/* Help while typing: hover, completion, signatures and formatting. */
#include <string.h>

#include "editor/language/completion.h"
#include "editor/language/format.h"
#include "editor/language/hover.h"
#include "editor/language/signature.h"
#include "editor/lsp/state.h"
#include "scenario/reader/placeholders.h"

json_t *lsp_hover(const request *asked) {
  const language_server *self = asked->server;
  const bool is_markdown =
      json_lists(json_at(self->client, "textDocument.hover.contentFormat"), "markdown");
  hover found;
  if (!hover_at(asked->view, asked->at, &found)) return NULL;
  text_buffer text = {0};
  for (size_t i = 0; i < COUNT_OF(found.sections); i++) {
    const hover_section *each = &found.sections[i];
    if (each->prose.length > 0) text_printf(&text, "%s\n\n", each->prose.bytes);
    if (each->code.length > 0 && is_markdown)
      text_printf(&text, "```%s\n%s```\n\n", each->is_program ? "dmc" : "text", each->code.bytes);
    else if (each->code.length > 0)
      text_printf(&text, "%s\n", each->code.bytes);
  }
  while (ends_with(text_of(&text), "\n")) text_cut(&text, text.length - 1);
  json_t *result = json_pack(
      "{s{ss so} so}", "contents", "kind", is_markdown ? "markdown" : "plaintext", "value",
      json_text(text_of(&text)), "range", range_as_json(self, asked->view.file, found.range));
  text_free(&text);
  hover_free(&found);
  return result;
}

/* ---- Completion ------------------------------------------------------------------------------ */

typedef struct offers {
  const request *asked;
  bool takes_snippets;
  json_t *items;
} offers;

/* A client with snippets gets a step's placeholders to fill in, and another its words up to the
 * first of those. */
static void write_step(const char *pattern, bool as_snippet, text_buffer *out) {
  for (int stops = 0; *pattern; pattern = skip(pattern, word_length(pattern))) {
    const int length = (int)word_length(pattern);
    const char *space = pattern[length] ? " " : "";
    if (!find_placeholder(pattern))
      text_printf(out, "%.*s%s", length, pattern, space);
    else if (!as_snippet)
      return;
    else if (*pattern == '"')
      text_printf(out, "\"${%d:%.*s}\"%s", ++stops, length - 2, pattern + 1, space);
    else
      text_printf(out, "${%d:%.*s}%s", ++stops, length, pattern, space);
  }
}

static void add_offer(void *user, const completion *offered) {
  /* The protocol's CompletionItemKind, and its InsertTextFormat. */
  static const int KINDS[] = {
      [COMPLETES_COMMAND] = 14, [COMPLETES_FUNCTION] = 3, [COMPLETES_OPERAND] = 10,
      [COMPLETES_VARIABLE] = 6, [COMPLETES_ARRAY] = 6,    [COMPLETES_LABEL] = 18,
      [COMPLETES_STEP] = 14,    [COMPLETES_WORD] = 20};
  enum { PLAIN_TEXT = 1, SNIPPET = 2 };
  offers *self = user;
  const request *asked = self->asked;
  const bool is_step = offered->kind == COMPLETES_STEP;
  text_buffer text = {0};
  if (is_step)
    write_step(offered->text, self->takes_snippets, &text);
  else
    text_printf(&text, "%s", offered->text);
  const text_range range = {{asked->at.line, offered->column}, asked->at};
  json_array_append_new(
      self->items,
      json_pack("{so si ss* ss* si s{so so}}", "label", json_text(offered->text), "kind",
                KINDS[offered->kind], "detail", offered->detail, "documentation", offered->meaning,
                "insertTextFormat", is_step && self->takes_snippets ? SNIPPET : PLAIN_TEXT,
                "textEdit", "range", range_as_json(asked->server, asked->text->text, range),
                "newText", json_text(text_of(&text))));
  text_free(&text);
}

/* The list depends on more than the word's start, since a third letter may begin a glued name. */
json_t *lsp_completion(const request *asked) {
  const json_t *item = json_at(asked->server->client, "textDocument.completion.completionItem");
  offers found = {asked, json_flag_at(item, "snippetSupport", false), json_array()};
  if (asked->text->is_scenario)
    complete_scenario(&asked->server->files, asked->text, asked->at, add_offer, &found);
  else
    complete_program(asked->view, asked->at, add_offer, &found);
  return json_pack("{sb so}", "isIncomplete", true, "items", found.items);
}

/* ---- Signatures ------------------------------------------------------------------------------ */

json_t *lsp_signature_help(const request *asked) {
  const bool takes_offsets = json_flag_at(
      asked->server->client,
      "textDocument.signatureHelp.signatureInformation.parameterInformation.labelOffsetSupport",
      false);
  signature found;
  if (!signature_at(asked->view, asked->at, &found)) return NULL;
  json_t *fields = json_array();
  for (int i = 0; i < found.field_count; i++) {
    const signature_field *each = &found.fields[i];
    json_t *label = takes_offsets
                        ? json_pack("[ii]", (int)each->begin, (int)each->end)
                        : json_stringn(found.label.bytes + each->begin, each->end - each->begin);
    json_array_append_new(
        fields, json_pack("{so ss}", "label", label, "documentation", text_of(&each->meaning)));
  }
  json_t *result = json_pack(
      "{s[{ss so so}] si si}", "signatures", "label", found.label.bytes, "documentation",
      json_sprintf("%s\n%s", found.help->syntax, found.help->summary), "parameters", fields,
      "activeSignature", 0, "activeParameter", found.active > 0 ? found.active : 0);
  signature_free(&found);
  return result;
}

/* ---- Formatting ------------------------------------------------------------------------------ */

json_t *lsp_formatting(const request *asked) {
  const file_view view = asked->view;
  if (view.program->model_problem.length > 0)
    return fail(asked->server, REQUEST_FAILED, "%s", view.program->model_problem.bytes);
  edit_list edits = {0};
  json_t *result = json_array();
  format_file(view.program, view.file, &edits);
  for (size_t i = 0; i < edits.count; i++)
    json_array_append_new(result, text_edit_as_json(asked->server, view.file, &edits.items[i]));
  edits_free(&edits);
  return result;
}
