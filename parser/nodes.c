/* The grammar's actions: they make nodes, and look up the words in them. */
#include "parser/builder.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { OPERAND_NAME = sizeof "_XQ" - 1 };

/* The one fault that needs no memory to report. */
static const rio_finding OUT_OF_MEMORY = {
    RIO_RULE_LIMIT, RIO_E_BUFFER_FULL, {0, 0}, "there is no memory to read this statement", NULL};

void rioP_fault(rio_builder *b, rio_rule_id rule, rio_error code, rio_span span, const char *format,
                ...) {
  if (b->statement->fault) return;
  char message[RIO_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);

  /* The message is kept just after its finding, in the same block. */
  size_t size = strlen(message) + 1;
  rio_finding *fault = rioC_arena_alloc(b->parser->arena, sizeof *fault + size);
  if (!fault) {
    b->statement->fault = &OUT_OF_MEMORY;
    return;
  }
  char *kept = (char *)(fault + 1);
  memcpy(kept, message, size);
  *fault = (rio_finding){rule, code, span, kept, NULL};
  b->statement->fault = fault;
}

rio_span rioP_span_of(const rio_builder *b, rio_lexeme token) {
  const uint32_t *origins = b->parser->origins;
  if (!origins) return (rio_span){token.begin, token.end};
  uint32_t begin = origins[token.begin];
  uint32_t end = token.end > token.begin ? origins[token.end - 1] + 1 : begin;
  /* A token that runs on into an included file may end before it begins. */
  return (rio_span){begin, end > begin ? end : begin};
}

rio_node *rioP_node_new(rio_builder *b, rio_node_kind kind, rio_lexeme token) {
  rio_node *node = rioC_arena_alloc(b->parser->arena, sizeof *node);
  if (!node) {
    b->statement->fault = &OUT_OF_MEMORY;
    node = &b->spare;
  }
  node->kind = (uint8_t)kind;
  node->span = rioP_span_of(b, token);
  return node;
}

static const char *text_of(const rio_builder *b, rio_lexeme token) {
  return b->parser->text + token.begin;
}

/* The text is copied, since the tree outlives the line. */
static rio_node *with_text(rio_builder *b, rio_node *node, uint32_t begin, uint32_t end) {
  RIO_ASSERT(begin <= end && end - begin <= RIO_LONGEST_STATEMENT);
  char *copy = rioC_arena_alloc(b->parser->arena, end - begin + 1);
  if (!copy) {
    b->statement->fault = &OUT_OF_MEMORY;
    node->text = "";
    node->length = 0;
    return node;
  }
  memcpy(copy, b->parser->text + begin, end - begin);
  node->text = copy;
  node->length = (uint16_t)(end - begin);
  node->number = rioC_from_string(node->text, node->length);
  return node;
}

rio_node *rioP_node_raw(rio_builder *b, uint32_t begin, uint32_t end) {
  rio_node *node = rioP_node_new(b, RIO_NODE_RAW, (rio_lexeme){.begin = begin, .end = end});
  return with_text(b, node, begin, end);
}

static rio_node *number(rio_builder *b, rio_lexeme token) {
  rio_node *node = rioP_node_new(b, RIO_NODE_NUMBER, token);
  rio_result read = rioC_read_literal(text_of(b, token), token.end - token.begin);
  if (read.error)
    rioP_fault(b, RIO_RULE_RANGE, RIO_E_RANGE, node->span,
               "`%.*s` does not fit in 32 bits before the point", RIO_LEXEME_TEXT(b, token));
  node->number = read.value;
  node->overflowed = read.overflowed;
  return node;
}

/* A name is packed into an integer, which is 0 if it is too long to be one. */
static rio_node *named(rio_builder *b, rio_node_kind kind, rio_lexeme token) {
  rio_node *node = rioP_node_new(b, kind, token);
  node->name = rioC_name_from(text_of(b, token), token.end - token.begin);
  if (!node->name)
    rioP_fault(b, RIO_RULE_NAME, RIO_E_VARIABLE, node->span,
               "`%.*s` has %u characters, and a name may have %d", RIO_LEXEME_TEXT(b, token),
               token.end - token.begin, RIO_NAME_LENGTH);
  return node;
}

