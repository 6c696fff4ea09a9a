/* The rules, a family to a file. check.c gives their order, and core/tables/rules.def has the name,
 * the severity and the explanation of each.
 *
 * A rule reports with rioA_flag, after setting the checker's `statement` to the one that it is
 * about. It need not ask whether it is allowed, nor report in order, since rioA_deliver sees to
 * both. Where a rule cannot tell, because a value is computed or a statement is at fault, it is
 * silent. */
#ifndef RIO_CHECK_RULES_H
#define RIO_CHECK_RULES_H

#include "check/graph.h"
#include "check/hints.h"

/* ---- The whole text -------------------------------------------------------------------------- */

/* foreign.c: whether the text is a template or a program for another kind of controller. If it is,
 * one finding that says so has replaced all others, and no other rule should run. */
bool rioA_is_foreign(rio_checker *c);

/* ---- One statement at a time, from top to bottom --------------------------------------------- */

/* statements.c: judges the present statement, and notes the names that it reads and sets. */
void rioA_judge_statement(rio_checker *c);

/* statements.c: judges a constant against the field that it is given to. False if it is refused. */
bool rioA_judge_value(rio_checker *c, const rio_field *field, const rio_node *node, rio_num value);

/* combinations.c: judges a command's fields together, once each has passed by itself. */
void rioA_judge_combination(rio_checker *c);

/* expressions.c: judges an expression, and says whether it is a constant. If not, `value` means
 * nothing. */
bool rioA_judge_expression(rio_checker *c, const rio_node *node, rio_num *value);

/* precedence.c: judges a chain of two or more operators, given the one that is done last. */
void rioA_judge_precedence(rio_checker *c, const rio_node *top);

/* ---- Once every name has been noted ---------------------------------------------------------- */

/* faults.c: reports each statement that the parser refused, with what was probably meant. */
void rioA_explain_faults(rio_checker *c);

/* unset.c: reports the names that are read and never set. */
void rioA_judge_symbols(rio_checker *c);

/* blocks.c: notes that the present statement, which is at fault and has this text, may have been
 * meant as an IF or an ENDIF. rioA_judge_blocks then does nothing, since its count would be wrong.
 */
void rioA_doubt_blocks(rio_checker *c, const char *statement);
void rioA_judge_blocks(rio_checker *c);

/* ---- On the graph ---------------------------------------------------------------------------- */

/* flow.c: reports code that nothing leads to. */
void rioA_judge_reach(rio_graph *graph);

/* stack.c: reports leaks, recursion and calls that nest too deep. It sets `leaks` on vertices. */
void rioA_judge_stack(rio_graph *graph);

/* flow.c: reports handlers that are entered or ended wrongly. It must follow rioA_judge_stack, so
 * that one leak is not reported again as a wrong ending. */
void rioA_judge_handlers(rio_graph *graph);

/* threads.c: reports interrupts that cannot fire, and outputs that two threads write. */
void rioA_judge_threads(rio_graph *graph);

#endif
