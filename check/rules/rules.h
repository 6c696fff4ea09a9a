/* The rules, a family to a file. check.c gives their order, and core/tables/rules.def has the name,
 * the severity and the explanation of each.
 *
 * A rule reports with rioA_flag, after setting the checker's `statement` to the one that it is
 * about. It need not ask whether it is allowed, nor report in order, since the pass sees to
 * both. Where a rule cannot tell, because a value is computed or a statement is at fault, it is
 * silent. */
#ifndef RIO_CHECK_RULES_H
#define RIO_CHECK_RULES_H

#include "check/hints/hints.h"
#include "check/rules/flow/graph.h"

/* ---- The whole text -------------------------------------------------------------------------- */

/* foreign.c: whether the text is a template, or a program for another kind of controller. If it is,
 * one finding that says so has replaced all others, and no other rule should run. */
bool rioA_is_foreign(rio_checker *c);

/* download.c: gives the download's findings their edits, and reports lines of full width. */
void rioA_judge_download(rio_checker *c);

/* ---- One statement at a time, from top to bottom --------------------------------------------- */

/* statements.c: judges the present statement, and notes the names that it reads and sets. */
void rioA_judge_statement(rio_checker *c);

/* statements.c: judges a constant against the field that it is given to. False if it is refused. */
bool rioA_judge_value(rio_checker *c, const rio_field *field, const rio_node *node, rio_num value);

/* statements.c: whether an expression reads a variable. */
bool rioA_reads(const rio_node *node, rio_name name);

/* combinations.c: judges a command's fields together, once each has passed by itself. */
void rioA_judge_combination(rio_checker *c);

/* expressions.c: judges an expression, and says whether it is a constant. If not, `value` means
 * nothing. */
bool rioA_judge_expression(rio_checker *c, const rio_node *node, rio_num *value);

/* precedence.c: judges a chain of two or more operators, given the one that is done last. */
void rioA_judge_precedence(rio_checker *c, const rio_node *top);

/* comparisons.c: judges one operator, whose result may be the same whatever is read. */
void rioA_judge_comparison(rio_checker *c, const rio_node *node);

/* ---- Once every name has been noted ---------------------------------------------------------- */

/* faults.c: reports each statement that the parser refused, with what was probably meant. */
void rioA_explain_faults(rio_checker *c);

/* labels.c: where the present statement, which has this text, ends in a label that was meant to
 * start a line; or -1. */
int rioA_misplaced_label(const rio_checker *c, const char *statement);

/* labels.c: the first fills `spoiled_labels`, and the second says whether a statement is at fault
 * only for naming one of those. */
void rioA_find_spoiled_labels(rio_checker *c);
bool rioA_names_spoiled_label(rio_checker *c, const rio_statement *statement);

/* unset.c: reports the names that are read and never set. */
void rioA_judge_unset(rio_checker *c);

/* unread.c: reports assignments that were meant as commands, or for another variable. */
void rioA_judge_unread(rio_checker *c);

/* blocks.c: notes that the present statement, which is at fault and has this text, may have been
 * meant as an IF or an ENDIF. rioA_judge_blocks then does nothing, since its count would be wrong.
 */
void rioA_doubt_blocks(rio_checker *c, const char *statement);
void rioA_judge_blocks(rio_checker *c);

/* ---- On the graph, in flow/ ------------------------------------------------------------------ */

/* handlers.c: reports code that nothing leads to. */
void rioA_judge_reach(rio_graph *graph);

/* stack.c: reports leaks, recursion and calls that nest too deep. It sets `leaks` on vertices. */
void rioA_judge_stack(rio_graph *graph);

/* handlers.c: reports handlers that are entered or ended wrongly. It must follow rioA_judge_stack,
 * so that one leak is not reported again as a wrong ending. */
void rioA_judge_handlers(rio_graph *graph);

/* threads.c: reports interrupts that cannot fire, and outputs that two threads write. It marks
 * the vertices with their threads. */
void rioA_judge_threads(rio_graph *graph);

/* counters.c: reports loop counters that two threads share. It must follow rioA_judge_threads. */
void rioA_judge_counters(rio_graph *graph);

/* locals.c: reports locals that nothing passes or sets. */
void rioA_judge_locals(rio_graph *graph);

#endif
