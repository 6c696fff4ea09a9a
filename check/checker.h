/* What the checker's own files share: its state, its findings and its names. The rules are in
 * rules/, and graph.h and hints.h have what only some of them need. A rio_checker makes one pass
 * over one text, and review/ decides which passes are made and tells the host.
 *
 * No rule returns a status. If memory runs out it does less, and the heap says so afterwards. */
#ifndef RIO_CHECK_CHECKER_H
#define RIO_CHECK_CHECKER_H

#include "check/check.h"
#include "check/text.h"
#include "core/sort.h"

typedef uint64_t rio_rule_set;
#define RIO_RULE_BIT(rule) (UINT64_C(1) << (rule))
_Static_assert(RIO_RULE_COUNT <= 64, "a rio_rule_set has a bit for each rule");

/* In bytes. A larger program is read a statement at a time, and so has no graph. It is offered no
 * edits either, since each is tried on a copy. */
enum { RIO_LARGE_PROGRAM = 1 << 20 };

/* Each rule has a cap of its own, so that no number of one mistake hides another. */
enum { RIO_MOST_OF_A_RULE = 10000 };

/* About a thousand hints, or a tenth of a second. */
enum { RIO_HINT_BUDGET = 1000000 };

typedef enum rio_certainty { RIO_LIKELY, RIO_CERTAIN } rio_certainty;

/* An edit before it is given a line and a column. A NULL text is none. */
typedef struct rio_change {
  rio_span span;
  const char *text;
} rio_change;

/* Whether two spans cannot both be edited: they overlap, or both insert in one place. */
static inline bool rioA_spans_clash(rio_span a, rio_span b) {
  return (a.begin < b.end && b.begin < a.end) || (a.begin == b.begin && a.end == b.end);
}

/* Causes that need no rioA_cause_of. The findings of a list share a message, which counts them. */
enum { RIO_ONE_CAUSE = 1, RIO_ONE_LIST = 2 };

typedef struct rio_kept_finding {
  rio_finding finding;
  rio_severity severity; /* its rule's, unless the rule has raised it */
  rio_span statement;    /* that it is about, or else its own span */
  int program_line;      /* or -1 */
  uint32_t order;        /* in which it was found, which settles ties in a sort */
  uint64_t cause;        /* if not 0, its rule's findings with the same one are told as one */
  rio_change change;     /* that mends it */
  const char *title;     /* of that */
  rio_certainty certainty;
  uint64_t key; /* for whoever is gathering findings, to tell them apart by */
  /* The rest is filled in once the rules are done. */
  int line;       /* of the text that was checked, from 1 */
  uint32_t group; /* 0 if it is told alone, or else one more than the order of its group's first */
  bool is_mended; /* the last pass read the text with its change made */
  bool is_second; /* its statement had been mended already, so its change may not do by itself */
} rio_kept_finding;

typedef RIO_LIST(rio_kept_finding) rio_findings;

/* What the program does with a variable or an array, anywhere in it. */
typedef struct rio_symbol {
  uint32_t reads, writes;
  uint32_t stretch;     /* that has its first write */
  rio_statement reader; /* the first, without its nodes */
  rio_span read;        /* where that names it */
  /* Of an array, its largest DM. It is 0 with no DM, and RIO_ABSENT if one is not a constant. */
  uint32_t length;
  uint32_t held; /* the elements that it takes now; for a variable, 1 */
  bool given;    /* by the host, or perhaps by a statement that could not be read */
  bool updated;  /* set from itself, which does not count among `writes` */
} rio_symbol;

