/* One statement: the names that it uses, and its constant arguments. */
#include <string.h>

#include "check/rules/rules.h"

/* The subject of model_accepts. */
typedef struct trial {
  const rio_field *field;
  rio_num value;
} trial;

static bool model_accepts(rio_checker *c, const char *name, const void *subject) {
  trial tried = *(const trial *)subject;
  rio_model model;
  (void)c;
  return rioC_model_find(name, &model) && rioC_field_accepts(&model, tried.field, &tried.value);
}

/* Motion controllers have more I/O than riovm models: extension boards, up to OP's fifth field, and
 * the auxiliary encoders' inputs, which end at 96. */
static bool may_be_extended_io(const rio_model *model, const rio_field *field, rio_num value) {
  if (!rioC_is_dmc(model) || value < 0) return false;
  if (field->kind == RIO_FIELD_BANK_VALUE) return field->most < 5 && value <= RIO_NUM(UINT16_MAX);
  return field->kind == RIO_FIELD_DI && value >= RIO_NUM(81) && value <= RIO_NUM(96);
}

bool rioA_judge_value(rio_checker *c, const rio_field *field, const rio_node *node, rio_num value) {
  if (rioC_field_accepts(c->model, field, &value) || may_be_extended_io(c->model, field, value))
    return true;
  /* A program in service gives an unused axis the motor type 0, which no manual at hand has. */
  if (field->kind == RIO_FIELD_MOTOR && value == 0) {
    rioA_flag(c, RIO_RULE_FIRMWARE_COMMAND, RIO_E_NONE, node->span,
              "a servo is 1, and a stepper 2 or 2.5",
              "riovm does not know the motor type 0, and a run here stops with error 6, though "
              "special firmware may add it");
    return false;
  }
  char message[RIO_MESSAGE_SIZE];
  rioC_field_explain(c->model, field, value, message, sizeof message);
  rio_text other;
  /* A plain number's range is the same on every model, so no other is worth trying. */
  bool varies =
      field->variants || (field->kind != RIO_FIELD_REAL && field->kind != RIO_FIELD_WHOLE);
  uint32_t dialect = c->model->features & (RIO_HAS_RIO_DIALECT | RIO_HAS_DMC_DIALECT);
  if (varies && rioA_other_model(c, dialect, model_accepts, &(trial){field, value}, &other))
    rioA_flag(c, RIO_RULE_MODEL, rioC_field_refusal(field), node->span,
              rioA_say("the %s takes this: --model %s", other.text, other.text).text, "%s",
              message);
  else
    rioA_flag(c, RIO_RULE_RANGE, rioC_field_refusal(field), node->span, NULL, "%s", message);
  return false;
}

static bool is_jump(unsigned id) {
  return id == RIO_CMD_JP || id == RIO_CMD_JS || id == RIO_CMD_XQ;
}

/* Whether a target is a line's number, or a distance from a label. Line 0 never moves. */
static bool counts_lines(const rio_node *node) {
  if (node->kind == RIO_NODE_BINARY) return true;
  return node->kind == RIO_NODE_NUMBER && node->number != 0;
}

/* The target of a JP, JS or XQ. The parser has found any label, so this is about line numbers. For
 * a terminal line the program's length is not known. */
static void judge_target(rio_checker *c, const rio_node *node) {
  rio_num value;
  bool constant = rioA_judge_expression(c, node, &value);
  if (!c->listing || node->kind == RIO_NODE_LABEL) return;
  int32_t line = constant ? rioC_whole(value) : 0;
  if (c->listing->compression >= 2 && counts_lines(node))
    rioA_flag(c, RIO_RULE_LINE_NUMBER, RIO_E_NONE, node->span,
              "jump to a label, or make the program fit without compression",
              "this target counts lines, but compression to level %d has moved them",
              c->listing->compression);
  else if (line < 0 || line >= c->usage.lines)
    rioA_flag(c, RIO_RULE_UNKNOWN_LABEL,
              line < 0 || line >= c->model->lines ? RIO_E_BAD_TARGET : RIO_E_NO_LABEL, node->span,
              "jump to a label: REM lines have no number, and the first line is 0",
              "there is no line %d: the program's lines are 0 to %d", (int)line,
              c->usage.lines - 1);
}

/* A variable that is passed by reference is taken to be set by the subroutine. */
static void judge_call(rio_checker *c, const rio_node *call) {
  rio_num value;
  judge_target(c, call->left);
  for (const rio_node *argument = call->right; argument; argument = argument->next) {
    if (rioP_is_expression(argument))
      rioA_judge_expression(c, argument, &value);
    else if (argument->kind == RIO_NODE_REFERENCE && argument->left->kind == RIO_NODE_VARIABLE)
      rioA_note_set(c, argument->left, false);
  }
}

/* In `1&-2`, the `&` joins inputs and the sign is a level. */
static void judge_inputs(rio_checker *c, const rio_field *field, const rio_node *node) {
  rio_num value;
  if (node->kind == RIO_NODE_BINARY && node->op == RIO_AND) {
    judge_inputs(c, field, node->left);
    judge_inputs(c, field, node->right);
  } else if (rioA_judge_expression(c, node, &value)) {
    rio_field input = {.name = field->name, .kind = RIO_FIELD_WHOLE};
    input.least = field->least;
    input.most =
        rioC_clamp(field->most, 0, RIO_NUM(c->model->first_point + c->model->digital_inputs - 1));
    rioA_judge_value(c, &input, node, value < 0 ? -value : value);
  }
}

/* Storing into an element reads its array and its index, so only a variable counts as set. */
static void judge_destination(rio_checker *c, const rio_node *node, bool from_itself) {
  rio_num value;
  if (node->kind == RIO_NODE_VARIABLE)
    rioA_note_set(c, node, from_itself);
  else
    rioA_judge_expression(c, node, &value);
}