/* A label's value is its line, so it may stand wherever a number may. */
static rio_node *label(rio_builder *b, rio_lexeme token) {
  rio_node *node = rioP_node_new(b, RIO_NODE_LABEL, token);
  node->name = rioC_name_from(text_of(b, token) + 1, token.end - token.begin - 1);
  uint32_t line = rioP_label_line(b->parser->labels, node->name);
  if (line == RIO_ABSENT)
    rioP_fault(b, RIO_RULE_UNKNOWN_LABEL, RIO_E_NO_LABEL, node->span, "there is no label `%.*s`",
               RIO_LEXEME_TEXT(b, token));
  else
    node->number = RIO_NUM(line);
  return node;
}

/* RD gives _AF an input's number, which nothing else may. */
static bool is_recorded_input(const rio_builder *b, rio_operand operand) {
  return b->statement->command == RIO_CMD_RD && operand.id == RIO_OP_AF && operand.letter < 0 &&
         operand.digit >= 0 && operand.digit < b->model->analog_inputs;
}

/* Programs in service give an operand its index by another, as in `_XQ_ED1`. This reads the outer
 * one, which must be one that takes an axis or a digit. */
static bool find_indexed_operand(const rio_builder *b, rio_lexeme token, rio_operand *outer) {
  if (token.end - token.begin <= OPERAND_NAME || text_of(b, token)[OPERAND_NAME] != '_' ||
      !rioC_find_operand(b->parser->language, text_of(b, token), OPERAND_NAME, outer))
    return false;
  rio_operand example = *outer;
  return rioC_index_operand(b->model, &example, rioC_operand_row_of(outer->id)->lettered ? 0 : 1);
}

/* An operand that no model has and one that this model lacks have rules of their own, since their
 * fixes differ. */
static rio_node *operand(rio_builder *b, rio_lexeme token) {
  rio_node *node = rioP_node_new(b, RIO_NODE_OPERAND, token);
  if (find_indexed_operand(b, token, &node->operand))
    node->left = operand(b, (rio_lexeme){token.kind, 0, token.begin + OPERAND_NAME, token.end});
  else if (!rioC_find_operand(b->parser->language, text_of(b, token), token.end - token.begin,
                              &node->operand))
    rioP_fault(b, RIO_RULE_UNKNOWN_OPERAND, RIO_E_BAD_OPERAND, node->span,
               "there is no operand `%.*s`", RIO_LEXEME_TEXT(b, token));
  else if (!rioC_operand_exists(b->model, node->operand) && !is_recorded_input(b, node->operand))
    rioP_fault(b, RIO_RULE_MODEL, RIO_E_BAD_OPERAND, node->span, "the %s has no operand `%.*s`",
               b->model->name, RIO_LEXEME_TEXT(b, token));
  return node;
}

/* A keyword is an operand with no underscore, such as TIME. Each has four letters, and starts with
 * T or P, so most names need no search of the operands. */
static rio_node *variable_or_keyword(rio_builder *b, rio_lexeme token) {
  rio_operand keyword;
  const char *text = text_of(b, token);
  bool may_be_keyword = token.end - token.begin == 4 && (*text == 'T' || *text == 'P');
  if (may_be_keyword && rioC_find_operand(b->parser->language, text, 4, &keyword))
    return operand(b, token);
  return named(b, RIO_NODE_VARIABLE, token);
}

