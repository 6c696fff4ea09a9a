/* The compiler's output: cells, texts, and slots for constants and names. */
#include "vm/compiler/compiler.h"

#include <string.h>

/* Constants stop here, to leave every variable of the largest model room twice over. */
enum { MOST_CONSTANTS = 24000 };

uint32_t rio_emit(rio_compiler *c, rio_opcode op, uint32_t a, uint32_t b, uint32_t third) {
  uint32_t index = c->code->cells.count;
  rio_cell cell = {.head = (uint8_t)op,
                   .a = (uint16_t)a,
                   .b = (uint16_t)b,
                   .c = (uint16_t)third,
                   .tick = index == c->first_cell ? c->tick : c->tick + c->cost};
  (void)RIO_PUSH(c->heap, &c->code->cells, cell);
  return index;
}

uint32_t rio_emit_wide(rio_compiler *c, rio_opcode op, uint32_t wide, uint32_t third) {
  return rio_emit(c, op, wide & UINT16_MAX, wide >> 16, third);
}

void rio_aim(rio_compiler *c, uint32_t jump, uint32_t target) {
  if (c->heap->failed) return;
  rio_cell *cell = &c->code->cells.items[jump];
  uint32_t distance = (target - jump) * RIO_CELL_UNITS;
  if (rio_opcode_row_of(rio_opcode_of(cell))->c == RIO_HOLDS_NEAR) {
    cell->c = (uint16_t)distance;
  } else {
    cell->a = (uint16_t)distance;
    cell->b = (uint16_t)(distance >> 16);
  }
}

uint32_t rio_keep_text(rio_compiler *c, const char *text, size_t length) {
  uint32_t offset = c->code->texts.count;
  if (rio_bytes_append(c->heap, &c->code->texts, text, length))
    rio_bytes_append(c->heap, &c->code->texts, "", 1);
  return offset;
}

void rio_emit_fault(rio_compiler *c, const rio_finding *fault) {
  rio_stored_fault stored = {fault->rule, fault->code, fault->span};
  rio_emit_wide(c, RIO_DO_RAISE, c->code->texts.count, 0);
  rio_bytes_append(c->heap, &c->code->texts, &stored, sizeof stored);
  rio_keep_text(c, fault->message, strlen(fault->message));
}

uint32_t rio_packed_operand(rio_operand operand) {
  return operand.id | (uint32_t)(operand.letter + 1) << 16 | (uint32_t)(operand.digit + 1) << 24;
}

static uint16_t literal(rio_compiler *c, rio_num value) {
  rio_emit(c, RIO_DO_LITERAL, 0, 0, c->temporary);
  rio_emit_wide(c, RIO_DO_DATA, (uint32_t)value, (uint32_t)((uint64_t)value >> 32));
  return c->temporary++;
}

/* Finds or makes the slots of these words, under a key of their own. Gives 0 if slots are short. */
static uint16_t pooled(rio_compiler *c, rio_name key, const rio_word *words, int count) {
  uint32_t known = rio_names_find(&c->constants, key), slot = c->symbols->slots.count;
  if (known < c->constant_slots.count) return c->constant_slots.items[known];
  if (!c->program || slot >= MOST_CONSTANTS) return 0;
  for (int i = 0; i < count; i++) rio_add_slot(c->heap, c->symbols, words[i]);
  if (RIO_PUSH(c->heap, &c->constant_slots, (uint16_t)slot))
    rio_names_add(c->heap, &c->constants, key);
  return (uint16_t)slot;
}

uint16_t rio_constant_slot(rio_compiler *c, rio_num value) {
  if (value == 0) return RIO_SLOT_ZERO;
  if (value == RIO_NUM_ONE) return RIO_SLOT_ONE;
  rio_word word = rio_word_of(value);
  uint16_t slot = pooled(c, (rio_name)word, &word, 1);
  return slot ? slot : literal(c, value);
}

uint16_t rio_divisor_slot(rio_compiler *c, rio_num divisor, int64_t counts) {
  rio_word words[] = {rio_word_of(divisor), rio_reciprocal(counts)};
  return pooled(c, (rio_name)words[0] + 1 + (counts == divisor), words, 2);
}

static uint16_t checked(rio_compiler *c, uint32_t index) {
  c->out_of_names |= index == RIO_ABSENT;
  return index == RIO_ABSENT ? 0 : (uint16_t)index;
}

uint16_t rio_variable_slot(rio_compiler *c, rio_name name) {
  return checked(c, rio_declare_variable(c->heap, c->symbols, name));
}

uint16_t rio_array_index(rio_compiler *c, rio_name name) {
  return checked(c, rio_declare_array(c->heap, c->symbols, name));
}
