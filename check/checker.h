/* What the checker's own files share: its state, its findings and its names. The rules are in
 * rules/, and graph.h and hints.h have what only some of them need.
 *
 * No pass returns a status. If memory runs out it does less, and check.c asks the heap between
 * passes, and then reports nothing. */
#ifndef RIO_CHECK_CHECKER_H
#define RIO_CHECK_CHECKER_H

#include "check/check.h"
#include "check/text.h"

typedef uint64_t rio_rule_set;
#define RIO_RULE_BIT(rule) (UINT64_C(1) << (rule))
_Static_assert(RIO_RULE_COUNT <= 64, "a rio_rule_set has a bit for each rule");

typedef enum rio_certainty { RIO_LIKELY, RIO_CERTAIN } rio_certainty;

/* An edit before it is given a line and a column. */
typedef struct rio_change {
  rio_span span;
  const char *text;
  struct rio_change *next; /* further on in the text */
} rio_change;

typedef struct rio_kept_finding {
  rio_finding finding;
  rio_change *changes; /* that mend it, or NULL */
  const char *title;   /* of those */
  rio_certainty certainty;
  rio_severity severity; /* its rule's, unless the rule has raised it */
  int program_line;      /* or -1 */
  uint32_t order;        /* in which it was found, which settles ties in the sort */
} rio_kept_finding;

/* What the program does with a variable or an array, anywhere in it. */
typedef struct rio_symbol {
  const rio_statement *reader, *writer; /* the first of each, or NULL */
  rio_span read;                        /* where `reader` names it */
  /* Of an array, its largest DM. It is 0 with no DM, and RIO_ABSENT if one is not a constant. */
  uint32_t length;
  uint32_t held; /* the elements that it takes now; for a variable, 1 */
  bool given;    /* by the host, or perhaps by a statement that could not be read */
  bool updated;  /* set, but only from itself */
} rio_symbol;

/* Variables and arrays have a table each, since one name may be both. */
typedef struct rio_symbol_table {
  rio_names names;
  RIO_LIST(rio_symbol) list;  /* by the name's index */
  int held;                   /* names in use, as the program is read from top to bottom */
  int64_t elements;           /* that those names take */
  RIO_LIST(uint32_t) holders; /* every symbol that has been held since the last `DA *` */
} rio_symbol_table;

typedef struct rio_checker {
  const rio_check_job *job;
  rio_heap *heap;
  const rio_language *language;
  const rio_model *model;

  /* What is being checked. */
  const rio_listing *listing; /* NULL for a terminal line */
  rio_input input;            /* the files or the line, which spans point into */
  const rio_labels *labels;   /* the tree's, or for a terminal line the controller's */
  rio_tree tree;
  const rio_statement *statement; /* the one being judged, or NULL */

  /* What has been learned. */
  rio_symbol_table variables, arrays;
  rio_usage usage;
  bool abandoned;     /* the parser stopped short */
  bool blocks_unsure; /* a misspelled IF, ELSE or ENDIF has been reported */

  /* What is to be told. */
  RIO_LIST(rio_kept_finding) findings;
  rio_arena words;               /* their messages and fixes */
  rio_rule_set allowed;          /* the rules that are silent everywhere */
  rio_rule_set *allowed_by_line; /* for each line of the files; NULL until a directive needs it */
  int64_t budget;                /* what is left for hints */
} rio_checker;

/* ---- Findings (findings.c) ------------------------------------------------------------------- */

/* The user's text, with its backtick groups joined. */
rio_text rioA_quote(const rio_checker *c, rio_span span);

/* The line of the user's file that an offset is on, from 1. Only for a program. */
int rioA_line_of(const rio_checker *c, uint32_t offset);

/* Each keeps a finding about the present statement, and copies its texts. An empty or NULL fix is
 * none. The result lasts until the next finding, and is NULL if memory ran out. */
rio_kept_finding *rioA_keep(rio_checker *c, const rio_finding *finding);
rio_kept_finding *rioA_flag(rio_checker *c, rio_rule_id rule, rio_error code, rio_span span,
                            const char *fix, const char *format, ...) RIO_PRINTF(6, 7);

/* Says that `text` in place of the span would mend a finding, which may be NULL. Nothing is offered
 * for a span that goes over a line's end. */
void rioA_offer(rio_checker *c, rio_kept_finding *kept, rio_certainty certainty, rio_span span,
                const char *text);

/* Gives the host the findings that are not allowed, in the order of the text, and counts them. */
void rioA_deliver(rio_checker *c);

/* directives.c: acts on the `REM riovm:` lines. It must come before the rules. */
void rioA_read_directives(rio_checker *c);

/* ---- Names and constants (symbols.c) --------------------------------------------------------- */

/* Adds the name if it is new. The result lasts until the next is added. NULL if memory ran out. */
rio_symbol *rioA_symbol_for(rio_checker *c, rio_symbol_table *table, rio_name name);
const rio_symbol *rioA_symbol_find(const rio_symbol_table *table, rio_name name);
void rioA_symbol_table_free(rio_heap *heap, rio_symbol_table *table);

/* Notes every array's length beforehand, since a DM may stand below the code that uses it. */
void rioA_find_dimensions(rio_checker *c);

/* An array's length, or RIO_ABSENT if it is not known. No index is as large as that. */
uint32_t rioA_known_length(const rio_checker *c, rio_name array);

/* Each notes what the present statement does with a name, and reports a limit of the model that it
 * passes. `from_itself` is for `n=n+1`, which gives `n` no first value. */
void rioA_note_read(rio_checker *c, rio_symbol_table *table, const rio_node *node);
void rioA_note_set(rio_checker *c, const rio_node *variable, bool from_itself);
void rioA_note_dimension(rio_checker *c, const rio_node *array);
void rioA_note_disposal(rio_checker *c, const rio_node *node);

/* Takes a name to be set from outside the program, whether as a variable or as an array. */
void rioA_note_given(rio_checker *c, rio_name name);

/* Gives a field as a whole number, or `absent` if it is left out. False if it is not a constant, or
 * if the statement is at fault. */
bool rioA_known_field(const rio_checker *c, const rio_statement *statement, int position,
                      int32_t absent, int32_t *value);

#endif