/* `^a` or `~a`. */
static rio_node *lettered(rio_builder *b, rio_node_kind kind, rio_lexeme token) {
  rio_node *node = rioP_node_new(b, kind, token);
  node->index = (uint16_t)(text_of(b, token)[1] - 'a');
  if (!rioC_has(b->model, kind == RIO_NODE_LOCAL ? RIO_HAS_ARGUMENTS : RIO_HAS_DMC_DIALECT))
    rioP_fault(b, RIO_RULE_MODEL, RIO_E_VARIABLE, node->span, "the %s has no %s such as `%.*s`",
               b->model->name, kind == RIO_NODE_LOCAL ? "local variables" : "axis variables",
               RIO_LEXEME_TEXT(b, token));
  return node;
}

/* Whether the model has the port that a formatter such as {EA} or {P2} sends to. */
static bool model_has_route(const rio_model *model, rio_format format) {
  if (format.style == RIO_STYLE_HANDLE) return format.width < model->handles;
  if (format.style == RIO_STYLE_MAIL) return !rioC_is_dmc(model);
  bool is_second_port = format.style == RIO_STYLE_SERIAL && format.width == 2;
  return rioC_is_dmc(model) || (!is_second_port && format.style != RIO_STYLE_DISPLAY);
}

static rio_node *formatter(rio_builder *b, rio_lexeme token) {
  rio_node *node = rioP_node_new(b, RIO_NODE_FORMAT, token);
  if (!rioC_read_format(text_of(b, token) + 1, token.end - token.begin - 2, &node->format))
    rioP_fault(b, RIO_RULE_FORMATTER, RIO_E_FORMATTER, node->span, "`%.*s` is not a formatter",
               RIO_LEXEME_TEXT(b, token));
  else if (!model_has_route(b->model, node->format))
    rioP_fault(b, RIO_RULE_MODEL, RIO_E_FORMATTER, node->span, "the %s has no port `%.*s`",
               b->model->name, RIO_LEXEME_TEXT(b, token));
  return node;
}

rio_node *rioP_node_leaf(rio_builder *b, rio_lexeme token) {
  switch (token.kind) {
  case RIO_TOKEN_NUMBER: return number(b, token);
  case RIO_TOKEN_STRING:
    return with_text(b, rioP_node_new(b, RIO_NODE_STRING, token), token.begin + 1, token.end - 1);
  case RIO_TOKEN_NAME: return variable_or_keyword(b, token);
  case RIO_TOKEN_LABEL: return label(b, token);
  case RIO_TOKEN_OPERAND: return operand(b, token);
  case RIO_TOKEN_LOCAL: return lettered(b, RIO_NODE_LOCAL, token);
  case RIO_TOKEN_AXIS: return lettered(b, RIO_NODE_AXIS, token);
  case RIO_TOKEN_FORMATTER: return formatter(b, token);
  case RIO_TOKEN_OPERATOR:
    RIO_ASSERT(token.op == RIO_MUL);
    return rioP_node_new(b, RIO_NODE_ALL_VARIABLES, token);
  default:
    RIO_ASSERT(token.kind == RIO_TOKEN_QUERY);
    return rioP_node_new(b, RIO_NODE_QUERY, token);
  }
}

/* The host's own functions are found here too, and come after the language's. */
static rio_node *function(rio_builder *b, rio_lexeme token) {
  rio_node *node = rioP_node_new(b, RIO_NODE_FUNCTION, token);
  unsigned id = 0;
  if (!rioC_find_function(b->parser->language, text_of(b, token), token.end - token.begin, &id))
    rioP_fault(b, RIO_RULE_UNKNOWN_FUNCTION, RIO_E_FUNCTION, node->span,
               "there is no function `%.*s`", RIO_LEXEME_TEXT(b, token));
  node->index = (uint16_t)id;
  return node;
}

static void widen(rio_node *node, rio_span span) {
  if (span.begin < node->span.begin) node->span.begin = span.begin;
  if (span.end > node->span.end) node->span.end = span.end;
}

