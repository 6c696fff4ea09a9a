#include "core/finding.h"

rio_diagnostic rioC_diagnostic_of(const rio_finding *finding, rio_place place) {
  const rio_rule *rule = rio_rule_at(finding->rule);
  const char *code_text = finding->code ? rioC_error_text(finding->code) : NULL;
  return (rio_diagnostic){.severity = rule->severity,
                          .rule = rule->name,
                          .message = finding->message,
                          .fix = finding->fix,
                          .code = code_text ? (int)finding->code : 0,
                          .code_text = code_text,
                          .place = place,
                          .thread = -1};
}
