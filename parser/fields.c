/* Matches the fields that were written to those in the command's row. */
#include "parser/builder.h"

enum { LONGEST_MESSAGE_TEXT = 76, MOST_AWAITED_INPUTS = 4, MOST_RIO_RECORDINGS = 4 };

/* A position past every command's last field. */
enum { NO_POSITION = UINT8_MAX };

/* `node` may also be the statement, since only its span is used. */
#define REFUSE(b, code, node, ...)                                                                 \
  rioP_fault(b, RIO_RULE_ARGUMENTS, code, (node)->span, __VA_ARGS__)

/* What RD can sample. */
static bool is_recordable(const rio_node *node) {
  if (node->kind != RIO_NODE_OPERAND || node->left) return false;
  switch (node->operand.id) {
  case RIO_OP_TI:
  case RIO_OP_OP:
  case RIO_OP_AF:
  case RIO_OP_AO:
  case RIO_OP_TIME:
  case RIO_OP_TP:
  case RIO_OP_RP:
  case RIO_OP_SH:
  case RIO_OP_TD:
  case RIO_OP_DE:
  case RIO_OP_DMC_TE:
  case RIO_OP_RL:
  case RIO_OP_SC:
  case RIO_OP_TS:
  case RIO_OP_TT:
  case RIO_OP_TV:
  case RIO_OP_DMC_AF: return true;
  default: return false;
  }
}

/* NULL if the node will do for the field, and otherwise what would. */
static const char *wanted_instead(const rio_field *field, const rio_node *node) {
  rio_node_kind kind = node->kind;
  bool is_place = kind == RIO_NODE_VARIABLE || kind == RIO_NODE_ELEMENT;
  bool is_all = kind == RIO_NODE_ALL_VARIABLES || kind == RIO_NODE_ALL_ARRAYS;
  switch (field->kind) {
  case RIO_FIELD_TEXT: return kind == RIO_NODE_STRING ? NULL : "a quoted text";
  case RIO_FIELD_VARIABLE: return is_place ? NULL : "a variable";
  case RIO_FIELD_ARRAY: return kind == RIO_NODE_ARRAY ? NULL : "an array, as in `a[]`";
  case RIO_FIELD_DIMENSION: return kind == RIO_NODE_ELEMENT ? NULL : "a size, as in `a[10]`";
  case RIO_FIELD_DISPOSAL:
    return is_place || is_all || kind == RIO_NODE_ARRAY ? NULL : "a variable, `a[]`, `*` or `*[]`";
  case RIO_FIELD_SOURCE:
    return is_recordable(node) ? NULL : "an operand that it can record, such as _TI0 or TIME";
  case RIO_FIELD_ITEM:
    return rioP_is_expression(node) || kind == RIO_NODE_FORMAT ? NULL : "a text or a value";
  case RIO_FIELD_DATA:
    return rioP_is_expression(node) || kind == RIO_NODE_ARRAY ? NULL : "a value or an array";
  default: return rioP_is_expression(node) ? NULL : "a value";
  }
}

/* The grammar reads any `x(...)` as a call, so one that is no jump's target is a missing operator,
 * as in `2(a+b)`. */
static void check_call(rio_builder *b, const rio_node *call) {
  unsigned id = b->statement->command;
  int count = 0;
  for (const rio_node *argument = call->right; argument; argument = argument->next) count++;
  if ((id != RIO_CMD_JS && id != RIO_CMD_JP) || call->position != 0)
    rioP_fault(b, RIO_RULE_SYNTAX, RIO_E_OPERAND, call->span,
               "an operator is missing before the `(`");
  else if (!rioC_has(b->model, RIO_HAS_ARGUMENTS))
    rioP_fault(b, RIO_RULE_MODEL, RIO_E_OPERAND, call->span,
               "the %s cannot pass arguments to a subroutine", b->model->name);
  else if (count > RIO_LOCALS)
    REFUSE(b, RIO_E_OPERAND, call, "a subroutine takes %d arguments at most", RIO_LOCALS);
}

