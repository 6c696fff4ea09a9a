#include "cli/findings.h"

#include <ctype.h>
#include <string.h>

#include "host/text.h"
#include "platform/path.h"

const char *severity_name(rio_severity severity) {
  return severity == RIO_ERROR ? "error" : severity == RIO_WARNING ? "warning" : "note";
}

static json_t *number_or_null(int number, bool known) {
  return known ? json_integer(number) : json_null();
}

static json_t *place_as_json(const rio_place *place) {
  return json_pack("{so si si si}", "file", json_text(place->file), "line", place->line, "column",
                   place->column, "length", place->length);
}

/* A check's edits each stay on one line, so they too have a length. */
static json_t *edits_as_json(const rio_correction *correction) {
  json_t *edits = json_array();
  for (int i = 0; correction && i < correction->edit_count; i++) {
    const rio_edit *edit = &correction->edits[i];
    json_array_append_new(edits, json_pack("{so si si si so}", "file", json_text(edit->file),
                                           "line", edit->line, "column", edit->column, "length",
                                           edit->end_column - edit->column, "text",
                                           json_text(edit->text)));
  }
  return edits;
}

json_t *finding_as_json(const rio_diagnostic *finding) {
  const rio_place *place = &finding->place;
  const rio_correction *correction = finding->correction;
  json_t *object = place_as_json(place), *repeats = json_array();
  for (int i = 0; i < finding->repeat_count; i++)
    json_array_append_new(repeats, place_as_json(&finding->repeats[i]));
  json_object_set_new(object, "program_line",
                      number_or_null(place->program_line, place->program_line >= 0));
  json_object_set_new(object, "severity", json_text(severity_name(finding->severity)));
  json_object_set_new(object, "rule", json_text(finding->rule));
  json_object_set_new(object, "message", json_text(finding->message));
  json_object_set_new(object, "fix", json_text(finding->fix));
  json_object_set_new(object, "code", number_or_null(finding->code, finding->code != 0));
  json_object_set_new(object, "code_text", json_text(finding->code_text));
  json_object_set_new(object, "edits", edits_as_json(correction));
  json_object_set_new(object, "certain", json_boolean(correction && correction->is_certain));
  json_object_set_new(object, "repeats", repeats);
  return object;
}

/* ---- SARIF 2.1.0 ----------------------------------------------------------------------------- */

static json_t *take_text(text_buffer *buffer) {
  json_t *string = json_text(text_of(buffer));
  text_free(buffer);
  return string;
}

static json_t *uri_of(const char *path) {
  text_buffer uri = {0};
  const size_t root = path_root_length(path);
  const bool has_drive = root > 1 && path[1] == ':';
  if (root > 0) text_printf(&uri, "%s", has_drive ? "file:///" : root > 1 ? "file:" : "file://");
  while (path[0] == '.' && is_separator(path[1])) path += 2;
  for (const unsigned char *c = (const unsigned char *)path; *c; c++) {
    if (is_separator((char)*c))
      text_printf(&uri, "/");
    else if (*c < 0x80 && (isalnum(*c) || strchr(has_drive ? "-._~:" : "-._~", *c)))
      text_printf(&uri, "%c", *c);
    else
      text_printf(&uri, "%%%02X", *c);
  }
  return take_text(&uri);
}

/* SARIF reads {0} as a placeholder and [a](b) as a link, and programs are full of such brackets. */
static json_t *sarif_message(const char *text) {
  text_buffer escaped = {0};
  for (const char *c = text; *c; c++) {
    if (*c == '{' || *c == '}') text_append(&escaped, c, 1);
    if (c[0] == ']' && c[1] == '(') text_append(&escaped, "\\", 1);
    text_append(&escaped, c, 1);
  }
  return json_pack("{so}", "text", take_text(&escaped));
}

static json_t *finding_message(const rio_diagnostic *finding) {
  text_buffer text = {0};
  text_printf(&text, "%s", finding->message);
  if (finding->code_text) text_printf(&text, " (%d %s)", finding->code, finding->code_text);
  if (finding->fix) text_printf(&text, ". Fix: %s", finding->fix);
  json_t *message = sarif_message(text_of(&text));
  text_free(&text);
  return message;
}

