/* Follows each instruction that the VM is about to run. A free input gets its value only here, when
 * something that matters reads it, and keeps that for the rest of the step. */
#include "core/maths.h"
#include "prove/prover.h"
#include "vm/locals.h"

/* An operand, with a place for the value that the instruction will take. */
typedef struct operand {
  rio_origins origins;
  rio_num *value;
} operand;

/* ---- Freedoms -------------------------------------------------------------------------------- */

/* The host may also leave alone what the program has put there. */
static void choose_variable(rio_prover *p, int index) {
  const rio_freedom *freedom = &p->question->freedoms[index];
  unsigned slot = p->freedom_slots[index];
  rio_word word = rioV_slots(p->vm)[slot];
  bool may_stay =
      p->locations.items[p->slot_locations[slot]].origins || !rioR_is_offered(freedom, word);
  uint32_t choice = rioR_choose(p, (uint32_t)freedom->value_count + may_stay);
  p->step.values[index] = may_stay && choice == 0 ? RIO_STALE : freedom->values[choice - may_stay];
  if (p->step.values[index] != RIO_STALE) rioV_write_variable(p->vm, slot, p->step.values[index]);
}

/* A digital input is first tried as the scene left it. */
static void choose_input(rio_prover *p, int index) {
  rio_io kind = p->question->freedoms[index].kind;
  int point = p->freedom_slots[index] - rioV_point_slot(kind, 0);
  bool level = rioS_has_bit(p->packer.inputs.levels, point);
  bool is_changed = kind == RIO_AI || rioR_choose(p, 2);
  p->step.values[index] =
      kind == RIO_AI ? rioR_choose_volts(p, point) : RIO_NUM(level != is_changed);
  if (is_changed) rioS_set_input(p->vm, kind, point, p->step.values[index]);
}

static void settle(rio_prover *p, unsigned slot) {
  int index = (int)p->slot_freedoms[slot];
  if (index < 0) return;
  uint64_t bit = UINT64_C(1) << index;
  if (p->vm->running.code != &p->claim_code || !p->vm->running.progress) p->read_freedoms |= bit;
  if ((p->step.chosen | p->step.written) & bit) return;
  p->step.chosen |= bit;
  if (p->question->freedoms[index].variable)
    choose_variable(p, index);
  else
    choose_input(p, index);
}

void rioR_read_inputs(rio_prover *p, uint64_t inputs) {
  for (int i = 0; i < RIO_MAX_DIGITAL && inputs >> i; i++)
    if (inputs >> i & 1) settle(p, rioV_point_slot(RIO_DI, i));
}

static rio_origins read_analog(rio_prover *p, unsigned slot) {
  int input = (int)slot - RIO_SLOT_AI;
  bool is_free = p->slot_freedoms[slot] >= 0;
  if (rioS_is_differential(p->vm, input) && (is_free || p->slot_freedoms[slot + 1] >= 0))
    rioR_obstruct(p, RIO_OBSTACLE_DIFFERENTIAL);
  settle(p, slot);
  return is_free ? rioR_analog_origins(p, input) : 0;
}

rio_origins rioR_read(rio_prover *p, unsigned slot) {
  if (rioV_is_temporary(slot)) return p->step.temporaries[slot - RIO_SLOT_TEMPORARY];
  if (slot >= RIO_SLOT_AI && slot < RIO_SLOT_AO) return read_analog(p, slot);
  if (slot >= RIO_SLOT_INPUT_BANK && slot < RIO_SLOT_AXIS)
    rioR_read_inputs(p, (uint64_t)UINT8_MAX << (slot - RIO_SLOT_INPUT_BANK) * RIO_BANK);
  settle(p, slot);
  return p->locations.items[p->slot_locations[slot]].origins;
}

/* A reference may lead to any of them. */
static rio_origins read_reference(rio_prover *p) {
  for (size_t i = 0; i < p->question->freedom_count; i++)
    if (p->slot_locations[p->freedom_slots[i]] == RIO_LOCATION_REFERENCES)
      settle(p, p->freedom_slots[i]);
  return p->locations.items[RIO_LOCATION_REFERENCES].origins;
}

/* ---- Origins --------------------------------------------------------------------------------- */

/* A location keeps the origins of all that was ever put there. */
static void put(rio_prover *p, uint32_t number, rio_origins origins) {
  rio_location *location = &p->locations.items[number];
  if ((location->origins & RIO_UNKNOWN) || !(origins & ~location->origins)) return;
  p->has_learned = true;
  p->must_restart |= (origins & RIO_UNKNOWN) != 0;
  location->origins = origins & RIO_UNKNOWN ? RIO_UNKNOWN : location->origins | origins;
}