/* In AI and II, `&` joins a list of inputs. Only AI limits its length. */
static void check_inputs(rio_builder *b, const rio_node *node) {
  if (b->statement->command == RIO_CMD_II) return;
  int most = b->statement->command == RIO_CMD_DMC_AI ? 1 : MOST_AWAITED_INPUTS;
  int count = 1;
  for (const rio_node *rest = node; rest->kind == RIO_NODE_BINARY && rest->op == RIO_AND;
       rest = rest->left)
    count++;
  if (count > most)
    REFUSE(b, RIO_E_OPERAND, node, "AI waits for %d input%s at most", most, most > 1 ? "s" : "");
}

void rioP_check_text(rio_builder *b, const rio_field *field, const rio_node *node) {
  bool is_item = field->kind != RIO_FIELD_TEXT;
  int most = is_item ? LONGEST_MESSAGE_TEXT : (int)field->most;
  /* The host model is for scripting, so its messages are held only to its width. */
  if (node->length > most && !(is_item && b->model->width == RIO_MAX_WIDTH))
    rioP_fault(b, RIO_RULE_QUOTES, RIO_E_STRING, node->span,
               "this text has %d characters, and %s takes %d", node->length, b->command->help.name,
               most);
}

/* Holds one field to its place in the row. A `?` may stand for any field of a command that answers
 * queries. */
static void check_field(rio_builder *b, const rio_node *node) {
  const char *name = b->command->help.name;
  const rio_field *field = rioC_command_field(b->command, node->position);
  const char *wanted = wanted_instead(field, node);
  bool wants_brackets = field->kind == RIO_FIELD_ARRAY || field->kind == RIO_FIELD_DIMENSION;
  if (node->kind == RIO_NODE_QUERY) {
    if (!(b->command->flags & RIO_QUERY)) REFUSE(b, RIO_E_QUERY, node, "%s has no `?` form", name);
  } else if (node->kind == RIO_NODE_CALL) {
    check_call(b, node);
  } else if (wanted) {
    REFUSE(b, wants_brackets ? RIO_E_BRACKET : RIO_E_OPERAND, node, "here %s takes %s", name,
           wanted);
  } else if (field->kind == RIO_FIELD_INPUTS) {
    check_inputs(b, node);
  } else if (node->kind == RIO_NODE_STRING && !rioC_field_is_expression(field)) {
    rioP_check_text(b, field, node);
  }
}

/* The flag of the fields that must come after this separator, or 0 for a comma. */
static unsigned flag_for(char separator) {
  if (separator == '<') return RIO_AFTER_LESS;
  if (separator == '=') return RIO_AFTER_EQUALS;
  return separator == '>' ? RIO_AFTER_GREATER : 0;
}

/* The position of a field that would otherwise be at `next`. One after `<`, `>` or `=` has a place
 * of its own, however many came before it, and one after a comma cannot take such a place. */
static int position_of(const rio_builder *b, const rio_node *node, int next) {
  const rio_command_row *command = b->command;
  if (b->has_index && node == b->statement->fields)
    return rioC_marked_position(command, RIO_IN_BRACKETS);
  if (node->separator == ']') return 0;
  unsigned flag = command->flags & RIO_ANGLES ? flag_for(node->separator) : 0;
  if (flag) {
    int marked = rioC_marked_position(command, flag);
    return marked >= next ? marked : NO_POSITION;
  }
  if (command->shape == RIO_SHAPE_AXES) return next < RIO_FIRST_TRAILER ? next : NO_POSITION;
  bool is_marked = next < command->field_count &&
                   (command->fields[next].flags & (RIO_AFTER_LESS | RIO_AFTER_GREATER));
  return is_marked ? NO_POSITION : next;
}

/* How many fields the statement may have. `KPA=` takes one, where `KP` takes one for each axis. */
static int capacity_of(const rio_builder *b) {
  unsigned id = b->statement->command;
  if ((id == RIO_CMD_RA || id == RIO_CMD_RD) && !rioC_is_dmc(b->model)) return MOST_RIO_RECORDINGS;
  if (b->command->shape == RIO_SHAPE_AXES && b->statement->letters) return 1;
  /* A controller with one axis pairs it with N. */
  if (id == RIO_CMD_LI && b->model->axes == 1) return 2;
  return rioC_command_capacity(b->model, b->command);
}

