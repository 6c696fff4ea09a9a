/* The parser says what is wrong with a statement. This adds what was probably meant. A common slip
 * is looked for first, and failing that a guess that suits the rule. */
#include <string.h>

#include "check/rules/rules.h"

/* What each fault takes from the budget for hints. */
enum { FAULT_COST = 20 };

static void take_repair(const rio_checker *c, rio_account *a, const rio_repair *repair) {
  rio_span span = c->statement->span;
  if (*repair->message.text) a->message = repair->message;
  a->fix = repair->fix;
  rioA_propose(a, span, repair->certainty, repair->text.text);
  /* Offsets in the statement are those in the file, unless a backtick has cut it. */
  if (repair->culprit.end == 0 || span.end - span.begin != strlen(a->statement.text)) return;
  a->finding.span =
      (rio_span){span.begin + repair->culprit.begin, span.begin + repair->culprit.end};
  if (c->statement->kind != RIO_STATEMENT_LABEL) a->finding.rule = RIO_RULE_SYNTAX;
}

static bool explain_misplaced_label(rio_checker *c, rio_account *a) {
  int at = rioA_misplaced_label(c, a->statement.text);
  if (at < 0 || !c->listing) return false;
  rio_span span = c->statement->span;
  const char *label = a->statement.text + at;
  a->finding.rule = RIO_RULE_LABEL;
  a->finding.span = (rio_span){span.begin + (uint32_t)at, span.end};
  a->message = rioA_say("a label must come first on its line, and there is text before `%.*s`",
                        1 + (int)rioA_word_length(label + 1), label);
  a->fix = rioA_say("start a new line with the label, or delete what comes before it");
  if (at == 0 || rioA_parses(c, c->language, rioA_say("%.*s", at, a->statement.text).text))
    rioA_propose(a, (rio_span){a->finding.span.begin, a->finding.span.begin}, RIO_LIKELY, "\n");
  return true;
}

/* Returns whether the statement is surely a slip, and not a word that riovm has yet to learn. */
static bool explain_slip(rio_checker *c, rio_account *a) {
  rio_repair repair = {0};
  if (explain_misplaced_label(c, a)) return true;
  /* What a model lacks is no slip, unless it is the letter that a capital `~A` has hidden. */
  bool is_lack = a->finding.rule == RIO_RULE_MODEL && !strchr(a->statement.text, '~');
  if (!is_lack && a->finding.rule != RIO_RULE_LIMIT && rioA_repair(c, a->statement.text, &repair)) {
    take_repair(c, a, &repair);
    return true;
  }
  const char *advice =
      c->statement->kind == RIO_STATEMENT_ASSIGN ? NULL : rioA_keyword_advice(a->statement.text);
  if (!advice) return false;
  /* `END IF` has been read as EN with two arguments, which is no help to anyone. */
  const char *text = a->statement.text;
  a->finding.rule = RIO_RULE_UNKNOWN_COMMAND;
  a->finding.span = c->statement->span;
  a->message = rioA_say("`%.*s` is not a command", (int)rioA_word_length(text), text);
  a->fix = rioA_text_of(advice);
  if (strcmp(advice, "write `ENDIF`") == 0)
    rioA_propose(a, c->statement->span, RIO_LIKELY, "ENDIF");
  return true;
}

static void explain_fault(rio_checker *c) {
  const rio_finding *fault = c->statement->fault;
  rio_account a = {.finding = *fault,
                   .statement = rioA_quote(c, c->statement->span),
                   .culprit = rioA_quote(c, fault->span),
                   .message = rioA_text_of(fault->message),
                   .fix = rioA_text_of(fault->fix ? fault->fix : "")};
  bool is_slip = false;
  if (rioA_afford(c, FAULT_COST) && *a.statement.text) {
    is_slip = explain_slip(c, &a);
    if (!is_slip && *a.culprit.text) rioA_guess_by_rule(c, &a);
    rioA_doubt_blocks(c, a.statement.text);
  }
  if (rioC_is_dmc(c->model) && !is_slip) rioA_allow_for_firmware(c, &a);
  a.finding.message = a.message.text;
  a.finding.fix = a.fix.text;
  rio_kept_finding *kept = rioA_keep(c, &a.finding);
  if (!kept) return;
  if (*a.meant.text) rioA_offer(c, kept, a.certainty, a.replaced, a.meant.text);
  if (*a.meant.text == '\n') kept->title = "start a new line with the label";
  /* Each use of a bad name or a missing label has the one cause. */
  if (a.finding.rule == RIO_RULE_NAME || a.finding.rule == RIO_RULE_UNKNOWN_LABEL ||
      a.finding.rule == RIO_RULE_FIRMWARE_COMMAND)
    kept->cause = rioA_cause_of(a.message.text);
}

static bool has_late_comment(const rio_checker *c, const rio_statement *statement) {
  rio_text text = rioA_quote(c, statement->span);
  return strchr(rioA_code_of(text.text).text, RIO_MASKED_COMMENT) != NULL;
}

/* In `NO shut; for now` the comment has ended at the semicolon. */
static bool ends_comment(const rio_checker *c, const rio_statement *statement) {
  if (statement == c->tree.statements.items || !c->listing) return false;
  const rio_statement *before = statement - 1;
  return before->kind == RIO_STATEMENT_COMMENT &&
         statement->span.begin < rioA_line_around(c, before->span.end).end &&
         before->span.end - before->span.begin > strlen("NO");
}

static void explain_comment(rio_checker *c) {
  rio_span semicolon = {c->statement[-1].span.end, c->statement[-1].span.end};
  while (semicolon.end < c->statement->span.begin && c->input.text[semicolon.end] != ';')
    semicolon.end++;
  semicolon = (rio_span){semicolon.end, semicolon.end + 1};
  rio_kept_finding *kept =
      rioA_flag(c, RIO_RULE_SYNTAX, c->statement->fault->code, semicolon,
                "write `,` for it, or start the comment with `'`",
                "a semicolon ends a NO comment, so what follows is taken for a command");
  rioA_offer(c, kept, RIO_LIKELY, semicolon, ",");
}

/* In `CB 4 'shut; for now` the controller reads `for now` as a statement. Its author meant it as
 * more of the comment, so it gets no finding of its own. */
void rioA_explain_faults(rio_checker *c) {
  const rio_statement *previous = NULL;
  rioA_find_spoiled_labels(c);
  for (uint32_t i = 0; i < c->tree.statements.count && !c->heap->failed; i++) {
    const rio_statement *statement = &c->tree.statements.items[i];
    if (!statement->fault || rioA_names_spoiled_label(c, statement)) continue;
    if (previous && statement->span.begin < rioA_line_around(c, previous->span.end).end &&
        (has_late_comment(c, previous) || ends_comment(c, previous))) {
      if (statement->command == RIO_CMD_IF) c->blocks_unsure = true;
      continue;
    }
    c->statement = statement;
    (ends_comment(c, statement) ? explain_comment : explain_fault)(c);
    previous = statement;
  }
}
