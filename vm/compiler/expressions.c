/* Expressions. Each step leaves its result in a temporary slot. Where it can, the next step takes
 * that as its first operand, which the fast path then has in its accumulator. */
#include "vm/compiler/compiler.h"

bool rioK_folds(const rio_compiler *c, const rio_node *node, rio_num *value) {
  bool is_leaf = node->kind <= RIO_NODE_LABEL;
  rio_result result;
  if (!(is_leaf || c->optimize) || !rioP_constant(&c->language->model, node, &result)) return false;
  *value = result.value;
  return !result.error && !result.overflowed;
}

/* The functions that read I/O are in the same order as the kinds of point. */
static rio_io point_kind(const rio_node *function) { return (rio_io)(function->index - RIO_FN_IN); }

static bool reads_point(const rio_node *node) {
  return node->kind == RIO_NODE_FUNCTION && node->index >= RIO_FN_IN && node->index < RIO_FN_COUNT;
}

/* The terminal cannot know how a local was passed. */
static bool may_be_reference(const rio_compiler *c, const rio_node *local) {
  return !c->program || (c->uses.references >> local->index & 1);
}

static void note_local(rio_compiler *c, const rio_node *local) {
  uint8_t count = (uint8_t)(local->index + 1);
  if (count > c->uses.locals) c->uses.locals = count;
  if (local->left && count > c->uses.passed_arrays) c->uses.passed_arrays = count;
}

/* The array of `a[i]` or of `^a[i]`. */
static uint16_t array_of(rio_compiler *c, const rio_node *element) {
  if (element->kind == RIO_NODE_LOCAL) return (uint16_t)(RIO_PASSED_ARRAYS + element->index);
  return rioK_array_index(c, element->name);
}

uint16_t rioK_fixed_slot(const rio_compiler *c, const rio_node *node) {
  const rio_model *model = &c->language->model;
  rio_num number;
  if (node->kind == RIO_NODE_AXIS) return (uint16_t)(RIO_SLOT_AXIS + node->index);
  if (node->kind == RIO_NODE_LOCAL && !node->left && !may_be_reference(c, node))
    return (uint16_t)(RIO_SLOT_LOCAL + node->index);
  if (node->kind == RIO_NODE_OPERAND) {
    if (node->operand.id != RIO_OP_TI || node->left) return 0;
    return (uint16_t)(RIO_SLOT_INPUT_BANK + (node->operand.digit > 0 ? node->operand.digit : 0));
  }
  if (!reads_point(node) || !rioK_folds(c, node->left, &number)) return 0;
  int64_t index = (int64_t)rioC_whole(number) - model->first_point;
  bool exists = index >= 0 && index < rioC_model_points(model, point_kind(node));
  return exists ? rioV_point_slot(point_kind(node), (int)index) : 0;
}

bool rioK_is_in_slot(const rio_compiler *c, const rio_node *node) {
  rio_num value;
  return node->kind == RIO_NODE_VARIABLE || rioK_fixed_slot(c, node) || rioK_folds(c, node, &value);
}

/* Frees the temporaries from `result` up, and keeps that one. */
static uint16_t produce(rio_compiler *c, rio_opcode op, uint32_t a, uint32_t b, uint16_t result) {
  rioK_emit(c, op, a, b, result);
  c->temporary = result + 1;
  return result;
}

static bool is_binary(const rio_node *node, rio_operator op) {
  return node->kind == RIO_NODE_BINARY && node->op == op;
}

/* The slot of a constant divisor from 2 up, which its reciprocal follows, or 0. A quotient that
 * keeps its fraction can be had so only from a whole divisor. */
static uint16_t constant_divisor(rio_compiler *c, const rio_node *node, bool keeps_fraction) {
  rio_num divisor;
  if (!c->program || !c->optimize || !rioK_folds(c, node->right, &divisor) || divisor < RIO_NUM(2))
    return 0;
  if (keeps_fraction && divisor % RIO_NUM_ONE != 0) return 0;
  return rioK_divisor_slot(c, divisor, keeps_fraction ? divisor / RIO_NUM_ONE : divisor);
}

/* The common functions have opcodes of their own, and a point is an element of the image. */
static uint16_t function(rio_compiler *c, const rio_node *node, uint16_t result) {
  bool is_whole_quotient = node->index == RIO_FN_INT && is_binary(node->left, RIO_DIV);
  uint16_t divisor = is_whole_quotient ? constant_divisor(c, node->left, false) : 0;
  if (divisor)
    return produce(c, RIO_DO_IDIVK, rioK_compile_value(c, node->left->left), divisor, result);
  uint16_t argument = rioK_compile_value(c, node->left);
  if (reads_point(node)) return produce(c, RIO_DO_GET, argument, point_kind(node), result);
  switch (node->index) {
  case RIO_FN_INT: return produce(c, RIO_DO_INT, argument, 0, result);
  case RIO_FN_FRAC: return produce(c, RIO_DO_FRAC, argument, 0, result);
  case RIO_FN_RND: return produce(c, RIO_DO_RND, argument, 0, result);
  case RIO_FN_ABS: return produce(c, RIO_DO_ABS, argument, 0, result);
  case RIO_FN_COM: return produce(c, RIO_DO_COM, argument, 0, result);
  default: return produce(c, RIO_DO_FUNCTION, argument, node->index, result);
  }
}

static bool is_same_leaf(const rio_node *a, const rio_node *b) {
  if (a->kind != b->kind) return false;
  return a->kind == RIO_NODE_VARIABLE ? a->name == b->name
                                      : a->kind == RIO_NODE_NUMBER && a->number == b->number;
}