static inline bool rioA_is_set(const rio_symbol *symbol) {
  return symbol && (symbol->writes > 0 || symbol->given);
}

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
  rio_listing download;
  const rio_listing *listing; /* that, or NULL for a terminal line */
  rio_input input;            /* the files or the line, which spans point into */
  const rio_labels *labels;   /* the tree's, or for a terminal line the controller's */
  rio_tree tree;
  const rio_statement *statement; /* the one being judged, or NULL */

  /* What has been learned. */
  rio_symbol_table variables, arrays;
  rio_usage usage;
  uint32_t stretch;         /* counts the runs of statements that no label, jump or wait parts */
  uint32_t letters;         /* all that its commands name, as in a statement */
  rio_names spoiled_labels; /* whose definitions are at fault, cut to the length of a name */
  bool abandoned;           /* the parser stopped short */
  bool blocks_unsure;       /* a misspelled IF, ELSE or ENDIF has been reported */

  /* What is to be told. */
  rio_findings findings;
  uint16_t kept[RIO_RULE_COUNT];  /* how many each rule has made */
  rio_arena *words;               /* their messages and fixes */
  rio_rule_set allowed;           /* the rules that are silent everywhere */
  rio_rule_set *allowed_by_line;  /* for each line of the files; NULL until a directive needs it */
  int64_t budget;                 /* what is left for hints */
  rio_names missing_labels;       /* for which a near label has been sought */
  RIO_LIST(rio_name) near_labels; /* by the missing one's index; 0 if none is near */
} rio_checker;

/* ---- A pass (check.c) ------------------------------------------------------------------------ */

/* The findings' texts go in `words`, and so outlast the pass. */
void rioA_begin_pass(rio_checker *c, const rio_check_job *job, rio_arena *words);
void rioA_end_pass(rio_checker *c);

/* Each leaves the findings that are not allowed, in the order of the text. `verbatim` is as for a
 * download. */
void rioA_judge_source(rio_checker *c, const rio_source *source, bool verbatim);
void rioA_judge_line(rio_checker *c, const char *line, const rio_surroundings *surroundings);

/* ---- Findings (findings.c) ------------------------------------------------------------------- */

/* The user's text, with its backtick groups joined. */
rio_text rioA_quote(const rio_checker *c, rio_span span);

/* The line of the user's file that an offset is on, from 1. Only for a program. */
int rioA_line_of(const rio_checker *c, uint32_t offset);

/* The span of that line, without its line end. */
rio_span rioA_line_around(const rio_checker *c, uint32_t offset);

/* A copy of a text, or an empty one if memory ran out. */
const char *rioA_save(rio_arena *words, const char *text);

/* A finding's `cause`, which is the same for the same text. */
uint64_t rioA_cause_of(const char *text);

/* Each keeps a finding about the present statement, and copies its texts. An empty or NULL fix is
 * none. The result lasts until the next finding, and is NULL if it was not kept. */
rio_kept_finding *rioA_keep(rio_checker *c, const rio_finding *finding);
rio_kept_finding *rioA_flag(rio_checker *c, rio_rule_id rule, rio_error code, rio_span span,
                            const char *fix, const char *format, ...) RIO_PRINTF(6, 7);

/* Says that `text` in place of the span would mend a finding, which may be NULL. Nothing is offered
 * for a span that goes over a line's end. */
void rioA_offer(rio_checker *c, rio_kept_finding *kept, rio_certainty certainty, rio_span span,
                const char *text);

/* Whether a directive silences a rule there. Only a rule that sums up several places need ask. */
bool rioA_is_allowed(const rio_checker *c, rio_rule_id rule, rio_span span);

/* The rio_ordering of findings by their places. */
bool rioA_is_earlier(const void *first, const void *second);

/* Sorts the findings, and drops those that are allowed. */
void rioA_settle_findings(rio_checker *c);

/* directives.c: acts on the `REM riovm:` lines. It must come before the rules. */
void rioA_read_directives(rio_checker *c);

/* ---- Names and constants (symbols.c) --------------------------------------------------------- */

/* Adds the name if it is new. The result lasts until the next is added. NULL if memory ran out, or
 * if the table has far more names than any model holds. */
rio_symbol *rioA_symbol_for(rio_checker *c, rio_symbol_table *table, rio_name name);
const rio_symbol *rioA_symbol_find(const rio_symbol_table *table, rio_name name);
void rioA_symbol_table_free(rio_heap *heap, rio_symbol_table *table);

/* Notes the lengths that a DM gives. It is shown every statement beforehand, since a DM may stand
 * below the code that uses it. */
void rioA_find_dimensions(rio_checker *c, const rio_statement *statement);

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
