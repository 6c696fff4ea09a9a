/* Variables and arrays: who sets and reads each, and how much of the model's capacity they take.
 *
 * Capacity is counted as if the program ran once from top to bottom. That is exact for the usual
 * program, which makes its arrays at the start, and it gives credit for a DA before a DM. */
#include <string.h>

#include "check/checker.h"

enum { MOST_SYMBOLS = 1 << 16 };

rio_symbol *rioA_symbol_for(rio_checker *c, rio_symbol_table *table, rio_name name) {
  uint32_t index = rioC_names_find(&table->names, name);
  if (index != RIO_ABSENT) return &table->list.items[index];
  if (table->list.count == MOST_SYMBOLS) return NULL;
  /* The list grows first, so that a failure leaves no name without a symbol. */
  if (!RIO_RESERVE(c->heap, &table->list, 1)) return NULL;
  index = rioC_names_add(c->heap, &table->names, name);
  if (index == RIO_ABSENT) return NULL;
  RIO_ASSERT(index == table->list.count);
  table->list.items[index] = (rio_symbol){0};
  table->list.count++;
  return &table->list.items[index];
}

const rio_symbol *rioA_symbol_find(const rio_symbol_table *table, rio_name name) {
  uint32_t index = rioC_names_find(&table->names, name);
  return index == RIO_ABSENT ? NULL : &table->list.items[index];
}

void rioA_symbol_table_free(rio_heap *heap, rio_symbol_table *table) {
  rioC_names_free(heap, &table->names);
  RIO_CLEAR(heap, &table->list);
  RIO_CLEAR(heap, &table->holders);
}

/* Does nothing to a symbol that is not held. */
static void release(rio_symbol_table *table, rio_symbol *symbol) {
  if (symbol->held > 0) table->held--;
  table->elements -= symbol->held;
  symbol->held = 0;
  RIO_ASSERT(table->held >= 0 && table->elements >= table->held);
}

/* Walks the holders and not the whole table, so that many `DA *` cost no more than one. */
static void release_all(rio_symbol_table *table) {
  for (uint32_t i = 0; i < table->holders.count; i++)
    release(table, &table->list.items[table->holders.items[i]]);
  table->holders.count = 0;
  RIO_ASSERT(table->held == 0 && table->elements == 0);
}

/* A second DM of an array replaces the first. */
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
  if (now > *peak) *peak = (int)rioC_clamp(now, 0, INT32_MAX);
  return passed;
}

/* A variable takes its place when it is first set, and again after a DA. */
static void hold_variable(rio_checker *c, rio_symbol *symbol, const rio_node *node) {
  if (symbol->held) return;
  hold(c, &c->variables, symbol, 1);
  if (passes(c, &c->usage.variables, c->variables.held, c->model->variables))
    rioA_flag(c, RIO_RULE_LIMIT, RIO_E_NAMES, node->span,
              "reuse a variable, or keep several in an array",
              "`%s` is variable number %d, and the %s holds %d", rioC_spelled(node->name).text,
              c->variables.held, c->model->name, c->model->variables);
}

/* A node's span has its parentheses and its index too. */
static rio_span name_in(const rio_checker *c, const rio_node *node) {
  rio_span span = node->span;
  while (span.begin + 1 < span.end && strchr("(+ \t", c->input.text[span.begin])) span.begin++;
  uint32_t end = span.begin + (uint32_t)strlen(rioC_spelled(node->name).text);
  return (rio_span){span.begin, end < span.end ? end : span.end};
}

void rioA_note_read(rio_checker *c, rio_symbol_table *table, const rio_node *node) {
  rio_symbol *symbol = rioA_symbol_for(c, table, node->name);
  if (!symbol) return;
  symbol->reads++;
  if (symbol->reads > 1) return;
  symbol->reader = *c->statement;
  symbol->reader.target = NULL;
  symbol->reader.fields = NULL;
  symbol->read = name_in(c, node);
  /* A variable that the host sets takes its place too, but only if the program uses it. */
  if (symbol->given && table == &c->variables) hold_variable(c, symbol, node);
}

