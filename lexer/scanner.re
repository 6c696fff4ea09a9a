/* The scanner, which reads one lexeme. A mnemonic needs no space after it, so the start of a
 * statement has rules of its own: no longest-match rule could tell `WTpause` from `ENABLED=1`.
 *
 * The rules match only the opening of a string or a comment, and context.c finds its end. No other
 * rule may match a quote, an apostrophe, a semicolon or a line end, or the two would disagree. */
#include "lexer/cursor.h"

/* re2c reads through a rio_cursor, which checks the text's length and steps over splices. */
#define YYPEEK() ((unsigned char)rioL_peek(&cursor, RIO_CONTEXT_CODE))
#define YYSKIP() rioL_take(&cursor)
#define YYBACKUP() (marker = cursor.taken)
#define YYRESTORE() (cursor.taken = marker)

/*!re2c
  re2c:flags:input = custom;
  re2c:define:YYCTYPE = "unsigned char";
  re2c:yyfill:enable = 0;

  end     = [;\r\n];
  blank   = [ \t];
  plain   = [^] \ end \ ["'];
  digit   = [0-9];
  hex     = [0-9A-Fa-f];
  letter  = [A-Za-z];
  inner   = letter | digit | "_";
  name    = letter inner*;
  local   = "^" [a-h];
  axis    = "~" [a-h];
  decimal = digit+ ("." digit*)? | "." digit+;
  style   = plain \ "}";
*/

/* What has been taken since `start`. */
#define LEXEME(kind) ((rio_lexeme){RIO_TOKEN_##kind, 0, start, cursor.taken})
#define OPERATOR(op) ((rio_lexeme){RIO_TOKEN_OPERATOR, op, start, cursor.taken})

/* Takes the rest of a string or a comment whose opening has been matched. */
static rio_lexeme text_run(rio_cursor cursor, uint32_t start, rio_context context,
                           rio_token_kind kind) {
  bool is_closed = rioL_take_text_run(&cursor, context);
  if (kind == RIO_TOKEN_STRING && !is_closed) kind = RIO_TOKEN_UNCLOSED_STRING;
  return (rio_lexeme){kind, 0, start, cursor.taken};
}

rio_lexeme rioL_scan(const rio_input *input, uint32_t offset) {
  rio_cursor cursor = {.input = input, .taken = offset};
  rioL_take_blanks(&cursor);
  uint32_t start = cursor.taken, marker = start;
  /*!re2c
    end                          { return (rio_lexeme){RIO_TOKEN_END, 0, start, start}; }
    ["]                          { return text_run(cursor, start, RIO_CONTEXT_STRING, RIO_TOKEN_STRING); }
    "'"                          { return text_run(cursor, start, RIO_CONTEXT_PROSE, RIO_TOKEN_LATE_COMMENT); }
    decimal                      { return LEXEME(NUMBER); }
    "$" (hex+ ("." hex*)? | "." hex+) { return LEXEME(NUMBER); }
    "{" style* "}"               { return LEXEME(FORMATTER); }
    "{" (style* (style \ blank))? { return LEXEME(UNCLOSED_FORMATTER); }
    name                         { return LEXEME(NAME); }
    "#" inner+                   { return LEXEME(LABEL); }
    "_" inner+ (axis digit?)?    { return LEXEME(OPERAND); }
    "_"? "@" letter+             { return LEXEME(FUNCTION); }
    local                        { return LEXEME(LOCAL); }
    axis                         { return LEXEME(AXIS); }
    "+"                          { return OPERATOR(RIO_ADD); }
    "-"                          { return OPERATOR(RIO_SUB); }
    "*"                          { return OPERATOR(RIO_MUL); }
    "/"                          { return OPERATOR(RIO_DIV); }
    "%"                          { return OPERATOR(RIO_MOD); }
    "&"                          { return OPERATOR(RIO_AND); }
    "|"                          { return OPERATOR(RIO_OR); }
    "=" | "=="                   { return OPERATOR(RIO_EQ); }
    "<"                          { return OPERATOR(RIO_LT); }
    ">"                          { return OPERATOR(RIO_GT); }
    "<="                         { return OPERATOR(RIO_LE); }
    ">="                         { return OPERATOR(RIO_GE); }
    "<>"                         { return OPERATOR(RIO_NE); }
    "("                          { return LEXEME(LEFT_PAREN); }
    ")"                          { return LEXEME(RIGHT_PAREN); }
    "["                          { return LEXEME(LEFT_BRACKET); }
    "]"                          { return LEXEME(RIGHT_BRACKET); }
    ","                          { return LEXEME(COMMA); }
    "?"                          { return LEXEME(QUERY); }
    [\xC0-\xFF] [\x80-\xBF]{1,3} { return LEXEME(STRAY); }
    *                            { return LEXEME(STRAY); }
  */
}

