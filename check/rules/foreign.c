/* Text that is not a program for this model at all gets one finding in place of hundreds. */
#include <string.h>

#include "check/marks.h"
#include "check/rules/rules.h"

/* One or two motion commands may be slips, and each then gets a finding of its own. */
enum { ENOUGH_EVIDENCE = 3 };

/* A foreign text shows itself early, so a long one is not searched to its end. */
enum { FAULTS_EXAMINED = 200, FINDINGS_EXAMINED = 200 };

enum { LONGEST_MARK = 40 }; /* as it is quoted */

/* The length of the template's mark that a text starts with, or 0. A `\n` counts where there are
 * several, which shows a program that is still a string of the host's. */
static size_t mark_length(const char *text) {
  if (text[0] == '\\' && text[1] == 'n' && strstr(text + 2, "\\n")) return 2;
  return rioA_mark_at(text, false).length;
}

/* A `\name\` that the preprocessor has a definition for is no mark. */
static bool was_refused(const rio_checker *c, uint32_t offset) {
  for (uint32_t i = 0; i < c->findings.count && i < FINDINGS_EXAMINED; i++) {
    const rio_finding *finding = &c->findings.items[i].finding;
    if (finding->rule == RIO_RULE_CHARACTER && finding->span.begin == offset) return true;
  }
  return false;
}

/* Finds the first mark in a statement's code. One in a string or a comment is only text. */
static bool find_mark(const rio_checker *c, const rio_statement *statement, rio_span *mark) {
  /* The download has blanked any backslash, so one may stand just outside the statement. */
  rio_span span = statement->span;
  if (span.begin > 0 && c->input.text[span.begin - 1] == '\\') span.begin--;
  if (c->input.text[span.end] == '\\') span.end++;
  rio_text quoted = rioA_quote(c, span);
  rio_text code = rioA_code_of(quoted.text);
  for (const char *at = quoted.text; *at; at++) {
    bool is_code = code.text[at - quoted.text] == *at;
    size_t length = is_code ? mark_length(at) : 0;
    if (length == 0) continue;
    mark->begin = span.begin + (uint32_t)(at - quoted.text);
    mark->end = mark->begin + (uint32_t)(length < LONGEST_MARK ? length : LONGEST_MARK);
    return true;
  }
  return false;
}

static bool is_template(rio_checker *c) {
  int examined = 0;
  for (uint32_t i = 0; i < c->tree.statements.count && examined < FAULTS_EXAMINED; i++) {
    const rio_statement *statement = &c->tree.statements.items[i];
    rio_span mark;
    /* A backslash is blanked in the listing, so what is left of its statement may parse. */
    if (!statement->fault && c->findings.count == 0) continue;
    if (statement->fault) examined++;
    if (statement->kind == RIO_STATEMENT_COMMENT || !find_mark(c, statement, &mark)) continue;
    bool is_backslash = c->input.text[mark.begin] == '\\';
    bool did_harm = is_backslash ? was_refused(c, mark.begin) : statement->fault != NULL;
    if (!did_harm) continue;
    c->findings.count = 0;
    rioA_flag(
        c, RIO_RULE_TEMPLATE, RIO_E_NONE, mark,
        "check the text that the host downloads, or give `riovm check` a `--define NAME=TEXT`",
        "this looks like an unexpanded template: `%s` is not part of the language",
        rioA_quote(c, mark).text);
    return true;
  }
  return false;
}

/* On a RIO, `SPA=100` is only an assignment. */
static bool sets_an_axis(const rio_language *motion, const rio_statement *statement) {
  if (statement->kind != RIO_STATEMENT_ASSIGN || statement->fault ||
      statement->target->kind != RIO_NODE_VARIABLE)
    return false;
  rio_name_text name = rioC_spelled(statement->target->name);
  if (strlen(name.text) != 3 || !strchr("ABCDEFGHXYZW", name.text[2])) return false;
  unsigned id = rioC_find_command(motion, name.text);
  return id != RIO_NO_COMMAND && rioC_language_command(motion, id)->shape == RIO_SHAPE_AXES;
}

/* Whether a statement at fault is one that a motion controller takes and no RIO does. */
static bool needs_motion(rio_checker *c, const rio_language *motion,
                         const rio_statement *statement) {
  rio_rule_id rule = statement->fault->rule;
  if (rule != RIO_RULE_UNKNOWN_COMMAND && rule != RIO_RULE_UNKNOWN_OPERAND &&
      rule != RIO_RULE_MODEL)
    return false;
  rio_text text = rioA_quote(c, statement->span), other;
  return rioA_parses(c, motion, text.text) &&
         !rioA_other_model(c, RIO_HAS_RIO_DIALECT, rioA_model_parses, text.text, &other);
}

static bool is_motion_program(rio_checker *c) {
  const rio_statement *all = c->tree.statements.items, *first = NULL;
  rio_language motion;
  if (rioC_is_dmc(c->model) || !rioC_language_init(&motion, RIO_MOTION_MODEL)) return false;
  int evidence = 0, examined = 0;
  for (uint32_t i = 0; i < c->tree.statements.count && examined < FAULTS_EXAMINED; i++) {
    if (!all[i].fault) continue;
    examined++;
    if (!needs_motion(c, &motion, &all[i])) continue;
    if (!first) first = &all[i];
    evidence++;
    if (evidence == ENOUGH_EVIDENCE) break;
  }
  /* An assignment is weak evidence, and counts only beside a statement that a RIO refuses. */
  if (!first) return false;
  for (uint32_t i = 0; i < c->tree.statements.count; i++)
    if (sets_an_axis(&motion, &all[i])) evidence++;
  if (evidence < ENOUGH_EVIDENCE) return false;
  c->findings.count = 0;
  rioA_flag(c, RIO_RULE_DIALECT, first->fault->code, first->fault->span,
            "name the controller: --model " RIO_MOTION_MODEL
            ", or a line `REM riovm: model " RIO_MOTION_MODEL "`",
            "this looks like a program for a motion controller, but it is being checked for the %s",
            c->model->name);
  return true;
}

/* These two rules do ask whether they are allowed, since each would drop every other finding. */
bool rioA_is_foreign(rio_checker *c) {
  if (!(c->allowed & RIO_RULE_BIT(RIO_RULE_TEMPLATE)) && is_template(c)) return true;
  return !(c->allowed & RIO_RULE_BIT(RIO_RULE_DIALECT)) && is_motion_program(c);
}
