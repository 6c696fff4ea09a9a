#include "parser/tree.h"

#include "core/maths.h"

uint32_t rio_label_line(const rio_labels *labels, rio_name name) {
  uint32_t index = rio_names_find(&labels->names, name);
  return index < labels->lines.count ? labels->lines.items[index] : RIO_ABSENT;
}

void rio_labels_free(rio_heap *heap, rio_labels *labels) {
  rio_names_free(heap, &labels->names);
  RIO_CLEAR(heap, &labels->lines);
}

void rio_tree_free(rio_heap *heap, rio_tree *tree) {
  RIO_CLEAR(heap, &tree->statements);
  rio_labels_free(heap, &tree->labels);
  rio_arena_free(&tree->arena);
}

const rio_node *rio_field_at(const rio_statement *statement, int position) {
  for (const rio_node *field = statement->fields; field; field = field->next)
    if (field->position == position && field->kind != RIO_NODE_EMPTY) return field;
  return NULL;
}

bool rio_constant(const rio_model *model, const rio_node *node, rio_result *result) {
  rio_result left = {0}, right = {0};
  switch (node->kind) {
  case RIO_NODE_NUMBER:
  case RIO_NODE_STRING:
  case RIO_NODE_LABEL: *result = (rio_result){.value = node->number}; return true;
  case RIO_NODE_NEGATE:
    if (!rio_constant(model, node->left, &left)) return false;
    *result = rio_apply(RIO_SUB, 0, left.value);
    break;
  case RIO_NODE_FUNCTION:
    if (!rio_function_is_maths(node->index) || !rio_constant(model, node->left, &left))
      return false;
    *result = rio_field_accepts(model, &rio_function_row(node->index)->argument, &left.value)
                  ? rio_maths(node->index, left.value)
                  : (rio_result){.error = RIO_E_RANGE};
    break;
  case RIO_NODE_BINARY:
    if (!rio_constant(model, node->right, &right) || !rio_constant(model, node->left, &left))
      return false;
    *result = rio_apply(node->op, left.value, right.value);
    break;
  default: return false;
  }
  result->overflowed = result->overflowed || left.overflowed || right.overflowed;
  if (left.error || right.error) result->error = left.error ? left.error : right.error;
  return true;
}
