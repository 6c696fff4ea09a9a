/* Cuts one program line or terminal line into tokens. */
#ifndef RIO_LEXER_TOKEN_H
#define RIO_LEXER_TOKEN_H

#include "core/number.h"

/* The tokens that the grammar knows. */
#define RIO_TOKENS(TOKEN)                                                                          \
  TOKEN(NUMBER)                                                                                    \
  TOKEN(STRING)                                                                                    \
  TOKEN(NAME)                                                                                      \
  TOKEN(LABEL)    /* #name */                                                                      \
  TOKEN(OPERAND)  /* _TI0 */                                                                       \
  TOKEN(FUNCTION) /* @SIN */                                                                       \
  TOKEN(LOCAL)    /* ^a */                                                                         \
  TOKEN(AXIS)     /* ~a */                                                                         \
  TOKEN(FORMAT)   /* {F4.2} */                                                                     \
  TOKEN(SIGN)     /* + - */                                                                        \
  TOKEN(STAR)                                                                                      \
  TOKEN(AMPERSAND)                                                                                 \
  TOKEN(EQUALS)                                                                                    \
  TOKEN(OPERATOR) /* the others */                                                                 \
  TOKEN(OPEN)                                                                                      \
  TOKEN(CLOSE)                                                                                     \
  TOKEN(OPEN_SQUARE)                                                                               \
  TOKEN(CLOSE_SQUARE)                                                                              \
  TOKEN(COMMA)                                                                                     \
  TOKEN(QUERY)

typedef enum rio_token_kind {
  RIO_TOKEN_END, /* a semicolon, or the end of the line */
#define TOKEN(name) RIO_TOKEN_##name,
  RIO_TOKENS(TOKEN)
#undef TOKEN
      RIO_TOKEN_OPEN_STRING, /* a quote with no partner */
  RIO_TOKEN_OPEN_FORMAT,
  RIO_TOKEN_STRAY /* one character that starts no token */
} rio_token_kind;

typedef struct rio_token {
  rio_token_kind kind;
  rio_operator op;
  uint32_t begin, end; /* offsets in the line */
} rio_token;

/* The token at or after `offset`. The line ends in a NUL, and holds no other. */
rio_token rio_scan(const char *line, uint32_t offset);

/* How a statement starts, which decides how the rest of it is read. */
typedef enum rio_opening {
  RIO_OPENS_NOTHING,
  RIO_OPENS_COMMENT, /* the token is all of it */
  RIO_OPENS_LABEL,
  RIO_OPENS_ELSE,
  RIO_OPENS_ENDIF,
  RIO_OPENS_REVISION,
  RIO_OPENS_MASTER_RESET,
  RIO_OPENS_LOCK,
  RIO_OPENS_ASSIGNMENT, /* the token is the name that an `=` follows, perhaps after an index */
  RIO_OPENS_WORD        /* a command, if its first two characters are a mnemonic */
} rio_opening;

rio_opening rio_scan_opening(const char *line, uint32_t offset, rio_token *token);

#endif
