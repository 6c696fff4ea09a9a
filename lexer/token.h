/* The lexer, which is the only code that knows about quotes, comments and backticks.
 *
 * It has three parts, each built on the one before:
 *
 *   context.c   says whether a byte is code, string or comment, and so where statements end;
 *   scanner.re  reads one lexeme of a statement, and is what the parser calls;
 *   stream.c    gives every token of a text in turn, layout included, and loses no byte.
 *
 * Nothing here allocates or fails, and no text needs a NUL at its end. The kinds of token and the
 * RIO_LEX_ options are public, and are described in <riovm.h>. */
#ifndef RIO_LEXER_TOKEN_H
#define RIO_LEXER_TOKEN_H

#include "core/finding.h"
#include "core/number.h"

/* A text to be read. Offsets and spans count bytes from `text`. */
typedef struct rio_input {
  const char *text;
  uint32_t length;
  unsigned options; /* RIO_LEX_ bits; 0 suits a terminal line, or one that has been joined */
} rio_input;

/* A NUL-terminated terminal line or statement. */
rio_input rioL_line_input(const char *line);

static inline bool rioL_is_blank(char c) { return c == ' ' || c == '\t'; }
static inline bool rioL_is_line_end(char c) { return c == '\n' || c == '\r'; }
static inline bool rioL_is_upper(char c) { return c >= 'A' && c <= 'Z'; }
static inline bool rioL_is_lower(char c) { return c >= 'a' && c <= 'z'; }
static inline bool rioL_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool rioL_is_word(char c) {
  return rioL_is_upper(c) || rioL_is_lower(c) || rioL_is_digit(c) || c == '_';
}

/* ---- Statements (context.c) ------------------------------------------------------------------ */

/* What the text so far makes of the next byte. */
typedef enum rio_context {
  RIO_CONTEXT_START,   /* no statement has begun */
  RIO_CONTEXT_AFTER_N, /* the statement so far is `N`, which may become NO */
  RIO_CONTEXT_CODE,
  RIO_CONTEXT_STRING,
  RIO_CONTEXT_PROSE,  /* a comment that a semicolon ends: NO, or a `'` in mid-statement */
  RIO_CONTEXT_COMMENT /* a `'` comment, which only the line's end ends */
} rio_context;

/* The context after more text. A text may be given in any pieces, less its continuations. */
rio_context rioL_context_after(rio_context context, const char *text, size_t length);

/* Whether a semicolon is plain text in this context, and so does not end the statement. */
static inline bool rioL_hides_semicolon(rio_context context) {
  return context == RIO_CONTEXT_STRING || context == RIO_CONTEXT_COMMENT;
}

/* Whether a `;` would end the statement, if it were typed after this much of a line. */
bool rioL_semicolon_ends(const char *typed, size_t length);

/* The next byte of code from `offset` that is not a blank, or LF if the text has no more. */
char rioL_next_byte(const rio_input *input, uint32_t offset);

/* The statement that begins at `offset`, or after the blanks there. The span runs from its first
 * token to its last, and is empty if a semicolon or the line's end comes first. */
rio_span rioL_statement_at(const rio_input *input, uint32_t offset);

/* Copies a span, which starts in `context`, without its continuations. It stops at the line's end
 * or when `size` is used up, and adds a NUL. Returns the length. */
uint32_t rioL_spell(const rio_input *input, rio_span span, rio_context context, char *spelling,
                    size_t size);

/* ---- Lines that the download tool keeps from the controller (cursor.c) ----------------------- */

/* Whether a file's first two lines start with `##`, which turns the preprocessor on. */
bool rioL_is_preprocessed(const char *text, size_t length);

/* RIO_TOKEN_REMARK or RIO_TOKEN_DIRECTIVE if the whole of the line that starts at `offset` is one,
 * after any blanks. Otherwise RIO_TOKEN_END. */
rio_token_kind rioL_dropped_line(const rio_input *input, uint32_t offset);

/* Whether a `//` remark begins at `offset`, given that this is not inside a string. */
bool rioL_begins_remark(const rio_input *input, uint32_t offset);

/* ---- Lexemes (scanner.re) -------------------------------------------------------------------- */

