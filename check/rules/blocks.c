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

/* `is_chained` says that an `ELSE;IF` comes after this IF, which is then the likely cause. */
static void report_unclosed(rio_checker *c, bool is_chained) {
  rioA_flag(c, RIO_RULE_MISSING_ENDIF, RIO_E_NO_ENDIF, c->statement->span,
            is_chained ? "an IF after an ELSE needs an ENDIF of its own: end with `ENDIF;ENDIF`"
                       : "close the block with ENDIF, even if it is all on one line",
            "this IF has no ENDIF");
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
  uint32_t count = c->tree.statements.count, last_chain = 0;
  if (c->blocks_unsure) return;
  for (uint32_t i = 1; i < count; i++)
    if (all[i].command == RIO_CMD_IF && all[i - 1].command == RIO_CMD_ELSE) last_chain = i;

  int depth = 0;
  for (uint32_t i = 0; i < count; i++) {
    c->statement = &all[i];
    if (all[i].command == RIO_CMD_IF) {
      depth++;
      if (all[i].partner == RIO_ABSENT) report_unclosed(c, last_chain > i);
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
