/* Expressions. Each step leaves its result in a temporary slot. Where it can, the next step takes
 * that as its first operand, which the quick loop then has in its accumulator. */
#include "vm/compiler.h"

bool rio_folds(const rio_compiler *c, const rio_node *node, rio_num *value) {
  bool is_leaf = node->kind <= RIO_NODE_LABEL;
  rio_result result;
  if (!(is_leaf || c->optimize) || !rio_constant(&c->language->model, node, &result)) return false;
  *value = result.value;
  return !result.error && !result.overflowed;
}

/* The functions that read I/O are in the same order as the kinds of point. */
static rio_io point_kind(const rio_node *function) { return (rio_io)(function->index - RIO_FN_IN); }

static bool reads_point(const rio_node *node) {
  return node->kind == RIO_NODE_FUNCTION && node->index >= RIO_FN_IN && node->index < RIO_FN_COUNT;
}

/* The slot of the image or of an axis variable that the node stands for, or 0. */
static uint16_t fixed_slot(const rio_compiler *c, const rio_node *node) {
  const rio_model *model = &c->language->model;
  rio_num number;
  if (node->kind == RIO_NODE_AXIS) return (uint16_t)(RIO_SLOT_AXIS + node->index);
  if (node->kind == RIO_NODE_OPERAND && node->operand.id == RIO_OP_TI)
    return (uint16_t)(RIO_SLOT_INPUT_BANK + (node->operand.digit > 0 ? node->operand.digit : 0));
  if (!reads_point(node) || !rio_folds(c, node->left, &number)) return 0;
  int64_t index = (int64_t)rio_whole(number) - model->first_point;
  bool exists = index >= 0 && index < rio_model_points(model, point_kind(node));
  return exists ? rio_point_slot(point_kind(node), (int)index) : 0;
}

bool rio_is_in_slot(const rio_compiler *c, const rio_node *node) {
  rio_num value;
  return node->kind == RIO_NODE_VARIABLE || fixed_slot(c, node) || rio_folds(c, node, &value);
}

/* Frees the temporaries from `result` up, and keeps that one. */
static uint16_t produce(rio_compiler *c, rio_opcode op, uint32_t a, uint32_t b, uint16_t result) {
  rio_emit(c, op, a, b, result);
  c->temporary = result + 1;
  return result;
}

static uint16_t function(rio_compiler *c, const rio_node *node, uint16_t result) {
  uint16_t argument = rio_compile_value(c, node->left);
  if (reads_point(node)) return produce(c, RIO_DO_GET, argument, point_kind(node), result);
  switch (node->index) {
  case RIO_FN_INT: return produce(c, RIO_DO_INT, argument, 0, result);
  case RIO_FN_FRAC: return produce(c, RIO_DO_FRAC, argument, 0, result);
  case RIO_FN_ABS: return produce(c, RIO_DO_ABS, argument, 0, result);
  case RIO_FN_COM: return produce(c, RIO_DO_COM, argument, 0, result);
  default: return produce(c, RIO_DO_FUNCTION, argument, node->index, result);
  }
}

/* The slot of a divisor that is followed by its reciprocal, or 0 if this division is not of that
 * kind. A quotient keeps its fraction, so there only a whole divisor will do. */
static uint16_t constant_divisor(rio_compiler *c, const rio_node *node) {
  rio_num divisor;
  if (node->op != RIO_DIV && node->op != RIO_MOD) return 0;
  if (!c->program || !c->optimize || !rio_folds(c, node->right, &divisor)) return 0;
  int64_t counts = node->op == RIO_DIV ? divisor / RIO_NUM_ONE : divisor;
  if (counts < 2 || (node->op == RIO_DIV && divisor % RIO_NUM_ONE != 0)) return 0;
  return rio_divisor_slot(c, divisor, counts);
}