static bool is_trailer(const rio_builder *b, int position) {
  return b->command->shape == RIO_SHAPE_AXES && position >= RIO_FIRST_TRAILER &&
         position < NO_POSITION;
}

/* `TB ?`, which is the same as TB. */
static bool is_lone_query(const rio_builder *b) {
  const rio_node *first = b->statement->fields;
  return (b->command->flags & RIO_QUERY) && first->kind == RIO_NODE_QUERY && !first->next;
}

static const char *axis_word(const rio_builder *b, int count) {
  if (!rioC_is_dmc(b->model)) return "control loops";
  if (b->command->flags & RIO_PLANES) return count > 1 ? "planes" : "plane";
  return count > 1 ? "axes" : "axis";
}

static void refuse_extra(rio_builder *b, const rio_node *node, int capacity) {
  const char *name = b->command->help.name;
  int axes = rioC_command_letters(b->model, b->command);
  if (flag_for(node->separator))
    REFUSE(b, RIO_E_OPERAND, node, "%s is written %s", name, b->command->help.syntax);
  else if (b->command->shape == RIO_SHAPE_AXES && !b->statement->letters && !b->command->repeats)
    rioP_fault(b, RIO_RULE_MODEL, rioC_letter_refusal(b->command), node->span,
               "the %s has only %d %s", b->model->name, axes, axis_word(b, axes));
  else if (capacity == 0)
    REFUSE(b, RIO_E_OPERAND, node, "%s takes no arguments", name);
  else
    REFUSE(b, RIO_E_OPERAND, node, "%s takes %d argument%s at most", name, capacity,
           capacity > 1 ? "s" : "");
}

/* IN's prompt may be left out, and its missing parts have codes of their own. */
static void place_entry_fields(rio_builder *b) {
  rio_node *prompt = b->statement->fields;
  bool has_prompt = prompt->kind == RIO_NODE_STRING;
  const rio_node *variable = has_prompt ? prompt->next : prompt;
  if (has_prompt && (!variable || variable->separator != ','))
    REFUSE(b, RIO_E_IN_COMMA, prompt, "IN needs a comma and a variable after its prompt");
  else if (variable->kind != RIO_NODE_VARIABLE && variable->kind != RIO_NODE_ELEMENT)
    REFUSE(b, RIO_E_IN_VARIABLE, variable, "IN needs a variable to store the entry in");
  else if (variable->next && variable->next->kind != RIO_NODE_FORMAT)
    REFUSE(b, RIO_E_OPERAND, variable->next, "only a formatter may follow IN's variable");
  prompt->position = has_prompt ? 0 : 1;
}

/* `AQ 0,?` and `SE 0,?` need their channel, but no query needs more. */
static void check_required(rio_builder *b) {
  for (int i = 0; i < b->command->field_count; i++) {
    const rio_node *field = rioP_field_at(b->statement, i);
    if (field && field->kind == RIO_NODE_QUERY) return;
    if (!field && (b->command->fields[i].flags & RIO_REQUIRED))
      REFUSE(b, RIO_E_FIELDS, b->statement, "%s needs its %s: %s", b->command->help.name,
             b->command->fields[i].name, b->command->help.syntax);
  }
}

void rioP_place_fields(rio_builder *b) {
  /* Even a command with no arguments has one field, which is empty. */
  RIO_ASSERT(b->command && b->statement->fields && !b->statement->fault);
  if (b->statement->command == RIO_CMD_IN) place_entry_fields(b);
  int capacity = capacity_of(b);
  int next = b->statement->fields->position;
  for (rio_node *node = b->statement->fields; node && !b->statement->fault; node = node->next) {
    int position = position_of(b, node, next);
    node->position = (uint8_t)(position < NO_POSITION ? position : NO_POSITION);
    next = position + 1;
    if (node->kind == RIO_NODE_EMPTY) continue;
    if (capacity == 0 && is_lone_query(b)) return;
    if (position >= capacity && !is_trailer(b, position))
      refuse_extra(b, node, capacity);
    else
      check_field(b, node);
  }
  check_required(b);
}
