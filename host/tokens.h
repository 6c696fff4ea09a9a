/* Questions about text in the controller's language. They are put to the library's lexer, which is
 * the only code that knows about quotes, comments and where statements begin. */
#ifndef HOST_TOKENS_H
#define HOST_TOKENS_H

#include <riovm.h>

#include "host/text.h"

/* A lexer at the start of a NUL-terminated line, as a terminal would read it. */
rio_lexer lex_line(const char *line);

/* Like rio_lexer_next, but it passes over blanks and gives a continued token once. */
const rio_token *next_token(rio_lexer *lexer);

bool token_is(const rio_token *token, rio_token_kind kind, const char *spelling);

/* Whether a token is an operand with this start, as `_TI0` is for "_TI". */
bool token_is_operand(const rio_token *token, const char *start);

/* Whether it is a string or a comment of any kind, and so holds no code. */
bool token_is_prose(const rio_token *token);

/* Each says whether the test holds for some token. An expression is not read as a line is, where
 * `TIME>5` would begin with the command TI. */
typedef bool token_test(const rio_token *token);
bool line_has(const char *line, token_test *test);
bool expression_has(const char *expression, token_test *test);

bool line_has_token(const char *line, rio_token_kind kind, const char *spelling);

/* After an opening bracket or parenthesis, moves on past the one that closes it, and gives that
 * token. It is RIO_TOKEN_END if the text ends first. */
const rio_token *skip_group(rio_lexer *lexer);

/* Whether the line begins with `name=` or `name[...]=`, and so sets or asks, though it would also
 * read as a comparison. */
bool line_is_assignment(const char *line);

/* Sets `out` to a line of the loaded program, with the lines that backticks join to it. Returns the
 * number of the next line, or -1 if there is no line `first`. */
int read_joined_line(rio_vm *vm, int first, text_buffer *out);

#endif