/* A token as the library passes it about. One from the scanner is whole, and so may have
 * continuations inside it. One from a stream is a piece that has none. */
typedef struct rio_lexeme {
  rio_token_kind kind;
  rio_operator op; /* of a RIO_TOKEN_OPERATOR */
  uint32_t begin, end;
} rio_lexeme;

/* Whether tokens of this kind make up statements, as layout and remarks do not. */
static inline bool rioL_is_in_statement(rio_token_kind kind) { return kind >= RIO_TOKEN_COMMENT; }

static inline bool rioL_ends_statement(rio_token_kind kind) {
  return kind == RIO_TOKEN_SEMICOLON || kind == RIO_TOKEN_LINE_END || kind == RIO_TOKEN_END;
}

static inline bool rioL_is_string(rio_token_kind kind) {
  return kind == RIO_TOKEN_STRING || kind == RIO_TOKEN_UNCLOSED_STRING;
}

static inline bool rioL_is_comment(rio_token_kind kind) {
  return kind == RIO_TOKEN_COMMENT || kind == RIO_TOKEN_LATE_COMMENT;
}

/* Whether a lexeme is a `'` comment, as opposed to a NO comment or to none. */
static inline bool rioL_runs_to_line_end(const rio_input *input, rio_lexeme lexeme) {
  return lexeme.kind == RIO_TOKEN_COMMENT && input->text[lexeme.begin] == '\'';
}

/* The next lexeme in mid-statement, after any blanks. Where the statement ends, it is an empty
 * RIO_TOKEN_END. */
rio_lexeme rioL_scan(const rio_input *input, uint32_t offset);

/* How a statement starts, which decides how the rest of it is read. */
typedef enum rio_opening {
  RIO_OPENS_NOTHING, /* the statement is empty */
  RIO_OPENS_COMMENT, /* the lexeme is all of it */
  RIO_OPENS_LABEL,   /* the lexeme runs to a blank, whether or not it is a valid label */
  RIO_OPENS_ELSE,
  RIO_OPENS_ENDIF,
  RIO_OPENS_REVISION,
  RIO_OPENS_MASTER_RESET,
  RIO_OPENS_LOCK,
  RIO_OPENS_ASSIGNMENT, /* the lexeme is the name that an `=` follows, perhaps after an index */
  RIO_OPENS_WORD        /* a command, if its first two characters are a mnemonic */
} rio_opening;

/* Reads the first lexeme of a statement, after any blanks. A word is given whole, since only the
 * model's table of commands can tell whether to split it. */
rio_opening rioL_scan_opening(const rio_input *input, uint32_t offset, rio_lexeme *first);

/* The same lexeme as well as it can be told with no model: a word that looks like a command is cut
 * down to its mnemonic. */
rio_lexeme rioL_scan_first(const rio_input *input, uint32_t offset);

/* ---- Every token of a text (stream.c) -------------------------------------------------------- */

typedef struct rio_stream {
  rio_input input;
  uint32_t offset;       /* of the next token */
  rio_lexeme whole;      /* the latest lexeme of a statement, of which pieces may be left */
  uint32_t splice_end;   /* where the statement goes on after the latest backtick */
  bool in_statement;     /* one has begun, and has not ended */
  bool begins_statement; /* the token last given did */
} rio_stream;

/* A stream from `offset`, which must not be inside a statement. */
static inline rio_stream rioL_stream_at(rio_input input, uint32_t offset) {
  return (rio_stream){.input = input, .offset = offset};
}

/* The next token, and after the last an empty RIO_TOKEN_END. */
rio_lexeme rioL_stream_next(rio_stream *stream);

/* Whether the token last given joins two lines, and so is not in the text that the controller
 * reads: a continuation, the indent after it, or a REM line that comes between. */
static inline bool rioL_stream_in_splice(const rio_stream *stream) {
  return stream->offset <= stream->splice_end;
}

/* Overwrites each string and comment of a NUL-terminated line, quotes and all, with one of these
 * bytes. What is left is its code, each byte where it was, for the C library to search. */
enum { RIO_MASKED_STRING = '\1', RIO_MASKED_COMMENT = '\2' };
void rioL_mask(char *line);

#endif
