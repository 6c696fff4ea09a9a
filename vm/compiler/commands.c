/* Statements. A command works out its values first, and then lists where they are. */
#include "vm/compiler/compiler.h"

/* The fields of an ARGUMENT, kept until the COMMAND that they follow has been emitted. */
typedef struct argument {
  uint16_t a, b, c;
} argument;

typedef struct arguments {
  argument items[RIO_MOST_ARGUMENTS];
  uint32_t count;
  int position; /* of the field being added */
} arguments;

static void add(arguments *list, rio_argument_kind kind, uint32_t a, uint32_t b) {
  RIO_ASSERT(list->count < RIO_MOST_ARGUMENTS);
  list->items[list->count++] =
      (argument){(uint16_t)a, (uint16_t)b, (uint16_t)(kind << 8 | (unsigned)list->position)};
}

static void add_wide(arguments *list, rio_argument_kind kind, uint32_t wide) {
  add(list, kind, wide & UINT16_MAX, wide >> 16);
}

static void add_value(rio_compiler *c, arguments *list, const rio_node *node) {
  add(list, RIO_ARG_VALUE, rioK_compile_value(c, node), node->negated);
}

/* In `1&-2&3` the ampersands only separate, so each input is an argument at the same position. */
static void add_inputs(rio_compiler *c, arguments *list, const rio_node *node) {
  bool is_joined = node->kind == RIO_NODE_BINARY && node->op == RIO_AND;
  if (is_joined) add_inputs(c, list, node->left);
  add_value(c, list, is_joined ? node->right : node);
}

/* A variable, a local or an element itself, and not its value. */
static void add_place(rio_compiler *c, arguments *list, const rio_node *node) {
  if (node->kind == RIO_NODE_VARIABLE) {
    add(list, RIO_ARG_VARIABLE, rioK_variable_slot(c, node->name), 0);
  } else if (node->kind == RIO_NODE_LOCAL) {
    add(list, RIO_ARG_LOCAL, node->index, 0);
  } else {
    RIO_ASSERT(node->kind == RIO_NODE_ELEMENT);
    uint16_t index = rioK_compile_value(c, node->left);
    add(list, RIO_ARG_ELEMENT, index, rioK_array_index(c, node->name));
  }
}

static void add_text(rio_compiler *c, arguments *list, const rio_node *node) {
  add_wide(list, RIO_ARG_TEXT, rioK_keep_text(c, node->text, node->length));
}

/* A text that JS passes is both the number that it spells and the name of an array. */
static void add_name(rio_compiler *c, arguments *list, const rio_node *node) {
  rio_name name = rioC_name_from(node->text, node->length);
  uint16_t number = rioK_constant_slot(c, rioC_from_string(node->text, node->length));
  add(list, RIO_ARG_NAME, number, name ? rioK_array_index(c, name) : 0);
}

/* The line of a JS, and then what it passes. A field that is left empty passes 0. */
static void add_passed(rio_compiler *c, arguments *list, const rio_node *call) {
  add_value(c, list, call->left);
  list->position = RIO_FIRST_PASSED;
  for (const rio_node *node = call->right; node; node = node->next, list->position++) {
    if (node->kind == RIO_NODE_REFERENCE)
      add_place(c, list, node->left);
    else if (node->kind == RIO_NODE_STRING)
      add_name(c, list, node);
    else if (node->kind == RIO_NODE_EMPTY)
      add(list, RIO_ARG_VALUE, RIO_SLOT_ZERO, 0);
    else
      add_value(c, list, node);
  }
}

/* A text with a number's formatter after it, as in "ALPHA"{S4}, is the number that it spells. */
static bool is_text(const rio_node *node) {
  const rio_node *next = node->next;
  bool is_formatted = next && next->kind == RIO_NODE_FORMAT && next->separator != ',' &&
                      next->format.style == RIO_STYLE_STRING;
  return node->kind == RIO_NODE_STRING && !node->bracketed && !is_formatted;
}

static void add_item(rio_compiler *c, arguments *list, const rio_node *node) {
  if (is_text(node))
    add_text(c, list, node);
  else
    add_value(c, list, node);
}

static void add_expression(rio_compiler *c, arguments *list, const rio_field *field,
                           const rio_node *node) {
  switch (field->kind) {
  case RIO_FIELD_INPUTS: add_inputs(c, list, node); break;
  case RIO_FIELD_VARIABLE:
  case RIO_FIELD_DIMENSION:
  case RIO_FIELD_DISPOSAL: add_place(c, list, node); break;
  case RIO_FIELD_SOURCE: add_wide(list, RIO_ARG_OPERAND, rioK_packed_operand(node->operand)); break;
  case RIO_FIELD_TEXT: add_text(c, list, node); break;
  case RIO_FIELD_ITEM: add_item(c, list, node); break;
  default: add_value(c, list, node); break;
  }
}

static void add_format(arguments *list, rio_format format) {
  add(list, RIO_ARG_FORMAT, format.style, format.width | (uint32_t)format.decimals << 8);
}