/* For a use that needs the very value, such as an index. */
static void require_value(rio_prover *p, rio_origins origins) {
  if (origins & RIO_UNKNOWN) rioR_obstruct(p, RIO_OBSTACLE_UNKNOWN);
  rioR_make_exact(p, origins);
}

static rio_formula with_constant(rio_operator op, operand a, operand b) {
  return (rio_formula){a.origins ? *b.value : *a.value, .operation = (uint8_t)op,
                       .is_on_right = !a.origins};
}

/* For a result that is no formula of these origins. */
static rio_origins mix(rio_prover *p, rio_origins origins) {
  if (origins & RIO_UNKNOWN) return RIO_UNKNOWN;
  return origins ? rioR_conflate(p, origins) : 0;
}

/* Those of the one operand that has any, if only one has. */
static rio_origins joint_origins(rio_prover *p, operand a, operand b) {
  rio_origins both = a.origins | b.origins;
  return a.origins && b.origins ? mix(p, both) : both;
}

/* A comparison of unknown values is given operands that make it come out as has been chosen. */
static void compare(rio_prover *p, rio_operator op, operand a, operand b) {
  rio_origins origins = joint_origins(p, a, b);
  if (origins != RIO_UNKNOWN) {
    rioR_learn_test(p, origins, with_constant(op, a, b));
    return;
  }
  bool wanted = rioR_choose(p, 2);
  p->has_guessed = true;
  *b.value = 0;
  *a.value = -RIO_NUM_ONE;
  while ((rioC_apply(op, *a.value, 0).value != 0) != wanted) *a.value += RIO_NUM_ONE;
}

static rio_origins operate(rio_prover *p, rio_operator op, operand a, operand b) {
  if (op == RIO_DIV || op == RIO_MOD) {
    require_value(p, b.origins);
    b.origins = 0;
  }
  if (rioC_is_comparison(op)) compare(p, op, a, b);
  rio_origins origins = rioC_is_comparison(op) ? 0 : joint_origins(p, a, b);
  return origins == RIO_UNKNOWN ? origins : rioR_derive(p, origins, with_constant(op, a, b));
}

static rio_origins call(rio_prover *p, unsigned function, rio_origins origins) {
  const rio_field *range = &rioC_function_row(function)->argument;
  if (range->most < RIO_NUM_MAX || function == RIO_FN_REAL) {
    require_value(p, origins);
    return 0;
  }
  if (origins & RIO_UNKNOWN) return origins;
  return rioR_derive(p, origins,
                     (rio_formula){.operation = (uint8_t)function, .is_function = true});
}

/* ---- Instructions ---------------------------------------------------------------------------- */

static bool is_explorable_command(unsigned id) {
  static const bool LISTED[RIO_BOARD_COMMANDS] = {
#define COMMAND(id) [RIO_CMD_##id] = true,
#define OPERAND(id)
#include "prove/explorable.def"
  };
  return id < RIO_BOARD_COMMANDS && (LISTED[id] || rioS_only_keeps_setting(id));
}

static rio_origins read_operand(rio_prover *p, unsigned id) {
  static const bool LISTED[RIO_BOARD_OPERANDS] = {
#define COMMAND(id)
#define OPERAND(id) [RIO_OP_##id] = true,
#include "prove/explorable.def"
  };
  if (id >= RIO_BOARD_OPERANDS || !(LISTED[id] || rioC_operand_row_of(id)->setting))
    rioR_obstruct(p, RIO_OBSTACLE_WORD);
  if (id == RIO_OP_TI) rioR_read_inputs(p, UINT64_MAX);
  if (id == RIO_OP_RT || id == RIO_OP_RY) return RIO_UNKNOWN;
  return id == RIO_OP_JS ? p->locations.items[RIO_LOCATION_RESULT].origins : 0;
}

static void follow_command(rio_prover *p, const rio_instruction *command, const rio_use *uses) {
  enum { RESULT_FIELD = 2 };
  if (!is_explorable_command(command->a)) rioR_obstruct(p, RIO_OBSTACLE_WORD);
  for (int i = 1; i <= command->b; i++) {
    if (!uses[i].needs[RIO_SIDE_A]) continue;
    int position = rioK_position_of(&command[i]);
    rio_origins origins = rioR_read(p, command[i].a);
    if (command->a == RIO_CMD_JS && position >= RIO_FIRST_PASSED)
      put(p, p->slot_locations[RIO_SLOT_LOCAL + position - RIO_FIRST_PASSED], origins);
    else if (command->a == RIO_CMD_DMC_EN && position == RESULT_FIELD)
      put(p, RIO_LOCATION_RESULT, origins);
    else
      require_value(p, origins);
  }
  /* A voltage that stood for a class of the old range does not for one of the new. */
  for (size_t i = 0; command->a == RIO_CMD_AQ && i < p->question->freedom_count; i++)
    if (!p->question->freedoms[i].variable && p->question->freedoms[i].kind == RIO_AI)
      p->step.chosen &= ~(UINT64_C(1) << i);
}

