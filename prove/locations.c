/* Where the program keeps values, and which of them can matter: the cone of influence. A value
 * matters if it reaches a claim, a jump, an output, a command other than MG, or an operation that
 * it could make fail. */
#include "prove/prover.h"

static const rio_instruction *instructions_of(const rio_analysed *code) {
  return code->code->instructions.items;
}

bool rioR_is_constant(const rio_prover *p, unsigned slot) {
  return slot <= RIO_SLOT_ONE || (slot >= RIO_FIXED_SLOTS && p->slot_locations[slot] == 0);
}

/* Gives 0 if memory ran out. */
static uint32_t add_location(rio_prover *p, rio_location_kind kind, uint32_t index,
                             uint32_t element) {
  rio_location location = {.kind = kind, .index = index, .element = element};
  location.is_needed = kind == RIO_AT_MANY || kind == RIO_AT_LOCAL;
  location.last_value = RIO_WORD_UNSET;
  return RIO_PUSH(&p->heap, &p->locations, location) ? p->locations.count - 1 : 0;
}

/* ---- Variables and locals -------------------------------------------------------------------- */

/* What JS passes with `&` may be read and written under any local's name. */
static void merge_references(rio_prover *p) {
  const rio_instruction *code = instructions_of(&p->program);
  for (uint32_t at = 0; at < p->program.code->instructions.count; at += rioK_length_of(&code[at])) {
    if (rioK_opcode_of(&code[at]) != RIO_DO_COMMAND || code[at].a != RIO_CMD_JS) continue;
    for (const rio_instruction *passed = &code[at + 1]; passed <= &code[at + code[at].b]; passed++)
      if (rioK_kind_of(passed) == RIO_ARG_VARIABLE)
        p->slot_locations[passed->a] = RIO_LOCATION_REFERENCES;
  }
  for (int i = 0; i < RIO_LOCALS; i++)
    p->slot_locations[RIO_SLOT_LOCAL + i] = RIO_LOCATION_REFERENCES;
}

static void locate_slots(rio_prover *p) {
  const rio_symbols *symbols = &p->vm->machine.symbols;
  bool has_references = p->vm->program.uses.references;
  add_location(p, RIO_AT_MANY, 0, 0);
  add_location(p, RIO_AT_RESULT, 0, 0);
  add_location(p, RIO_AT_MANY, 0, 0);
  add_location(p, RIO_AT_MANY, 0, 0);
  for (uint32_t i = 0; i < RIO_LOCALS; i++)
    p->slot_locations[RIO_SLOT_LOCAL + i] = add_location(p, RIO_AT_LOCAL, i, 0);
  if (has_references) merge_references(p);
  for (uint32_t i = 0; i < symbols->variable_slots.count; i++) {
    uint16_t slot = symbols->variable_slots.items[i];
    if (!p->slot_locations[slot])
      p->slot_locations[slot] = add_location(p, RIO_AT_VARIABLE, slot, 0);
  }
}

/* ---- Arrays ---------------------------------------------------------------------------------- */

/* The array that an instruction gets or puts an element of, or 0; and the slot of the index. */
static uint32_t array_of(const rio_instruction *instruction, unsigned *index) {
  bool is_put = rioK_opcode_of(instruction) == RIO_DO_PUT;
  uint32_t array = is_put ? instruction->c : instruction->b;
  *index = is_put ? instruction->b : instruction->a;
  return (is_put || rioK_opcode_of(instruction) == RIO_DO_GET) && array >= RIO_IMAGE_ARRAYS ? array
                                                                                            : 0;
}

/* What is known of an array. */
typedef struct array_use {
  int32_t length; /* or 0 */
  bool is_indexed;
} array_use;

/* Whether it may free or resize an array. A new one could then show what an old one left. */
static bool rearranges(const rio_prover *p, const rio_instruction *command, array_use *arrays) {
  for (const rio_instruction *argument = command + 1; argument <= command + command->b;
       argument++) {
    rio_argument_kind kind = rioK_kind_of(argument);
    if (command->a == RIO_CMD_DA &&
        (kind == RIO_ARG_ARRAY || kind == RIO_ARG_ELEMENT || kind == RIO_ARG_ALL_ARRAYS))
      return true;
    if (command->a != RIO_CMD_DM || kind != RIO_ARG_ELEMENT) continue;
    if (!rioR_is_constant(p, argument->a)) return true;
    int32_t length = rioC_whole(rioV_slot_value(&p->vm->machine.symbols, argument->a));
    if (arrays[argument->b].length && arrays[argument->b].length != length) return true;
    arrays[argument->b].length = length;
  }
  return false;
}

