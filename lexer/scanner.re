/* The scanner. A mnemonic needs no space after it, so the start of a statement has rules of its
 * own: no longest-match rule could tell `WTpause` from `ENABLED=1`. */
#include "lexer/token.h"

/*!re2c
  re2c:define:YYCTYPE = "unsigned char";
  re2c:define:YYCURSOR = cursor;
  re2c:define:YYMARKER = marker;
  re2c:define:YYCTXMARKER = context;
  re2c:yyfill:enable = 0;

  end     = [\x00];
  blank   = [ \t];
  digit   = [0-9];
  hex     = [0-9A-Fa-f];
  letter  = [A-Za-z];
  inner   = letter | digit | "_";
  name    = letter inner*;
  local   = "^" [a-h];
  axis    = "~" [a-h];
  decimal = digit+ ("." digit*)? | "." digit+;
*/

#define HERE(pointer) ((uint32_t)((const char *)(pointer)-line))
#define EMIT(kind, op) return (rio_token){RIO_TOKEN_##kind, op, HERE(start), HERE(cursor)}

rio_token rio_scan(const char *line, uint32_t offset) {
  const unsigned char *cursor = (const unsigned char *)line + offset, *marker = cursor;
  while (*cursor == ' ' || *cursor == '\t') cursor++;
  const unsigned char *start = cursor;
  /*!re2c
    end | ";"                      { cursor = start; EMIT(END, 0); }
    decimal                        { EMIT(NUMBER, 0); }
    "$" (hex+ ("." hex*)? | "." hex+) { EMIT(NUMBER, 0); }
    ["] [^"\x00]* ["]              { EMIT(STRING, 0); }
    ["] [^"\x00]*                  { EMIT(OPEN_STRING, 0); }
    "{" [^};\x00]* "}"             { EMIT(FORMAT, 0); }
    "{" [^};\x00]*                 { EMIT(OPEN_FORMAT, 0); }
    name                           { EMIT(NAME, 0); }
    "#" inner+                     { EMIT(LABEL, 0); }
    "_" inner+ (axis digit?)?      { EMIT(OPERAND, 0); }
    "@" letter+                    { EMIT(FUNCTION, 0); }
    "_@" letter+                   { start++; EMIT(FUNCTION, 0); }
    local                          { EMIT(LOCAL, 0); }
    axis                           { EMIT(AXIS, 0); }
    "+"                            { EMIT(SIGN, RIO_ADD); }
    "-"                            { EMIT(SIGN, RIO_SUB); }
    "*"                            { EMIT(STAR, RIO_MUL); }
    "&"                            { EMIT(AMPERSAND, RIO_AND); }
    "="                            { EMIT(EQUALS, RIO_EQ); }
    "=="                           { EMIT(OPERATOR, RIO_EQ); }
    "/"                            { EMIT(OPERATOR, RIO_DIV); }
    "%"                            { EMIT(OPERATOR, RIO_MOD); }
    "|"                            { EMIT(OPERATOR, RIO_OR); }
    "<"                            { EMIT(OPERATOR, RIO_LT); }
    ">"                            { EMIT(OPERATOR, RIO_GT); }
    "<="                           { EMIT(OPERATOR, RIO_LE); }
    ">="                           { EMIT(OPERATOR, RIO_GE); }
    "<>"                           { EMIT(OPERATOR, RIO_NE); }
    "("                            { EMIT(OPEN, 0); }
    ")"                            { EMIT(CLOSE, 0); }
    "["                            { EMIT(OPEN_SQUARE, 0); }
    "]"                            { EMIT(CLOSE_SQUARE, 0); }
    ","                            { EMIT(COMMA, 0); }
    "?"                            { EMIT(QUERY, 0); }
    [\xC0-\xFF] [\x80-\xBF]{1,3}   { EMIT(STRAY, 0); }
    *                              { EMIT(STRAY, 0); }
  */
}

/* Whether an `=` comes next, perhaps after an index. Brackets nest, so this is beyond re2c. */
static bool is_assigned(const char *line, uint32_t offset) {
  rio_token token = rio_scan(line, offset);
  for (int depth = 0; token.kind == RIO_TOKEN_OPEN_SQUARE || (depth > 0 && token.kind);) {
    depth += (token.kind == RIO_TOKEN_OPEN_SQUARE) - (token.kind == RIO_TOKEN_CLOSE_SQUARE);
    token = rio_scan(line, token.end);
  }
  return line[token.begin] == '=';
}

#define OPENS(opening)                                                                             \
  return *token = (rio_token){RIO_TOKEN_NAME, 0, HERE(start), HERE(cursor)}, opening

rio_opening rio_scan_opening(const char *line, uint32_t offset, rio_token *token) {
  const unsigned char *cursor = (const unsigned char *)line + offset, *marker = cursor;
  while (*cursor == ' ' || *cursor == '\t') cursor++;
  const unsigned char *start = cursor;
  /*!re2c
    end | ";"          { cursor = start; OPENS(RIO_OPENS_NOTHING); }
    "'" [^\x00]*       { OPENS(RIO_OPENS_COMMENT); }
    "NO" [^;\x00]*     { OPENS(RIO_OPENS_COMMENT); }
    "#" [^;\x00 \t]*   { OPENS(RIO_OPENS_LABEL); }
    "ELSE"             { OPENS(RIO_OPENS_ELSE); }
    "ENDIF"            { OPENS(RIO_OPENS_ENDIF); }
    "\x12\x16" | "^R^V" { OPENS(RIO_OPENS_REVISION); }
    "\x12\x13" | "^R^S" { OPENS(RIO_OPENS_MASTER_RESET); }
    "\x0C\x0B" | "^L^K" { OPENS(RIO_OPENS_LOCK); }
    name | local | axis {
      OPENS(is_assigned(line, HERE(cursor)) ? RIO_OPENS_ASSIGNMENT : RIO_OPENS_WORD);
    }
    *                  { cursor = start + (rio_scan(line, HERE(start)).end - HERE(start)); OPENS(RIO_OPENS_WORD); }
  */
}