static void add_field(rio_compiler *c, arguments *list, const rio_command_row *row,
                      const rio_node *node) {
  list->position = node->position;
  switch (node->kind) {
  case RIO_NODE_EMPTY: break;
  case RIO_NODE_QUERY: add(list, RIO_ARG_QUERY, 0, 0); break;
  case RIO_NODE_FORMAT: add_format(list, node->format); break;
  case RIO_NODE_ARRAY: add(list, RIO_ARG_ARRAY, 0, rioK_array_index(c, node->name)); break;
  case RIO_NODE_ALL_VARIABLES: add(list, RIO_ARG_ALL_VARIABLES, 0, 0); break;
  case RIO_NODE_ALL_ARRAYS: add(list, RIO_ARG_ALL_ARRAYS, 0, 0); break;
  case RIO_NODE_CALL: add_passed(c, list, node); break;
  case RIO_NODE_RAW: add_text(c, list, node); break;
  default: add_expression(c, list, rioC_command_field(row, node->position), node); break;
  }
}

static void add_letters(arguments *list, uint32_t letters) {
  add_wide(list, RIO_ARG_LETTERS, letters & ~RIO_VARIABLE_LETTERS);
  for (unsigned i = 0; i < RIO_LOCALS; i++)
    if (letters & RIO_VARIABLE_LETTER(i)) add(list, RIO_ARG_AXIS, RIO_SLOT_AXIS + i, 0);
}

static uint32_t emit_command(rio_compiler *c, unsigned id, const arguments *list) {
  uint32_t command = rioK_emit(c, RIO_DO_COMMAND, id, list->count, 0);
  for (uint32_t i = 0; i < list->count; i++)
    rioK_emit(c, RIO_DO_ARGUMENT, list->items[i].a, list->items[i].b, list->items[i].c);
  return command;
}

uint32_t rioK_compile_command(rio_compiler *c, const rio_statement *statement, unsigned id) {
  const rio_command_row *row = rioC_language_command(c->language, id);
  arguments list;
  list.count = 0;
  list.position = 0;
  if (statement->letters) add_letters(&list, statement->letters);
  /* The condition of a JP or JS has been dealt with. */
  bool has_one_field = id == RIO_CMD_JP || id == RIO_CMD_JS;
  for (const rio_node *node = statement->fields; node; node = has_one_field ? NULL : node->next)
    add_field(c, &list, row, node);
  return emit_command(c, id, &list);
}

/* `x=` is a message, except that a variable which was never set prints as 0. */
static void compile_print(rio_compiler *c, const rio_statement *statement) {
  arguments list = {.count = 0};
  if (statement->target->kind == RIO_NODE_VARIABLE)
    add_place(c, &list, statement->target);
  else
    add_value(c, &list, statement->target);
  if (statement->fields) add_format(&list, statement->fields->format);
  emit_command(c, RIO_CMD_MG, &list);
}

/* SB and CB are OB with a constant, which lets the fast path do all three. */
static void compile_output(rio_compiler *c, const rio_statement *statement) {
  uint16_t output = rioK_compile_value(c, rioP_field_at(statement, 0));
  uint16_t value = statement->command == RIO_CMD_SB ? RIO_SLOT_ONE : RIO_SLOT_ZERO;
  if (statement->command == RIO_CMD_OB) value = rioK_compile_value(c, rioP_field_at(statement, 1));
  rioK_emit(c, RIO_DO_OUTPUT, value, output, 0);
}

static rio_role compile_command_statement(rio_compiler *c, const rio_statement *statement) {
  unsigned id = statement->command;
  rio_role role = RIO_ROLE_COMMAND;
  if (id == RIO_CMD_SB || id == RIO_CMD_CB || id == RIO_CMD_OB) {
    compile_output(c, statement);
  } else if (id == RIO_CMD_ENDIF || id == RIO_CMD_NO) {
    rioK_emit(c, RIO_DO_NOP, 0, 0, 0);
    role = RIO_ROLE_NONE;
  } else if (!rioK_compile_flow(c, statement, &role)) {
    rioK_compile_command(c, statement, id);
  }
  return role;
}

rio_role rioK_compile_statement(rio_compiler *c, const rio_statement *statement) {
  c->first_instruction = c->code->instructions.count;
  c->temporary = RIO_SLOT_TEMPORARY;
  c->cost = statement->kind == RIO_STATEMENT_LABEL ? 0 : 1;
  rio_role role = RIO_ROLE_COMMAND;
  if (statement->fault) {
    rioK_emit_fault(c, statement->fault);
  } else if (statement->kind == RIO_STATEMENT_COMMAND) {
    role = compile_command_statement(c, statement);
  } else if (statement->kind == RIO_STATEMENT_ASSIGN) {
    rioK_compile_assignment(c, statement->target, statement->fields);
  } else if (statement->kind == RIO_STATEMENT_PRINT) {
    compile_print(c, statement);
  } else {
    rioK_emit(c, RIO_DO_NOP, 0, 0, 0);
    role = RIO_ROLE_NONE;
  }
  c->tick += c->cost;
  return role;
}
