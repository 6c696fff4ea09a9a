/* Between the scanner and the grammar: separators that depend on the command, brackets, and words
 * for what is wrong. */
#include "parser/builder.h"

static void fault_at(rio_builder *b, rio_rule_id rule, rio_error code, rio_token token,
                     const char *message) {
  rio_fault(b, rule, code, rio_span_of(b, token), "%s", message);
}

static bool starts_term(rio_token token) {
  return token.kind >= RIO_TOKEN_NUMBER && token.kind <= RIO_TOKEN_AXIS;
}

/* In a message, a formatter needs no commas around it, and nor does a text. */
static bool implies_comma(rio_token last, rio_token next) {
  if (last.kind == RIO_TOKEN_END || last.kind == RIO_TOKEN_COMMA) return false;
  if (next.kind == RIO_TOKEN_END || next.kind == RIO_TOKEN_COMMA) return false;
  if (last.kind == RIO_TOKEN_FORMAT || next.kind == RIO_TOKEN_FORMAT) return true;
  return last.kind == RIO_TOKEN_STRING && starts_term(next);
}

static void count_bracket(rio_builder *b, rio_feed *feed, rio_token token) {
  if (token.kind == RIO_TOKEN_OPEN && feed->parentheses++ == 0) feed->first_parenthesis = token;
  if (token.kind == RIO_TOKEN_OPEN_SQUARE && feed->squares++ == 0) feed->first_square = token;
  if (token.kind == RIO_TOKEN_CLOSE && --feed->parentheses < 0)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_PARENTHESES, token, "this `)` closes nothing");
  if (token.kind == RIO_TOKEN_CLOSE_SQUARE && --feed->squares < 0)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, token, "this `]` closes nothing");
  if (token.kind == RIO_TOKEN_END && feed->squares > 0)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, feed->first_square, "this `[` is never closed");
  if (token.kind == RIO_TOKEN_END && feed->parentheses > 0)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_PARENTHESES, feed->first_parenthesis,
             "this `(` is never closed");
}

/* Reports a token that the grammar does not know. A late comment takes the rest of the line. */
static void refuse_token(rio_builder *b, rio_token token) {
  rio_parser *parser = b->parser;
  if (token.kind == RIO_TOKEN_OPEN_STRING) {
    fault_at(b, RIO_RULE_QUOTES, RIO_E_STRING, token, "this string is never closed");
  } else if (token.kind == RIO_TOKEN_OPEN_FORMAT) {
    fault_at(b, RIO_RULE_FORMATTER, RIO_E_FORMATTER, token, "this `{` is never closed");
  } else if (parser->text[token.begin] == '\'') {
    fault_at(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, token,
             "a comment after a command needs a semicolon before it");
    while (parser->text[parser->offset]) parser->offset++;
  } else {
    rio_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rio_span_of(b, token),
              "`%.*s` has no meaning here", RIO_TOKEN_TEXT(b, token));
  }
}

rio_token rio_next_token(rio_builder *b, rio_feed *feed) {
  rio_token token = rio_scan(b->parser->text, b->parser->offset);
  bool outermost = b->command && feed->parentheses == 0 && feed->squares == 0;
  if (outermost && b->command->shape == RIO_SHAPE_MESSAGE && implies_comma(feed->last, token))
    return feed->last = (rio_token){RIO_TOKEN_COMMA, 0, token.begin, token.begin};

  bool is_angle = token.kind == RIO_TOKEN_OPERATOR && (token.op == RIO_LT || token.op == RIO_GT);
  if (outermost && is_angle && (b->command->flags & RIO_ANGLES)) token.kind = RIO_TOKEN_COMMA;
  b->parser->offset = token.end;
  count_bracket(b, feed, token);
  if (token.kind >= RIO_TOKEN_OPEN_STRING) refuse_token(b, token);
  return feed->last = token;
}

void rio_syntax_fault(rio_builder *b) {
  rio_token token = b->token, previous = b->previous;
  if (previous.kind == RIO_TOKEN_FUNCTION)
    rio_fault(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, rio_span_of(b, previous),
              "`%.*s` takes its argument in square brackets", RIO_TOKEN_TEXT(b, previous));
  else if (token.kind == RIO_TOKEN_CLOSE && starts_term(previous))
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, token, "a `]` is missing before this `)`");
  else if (token.kind == RIO_TOKEN_CLOSE_SQUARE && starts_term(previous))
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_PARENTHESES, token, "a `)` is missing before this `]`");
  else if (token.kind == RIO_TOKEN_CLOSE_SQUARE && previous.kind == RIO_TOKEN_OPEN_SQUARE)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_INDEX, token, "there is no index in these brackets");
  else if (token.kind == RIO_TOKEN_QUERY && previous.kind == RIO_TOKEN_NAME)
    rio_fault(b, RIO_RULE_SYNTAX, RIO_E_QUERY_IN_NAME, rio_span_of(b, token),
              "a `?` after `%.*s` needs an `=` before it", RIO_TOKEN_TEXT(b, previous));
  else if (previous.end == previous.begin)
    fault_at(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, token, "a value must come here");
  else if (token.kind == RIO_TOKEN_END || token.end == token.begin)
    rio_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rio_span_of(b, previous),
              "a value must follow `%.*s`", RIO_TOKEN_TEXT(b, previous));
  else
    rio_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rio_span_of(b, token),
              "`%.*s` cannot follow `%.*s`", RIO_TOKEN_TEXT(b, token), RIO_TOKEN_TEXT(b, previous));
}