static json_t *sarif_location(const rio_place *place) {
  json_t *location = json_pack("{s{so}}", "artifactLocation", "uri", uri_of(place->file));
  if (place->line > 0)
    json_object_set_new(location, "region",
                        json_pack("{si si si}", "startLine", place->line, "startColumn",
                                  place->column, "endColumn", place->column + place->length));
  return json_pack("{so}", "physicalLocation", location);
}

static json_t *sarif_replacement(const rio_edit *edit) {
  return json_pack("{s{si si si si} s{so}}", "deletedRegion", "startLine", edit->line,
                   "startColumn", edit->column, "endLine", edit->end_line, "endColumn",
                   edit->end_column, "insertedContent", "text", json_text(edit->text));
}

/* SARIF lists a fix's edits by their file. */
static json_t *sarif_fix(const rio_correction *correction) {
  json_t *changes = json_array(), *replacements = NULL;
  for (int i = 0; i < correction->edit_count; i++) {
    const rio_edit *edit = &correction->edits[i];
    if (i == 0 || strcmp(edit->file, edit[-1].file) != 0) {
      replacements = json_array();
      json_array_append_new(changes, json_pack("{s{so} so}", "artifactLocation", "uri",
                                               uri_of(edit->file), "replacements", replacements));
    }
    json_array_append_new(replacements, sarif_replacement(edit));
  }
  return json_pack("{so so s{sb}}", "description", sarif_message(correction->title),
                   "artifactChanges", changes, "properties", "certain", correction->is_certain);
}

json_t *finding_as_sarif(const rio_diagnostic *finding) {
  json_t *result = json_pack("{ss ss so s[o]}", "ruleId", finding->rule, "level",
                             severity_name(finding->severity), "message", finding_message(finding),
                             "locations", sarif_location(&finding->place));
  json_t *related = json_array();
  for (int i = 0; i < finding->repeat_count; i++) {
    json_t *location = sarif_location(&finding->repeats[i]);
    json_object_set_new(location, "id", json_integer(i)); /* SARIF wants no two to be equal. */
    json_array_append_new(related, location);
  }
  if (finding->repeat_count > 0) json_object_set(result, "relatedLocations", related);
  json_decref(related);
  if (finding->correction)
    json_object_set_new(result, "fixes", json_pack("[o]", sarif_fix(finding->correction)));
  return result;
}

static json_t *sarif_rules(void) {
  json_t *rules = json_array();
  const rio_rule *rule;
  for (size_t i = 0; (rule = rio_rule_at(i)); i++)
    json_array_append_new(rules, json_pack("{ss so so s{ss}}", "id", rule->name, "shortDescription",
                                           sarif_message(rule->summary), "fullDescription",
                                           sarif_message(rule->explanation), "defaultConfiguration",
                                           "level", severity_name(rule->severity)));
  return rules;
}

json_t *sarif_log(json_t *results, json_t *problems) {
  json_t *notifications = json_array();
  for (size_t i = 0; i < json_array_size(problems); i++)
    json_array_append_new(notifications,
                          json_pack("{ss so}", "level", "error", "message",
                                    sarif_message(json_string_value(json_array_get(problems, i)))));
  json_t *invocation = json_pack("{sb so}", "executionSuccessful", json_array_size(problems) == 0,
                                 "toolExecutionNotifications", notifications);
  json_decref(problems);
  json_t *driver =
      json_pack("{ss ss so}", "name", "riovm", "version", RIO_VERSION, "rules", sarif_rules());
  json_t *run = json_pack("{s{so} s[o] ss so}", "tool", "driver", driver, "invocations", invocation,
                          "columnKind", "unicodeCodePoints", "results", results);
  return json_pack("{ss ss s[o]}", "$schema", "https://json.schemastore.org/sarif-2.1.0.json",
                   "version", "2.1.0", "runs", run);
}