/* `(a|b)-(a&b)`, which is how programs spell the operator that the language lacks. */
static bool is_exclusive_or(const rio_node *node) {
  const rio_node *either = node->left, *both = node->right;
  return is_binary(node, RIO_SUB) && is_binary(either, RIO_OR) && is_binary(both, RIO_AND) &&
         is_same_leaf(either->left, both->left) && is_same_leaf(either->right, both->right);
}

/* A temporary goes first wherever the operator allows, to be taken from the accumulator. */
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
  if (c->optimize && is_exclusive_or(node)) {
    uint16_t first = rioK_compile_value(c, node->left->left);
    return produce(c, RIO_DO_XOR, first, rioK_compile_value(c, node->left->right), result);
  }
  uint16_t left = rioK_compile_value(c, node->left);
  bool divides = node->op == RIO_DIV || node->op == RIO_MOD;
  uint16_t divisor = divides ? constant_divisor(c, node, node->op == RIO_DIV) : 0;
  if (divisor)
    return produce(c, node->op == RIO_DIV ? RIO_DO_DIVK : RIO_DO_MODK, left, divisor, result);
  uint16_t right = rioK_compile_value(c, node->right);
  const uint8_t *opcodes = OPCODES[node->op];
  if (!opcodes[0] || (opcodes[1] && rioV_is_temporary(right)))
    return produce(c, opcodes[1], right, left, result);
  return produce(c, opcodes[0], left, right, result);
}

static uint16_t element(rio_compiler *c, const rio_node *node, uint16_t result) {
  rio_num index;
  bool is_length = rioC_has(&c->language->model, RIO_HAS_ARGUMENTS) &&
                   rioK_folds(c, node->left, &index) && index == RIO_NUM(-1);
  uint16_t slot = rioK_compile_value(c, node->left);
  return produce(c, is_length ? RIO_DO_LENGTH : RIO_DO_GET, slot, array_of(c, node), result);
}

static uint16_t operand(rio_compiler *c, const rio_node *node, uint16_t result) {
  rio_operand named = node->operand;
  if (node->left)
    return produce(c, RIO_DO_OPERAND_OF, rioK_compile_value(c, node->left),
                   rioK_packed_without_letter(named), result);
  if (named.id == RIO_OP_TIME) return produce(c, RIO_DO_TIME, 0, 0, result);
  if (rioC_has_variable_letter(named)) {
    uint32_t variable = RIO_SLOT_AXIS + (uint32_t)(named.letter - RIO_FIRST_VARIABLE_LETTER);
    return produce(c, RIO_DO_OPERAND_OF, variable, rioK_packed_without_letter(named), result);
  }
  uint32_t packed = rioK_packed_operand(named);
  return produce(c, RIO_DO_OPERAND, packed & UINT16_MAX, packed >> 16, result);
}

uint16_t rioK_compile_value(rio_compiler *c, const rio_node *node) {
  uint16_t result = c->temporary, slot = rioK_fixed_slot(c, node);
  rio_num value;
  if (node->kind == RIO_NODE_LOCAL) note_local(c, node);
  if (slot) return slot;
  if (rioK_folds(c, node, &value)) return rioK_constant_slot(c, value);
  switch (node->kind) {
  case RIO_NODE_VARIABLE: return rioK_variable_slot(c, node->name);
  case RIO_NODE_ELEMENT: return element(c, node, result);
  case RIO_NODE_LOCAL:
    if (node->left) return element(c, node, result);
    return produce(c, RIO_DO_GET_LOCAL, 0, node->index, result);
  case RIO_NODE_OPERAND: return operand(c, node, result);
  case RIO_NODE_FUNCTION: return function(c, node, result);
  case RIO_NODE_NEGATE:
    return produce(c, RIO_DO_RSUB, rioK_compile_value(c, node->left), RIO_SLOT_ZERO, result);
  default: return binary(c, node, result);
  }
}

/* The last step of the expression stores its result itself. */
static void store(rio_compiler *c, uint16_t value, uint16_t variable) {
  if (c->heap->failed) return;
  rio_instruction *last = rioV_is_temporary(value)
                              ? &c->code->instructions.items[c->code->instructions.count - 1]
                              : NULL;
  if (last && rioK_opcode_of(last) != RIO_DO_DATA)
    last->c = variable;
  else
    rioK_emit(c, RIO_DO_MOVE, value, 0, variable);
}

void rioK_compile_assignment(rio_compiler *c, const rio_node *target, const rio_node *value) {
  RIO_ASSERT(rioP_is_place(target));
  uint16_t index = target->left ? rioK_compile_value(c, target->left) : 0;
  uint16_t slot = rioK_compile_value(c, value);
  if (target->kind == RIO_NODE_LOCAL) note_local(c, target);
  if (target->left)
    rioK_emit(c, RIO_DO_PUT, slot, index, array_of(c, target));
  else if (target->kind == RIO_NODE_VARIABLE)
    store(c, slot, rioK_variable_slot(c, target->name));
  else if (target->kind == RIO_NODE_AXIS)
    rioK_emit(c, RIO_DO_AXIS, slot, 0, rioK_fixed_slot(c, target));
  else if (may_be_reference(c, target))
    rioK_emit(c, RIO_DO_PUT_LOCAL, slot, 0, target->index);
  else
    store(c, slot, rioK_fixed_slot(c, target));
}
