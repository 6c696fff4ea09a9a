/* Keeping monitors, and compiling them. review.c works them out. */
#include "vm/compiler/compiler.h"
#include "vm/interpreter/fast/guards.h"

#include <string.h>

/* ---- Adding and removing --------------------------------------------------------------------- */

static void clear_monitor(rio_heap *heap, rio_monitor *monitor) {
  RIO_CLEAR(heap, &monitor->text);
  RIO_CLEAR(heap, &monitor->terms);
  monitor->has_values = false;
}

static void drop_free_ids(rio_monitors *monitors) {
  while (monitors->list.count > 0 && monitors->list.items[monitors->list.count - 1].text.count == 0)
    monitors->list.count--;
}

const rio_monitor *rioV_find_monitor(const rio_vm *vm, int id) {
  const rio_monitors *monitors = &vm->host.monitors;
  bool exists = (uint32_t)id < monitors->list.count && monitors->list.items[id].text.count > 0;
  return exists ? &monitors->list.items[id] : NULL;
}

rio_status rioV_remove_monitor(rio_vm *vm, int id) {
  rio_monitors *monitors = &vm->host.monitors;
  if (!rioV_find_monitor(vm, id)) return RIO_NOT_FOUND;
  clear_monitor(rioV_heap_of(vm), &monitors->list.items[id]);
  drop_free_ids(monitors);
  monitors->are_compiled = false;
  if (monitors->list.count == 0) rioV_compile_monitors(vm);
  return RIO_OK;
}

rio_status rioV_add_monitor(rio_vm *vm, const char *expression, int *id) {
  rio_monitors *monitors = &vm->host.monitors;
  rio_heap *heap = rioV_heap_of(vm);
  uint32_t index = 0;
  while (index < monitors->list.count && monitors->list.items[index].text.count > 0) index++;
  if (index == monitors->list.count && !RIO_PUSH(heap, &monitors->list, (rio_monitor){0}))
    return RIO_NO_MEMORY;
  rio_monitor *monitor = &monitors->list.items[index];
  *monitor = (rio_monitor){.value = RIO_STALE, .told = RIO_STALE};
  if (rioC_bytes_append(heap, &monitor->text, expression, strlen(expression) + 1) &&
      rioV_compile_monitors(vm)) {
    *id = (int)index;
    return RIO_OK;
  }
  clear_monitor(heap, monitor);
  drop_free_ids(monitors);
  return RIO_NO_MEMORY;
}

void rioV_release_monitors(rio_vm *vm) {
  rio_monitors *monitors = &vm->host.monitors;
  for (uint32_t i = 0; i < monitors->list.count; i++)
    clear_monitor(rioV_heap_of(vm), &monitors->list.items[i]);
  RIO_CLEAR(rioV_heap_of(vm), &monitors->list);
}

/* ---- Compiling ------------------------------------------------------------------------------- */

/* The slot that a node stands for, or 0. A variable that the program does not name has none here,
 * since its slot may move. */
static uint16_t slot_of(const rio_vm *vm, const rio_node *node) {
  const rio_symbols *symbols = &vm->machine.symbols;
  if (node->kind == RIO_NODE_LOCAL) return 0;
  if (node->kind != RIO_NODE_VARIABLE)
    return rioK_fixed_slot(&(rio_compiler){.language = rioV_language_of(vm)}, node);
  uint32_t index = rioC_names_find(&symbols->variable_names, node->name);
  return index < symbols->program_variables ? symbols->variable_slots.items[index] : 0;
}

static rio_term_kind kind_of(const rio_node *node) {
  if (node->kind <= RIO_NODE_LABEL) return RIO_TERM_CONSTANT;
  bool is_maths = node->kind == RIO_NODE_FUNCTION && rioC_function_is_maths(node->index);
  bool is_operator = node->kind == RIO_NODE_BINARY || node->kind == RIO_NODE_NEGATE;
  return is_maths || is_operator ? RIO_TERM_OPERATION : RIO_TERM_SOURCE;
}

/* Whether the fast path changes it as it goes from one statement to the next. */
static bool follows_threads(rio_operand operand) {
  return operand.id == RIO_OP_XQ || operand.id == RIO_OP_ZS || operand.id == RIO_OP_JS;
}

