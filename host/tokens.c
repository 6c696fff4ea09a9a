#include "host/tokens.h"

#include <stdlib.h>
#include <string.h>

rio_lexer lex_line(const char *line) {
  rio_lexer lexer;
  rio_lexer_start(&lexer, line, strlen(line), 0);
  return lexer;
}

const rio_token *next_token(rio_lexer *lexer) {
  for (;;) {
    const rio_token *token = rio_lexer_next(lexer);
    const bool is_layout = token->kind == RIO_TOKEN_BLANK || token->kind == RIO_TOKEN_CONTINUATION;
    if (!is_layout && !token->resumes) return token;
  }
}

bool token_is(const rio_token *token, rio_token_kind kind, const char *spelling) {
  return token->kind == kind && strcmp(token->spelling, spelling) == 0;
}

bool token_is_operand(const rio_token *token, const char *start) {
  return token->kind == RIO_TOKEN_OPERAND && starts_with(token->spelling, start);
}

bool token_is_prose(const rio_token *token) {
  switch (token->kind) {
  case RIO_TOKEN_STRING:
  case RIO_TOKEN_UNCLOSED_STRING:
  case RIO_TOKEN_COMMENT:
  case RIO_TOKEN_LATE_COMMENT:
  case RIO_TOKEN_REMARK: return true;
  default: return false;
  }
}

bool line_has(const char *line, token_test *test) {
  rio_lexer lexer = lex_line(line);
  for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;)
    if (test(token)) return true;
  return false;
}

bool expression_has(const char *expression, token_test *test) {
  char *line = host_format("(%s)", expression);
  const bool found = line_has(line, test);
  free(line);
  return found;
}

bool line_has_token(const char *line, rio_token_kind kind, const char *spelling) {
  rio_lexer lexer = lex_line(line);
  for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;)
    if (token_is(token, kind, spelling)) return true;
  return false;
}

const rio_token *skip_group(rio_lexer *lexer) {
  for (size_t depth = 1;;) {
    const rio_token *token = next_token(lexer);
    if (token->kind == RIO_TOKEN_LEFT_BRACKET || token->kind == RIO_TOKEN_LEFT_PAREN) depth++;
    if (token->kind == RIO_TOKEN_RIGHT_BRACKET || token->kind == RIO_TOKEN_RIGHT_PAREN) depth--;
    if (depth == 0 || token->kind == RIO_TOKEN_END) return token;
  }
}

bool line_is_assignment(const char *line) {
  rio_lexer lexer = lex_line(line);
  const rio_token_kind target = next_token(&lexer)->kind;
  if (target != RIO_TOKEN_NAME && target != RIO_TOKEN_OPERAND && target != RIO_TOKEN_LOCAL &&
      target != RIO_TOKEN_AXIS)
    return false;
  const rio_token *token = next_token(&lexer);
  if (token->kind == RIO_TOKEN_LEFT_BRACKET) {
    skip_group(&lexer);
    token = next_token(&lexer);
  }
  return token_is(token, RIO_TOKEN_OPERATOR, "=");
}

/* Sets `out` to the lines without their continuations, or the indents that follow those. Returns
 * whether the last line has really ended. */
static bool join(const text_buffer *lines, unsigned options, text_buffer *out) {
  rio_lexer lexer;
  rio_lexer_start(&lexer, text_of(lines), lines->length, options);
  text_clear(out);
  bool is_joining = false;
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    if (token->kind == RIO_TOKEN_LINE_END) return true;
    const bool is_indent = is_joining && token->kind == RIO_TOKEN_BLANK;
    is_joining = token->kind == RIO_TOKEN_CONTINUATION;
    if (!is_joining && !is_indent) text_append(out, token->text, token->length);
  }
  return false;
}

int read_joined_line(rio_vm *vm, int first, text_buffer *out) {
  const bool has_backtick = rio_inspect(vm)->model->features & RIO_HAS_BACKTICK;
  text_buffer lines = {0};
  int next = first;
  for (const rio_line *line; (line = rio_line_at(vm, next));) {
    text_append(&lines, line->text, line->length);
    text_append(&lines, "\n", 1);
    next++;
    if (join(&lines, has_backtick ? RIO_LEX_BACKTICK : 0U, out)) break;
  }
  text_free(&lines);
  return next > first ? next : -1;
}
