/* What `riovm check` found, as JSON and as SARIF, and what its rules mean. */
#ifndef CLI_FINDINGS_H
#define CLI_FINDINGS_H

#include "cli/subcommand.h"
#include "editor/protocol/json.h"

json_t *finding_as_json(const rio_diagnostic *finding);

json_t *finding_as_sarif(const rio_diagnostic *finding);

/* The whole log. It takes over both arrays; `problems` holds a string for each file not checked. */
json_t *sarif_log(json_t *results, json_t *problems);

const char *severity_name(rio_severity severity);

/* Describes a rule, or lists them for the name "all". */
exit_status explain_rule(const char *name);

#endif
