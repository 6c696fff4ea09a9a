/* IF, ELSE, JP, JS and EN. A comparison and its jump are one instruction. */
#include "vm/compiler/compiler.h"

/* No character makes more than four instructions, so a jump over this much text fits a NEAR field.
 */
enum { NEAR_TEXT = INT16_MAX / RIO_INSTRUCTION_UNITS / 4 - 2 * RIO_LONGEST_STATEMENT };
enum { MOST_JUMPS = RIO_LONGEST_STATEMENT / 4 + 1 };

/* Jumps that all go to one place. */
typedef struct jumps {
  uint32_t instructions[MOST_JUMPS];
  int count;
} jumps;

static void aim_here(rio_compiler *c, const jumps *all) {
  for (int i = 0; i < all->count; i++)
    rioK_aim(c, all->instructions[i], c->code->instructions.count);
}

static void aim_later(rio_compiler *c, uint32_t jump, uint32_t statement) {
  (void)RIO_PUSH(c->heap, &c->patches, (rio_patch){jump, statement});
}

static bool is_comparison(const rio_node *node) {
  return node->kind == RIO_NODE_BINARY && rioC_is_comparison(node->op);
}

static bool is_junction(const rio_node *node) {
  return node->kind == RIO_NODE_BINARY && (node->op == RIO_AND || node->op == RIO_OR);
}

/* Whether it gives 0 or 1 and can do nothing else, so that skipping it changes nothing. */
static bool is_harmless_test(const rio_compiler *c, const rio_node *node) {
  if (is_junction(node)) return is_harmless_test(c, node->right) && is_harmless_test(c, node->left);
  return is_comparison(node) && rioK_is_in_slot(c, node->right) && rioK_is_in_slot(c, node->left);
}

/* Whether a chain of `&` and `|` may be left as soon as its truth is known. */
static bool can_stop_early(const rio_compiler *c, const rio_node *node) {
  return c->optimize && is_junction(node) && is_harmless_test(c, node->right) &&
         (is_comparison(node->left) || can_stop_early(c, node->left));
}

/* Emits a jump, still to be aimed, that is taken if the truth of the node is `when`. */
static uint32_t compare(rio_compiler *c, const rio_node *node, bool when) {
  static const uint8_t OPPOSITE[] = {[RIO_LT] = RIO_GE, [RIO_GT] = RIO_LE, [RIO_LE] = RIO_GT,
                                     [RIO_GE] = RIO_LT, [RIO_EQ] = RIO_NE, [RIO_NE] = RIO_EQ};
  static const uint8_t MIRRORED[] = {[RIO_LT] = RIO_GT, [RIO_GT] = RIO_LT, [RIO_LE] = RIO_GE,
                                     [RIO_GE] = RIO_LE, [RIO_EQ] = RIO_EQ, [RIO_NE] = RIO_NE};
  uint16_t temporary = c->temporary;
  uint16_t left = rioK_compile_value(c, is_comparison(node) ? node->left : node);
  uint16_t right = is_comparison(node) ? rioK_compile_value(c, node->right) : RIO_SLOT_ZERO;
  unsigned op = is_comparison(node) ? node->op : RIO_NE;
  if (!when) op = OPPOSITE[op];
  c->temporary = temporary;
  /* Between two variables, > and >= are turned round, so that fewer kinds of jump are common. */
  if (rioV_is_temporary(right) || (!rioV_is_temporary(left) && (op == RIO_GT || op == RIO_GE)))
    return rioK_emit(c, RIO_DO_JLT + MIRRORED[op] - RIO_LT, right, left, 0);
  return rioK_emit(c, RIO_DO_JLT + op - RIO_LT, left, right, 0);
}

/* Adds jumps that are taken when the condition's truth is `when`. Otherwise the code goes on. */
static void branch(rio_compiler *c, const rio_node *node, bool when, jumps *taken) {
  if (!can_stop_early(c, node)) {
    RIO_ASSERT(taken->count < MOST_JUMPS);
    taken->instructions[taken->count] = compare(c, node, when);
    taken->count++;
    return;
  }
  bool settles = node->op == RIO_OR; /* the truth of the left side that settles the whole */
  jumps passed = {.count = 0};
  branch(c, node->left, settles, settles == when ? taken : &passed);
  branch(c, node->right, when, taken);
  aim_here(c, &passed);
}

/* Where a statement's line begins in the listing, which bounds how far away its code can be. */
static uint32_t text_offset(const rio_compiler *c, uint32_t statement) {
  const rio_listing *listing = c->listing;
  if (statement == c->tree->statements.count) return listing->text.count;
  return listing->line_starts.items[c->tree->statements.items[statement].line];
}

/* The statement that a JP or JS goes to, if its field is a constant line. Otherwise RIO_ABSENT. */
static uint32_t known_target(const rio_compiler *c, const rio_node *field) {
  rio_num line;
  bool is_known = rioP_is_expression(field) && rioK_folds(c, field, &line) && line >= 0 &&
                  line < RIO_NUM(c->line_statements.count);
  return is_known ? c->line_statements.items[rioC_whole(line)] : RIO_ABSENT;
}

