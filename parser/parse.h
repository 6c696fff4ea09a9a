/* From lines to the tree. The device finds a bad statement only when it gets there, so a statement
 * is parsed on its own, and whatever is wrong with it stays with it as its fault. */
#ifndef RIO_PARSER_PARSE_H
#define RIO_PARSER_PARSE_H

#include "lexer/source/listing.h"
#include "parser/tree.h"

/* In bytes: twice the widest line. It bounds the depth of every tree. */
enum { RIO_LONGEST_STATEMENT = 2 * RIO_MAX_WIDTH };

/* Text with this many faults is no program, and the rest of it is not read. */
enum { RIO_MOST_FAULTS = 50000 };

/* Fills a zeroed tree, which must be freed whatever the result. Its spans are offsets in the
 * listing's files. The faults that stop a download (61, 62 and RIO_MOST_FAULTS) are also reported,
 * and make the result RIO_REFUSED. */
rio_status rioP_parse_program(rio_tree *tree, rio_heap *heap, const rio_language *language,
                              const rio_listing *listing, rio_reporter reporter);

typedef void rio_statement_fn(void *self, const rio_statement *statement);

/* The same for a program whose tree would be too large. Each statement is shown to `visit`, whose
 * `self` is the reporter's. The tree then keeps only those at fault, and without their nodes the
 * parts of blocks that do not pair up. */
rio_status rioP_parse_outline(rio_tree *tree, rio_heap *heap, const rio_language *language,
                              const rio_listing *listing, rio_reporter reporter,
                              rio_statement_fn *visit);

/* One line that is being parsed. */
typedef struct rio_parser {
  const rio_language *language;
  const rio_labels *labels; /* those that the line may name */
  rio_arena *arena;         /* if it fails, statements come out at fault and its heap says why */
  const char *text;         /* ends in a NUL */
  uint32_t offset;          /* of what has not been read */
  const uint32_t *origins;  /* for each byte, the offset that spans should give; NULL for its own */
  bool in_program;          /* or else at the terminal; some commands work in only one of the two */
} rio_parser;

/* Reads the next statement, and moves past it even if it is at fault. False if none is left. Its
 * nodes and its fault are in the arena, and do not point into the text. */
bool rioP_parse_statement(rio_parser *parser, rio_statement *statement);

/* The same for a caller that knows the text's length, which saves measuring a long line anew for
 * each of its statements. */
bool rioP_parse_within(rio_parser *parser, uint32_t length, rio_statement *statement);

/* Reads all the text as one expression, which becomes the statement's `fields`. */
void rioP_parse_expression(rio_parser *parser, rio_statement *statement);

#endif
