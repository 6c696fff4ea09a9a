/* What the parser's own files share while they build one statement. statement.c reads its start,
 * and hands the rest to the grammar. The grammar takes its tokens from syntax.c and its actions
 * from nodes.c. Then fields.c holds the result to the command's row. */
#ifndef RIO_PARSER_BUILDER_H
#define RIO_PARSER_BUILDER_H

#include "core/compiler.h"
#include "lexer/token.h"
#include "parser/parse.h"

typedef struct rio_builder {
  rio_parser *parser;
  rio_input input; /* the parser's text, with its length */
  const rio_model *model;
  rio_statement *statement;       /* the one being built */
  const rio_command_row *command; /* or NULL */
  rio_lexeme token, previous;     /* the two that the grammar was last given */
  bool has_index;                 /* its first field was written in brackets, as in `ET[3]=` */
  rio_node spare;                 /* stands in for a node when memory runs out */
} rio_builder;

/* A list of fields, with its last so that adding is quick. */
typedef struct rio_node_list {
  rio_node *first, *last;
} rio_node_list;

/* ---- Faults, and the grammar's actions (nodes.c) --------------------------------------------- */

/* Only a statement's first fault is kept, so no action needs to stop for one. */
void rioP_fault(rio_builder *b, rio_rule_id rule, rio_error code, rio_span span, const char *format,
                ...) RIO_PRINTF(5, 6);

/* A token counts bytes of the line being parsed. Its span counts those of the user's files. */
rio_span rioP_span_of(const rio_builder *b, rio_lexeme token);

static inline rio_span rioP_span_between(const rio_builder *b, uint32_t begin, uint32_t end) {
  return rioP_span_of(b, (rio_lexeme){.begin = begin, .end = end});
}

static inline uint32_t rioP_skip_blanks(const char *text, uint32_t offset) {
  while (rioL_is_blank(text[offset])) offset++;
  return offset;
}

/* A zeroed node. No action gives NULL: without memory, the statement is at fault and the node is
 * the builder's spare. */
rio_node *rioP_node_new(rio_builder *b, rio_node_kind kind, rio_lexeme token);

/* The node for a token that stands alone, with its word looked up. */
rio_node *rioP_node_leaf(rio_builder *b, rio_lexeme token);

/* `name[index]`, where `name` may also be a function, a local or `*`. `index` is NULL for `[]`. */
rio_node *rioP_node_indexed(rio_builder *b, rio_lexeme name, rio_node *index, rio_lexeme close);

/* These two may give back the node that they were given, changed. */
rio_node *rioP_node_signed(rio_builder *b, rio_lexeme sign, rio_node *term);
rio_node *rioP_node_bracketed(rio_builder *b, rio_lexeme open, rio_node *inner, rio_lexeme close);

rio_node *rioP_node_binary(rio_builder *b, rio_node *left, rio_lexeme op, rio_node *right);
rio_node *rioP_node_reference(rio_builder *b, rio_lexeme ampersand, rio_lexeme name);

/* A copy of part of the line, for a command that reads its own text. */
rio_node *rioP_node_raw(rio_builder *b, uint32_t begin, uint32_t end);

/* A node with `left` as its child, whose span covers both that and the token. */
rio_node *rioP_node_around(rio_builder *b, rio_node_kind kind, rio_node *left, rio_lexeme token);

/* The list must have a first node already. */
rio_node_list rioP_node_append(rio_node_list list, char separator, rio_node *node);

/* The grammar takes a keyword such as TIME wherever it takes a name. This refuses one that stands
 * where something is to be stored. */
void rioP_require_place(rio_builder *b, const rio_node *node, rio_lexeme name);

/* ---- Letters (letters.c) --------------------------------------------------------------------- */

/* Gives the bit for the letter at `text` and sets its length, which is 2 for `~a`. Gives 0 if the
 * command could never take it. */
uint32_t rioP_read_letter(const rio_model *model, const rio_command_row *command, const char *text,
                          uint32_t *length);

/* Each reads from the parser's offset. `end` is the statement's. */
void rioP_read_mask(rio_builder *b, uint32_t end);    /* BG AB */
void rioP_read_masters(rio_builder *b, uint32_t end); /* GA ,CA and EA A */
bool rioP_read_assigned_letter(rio_builder *b);       /* the `m=` of `XXm=`, if it is there */

/* ---- The grammar (grammar.y) ----------------------------------------------------------------- */

typedef enum rio_goal { RIO_GOAL_FIELDS, RIO_GOAL_ASSIGNMENT, RIO_GOAL_EXPRESSION } rio_goal;

/* Reads from the parser's offset to the end of the statement, even past a fault, and sets the
 * statement's `target` and `fields`. */
void rioP_run_grammar(rio_builder *b, rio_goal goal);

/* ---- Tokens for the grammar (syntax.c) ------------------------------------------------------- */

/* The open brackets of one kind. */
typedef struct rio_nesting {
  int depth;
  rio_lexeme outermost; /* the first bracket that is still open */
} rio_nesting;

/* What has been fed to the grammar so far. All zeroes is the start of a statement. */
typedef struct rio_feed {
  rio_nesting parentheses, brackets;
  rio_token_kind last;
  bool is_past_index;
} rio_feed;

/* The next token, with the commas that the command implies. One that the grammar has no terminal
 * for puts the statement at fault. */
rio_lexeme rioP_next_token(rio_builder *b, rio_feed *feed);

/* Says why the grammar could not take `b->token` after `b->previous`. */
void rioP_syntax_fault(rio_builder *b);

/* ---- Fields (fields.c) ----------------------------------------------------------------------- */

/* Gives each field of a command its position, and judges their number and kinds. */
void rioP_place_fields(rio_builder *b);

/* Refuses a text that is too long for its field. */
void rioP_check_text(rio_builder *b, const rio_field *field, const rio_node *node);

/* A token's text, for "%.*s". */
#define RIO_LEXEME_TEXT(b, token)                                                                  \
  (int)((token).end - (token).begin), (b)->parser->text + (token).begin

#endif