static uint16_t binary(rio_compiler *c, const rio_node *node, uint16_t result) {
  /* For each operator: its opcode, and the one that gives the same with its operands exchanged. */
  static const uint8_t OPCODES[][2] = {[RIO_ADD] = {RIO_DO_ADD, RIO_DO_ADD},
                                       [RIO_SUB] = {RIO_DO_SUB, RIO_DO_RSUB},
                                       [RIO_MUL] = {RIO_DO_MUL, RIO_DO_MUL},
                                       [RIO_DIV] = {RIO_DO_DIV, 0},
                                       [RIO_MOD] = {RIO_DO_MOD, 0},
                                       [RIO_AND] = {RIO_DO_AND, RIO_DO_AND},
                                       [RIO_OR] = {RIO_DO_OR, RIO_DO_OR},
                                       [RIO_LT] = {RIO_DO_LT, 0},
                                       [RIO_GT] = {0, RIO_DO_LT},
                                       [RIO_LE] = {RIO_DO_LE, 0},
                                       [RIO_GE] = {0, RIO_DO_LE},
                                       [RIO_EQ] = {RIO_DO_EQ, RIO_DO_EQ},
                                       [RIO_NE] = {RIO_DO_NE, RIO_DO_NE}};
  uint16_t left = rio_compile_value(c, node->left), divisor = constant_divisor(c, node);
  if (divisor)
    return produce(c, node->op == RIO_DIV ? RIO_DO_DIVK : RIO_DO_MODK, left, divisor, result);
  uint16_t right = rio_compile_value(c, node->right);
  const uint8_t *opcodes = OPCODES[node->op];
  if (!opcodes[0] || (opcodes[1] && rio_is_temporary(right)))
    return produce(c, opcodes[1], right, left, result);
  return produce(c, opcodes[0], left, right, result);
}

uint16_t rio_compile_value(rio_compiler *c, const rio_node *node) {
  uint16_t result = c->temporary, slot = fixed_slot(c, node);
  rio_num value;
  if (slot) return slot;
  if (rio_folds(c, node, &value)) return rio_constant_slot(c, value);
  switch (node->kind) {
  case RIO_NODE_VARIABLE: return rio_variable_slot(c, node->name);
  case RIO_NODE_ELEMENT:
    slot = rio_compile_value(c, node->left);
    return produce(c, RIO_DO_GET, slot, rio_array_index(c, node->name), result);
  case RIO_NODE_LOCAL:
    if (!node->left) return produce(c, RIO_DO_GET_LOCAL, 0, node->index, result);
    return produce(c, RIO_DO_GET_PASSED, rio_compile_value(c, node->left), node->index, result);
  case RIO_NODE_OPERAND:
    rio_emit_wide(c, RIO_DO_OPERAND, rio_packed_operand(node->operand), result);
    return c->temporary++;
  case RIO_NODE_FUNCTION: return function(c, node, result);
  case RIO_NODE_NEGATE:
    return produce(c, RIO_DO_RSUB, rio_compile_value(c, node->left), RIO_SLOT_ZERO, result);
  default: return binary(c, node, result);
  }
}

/* The last step of the expression stores its result itself. */
static void store(rio_compiler *c, uint16_t value, uint16_t variable) {
  if (c->heap->failed) return;
  rio_cell *last = rio_is_temporary(value) ? &c->code->cells.items[c->code->cells.count - 1] : NULL;
  if (last && rio_opcode_of(last) != RIO_DO_DATA)
    last->c = variable;
  else
    rio_emit(c, RIO_DO_MOVE, value, 0, variable);
}

void rio_compile_assignment(rio_compiler *c, const rio_node *target, const rio_node *value) {
  uint16_t index = target->left ? rio_compile_value(c, target->left) : 0;
  uint16_t slot = rio_compile_value(c, value);
  switch (target->kind) {
  case RIO_NODE_VARIABLE: store(c, slot, rio_variable_slot(c, target->name)); break;
  case RIO_NODE_ELEMENT:
    rio_emit(c, RIO_DO_PUT, slot, index, rio_array_index(c, target->name));
    break;
  case RIO_NODE_AXIS: rio_emit(c, RIO_DO_AXIS, slot, 0, fixed_slot(c, target)); break;
  default:
    rio_emit(c, target->left ? RIO_DO_PUT_PASSED : RIO_DO_PUT_LOCAL, slot, index, target->index);
    break;
  }
}
