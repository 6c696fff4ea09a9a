/* IF, ELSE and ENDIF. The parser has matched them, and this reports those left over. */
#include <string.h>

#include "check/rules/rules.h"

/* Looks for an IF in any case, alone or as the end of a word such as ENDIF, ELSEIF or ELIF. */
void rioA_doubt_blocks(rio_checker *c, const char *statement) {
  rio_text upper = rioA_in_capitals(rioA_code_of(statement).text, strlen(statement));
  /* The statement's own IF or ENDIF has been counted, though it is at fault. */
  const char *rest = upper.text;
  if (c->statement->command == RIO_CMD_IF) rest += strlen("IF");
  if (c->statement->command == RIO_CMD_ENDIF) rest += strlen("ENDIF");
  for (const char *at = strstr(rest, "IF"); at; at = strstr(at + 1, "IF")) {
    bool starts_word = at == rest || !rioL_is_word(at[-1]) || strchr("DELS", at[-1]);
    if (starts_word && !rioL_is_upper(at[2])) c->blocks_unsure = true;
  }
}

static bool is_unclosed(const rio_statement *statement, unsigned command) {
  return statement->command == command && statement->partner == RIO_ABSENT;
}

/* The IF that comes straight after the ELSE of the unclosed IF at `at`, or RIO_ABSENT. An ELSE with
 * no partner belongs to the nearest unclosed IF above it. */
static uint32_t chained_to(const rio_tree *tree, uint32_t at) {
  const rio_statement *all = tree->statements.items;
  uint32_t count = tree->statements.count, next = at + 1;
  while (next < count && !is_unclosed(&all[next], RIO_CMD_ELSE)) {
    if (is_unclosed(&all[next], RIO_CMD_IF)) return RIO_ABSENT;
    next++;
  }
  next++;
  while (next < count && all[next].kind == RIO_STATEMENT_COMMENT) next++;
  return next < count && all[next].command == RIO_CMD_IF ? next : RIO_ABSENT;
}

/* A chain of `ELSE;IF` that lacks several ENDIFs has one cause. Gives its last unclosed IF. */
static uint32_t report_unclosed(rio_checker *c, uint32_t at) {
  uint32_t next = chained_to(&c->tree, at);
  bool is_chained = next != RIO_ABSENT;
  int missing = 1;
  while (next != RIO_ABSENT && c->tree.statements.items[next].partner == RIO_ABSENT) {
    at = next;
    next = chained_to(&c->tree, at);
    missing++;
  }
  rio_text fix = rioA_say("close the block with ENDIF, even if it is all on one line");
  if (is_chained)
    fix = missing == 1
              ? rioA_say("an IF after an ELSE needs an ENDIF of its own: end with `ENDIF;ENDIF`")
              : rioA_say("each IF after an ELSE needs an ENDIF of its own: add %d more", missing);
  rioA_flag(c, RIO_RULE_MISSING_ENDIF, RIO_E_NO_ENDIF, c->statement->span, fix.text,
            "this IF has no ENDIF");
  return at;
}

/* `depth` is the number of blocks that are open at this ELSE. */
static void judge_else(rio_checker *c, int depth) {
  const rio_statement *all = c->tree.statements.items;
  uint32_t partner = c->statement->partner;
  if (depth == 0) {
    c->blocks_unsure = true;
    rioA_flag(c, RIO_RULE_STRAY_ENDIF, RIO_E_NONE, c->statement->span,
              "look for an ENDIF too many above it",
              "this ELSE belongs to no IF, so what follows it is skipped");
  } else if (partner != RIO_ABSENT && all[partner].command == RIO_CMD_ELSE) {
    c->statement = &all[partner];
    rioA_flag(c, RIO_RULE_STRAY_ENDIF, RIO_E_NONE, c->statement->span,
              "look for a missing IF or ENDIF above it", "this IF block already has an ELSE");
  }
}

void rioA_judge_blocks(rio_checker *c) {
  const rio_statement *all = c->tree.statements.items;
  uint32_t count = c->tree.statements.count, unreported = 0;
  if (c->blocks_unsure) return;
  int depth = 0;
  for (uint32_t i = 0; i < count; i++) {
    c->statement = &all[i];
    if (all[i].command == RIO_CMD_IF) {
      depth++;
      if (all[i].partner == RIO_ABSENT && i >= unreported) unreported = report_unclosed(c, i) + 1;
    } else if (all[i].command == RIO_CMD_ELSE) {
      judge_else(c, depth);
      if (depth == 0) depth = 1; /* As for the parser, a stray ELSE opens a block. */
    } else if (all[i].command == RIO_CMD_ENDIF && depth > 0) {
      depth--;
    } else if (all[i].command == RIO_CMD_ENDIF) {
      rioA_flag(c, RIO_RULE_STRAY_ENDIF, RIO_E_NONE, all[i].span,
                "delete it, or look for a block above that is closed too soon",
                "this ENDIF closes nothing");
    }
  }
}