void rioA_note_set(rio_checker *c, const rio_node *variable, bool from_itself) {
  rio_symbol *symbol = rioA_symbol_for(c, &c->variables, variable->name);
  if (!symbol) return;
  if (from_itself) symbol->updated = true;
  if (!from_itself && symbol->writes == 0) symbol->stretch = c->stretch;
  if (!from_itself) symbol->writes++;
  hold_variable(c, symbol, variable);
}

void rioA_note_given(rio_checker *c, rio_name name) {
  rio_symbol *variable = rioA_symbol_for(c, &c->variables, name);
  rio_symbol *array = rioA_symbol_for(c, &c->arrays, name);
  if (!variable || !array) return;
  variable->given = true;
  array->given = true;
}

/* The size in `DM a[size]`, or RIO_ABSENT if it is not a sound constant. */
static uint32_t size_of(const rio_checker *c, const rio_node *array) {
  rio_result size;
  bool known = rioP_constant(c->model, array->left, &size) && !size.error;
  return known && rioC_whole(size.value) > 0 ? (uint32_t)rioC_whole(size.value) : RIO_ABSENT;
}

void rioA_find_dimensions(rio_checker *c, const rio_statement *statement) {
  if (statement->command != RIO_CMD_DM || statement->fault) return;
  for (const rio_node *node = statement->fields; node; node = node->next) {
    if (node->kind != RIO_NODE_ELEMENT) continue;
    rio_symbol *array = rioA_symbol_for(c, &c->arrays, node->name);
    if (!array) return;
    array->writes++;
    uint32_t size = size_of(c, node);
    if (size > array->length) array->length = size;
  }
}

uint32_t rioA_known_length(const rio_checker *c, rio_name array) {
  const rio_symbol *symbol = rioA_symbol_find(&c->arrays, array);
  return symbol && symbol->length ? symbol->length : RIO_ABSENT;
}

void rioA_note_dimension(rio_checker *c, const rio_node *array) {
  rio_symbol *symbol = rioA_symbol_for(c, &c->arrays, array->name);
  if (!symbol) return;
  uint32_t size = size_of(c, array);
  hold(c, &c->arrays, symbol, size == RIO_ABSENT ? 1 : size);
  rio_name_text name = rioC_spelled(array->name);
  if (passes(c, &c->usage.arrays, c->arrays.held, c->model->arrays))
    rioA_flag(c, RIO_RULE_LIMIT, RIO_E_NAMES, array->span,
              "keep two tables in one array, or free one first with DA",
              "`%s` is array number %d, and the %s holds %d", name.text, c->arrays.held,
              c->model->name, c->model->arrays);
  if (passes(c, &c->usage.elements, c->arrays.elements, c->model->elements))
    rioA_flag(c, RIO_RULE_LIMIT, RIO_E_ARRAY_SPACE, array->span,
              "make an array smaller, or free one first with DA",
              "`%s` brings the arrays to %d elements, and the %s holds %d", name.text,
              c->usage.elements, c->model->name, c->model->elements);
}

void rioA_note_disposal(rio_checker *c, const rio_node *node) {
  bool is_variable = node->kind == RIO_NODE_VARIABLE || node->kind == RIO_NODE_ALL_VARIABLES;
  rio_symbol_table *table = is_variable ? &c->variables : &c->arrays;
  if (node->kind == RIO_NODE_ALL_VARIABLES || node->kind == RIO_NODE_ALL_ARRAYS) {
    release_all(table);
  } else if (node->kind != RIO_NODE_QUERY) {
    rio_symbol *symbol = rioA_symbol_for(c, table, node->name);
    if (symbol) release(table, symbol);
  }
}

bool rioA_known_field(const rio_checker *c, const rio_statement *statement, int position,
                      int32_t absent, int32_t *value) {
  if (statement->fault) return false;
  const rio_node *node = rioP_field_at(statement, position);
  rio_result result = {.value = RIO_NUM(absent)};
  if (node && node->kind == RIO_NODE_CALL) node = node->left;
  if (node && (!rioP_constant(c->model, node, &result) || result.error)) return false;
  *value = rioC_whole(result.value);
  return true;
}
