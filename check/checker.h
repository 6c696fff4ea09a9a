/* What the checker's own files share. Every pass is linear in the program; the search for a hint
 * is not, so it draws on a budget. */
#ifndef RIO_CHECK_CHECKER_H
#define RIO_CHECK_CHECKER_H

#include "check/check.h"
#include "core/compiler.h"
#include "core/tables/routines.h"

typedef uint64_t rio_rule_set;
#define RIO_RULE_BIT(rule) (UINT64_C(1) << (rule))
_Static_assert(RIO_RULE_COUNT <= 64, "a rio_rule_set has a bit for each rule");

typedef struct rio_kept_finding {
  rio_finding finding;
  rio_severity severity;
  int program_line;
  uint32_t order;
} rio_kept_finding;

typedef struct rio_symbol {
  const rio_statement *reader, *writer; /* the first of each, or NULL */
  rio_span read;
  uint32_t length; /* of an array: its largest DM, or RIO_ABSENT if that is not a constant */
  uint32_t held;   /* the elements that it takes now; for a variable, 1 */
  bool given;      /* by the host, or perhaps by a statement that could not be read */
  bool updated;    /* set, but only from itself */
} rio_symbol;

typedef struct rio_symbol_table {
  rio_names names;
  RIO_LIST(rio_symbol) list;
  int held; /* names in use, as the program is read from top to bottom */
  int64_t elements;
  RIO_LIST(uint32_t) holders; /* every symbol that has been held since the last `DA *` */
} rio_symbol_table;

typedef struct rio_checker {
  const rio_check_job *job;
  rio_heap *heap;
  const rio_language *language;
  const rio_model *model;
  const rio_listing *listing; /* NULL for a terminal line */
  rio_input input;            /* the files or the line, which spans point into */
  const rio_labels *labels;
  rio_tree tree;
  const rio_statement *statement; /* the one being judged, or NULL */
  rio_symbol_table variables, arrays;
  rio_usage usage;
  RIO_LIST(rio_kept_finding) entries;
  rio_arena words; /* the entries' messages */
  rio_rule_set allowed;
  rio_rule_set *allowed_by_line; /* NULL until a directive needs it */
  int64_t budget;
  bool abandoned;     /* the parser stopped short */
  bool blocks_unsure; /* a misspelled IF, ELSE or ENDIF has been reported */
} rio_checker;

/* A message, or a piece of the user's text, that is passed by value. Text past its end is cut. */
typedef struct rio_text {
  char text[RIO_LONGEST_STATEMENT + 2];
} rio_text;

/* ---- findings.c ---- */

rio_text rio_text_of(const char *string);
rio_text rio_say(const char *format, ...) RIO_PRINTF(1, 2);
void rio_add(rio_text *text, const char *format, ...) RIO_PRINTF(2, 3);

/* The user's text, with its backtick groups joined. */
rio_text rio_quote(const rio_checker *c, rio_span span);

/* A statement with its strings and comments masked, as by rio_mask, so that a search finds only
 * its code. An offset in the one is the same in the other. */
rio_text rio_code_of(const char *statement);

/* The kind of token that a text would start with, were it a statement. */
rio_token_kind rio_first_kind(const char *text);

/* The line of the user's file that an offset is on. */
int rio_line_of(const rio_checker *c, uint32_t offset);

/* An empty or NULL fix is none. Both return NULL if memory ran out. */
rio_kept_finding *rio_keep(rio_checker *c, const rio_finding *finding);
rio_kept_finding *rio_flag(rio_checker *c, rio_rule_id rule, rio_error code, rio_span span,
                           const char *fix, const char *format, ...) RIO_PRINTF(6, 7);

/* Sorts, filters, counts and reports. */
void rio_deliver(rio_checker *c);

/* ---- The passes ---- */

void rio_read_directives(rio_checker *c);                       /* directives.c */
bool rio_is_foreign(rio_checker *c);                            /* foreign.c */
void rio_explain_faults(rio_checker *c);                        /* faults.c */
void rio_judge_statement(rio_checker *c);                       /* statements.c */
void rio_judge_combination(rio_checker *c);                     /* combinations.c */
void rio_judge_precedence(rio_checker *c, const rio_node *top); /* precedence.c */
void rio_judge_blocks(rio_checker *c);                          /* blocks.c */
void rio_judge_flow(rio_checker *c);                            /* flow.c */

/* blocks.c: if a statement at fault hides an IF or an ENDIF, blocks are not counted. */
void rio_doubt_blocks(rio_checker *c, const char *statement);

/* expressions.c: judges an expression, and says whether it is a constant. */
bool rio_judge_expression(rio_checker *c, const rio_node *node, rio_num *value);

/* statements.c: judges a constant against the field that it is given to. */
bool rio_judge_value(rio_checker *c, const rio_field *field, const rio_node *node, rio_num value);

/* statements.c: a field as a whole number. One that is left out is `absent`. */
bool rio_known_field(const rio_checker *c, const rio_statement *statement, int position,
                     int32_t absent, int32_t *value);

/* ---- symbols.c ---- */

/* Adds the name if it is new. NULL if memory ran out. */
rio_symbol *rio_symbol_for(rio_checker *c, rio_symbol_table *table, rio_name name);
const rio_symbol *rio_symbol_find(const rio_symbol_table *table, rio_name name);
void rio_note_read(rio_checker *c, rio_symbol_table *table, const rio_node *node);
void rio_note_set(rio_checker *c, const rio_node *variable, bool from_itself);
void rio_note_dimension(rio_checker *c, const rio_node *array);
void rio_note_disposal(rio_checker *c, const rio_node *node);
void rio_note_given(rio_checker *c, rio_name name);
void rio_find_dimensions(rio_checker *c);
void rio_judge_symbols(rio_checker *c); /* unset.c */
void rio_symbol_table_free(rio_heap *heap, rio_symbol_table *table);

/* ---- hints.c ---- */

/* Takes from the budget, and says whether there was enough. */
bool rio_afford(rio_checker *c, int cost);

/* Keeps the candidate that is most like a word, if any is like it. */
typedef struct rio_guess {
  const char *word;
  char best[24];
  int distance;
} rio_guess;

void rio_consider(rio_guess *guess, const char *candidate);

/* The same over a table of names. With `symbols`, only those that the program sets count. */
void rio_consider_names(rio_checker *c, rio_guess *guess, const rio_names *names,
                        const rio_symbol_table *symbols);

/* Whether statements parse without a fault in a language. */
bool rio_parses(rio_checker *c, const rio_language *language, const char *text);

/* Finds a model, as like the present one as may be, that passes a test. */
typedef bool rio_model_test(rio_checker *c, const char *model, const void *subject);
bool rio_other_model(rio_checker *c, uint32_t dialect, rio_model_test *passes, const void *subject,
                     rio_text *name);
bool rio_model_parses(rio_checker *c, const char *model, const void *text);

/* What to write for a word from another language or a misspelled ENDIF, or NULL. */
const char *rio_keyword_advice(const char *statement);

/* repairs.c: a small change that makes a statement parse. Gives the new message too, or "". */
bool rio_repair(rio_checker *c, const char *statement, rio_text *message, rio_text *fix);

static inline char rio_upper(char c) { return rio_is_lower(c) ? (char)(c - 'a' + 'A') : c; }

/* The length of the letters, digits and underscores that a text starts with. */
size_t rio_word_length(const char *text);
rio_text rio_in_capitals(const char *text, size_t length);

#endif
