/* Between the scanner and the grammar: separators that depend on the command, brackets, and words
 * for what is wrong. */
#include "parser/builder.h"

static void fault_at(rio_builder *b, rio_rule_id rule, rio_error code, rio_lexeme token,
                     const char *message) {
  rio_fault(b, rule, code, rio_span_of(b, token), "%s", message);
}

static bool starts_term(rio_lexeme token) {
  return token.kind >= RIO_TOKEN_NUMBER && token.kind <= RIO_TOKEN_AXIS;
}

/* In a message, a formatter needs no commas around it, and nor does a text. */
static bool implies_comma(rio_lexeme last, rio_lexeme next) {
  if (last.kind == RIO_TOKEN_END || last.kind == RIO_TOKEN_COMMA) return false;
  if (next.kind == RIO_TOKEN_END || next.kind == RIO_TOKEN_COMMA) return false;
  if (last.kind == RIO_TOKEN_FORMATTER || next.kind == RIO_TOKEN_FORMATTER) return true;
  return last.kind == RIO_TOKEN_STRING && starts_term(next);
}

static void count_bracket(rio_builder *b, rio_feed *feed, rio_lexeme token) {
  if (token.kind == RIO_TOKEN_LEFT_PAREN && feed->parentheses++ == 0)
    feed->first_parenthesis = token;
  if (token.kind == RIO_TOKEN_LEFT_BRACKET && feed->squares++ == 0) feed->first_square = token;
  if (token.kind == RIO_TOKEN_RIGHT_PAREN && --feed->parentheses < 0)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_PARENTHESES, token, "this `)` closes nothing");
  if (token.kind == RIO_TOKEN_RIGHT_BRACKET && --feed->squares < 0)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, token, "this `]` closes nothing");
  if (token.kind == RIO_TOKEN_END && feed->squares > 0)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, feed->first_square, "this `[` is never closed");
  if (token.kind == RIO_TOKEN_END && feed->parentheses > 0)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_PARENTHESES, feed->first_parenthesis,
             "this `(` is never closed");
}

/* Reports a token that the grammar has no terminal for. */
static void refuse_if_malformed(rio_builder *b, rio_lexeme token) {
  switch (token.kind) {
  case RIO_TOKEN_UNCLOSED_STRING:
    fault_at(b, RIO_RULE_QUOTES, RIO_E_STRING, token, "this string is never closed");
    break;
  case RIO_TOKEN_UNCLOSED_FORMATTER:
    fault_at(b, RIO_RULE_FORMATTER, RIO_E_FORMATTER, token, "this `{` is never closed");
    break;
  case RIO_TOKEN_LATE_COMMENT:
    token.end = token.begin + 1;
    fault_at(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, token,
             "a comment after a command needs a semicolon before it");
    break;
  case RIO_TOKEN_STRAY:
    rio_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rio_span_of(b, token),
              "`%.*s` has no meaning here", RIO_LEXEME_TEXT(b, token));
    break;
  default: break;
  }
}

rio_lexeme rio_next_token(rio_builder *b, rio_feed *feed) {
  rio_lexeme token = rio_scan(&b->input, b->parser->offset);
  /* `_@AN[1]` means `@AN[1]`. */
  if (token.kind == RIO_TOKEN_FUNCTION && b->input.text[token.begin] == '_') token.begin++;
  bool outermost = b->command && feed->parentheses == 0 && feed->squares == 0;
  if (outermost && b->command->shape == RIO_SHAPE_MESSAGE && implies_comma(feed->last, token))
    return feed->last = (rio_lexeme){RIO_TOKEN_COMMA, 0, token.begin, token.begin};

  bool is_angle = token.kind == RIO_TOKEN_OPERATOR && (token.op == RIO_LT || token.op == RIO_GT);
  if (outermost && is_angle && (b->command->flags & RIO_ANGLES)) token.kind = RIO_TOKEN_COMMA;
  b->parser->offset = token.end;
  count_bracket(b, feed, token);
  refuse_if_malformed(b, token);
  return feed->last = token;
}

void rio_syntax_fault(rio_builder *b) {
  rio_lexeme token = b->token, previous = b->previous;
  if (previous.kind == RIO_TOKEN_FUNCTION)
    rio_fault(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, rio_span_of(b, previous),
              "`%.*s` takes its argument in square brackets", RIO_LEXEME_TEXT(b, previous));
  else if (token.kind == RIO_TOKEN_RIGHT_PAREN && starts_term(previous))
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, token, "a `]` is missing before this `)`");
  else if (token.kind == RIO_TOKEN_RIGHT_BRACKET && starts_term(previous))
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_PARENTHESES, token, "a `)` is missing before this `]`");
  else if (token.kind == RIO_TOKEN_RIGHT_BRACKET && previous.kind == RIO_TOKEN_LEFT_BRACKET)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_INDEX, token, "there is no index in these brackets");
  else if (token.kind == RIO_TOKEN_QUERY && previous.kind == RIO_TOKEN_NAME)
    rio_fault(b, RIO_RULE_SYNTAX, RIO_E_QUERY_IN_NAME, rio_span_of(b, token),
              "a `?` after `%.*s` needs an `=` before it", RIO_LEXEME_TEXT(b, previous));
  else if (previous.end == previous.begin)
    fault_at(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, token, "a value must come here");
  else if (token.kind == RIO_TOKEN_END || token.end == token.begin)
    rio_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rio_span_of(b, previous),
              "a value must follow `%.*s`", RIO_LEXEME_TEXT(b, previous));
  else
    rio_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rio_span_of(b, token),
              "`%.*s` cannot follow `%.*s`", RIO_LEXEME_TEXT(b, token),
              RIO_LEXEME_TEXT(b, previous));
}
