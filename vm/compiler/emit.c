/* The compiler's output: instructions, texts, and slots for constants and names. */
#include "vm/compiler/compiler.h"

#include <string.h>

/* Constants stop here, to leave slots for every variable of the largest model twice over. */
enum { MOST_CONSTANTS = 24000 };

static void note_use(rio_vocabulary *uses, rio_opcode op, uint32_t a, uint32_t b, uint32_t third) {
  bool is_named_operand = op == RIO_DO_ARGUMENT && third >> 8 == RIO_ARG_OPERAND;
  if (op == RIO_DO_COMMAND && a < RIO_BOARD_COMMANDS) uses->commands[a] = true;
  if ((op == RIO_DO_OPERAND || is_named_operand) && a < RIO_BOARD_OPERANDS)
    uses->operands[a] = true;
  if (op == RIO_DO_OPERAND_OF && (uint8_t)b < RIO_BOARD_OPERANDS) uses->operands[(uint8_t)b] = true;
  if (op == RIO_DO_COMMAND && a >= RIO_BOARD_COMMANDS && a < RIO_COMMAND_COUNT) uses->motion = true;
  if (op == RIO_DO_TIME) uses->operands[RIO_OP_TIME] = true;
}

/* A statement's first instruction has the tick before its cost, and the others the tick after. */
uint32_t rioK_emit(rio_compiler *c, rio_opcode op, uint32_t a, uint32_t b, uint32_t third) {
  RIO_ASSERT(a <= UINT16_MAX && b <= UINT16_MAX && c->temporary < RIO_SLOT_LOCAL);
  note_use(&c->uses, op, a, b, third);
  uint32_t index = c->code->instructions.count;
  rio_instruction instruction = {.head = (uint8_t)op,
                                 .a = (uint16_t)a,
                                 .b = (uint16_t)b,
                                 .c = (uint16_t)third,
                                 .tick =
                                     index == c->first_instruction ? c->tick : c->tick + c->cost};
  (void)RIO_PUSH(c->heap, &c->code->instructions, instruction);
  return index;
}

uint32_t rioK_emit_wide(rio_compiler *c, rio_opcode op, uint32_t wide, uint32_t third) {
  return rioK_emit(c, op, wide & UINT16_MAX, wide >> 16, third);
}

void rioK_aim(rio_compiler *c, uint32_t jump, uint32_t target) {
  if (c->heap->failed) return;
  rio_instruction *instruction = &c->code->instructions.items[jump];
  uint32_t distance = (target - jump) * RIO_INSTRUCTION_UNITS;
  if (!rioK_is_far(instruction)) {
    RIO_ASSERT((int32_t)distance >= INT16_MIN && (int32_t)distance <= INT16_MAX);
    instruction->c = (uint16_t)distance;
  } else {
    instruction->a = (uint16_t)distance;
    instruction->b = (uint16_t)(distance >> 16);
  }
}

uint32_t rioK_keep_text(rio_compiler *c, const char *text, size_t length) {
  uint32_t offset = c->code->texts.count;
  if (rioC_bytes_append(c->heap, &c->code->texts, text, length))
    rioC_bytes_append(c->heap, &c->code->texts, "", 1);
  return offset;
}

void rioK_emit_fault(rio_compiler *c, const rio_finding *fault) {
  rio_stored_fault stored = {fault->rule, fault->code, fault->span};
  rioK_emit_wide(c, RIO_DO_RAISE, c->code->texts.count, 0);
  rioC_bytes_append(c->heap, &c->code->texts, &stored, sizeof stored);
  rioK_keep_text(c, fault->message, strlen(fault->message));
}

static uint16_t literal(rio_compiler *c, rio_num value) {
  rioK_emit(c, RIO_DO_LITERAL, 0, 0, c->temporary);
  rioK_emit_wide(c, RIO_DO_DATA, (uint32_t)value, (uint32_t)((uint64_t)value >> 32));
  return c->temporary++;
}

/* Finds or makes the slots of these words, under a key of their own. Gives 0 if slots are short. */
static uint16_t pooled(rio_compiler *c, rio_name key, const rio_word *words, int count) {
  uint32_t known = rioC_names_find(&c->constants, key), slot = c->symbols->slots.count;
  if (known < c->constant_slots.count) return c->constant_slots.items[known];
  if (!c->program || slot >= MOST_CONSTANTS) return 0;
  for (int i = 0; i < count; i++) rioV_add_slot(c->heap, c->symbols, words[i]);
  if (RIO_PUSH(c->heap, &c->constant_slots, (uint16_t)slot))
    rioC_names_add(c->heap, &c->constants, key);
  return (uint16_t)slot;
}

uint16_t rioK_constant_slot(rio_compiler *c, rio_num value) {
  if (value == 0) return RIO_SLOT_ZERO;
  if (value == RIO_NUM_ONE) return RIO_SLOT_ONE;
  rio_word word = rioV_word_of(value);
  uint16_t slot = pooled(c, (rio_name)word, &word, 1);
  return slot ? slot : literal(c, value);
}

uint16_t rioK_divisor_slot(rio_compiler *c, rio_num divisor, int64_t counts) {
  rio_word words[] = {rioV_word_of(divisor), rioV_reciprocal(counts)};
  /* A word's low bits are free, and keep the two kinds of divisor apart from the plain constant. */
  rio_name key = (rio_name)words[0] + (counts == divisor ? 2 : 1);
  return pooled(c, key, words, 2);
}

static uint16_t checked(rio_compiler *c, uint32_t index) {
  if (index != RIO_ABSENT) return (uint16_t)index;
  c->out_of_names = true;
  return 0;
}

uint16_t rioK_variable_slot(rio_compiler *c, rio_name name) {
  return checked(c, rioV_declare_variable(c->heap, c->symbols, name));
}

uint16_t rioK_array_index(rio_compiler *c, rio_name name) {
  return checked(c, rioV_declare_array(c->heap, c->symbols, name));
}