static rio_node *indexable(rio_builder *b, rio_lexeme name, bool has_index) {
  switch (name.kind) {
  case RIO_TOKEN_FUNCTION: return function(b, name);
  case RIO_TOKEN_OPERATOR: return rioP_node_new(b, RIO_NODE_ALL_ARRAYS, name);
  case RIO_TOKEN_LOCAL: return lettered(b, RIO_NODE_LOCAL, name);
  default: return named(b, has_index ? RIO_NODE_ELEMENT : RIO_NODE_ARRAY, name);
  }
}

rio_node *rioP_node_indexed(rio_builder *b, rio_lexeme name, rio_node *index, rio_lexeme close) {
  rio_node *node = indexable(b, name, index != NULL);
  node->left = index;
  /* Only an I/O point may go without its brackets, as in `@AN0`. */
  if (close.kind == RIO_TOKEN_NUMBER &&
      (close.begin > name.end || rioC_function_is_maths(node->index)))
    rioP_fault(b, RIO_RULE_BRACKETS, RIO_E_BRACKET, node->span,
               "`%.*s` takes its argument in square brackets", RIO_LEXEME_TEXT(b, name));
  widen(node, rioP_span_of(b, close));
  return node;
}

rio_node *rioP_node_around(rio_builder *b, rio_node_kind kind, rio_node *left, rio_lexeme token) {
  rio_node *node = rioP_node_new(b, kind, token);
  node->left = left;
  widen(node, left->span);
  return node;
}

void rioP_require_place(rio_builder *b, const rio_node *node, rio_lexeme name) {
  if (!rioP_is_place(node))
    rioP_fault(b, RIO_RULE_NAME, RIO_E_VARIABLE, node->span, "`%.*s` can be read but not set",
               RIO_LEXEME_TEXT(b, name));
}

rio_node *rioP_node_reference(rio_builder *b, rio_lexeme ampersand, rio_lexeme name) {
  rio_node *variable = rioP_node_leaf(b, name);
  rioP_require_place(b, variable, name);
  return rioP_node_around(b, RIO_NODE_REFERENCE, variable, ampersand);
}

/* A minus joins its number, so that -2147483648 is a literal and not an overflow. */
rio_node *rioP_node_signed(rio_builder *b, rio_lexeme sign, rio_node *term) {
  RIO_ASSERT(sign.op == RIO_ADD || sign.op == RIO_SUB);
  if (sign.op == RIO_ADD) return term;
  if (term->kind != RIO_NODE_NUMBER || term->negated || term->bracketed)
    return rioP_node_around(b, RIO_NODE_NEGATE, term, sign);
  term->negated = true;
  if (term->number == RIO_NUM_MIN) term->overflowed = false;
  term->number = rioC_wrap(0 - (uint64_t)term->number);
  widen(term, rioP_span_of(b, sign));
  return term;
}

rio_node *rioP_node_binary(rio_builder *b, rio_node *left, rio_lexeme op, rio_node *right) {
  rio_node *node = rioP_node_new(b, RIO_NODE_BINARY, op);
  if (op.op == RIO_MOD && !rioC_has(b->model, RIO_HAS_MODULUS))
    rioP_fault(b, RIO_RULE_MODEL, RIO_E_OPERAND, node->span, "the %s has no `%%` operator",
               b->model->name);
  node->op = (uint8_t)op.op;
  node->doubled = op.op == RIO_EQ && op.end - op.begin == 2;
  node->left = left;
  node->right = right;
  widen(node, left->span);
  widen(node, right->span);
  return node;
}

/* Parentheses need no node, since the tree's shape has them. The checker still asks where they
 * were. */
rio_node *rioP_node_bracketed(rio_builder *b, rio_lexeme open, rio_node *inner, rio_lexeme close) {
  inner->bracketed = true;
  widen(inner, rioP_span_of(b, open));
  widen(inner, rioP_span_of(b, close));
  return inner;
}

rio_node_list rioP_node_append(rio_node_list list, char separator, rio_node *node) {
  node->separator = separator;
  list.last->next = node;
  return (rio_node_list){list.first, node};
}
