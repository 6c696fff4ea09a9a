/* Between the scanner and the grammar: separators that depend on the command, brackets, and words
 * for what is wrong. */
#include "parser/builder.h"

static void fault_at(rio_builder *b, rio_rule_id rule, rio_error code, rio_lexeme token,
                     const char *message) {
  rioP_fault(b, rule, code, rioP_span_of(b, token), "%s", message);
}

_Static_assert(RIO_TOKEN_AXIS - RIO_TOKEN_NUMBER == 7, "is_value takes these kinds as a range");

/* A number, a string, a name, a label, an operand, a function, a local or an axis variable. */
static bool is_value(rio_token_kind kind) {
  return kind >= RIO_TOKEN_NUMBER && kind <= RIO_TOKEN_AXIS;
}

/* In a message, a formatter needs no commas around it, and a text needs none after it. */
static bool implies_comma(rio_token_kind last, rio_token_kind next) {
  if (last == RIO_TOKEN_END || last == RIO_TOKEN_COMMA) return false;
  if (next == RIO_TOKEN_END || next == RIO_TOKEN_COMMA) return false;
  if (last == RIO_TOKEN_FORMATTER || next == RIO_TOKEN_FORMATTER) return true;
  return last == RIO_TOKEN_STRING && is_value(next);
}

static void open_bracket(rio_nesting *nesting, rio_lexeme token) {
  if (nesting->depth == 0) nesting->outermost = token;
  nesting->depth++;
}

/* Brackets are counted apart from the grammar, since each kind has an error code of its own. */
static void count_bracket(rio_builder *b, rio_feed *feed, rio_lexeme token) {
  switch (token.kind) {
  case RIO_TOKEN_LEFT_PAREN: open_bracket(&feed->parentheses, token); break;
  case RIO_TOKEN_LEFT_BRACKET: open_bracket(&feed->brackets, token); break;
  case RIO_TOKEN_RIGHT_PAREN:
    if (feed->parentheses.depth == 0)
      fault_at(b, RIO_RULE_BRACKETS, RIO_E_PARENTHESES, token, "this `)` closes nothing");
    feed->parentheses.depth--;
    break;
  case RIO_TOKEN_RIGHT_BRACKET:
    if (feed->brackets.depth == 0)
      fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, token, "this `]` closes nothing");
    feed->brackets.depth--;
    break;
  case RIO_TOKEN_END:
    if (feed->brackets.depth > 0)
      fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, feed->brackets.outermost,
               "this `[` is never closed");
    if (feed->parentheses.depth > 0)
      fault_at(b, RIO_RULE_BRACKETS, RIO_E_PARENTHESES, feed->parentheses.outermost,
               "this `(` is never closed");
    break;
  default: break;
  }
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
    rioP_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rioP_span_of(b, token),
               "`%.*s` has no meaning here", RIO_LEXEME_TEXT(b, token));
    break;
  default: break;
  }
}

/* In `IHA=1,2,3,4<502>2` the `<` and the `>` separate fields, and in `CD 5,5=2` the `=` does. */
static bool separates_fields(const rio_command_row *command, rio_lexeme token) {
  if (token.kind != RIO_TOKEN_OPERATOR || !(command->flags & RIO_ANGLES)) return false;
  if (token.op == RIO_EQ) return rioC_marked_position(command, RIO_AFTER_EQUALS) >= 0;
  return token.op == RIO_LT || token.op == RIO_GT;
}

/* The `]=` after a command's index is one separator. */
static rio_lexeme close_index(rio_builder *b, rio_feed *feed, rio_lexeme bracket) {
  uint32_t next = rioP_skip_blanks(b->input.text, bracket.end);
  feed->is_past_index = true;
  if (b->input.text[next] == '=') return (rio_lexeme){RIO_TOKEN_COMMA, 0, bracket.begin, next + 1};
  fault_at(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, bracket, "an `=` must follow this `]`");
  return bracket;
}

rio_lexeme rioP_next_token(rio_builder *b, rio_feed *feed) {
  rio_lexeme token = rioL_scan(&b->input, b->parser->offset);
  /* `_@AN[1]` means `@AN[1]`. */
  if (token.kind == RIO_TOKEN_FUNCTION && b->input.text[token.begin] == '_') token.begin++;
  bool between_fields = b->command && feed->parentheses.depth == 0 && feed->brackets.depth == 0;
  if (between_fields && b->command->shape == RIO_SHAPE_MESSAGE &&
      implies_comma(feed->last, token.kind)) {
    /* The comma is empty, and the token after it will be scanned again. */
    feed->last = RIO_TOKEN_COMMA;
    return (rio_lexeme){RIO_TOKEN_COMMA, 0, token.begin, token.begin};
  }

  if (between_fields && separates_fields(b->command, token)) token.kind = RIO_TOKEN_COMMA;
  bool is_in_index = between_fields && b->has_index && !feed->is_past_index;
  if (is_in_index && token.kind == RIO_TOKEN_RIGHT_BRACKET)
    token = close_index(b, feed, token);
  else if (is_in_index && (token.kind == RIO_TOKEN_END || token.kind == RIO_TOKEN_COMMA))
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, token, "a `]` is missing here");
  b->parser->offset = token.end;
  count_bracket(b, feed, token);
  refuse_if_malformed(b, token);
  feed->last = token.kind;
  return token;
}

void rioP_syntax_fault(rio_builder *b) {
  /* The cases go from the most particular to the least. An empty token is the statement's start,
   * its end, or a comma that was implied, and so has no text to quote. */
  rio_lexeme token = b->token, previous = b->previous;
  if (previous.kind == RIO_TOKEN_FUNCTION)
    rioP_fault(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, rioP_span_of(b, previous),
               "`%.*s` takes its argument in square brackets", RIO_LEXEME_TEXT(b, previous));
  else if (token.kind == RIO_TOKEN_RIGHT_PAREN && is_value(previous.kind))
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, token, "a `]` is missing before this `)`");
  else if (token.kind == RIO_TOKEN_RIGHT_BRACKET && is_value(previous.kind))
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_PARENTHESES, token, "a `)` is missing before this `]`");
  else if (token.kind == RIO_TOKEN_RIGHT_BRACKET && previous.kind == RIO_TOKEN_LEFT_BRACKET)
    fault_at(b, RIO_RULE_BRACKETS, RIO_E_INDEX, token, "there is no index in these brackets");
  else if (token.kind == RIO_TOKEN_QUERY && previous.kind == RIO_TOKEN_NAME)
    rioP_fault(b, RIO_RULE_SYNTAX, RIO_E_QUERY_IN_NAME, rioP_span_of(b, token),
               "a `?` after `%.*s` needs an `=` before it", RIO_LEXEME_TEXT(b, previous));
  else if (previous.end == previous.begin)
    fault_at(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, token, "a value must come here");
  else if (token.kind == RIO_TOKEN_END || token.end == token.begin)
    rioP_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rioP_span_of(b, previous),
               "a value must follow `%.*s`", RIO_LEXEME_TEXT(b, previous));
  else
    rioP_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rioP_span_of(b, token),
               "`%.*s` cannot follow `%.*s`", RIO_LEXEME_TEXT(b, token),
               RIO_LEXEME_TEXT(b, previous));
}