/* Gives whether the arrays cannot be told apart. */
static bool survey_arrays(const rio_prover *p, const rio_analysed *analysed, array_use *arrays) {
  const rio_instruction *code = instructions_of(analysed);
  bool are_mixed = false;
  for (uint32_t at = 0; at < analysed->code->instructions.count; at += rioK_length_of(&code[at])) {
    unsigned index;
    uint32_t array = array_of(&code[at], &index);
    if (array && !rioR_is_constant(p, index)) arrays[array].is_indexed = true;
    if (rioV_is_passed(array)) are_mixed = true;
    if (rioK_opcode_of(&code[at]) == RIO_DO_COMMAND && rearranges(p, &code[at], arrays))
      are_mixed = true;
  }
  return are_mixed;
}

static uint32_t find_location(rio_prover *p, rio_location_kind kind, uint32_t array,
                              uint32_t element) {
  for (uint32_t i = p->locations.count; i > RIO_FIXED_LOCATIONS; i--) {
    const rio_location *each = &p->locations.items[i - 1];
    if (each->kind == kind && each->index == array && each->element == element) return i - 1;
  }
  return add_location(p, kind, array, element);
}

/* `arrays` is NULL if they cannot be told apart. */
static void locate_elements(rio_prover *p, const rio_analysed *analysed, const array_use *arrays) {
  const rio_instruction *code = instructions_of(analysed);
  for (uint32_t at = 0; at < analysed->code->instructions.count; at += rioK_length_of(&code[at])) {
    unsigned index;
    uint32_t array = array_of(&code[at], &index), *location = &analysed->uses[at].location;
    if (!array) continue;
    int32_t element = rioC_whole(rioV_slot_value(&p->vm->machine.symbols, index));
    if (!arrays)
      *location = RIO_LOCATION_ARRAYS;
    else if (arrays[array].is_indexed)
      *location = find_location(p, RIO_AT_ARRAY, array, 0);
    else
      *location = find_location(p, RIO_AT_ELEMENT, array, (uint32_t)element);
  }
}

static void locate_arrays(rio_prover *p) {
  const rio_symbols *symbols = &p->vm->machine.symbols;
  array_use *arrays = rioC_alloc(&p->heap, symbols->arrays.count * sizeof *arrays);
  if (!arrays) return;
  for (uint32_t i = 0; i < symbols->arrays.count; i++)
    arrays[i].length = (int32_t)symbols->arrays.items[i].length;
  bool are_mixed = survey_arrays(p, &p->program, arrays) || survey_arrays(p, &p->claims, arrays);
  locate_elements(p, &p->program, are_mixed ? NULL : arrays);
  locate_elements(p, &p->claims, are_mixed ? NULL : arrays);
  rioC_release(&p->heap, arrays);
}

/* ---- What is needed -------------------------------------------------------------------------- */

/* A pass backward through some code. */
typedef struct cone {
  rio_prover *p;
  bool temporaries[RIO_SLOT_LOCAL - RIO_SLOT_TEMPORARY];
  bool has_grown;
} cone;

static void need_location(cone *c, uint32_t location) {
  c->has_grown |= !c->p->locations.items[location].is_needed;
  c->p->locations.items[location].is_needed = true;
}

static void need_slot(cone *c, unsigned slot) {
  if (rioV_is_temporary(slot)) c->temporaries[slot - RIO_SLOT_TEMPORARY] = true;
  if (slot >= RIO_SLOT_DO && slot < RIO_SLOT_AI)
    c->p->read_outputs |= UINT64_C(1) << (slot - RIO_SLOT_DO);
  if (slot >= RIO_SLOT_AO && slot < RIO_SLOT_INPUT_BANK) c->p->reads_analog_outputs = true;
  need_location(c, c->p->slot_locations[slot]);
}

