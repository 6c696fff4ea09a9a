/* What `riovm check` found, as JSON and as SARIF, and what its rules mean. */
#ifndef CLI_FINDINGS_H
#define CLI_FINDINGS_H

#include <jansson.h>

#include "cli/subcommand.h"

/* Like json_string, but bytes that are not UTF-8 are read as Windows-1252, and NULL is null. */
json_t *json_text(const char *text);

json_t *finding_as_json(const rio_diagnostic *finding);
json_t *usage_as_json(const rio_usage *usage, const rio_model *model);

json_t *finding_as_sarif(const rio_diagnostic *finding);

/* The whole log. It takes over both arrays; `problems` holds a string for each file not checked. */
json_t *sarif_log(json_t *results, json_t *problems);

const char *severity_name(rio_severity severity);

/* Describes a rule, or lists them for the name "all". */
exit_status explain_rule(const char *name);

#endif
