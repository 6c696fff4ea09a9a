#include "cli/findings.h"

#include <ctype.h>
#include <string.h>

#include "host/text.h"

const char *severity_name(rio_severity severity) {
  return severity == RIO_ERROR ? "error" : severity == RIO_WARNING ? "warning" : "note";
}

static json_t *number_or_null(int number, bool known) {
  return known ? json_integer(number) : json_null();
}

json_t *finding_as_json(const rio_diagnostic *finding) {
  const rio_place *place = &finding->place;
  json_t *object = json_object();
  json_object_set_new(object, "file", json_text(place->file));
  json_object_set_new(object, "line", json_integer(place->line));
  json_object_set_new(object, "column", json_integer(place->column));
  json_object_set_new(object, "length", json_integer(place->length));
  json_object_set_new(object, "program_line",
                      number_or_null(place->program_line, place->program_line >= 0));
  json_object_set_new(object, "severity", json_text(severity_name(finding->severity)));
  json_object_set_new(object, "rule", json_text(finding->rule));
  json_object_set_new(object, "message", json_text(finding->message));
  json_object_set_new(object, "fix", json_text(finding->fix));
  json_object_set_new(object, "code", number_or_null(finding->code, finding->code != 0));
  json_object_set_new(object, "code_text", json_text(finding->code_text));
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
  if (path[0] == '/') text_printf(&uri, "file://");
  while (strncmp(path, "./", 2) == 0) path += 2;
  for (const unsigned char *c = (const unsigned char *)path; *c; c++) {
    if (*c < 0x80 && (isalnum(*c) || strchr("/-._~", *c)))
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

json_t *finding_as_sarif(const rio_diagnostic *finding) {
  const rio_place *place = &finding->place;
  json_t *location = json_pack("{s{so}}", "artifactLocation", "uri", uri_of(place->file));
  if (place->line > 0)
    json_object_set_new(location, "region",
                        json_pack("{si si si}", "startLine", place->line, "startColumn",
                                  place->column, "endColumn", place->column + place->length));
  return json_pack("{ss ss so s[{so}]}", "ruleId", finding->rule, "level",
                   severity_name(finding->severity), "message", finding_message(finding),
                   "locations", "physicalLocation", location);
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