static rio_origins get(rio_prover *p, const rio_instruction *instruction, const rio_use *use,
                       operand index) {
  const rio_model *model = rioV_model_of(p->vm);
  require_value(p, index.origins);
  if (!use->needs_result) return 0;
  if (instruction->b >= RIO_IMAGE_ARRAYS) return p->locations.items[use->location].origins;
  int64_t point = (int64_t)rioC_whole(*index.value) - model->first_point;
  if (point < 0 || point >= rioC_model_points(model, instruction->b)) return 0;
  return rioR_read(p, rioV_point_slot(instruction->b, (int)point));
}

/* Gives the origins of the result, for an instruction that has one. */
static rio_origins follow_other(rio_prover *p, const rio_instruction *instruction,
                                const rio_use *use, operand a, operand b) {
  rio_num zero = 0;
  switch (rioK_opcode_of(instruction)) {
  case RIO_DO_MOVE: return a.origins;
  case RIO_DO_RSUB: return operate(p, RIO_SUB, b, a);
  case RIO_DO_IDIVK: return call(p, RIO_FN_INT, operate(p, RIO_DIV, a, b));
  case RIO_DO_XOR: return mix(p, a.origins | b.origins);
  case RIO_DO_TIME: return RIO_UNKNOWN;
  case RIO_DO_GET: return get(p, instruction, use, a);
  case RIO_DO_GET_LOCAL: return read_reference(p);
  case RIO_DO_OPERAND: return read_operand(p, rioK_operand_of(instruction).id);
  case RIO_DO_COMMAND: follow_command(p, instruction, use); return 0;
  case RIO_DO_OPERAND_OF:
    require_value(p, a.origins);
    return read_operand(p, rioK_unindexed_operand(instruction).id);
  case RIO_DO_FUNCTION:
    if (rioC_function_is_maths(instruction->b)) return call(p, instruction->b, a.origins);
    rioR_obstruct(p, RIO_OBSTACLE_WORD);
    return 0;
  case RIO_DO_PUT_LOCAL:
    read_reference(p);
    put(p, RIO_LOCATION_REFERENCES, a.origins);
    return 0;
  case RIO_DO_PUT: put(p, use->location, a.origins); break;
  case RIO_DO_OUTPUT: compare(p, RIO_NE, a, (operand){0, &zero}); break;
  default: require_value(p, a.origins); break;
  }
  require_value(p, b.origins);
  return 0;
}

static operand take_operand(rio_prover *p, const rio_instruction *instruction, const rio_use *use,
                            rio_side side, rio_num *value) {
  if (!use->needs[side]) return (operand){0, value};
  unsigned slot = rioK_slot_in(instruction, side);
  rio_origins origins = rioR_read(p, slot);
  *value = rioV_number_of(*rioV_word_in(p->vm, slot));
  return (operand){origins, value};
}

static void give_result(rio_prover *p, unsigned slot, rio_origins origins) {
  if (p->slot_freedoms[slot] >= 0) p->step.written |= UINT64_C(1) << p->slot_freedoms[slot];
  if (rioV_is_temporary(slot))
    p->step.temporaries[slot - RIO_SLOT_TEMPORARY] = origins;
  else if (p->slot_locations[slot])
    put(p, p->slot_locations[slot], origins);
}

bool rioR_follow(void *self, const rio_instruction *instruction, rio_num *a, rio_num *b) {
  rio_prover *p = self;
  if (rioR_is_over(p)) return false;
  const rio_analysed *code = p->vm->running.code == &p->claim_code ? &p->claims : &p->program;
  const rio_use *use = &code->uses[rioV_running_address(p->vm)];
  rio_meaning meaning = rioK_meaning_of(rioK_opcode_of(instruction));
  operand left = take_operand(p, instruction, use, RIO_SIDE_A, a);
  operand right = take_operand(p, instruction, use, RIO_SIDE_B, b);
  rio_origins origins = 0;
  if (meaning.kind == RIO_MEANS_OTHER)
    origins = follow_other(p, instruction, use, left, right);
  else if (left.origins || right.origins)
    origins = meaning.kind == RIO_MEANS_FUNCTION ? call(p, meaning.id, left.origins)
                                                 : operate(p, meaning.id, left, right);
  if (rioK_has_result(instruction)) give_result(p, instruction->c, use->needs_result ? origins : 0);
  return !rioR_is_over(p);
}
