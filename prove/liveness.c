/* Which variables may be read before they are next written. One that no thread can is left out of
 * the state. Where a jump's target is not known, or a handler may pass over a write, all are live.
 */
#include "prove/prover.h"

static uint64_t bit_of(const rio_prover *p, unsigned slot) {
  return p->locations.items[p->slot_locations[slot]].live_bit;
}

static void give_bits(rio_prover *p) {
  uint64_t next = 1;
  for (uint32_t i = 0; i < p->locations.count && next != RIO_LIVE_REFERENCE; i++) {
    rio_location *location = &p->locations.items[i];
    if (location->kind != RIO_AT_VARIABLE || !location->is_needed) continue;
    location->live_bit = next;
    next <<= 1;
  }
}

static const rio_instruction *field_of(const rio_instruction *command, int position) {
  for (const rio_instruction *argument = command + 1; argument <= command + command->b; argument++)
    if (rioK_kind_of(argument) < RIO_ARG_LETTERS && rioK_position_of(argument) == position)
      return argument;
  return NULL;
}

/* Whether the field is a whole constant, or is left out and so 0. */
static bool is_fixed(const rio_prover *p, const rio_instruction *command, int position,
                     int32_t *value) {
  const rio_instruction *argument = field_of(command, position);
  *value = 0;
  if (!argument) return true;
  if (rioK_kind_of(argument) != RIO_ARG_VALUE || !rioR_is_constant(p, argument->a)) return false;
  rio_num number = rioV_slot_value(&p->vm->machine.symbols, argument->a);
  *value = rioC_whole(number);
  return number == RIO_NUM(*value);
}

/* What is live at the line that a command's first field names. */
static uint64_t live_at_target(const rio_prover *p, const rio_instruction *command) {
  const rio_program *program = &p->vm->program;
  int32_t line;
  if (!is_fixed(p, command, 0, &line) || (uint32_t)line > rioV_line_count(program))
    return UINT64_MAX;
  return p->program.uses[rioV_line_address(program, (uint32_t)line)].live;
}

static uint64_t live_after_command(const rio_prover *p, const rio_instruction *command,
                                   uint64_t following) {
  int32_t value;
  switch (command->a) {
  case RIO_CMD_JP:
  case RIO_CMD_JS: return following | live_at_target(p, command);
  case RIO_CMD_XQ:
    if (field_of(command, 2)) return UINT64_MAX;
    return following | (live_at_target(p, command) & ~RIO_LIVE_REFERENCE);
  case RIO_CMD_AT:
  case RIO_CMD_DMC_AT:
    if (is_fixed(p, command, 0, &value) && value == 0) return following & ~RIO_LIVE_REFERENCE;
    return following | RIO_LIVE_REFERENCE;
  case RIO_CMD_EN:
  case RIO_CMD_DMC_EN:
  case RIO_CMD_RI:
  case RIO_CMD_DMC_RI:
  case RIO_CMD_RE: return 0;
  default: return following;
  }
}

/* A return leads nowhere, since the places that a thread will return to are on its stack. */
static uint64_t live_after(const rio_prover *p, rio_address address) {
  const rio_instruction *code = p->program.code->instructions.items, *instruction = code + address;
  const rio_use *uses = p->program.uses;
  uint64_t following = uses[address + rioK_length_of(instruction)].live;
  if (rioK_is_test(instruction)) return following | uses[rioK_near_target(instruction) - code].live;
  switch (rioK_opcode_of(instruction)) {
  case RIO_DO_JUMP: return uses[rioK_far_target(instruction) - code].live;
  case RIO_DO_CALL: return following | uses[rioK_far_target(instruction) - code].live;
  case RIO_DO_GOTO:
  case RIO_DO_GOSUB: return UINT64_MAX;
  case RIO_DO_RETURN:
  case RIO_DO_END: return 0;
  case RIO_DO_COMMAND: return live_after_command(p, instruction, following);
  default: return following;
  }
}

static uint64_t read_by(const rio_prover *p, const rio_analysed *code, rio_address address) {
  const rio_instruction *instruction = &code->code->instructions.items[address];
  uint64_t read = 0;
  for (rio_side side = RIO_SIDE_A; side < RIO_SIDES; side++)
    if (code->uses[address].needs[side]) read |= bit_of(p, rioK_slot_in(instruction, side));
  return read;
}

static uint64_t live_before(const rio_prover *p, rio_address address) {
  const rio_instruction *instruction = &p->program.code->instructions.items[address];
  uint64_t live = live_after(p, address);
  if (rioK_has_result(instruction)) live &= ~bit_of(p, instruction->c);
  for (uint32_t i = 0; i < rioK_length_of(instruction); i++)
    live |= read_by(p, &p->program, address + i);
  return live;
}

/* What a claim reads is always live, and so is what an automatic subroutine may. */
static uint64_t always_live(const rio_prover *p) {
  const rio_program *program = &p->vm->program;
  uint64_t live = 0;
  if (rioV_has_routine(program, RIO_ROUTINE_CMDERR) ||
      rioV_has_routine(program, RIO_ROUTINE_TCPERR))
    return UINT64_MAX;
  for (rio_routine_id id = 0; id < RIO_ROUTINE_COUNT; id++)
    if (id != RIO_ROUTINE_AUTO && id != RIO_ROUTINE_AUTOERR && rioV_has_routine(program, id))
      live |= p->program.uses[program->routines[id]].live;
  for (rio_address at = 0; at < p->claim_code.instructions.count; at++)
    live |= read_by(p, &p->claims, at);
  return live;
}

/* An XQ that keeps the stack may come back to any wait, with the thread's old reference. */
static bool keeps_stacks(const rio_prover *p) {
  const rio_instruction *code = p->program.code->instructions.items;
  for (uint32_t at = 0; at < p->program.code->instructions.count; at += rioK_length_of(&code[at]))
    if (rioK_opcode_of(&code[at]) == RIO_DO_COMMAND && code[at].a == RIO_CMD_XQ &&
        field_of(&code[at], 2))
      return true;
  return false;
}

void rioR_find_liveness(rio_prover *p) {
  const bool *commands = p->vm->program.uses.commands;
  give_bits(p);
  for (bool has_grown = true; has_grown;) {
    has_grown = false;
    for (rio_address after = p->program.code->instructions.count; after > 0; after--) {
      rio_use *use = &p->program.uses[after - 1];
      uint64_t live = use->live | live_before(p, after - 1);
      has_grown |= live != use->live;
      use->live = live;
    }
  }
  p->routines_live = keeps_stacks(p) ? UINT64_MAX : always_live(p);
  p->uses_references = commands[RIO_CMD_AT] || commands[RIO_CMD_DMC_AT];
}

uint64_t rioR_live_in(const rio_prover *p, const rio_thread *thread) {
  uint64_t live = p->routines_live;
  if (thread->state == RIO_THREAD_STOPPED) return live;
  live |= p->program.uses[thread->pc].live;
  for (int depth = 1; depth <= thread->depth; depth++) {
    rio_address back = rioV_has_frame(thread, depth) ? thread->frames[depth].resume
                                                     : rioV_return_address(thread, depth);
    if (back != RIO_NO_ADDRESS) live |= p->program.uses[back].live;
  }
  return live;
}
