/* Works an expression out on its tree, so that each step can be shown with its text. */
#include "vm/interpreter/reference.h"

typedef struct walk {
  rio_vm *vm;
  const char *text;
  void (*tell)(void *user, const rio_step *step);
  void *user;
} walk;

/* A name that no one has used is not declared for this, since evaluating changes nothing. */
static rio_error read_name(rio_vm *vm, const rio_node *node, rio_num index, rio_num *value) {
  if (node->kind == RIO_NODE_VARIABLE) {
    uint32_t slot = rioV_find_variable(&vm->machine.symbols, node->name);
    return slot == RIO_ABSENT ? rioV_fail_unset(vm, node->name) : rioV_read_slot(vm, slot, value);
  }
  uint32_t array = rioV_find_array(&vm->machine.symbols, node->name);
  if (array == RIO_ABSENT) return rioV_fail_undimensioned(vm, RIO_E_FUNCTION, node->name);
  return rioV_read_element(vm, array, index, value);
}

static rio_error read_operand(rio_vm *vm, const rio_node *node, rio_num index, rio_num *value) {
  rio_operand operand = node->operand;
  rio_error error = node->left ? rioV_index_operand(vm, &operand, rioC_whole(index))
                               : rioV_resolve_operand(vm, &operand);
  return error ? error : vm->library->operand(vm, operand, value);
}

/* Does what one node does, given its operands in `step`. */
static rio_error take_step(rio_vm *vm, const rio_node *node, rio_step *step, rio_result *result) {
  switch (node->kind) {
  case RIO_NODE_VARIABLE:
  case RIO_NODE_ELEMENT:
    step->operand_count = 0;
    return read_name(vm, node, step->operands[0], &result->value);
  case RIO_NODE_LOCAL: return rioV_fail(vm, RIO_E_VARIABLE, "a local is its subroutine's alone");
  case RIO_NODE_AXIS: return rioV_read_slot(vm, RIO_SLOT_AXIS + node->index, &result->value);
  case RIO_NODE_OPERAND:
    step->operand_count = 0;
    return read_operand(vm, node, step->operands[0], &result->value);
  case RIO_NODE_FUNCTION:
    step->operation = rioC_function_name(rioV_language_of(vm), node->index);
    return rioV_call_function(vm, node->index, step->operands[0], result);
  case RIO_NODE_NEGATE:
    step->operation = "-";
    *result = rioC_apply(RIO_SUB, 0, step->operands[0]);
    return RIO_E_NONE;
  case RIO_NODE_BINARY:
    step->operation = rioC_operator_text(node->op);
    *result = rioC_apply(node->op, step->operands[0], step->operands[1]);
    return result->error ? rioV_fail_operator(vm, node->op) : RIO_E_NONE;
  default: result->value = node->number; return RIO_E_NONE;
  }
}

rio_error rioV_evaluate_node(rio_vm *vm, const rio_node *node, rio_num left, rio_num right,
                             rio_result *result) {
  return take_step(vm, node, &(rio_step){.operands = {left, right}}, result);
}

static rio_error evaluate(const walk *w, const rio_node *node, rio_num *value);

/* Adds a node's value to the step's operands, if there is a node. */
static rio_error evaluate_operand(const walk *w, const rio_node *node, rio_step *step) {
  if (!node) return RIO_E_NONE;
  step->operand_count++;
  return evaluate(w, node, &step->operands[step->operand_count - 1]);
}

static rio_error evaluate(const walk *w, const rio_node *node, rio_num *value) {
  rio_step step = {w->text + node->span.begin, node->span.end - node->span.begin, .operation = ""};
  rio_result result = {0};
  rio_error error = evaluate_operand(w, node->left, &step);
  if (!error) error = evaluate_operand(w, node->right, &step);
  if (error) return error;
  error = take_step(w->vm, node, &step, &result);
  if (error) w->vm->running.failure->finding.span = node->span;
  *value = result.value;
  step.result = result.value;
  step.overflowed = result.overflowed;
  if (w->tell && !error) w->tell(w->user, &step);
  return error;
}

void rioV_parse_expression(rio_vm *vm, const char *text, rio_arena *arena,
                           rio_statement *statement) {
  rio_parser parser = {.language = rioV_language_of(vm),
                       .labels = &vm->program.labels,
                       .arena = arena,
                       .text = text};
  rioP_parse_expression(&parser, statement);
}

rio_error rioV_evaluate_text(rio_vm *vm, const char *text, rio_num *value,
                             void (*tell)(void *user, const rio_step *step), void *user) {
  uint64_t nodes[256];
  rio_arena arena = {rioV_heap_of(vm), (char *)nodes, sizeof nodes, NULL};
  rio_statement statement;
  rioV_parse_expression(vm, text, &arena, &statement);
  rio_error error = statement.fault
                        ? rioV_fail_finding(vm, statement.fault)
                        : evaluate(&(walk){vm, text, tell, user}, statement.fields, value);
  rioC_arena_free(&arena);
  return error;
}