/* `a[size]` in DM. A size that is refused makes no array, and so counts toward no limit. */
static void judge_dimension(rio_checker *c, const rio_field *field, const rio_node *node) {
  RIO_ASSERT(node->kind == RIO_NODE_ELEMENT);
  rio_num size;
  bool is_constant = rioA_judge_expression(c, node->left, &size);
  if (is_constant && !rioA_judge_value(c, field, node->left, size)) return;
  rioA_note_dimension(c, node);
}

/* A string in a message or a prompt is text, of any length. Elsewhere it is a number. */
static bool is_plain_text(const rio_field *field, const rio_node *node) {
  return node->kind == RIO_NODE_STRING && !rioC_field_is_expression(field) &&
         field->kind != RIO_FIELD_INPUTS;
}

static void judge_expression_field(rio_checker *c, const rio_field *field, const rio_node *node) {
  if (field->kind == RIO_FIELD_DIMENSION) {
    judge_dimension(c, field, node);
  } else if (field->kind == RIO_FIELD_VARIABLE) {
    judge_destination(c, node, false);
  } else if (field->kind == RIO_FIELD_INPUTS) {
    judge_inputs(c, field, node);
  } else if (field->kind == RIO_FIELD_LINE && is_jump(c->statement->command)) {
    judge_target(c, node);
  } else {
    rio_num value;
    bool is_constant = rioA_judge_expression(c, node, &value);
    if (is_constant && rioC_field_is_expression(field)) rioA_judge_value(c, field, node, value);
  }
}

/* The parser has seen to it that the node is of a kind that the field takes. */
static void judge_field(rio_checker *c, const rio_field *field, const rio_node *node) {
  if (node->kind == RIO_NODE_CALL)
    judge_call(c, node);
  else if (field->kind == RIO_FIELD_DISPOSAL)
    rioA_note_disposal(c, node);
  else if (node->kind == RIO_NODE_ARRAY)
    rioA_note_read(c, &c->arrays, node);
  else if (rioP_is_expression(node) && !is_plain_text(field, node))
    judge_expression_field(c, field, node);
}

bool rioA_reads(const rio_node *node, rio_name name) {
  if (node->kind == RIO_NODE_VARIABLE) return node->name == name;
  return (node->left && rioA_reads(node->left, name)) ||
         (node->right && rioA_reads(node->right, name));
}

/* A statement at fault may have been meant to set a name, which is then not also reported as never
 * set. Its tree is not to be trusted, so its tokens are read: the first of an assignment, every
 * name of a DM or an IN, and in an unknown statement each name before `=` or `[`. */
static void excuse_names(rio_checker *c) {
  rio_text text = rioA_quote(c, c->statement->span);
  bool is_command = c->statement->kind == RIO_STATEMENT_COMMAND;
  bool declares = c->statement->command == RIO_CMD_DM || c->statement->command == RIO_CMD_IN ||
                  c->statement->kind == RIO_STATEMENT_UNKNOWN;
  if (is_command && (!declares || strlen(text.text) < 2)) return;
  rio_input input = rioL_line_input(text.text);
  for (rio_lexeme token = rioL_scan(&input, is_command ? 2 : 0); token.kind != RIO_TOKEN_END;
       token = rioL_scan(&input, token.end)) {
    rio_name name = rioC_name_from(text.text + token.begin, token.end - token.begin);
    char next = text.text[rioL_scan(&input, token.end).begin];
    if (name && (is_command || next == '=' || next == '[')) rioA_note_given(c, name);
    if (!declares) return;
  }
}

static void judge_command(rio_checker *c) {
  const rio_command_row *command = rioC_language_command(c->language, c->statement->command);
  uint32_t found = c->findings.count;
  c->letters |= c->statement->letters;
  for (const rio_node *node = c->statement->fields; node; node = node->next) {
    if (node->kind == RIO_NODE_EMPTY || node->kind == RIO_NODE_RAW || node->kind == RIO_NODE_QUERY)
      continue;
    if (command->shape != RIO_SHAPE_MASK)
      judge_field(c, rioC_command_field(command, node->position), node);
    else if (node->kind == RIO_NODE_VARIABLE)
      rioA_note_read(c, &c->variables, node);
  }
  /* The controller stops at the first thing that is wrong, so one finding is enough. */
  if (c->findings.count == found) rioA_judge_combination(c);
}

static bool ends_stretch(const rio_checker *c, const rio_statement *statement) {
  unsigned id = statement->command;
  if (id == RIO_NO_COMMAND) return statement->kind == RIO_STATEMENT_LABEL;
  return id == RIO_CMD_IF || id == RIO_CMD_JP ||
         (rioC_language_command(c->language, id)->flags & RIO_TRIPPOINT);
}

void rioA_judge_statement(rio_checker *c) {
  const rio_statement *statement = c->statement;
  rio_num value;
  if (ends_stretch(c, statement)) c->stretch++;
  if (statement->fault) {
    excuse_names(c);
  } else if (statement->kind == RIO_STATEMENT_ASSIGN) {
    const rio_node *target = statement->target;
    rioA_judge_expression(c, statement->fields, &value);
    bool from_itself =
        target->kind == RIO_NODE_VARIABLE && rioA_reads(statement->fields, target->name);
    judge_destination(c, target, from_itself);
  } else if (statement->kind == RIO_STATEMENT_PRINT) {
    rioA_judge_expression(c, statement->target, &value);
  } else if (statement->kind == RIO_STATEMENT_COMMAND) {
    judge_command(c);
  }
}