/* An axis variable has no location, and so is always needed. */
static bool take_result(cone *c, unsigned slot) {
  if (!rioV_is_temporary(slot)) return c->p->locations.items[c->p->slot_locations[slot]].is_needed;
  bool is_needed = c->temporaries[slot - RIO_SLOT_TEMPORARY];
  c->temporaries[slot - RIO_SLOT_TEMPORARY] = false;
  return is_needed;
}

/* Notes what a needed result is read from, besides slots. */
static void need_source(cone *c, const rio_instruction *instruction, const rio_use *use) {
  rio_opcode op = rioK_opcode_of(instruction);
  int operand = op == RIO_DO_OPERAND      ? rioK_operand_of(instruction).id
                : op == RIO_DO_OPERAND_OF ? rioK_unindexed_operand(instruction).id
                                          : -1;
  if (op == RIO_DO_GET) need_location(c, use->location);
  if (operand == RIO_OP_JS) need_location(c, RIO_LOCATION_RESULT);
  if (operand == RIO_OP_OP || (op == RIO_DO_GET && instruction->b == RIO_DO))
    c->p->read_outputs = UINT64_MAX;
  if (operand == RIO_OP_AO || (op == RIO_DO_GET && instruction->b == RIO_AO))
    c->p->reads_analog_outputs = true;
}

/* Whether the operand is needed even where the result is not. */
static bool may_fail_by(rio_opcode op, rio_side side) {
  if (side == RIO_SIDE_B) return op == RIO_DO_DIV || op == RIO_DO_MOD || op == RIO_DO_PUT;
  return op == RIO_DO_GET || op == RIO_DO_FUNCTION || op == RIO_DO_OPERAND_OF;
}

static void trace_back(cone *c, const rio_instruction *instruction, rio_use *use, bool is_message) {
  rio_opcode op = rioK_opcode_of(instruction);
  if (rioK_has_result(instruction))
    use->needs_result |= take_result(c, instruction->c);
  else if (op == RIO_DO_PUT)
    use->needs_result = c->p->locations.items[use->location].is_needed;
  else
    use->needs_result = !is_message;
  if (use->needs_result) need_source(c, instruction, use);
  for (rio_side side = RIO_SIDE_A; side < RIO_SIDES; side++) {
    use->needs[side] =
        rioK_reads(instruction, side) && (use->needs_result || may_fail_by(op, side));
    if (use->needs[side]) need_slot(c, rioK_slot_in(instruction, side));
  }
}

static bool is_item_of_message(const rio_instruction *instruction) {
  if (rioK_opcode_of(instruction) != RIO_DO_ARGUMENT) return false;
  while (rioK_opcode_of(instruction) == RIO_DO_ARGUMENT) instruction--;
  return instruction->a == RIO_CMD_MG;
}

static void trace_code(cone *c, const rio_analysed *analysed) {
  const rio_instruction *code = instructions_of(analysed);
  for (uint32_t at = analysed->code->instructions.count; at > 0; at--)
    trace_back(c, &code[at - 1], &analysed->uses[at - 1], is_item_of_message(&code[at - 1]));
}

static void find_cone(rio_prover *p) {
  cone c = {.p = p, .has_grown = true};
  for (size_t i = 0; i < p->question->claim_count; i++)
    for (int which = 0; which < 2; which++)
      if (p->conditions[i][which].end)
        p->claims.uses[p->conditions[i][which].end - 1].needs_result = true;
  while (c.has_grown) {
    c.has_grown = false;
    trace_code(&c, &p->claims);
    trace_code(&c, &p->program);
  }
}

static bool open_analysed(rio_prover *p, rio_analysed *analysed, const rio_code *code) {
  analysed->code = code;
  analysed->uses = rioC_alloc(&p->heap, (code->instructions.count + 1) * sizeof *analysed->uses);
  return analysed->uses != NULL;
}

bool rioR_analyse(rio_prover *p) {
  p->slot_locations = rioC_alloc(&p->heap, p->vm->machine.symbols.slots.count * sizeof(uint32_t));
  if (!p->slot_locations || !open_analysed(p, &p->program, &p->vm->program.code) ||
      !open_analysed(p, &p->claims, &p->claim_code))
    return false;
  locate_slots(p);
  if (!p->heap.failed) locate_arrays(p);
  if (p->heap.failed) return false;
  find_cone(p);
  rioR_find_liveness(p);
  rioR_mark_parts(p);
  return !p->heap.failed;
}