/* A JS that clears its level is a command. Aiming it saves the fast path a search for the line. */
static void call_with_arguments(rio_compiler *c, const rio_statement *statement) {
  const rio_node *field = rioP_field_at(statement, 0);
  uint32_t target = known_target(c, field->kind == RIO_NODE_CALL ? field->left : field);
  uint32_t command = rioK_compile_command(c, statement, RIO_CMD_JS);
  if (target != RIO_ABSENT) aim_later(c, command, target);
}

/* Jumps to a statement, or calls it, if there is no condition or its truth is `when`. A test never
 * jumps straight to the next statement, so that landing there always means "not taken". */
static void transfer(rio_compiler *c, rio_opcode op, const rio_node *condition, bool when,
                     uint32_t target) {
  int64_t distance = (int64_t)text_offset(c, target) - text_offset(c, c->index);
  bool is_direct = condition && op == RIO_DO_JUMP && rioC_magnitude(distance) < NEAR_TEXT &&
                   target != c->index + 1;
  jumps all = {.count = 0};
  if (condition) branch(c, condition, is_direct == when, &all);
  if (is_direct) {
    for (int i = 0; i < all.count; i++) aim_later(c, all.instructions[i], target);
  } else {
    aim_later(c, rioK_emit(c, op, 0, 0, 0), target);
    aim_here(c, &all);
  }
}

/* Jumps to or calls a line that has to be worked out, or raises a fault, only if the condition's
 * truth is `when`. */
static void do_if(rio_compiler *c, const rio_statement *statement, const rio_node *condition,
                  bool when, const rio_finding *fault) {
  const rio_node *line = rioP_field_at(statement, 0);
  bool is_call = statement->command == RIO_CMD_JS;
  jumps all = {.count = 0};
  if (condition) branch(c, condition, !when, &all);
  if (fault)
    rioK_emit_fault(c, fault);
  else if (is_call && c->uses.passes_arguments)
    call_with_arguments(c, statement);
  else if (!rioP_is_expression(line))
    rioK_compile_command(c, statement, statement->command);
  else
    rioK_emit(c, is_call ? RIO_DO_GOSUB : RIO_DO_GOTO, rioK_compile_value(c, line), 0, 0);
  aim_here(c, &all);
}

/* Skipping passes over the ELSE or ENDIF. If that would miss the start of a line with more to do,
 * an ENDIF is run after all. The statement after an ELSE is marked as a start instead. */
static uint32_t skip_target(const rio_compiler *c, uint32_t partner) {
  const rio_statement *all = c->tree->statements.items;
  if (all[partner].command == RIO_CMD_ELSE || all[partner - 1].line == all[partner].line)
    return partner + 1;
  uint32_t next = partner + 1;
  for (; next < c->tree->statements.count && all[next].line == all[partner].line; next++)
    if (all[next].command != RIO_CMD_ENDIF && all[next].kind != RIO_STATEMENT_COMMENT)
      return partner;
  return next;
}

/* IF skips when its condition is zero. ELSE has none, and always skips. */
static void compile_skip(rio_compiler *c, const rio_statement *statement) {
  const rio_node *condition = rioP_field_at(statement, 0);
  rio_finding missing = {RIO_RULE_MISSING_ENDIF, RIO_E_NO_ENDIF, statement->span,
                         "there is no ENDIF to skip to", NULL};
  if (statement->partner == RIO_ABSENT)
    do_if(c, statement, condition, false, &missing);
  else
    transfer(c, RIO_DO_JUMP, condition, false, skip_target(c, statement->partner));
}

/* JP and JS. A target that is a constant line of the program becomes a direct jump. */
static rio_role compile_jump(rio_compiler *c, const rio_statement *statement) {
  const rio_node *condition = rioP_field_at(statement, 1);
  bool is_call = statement->command == RIO_CMD_JS;
  uint32_t target = known_target(c, rioP_field_at(statement, 0));
  if (target != RIO_ABSENT && !(is_call && c->uses.passes_arguments))
    transfer(c, is_call ? RIO_DO_CALL : RIO_DO_JUMP, condition, true, target);
  else
    do_if(c, statement, condition, true, NULL);
  return condition ? RIO_ROLE_JUMP_IF : RIO_ROLE_COMMAND;
}

static bool is_bare(const rio_statement *statement) {
  return !statement->fields->next && statement->fields->kind == RIO_NODE_EMPTY;
}

bool rioK_compile_flow(rio_compiler *c, const rio_statement *statement, rio_role *role) {
  switch (statement->command) {
  case RIO_CMD_IF:
  case RIO_CMD_ELSE:
    compile_skip(c, statement);
    *role = statement->command == RIO_CMD_IF ? RIO_ROLE_IF : RIO_ROLE_NONE;
    return true;
  case RIO_CMD_JP:
  case RIO_CMD_JS: *role = compile_jump(c, statement); return true;
  case RIO_CMD_EN:
  case RIO_CMD_DMC_EN:
    if (is_bare(statement)) rioK_emit(c, RIO_DO_RETURN, 0, 0, 0);
    return is_bare(statement);
  default: return false;
  }
}