/* Whether an `=` comes next, perhaps after an index. Brackets nest, so this is beyond re2c. */
static bool is_assigned(rio_cursor cursor) {
  char next = rioL_take_blanks(&cursor);
  for (uint32_t depth = 0; next == '[' || depth > 0; next = rioL_take_blanks(&cursor)) {
    rio_lexeme lexeme = rioL_scan(cursor.input, cursor.taken);
    if (lexeme.kind == RIO_TOKEN_END) return false;
    if (lexeme.kind == RIO_TOKEN_LEFT_BRACKET) depth++;
    if (lexeme.kind == RIO_TOKEN_RIGHT_BRACKET) depth--;
    cursor.taken = lexeme.end;
  }
  return next == '=';
}

#define OPENS(opening, lexeme)                                                                     \
  do {                                                                                             \
    *first = lexeme;                                                                               \
    return opening;                                                                                \
  } while (0)
#define COMMENT(context) text_run(cursor, start, context, RIO_TOKEN_COMMENT)
#define WORD_OR_ASSIGNMENT (is_assigned(cursor) ? RIO_OPENS_ASSIGNMENT : RIO_OPENS_WORD)

rio_opening rioL_scan_opening(const rio_input *input, uint32_t offset, rio_lexeme *first) {
  rio_cursor cursor = {.input = input, .taken = offset};
  rioL_take_blanks(&cursor);
  uint32_t start = cursor.taken, marker = start;
  /* Of two matches that are as long as each other, the earlier rule wins. */
  /*!re2c
    end                  { OPENS(RIO_OPENS_NOTHING, ((rio_lexeme){RIO_TOKEN_END, 0, start, start})); }
    "'"                  { OPENS(RIO_OPENS_COMMENT, COMMENT(RIO_CONTEXT_COMMENT)); }
    "NO" inner*          { OPENS(RIO_OPENS_COMMENT, COMMENT(RIO_CONTEXT_PROSE)); }
    "#" (plain \ blank)* { OPENS(RIO_OPENS_LABEL, LEXEME(LABEL)); }
    "ELSE"               { OPENS(RIO_OPENS_ELSE, LEXEME(COMMAND)); }
    "ENDIF"              { OPENS(RIO_OPENS_ENDIF, LEXEME(COMMAND)); }
    "\x12\x16" | "^R^V"  { OPENS(RIO_OPENS_REVISION, LEXEME(COMMAND)); }
    "\x12\x13" | "^R^S"  { OPENS(RIO_OPENS_MASTER_RESET, LEXEME(COMMAND)); }
    "\x0C\x0B" | "^L^K"  { OPENS(RIO_OPENS_LOCK, LEXEME(COMMAND)); }
    name                 { OPENS(WORD_OR_ASSIGNMENT, LEXEME(NAME)); }
    local                { OPENS(WORD_OR_ASSIGNMENT, LEXEME(LOCAL)); }
    axis                 { OPENS(WORD_OR_ASSIGNMENT, LEXEME(AXIS)); }
    *                    { OPENS(RIO_OPENS_WORD, rioL_scan(input, start)); }
  */
}

rio_lexeme rioL_scan_first(const rio_input *input, uint32_t offset) {
  rio_lexeme word;
  bool is_assignment = rioL_scan_opening(input, offset, &word) == RIO_OPENS_ASSIGNMENT;
  if (word.kind != RIO_TOKEN_NAME) return word;
  rio_cursor cursor = {.input = input, .taken = word.begin};
  uint32_t start = word.begin, marker = start;
  /* `IFn=1` is no assignment, since the download tool takes the space out of `IF n=1`. */
  /*!re2c
    "IF"           { return is_assignment && cursor.taken == word.end ? word : LEXEME(COMMAND); }
    [A-Z] [A-Z0-9] { return is_assignment ? word : LEXEME(COMMAND); }
    *              { return word; }
  */
}
