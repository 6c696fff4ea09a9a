/* What the compiler and the checker both ask of a tree. */
#include "parser/tree.h"

#include "core/maths.h"

uint32_t rioP_label_line(const rio_labels *labels, rio_name name) {
  uint32_t index = rioC_names_find(&labels->names, name);
  return index < labels->lines.count ? labels->lines.items[index] : RIO_ABSENT;
}

void rioP_labels_free(rio_heap *heap, rio_labels *labels) {
  rioC_names_free(heap, &labels->names);
  RIO_CLEAR(heap, &labels->lines);
}

void rioP_tree_free(rio_heap *heap, rio_tree *tree) {
  RIO_CLEAR(heap, &tree->statements);
  rioP_labels_free(heap, &tree->labels);
  rioC_arena_free(&tree->arena);
}

static bool is_sound(const rio_node *node);

static bool is_sound_value(const rio_node *node) {
  return node && rioP_is_expression(node) && is_sound(node);
}

static bool are_sound_arguments(const rio_node *first) {
  for (const rio_node *node = first; node; node = node->next) {
    bool may_be_passed = rioP_is_expression(node) || node->kind == RIO_NODE_EMPTY ||
                         node->kind == RIO_NODE_REFERENCE;
    if (!may_be_passed || !is_sound(node)) return false;
  }
  return first != NULL;
}

/* A statement's length bounds the depth of this and every other recursion over its nodes. */
static bool is_sound(const rio_node *node) {
  const rio_node *left = node->left, *right = node->right;
  switch (node->kind) {
  case RIO_NODE_BINARY: return is_sound_value(left) && is_sound_value(right);
  case RIO_NODE_ELEMENT:
  case RIO_NODE_FUNCTION:
  case RIO_NODE_NEGATE: return is_sound_value(left) && !right;
  case RIO_NODE_OPERAND:
  case RIO_NODE_LOCAL: return (!left || is_sound_value(left)) && !right;
  case RIO_NODE_CALL: return is_sound_value(left) && are_sound_arguments(right);
  case RIO_NODE_REFERENCE:
    return left && (left->kind == RIO_NODE_VARIABLE || left->kind == RIO_NODE_LOCAL) &&
           !left->left && !right;
  default: return !left && !right;
  }
}

/* A reference may stand only in a call, and a call only as the target of a jump. */
static bool are_sound_fields(const rio_statement *command) {
  bool is_jump = command->command == RIO_CMD_JP || command->command == RIO_CMD_JS;
  for (const rio_node *node = command->fields; node; node = node->next) {
    if (node->kind == RIO_NODE_REFERENCE || !is_sound(node)) return false;
    if (node->kind == RIO_NODE_CALL && (!is_jump || node != command->fields)) return false;
  }
  return true;
}

bool rioP_is_well_formed(const rio_statement *statement) {
  const rio_node *target = statement->target, *fields = statement->fields;
  switch (statement->kind) {
  case RIO_STATEMENT_COMMAND: return !target && are_sound_fields(statement);
  case RIO_STATEMENT_ASSIGN:
    return is_sound_value(target) && rioP_is_place(target) && is_sound_value(fields);
  case RIO_STATEMENT_PRINT:
    return is_sound_value(target) && (!fields || fields->kind == RIO_NODE_FORMAT);
  case RIO_STATEMENT_LABEL: return target && target->kind == RIO_NODE_LABEL && !fields;
  case RIO_STATEMENT_COMMENT: return !target && !fields;
  default: return false;
  }
}

const rio_node *rioP_field_at(const rio_statement *statement, int position) {
  for (const rio_node *field = statement->fields; field; field = field->next)
    if (field->position == position && field->kind != RIO_NODE_EMPTY) return field;
  return NULL;
}

bool rioP_constant(const rio_model *model, const rio_node *node, rio_result *result) {
  rio_result left = {0}, right = {0};
  switch (node->kind) {
  case RIO_NODE_NUMBER:
  case RIO_NODE_STRING:
  case RIO_NODE_LABEL: *result = (rio_result){.value = node->number}; return true;
  case RIO_NODE_NEGATE:
    if (!rioP_constant(model, node->left, &left)) return false;
    *result = rioC_apply(RIO_SUB, 0, left.value);
    break;
  case RIO_NODE_FUNCTION:
    if (!rioC_function_is_maths(node->index) || !rioP_constant(model, node->left, &left))
      return false;
    *result = rioC_field_accepts(model, &rioC_function_row(node->index)->argument, &left.value)
                  ? rioC_maths(node->index, left.value)
                  : (rio_result){.error = RIO_E_RANGE};
    break;
  case RIO_NODE_BINARY:
    if (!rioP_constant(model, node->right, &right) || !rioP_constant(model, node->left, &left))
      return false;
    *result = rioC_apply(node->op, left.value, right.value);
    break;
  default: return false;
  }
  if (left.overflowed || right.overflowed) result->overflowed = true;
  /* The leftmost error wins, since it is the one that the device would meet first. */
  if (right.error) result->error = right.error;
  if (left.error) result->error = left.error;
  return true;
}