static void note_reading(rio_monitors *monitors, const rio_term *term) {
  const rio_node *node = &term->node;
  bool is_function = node->kind == RIO_NODE_FUNCTION, is_operand = node->kind == RIO_NODE_OPERAND;
  if (node->kind == RIO_NODE_VARIABLE) monitors->read_variables = true;
  if (node->kind == RIO_NODE_ELEMENT) monitors->read_elements = true;
  if (is_function && (node->index == RIO_FN_OUT || node->index == RIO_FN_AO))
    monitors->read_outputs = true;
  if (is_operand && term->kind == RIO_TERM_SOURCE) monitors->read_outputs = true;
  if ((is_function && node->index >= RIO_FN_COUNT) ||
      (is_operand && follows_threads(node->operand)))
    monitors->read_anything = true;
}

/* Appends the terms of a node, and gives the index of its own. */
static uint16_t add_terms(rio_vm *vm, rio_monitor *monitor, const rio_node *node) {
  if (!node) return RIO_NO_TERM;
  rio_term term = {.slot = slot_of(vm, node), .node = *node};
  term.kind = (uint8_t)(term.slot ? RIO_TERM_SLOT : kind_of(node));
  term.value = term.kind == RIO_TERM_CONSTANT ? node->number : RIO_STALE;
  term.left = add_terms(vm, monitor, term.slot ? NULL : node->left);
  term.right = add_terms(vm, monitor, node->right);
  term.node.left = term.node.right = term.node.next = NULL;
  note_reading(&vm->host.monitors, &term);
  (void)RIO_PUSH(rioV_heap_of(vm), &monitor->terms, term);
  return (uint16_t)(monitor->terms.count - 1);
}

static void compile(rio_vm *vm, rio_monitor *monitor) {
  uint64_t nodes[256];
  rio_arena arena = {rioV_heap_of(vm), (char *)nodes, sizeof nodes, NULL};
  rio_statement statement;
  rioV_parse_expression(vm, monitor->text.items, &arena, &statement);
  monitor->terms.count = 0;
  monitor->has_values = false;
  if (!statement.fault) add_terms(vm, monitor, statement.fields);
  rioC_arena_free(&arena);
}

bool rioV_compile_monitors(rio_vm *vm) {
  rio_monitors *monitors = &vm->host.monitors;
  *monitors = (rio_monitors){.list = monitors->list, .due = RIO_FOREVER};
  for (uint32_t i = 0; i < monitors->list.count; i++)
    if (monitors->list.items[i].text.count > 0) compile(vm, &monitors->list.items[i]);
  monitors->are_compiled = !rioV_heap_of(vm)->failed;
  rioV_drop_cache(vm);
  return monitors->are_compiled;
}

/* ---- What they read -------------------------------------------------------------------------- */

/* An operand such as _SP~a reads its axis variable, which has no term of its own. */
static unsigned slot_read_by(const rio_term *term) {
  const rio_node *node = &term->node;
  if (node->kind != RIO_NODE_OPERAND || !rioC_has_variable_letter(node->operand)) return term->slot;
  return RIO_SLOT_AXIS + (unsigned)(node->operand.letter - RIO_FIRST_VARIABLE_LETTER);
}

bool rioV_monitors_read_slot(const rio_vm *vm, unsigned slot) {
  const rio_monitors *monitors = &vm->host.monitors;
  for (uint32_t i = 0; i < monitors->list.count; i++) {
    const rio_monitor *monitor = &monitors->list.items[i];
    for (uint32_t t = 0; t < monitor->terms.count; t++)
      if (slot_read_by(&monitor->terms.items[t]) == slot) return true;
  }
  return false;
}

static bool read_array(const rio_vm *vm, uint32_t array) {
  const rio_monitors *monitors = &vm->host.monitors;
  if (rioV_is_passed(array)) return monitors->read_elements;
  rio_name name = rioV_array_name(&vm->machine.symbols, array);
  for (uint32_t i = 0; i < monitors->list.count; i++) {
    const rio_monitor *monitor = &monitors->list.items[i];
    for (uint32_t t = 0; t < monitor->terms.count; t++) {
      const rio_node *node = &monitor->terms.items[t].node;
      if (node->kind == RIO_NODE_ELEMENT && node->name == name) return true;
    }
  }
  return false;
}

bool rioV_monitors_concern(const rio_vm *vm, const rio_instruction *instruction) {
  if (rioK_opcode_of(instruction) == RIO_DO_PUT) return read_array(vm, instruction->c);
  if (rioK_opcode_of(instruction) == RIO_DO_PUT_LOCAL) return vm->host.monitors.read_variables;
  return rioK_has_result(instruction) && rioV_monitors_read_slot(vm, instruction->c);
}
