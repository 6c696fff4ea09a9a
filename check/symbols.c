/* Variables and arrays: who sets and reads each, and how much room they take. */
#include "check/checker.h"

rio_symbol *rio_symbol_for(rio_checker *c, rio_symbol_table *table, rio_name name) {
  uint32_t index = rio_names_find(&table->names, name);
  if (index != RIO_ABSENT) return &table->list.items[index];
  if (!RIO_RESERVE(c->heap, &table->list, 1) ||
      rio_names_add(c->heap, &table->names, name) == RIO_ABSENT)
    return NULL;
  table->list.items[table->list.count] = (rio_symbol){0};
  return &table->list.items[table->list.count++];
}

const rio_symbol *rio_symbol_find(const rio_symbol_table *table, rio_name name) {
  uint32_t index = rio_names_find(&table->names, name);
  return index == RIO_ABSENT ? NULL : &table->list.items[index];
}

void rio_symbol_table_free(rio_heap *heap, rio_symbol_table *table) {
  rio_names_free(heap, &table->names);
  RIO_CLEAR(heap, &table->list);
  RIO_CLEAR(heap, &table->holders);
}

static void release(rio_symbol_table *table, rio_symbol *symbol) {
  table->held -= symbol->held > 0;
  table->elements -= symbol->held;
  symbol->held = 0;
}

static void hold(rio_checker *c, rio_symbol_table *table, rio_symbol *symbol, uint32_t elements) {
  release(table, symbol);
  if (!RIO_PUSH(c->heap, &table->holders, (uint32_t)(symbol - table->list.items))) return;
  symbol->held = elements;
  table->held++;
  table->elements += elements;
}

/* Raises the most that has been in use, and says whether that has just passed its limit. */
static bool passes(const rio_checker *c, int *peak, int64_t now, int limit) {
  bool passed = c->listing && *peak <= limit && now > limit;
  if (now > *peak) *peak = (int)rio_clamp(now, 0, INT32_MAX);
  return passed;
}

static void hold_variable(rio_checker *c, rio_symbol *symbol, const rio_node *node) {
  if (symbol->held) return;
  hold(c, &c->variables, symbol, 1);
  if (passes(c, &c->usage.variables, c->variables.held, c->model->variables))
    rio_flag(c, RIO_RULE_LIMIT, RIO_E_NAMES, node->span,
             "reuse a variable, or keep several in an array",
             "`%s` is variable number %d, and the %s holds %d", rio_spelled(node->name).text,
             c->variables.held, c->model->name, c->model->variables);
}

void rio_note_read(rio_checker *c, rio_symbol_table *table, const rio_node *node) {
  rio_symbol *symbol = rio_symbol_for(c, table, node->name);
  if (!symbol || symbol->reader) return;
  symbol->reader = c->statement;
  symbol->read = node->span;
  if (symbol->given && table == &c->variables) hold_variable(c, symbol, node);
}

void rio_note_set(rio_checker *c, const rio_node *variable, bool from_itself) {
  rio_symbol *symbol = rio_symbol_for(c, &c->variables, variable->name);
  if (!symbol) return;
  symbol->updated = symbol->updated || from_itself;
  if (!symbol->writer && !from_itself) symbol->writer = c->statement;
  hold_variable(c, symbol, variable);
}

void rio_note_given(rio_checker *c, rio_name name) {
  rio_symbol *variable = rio_symbol_for(c, &c->variables, name);
  rio_symbol *array = rio_symbol_for(c, &c->arrays, name);
  if (variable && array) variable->given = array->given = true;
}

/* The size in `DM a[size]`, or RIO_ABSENT if it is not a sound constant. */
static uint32_t size_of(const rio_checker *c, const rio_node *array) {
  rio_result size;
  bool known = rio_constant(c->model, array->left, &size) && !size.error;
  return known && rio_whole(size.value) > 0 ? (uint32_t)rio_whole(size.value) : RIO_ABSENT;
}

void rio_find_dimensions(rio_checker *c) {
  for (uint32_t i = 0; i < c->tree.statements.count; i++) {
    const rio_statement *statement = &c->tree.statements.items[i];
    if (statement->command != RIO_CMD_DM || statement->fault) continue;
    for (const rio_node *node = statement->fields; node; node = node->next) {
      if (node->kind != RIO_NODE_ELEMENT) continue;
      rio_symbol *array = rio_symbol_for(c, &c->arrays, node->name);
      if (!array) return;
      if (!array->writer) array->writer = statement;
      if (size_of(c, node) > array->length) array->length = size_of(c, node);
    }
  }
}

void rio_note_dimension(rio_checker *c, const rio_node *array) {
  rio_symbol *symbol = rio_symbol_for(c, &c->arrays, array->name);
  if (!symbol) return;
  uint32_t size = size_of(c, array);
  hold(c, &c->arrays, symbol, size == RIO_ABSENT ? 1 : size);
  rio_name_text name = rio_spelled(array->name);
  if (passes(c, &c->usage.arrays, c->arrays.held, c->model->arrays))
    rio_flag(c, RIO_RULE_LIMIT, RIO_E_NAMES, array->span,
             "keep two tables in one array, or free one first with DA",
             "`%s` is array number %d, and the %s holds %d", name.text, c->arrays.held,
             c->model->name, c->model->arrays);
  if (passes(c, &c->usage.elements, c->arrays.elements, c->model->elements))
    rio_flag(c, RIO_RULE_LIMIT, RIO_E_ARRAY_SPACE, array->span,
             "make an array smaller, or free one first with DA",
             "`%s` brings the arrays to %d elements, and the %s holds %d", name.text,
             c->usage.elements, c->model->name, c->model->elements);
}

void rio_note_disposal(rio_checker *c, const rio_node *node) {
  bool is_variable = node->kind == RIO_NODE_VARIABLE || node->kind == RIO_NODE_ALL_VARIABLES;
  rio_symbol_table *table = is_variable ? &c->variables : &c->arrays;
  if (node->kind == RIO_NODE_ALL_VARIABLES || node->kind == RIO_NODE_ALL_ARRAYS) {
    while (table->holders.count > 0)
      release(table, &table->list.items[table->holders.items[--table->holders.count]]);
  } else if (node->kind != RIO_NODE_QUERY) {
    rio_symbol *symbol = rio_symbol_for(c, table, node->name);
    if (symbol) release(table, symbol);
  }
}
